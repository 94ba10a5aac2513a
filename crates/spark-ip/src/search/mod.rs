//! The search of one block.

mod branch_and_cut;
pub(crate) mod choice;
mod compact;
mod handler;
mod kernels;

use bnc_engine::{Kind, Model, Outcome, Run, Search, Status};

use crate::spark::Halt;
use crate::{Brief, Error, Formulation, Method, Problem, Spark};
use choice::Shape;
pub(crate) use handler::DEPENDENCE;
use handler::{Dependence, Modular};
pub(crate) use kernels::growth_of;

/// A block, and what is asked of it.
pub(crate) struct Task<'s, 'a> {
    pub(crate) spark: &'s Spark<'a>,
    pub(crate) run: &'s Run,
    pub(crate) problem: Problem<'s, 'a>,
    pub(crate) brief: Brief,
}

/// The result of a search, or of several.
pub(crate) struct Found {
    pub(crate) status: Status,
    /// The best solutions, all of one size.
    pub(crate) supports: Vec<Vec<usize>>,
    pub(crate) bound: usize,
    pub(crate) method: Option<Method>,
}

impl Task<'_, '_> {
    /// Solves the block. The supports are variables, not columns of the input.
    pub(crate) fn solve(&self) -> Result<Found, Halt> {
        if let Some(method) = &self.spark.block_method
            && let Some(outcome) = method(&self.problem, &self.brief)?
        {
            return Ok(self.found(None, &outcome));
        }
        let settings = self.run.settings();
        let has_growth = settings.is_enabled(&circuit_growth::CIRCUIT_GROWTH);
        let has_pigeonhole = settings.is_enabled(&pigeonhole::BLOCKS);
        let needs_lp = |kind| matches!(kind, Kind::Separator | Kind::BranchingRule);
        let wants_lp = self.spark.formulation != Formulation::Ip
            || self.spark.plugins.components().iter().any(|each| needs_lp(each.kind))
            || !(has_growth || has_pigeonhole);

        let (method, outcome) = match (self.problem.data, self.spark.method) {
            (None, _) | (_, Method::Lp) => (Method::Lp, self.branch_and_cut()?),
            (_, Method::Auto) if wants_lp => (Method::Lp, self.branch_and_cut()?),
            (Some(columns), Method::Growth) if has_growth => {
                (Method::Growth, self.grow(growth_of(columns, self.problem.girth.target(), self.run)?)?)
            }
            (Some(columns), Method::Pigeonhole) if has_pigeonhole => (Method::Pigeonhole, self.pigeonhole(columns)?),
            (Some(columns), Method::Auto) => {
                let shape = Shape::of(columns, self.problem.girth.target().is_some());
                let growth = || growth_of(columns, self.problem.girth.target(), self.run);
                let largest =
                    self.brief.cutoff.min(self.brief.start.len() + usize::from(self.brief.most_supports > 1)) - 1;
                match shape.choose(has_growth.then_some(&growth), has_pigeonhole, largest, self.run)? {
                    choice::Choice::Growth(growth) => (Method::Growth, self.grow(growth)?),
                    choice::Choice::Pigeonhole => (Method::Pigeonhole, self.pigeonhole(columns)?),
                    choice::Choice::Lp => (Method::Lp, self.branch_and_cut()?),
                }
            }
            (_, method) => {
                let message = format!("the method {} is asked for, but its component is switched off", method.name());
                return Err(Error::Options(message).into());
            }
        };
        Ok(self.found(Some(method), &outcome))
    }

    fn found(&self, method: Option<Method>, outcome: &Outcome) -> Found {
        let columns = self.problem.girth.columns();
        let support = |values: &[f64]| (0..columns).filter(|&j| values[j] > 0.5).collect();
        let supports = outcome.solutions.iter().map(|solution| support(&solution.values)).collect();
        let bound = ((outcome.bound - 1e-6).ceil() as usize).clamp(self.brief.lower_bound, self.brief.cutoff);
        Found { status: outcome.status, supports, bound, method }
    }

    /// One 0/1 variable of cost 1 for each column.
    fn support_model(&self) -> Model {
        let mut model = Model::new();
        (0..self.problem.girth.columns()).for_each(|_| _ = model.add_binary(1.0));
        model
    }

    /// A search with what all methods share: the bounds, the start and the constraint handler.
    fn search<'t>(&'t self, model: Model, modular: Option<&'t Modular>) -> Search<'t> {
        let (girth, start) = (self.problem.girth, point_of(&model, &self.brief.start));
        let mut search = Search::new(self.run, model);
        search.cutoff(self.brief.cutoff as f64).lower_bound(self.brief.lower_bound as f64).start_solution(start);
        search.keep_ties(self.brief.most_supports, girth.columns());
        search.add_constraint_handler(DEPENDENCE, Dependence { girth, run: self.run, modular });
        search
    }

    /// Adds the caller's plugins and solves. `complete` fills in the other variables of a support's point.
    fn finish<'t>(&'t self, mut search: Search<'t>, complete: &dyn Fn(&mut [f64], &[usize])) -> Result<Outcome, Halt> {
        if let Some(known) = &self.brief.known_solution {
            let mut point = point_of(search.model(), known);
            complete(&mut point, known);
            search.known_solution(point, known.len() as f64);
        }
        search.extend(&self.spark.plugins);
        self.spark.extensions.iter().for_each(|extension| extension(&mut search, &self.problem));
        Ok(search.solve()?)
    }
}

/// The point with these variables at 1 and all others at 0.
fn point_of(model: &Model, support: &[usize]) -> Vec<f64> {
    let mut point = vec![0.0; model.variables().len()];
    support.iter().for_each(|&j| point[j] = 1.0);
    point
}
