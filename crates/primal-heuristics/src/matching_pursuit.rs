//! Orthogonal matching pursuit: take the column most like the residual, project it out, and repeat.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind};
use matroid::{Float, Girth, Stop, Vectors};

/// Orthogonal matching pursuit.
pub const MATCHING_PURSUIT: Component =
    Component::new("matching-pursuit", Kind::Heuristic, "Greedily takes the column most like the residual")
        .priority(50)
        .frequency(0)
        .before_relaxation();

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn project_out(direction: &[f64], vector: &mut [f64]) {
    let share = dot(direction, vector);
    vector.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= share * along);
}

/// The columns that orthogonal matching pursuit takes, in order, until the residual is within the field's tolerance
/// or there are `most`. `system` is (A, b), with columns of length 1.
pub fn matching_pursuit(system: &Vectors<Float>, most: usize, stop: Stop) -> Vec<usize> {
    let (mut chosen, mut directions) = (Vec::new(), Vec::<Vec<f64>>::new());
    let Some(target) = system.columns().checked_sub(1) else { return chosen };
    let (mut residual, tolerance) = (system.dense_column(target), system.field().tolerance());
    while chosen.len() < most && dot(&residual, &residual).sqrt() > tolerance && !stop() {
        let likeness = |j: usize| system.column(j).iter().map(|&(i, entry)| entry * residual[i]).sum::<f64>().abs();
        let Some((_, best)) = (0..target).map(|j| (likeness(j), j)).max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let mut direction = system.dense_column(best);
        directions.iter().for_each(|earlier| project_out(earlier, &mut direction));
        let length = dot(&direction, &direction).sqrt();
        if length <= tolerance.max(1e-12) {
            break;
        }
        direction.iter_mut().for_each(|entry| *entry /= length);
        project_out(&direction, &mut residual);
        directions.push(direction);
        chosen.push(best);
    }
    chosen
}

/// The heuristic for [`MATCHING_PURSUIT`].
#[derive(Clone, Debug)]
pub struct MatchingPursuit<'a> {
    girth: Girth<'a>,
    system: &'a Vectors<Float>,
}

impl<'a> MatchingPursuit<'a> {
    /// `system` is (A, b), and `girth` has b as its target.
    pub fn new(girth: Girth<'a>, system: &'a Vectors<Float>) -> Self {
        Self { girth, system }
    }
}

impl Heuristic for MatchingPursuit<'_> {
    /// Wrong columns drop out once the right ones are all taken, so it goes on beyond the incumbent's size.
    fn search(&mut self, context: &mut HeuristicContext) {
        let stop = || context.should_stop();
        let most = (2.0 * context.cutoff()).min(self.system.rows() as f64) as usize;
        if let Ok(Some(support)) = self.girth.solution_within(&matching_pursuit(self.system, most, &stop), &stop) {
            context.submit_support(&support);
        }
    }
}
