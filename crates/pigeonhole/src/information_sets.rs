//! Random trials as a heuristic, at a pace that follows the cost of the proof.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use matroid::Vectors;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::Arithmetic;
use crate::host::{Engine, Host, counts_columns};
use crate::lane::MOST_LANES;
use crate::plan::{Plan, least_spare};
use crate::sampling::{Sampler, Trial};
use crate::sweep::{LANE_TICKS, SLICE_TICKS, Space};

const EFFORT: Parameter =
    Parameter::new("information-sets.effort", 0.3, "Time for trials, as a share of the predicted time of the proof")
        .range(0.0, 1e6);

/// The component of [`InformationSets`].
pub const INFORMATION_SETS: Component = Component::new(
    "information-sets",
    Kind::Heuristic,
    "Looks for a circuit that lies almost wholly within a random basis",
)
.before_relaxation()
.parameters(&[EFFORT]);

/// Trials end once they would have found any better circuit this many times, on average.
const ENOUGH_FINDS: f64 = 6.0;

/// Trials aim at circuits this much larger than the lower bound. Smaller ones the proof itself is about to reach.
const AHEAD: usize = 3;

/// Looks for small circuits of a dense matrix, or for small ones through a target column, by random trials.
///
/// Its success depends on the circuit's size alone, so it finds solutions that basis pursuit and greedy methods miss.
/// It expects the model of [`Blocks`](crate::Blocks).
#[derive(Clone)]
pub struct InformationSets<'a, F: Arithmetic> {
    vectors: &'a Vectors<F>,
    target: Option<usize>,
    sampler: Option<Sampler<'a, F>>,
    pace: Option<Pace>,
    /// Ticks earned and not yet spent.
    credit: f64,
    spent: f64,
    /// How often the trials so far would have found a given circuit of the largest size of use, or a smaller one.
    finds: f64,
}

/// What follows from the bounds.
#[derive(Clone, Copy)]
struct Pace {
    sizes: (usize, usize),
    trial: Trial,
    chance: f64,
    /// The predicted work of the proof at the lower bound: of one engine node, and of all.
    node_ticks: f64,
    proof_ticks: f64,
}

impl Pace {
    fn new<F: Arithmetic>(space: &Space<F>, (smallest, largest): (usize, usize)) -> Self {
        let trial = Trial::best(space.free, space.rank(), largest.min(smallest + AHEAD), F::EXACT);
        let proof_ticks = Plan::cheapest(space.free, space.rank(), smallest, least_spare(F::EXACT), F::EXACT).ticks;
        let node_ticks = (proof_ticks / MOST_LANES as f64).clamp(LANE_TICKS, SLICE_TICKS);
        Self { sizes: (smallest, largest), trial, chance: trial.chance(space.free, largest), node_ticks, proof_ticks }
    }
}

impl<'a, F: Arithmetic> InformationSets<'a, F> {
    /// A heuristic for these columns. A target has no variable.
    ///
    /// # Panics
    /// If the target is not the last column.
    pub fn new(vectors: &'a Vectors<F>, target: Option<usize>) -> Self {
        assert!(target.is_none_or(|target| target + 1 == vectors.columns()), "the target must be the last column");
        Self { vectors, target, sampler: None, pace: None, credit: 0.0, spent: 0.0, finds: 0.0 }
    }
}

impl<F: Arithmetic> Heuristic for InformationSets<'_, F> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let columns = self.target.unwrap_or(self.vectors.columns());
        let (offset, effort) = (context.model().offset(), context.parameter(&EFFORT));
        let smallest = (context.bound() - offset) as usize;
        let largest = (((context.cutoff() - offset).ceil() - 1.0) as usize).min(self.vectors.rows() + 1).min(columns);
        if smallest == 0 || smallest > largest || !counts_columns(context, columns) {
            return;
        }
        let mut random = ChaCha8Rng::from_rng(context.random());
        let host = Engine::new(context, self.target);
        if self.sampler.is_none() {
            let free: Vec<usize> = (0..columns).collect();
            let space = Space::new(self.vectors, &free, self.target.as_slice(), &|| host.should_stop());
            self.sampler = space.ok().map(|space| Sampler::new(self.vectors, space));
        }
        let Some(sampler) = &mut self.sampler else { return };
        let known = self.pace.filter(|pace| pace.sizes == (smallest, largest));
        let pace = *self.pace.insert(known.unwrap_or_else(|| Pace::new(&sampler.space, (smallest, largest))));

        // A process with only a part of the search has as few nodes, and so earns as little.
        let earned = (effort * pace.node_ticks).min(effort * pace.proof_ticks - self.spent - self.credit);
        self.credit += earned.max(0.0);
        while self.credit >= pace.trial.ticks
            && self.finds < ENOUGH_FINDS
            && host.admits(largest)
            && !host.should_stop()
        {
            let ticks = sampler.run(pace.trial, &mut random, &host).max(pace.trial.ticks);
            self.credit -= ticks;
            self.spent += ticks;
            self.finds += pace.chance;
        }
    }
}
