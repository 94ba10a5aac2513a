//! Lifted cover cuts from the knapsack that a row contains.

use bnc_engine::{Component, FEASIBILITY_TOLERANCE, Kind, Node, Row, Separation, SeparationContext, Separator};

/// The component of [`KnapsackCover`].
pub const KNAPSACK_COVER: Component =
    Component::new("knapsack-cover", Kind::Separator, "Lifted cover cuts from rows with 0/1 variables").frequency(0);

/// Lifting is abandoned when its table, which has an entry per unit of the coefficients, outgrows this.
const LARGEST_TABLE: usize = 5000;

const TOLERANCE: f64 = 1e-6;

/// Cuts from covers: if the 0/1 items of a set `C` together exceed a row's capacity, at most `|C| − 1` are taken.
///
/// The other items are lifted in one by one, each with the largest coefficient that keeps the inequality valid, found
/// by solving the knapsack problem over the items so far exactly. Variables with more than two values are replaced by
/// the bound that leaves the most capacity.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct KnapsackCover;

/// A variable with two values, written as `direction * (variable - origin)` so that its weight is positive.
#[derive(Clone, Copy)]
struct Item {
    variable: usize,
    origin: f64,
    direction: f64,
    weight: f64,
    value: f64,
}

/// An inequality `Σ coefficient * item ≤ side` that holds for every choice of its items within `capacity`.
struct Lifting {
    terms: Vec<(Item, usize)>,
    side: usize,
    capacity: f64,
    /// By value `v`: the least weight of items whose coefficients sum to at least `v`.
    least_weight: Vec<f64>,
}

impl Lifting {
    /// The largest left-hand side within a capacity, if that is not negative.
    fn best_within(&self, capacity: f64) -> Option<usize> {
        self.least_weight.partition_point(|&weight| weight <= capacity).checked_sub(1)
    }

    fn include(&mut self, item: Item, coefficient: usize) -> Option<()> {
        if coefficient > 0 {
            self.terms.push((item, coefficient));
            self.least_weight.resize(self.least_weight.len() + coefficient, f64::INFINITY);
            for value in (1..self.least_weight.len()).rev() {
                let with_item = self.least_weight[value.saturating_sub(coefficient)] + item.weight;
                self.least_weight[value] = self.least_weight[value].min(with_item);
            }
        }
        (self.least_weight.len() <= LARGEST_TABLE).then_some(())
    }

    /// Frees an item that was held at 0. One that does not fit is never taken, so any coefficient is valid for it.
    fn lift_up(&mut self, item: Item) -> Option<()> {
        self.include(item, self.side.saturating_sub(self.best_within(self.capacity - item.weight).unwrap_or(0)))
    }

    /// Frees an item that was held at 1: leaving it out gives the others its weight, and the side rises to match.
    fn lift_down(&mut self, item: Item) -> Option<()> {
        self.capacity += item.weight;
        let coefficient = self.best_within(self.capacity)?.saturating_sub(self.side);
        self.side += coefficient;
        self.include(item, coefficient)
    }
}

impl KnapsackCover {
    /// A separator for any model.
    pub fn new() -> Self {
        Self
    }
}

/// The items and the capacity of `sign * row ≤ side`. The capacity includes the feasibility tolerance.
fn knapsack(node: &Node, row: &Row, sign: f64) -> Option<(Vec<Item>, f64)> {
    let side = Some(if sign > 0.0 { row.upper() } else { -row.lower() }).filter(|side| side.is_finite())?;
    let (mut items, mut capacity) = (Vec::new(), side + FEASIBILITY_TOLERANCE * side.abs().max(1.0));
    for &(variable, coefficient) in row.entries() {
        let (lower, upper, direction) = (node.lower()[variable], node.upper()[variable], (sign * coefficient).signum());
        let origin = if direction > 0.0 { lower } else { upper };
        capacity += 1e-12 * (coefficient * origin).abs() - sign * coefficient * origin;
        if node.model().variables()[variable].integer && upper - lower == 1.0 {
            let value = direction * (node.point()[variable] - origin);
            items.push(Item { variable, origin, direction, weight: coefficient.abs(), value });
        }
    }
    let is_fractional = |item: &Item| (TOLERANCE..1.0 - TOLERANCE).contains(&item.value);
    (capacity.is_finite() && capacity >= 0.0 && items.iter().any(is_fractional)).then_some((items, capacity))
}

