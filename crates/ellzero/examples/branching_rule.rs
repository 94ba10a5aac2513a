//! A custom branching rule and an observer, for the smallest vertex cover of a graph.

use ellzero::engine::{
    Branching, BranchingContext, BranchingRule, Child, Component, Error, Event, Kind, Model, Outcome, Row, Run, Search,
};

const NEIGHBOURS: Component =
    Component::new("neighbours", Kind::BranchingRule, "Takes a vertex, or all its neighbours");
const LOG: Component = Component::new("log", Kind::Observer, "Records branchings and solutions");

/// A cover holds the vertex, or else all its neighbours. The more of them are undecided, the more that settles.
#[derive(Clone)]
struct Neighbours<'a> {
    adjacent: &'a [Vec<usize>],
}

impl BranchingRule for Neighbours<'_> {
    fn branch(&mut self, context: &mut BranchingContext) -> Branching {
        let undecided = |&vertex: &usize| self.adjacent[vertex].iter().filter(|&&v| !context.is_fixed(v)).count();
        let Some(vertex) = context.candidates().into_iter().max_by_key(undecided) else { return Branching::Pass };
        let without = self.adjacent[vertex].iter().fold(Child::new().fix(vertex, 0.0), |child, &v| child.fix(v, 1.0));
        Branching::Children(vec![without, Child::new().fix(vertex, 1.0)])
    }
}

/// What the observer saw.
#[derive(Debug, Default)]
struct Log {
    branched_by: Vec<&'static str>,
    objectives: Vec<f64>,
}

fn smallest_cover(vertices: usize, edges: &[(usize, usize)], run: &Run) -> Result<(Outcome, Log), Error> {
    let mut model = Model::new();
    let mut adjacent = vec![Vec::new(); vertices];
    for _ in 0..vertices {
        model.add_binary(1.0);
    }
    for &(u, v) in edges {
        model.add_row(Row::at_least([(u, 1.0), (v, 1.0)], 1.0));
        adjacent[u].push(v);
        adjacent[v].push(u);
    }

    let mut log = Log::default();
    let mut search = Search::new(run, model);
    search.add_branching_rule(NEIGHBOURS, Neighbours { adjacent: &adjacent });
    // All threads share one observer, which runs under a lock, so it may borrow mutably.
    search.add_observer(LOG, |event: &Event| match event {
        Event::Branched { component, .. } => log.branched_by.push(component),
        Event::Solution { solution, .. } => log.objectives.push(solution.objective),
        _ => {}
    });
    let outcome = search.solve()?;
    Ok((outcome, log))
}

/// The Petersen graph. At most 4 of its 10 vertices are independent, so a cover needs 6.
fn petersen() -> Vec<(usize, usize)> {
    (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]).collect()
}

fn main() -> Result<(), Error> {
    let (outcome, log) = smallest_cover(10, &petersen(), &Run::default())?;
    println!("{}: a cover of {:?} vertices", outcome.status, outcome.objective());
    println!("branched by {:?}; solutions {:?}", log.branched_by, log.objectives);
    Ok(())
}

#[cfg(test)]
mod tests {
    use ellzero::{Settings, Status};

    use super::*;

    fn log_under(settings: Settings) -> Log {
        let (outcome, log) = smallest_cover(10, &petersen(), &Run::new(settings.threads(1))).unwrap();
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(6.0)));
        assert_eq!(log.objectives.last(), Some(&6.0));
        log
    }

    #[test]
    fn the_rule_makes_every_branching_unless_it_is_switched_off() {
        let branched_by = log_under(Settings::new()).branched_by;
        assert!(!branched_by.is_empty() && branched_by.iter().all(|&name| name == "neighbours"), "{branched_by:?}");
        assert!(!log_under(Settings::new().disable("neighbours")).branched_by.contains(&"neighbours"));
    }
}
