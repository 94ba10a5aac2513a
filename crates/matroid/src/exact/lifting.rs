//! Solving over the rationals with one factorisation modulo a prime (Dixon's p-adic lifting).
//!
//! Let the members B be independent modulo p. If Bx = a has a rational solution, p divides none of its denominators,
//! so x has base-p digits: the first solves Bx₀ ≡ a, the next solves Bx₁ ≡ (a − Bx₀) / p, and so on. A step with no
//! solution proves that a is outside the span.
//!
//! After N steps whose digits use the members T, every maximal minor of (B_T, a) is a multiple of pᴺ. Once pᴺ exceeds
//! Hadamard's bound on these minors they are all zero, which proves that T spans a without finding x.

use dashu::integer::IBig;

use super::column::{Entries, IntegerColumn};
use super::reconstruct::reconstruct;
use super::{Exact, Solution};
use crate::elimination::Elimination;
use crate::{Prime, Span, Sparse, Stop, Stopped};

/// A proof of dependence that needs more steps than this also tries to find x, which often has short entries.
const STEPS_WITHOUT_RECONSTRUCTION: f64 = 12.0;

/// A set of columns that is independent modulo the current prime, and so over the rationals.
pub(super) struct ExactSpan<'a> {
    exact: &'a Exact,
    elimination: Elimination<Prime>,
    members: Vec<usize>,
}

/// The right-hand side of the next step.
enum Remainder {
    /// Wrapping arithmetic is enough while the true values fit, as each division by p is exact.
    Small(Vec<i64>),
    Big(Vec<IBig>),
}

/// The digits found so far.
struct Digits {
    /// Per step, the nonzero digits by position among the members.
    steps: Vec<Sparse<i64>>,
    used: Vec<bool>,
    /// log₂ of Hadamard's bound for the used members and the column.
    hadamard_bits: f64,
    remainder: Remainder,
}

impl<'a> ExactSpan<'a> {
    pub(super) fn new(exact: &'a Exact) -> Self {
        Self { exact, elimination: Elimination::new(exact.prime, exact.rows()), members: Vec::new() }
    }

    pub(super) fn pivot_rows(&self) -> Vec<usize> {
        self.elimination.pivot_rows()
    }

    /// The exact combination of the members' integer columns that equals a column's, if there is one.
    pub(super) fn solve(&mut self, column: usize, stop: Stop) -> Result<Option<Solution>, Stopped> {
        let mut digits = self.start(column);
        let mut next_attempt = 1;
        while self.step(&mut digits, stop)? {
            if digits.steps.len() == next_attempt {
                if let Some(solution) = self.recover(&digits, column, stop)? {
                    return Ok(Some(solution));
                }
                next_attempt += next_attempt.div_ceil(2);
            }
        }
        Ok(None)
    }

    fn start(&self, column: usize) -> Digits {
        let column = &self.exact.columns[column];
        // No remainder exceeds the sum of the columns' lengths, as a digit is below p / 2.
        let longest = self.member_columns().fold(column.length_bits, |bits, member| bits.max(member.length_bits));
        let fits = longest + ((self.members.len() + 1) as f64).log2() < 62.0;
        let remainder = match &column.entries {
            Entries::Small(entries) if fits => {
                let mut dense = vec![0; self.exact.rows()];
                entries.iter().for_each(|&(i, value)| dense[i] = value);
                Remainder::Small(dense)
            }
            _ => {
                let mut dense = vec![IBig::ZERO; self.exact.rows()];
                column.subtract_from(&mut dense, &IBig::NEG_ONE);
                Remainder::Big(dense)
            }
        };
        Digits {
            steps: Vec::new(),
            used: vec![false; self.members.len()],
            hadamard_bits: column.length_bits,
            remainder,
        }
    }

