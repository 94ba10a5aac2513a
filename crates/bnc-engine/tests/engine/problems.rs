//! Small problems with known answers, and plugins for them.

use bnc_engine::{
    Child, Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Model, Outcome, Row, Run, Search,
    Subtree, SubtreeContext, SubtreeSolver,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const LAZY: Component = Component::new("lazy", Kind::ConstraintHandler, "");
pub(crate) const ENUMERATE: Component = Component::new("enumerate", Kind::SubtreeSolver, "");

/// An integer program whose `lazy` rows are known only to a constraint handler.
pub(crate) struct Problem {
    pub(crate) model: Model,
    pub(crate) lazy: Vec<Row>,
}

impl Problem {
    pub(crate) fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut model = Model::new();
        let unit = if seed.is_multiple_of(2) { 1.0 } else { 0.37 };
        let count = random.random_range(2..9);
        for _ in 0..count {
            let lower = f64::from(random.random_range(-1..1));
            model.add_integer(
                unit * f64::from(random.random_range(-4..6)),
                lower,
                f64::from(random.random_range(1..3)),
            );
        }
        model.set_offset(f64::from(random.random_range(-3..3)) / 2.0);
        let mut rows = (0..6).map(|_| {
            let entries: Vec<_> = (0..count).map(|index| (index, f64::from(random.random_range(-5..6)))).collect();
            let side = f64::from(random.random_range(-6..4));
            Row::between(side, entries, if random.random_bool(0.2) { side + 3.0 } else { f64::INFINITY })
        });
        rows.by_ref().take(3).for_each(|row| _ = model.add_row(row));
        Self { model, lazy: rows.collect() }
    }

    /// An even sum cannot be odd, which an LP is slow to see: the optimum needs the one costly variable.
    pub(crate) fn parity(count: usize) -> Self {
        let mut model = Model::new();
        let mut entries: Vec<_> = (0..count).map(|_| (model.add_binary(1.0), 2.0)).collect();
        entries.push((model.add_binary(1000.0), 1.0));
        model.add_row(Row::equal(entries, (count | 1) as f64));
        Self { model, lazy: Vec::new() }
    }

    /// Every optimal point, by enumeration.
    pub(crate) fn optima(&self) -> Vec<Vec<f64>> {
        let mut points = vec![Vec::new()];
        for variable in self.model.variables() {
            let values = (variable.lower as i32..=variable.upper as i32).map(f64::from);
            points =
                points.iter().flat_map(|point| values.clone().map(|v| [point.as_slice(), &[v]].concat())).collect();
        }
        points.retain(|point| self.model.rows().iter().chain(&self.lazy).all(|row| row.violation(point) <= 0.0));
        let least = points.iter().map(|point| self.model.objective(point)).fold(f64::INFINITY, f64::min);
        points.retain(|point| self.model.objective(point) < least + 1e-9);
        points
    }

    pub(crate) fn search<'a>(&'a self, run: &'a Run) -> Search<'a> {
        let mut search = Search::new(run, self.model.clone());
        search.add_constraint_handler(LAZY, Lazy(&self.lazy));
        search
    }

    pub(crate) fn solve(&self, run: &Run) -> Outcome {
        self.search(run).solve().unwrap()
    }
}

#[derive(Clone)]
struct Lazy<'a>(&'a [Row]);

impl ConstraintHandler for Lazy<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.0.iter().all(|row| row.violation(values) <= 0.0)
    }

    /// Every other row is given as a local cut, with the node's fixed variables moved to the side.
    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        for (index, row) in self.0.iter().enumerate() {
            let (fixed, free): (Vec<_>, Vec<_>) = row.entries().iter().partition(|entry| context.is_fixed(entry.0));
            let known: f64 = fixed.iter().map(|&(variable, value)| value * context.lower()[variable]).sum();
            match index % 2 {
                0 => context.add_local_cut(Row::between(row.lower() - known, free, row.upper() - known)),
                _ => context.add_cut(row.clone()),
            };
        }
        Enforcement::Continue
    }
}

/// Tries the node's points in order, a few at a call, and hands back the rest of the range in two halves.
#[derive(Clone)]
pub(crate) struct Enumerate;

impl SubtreeSolver for Enumerate {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let widths: Vec<u64> = context.lower().iter().zip(context.upper()).map(|(l, u)| (u - l) as u64 + 1).collect();
        let (from, to) = if let &[from, to] = context.task() { (from, to) } else { (0, widths.iter().product()) };
        let end = to.min(from + context.budget(50));
        for mut code in from..end {
            let mut point = context.lower().to_vec();
            for (value, width) in point.iter_mut().zip(&widths) {
                *value += (code % width) as f64;
                code /= width;
            }
            context.submit(&point);
        }
        context.count_nodes(end - from);
        let middle = end.midpoint(to);
        let halves = [[end, middle], [middle, to]].map(|range| Child::new().task(range.into()));
        if end == to { Subtree::Closed } else { Subtree::Open(halves.into()) }
    }
}
