//! Predicts the size of a search by following random paths down its tree (Knuth's estimator).
//!
//! A node that a path reaches with probability p stands for 1/p nodes. Children are drawn by their predicted share,
//! which keeps the variance low. Where columns are long, those shares differ far more than the subtrees do, and a few
//! paths would all end in the thinnest ones. There the children are drawn alike.

use matroid::{Stop, Stopped};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kernel::{Listener, Pattern, Walk};
use crate::region::Region;
use crate::starts::Starts;

/// The work that an estimate may take itself, in the unit of [`node_work`].
const OWN_WORK: f64 = 2e6;

/// The mean column length up to which the children's shares are believed.
const SHORT_COLUMNS: usize = 8;

/// The work at a node with open rows, in matrix entries visited.
pub(crate) fn node_work(pattern: &Pattern) -> f64 {
    let nonzeros = pattern.nonzeros() as f64;
    let (column_length, row_length) =
        (nonzeros / pattern.columns().max(1) as f64, nonzeros / pattern.rows().max(1) as f64);
    100.0 + 8.0 * column_length * row_length
}

/// The work at a node without open rows: a step of elimination, and a look at the columns that meet the pivot rows.
fn rank_work(pattern: &Pattern, chosen: usize, children: usize) -> f64 {
    let column_length = pattern.nonzeros() as f64 / pattern.columns().max(1) as f64;
    100.0 + pattern.rows() as f64 + column_length * (4 * chosen + 2 * children) as f64
}

struct Fixed(usize);

impl Listener for Fixed {
    fn limit(&self) -> usize {
        self.0
    }

    fn circuit(&mut self, _: &[usize]) -> bool {
        true
    }
}

/// The predicted work of each branch of a region, for circuits of up to `limit` columns. With many branches only some
/// are probed, and each stands for the ones up to the next.
pub(crate) fn branch_work(
    pattern: &Pattern,
    starts: &Starts,
    region: &Region,
    limit: usize,
    walk: &mut Walk,
    stop: Stop,
) -> Result<Vec<f64>, Stopped> {
    let depth = limit.clamp(1, pattern.columns().max(1));
    let paths = ((OWN_WORK / (node_work(pattern) * depth as f64)) as usize).clamp(2, 400);
    let (stride, repeats) = (region.len().div_ceil(paths).max(1), (paths / region.len().max(1)).max(1));
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut work = Vec::with_capacity(region.len());
    region.enter(starts, walk);
    for first in (0..region.len()).step_by(stride) {
        let end = region.len().min(first + stride);
        let middle = (first + end) / 2;
        region.exclude(starts, first..middle, walk);
        walk.choose(region.column(starts, middle));
        let mut total = 0.0;
        for _ in 0..repeats {
            total += follow_path(pattern, limit, walk, &mut random, stop)?;
        }
        walk.take_back();
        region.exclude(starts, middle..end, walk);
        work.resize(end, (total / repeats as f64).min(f64::MAX / region.len() as f64));
    }
    Ok(work)
}

/// One estimate of the work below the current node, to which the walk returns.
fn follow_path(
    pattern: &Pattern,
    limit: usize,
    walk: &mut Walk,
    random: &mut impl Rng,
    stop: Stop,
) -> Result<f64, Stopped> {
    let depth = walk.chosen().len();
    let has_short_columns = pattern.nonzeros() <= SHORT_COLUMNS * pattern.columns();
    let mut excluded = Vec::new();
    let (mut stands_for, mut work) = (1.0, 0.0);
    loop {
        Stopped::check(stop)?;
        let rank_tests = walk.rank_tests;
        let children = walk.expand(&mut Fixed(limit)).to_vec();
        let has_open_rows = walk.rank_tests == rank_tests;
        let own =
            if has_open_rows { node_work(pattern) } else { rank_work(pattern, walk.chosen().len(), children.len()) };
        work += stands_for * own;
        // A later child has more siblings excluded, and in a dense matrix that is what makes its subtree smaller.
        let remaining = limit.saturating_sub(walk.chosen().len() + 1).min(64) as i32;
        let fading = |position: usize| (1.0 - position as f64 / pattern.columns() as f64).powi(remaining);
        let believed = |share: u32| if has_short_columns { f64::from(share) } else { 1.0 };
        let shares: Vec<f64> =
            children.iter().enumerate().map(|(at, child)| believed(child.share) * fading(at)).collect();
        let total: f64 = shares.iter().sum();
        let mut drawn = random.random::<f64>() * total;
        let Some(taken) = shares.iter().position(|share| {
            drawn -= share;
            drawn < 0.0
        }) else {
            break;
        };
        stands_for *= total / shares[taken];
        children[..=taken].iter().for_each(|child| walk.exclude(child.column));
        excluded.extend(children[..=taken].iter().map(|child| child.column));
        walk.choose(children[taken].column);
    }
    while walk.chosen().len() > depth {
        walk.take_back();
    }
    excluded.into_iter().for_each(|column| walk.release(column));
    Ok(work)
}
