//! Which information sets Brouwer-Zimmermann enumeration uses, in which order, and what bound each step proves.
//!
//! After the sums of up to w rows of an information set are enumerated, every other word has more than w ones on it.
//! Each set has some *own* columns, on which such a word has more than w − (k − own) ones. Add this up over the sets to
//! a total T. If the own columns are disjoint, the word has weight at least T. More generally the same holds for all
//! its images under a group of automorphisms. Averaging over the group, its weight is at least T / ρ, where ρ is the
//! largest share of an orbit that the own columns cover. For a cyclic code and one set, ρ = k / n.

use std::sync::OnceLock;

use matroid::{Stop, Stopped};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use symmetry::{Group, shifts};

use crate::enumeration::{Tails, binomial};
use crate::systematic::{Systematic, complement};

/// About how long the enumeration takes for one word of one sum. Only its ratio to other predictions matters.
const SECONDS_PER_WORD: f64 = 3e-10;

/// A plan that is predicted to take less than this is not worth comparing with others.
pub(crate) const NEGLIGIBLE_SECONDS: f64 = 1e-3;

/// The words that all sets of a plan may hold, and that all its tables of tails may hold.
const MOST_SET_WORDS: usize = 1 << 23;
const MOST_TAIL_WORDS: usize = 1 << 18;
const LONGEST_TAIL: usize = 4;

/// Disjoint sets are drawn this many times, while exchanges on about this many words allow.
const MOST_DRAWS: usize = 16;
const DRAWING_WORK: usize = 10_000_000;

#[derive(Debug)]
pub(crate) struct InformationSet {
    pub(crate) form: Systematic,
    pub(crate) own: Vec<usize>,
    tails: [OnceLock<Tails>; LONGEST_TAIL],
}

impl InformationSet {
    fn new(form: Systematic, own: Vec<usize>) -> Self {
        Self { form, own, tails: Default::default() }
    }

    fn deficit(&self) -> usize {
        self.form.dimension() - self.own.len()
    }
}

/// The enumeration of the sums of `level` rows of one set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) set: usize,
    pub(crate) level: usize,
    /// Every lighter word has an image that an earlier step enumerates.
    pub(crate) bound_before: usize,
}

/// Information sets, and steps that together enumerate an image of every word.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) sets: Vec<InformationSet>,
    pub(crate) group: Group,
    pub(crate) divisor: usize,
    pub(crate) steps: Vec<Step>,
}

impl Plan {
    /// The cheaper plan for ruling out weights below `bound`: one set spread over the orbits of the group, or disjoint
    /// sets. The code must have a nonzero word.
    pub(crate) fn best(
        form: &Systematic,
        divisor: usize,
        group: Group,
        bound: usize,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let spread = Self::new(vec![spread_set(form, &group, stop)?], group, divisor);
        if spread.predicted_seconds(bound) < NEGLIGIBLE_SECONDS {
            return Ok(spread);
        }
        let disjoint = Self::new(disjoint_sets(form, stop)?, Group::trivial(form.length()), divisor);
        let bound = bound.min(spread.first_bound_beyond_reach().max(disjoint.first_bound_beyond_reach()));
        Ok(if disjoint.predicted_seconds(bound) < spread.predicted_seconds(bound) { disjoint } else { spread })
    }

