//! Equilibration: a unit, a power of two, for each entry of `z = (x, Ax)`.
//!
//! Each `|a[i][j]| * unit[j] / unit[row i]` should be 1, and so should each distance of an interval from zero, in its
//! unit. A point that meets the intervals then has entries near 1. This is least squares on the exponents, by alternating
//! means. Those converge slowly where the matrix is loosely connected, so they start from values that are spread from the
//! distances along the entries. Start and steps both follow any rescaling of the rows and columns, and so the scaled
//! system does not depend on it, however far they converge.

use matroid::{Stop, Stopped};

use crate::scaled::Ends;

const SCALING_PASSES: usize = 30;

fn exponent(value: f64) -> f64 {
    f64::from(((value.to_bits() >> 52) & 0x7ff) as i32 - 1023)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

struct Exponents {
    /// By entry of `z`: those that it shares a nonzero with, and by how much its exponent should exceed theirs.
    links: Vec<Vec<(usize, f64)>>,
    values: Vec<Option<f64>>,
}

impl Exponents {
    /// What the linked entries that have an exponent suggest for this one.
    fn suggestions(&self, entry: usize) -> impl Iterator<Item = f64> {
        self.links[entry].iter().filter_map(|&(other, excess)| Some(self.values[other]? + excess))
    }

    /// Gives an exponent to all that can be reached from these entries, the nearest first, and returns them all.
    fn spread(&mut self, mut reached: Vec<usize>, stop: Stop) -> Result<Vec<usize>, Stopped> {
        let mut next = 0;
        while let Some(&entry) = reached.get(next) {
            Stopped::check(stop)?;
            next += 1;
            for link in 0..self.links[entry].len() {
                let other = self.links[entry][link].0;
                if self.values[other].is_none() {
                    self.values[other] = mean(self.suggestions(other));
                    reached.push(other);
                }
            }
        }
        Ok(reached)
    }
}

pub(crate) fn choose_units(rows: &[Vec<(usize, f64)>], off: &[Ends], stop: Stop) -> Result<Vec<f64>, Stopped> {
    let (count, columns) = (off.len(), off.len() - rows.len());
    let mut links = vec![Vec::new(); count];
    for (entry, terms) in (columns..).zip(rows) {
        Stopped::check(stop)?;
        for &(column, value) in terms {
            links[entry].push((column, exponent(value)));
            links[column].push((entry, -exponent(value)));
        }
    }
    let distance = |&[lower, upper]: &Ends| Some(lower.max(-upper)).filter(|distance| *distance > 0.0).map(exponent);
    let distances: Vec<Option<f64>> = off.iter().map(distance).collect();
    let mut exponents = Exponents { links, values: distances.clone() };
    exponents.spread((0..count).filter(|&entry| distances[entry].is_some()).collect(), stop)?;
    let mut free_blocks = Vec::new();
    for entry in 0..count {
        if exponents.values[entry].is_none() {
            exponents.values[entry] = Some(0.0);
            free_blocks.push(exponents.spread(vec![entry], stop)?);
        }
    }

    for _ in 0..SCALING_PASSES {
        let mut change: f64 = 0.0;
        for entry in (columns..count).chain(0..columns) {
            Stopped::check(stop)?;
            let value = mean(exponents.suggestions(entry).chain(distances[entry])).unwrap_or(0.0);
            change = change.max((value - exponents.values[entry].replace(value).unwrap_or(0.0)).abs());
        }
        if change < 0.1 {
            break;
        }
    }

    // Zero satisfies a block that no distance reaches, which leaves it a free factor. Its smallest other side gets the
    // size 1, so that none is lost in the tolerance.
    let mut logs: Vec<f64> = exponents.values.into_iter().flatten().collect();
    for block in free_blocks {
        let sides = block.iter().flat_map(|&entry| off[entry].map(|end| (entry, end)));
        let sizes = sides.filter(|(_, end)| end.is_normal()).map(|(entry, end)| exponent(end) - logs[entry]);
        let shift = sizes.reduce(f64::min).unwrap_or(0.0);
        block.iter().for_each(|&entry| logs[entry] += shift);
    }
    // The offset keeps the many exponents that end in a half from being rounded either way by chance.
    Ok(logs.iter().map(|log| 2.0_f64.powi((log + 1e-6).round().clamp(-500.0, 500.0) as i32)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A long chain is the worst case for alternating means.
    #[test]
    fn the_units_follow_a_rescaling() {
        const LENGTH: usize = 200;
        for lower in [3.0, -3.0] {
            let units = |scale: &dyn Fn(usize) -> f64| -> Vec<f64> {
                let term = |i: usize, j: usize| (j, (1 + (i + 2 * j) % 5) as f64 * scale(LENGTH + i) / scale(j));
                let rows: Vec<_> = (0..LENGTH - 1).map(|i| vec![term(i, i), term(i, i + 1)]).collect();
                let mut off = vec![[0.0; 2]; 2 * LENGTH - 1];
                off[LENGTH] = [lower, 5.0].map(|end| end * scale(LENGTH));
                let units = choose_units(&rows, &off, matroid::NEVER).unwrap();
                units.iter().enumerate().map(|(entry, unit)| unit / scale(entry)).collect()
            };
            assert_eq!(units(&|entry| 2.0_f64.powi(if entry % LENGTH < 100 { 40 } else { -30 })), units(&|_| 1.0));
        }
    }
}