/// Splits the items into a minimal cover, taken greedily in the given order, and the rest.
fn minimal_cover(mut items: Vec<Item>, capacity: f64) -> Option<(Vec<Item>, Vec<Item>)> {
    let mut weight = 0.0;
    let last = items.iter().position(|item| {
        weight += item.weight;
        weight > capacity
    })?;
    let mut rest = items.split_off(last + 1);
    items.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.weight.total_cmp(&b.weight)));
    rest.extend(items.extract_if(.., |item| {
        let is_spare = weight - item.weight > capacity;
        weight -= if is_spare { item.weight } else { 0.0 };
        is_spare
    }));
    Some((items, rest))
}

/// Starts from the cover's fractional items with its other items held at 1. The items that the point uses are lifted
/// first, as early ones get the larger coefficients.
fn lifted_cover(items: Vec<Item>, capacity: f64) -> Option<Lifting> {
    let (cover, mut rest) = minimal_cover(items, capacity)?;
    let (held, core): (Vec<Item>, Vec<Item>) = cover.into_iter().partition(|item| item.value > 1.0 - TOLERANCE);
    let capacity = capacity - held.iter().map(|item| item.weight).sum::<f64>();
    let mut lifting = Lifting { terms: Vec::new(), side: 0, capacity, least_weight: vec![0.0] };
    core.into_iter().try_for_each(|item| lifting.include(item, 1))?;
    lifting.side = lifting.best_within(capacity)?;

    rest.sort_by(|a, b| b.value.total_cmp(&a.value).then(b.weight.total_cmp(&a.weight)));
    let (early, late): (Vec<Item>, Vec<Item>) =
        rest.into_iter().partition(|item| item.value > TOLERANCE && item.weight <= capacity);
    early.into_iter().try_for_each(|item| lifting.lift_up(item))?;
    held.into_iter().try_for_each(|item| lifting.lift_down(item))?;
    late.into_iter().try_for_each(|item| lifting.lift_up(item))?;
    Some(lifting)
}

fn violated_cuts(node: &Node, row: &Row, sign: f64) -> Vec<Row> {
    let Some((mut items, capacity)) = knapsack(node, row, sign) else { return Vec::new() };
    let orders: [fn(&Item) -> f64; 2] = [|item| 1.0 - item.value, |item| (1.0 - item.value) / item.weight];
    let cuts = orders.into_iter().filter_map(|key| {
        items.sort_by(|a, b| key(a).total_cmp(&key(b)).then(b.weight.total_cmp(&a.weight)));
        let Lifting { terms, side, .. } = lifted_cover(items.clone(), capacity)?;
        let terms = || terms.iter().map(|(item, coefficient)| (item, *coefficient as f64 * item.direction));
        let side = side as f64 + terms().map(|(item, coefficient)| coefficient * item.origin).sum::<f64>();
        Some(Row::at_most(terms().map(|(item, coefficient)| (item.variable, coefficient)), side))
    });
    cuts.filter(|cut| cut.violation(node.point()) > 100.0 * TOLERANCE).collect()
}

impl Separator for KnapsackCover {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        for row in context.model().rows() {
            if context.should_stop() {
                break;
            }
            for sign in [1.0, -1.0] {
                violated_cuts(context, row, sign).into_iter().for_each(|cut| _ = context.add_local_cut(cut));
            }
        }
        Separation::Continue
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_lifted_cover_is_valid_and_tight() {
        let (random, mut lifted) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..2000 {
            let capacity = f64::from(random.random_range(5..50)) + 0.5;
            let item = |variable| {
                let (weight, value) =
                    (f64::from(random.random_range(1..20)), f64::from(random.random_range(0..4)) / 3.0);
                Item { variable, origin: 0.0, direction: 1.0, weight, value }
            };
            let items: Vec<Item> = (0..8).map(item).collect();
            let Some(Lifting { terms, side, .. }) = lifted_cover(items.clone(), capacity) else { continue };
            let has = |set: u32, item: &Item| set >> item.variable & 1 == 1;
            let weight = |set| items.iter().filter(|item| has(set, item)).map(|item| item.weight).sum::<f64>();
            let value = |set| terms.iter().filter(|term| has(set, &term.0)).map(|term| term.1).sum::<usize>();
            assert_eq!((0..256).filter(|&set| weight(set) <= capacity).map(value).max(), Some(side));
            lifted += usize::from(terms.iter().any(|term| term.1 > 1));
        }
        assert!(lifted > 100, "only {lifted} cuts have a coefficient above 1");
    }
}
