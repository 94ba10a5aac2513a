//! Each kind of wrong step is caught by the known solution, and its component is named.

use bnc_engine::{
    Branching, BranchingContext, BranchingRule, Child, Component, Error, Kind, Propagation, PropagationContext,
    Propagator, Relaxation, RelaxationContext, Relaxed, Row, Run, Search, Separation, SeparationContext, Separator,
    Subtree, SubtreeContext, SubtreeSolver,
};

use crate::problems::Problem;

const FAULTY: Component = Component::new("faulty", Kind::Separator, "");
const COSTLY: usize = 4;

/// Each of its steps excludes the costly variable, which every solution needs.
#[derive(Clone)]
struct Faulty;

impl Separator for Faulty {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        context.add_cut(Row::at_most([(COSTLY, 1.0)], 0.0));
        Separation::Continue
    }
}

impl Propagator for Faulty {
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        context.fix(COSTLY, 0.0);
        Propagation::Continue
    }
}

impl BranchingRule for Faulty {
    fn branch(&mut self, _: &mut BranchingContext) -> Branching {
        Branching::Children(vec![Child::new().fix(COSTLY, 0.0)])
    }
}

impl Relaxation for Faulty {
    fn solve(&mut self, _: &mut RelaxationContext) -> Relaxed {
        Relaxed::Bound(2000.0)
    }
}

impl SubtreeSolver for Faulty {
    fn solve(&mut self, _: &mut SubtreeContext) -> Subtree {
        Subtree::Closed
    }
}

fn lost_step(add: impl FnOnce(&mut Search)) -> String {
    let (problem, run) = (Problem::parity(COSTLY), Run::default());
    let mut search = problem.search(&run);
    search.known_solution(vec![1.0, 1.0, 0.0, 0.0, 1.0], 1002.0);
    add(&mut search);
    match search.solve() {
        Err(Error::KnownSolutionLost { component: "faulty", step }) => step,
        other => panic!("the fault went unnoticed: {other:?}"),
    }
}

#[test]
fn wrong_steps_are_caught() {
    assert!(lost_step(|search| _ = search.add_separator(FAULTY, Faulty)).starts_with("the cut"));
    assert!(lost_step(|search| _ = search.add_propagator(FAULTY, Faulty)).starts_with("BoundChange"));
    assert!(lost_step(|search| _ = search.add_branching_rule(FAULTY, Faulty)).starts_with("the branching"));
    assert!(lost_step(|search| _ = search.add_relaxation(FAULTY, Faulty)).starts_with("the bound"));
    assert!(lost_step(|search| _ = search.add_subtree_solver(FAULTY, Faulty)).starts_with("a pruning"));
}
