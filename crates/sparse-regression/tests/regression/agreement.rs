//! Every goal, with every kind of restriction and by every method, against brute force.

use bnc_engine::{Settings, Status};
use problem_data::Restrictions;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use sparse_regression::{Answer, Goal};

use crate::brute_force::BruteForce;
use crate::instance::{Instance, dot, noise, one_thread, seeded};

/// Without heuristics the search itself has to find the optimum, so a wrong pruning shows.
pub(crate) fn methods() -> [Settings; 4] {
    let bare = || one_thread().disable("heuristics");
    [
        one_thread(),
        bare().enable("subset-search"),
        bare().disable("subset-search"),
        bare().disable("presolvers").disable("screening").threads(2),
    ]
}

/// Runs a property on `cases` seeds. `ELLZERO_TEST_EFFORT` multiplies their number.
fn for_seeds(cases: u32, property: impl Fn(&mut ChaCha8Rng)) {
    let effort: u32 = std::env::var("ELLZERO_TEST_EFFORT").map_or(1, |text| text.parse().unwrap());
    let config = Config {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(u64::from(cases)),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let test = |seed| {
        property(&mut seeded(seed));
        Ok(())
    };
    TestRunner::new(config).run(&any::<u64>(), test).unwrap();
}

pub(crate) fn assert_optimal(instance: &Instance, brute_force: &BruteForce, goal: Goal, answer: &Answer, label: &str) {
    let Some(optimum) = brute_force.optimum(goal) else {
        assert_eq!((answer.status, &answer.model), (Status::Infeasible, &None), "{goal:?} {label}");
        return;
    };
    let is_near = |value: f64, optimum: f64| (value - optimum).abs() <= 1.1e-6 * optimum + 1e-13;
    assert_eq!(answer.status, Status::Optimal, "{goal:?} {label}");
    let (objective, bound) = (answer.objective.unwrap(), answer.bound.unwrap());
    assert!(is_near(objective, optimum) && is_near(bound, optimum), "{goal:?} {label}: not {optimum}: {answer:?}");
    assert!(bound <= optimum * (1.0 + 1e-10) + 1e-13, "{goal:?} {label}: the bound {bound} exceeds {optimum}");
    let model = answer.model.as_ref().unwrap();
    instance.check(model);
    match goal {
        Goal::Size(size) => assert!(model.size <= size + 1e-9),
        Goal::Within(delta) => assert!((2.0 * model.loss).sqrt() <= delta + 1e-10),
        Goal::Path(last) => {
            let first = (0..=last).find(|&size| brute_force.optimum(Goal::Path(size)).is_some());
            assert_eq!(first, Some(answer.path[0].0));
            for (size, model) in &answer.path {
                instance.check(model);
                let optimum = brute_force.optimum(Goal::Path(*size)).unwrap();
                assert!(is_near(model.loss, optimum), "size {size} of {goal:?} {label}: {} for {optimum}", model.loss);
                assert!(model.size <= *size as f64 + 1e-9);
            }
        }
        _ => {}
    }
}

fn agrees(instance: &Instance, random: &mut ChaCha8Rng) {
    let brute_force = BruteForce::new(instance);
    let (count, total) = (instance.columns.len(), dot(&instance.response, &instance.response));
    let reachable = brute_force.optimum(Goal::Size(random.random_range(0..=count) as f64)).unwrap_or(total);
    let goals = [
        Goal::Size(f64::from(random.random_range(0..=2 * count as u32)) / 2.0),
        Goal::Size((count / 2) as f64),
        Goal::Penalty(total * 10f64.powf(random.random_range(-4.0..-1.0))),
        Goal::Within((2.0 * reachable).sqrt() * random.random_range(0.98..1.05)),
        Goal::Path(random.random_range(1..=count + 1)),
    ];
    for goal in goals {
        for (index, settings) in methods().into_iter().enumerate() {
            assert_optimal(instance, &brute_force, goal, &instance.solve(goal, settings), &format!("method {index}"));
        }
    }
}

/// Tall or wide, plain or degenerate, with or without ridge and intercept.
fn any_instance(random: &mut ChaCha8Rng, count: usize) -> Instance {
    let rows = random.random_range(2..2 * count + 3);
    let make = if random.random_bool(0.6) { Instance::correlated } else { Instance::degenerate };
    let ridge = [0.0, 0.0, 1e-3, 0.3, 3.0][random.random_range(0..5)];
    Instance { ridge, intercept: random.random(), ..make(random, rows, count) }
}

fn any_weights(random: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    let choices = if random.random() { [1.0, 1.0, 2.0, 3.0, 0.0] } else { [0.1, 0.7, 1.0, 1.3, 2.2] };
    (0..count).map(|_| choices[random.random_range(0..5)]).collect()
}

fn any_groups(random: &mut ChaCha8Rng, count: usize) -> Vec<usize> {
    (0..count).map(|_| random.random_range(0..count)).collect()
}

/// Either two finite bounds on every column, or any mixture, some of which exclude zero.
fn any_bounds(random: &mut ChaCha8Rng, count: usize) -> Restrictions {
    let far = f64::INFINITY;
    let intervals =
        [(-0.3, 0.4), (0.0, 0.7), (-1.0, 0.0), (-5.0, 5.0), (0.1, 0.6), (-far, far), (0.0, far), (-far, 0.2)];
    let kinds = [4, 5, 8][random.random_range(0..3)];
    let (lower, upper): (Vec<f64>, Vec<f64>) = (0..count).map(|_| intervals[random.random_range(0..kinds)]).unzip();
    Restrictions::new().lower(lower).upper(upper)
}

#[test]
fn plain_problems() {
    for_seeds(36, |random| {
        let count = random.random_range(1..=11);
        agrees(&any_instance(random, count), random);
    });
}

#[test]
fn weights_and_forced_columns() {
    for_seeds(24, |random| {
        let mut restrictions = Restrictions::new().weights(any_weights(random, 10));
        if random.random() {
            restrictions = restrictions.force_in([random.random_range(0..5)]).force_out([random.random_range(5..10)]);
        }
        agrees(&Instance { restrictions, ..any_instance(random, 10) }, random);
    });
}

#[test]
fn groups() {
    for_seeds(25, |random| {
        let restrictions = Restrictions::new().groups(any_groups(random, 11));
        agrees(&Instance { restrictions, ..any_instance(random, 11) }, random);
    });
}

#[test]
fn nonnegative() {
    for_seeds(26, |random| {
        let restrictions = Restrictions::new().nonnegative(true);
        agrees(&Instance { restrictions, ..any_instance(random, 10) }, random);
    });
}

#[test]
fn bounds() {
    for_seeds(27, |random| {
        let restrictions = any_bounds(random, 6);
        agrees(&Instance { restrictions, ..any_instance(random, 6) }, random);
    });
}

#[test]
fn everything_at_once() {
    for_seeds(28, |random| {
        let restrictions = any_bounds(random, 7).groups(any_groups(random, 7)).weights(any_weights(random, 7));
        let restrictions = restrictions.force_in((0..7).filter(|_| random.random_bool(0.1)));
        agrees(&Instance { restrictions, ..any_instance(random, 7) }, random);
    });
}

/// Deep enough for the bounds to work above the closed forms. In pure noise many subsets are nearly as good
/// as the best, and few of them consist of columns that are good by themselves.
#[test]
fn the_subset_search_on_more_columns() {
    for_seeds(12, |random| {
        let rows = random.random_range(8..40);
        let instance = Instance { response: noise(random, rows), ..Instance::correlated(random, rows, 19) };
        let brute_force = BruteForce::up_to(&instance, 6);
        for goal in [3.0, 4.0, 5.0, 6.0].map(Goal::Size).into_iter().chain([Goal::Path(6)]) {
            for settings in &methods()[..2] {
                assert_optimal(&instance, &brute_force, goal, &instance.solve(goal, settings.clone()), "");
            }
        }
    });
}

/// Enough columns for several chunks in the vector loops, and for the Gram cache.
#[test]
fn both_methods_agree_on_more_columns() {
    for_seeds(4, |random| {
        let rows = [30, 70][random.random_range(0..2)];
        let mut instance = Instance { ridge: 20.0, ..Instance::correlated(random, rows, 72) };
        instance.intercept = random.random();
        let price = 0.03 * dot(&instance.response, &instance.response);
        for goal in [Goal::Size(3.0), Goal::Size(4.0), Goal::Penalty(price)] {
            let [_, subsets, perspective, _] = methods();
            let [first, second] = [subsets, perspective].map(|settings| instance.solve(goal, settings));
            assert_eq!((first.status, second.status), (Status::Optimal, Status::Optimal));
            assert_eq!(first.model.unwrap().support, second.model.unwrap().support);
        }
    });
}
