//! Reliability branching: pseudocosts choose the variable, and strong branching supplies them until they are trusted.

use crate::{Branching, BranchingContext, BranchingRule, Direction};

/// Probing may take this many simplex iterations, plus half as many as the nodes themselves have taken.
const FREE_PROBE_ITERATIONS: u64 = 20_000;

#[derive(Clone)]
pub(crate) struct Reliability {
    pub(crate) reliable_after: u32,
    pub(crate) lookahead: u32,
    pub(crate) iterations: u64,
}

/// The product favours a variable that raises both children's bounds; the floor keeps one side from erasing the other.
fn score(down: f64, up: f64) -> f64 {
    down.max(1e-6) * up.max(1e-6)
}

impl BranchingRule for Reliability {
    fn branch(&mut self, context: &mut BranchingContext) -> Branching {
        let expected = |variable| {
            score(context.expected_gain(variable, Direction::Down), context.expected_gain(variable, Direction::Up))
        };
        let mut candidates: Vec<_> = context.candidates().into_iter().map(|each| (expected(each), each)).collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut best: Option<(f64, usize)> = None;
        let mut without_improvement = 0;
        for (mut value, variable) in candidates {
            let sides = [Direction::Down, Direction::Up];
            let is_reliable = sides.iter().all(|&side| context.observations(variable, side) >= self.reliable_after);
            let affordable = context.probe_iterations <= FREE_PROBE_ITERATIONS + context.node_iterations / 2;
            if !is_reliable && affordable {
                let mut gains = [None; 2];
                for (gain, side) in gains.iter_mut().zip(sides) {
                    *gain = context.probe(variable, side, self.iterations);
                    if *gain == Some(f64::INFINITY) {
                        return Branching::Pass;
                    }
                }
                if let [Some(down), Some(up)] = gains {
                    value = score(down, up);
                }
            }
            if best.is_none_or(|(best_value, _)| value > best_value) {
                (best, without_improvement) = (Some((value, variable)), 0);
            } else {
                without_improvement += 1;
            }
            if without_improvement >= self.lookahead || context.should_stop() {
                break;
            }
        }
        best.map_or(Branching::Pass, |(_, variable)| Branching::Variable(variable))
    }
}
