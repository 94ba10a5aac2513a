//! A travelling-salesman solver with lazy subtour cuts. `docs/tutorial.md` walks through it.

use ellzero::engine::{
    Component, ConstraintHandler, Enforcement, EnforcementContext, Error, Kind, Model, Outcome, Row, Run, Search,
};

type City = (f64, f64);
type Edge = (usize, usize);

/// Variable e says whether the tour uses `edges[e]`. Every city meets two edges.
fn degree_model(cities: &[City], edges: &[Edge]) -> Model {
    let mut model = Model::new();
    for &(u, v) in edges {
        model.add_binary((cities[u].0 - cities[v].0).hypot(cities[u].1 - cities[v].1));
    }
    for city in 0..cities.len() {
        let incident = (0..edges.len()).filter(|&e| edges[e].0 == city || edges[e].1 == city);
        model.add_row(Row::equal(incident.map(|e| (e, 1.0)), 2.0));
    }
    model
}

const SUBTOURS: Component = Component::new("subtours", Kind::ConstraintHandler, "The tour is connected");

#[derive(Clone)]
struct Subtours<'a> {
    cities: usize,
    edges: &'a [Edge],
}

impl Subtours<'_> {
    /// For each city, the smallest city that the used edges connect it with.
    fn labels(&self, values: &[f64]) -> Vec<usize> {
        let mut labels: Vec<usize> = (0..self.cities).collect();
        for (&(u, v), _) in self.edges.iter().zip(values).filter(|(_, value)| **value > 0.5) {
            let (kept, merged) = (labels[u].min(labels[v]), labels[u].max(labels[v]));
            labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
        }
        labels
    }
}

impl ConstraintHandler for Subtours<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.labels(values).iter().all(|&label| label == 0)
    }

    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let labels = self.labels(context.point());
        for subtour in (0..self.cities).filter(|&city| labels[city] == city) {
            let crosses = |(u, v): Edge| (labels[u] == subtour) != (labels[v] == subtour);
            let crossing = (0..self.edges.len()).filter(|&e| crosses(self.edges[e]));
            context.add_cut(Row::at_least(crossing.map(|e| (e, 1.0)), 2.0));
        }
        Enforcement::Continue
    }
}

fn shortest_tour(cities: &[City], run: &Run) -> Result<(Outcome, Vec<Edge>), Error> {
    let n = cities.len();
    let edges: Vec<Edge> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
    let in_given_order = edges.iter().map(|&(u, v)| f64::from(v - u == 1 || v - u == n - 1));

    let mut search = Search::new(run, degree_model(cities, &edges));
    search.add_constraint_handler(SUBTOURS, Subtours { cities: n, edges: &edges });
    search.start_solution(in_given_order.collect());
    let outcome = search.solve()?;

    let used = outcome.solution().map(|solution| solution.support()).unwrap_or_default();
    Ok((outcome, used.into_iter().map(|e| edges[e]).collect()))
}

const TWO_TRIANGLES: [City; 6] = [(0.0, 0.0), (104.0, 3.0), (0.0, 6.0), (100.0, 0.0), (-4.0, 3.0), (100.0, 6.0)];

fn main() -> Result<(), Error> {
    let run = Run::default();
    let (outcome, tour) = shortest_tour(&TWO_TRIANGLES, &run)?;
    println!("{}: length {:?} with the edges {tour:?}", outcome.status, outcome.objective());
    for component in run.report().components {
        println!("{}: {} calls, {} cuts", component.name, component.calls, component.effect.cuts);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ellzero::{Settings, Status};

    use super::*;

    #[test]
    fn two_distant_triangles_make_one_tour() {
        let run = Run::default();
        let (outcome, tour) = shortest_tour(&TWO_TRIANGLES, &run).unwrap();
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(220.0)));
        assert_eq!(tour, [(0, 3), (1, 3), (0, 4), (2, 4), (1, 5), (2, 5)]);
        assert!(run.report().component("subtours").unwrap().effect.cuts > 0);
    }

    /// A grid with an odd number of points has no tour of unit steps, and needs exactly one diagonal.
    #[test]
    fn a_five_by_five_grid_needs_one_diagonal() {
        let grid: Vec<City> = (0..25).map(|k| (f64::from(k / 5), f64::from(k % 5))).collect();
        let (outcome, _) = shortest_tour(&grid, &Run::default()).unwrap();
        assert_eq!(outcome.status, Status::Optimal);
        assert!((outcome.objective().unwrap() - 24.0 - 2f64.sqrt()).abs() < 1e-9);
    }

    #[test]
    fn at_a_limit_the_start_solution_is_the_answer() {
        let (outcome, tour) = shortest_tour(&TWO_TRIANGLES, &Run::new(Settings::new().node_limit(0))).unwrap();
        assert_eq!(outcome.status, Status::NodeLimit);
        assert_eq!(tour, [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (4, 5)]);
    }
}
