//! Runs a method towards a goal, by sweeping the size, penalty or slack that the method takes.

use crate::algebra::largest_magnitude;
use crate::lasso::{Effort, Homotopy, Iteration};
use crate::selection::Selection;
use crate::{Error, Fit, Goal, LassoSolver, Method, Stop, System, smoothing, thresholding};

/// Each penalty of a sweep is this share of the last.
const PENALTY_RATIO: f64 = 0.8;
/// A sweep ends at about a millionth of the penalty at which the first column enters.
const PENALTIES: i32 = 62;
const REWEIGHTINGS: usize = 4;
/// The slacks of IRLS and smoothed l0 under noise, and the one for `Ax = b`.
const SLACKS: [f64; 8] = [1.0, 1e-1, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-6];
const EXACT_SLACK: f64 = 1e-12;

impl System {
    /// Runs a heuristic, and fits the best support that it finds by least squares.
    ///
    /// The methods see columns of length 1, so scaling a column does not change the support unless there is a ridge.
    /// `None` if the goal is an error bound that no `x` meets, or that none met before `stop` held.
    pub fn approximate(&self, method: Method, goal: Goal, stop: Stop) -> Result<Option<Fit>, Error> {
        if matches!(method, Method::Irls | Method::SmoothedL0 | Method::Lasso(LassoSolver::Admm)) {
            self.check_factor_size()?;
        }
        let mut sweep = Sweep { system: self, selection: Selection::new(self, goal, stop)?, stop };
        if sweep.selection.useful_size() > 0 {
            sweep.run(method);
        }
        sweep.selection.finish().map(|x| self.fit(&x, !stop())).transpose()
    }
}

struct Sweep<'a> {
    system: &'a System,
    selection: Selection<'a>,
    stop: Stop<'a>,
}

impl Sweep<'_> {
    fn run(&mut self, method: Method) {
        match method {
            Method::MatchingPursuit => self.matching_pursuit(),
            Method::Cosamp => self.sizes(thresholding::cosamp),
            Method::SubspacePursuit => self.sizes(thresholding::subspace_pursuit),
            Method::HardThresholding => self.sizes(thresholding::hard_thresholding),
            Method::BasisPursuit if self.selection.is_exact() => self.linear_programs(0),
            Method::ReweightedL1 if self.selection.is_exact() => self.linear_programs(REWEIGHTINGS),
            Method::BasisPursuit | Method::Lasso(LassoSolver::Homotopy) => self.homotopy(),
            Method::ReweightedL1 => self.penalties(LassoSolver::CoordinateDescent, REWEIGHTINGS),
            Method::Lasso(solver) => self.penalties(solver, 0),
            Method::Irls => self.slacks(smoothing::irls),
            Method::SmoothedL0 => self.slacks(smoothing::smoothed_l0),
        }
    }

    /// Whether estimates with this many nonzeros are past the point where they are likely to hold a better support.
    fn is_past(&self, size: usize) -> bool {
        let selection = &self.selection;
        let wanted = match selection.goal() {
            Goal::Penalty(_) => selection.useful_size().min(2 * selection.best_size() + 10),
            _ => selection.useful_size(),
        };
        (self.stop)() || wanted == 0 || size > 2 * wanted + 2
    }

    /// The greedy order is the same for every size, so it only has to be long enough.
    fn matching_pursuit(&mut self) {
        let vectors = self.system.vectors();
        let mut most = if let Goal::Size(size) = self.selection.goal() { size } else { 16 };
        loop {
            let order = primal_heuristics::matching_pursuit(&vectors, most, self.stop);
            let has_ended = order.len() < most;
            self.selection.offer(order);
            if has_ended || most >= self.selection.useful_size() || self.is_past(most) {
                return;
            }
            most *= 2;
        }
    }

    fn sizes(&mut self, method: fn(&System, usize, Stop) -> Vec<f64>) {
        let mut size = if let Goal::Size(size) = self.selection.goal() { size } else { 1 };
        while !self.is_past(size) {
            self.selection.offer_estimate(&method(self.system, size, self.stop));
            if size >= self.selection.useful_size() {
                return;
            }
            size = (size + 1 + size / 10).min(self.selection.useful_size());
        }
    }

    fn linear_programs(&mut self, reweightings: usize) {
        for order in primal_heuristics::basis_pursuit(&self.system.vectors(), reweightings, self.stop) {
            self.selection.offer(order);
        }
    }

    /// With an error bound the path ends at the solution of basis pursuit denoising.
    fn homotopy(&mut self) {
        let is_exact = self.selection.is_exact();
        // A hair inside the bound, so that rounding cannot leave the refit outside it.
        let error = match self.selection.goal() {
            Goal::Within(delta) if !is_exact => delta * (1.0 - 1e-9),
            _ => 0.0,
        };
        let mut path = Homotopy::new(self.system, vec![1.0; self.system.columns()], 0.0, error);
        let mut until_offer = 0;
        while !self.is_past(nonzeros(path.solution())) && path.advance() {
            // A refit costs as much as one step for each column, so long paths are sampled.
            if until_offer == 0 && !is_exact {
                self.selection.offer_estimate(path.solution());
                until_offer = 1 + nonzeros(path.solution()) / 20;
            }
            until_offer = until_offer.saturating_sub(1);
        }
        self.selection.offer_estimate(path.solution());
    }

    /// Each reweighting is a step on the penalty `sum log(|x_j| + e)`, with `e` the penalty itself.
    fn penalties(&mut self, solver: LassoSolver, reweightings: usize) {
        let Some(mut iteration) = Iteration::new(self.system, solver) else { return };
        let first = largest_magnitude(&self.system.correlations(&self.system.target));
        for penalty in (1..=if first > 0.0 { PENALTIES } else { 0 }).map(|step| first * PENALTY_RATIO.powi(step)) {
            let effort = Effort { tolerance: penalty * 1e-3, iterations: 1000 };
            iteration.solve(&vec![penalty; self.system.columns()], effort, self.stop);
            self.selection.offer_estimate(iteration.solution());
            for _ in 0..reweightings {
                let threshold = |value: &f64| penalty * penalty / (value.abs() + penalty);
                iteration.solve(&iteration.solution().iter().map(threshold).collect::<Vec<_>>(), effort, self.stop);
                self.selection.offer_estimate(iteration.solution());
            }
            let is_solved = self.selection.is_exact() && self.selection.has_solution();
            if is_solved || self.is_past(nonzeros(iteration.solution())) {
                return;
            }
        }
    }

    fn slacks(&mut self, method: fn(&System, f64, Stop) -> Option<Vec<f64>>) {
        let slacks: &[f64] = if self.selection.is_exact() { &[EXACT_SLACK] } else { &SLACKS };
        for &slack in slacks {
            let Some(x) = method(self.system, slack, self.stop) else { return };
            self.selection.offer_estimate(&x);
        }
    }
}

fn nonzeros(x: &[f64]) -> usize {
    x.iter().filter(|&&value| value != 0.0).count()
}
