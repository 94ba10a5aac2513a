//! Solving the blocks that presolve left, and combining their results.
//!
//! The blocks are searched in turn, the smallest first. The sequence depends on earlier results only, so that a
//! checkpoint can be resumed.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use bnc_engine::{Run, Status};
use matroid::{Girth, Oracle};
use problem_data::Matrix;

use crate::presolve::{Block, Presolved};
use crate::problem::{Restriction, elements_of};
use crate::search::{Found, Task};
use crate::spark::Halt;
use crate::{Answer, Brief, Columns, Error, Problem, Spark};

pub(crate) struct BlockSolver<'s, 'a> {
    pub(crate) spark: &'s Spark<'a>,
    pub(crate) run: &'s Run,
    pub(crate) girth: Girth<'s>,
    pub(crate) data: Option<(&'s Columns, &'s Matrix)>,
}

impl BlockSolver<'_, '_> {
    pub(crate) fn solve(&self, mut presolved: Presolved) -> Result<Answer, Error> {
        if presolved.infeasible {
            return Ok(Answer { has_all_supports: true, ..Answer::new(Status::Infeasible, None) });
        }
        presolved.blocks.sort_by_key(|block| block.columns.len());
        let found = match self.girth.target() {
            None => self.best_of(&presolved.blocks)?,
            Some(_) => self.sum_of(&presolved)?,
        };
        Ok(self.answer(found))
    }

    /// One more than is listed, to learn whether the list is complete.
    fn supports_wanted(&self) -> usize {
        self.spark.most_supports.map_or(1, |most| most.saturating_add(1))
    }

    fn answer(&self, found: Found) -> Answer {
        let mut supports = found.supports;
        supports.retain(|support| support.len() < self.spark.below);
        supports.sort_unstable();
        let size = supports.first().map_or(self.spark.below, Vec::len);
        let bound = found.bound.max(self.spark.at_least).min(size);
        let is_listing = self.spark.most_supports.is_some() && !supports.is_empty();
        let status = match found.status.is_proven() || (bound == size && !is_listing) {
            true if supports.is_empty() => Status::Infeasible,
            true => Status::Optimal,
            false => found.status,
        };
        let mut answer = Answer::new(status, Some(if status.is_proven() { size } else { bound }));
        answer.has_all_supports = status.is_proven() && supports.len() < self.supports_wanted();
        answer.method = found.method;
        supports.truncate(self.spark.most_supports.unwrap_or(1));
        answer.set_supports(supports);
        answer
    }

    /// Without a target: the best circuit of any block. Each search has to beat the earlier ones.
    fn best_of(&self, blocks: &[Block]) -> Result<Found, Error> {
        let mut total = Found { status: Status::Optimal, supports: Vec::new(), bound: usize::MAX, method: None };
        let mut best: BTreeSet<Vec<usize>> = BTreeSet::new();
        blocks.iter().for_each(|block| keep_smallest(&mut best, block.start.clone()));
        for block in blocks {
            let size = best.first().map_or(usize::MAX, Vec::len);
            let wants_ties = self.spark.most_supports.is_some() && best.len() < self.supports_wanted();
            // A search that admits its own start has an incumbent to show, and a gap to close.
            let cutoff = size.saturating_add(usize::from(wants_ties || block.start.len() == size));
            let lower_bound = block.lower_bound.max(self.spark.at_least);
            let found = self.solve_block(block, lower_bound, cutoff.min(self.spark.below), &mut total)?;
            total.bound = total.bound.min(found.bound);
            found.supports.into_iter().for_each(|support| keep_smallest(&mut best, support));
        }
        Ok(Found { supports: best.into_iter().collect(), ..total })
    }