    fn member_columns(&self) -> impl Iterator<Item = &'a IntegerColumn> {
        self.members.iter().map(|&member| &self.exact.columns[member])
    }

    /// Finds the next digits, or returns false if there are none.
    fn step(&mut self, digits: &mut Digits, stop: Stop) -> Result<bool, Stopped> {
        Stopped::check(stop)?;
        let prime = *self.elimination.field();
        match &digits.remainder {
            Remainder::Small(dense) => self.elimination.reduce(dense.iter().map(|&v| prime.element(v)).enumerate()),
            Remainder::Big(dense) => self.elimination.reduce(dense.iter().map(|v| prime.big_element(v)).enumerate()),
        }
        if self.elimination.residual().iter().any(|&value| value != 0) {
            return Ok(false);
        }
        let nonzeros = self.elimination.back_substitute().iter().enumerate().filter(|&(_, &value)| value != 0);
        let step: Sparse<i64> = nonzeros.map(|(k, &value)| (k, prime.balanced(value))).collect();
        for &(k, digit) in &step {
            let member = &self.exact.columns[self.members[k]];
            if !std::mem::replace(&mut digits.used[k], true) {
                digits.hadamard_bits += member.length_bits;
            }
            match (&mut digits.remainder, &member.entries) {
                (Remainder::Small(dense), Entries::Small(entries)) => {
                    entries.iter().for_each(|&(i, value)| dense[i] = dense[i].wrapping_sub(value.wrapping_mul(digit)));
                }
                (Remainder::Big(dense), _) => member.subtract_from(dense, &digit.into()),
                (Remainder::Small(_), Entries::Big(_)) => unreachable!("a big member makes the remainder big"),
            }
        }
        match &mut digits.remainder {
            Remainder::Small(dense) => dense.iter_mut().for_each(|value| *value = prime.divide_exactly(*value)),
            Remainder::Big(dense) => dense.iter_mut().for_each(|value| *value /= prime.modulus()),
        }
        digits.steps.push(step);
        Ok(true)
    }

    /// The fractions that the digits suggest, if they solve the system.
    fn recover(&self, digits: &Digits, column: usize, stop: Stop) -> Result<Option<Solution>, Stopped> {
        let base = self.elimination.field().modulus();
        let mut residues = vec![IBig::ZERO; self.members.len()];
        let mut modulus = IBig::ONE;
        for step in &digits.steps {
            Stopped::check(stop)?;
            step.iter().for_each(|&(k, digit)| residues[k] += &modulus * digit);
            modulus *= base;
        }
        let Some((numerators, denominator)) = reconstruct(&residues, &modulus, stop)? else { return Ok(None) };

        let mut difference = vec![IBig::ZERO; self.exact.rows()];
        self.exact.columns[column].subtract_from(&mut difference, &-&denominator);
        let terms = self.members.iter().copied().zip(numerators).filter(|(_, numerator)| !numerator.is_zero());
        let numerators: Sparse<IBig> = terms.collect();
        for (member, numerator) in &numerators {
            Stopped::check(stop)?;
            self.exact.columns[*member].subtract_from(&mut difference, numerator);
        }
        Ok(difference.iter().all(IBig::is_zero).then_some(Solution { numerators, denominator }))
    }

    fn push_modulo_prime(&mut self, column: usize) -> bool {
        self.elimination.reduce(self.exact.columns[column].modulo(self.elimination.field()));
        self.elimination.append(&self.exact.row_lengths)
    }

    /// Moves to a prime at which the members and a column that is independent of them stay independent. Only the
    /// finitely many prime factors of one minor fail.
    fn change_prime(&mut self, column: usize, stop: Stop) -> Result<(), Stopped> {
        let mut next = Self::new(self.exact);
        let mut prime = *self.elimination.field();
        'primes: loop {
            prime = prime.next();
            next.elimination = Elimination::new(prime, self.exact.rows());
            for &member in self.members.iter().chain([&column]) {
                Stopped::check(stop)?;
                if !next.push_modulo_prime(member) {
                    continue 'primes;
                }
            }
            self.elimination = next.elimination;
            return Ok(());
        }
    }
}

impl Span for ExactSpan<'_> {
    fn insert(&mut self, element: usize, stop: Stop) -> Result<bool, Stopped> {
        if self.elimination.is_full() {
            return Ok(false);
        }
        Stopped::check(stop)?;
        if !self.push_modulo_prime(element) {
            if self.expansion(element, stop)?.is_some() {
                return Ok(false);
            }
            self.change_prime(element, stop)?;
        }
        self.members.push(element);
        Ok(true)
    }

    fn expansion(&mut self, element: usize, stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        let bits_per_step = (self.elimination.field().modulus() as f64).log2() - 1e-6;
        let mut digits = self.start(element);
        while self.step(&mut digits, stop)? {
            let (steps, needed) = (digits.steps.len(), digits.hadamard_bits / bits_per_step);
            let proven = steps as f64 > needed
                || digits.remainder.is_zero()
                || digits.used.iter().filter(|&&used| used).count() == self.exact.rows();
            if proven {
                let used = self.members.iter().zip(&digits.used).filter(|(_, used)| **used);
                return Ok(Some(used.map(|(member, _)| *member).collect()));
            }
            let worth_trying = steps.is_power_of_two() && needed > STEPS_WITHOUT_RECONSTRUCTION * steps as f64;
            if worth_trying && let Some(solution) = self.recover(&digits, element, stop)? {
                return Ok(Some(solution.numerators.iter().map(|term| term.0).collect()));
            }
        }
        Ok(None)
    }
}

impl Remainder {
    fn is_zero(&self) -> bool {
        match self {
            Self::Small(dense) => dense.iter().all(|&value| value == 0),
            Self::Big(dense) => dense.iter().all(IBig::is_zero),
        }
    }
}
