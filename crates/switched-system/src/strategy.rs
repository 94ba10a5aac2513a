//! The sequence of searches.
//!
//! Small conflicts give the covering LP a strong bound, and large ones leave it useless. Which case holds shows best in a
//! trial: each method gets the root, and the one that proves more there gets the problem. The trials are limited by
//! counts and not by the clock, so a resumed run makes the same choice.

use bnc_engine::{Model, Outcome, Run, Search};
use matroid::Stopped;

use crate::oracle::{Oracle, Verdict};
use crate::plugins::{
    CHINNECK, CONFLICT_CUTS, CONFLICT_SEARCH, Chinneck, ConflictCuts, ConflictSearch, DEPTH, FEASIBILITY, Feasibility,
    Findings, above,
};
use crate::{Error, Solver};

pub(crate) struct Strategy<'a> {
    solver: &'a Solver<'a>,
    oracle: Oracle<'a>,
    findings: &'a Findings,
    run: &'a Run,
    /// The least positive weight.
    lightest: f64,
    /// What the steps so far have proven and found.
    bound: f64,
    starts: Vec<Vec<f64>>,
}

impl<'a> Strategy<'a> {
    pub(crate) fn new(solver: &'a Solver, oracle: &Oracle<'a>, findings: &'a Findings, run: &'a Run) -> Self {
        let positive = solver.system.weights.iter().copied().filter(|&weight| weight > 0.0);
        let lightest = positive.reduce(f64::min).unwrap_or(1.0);
        Self { solver, oracle: oracle.clone(), findings, run, lightest, bound: solver.offset, starts: Vec::new() }
    }

    /// Decides the choices of no switch and of all. Returns false if even all are not enough.
    pub(crate) fn try_extremes(&mut self) -> Result<bool, Stopped> {
        let weights = &self.solver.system.weights;
        let mut few: Vec<f64> = weights.iter().map(|&weight| f64::from(weight == 0.0)).collect();
        let all = vec![1.0; weights.len()];
        match self.findings.decide(&mut self.oracle, &above(&few, 0.5), self.run)? {
            Verdict::Feasible(_) => self.starts.push(few),
            Verdict::Undecided => {}
            Verdict::Conflict(_) => {
                self.bound += self.lightest;
                match self.findings.decide(&mut self.oracle.clone(), &above(&all, 0.5), self.run)? {
                    Verdict::Conflict(_) => return Ok(false),
                    Verdict::Undecided => {}
                    Verdict::Feasible(point) => {
                        self.oracle.scaled.used_switches(&point.values).for_each(|switch| few[switch] = 1.0);
                        self.starts.extend([few, all]);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Chinneck's heuristic alone.
    pub(crate) fn guess(&self) -> Result<Outcome, Error> {
        let mut search = self.search();
        search.without_lp().auxiliary(1).add_heuristic(CHINNECK, Chinneck(self.oracle.clone()));
        Ok(search.solve()?)
    }

    pub(crate) fn prove(&mut self) -> Result<Outcome, Error> {
        let (settings, conflict_search) =
            (self.run.settings(), ConflictSearch::new(self.oracle.clone(), self.findings));
        let has_choice = settings.is_enabled(&CONFLICT_SEARCH) && !settings.values.contains_key(DEPTH.key);
        let searches_all = has_choice && !self.lp_proves_more(conflict_search.clone().trial())?;

        let mut search = self.search();
        search.keep_ties(self.solver.most_solutions, self.solver.system.switches());
        search.label(format!("switches, tolerance {:?}", self.solver.tolerance));
        if !has_choice {
            search.add_heuristic(CHINNECK, Chinneck(self.oracle.clone()));
        }
        if searches_all {
            search.prefer(&DEPTH, f64::INFINITY);
        }
        search.add_separator(CONFLICT_CUTS, ConflictCuts(self.oracle.clone()));
        search.add_subtree_solver(CONFLICT_SEARCH, conflict_search);
        Ok(search.solve()?)
    }

    fn lp_proves_more(&mut self, conflict_search: ConflictSearch<'a>) -> Result<bool, Error> {
        let mut first = self.search();
        first
            .add_heuristic(CHINNECK, Chinneck(self.oracle.clone()))
            .add_subtree_solver(CONFLICT_SEARCH, conflict_search);
        if self.trial(first)? {
            return Ok(false);
        }
        let by_search = self.bound;
        let mut second = self.search();
        second.add_separator(CONFLICT_CUTS, ConflictCuts(self.oracle.clone()));
        self.trial(second)?;
        Ok(self.bound > by_search + 0.5 * self.lightest)
    }

    /// Solves the root, keeps what that shows, and returns whether it settled the problem.
    fn trial(&mut self, mut search: Search<'a>) -> Result<bool, Error> {
        search.auxiliary(1);
        let outcome = search.solve()?;
        self.bound = self.bound.max(outcome.bound);
        if let Some(solution) = outcome.solution() {
            self.starts = vec![solution.values.clone()];
        }
        Ok(outcome.status.is_proven())
    }

    fn search(&self) -> Search<'a> {
        let mut model = Model::new();
        model.set_offset(self.solver.offset);
        for &weight in &self.solver.system.weights {
            // Turning on a switch never harms feasibility, so one without weight may as well be on.
            model.add_integer(weight, if weight == 0.0 { 1.0 } else { 0.0 }, 1.0);
        }
        let mut search = Search::new(self.run, model);
        search.absolute_gap(1e-9 * self.lightest).lower_bound(self.bound);
        self.starts.iter().for_each(|start| _ = search.start_solution(start.clone()));
        search.add_constraint_handler(FEASIBILITY, Feasibility::new(self.oracle.clone(), self.findings, self.run));
        search
    }
}
