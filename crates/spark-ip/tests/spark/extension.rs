use std::sync::Mutex;

use bnc_engine::{Component, Error, Kind, Plugins, Propagation, PropagationContext, Propagator, Run};
use spark_ip::{Method, Spark};

use crate::instances::{matrix, optimal_supports, random_rows, seeded};
use crate::{one_thread, solve};

const FORBID: Component = Component::new("forbid", Kind::Propagator, "Fixes columns to 0").priority(100);

#[derive(Clone)]
struct Forbid<'a>(&'a [usize]);

impl Propagator for Forbid<'_> {
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        self.0.iter().for_each(|&column| _ = context.fix(column, 0.0));
        Propagation::Continue
    }
}

#[test]
fn the_audit_names_a_plugin_that_loses_the_optimum() {
    let a = matrix(&random_rows(&mut seeded(5), 7, 13, 0.8));
    let optimal = optimal_supports(&a, None).pop().unwrap();
    let mut plugins = Plugins::new();
    plugins.add_propagator(FORBID, Forbid(&optimal));
    let spark = Spark::new(&a).method(Method::Lp).plugins(&plugins).known_solution(optimal.clone()).all(1000);
    let error = spark.solve(&Run::new(one_thread())).unwrap_err();
    assert!(matches!(error, spark_ip::Error::Engine(Error::KnownSolutionLost { component: "forbid", .. })), "{error}");
    assert_eq!(spark.solve(&Run::new(one_thread().disable("forbid"))).unwrap().objective, Some(optimal.len()));
}

#[test]
fn an_extension_sees_the_presolved_block() {
    let a = matrix(&[[7.0, 0.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0, 2.0]]);
    let seen = Mutex::new(Vec::new());
    let answer = solve(Spark::new(&a).all(10).extend(|_, problem| {
        seen.lock().unwrap().push((problem.columns().to_vec(), problem.matrix().unwrap().into_owned()));
    }));
    assert_eq!(answer.supports.len(), 4);
    assert_eq!(*seen.lock().unwrap(), [(vec![1, 2, 3, 4], matrix(&[[1.0, 0.0, 1.0, 1.0], [0.0, 1.0, 1.0, 2.0]]))]);
}