    pub(crate) fn new(sets: Vec<InformationSet>, group: Group, divisor: usize) -> Self {
        let (dimension, length) = (sets[0].form.dimension(), sets[0].form.length());
        let mut covers = vec![0; length];
        sets.iter().flat_map(|set| &set.own).for_each(|&column| covers[column] += 1);
        let share = |orbit: &Vec<usize>| (orbit.iter().map(|&column| covers[column]).sum::<usize>(), orbit.len());
        let largest_share = group.orbits().iter().map(share).max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
        let (covered, orbit_size) = largest_share.unwrap_or((1, 1));
        let bound_of = |total: usize| (total * orbit_size).div_ceil(covered).next_multiple_of(divisor);

        // A nonzero word has a one on every information set. The first set has no deficit.
        let mut total = sets.iter().filter(|set| set.deficit() == 0).count();
        let mut steps = Vec::new();
        'levels: for level in 1..=dimension {
            for (set, deficit) in sets.iter().map(InformationSet::deficit).enumerate() {
                // A set is of no use until the level reaches its deficit. Then it has to catch up.
                if level >= deficit {
                    let levels = if level == deficit { 1..=level } else { level..=level };
                    steps.extend(levels.map(|level| Step { set, level, bound_before: bound_of(total) }));
                    total += 1;
                }
                if level == dimension || bound_of(total) > length {
                    break 'levels;
                }
            }
        }
        Self { sets, group, divisor, steps }
    }

    /// The number of sums in a step.
    pub(crate) fn sums(&self, step: &Step) -> u128 {
        binomial(self.sets[0].form.dimension(), step.level)
    }

    /// The steps that rule out the weights below `bound`.
    pub(crate) fn steps_for(&self, bound: usize) -> &[Step] {
        &self.steps[..self.steps.partition_point(|step| step.bound_before < bound)]
    }

    /// The time for one sum, when weights below `bound` are wanted. If these are large, the first word seldom decides.
    pub(crate) fn seconds_per_sum(&self, bound: usize) -> f64 {
        SECONDS_PER_WORD * if bound > 32 { 2 + 2 * self.sets[0].form.parity().width() } else { 1 } as f64
    }

    pub(crate) fn predicted_seconds(&self, bound: usize) -> f64 {
        self.steps_for(bound).iter().map(|step| self.sums(step) as f64).sum::<f64>() * self.seconds_per_sum(bound)
    }

    /// The least bound that takes longer than anyone is likely to wait. Methods that cannot finish are compared there.
    pub(crate) fn first_bound_beyond_reach(&self) -> usize {
        const PATIENCE_SECONDS: f64 = 1e4;
        let mut sums = 0.0;
        let too_late = self.steps.iter().find(|step| {
            sums += self.sums(step) as f64;
            sums * self.seconds_per_sum(step.bound_before) > PATIENCE_SECONDS
        });
        too_late.map_or(usize::MAX, |step| step.bound_before + 1)
    }

    /// The table for a step: the longest tails that fit into the cache and are few beside the step's sums.
    pub(crate) fn tails(&self, step: &Step) -> &Tails {
        let set = &self.sets[step.set];
        let parity = set.form.parity();
        let room = (MOST_TAIL_WORDS / (parity.width() * self.sets.len())) as u128;
        let fits = |&size: &usize| binomial(parity.rows(), size) <= room.min(self.sums(step) / 64);
        let size = (2..=LONGEST_TAIL.min(step.level)).rfind(fits).unwrap_or(1);
        set.tails[size - 1].get_or_init(|| Tails::new(parity, size))
    }
}

/// The cyclic and quasi-cyclic shifts that keep the code, also around a first or last column that extends it.
pub(crate) fn cyclic_group(form: &Systematic, stop: Stop) -> Result<Group, Stopped> {
    let length = form.length();
    let extended = shifts(length - 1).flat_map(|shift| {
        let first_fixed = [0].into_iter().chain(shift.iter().map(|column| column + 1)).collect();
        [[shift, vec![length - 1]].concat(), first_fixed]
    });
    let mut generators = Vec::new();
    for shift in shifts(length).chain(extended) {
        if form.is_kept_by(&shift, stop)? {
            generators.push(shift);
        }
    }
    Ok(Group::generated_by(length, generators))
}

/// One information set that takes about the same share of every orbit.
fn spread_set(form: &Systematic, group: &Group, stop: Stop) -> Result<InformationSet, Stopped> {
    let mut shares = Vec::new();
    for orbit in group.orbits() {
        shares.extend(orbit.iter().enumerate().map(|(taken, &column)| (column, taken + 1, orbit.len())));
    }
    shares.sort_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2)));
    let mut form = form.clone();
    let own = form.prefer(&Vec::from_iter(shares.iter().map(|share| share.0)), stop)?;
    Ok(InformationSet::new(form, own))
}

/// Sets with disjoint own columns. A greedy choice can leave the later sets short, so the best of a few is kept.
pub(crate) fn disjoint_sets(form: &Systematic, stop: Stop) -> Result<Vec<InformationSet>, Stopped> {
    let (dimension, length) = (form.dimension(), form.length());
    let words = dimension * form.parity().width();
    let most_sets = (MOST_SET_WORDS / (words + 3 * length)).max(1);
    let sizes = |sets: &[InformationSet]| sets.iter().map(|set| set.own.len()).collect::<Vec<_>>();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut best = Vec::new();
    for _ in 0..(DRAWING_WORK / (words * length)).clamp(1, MOST_DRAWS) {
        let (mut form, mut used, mut sets) = (form.clone(), Vec::new(), Vec::new());
        while sets.len() < most_sets {
            let mut unused = complement(&used, length);
            unused.shuffle(&mut random);
            let own = form.prefer(&unused, stop)?;
            if own.is_empty() {
                break;
            }
            used.extend(&own);
            sets.push(InformationSet::new(form.clone(), own));
        }
        if sizes(&sets) > sizes(&best) {
            best = sets;
        }
        if best.iter().take(length / dimension).all(|set| set.deficit() == 0) {
            break;
        }
    }
    Ok(best)
}
