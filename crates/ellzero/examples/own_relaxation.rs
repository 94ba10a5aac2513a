//! A knapsack solver with its own relaxation and no LP.

use ellzero::engine::{
    Component, Error, Kind, Model, Outcome, Relaxation, RelaxationContext, Relaxed, Row, Run, Search,
};

const GREEDY_FILL: Component = Component::new("greedy-fill", Kind::Relaxation, "Dantzig's bound for a knapsack");

/// A profit and a weight, both positive and whole.
type Item = (f64, f64);

/// Packs the free items by profit per weight, and a fraction of the first that does not fit. No packing earns more.
#[derive(Clone)]
struct GreedyFill<'a> {
    items: &'a [Item],
    best_first: &'a [usize],
    capacity: f64,
}

impl Relaxation for GreedyFill<'_> {
    fn solve(&mut self, context: &mut RelaxationContext) -> Relaxed {
        let mut packed = context.lower().to_vec();
        let mut room = self.capacity - self.items.iter().zip(&packed).map(|(item, share)| item.1 * share).sum::<f64>();
        if room < 0.0 {
            return Relaxed::Infeasible;
        }
        for &item in self.best_first.iter().filter(|&&item| !context.is_fixed(item)) {
            packed[item] = (room / self.items[item].1).clamp(0.0, 1.0);
            room -= self.items[item].1;
        }
        // The engine branches on the fractional item of the point. Without that item, the point is a solution.
        context.point_mut().copy_from_slice(&packed);
        context.submit(&packed.iter().map(|share| share.floor()).collect::<Vec<_>>());
        Relaxed::Bound(context.model().objective(&packed))
    }
}

/// The engine minimises, so the objective is minus the profit.
fn best_packing(items: &[Item], capacity: f64, run: &Run) -> Result<Outcome, Error> {
    let mut model = Model::new();
    let weights: Vec<_> = items.iter().map(|&(profit, weight)| (model.add_binary(-profit), weight)).collect();
    model.add_row(Row::at_most(weights, capacity));
    let mut best_first: Vec<usize> = (0..items.len()).collect();
    best_first.sort_by(|&a, &b| (items[a].1 / items[a].0).total_cmp(&(items[b].1 / items[b].0)));

    let mut search = Search::new(run, model);
    search.add_relaxation(GREEDY_FILL, GreedyFill { items, best_first: &best_first, capacity });
    search.integral_objective();
    search.solve()
}

fn items() -> Vec<Item> {
    (1..=30).map(|k| (f64::from(k * 37 % 61 + 30), f64::from(k * 37 % 61 + k % 7 + 15))).collect()
}

fn main() -> Result<(), Error> {
    let outcome = best_packing(&items(), 500.0, &Run::default())?;
    if let Some(best) = outcome.solution() {
        println!(
            "{}: profit {} with the items {:?}, in {} nodes",
            outcome.status,
            -best.objective,
            best.support(),
            outcome.nodes
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_profit_is_that_of_dynamic_programming() {
        let mut profits = [0.0f64; 501];
        for (profit, weight) in items() {
            for room in (weight as usize..profits.len()).rev() {
                profits[room] = profits[room].max(profits[room - weight as usize] + profit);
            }
        }
        for capacity in [0, 17, 99, 250, 500] {
            let run = Run::default();
            let outcome = best_packing(&items(), capacity as f64, &run).unwrap();
            assert_eq!((outcome.status, outcome.objective()), (ellzero::Status::Optimal, Some(-profits[capacity])));
            assert!(run.report().component("greedy-fill").is_some() && run.report().component("lp").is_none());
        }
    }
}