    /// With a target: the forced columns, and a solution of every block.
    fn sum_of(&self, Presolved { forced, blocks, .. }: &Presolved) -> Result<Found, Error> {
        let lower_bounds: usize = blocks.iter().map(|block| block.lower_bound).sum();
        let mut size = forced.len() + blocks.iter().map(|block| block.start.len()).sum::<usize>();
        let (supports, bound) = (vec![forced.clone()], forced.len() + lower_bounds);
        let mut total = Found { status: Status::Optimal, supports, bound, method: None };
        for block in blocks {
            let (others_bound, others_size) = (total.bound - block.lower_bound, size - block.start.len());
            let lower_bound = block.lower_bound.max(self.spark.at_least.saturating_sub(others_size));
            let cutoff = self.spark.below.saturating_sub(others_bound).min(block.start.len() + 1);
            let mut found = self.solve_block(block, lower_bound, cutoff, &mut total)?;
            if found.supports.is_empty() {
                found.supports.push(block.start.clone());
            }
            (total.bound, size) = (others_bound + found.bound, others_size + found.supports[0].len());
            let pairs = total.supports.iter().flat_map(|left| found.supports.iter().map(move |right| (left, right)));
            total.supports =
                pairs.map(|(left, right)| [&left[..], right].concat()).take(self.supports_wanted()).collect();
        }
        total.supports.iter_mut().for_each(|support| support.sort_unstable());
        Ok(total)
    }

    /// Seeks the block's smallest solutions below the cutoff, and enters the status and method in the total. After a
    /// limit other than the gap, no more blocks are searched.
    fn solve_block(&self, block: &Block, lower_bound: usize, cutoff: usize, total: &mut Found) -> Result<Found, Error> {
        let unsearched = |status, bound| Found { status, supports: vec![block.start.clone()], bound, method: None };
        let has_no_ties = self.spark.most_supports.is_none() || [0, block.columns.len()].contains(&block.start.len());
        let found = if lower_bound >= cutoff || (lower_bound >= block.start.len() && has_no_ties) {
            unsearched(Status::Optimal, lower_bound)
        } else if !matches!(total.status, Status::Optimal | Status::GapLimit) {
            unsearched(total.status, lower_bound)
        } else {
            match self.search(block, lower_bound, cutoff) {
                Ok(found) => found,
                Err(Halt::Stopped) => unsearched(self.run.stop_reason().unwrap_or(Status::Unproven), lower_bound),
                Err(Halt::Failed(error)) => return Err(error),
            }
        };
        total.status = if found.status.is_proven() { total.status } else { found.status };
        total.method = found.method.or(total.method);
        Ok(found)
    }

    fn search(&self, block: &Block, lower_bound: usize, cutoff: usize) -> Result<Found, Halt> {
        let elements = elements_of(block, self.girth.target());
        let (columns, input) = self.data.unzip();
        let selected = match columns.filter(|_| block.columns.len() < self.girth.columns()) {
            Some(columns) => Some(columns.select(&block.rows, &elements, &|| self.run.should_stop())?),
            None => None,
        };
        let data = selected.as_ref().or(columns);
        let restriction = Restriction { oracle: self.girth.oracle(), elements: &elements };
        let oracle = data.map_or(&restriction as &dyn Oracle, Columns::oracle);
        let girth = Girth::new(oracle, self.girth.target().is_some());
        let problem = Problem { girth, block, data, input, outlives: PhantomData };

        // Where presolve has dropped a column of the known solution, there is nothing to audit.
        let known = self.spark.known_solution.as_ref().map(|known| problem.variables_of(known));
        let known = known.map(|known| girth.solution_within(&known, &|| self.run.should_stop())).transpose()?;
        let (start, most_supports) = (problem.variables_of(&block.start), self.supports_wanted());
        let brief = Brief { lower_bound, cutoff, start, most_supports, known_solution: known.flatten() };
        let mut found = Task { spark: self.spark, run: self.run, problem, brief }.solve()?;
        found.supports.iter_mut().flatten().for_each(|column| *column = block.columns[*column]);
        Ok(found)
    }
}

fn keep_smallest(best: &mut BTreeSet<Vec<usize>>, support: Vec<usize>) {
    if best.first().is_some_and(|known| support.len() < known.len()) {
        best.clear();
    }
    if best.first().is_none_or(|known| support.len() == known.len()) {
        best.insert(support);
    }
}
