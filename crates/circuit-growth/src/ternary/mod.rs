//! Small rational circuits from light null vectors modulo 3.
//!
//! The small circuits of a matrix with entries 0 and ±1 mostly have coefficients ±1, so modulo 3 they keep their
//! supports. Unlike GF(2), that field also keeps signs, so a fair share of its light null vectors are rational ones.
//! Random bases find them (Lee and Brickell), with 64 entries to an operation, and each is tested over the rationals.

mod tableau;

use bnc_engine::{Heuristic, HeuristicContext};
use matroid::{Prime, Stopped};

use crate::CircuitGrowth;
use crate::components::TERNARY_SHARE;
use crate::deepening::Sink;
use crate::estimate::node_work;
use crate::rank::Rank;
use crate::solver::WORK_PER_CALL;
use tableau::Tableau;

/// A round on a larger matrix would delay a stop.
const MOST_COLUMNS: usize = 4096;
const MOST_ROWS: usize = 4096;

/// So would the rank test of a larger support.
const LARGEST_TESTED: usize = 128;

/// The heuristic waits until it may do this much work, in the unit of [`node_work`], so short searches never meet it.
const LEAST_WORK: f64 = 2e6;

/// The work before a split, whose parts cannot share solutions.
const WORK_BEFORE_SPLIT: f64 = 1e8;

const EXCHANGES_PER_ROUND: usize = 8;

/// A [`Heuristic`] for exact matrices whose small circuits keep many rows open, and so escape
/// [`NarrowGrowth`](crate::NarrowGrowth). It keeps to a share of the search's work, and does nothing with a target or
/// in other fields.
#[derive(Clone, Debug)]
pub struct TernaryWords<'a> {
    growth: CircuitGrowth<'a>,
    tableau: Option<Tableau>,
    work_done: f64,
    /// Only supports up to this size are tested. It drifts so that about every fourth round has one.
    size_tested: f64,
}

impl<'a> TernaryWords<'a> {
    /// The heuristic for the problem of `growth`.
    pub fn new(growth: &CircuitGrowth<'a>) -> Self {
        Self { growth: growth.clone(), tableau: None, work_done: 0.0, size_tested: f64::INFINITY }
    }

    fn work_until(&mut self, total: f64, context: &mut HeuristicContext) -> Result<(), Stopped> {
        let (columns, stop) = (&self.growth.columns, &|| context.should_stop());
        let (Some(matrix), Some(three)) = (columns.rational(), Prime::new(3)) else { return Ok(()) };
        let tableau = match &mut self.tableau {
            Some(tableau) => tableau,
            missing => missing.insert(Tableau::new(&matrix.modulo(three, stop)?, stop)?),
        };
        let (words, pairs) = tableau.size();
        let mut rank_test = columns.rank_test(None);
        while self.work_done < total {
            Stopped::check(&|| context.should_stop())?;
            self.work_done += (4000 + EXCHANGES_PER_ROUND * words + pairs) as f64;
            (0..EXCHANGES_PER_ROUND).for_each(|_| tableau.exchange(context.random()));
            let wanted = context.largest_wanted().unwrap_or(0).min(LARGEST_TESTED);
            self.size_tested = (self.size_tested + 0.05).min(wanted as f64);
            if let Some(support) = tableau.lightest(self.size_tested as usize) {
                self.size_tested -= 0.2;
                if let Rank::Solution(circuit) = rank_test.test(&support, &mut Vec::new()) {
                    context.submit_support(&circuit);
                }
            }
        }
        Ok(())
    }
}

impl Heuristic for TernaryWords<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let (pattern, run) = (self.growth.pattern(), context.run());
        let searched = run.nodes() as f64 * node_work(pattern) / run.settings().thread_count() as f64;
        let earned = (context.parameter(&TERNARY_SHARE) * searched).min(self.work_done + WORK_PER_CALL);
        let total = if run.open_nodes_wanted().is_some() { WORK_BEFORE_SPLIT } else { earned };
        let is_small = pattern.columns() <= MOST_COLUMNS && pattern.rows() <= MOST_ROWS;
        if total >= self.work_done + LEAST_WORK && is_small && self.growth.target.is_none() && self.growth.fits(context)
        {
            // A stop leaves nothing to put right.
            _ = self.work_until(total, context);
        }
    }
}
