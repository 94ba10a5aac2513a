//! A compact sequence of exact numbers.

use crate::Number;
use crate::grouping::Grouping;
use crate::number::{Rational, Remainder, Tail};

/// Marks, among the tails, an entry that has a rational.
const HAS_RATIONAL: u16 = u16::MAX;

/// A sequence of [`Number`]s that costs eight bytes an entry, or ten once any entry is not the
/// shortest decimal of its `f64`. Only fractions, huge integers and decimals of over 19 digits
/// cost more.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    floats: Vec<f64>,
    /// Zero or absent where the float says everything.
    tails: Vec<u16>,
    /// Ascending by position.
    rationals: Vec<(usize, Rational)>,
}

impl Numbers {
    /// An empty sequence with room for `capacity` entries.
    pub fn with_capacity(capacity: usize) -> Self {
        Self { floats: Vec::with_capacity(capacity), ..Self::default() }
    }

    /// Takes floats that are known to be finite.
    pub(crate) fn from_finite(floats: Vec<f64>) -> Self {
        Self { floats, ..Self::default() }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.floats.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.floats.is_empty()
    }

    /// The nearest `f64` of every entry.
    pub fn floats(&self) -> &[f64] {
        &self.floats
    }

    /// Appends a number.
    #[inline]
    pub fn push(&mut self, number: Number) {
        let position = self.floats.len();
        self.floats.push(number.float);
        let tail = match number.remainder {
            Remainder::None => return,
            Remainder::Tail(tail) => tail.0,
            Remainder::Rational(rational) => {
                self.rationals.push((position, *rational));
                HAS_RATIONAL
            }
        };
        self.tails.resize(position, 0);
        self.tails.push(tail);
    }

    /// The entry at `position`.
    ///
    /// # Panics
    /// If `position` is not below the length.
    #[inline]
    pub fn get(&self, position: usize) -> Number {
        let remainder = match self.tails.get(position) {
            None | Some(0) => Remainder::None,
            Some(&HAS_RATIONAL) => {
                let index = self.rationals.partition_point(|(other, _)| *other < position);
                Remainder::Rational(Box::new(self.rationals[index].1.clone()))
            }
            Some(&tail) => Remainder::Tail(Tail(tail)),
        };
        Number { float: self.floats[position], remainder }
    }

    /// The entries in order.
    pub fn iter(&self) -> impl Iterator<Item = Number> + '_ {
        (0..self.len()).map(|position| self.get(position))
    }

    /// The entries in the order of the grouping's keys.
    pub(crate) fn grouped(&self, grouping: &Grouping) -> Self {
        if !self.rationals.is_empty() {
            let positions: Vec<usize> = (0..self.len()).collect();
            return grouping.sorted(&positions).into_iter().map(|position| self.get(position)).collect();
        }
        let tails = if self.tails.is_empty() { Vec::new() } else { grouping.sorted(&self.tails) };
        Self { floats: grouping.sorted(&self.floats), tails, rationals: Vec::new() }
    }

    /// Moves every entry to its target. The targets are a permutation of the positions.
    pub(crate) fn scattered(&self, targets: impl Iterator<Item = usize>) -> Self {
        let mut floats = vec![0.0; self.len()];
        let mut tails = vec![0; if self.tails.is_empty() { 0 } else { self.len() }];
        let mut rationals = Vec::with_capacity(self.rationals.len());
        for (position, target) in targets.enumerate() {
            floats[target] = self.floats[position];
            if let Some(&tail) = self.tails.get(position) {
                tails[target] = tail;
                if tail == HAS_RATIONAL {
                    rationals.push((target, self.rationals[rationals.len()].1.clone()));
                }
            }
        }
        rationals.sort_unstable_by_key(|(position, _)| *position);
        Self { floats, tails, rationals }
    }
}

impl Extend<Number> for Numbers {
    fn extend<I: IntoIterator<Item = Number>>(&mut self, numbers: I) {
        let numbers = numbers.into_iter();
        self.floats.reserve(numbers.size_hint().0);
        numbers.for_each(|number| self.push(number));
    }
}

impl FromIterator<Number> for Numbers {
    fn from_iter<I: IntoIterator<Item = Number>>(numbers: I) -> Self {
        let mut sequence = Self::default();
        sequence.extend(numbers);
        sequence
    }
}
