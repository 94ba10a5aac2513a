//! The exact search as a subtree solver.

use bnc_engine::{Child, Component, Kind, Node, Subtree, SubtreeContext, SubtreeSolver};
use matroid::Vectors;

use crate::Arithmetic;
use crate::host::{Engine, Host, counts_columns};
use crate::lane::Lane;
use crate::sweep::{SLICE_TICKS, Space, Sweep};

/// The component of [`Blocks`].
pub const BLOCKS: Component = Component::new(
    "pigeonhole",
    Kind::SubtreeSolver,
    "Rules out small circuits of a dense matrix by eliminating whole groups of columns",
);

/// About the least work in a node of the tree, which turns a node limit into ticks.
const NODE_TICKS: u64 = 50;

/// Finds the smallest circuits of a matrix, or the smallest through a target column, and proves them smallest.
///
/// Variable j of the model says whether column j is in the circuit, and costs 1; any other model is declined. The
/// solver only submits candidates, so the search needs a constraint handler that confirms them. It goes on after a
/// refusal, and finds all ties if the search keeps them.
#[derive(Clone)]
pub struct Blocks<'a, F: Arithmetic> {
    vectors: &'a Vectors<F>,
    target: Option<usize>,
    faithful: usize,
    /// The search under the fixings that were last asked for.
    prepared: Option<(Fixings, Sweep<'a, F>)>,
}

impl<'a, F: Arithmetic> Blocks<'a, F> {
    /// A solver for these columns. A target has no variable.
    ///
    /// # Panics
    /// If the target is not the last column.
    pub fn new(vectors: &'a Vectors<F>, target: Option<usize>) -> Self {
        assert!(target.is_none_or(|target| target + 1 == vectors.columns()), "the target must be the last column");
        Self { vectors, target, faithful: if F::EXACT { 0 } else { usize::MAX }, prepared: None }
    }

    /// Declares that every set of up to `size` columns, the target included, has its rational rank modulo the prime.
    ///
    /// Among larger sets the solver also submits the circuits that miss the target, for the handler to compare with
    /// their rational rank: a rational solution whose denominator the prime divides shows only as such a circuit.
    #[must_use]
    pub fn rational_up_to(self, size: usize) -> Self {
        Self { faithful: self.faithful.max(size), prepared: None, ..self }
    }

    fn columns(&self) -> usize {
        self.target.unwrap_or(self.vectors.columns())
    }

    fn prepare(&mut self, fixings: &Fixings, host: &dyn Host) -> Option<&mut Sweep<'a, F>> {
        if self.prepared.as_ref().is_none_or(|(known, _)| known != fixings) {
            let is_free = |j: &usize| fixings.binary_search_by_key(j, |fixing| fixing.0).is_err();
            let free: Vec<usize> = (0..self.columns()).filter(is_free).collect();
            let chosen = fixings.iter().filter(|fixing| fixing.1).map(|fixing| fixing.0);
            let forced: Vec<usize> = self.target.into_iter().chain(chosen.clone()).collect();
            let space = Space::new(self.vectors, &free, &forced, &|| host.should_stop()).ok()?;
            self.prepared = Some((fixings.clone(), Sweep::new(self.vectors, space, chosen.count(), self.faithful)));
        }
        self.prepared.as_mut().map(|(_, sweep)| sweep)
    }
}

impl<F: Arithmetic> SubtreeSolver for Blocks<'_, F> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        if !counts_columns(context, self.columns()) {
            return Subtree::Declined;
        }
        let (lane, fixings) = match read_task(context.task(), self.columns()) {
            Some((lane, fixings)) => (Some(lane), fixings),
            None if context.task().is_empty() => (None, fixings_of(context)),
            None => {
                context.refuse_task("a node is no lane of the pigeonhole search");
                return Subtree::Declined;
            }
        };
        let budget = (context.budget(SLICE_TICKS as u64 / NODE_TICKS) * NODE_TICKS) as f64;
        let offset = context.model().offset();
        let host = Engine::new(context, self.target);
        let Some(sweep) = self.prepare(&fixings, &host) else { return Subtree::Declined };
        let lanes = sweep.advance(lane.unwrap_or(sweep.whole()), budget, &host);
        let child = |lane: &Lane| Child::new().task(task(lane, &fixings)).bound(offset + sweep.bound(lane) as f64);
        if lanes.is_empty() { Subtree::Closed } else { Subtree::Open(lanes.iter().map(child).collect()) }
    }
}

/// The fixed columns, ascending, and whether each is in the circuit.
type Fixings = Vec<(usize, bool)>;

fn fixings_of(node: &Node) -> Fixings {
    (0..node.lower().len()).filter(|&j| node.is_fixed(j)).map(|j| (j, node.lower()[j] > 0.5)).collect()
}

/// A task repeats the fixings under which its lane was cut. Later ones would change the trees that the lanes share.
fn task(lane: &Lane, fixings: &Fixings) -> Vec<u64> {
    lane.words().into_iter().chain(fixings.iter().map(|&(j, chosen)| 2 * j as u64 + u64::from(chosen))).collect()
}

fn read_task(words: &[u64], columns: usize) -> Option<(Lane, Fixings)> {
    let (lane, fixings) = words.split_first_chunk()?;
    let fixings: Fixings = fixings.iter().map(|word| ((word / 2) as usize, word % 2 == 1)).collect();
    let fits = fixings.is_sorted_by(|a, b| a.0 < b.0) && fixings.last().is_none_or(|last| last.0 < columns);
    Some((Lane::from_words(*lane, columns).filter(|_| fits)?, fixings))
}
