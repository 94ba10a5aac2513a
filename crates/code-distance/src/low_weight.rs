//! Words of low weight from random information sets.
//!
//! A light word has at most two ones on some information sets, where it is a row or a sum of two rows (Lee and
//! Brickell). A few exchanges lead from one set to the next. A sum is looked at only if its first 64 checks hold little
//! more than their share of the wanted weight.

use bnc_engine::{Heuristic, HeuristicContext};
use rand::Rng;

use crate::bits;
use crate::components::SHARE;
use crate::systematic::Systematic;

/// About how long one operation on a word takes. It only balances the effort, and no clock is read.
const SECONDS_PER_WORD: f64 = 5e-10;

const SECONDS_PER_CALL: f64 = 0.01;

/// The effort before a split, whose parts cannot share the words that they find later.
const SECONDS_BEFORE_SPLIT: f64 = 0.1;

/// The most sums of two rows in one round.
const MOST_PAIRS: usize = 1 << 22;

/// A random walk over the information sets of a code that has a nonzero word.
#[derive(Clone, Debug)]
pub(crate) struct LowWeightWords {
    form: Systematic,
    firsts: Vec<u64>,
    /// The predicted time of the rounds so far.
    pub(crate) seconds: f64,
    /// The predicted time for one node of the search beside it.
    pub(crate) seconds_per_node: f64,
}

impl LowWeightWords {
    pub(crate) fn new(form: &Systematic) -> Self {
        Self { form: form.clone(), firsts: Vec::new(), seconds: 0.0, seconds_per_node: 0.0 }
    }

    /// Moves to another information set, and returns the lightest word found there, if its weight is below `bound`.
    pub(crate) fn round(&mut self, bound: usize, random: &mut impl Rng) -> Option<Vec<usize>> {
        let (rows, width) = (self.form.dimension(), self.form.parity().width());
        let leaders = rows.min(MOST_PAIRS / rows + 1);
        let exchanges = (leaders / (4 + 2 * width)).max(4);
        for _ in 0..exchanges {
            let row = random.random_range(0..rows);
            let ones = self.form.parity().row(row);
            let check = bits::ones(ones).nth(random.random_range(0..bits::weight(ones).max(1)));
            if let Some(check) = check {
                self.form.exchange(row, check);
            }
        }
        self.seconds += SECONDS_PER_WORD * (1000 + rows * (leaders / 2 + exchanges * (4 + width))) as f64;
        let rows = self.lightest_sum(bound.min(self.form.length() + 1), leaders)?;
        Some(self.form.word(&rows))
    }

    /// The lightest row, or sum of one of the first `leaders` rows with a later one, that is lighter than `bound`.
    fn lightest_sum(&mut self, mut bound: usize, leaders: usize) -> Option<Vec<usize>> {
        let parity = self.form.parity();
        self.firsts.clear();
        self.firsts.extend((0..parity.rows()).map(|row| parity.row(row)[0]));
        let mut lightest = None;
        bits::dispatch(
            #[inline(always)]
            || {
                for row in 0..parity.rows() {
                    let weight = 1 + bits::weight(parity.row(row));
                    if weight < bound {
                        (bound, lightest) = (weight, Some(vec![row]));
                    }
                }
                for row in 0..leaders {
                    bits::for_each_near(
                        &self.firsts[row + 1..],
                        self.firsts[row],
                        bound / parity.width() + 1,
                        #[inline(always)]
                        |offset| {
                            let other = row + 1 + offset;
                            let weight = 2 + bits::distance(parity.row(row), parity.row(other));
                            if weight < bound {
                                (bound, lightest) = (weight, Some(vec![row, other]));
                            }
                        },
                    );
                }
            },
        );
        lightest
    }
}

impl Heuristic for LowWeightWords {
    /// Keeps its effort at a share of the search's, so that it costs a short search nothing.
    fn search(&mut self, context: &mut HeuristicContext) {
        let nodes = context.run().nodes() as f64 / context.run().settings().thread_count() as f64;
        let earned = (context.parameter(&SHARE) * nodes * self.seconds_per_node).min(self.seconds + SECONDS_PER_CALL);
        let allowed = if context.run().open_nodes_wanted().is_some() { SECONDS_BEFORE_SPLIT } else { earned };
        while self.seconds < allowed && !context.should_stop() {
            let bound = context.incumbent().map_or(usize::MAX, |best| best.objective as usize);
            if let Some(word) = self.round(bound, context.random()) {
                context.submit_support(&word);
            }
        }
    }
}
