use bnc_engine::{Kind, Run, Settings, Status, builtin};
use dashu::rational::RBig;
use matroid::{Exact, Independence, NEVER, Oracle};
use problem_data::Matrix;
use proptest::prelude::{ProptestConfig, any, proptest};
use proptest::test_runner::RngSeed;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use spark_ip::{Answer, Arithmetic, Formulation, Method, Spark};

use crate::instances::{Rows, matrix, optimal_supports, seeded, small_instance, target_for};
use crate::{METHODS, one_thread, solve};

/// A preset, or each component switched at random. The subtree solvers stay on for a forced method.
fn random_settings(random: &mut ChaCha8Rng, method: Method) -> Settings {
    let mut settings = Settings::new().threads(*[1, 1, 1, 3].choose(random).unwrap()).seed(random.random());
    if random.random_bool(0.2) {
        settings = settings.preset(spark_ip::presets().choose(random).unwrap());
    } else {
        for component in spark_ip::components().iter().chain(builtin::COMPONENTS).filter(|each| each.kind.is_optional())
        {
            settings.switches.push((component.name.into(), random.random_bool(0.5)));
        }
    }
    if method != Method::Auto { settings.enable(Kind::SubtreeSolver.name()) } else { settings }
}

fn assert_values_fit(answer: &Answer, a: &Matrix, target: Option<&[f64]>) {
    assert_eq!(answer.values.len(), answer.support.len());
    for i in 0..a.rows() {
        let side = target.map_or(0.0, |b| b[i]);
        let sum: f64 = answer.support.iter().zip(&answer.values).map(|(&j, x)| a.entry(i, j).to_f64() * x).sum();
        assert!((sum - side).abs() < 1e-9, "row {i} is {sum}, not {side}");
        if let Some(values) = &answer.exact_values {
            let terms = answer.support.iter().zip(values).map(|(&j, x)| a.entry(i, j).to_rational() * x);
            assert_eq!(terms.fold(RBig::ZERO, |sum, term| sum + term), RBig::from(side as i64));
        }
    }
    assert_eq!(answer.exact_values.is_some(), answer.tolerance.is_none());
    assert!(answer.tolerance.is_none() || answer.residual.unwrap() < 1e-12);
}

/// Solves with random options, auditing every cut, fixing and pruning against one of the optimal supports.
fn check_random_solve(seed: u64, has_target: bool) {
    let random = &mut seeded(seed);
    let rows = small_instance(random);
    let (a, b) = (matrix(&rows), has_target.then(|| target_for(&rows, random)));
    let optimal = optimal_supports(&a, b.as_deref());

    for method in [Method::Auto, Method::Growth, Method::Pigeonhole, Method::Lp, Method::Lp] {
        let arithmetic = *[Arithmetic::Exact, Arithmetic::Float].choose(random).unwrap();
        let mut spark = b.iter().fold(Spark::new(&a), Spark::target).method(method).arithmetic(arithmetic);
        if method == Method::Lp && !has_target {
            spark =
                spark.formulation(*[Formulation::Ip, Formulation::Mip, Formulation::Compact].choose(random).unwrap());
        }
        let most = *[None, None, Some(2), Some(1000)].choose(random).unwrap();
        let spark = most.into_iter().fold(spark, Spark::all);
        let spark = optimal.choose(random).into_iter().cloned().fold(spark, Spark::known_solution);
        let start: Vec<usize> = (0..a.columns()).filter(|_| random.random_bool(0.4)).collect();
        let settings = random_settings(random, method);
        let context = format!("{method:?} {arithmetic:?} {most:?} {rows:?} {b:?} {settings:?}");
        let answer = spark.start(start).solve(&Run::new(settings)).expect(&context);

        let size = optimal.first().map(Vec::len);
        let status = if size.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((answer.status, answer.objective, answer.bound), (status, size, size), "{context}");
        assert_eq!(answer.supports.len(), optimal.len().min(most.unwrap_or(1)), "{context}");
        assert!(answer.supports.iter().all(|support| optimal.contains(support)), "{context}");
        assert!(answer.supports.is_sorted_by(|a, b| a < b), "{context}");
        assert_eq!(answer.has_all_supports, optimal.len() <= most.unwrap_or(0), "{context}");
        if size.is_some() {
            assert_values_fit(&answer, &a, b.as_deref());
        }
    }
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn spark_is_right_under_any_settings(seed in any::<u64>()) {
        check_random_solve(seed, false);
    }

    #[test]
    fn circuits_through_a_target_are_right_under_any_settings(seed in any::<u64>()) {
        check_random_solve(seed, true);
    }

    #[test]
    fn permuting_and_scaling_keeps_the_supports(seed in any::<u64>()) {
        let random = &mut seeded(seed);
        let rows = small_instance(random);
        let mut order: Vec<usize> = (0..rows[0].len()).collect();
        order.shuffle(random);
        let mut scales = |count| (0..count).map(|_| random.random_range(-60.0..60.0f64).exp()).collect::<Vec<_>>();
        let (left, right) = (scales(rows.len()), scales(order.len()));
        let floats: Rows = rows.iter().zip(&left).map(|(row, r)| order.iter().map(|&j| row[j] * r * right[j]).collect()).collect();
        let integers: Rows = rows.iter().map(|row| order.iter().map(|&j| row[j] * (3.0 * j as f64 - 10.0)).collect()).collect();

        let expected = solve(Spark::new(&matrix(&rows)).all(1000)).supports;
        for (changed, method) in [floats, integers].iter().flat_map(|rows| METHODS.map(|method| (matrix(rows), method))) {
            let mut supports = solve(Spark::new(&changed).method(method).all(1000)).supports;
            supports.iter_mut().flatten().for_each(|j| *j = order[*j]);
            supports.iter_mut().for_each(|support| support.sort());
            supports.sort();
            assert_eq!(supports, expected, "{method:?} {changed:?}");
        }
    }

    #[test]
    fn a_bare_matroid_has_the_girth_of_its_matrix(seed in any::<u64>()) {
        let random = &mut seeded(seed);
        let a = matrix(&small_instance(random));
        let exact = Exact::new(&a, NEVER).unwrap();
        let oracle = Independence::new(a.columns(), |set: &[usize]| exact.rank(set, NEVER) == Ok(set.len()));
        let answer = Spark::of_matroid(&oracle).all(1000).solve(&Run::new(random_settings(random, Method::Auto))).unwrap();
        assert_eq!(answer.supports, optimal_supports(&a, None));
    }

    #[test]
    fn given_bounds_are_respected(seed in any::<u64>()) {
        let random = &mut seeded(seed);
        let rows = small_instance(random);
        let (a, b) = (matrix(&rows), random.random_bool(0.5).then(|| target_for(&rows, random)));
        let Some(size) = optimal_supports(&a, b.as_deref()).first().map(Vec::len) else { return Ok(()) };
        let spark = |method| b.iter().fold(Spark::new(&a), Spark::target).method(method);
        for method in METHODS {
            let none = solve(spark(method).below(size));
            assert_eq!((none.status, none.objective, none.bound), (Status::Infeasible, None, Some(size)));
            let found = solve(spark(method).below(size + 1).at_least(random.random_range(0..=size)));
            assert_eq!((found.status, found.objective), (Status::Optimal, Some(size)));
            let cut_short = spark(method).solve(&Run::new(one_thread().node_limit(random.random_range(0..4)))).unwrap();
            assert!(cut_short.bound <= Some(size) && Some(size) <= cut_short.objective, "{cut_short:?}");
            assert_eq!(cut_short.status == Status::Optimal, cut_short.bound == cut_short.objective);
        }
    }
}
