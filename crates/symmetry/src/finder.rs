//! The search for automorphisms, by individualisation and refinement.
//!
//! The *first path* gives one column after another a colour of its own, and refines, until all colours differ. Any
//! automorphism maps it to another path with the same traces, and matching the last colourings of the two paths gives
//! the automorphism back. From the deepest level up, the search tries each column that could replace the one on the
//! first path, unless known automorphisms already decide it. The permutations found then generate the whole group.

use crate::orbits::Orbits;
use crate::refinement::{Colouring, Halt, Refiner, Trace, by_colour, column_to_individualise, individualise, mix};
use crate::{Group, LabelledMatrix, shifts};

/// Verifying a permutation costs about as much as this many rounds of refinement.
const VERIFICATION_ROUNDS: u64 = 8;

/// Finds the automorphisms of a matrix. The same matrix and budget always give the same generators.
#[derive(Clone, Debug)]
pub struct Finder<'a> {
    matrix: &'a LabelledMatrix,
    budget: u64,
}

impl<'a> Finder<'a> {
    /// The matrix entries that refinement may visit, unless told otherwise.
    pub const DEFAULT_BUDGET: u64 = 100_000_000;

    /// A search with the default budget.
    pub fn new(matrix: &'a LabelledMatrix) -> Self {
        Self { matrix, budget: Self::DEFAULT_BUDGET }
    }

    /// Sets the matrix entries that refinement may visit. With 0, only cyclic and quasi-cyclic shifts are tried.
    #[must_use]
    pub fn budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// The automorphism group, or a subgroup if the budget runs out. `None` if `stop` returned true.
    pub fn find(&self, stop: &dyn Fn() -> bool) -> Option<Group> {
        let columns = self.matrix.columns.len();
        let mut found = Vec::new();
        for shift in shifts(columns) {
            if stop() {
                return None;
            }
            if self.matrix.is_automorphism(&shift) {
                found.push(shift);
            }
        }
        let mut group = Group::generated_by(columns, found);
        let refiner = Refiner::new(self.matrix, self.budget, stop);
        let mut search = PathSearch { matrix: self.matrix, refiner, levels: Vec::new(), leaf: Vec::new() };
        let ending = search.walk_first_path().and_then(|()| search.add_generators(&mut group.generators));
        tracing::debug!(generators = group.generators.len(), complete = ending.is_ok(), "symmetry search ended");
        (ending != Err(Halt::Stopped)).then_some(group)
    }
}

/// One step of the first path.
struct Level {
    before: Colouring,
    column: usize,
    trace: Trace,
}

struct PathSearch<'a> {
    matrix: &'a LabelledMatrix,
    refiner: Refiner<'a>,
    levels: Vec<Level>,
    /// The columns by their colour at the end of the first path.
    leaf: Vec<usize>,
}

impl PathSearch<'_> {
    /// The colours that the first path may keep, which bounds the memory of the search.
    const MOST_COLOURS: usize = 1 << 22;

    fn walk_first_path(&mut self) -> Result<(), Halt> {
        let mut colouring: Colouring = vec![mix(0); self.matrix.columns.len()];
        self.refiner.refine(&mut colouring)?;
        while let Some(column) = column_to_individualise(&colouring) {
            if self.levels.len() * colouring.len() > Self::MOST_COLOURS {
                return Err(Halt::OutOfBudget);
            }
            let mut next = individualise(&colouring, column);
            let trace = self.refiner.refine(&mut next)?;
            self.levels.push(Level { before: std::mem::replace(&mut colouring, next), column, trace });
        }
        self.leaf = by_colour(&colouring);
        Ok(())
    }

    /// Extends `generators`, which holds the shifts, to generators of the whole group.
    fn add_generators(&mut self, generators: &mut Vec<Vec<usize>>) -> Result<(), Halt> {
        let mut orbits = Orbits::new(self.leaf.len());
        for depth in (0..self.levels.len()).rev() {
            if depth == 0 {
                // No column has to stay fixed here, so the shifts count too.
                for generator in generators.iter() {
                    orbits.join(generator);
                }
            }
            let (before, column) = (self.levels[depth].before.clone(), self.levels[depth].column);
            for other in (0..before.len()).filter(|&other| before[other] == before[column]) {
                // The least column of an orbit comes first, and decides for all of it.
                if orbits.least(other) == other
                    && orbits.least(column) != other
                    && let Some(image) = self.automorphism_through(depth, other)?
                {
                    orbits.join(&image);
                    generators.push(image);
                }
            }
        }
        Ok(())
    }

    /// An automorphism that fixes the first path above `depth` and sends its column there to `column`.
    fn automorphism_through(&mut self, depth: usize, column: usize) -> Result<Option<Vec<usize>>, Halt> {
        let mut stack = vec![(self.levels[depth].before.clone(), vec![column])];
        while let Some((before, untried)) = stack.last_mut() {
            let Some(column) = untried.pop() else {
                stack.pop();
                continue;
            };
            let mut colouring = individualise(before, column);
            let next_depth = depth + stack.len();
            if !self.refiner.follow(&mut colouring, &self.levels[next_depth - 1].trace)? {
                continue;
            }
            if let Some(next) = self.levels.get(next_depth) {
                let colour = next.before[next.column];
                let cell = (0..colouring.len()).rev().filter(|&j| colouring[j] == colour).collect();
                stack.push((colouring, cell));
                continue;
            }
            self.refiner.spend(VERIFICATION_ROUNDS)?;
            let mut image = vec![0; colouring.len()];
            self.leaf.iter().zip(by_colour(&colouring)).for_each(|(&from, to)| image[from] = to);
            if self.matrix.is_automorphism(&image) {
                return Ok(Some(image));
            }
        }
        Ok(None)
    }
}
