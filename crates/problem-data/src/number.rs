//! One exact number, stored as its nearest `f64` and what that leaves out.
//!
//! A decimal of at most 15 digits is the shortest decimal of its `f64`, so nothing else is kept.
//! One of 16 to 19 digits, as `%.17g` and `%.18e` print, differs from its `f64` by at most
//! 2^-53 * 10^19 < 1111 units of its last digit, so its length and last four digits restore it.
//! Only the rest (fractions, huge integers, longer decimals) keep a rational.

use std::fmt;

use dashu::base::UnsignedAbs;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::NumberError;

/// The most significant digits that a decimal may have and still count as exact data.
pub(crate) const EXACT_DIGITS: u32 = 12;
/// Every integer below this is an `f64` and is its own shortest decimal.
const INTEGER_LIMIT: f64 = 9_007_199_254_740_992.0;
const TAIL_MODULUS: u16 = 10_000;
const SHORTEST_TAILED_LENGTH: u32 = 16;

/// A finite rational number within the range of `f64`. Equality compares exact values.
#[derive(Clone, Debug)]
pub struct Number {
    pub(crate) float: f64,
    pub(crate) remainder: Remainder,
}

/// What the `f64` does not say about a number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Remainder {
    None,
    Tail(Tail),
    Rational(Box<Rational>),
}

/// The length and last four digits of a decimal of 16 to 19 digits. Never zero, because trailing
/// zeros are not counted as digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tail(pub(crate) u16);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rational {
    value: RBig,
    /// The significant digits as written; 0 for an integer or a fraction.
    digits: u32,
}

impl Tail {
    pub(crate) fn new(mantissa: u64, digits: u32) -> Self {
        let last_digits = (mantissa % u64::from(TAIL_MODULUS)) as u16;
        Self((digits - SHORTEST_TAILED_LENGTH) as u16 * TAIL_MODULUS + last_digits)
    }

    fn digits(self) -> u32 {
        u32::from(self.0 / TAIL_MODULUS) + SHORTEST_TAILED_LENGTH
    }

    /// The mantissa and exponent of the magnitude that was written.
    fn restore(self, float: f64) -> (u64, i32) {
        let precision = self.digits() as usize - 1;
        let (near, exponent) = split_scientific(&format!("{:.precision$e}", float.abs()));
        let modulus = u64::from(TAIL_MODULUS);
        let ahead = (u64::from(self.0) % modulus + modulus - near % modulus) % modulus;
        let mantissa = if ahead < modulus / 2 { near + ahead } else { near + ahead - modulus };
        (mantissa, exponent)
    }
}

/// Splits Rust's `d.ddde-x` into an integer mantissa and its power of ten.
fn split_scientific(text: &str) -> (u64, i32) {
    let (digits, exponent) = text.split_once('e').expect("scientific notation has an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    let (mantissa, length) = digits
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold((0, 0), |(value, length), digit| (value * 10 + u64::from(digit - b'0'), length + 1));
    (mantissa, exponent - (length - 1))
}

fn shortest_decimal(float: f64) -> (u64, i32) {
    split_scientific(&format!("{:e}", float.abs()))
}

pub(crate) fn decimal_value(negative: bool, mantissa: UBig, exponent: i32) -> RBig {
    let power = UBig::from(10u8).pow(exponent.unsigned_abs() as usize);
    let magnitude = if exponent >= 0 { RBig::from(mantissa * power) } else { RBig::from_parts(mantissa.into(), power) };
    if negative { -magnitude } else { magnitude }
}

fn is_small_integer(float: f64) -> bool {
    float.abs() < INTEGER_LIMIT && float == (float as i64) as f64
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self::plain(0.0);
    /// One.
    pub const ONE: Self = Self::plain(1.0);
    /// The most characters that [`Number::parse`] takes.
    pub const MAX_LENGTH: usize = 2000;

    pub(crate) const fn plain(float: f64) -> Self {
        // Adding zero turns -0.0 into 0.0.
        Self { float: float + 0.0, remainder: Remainder::None }
    }

    /// The shortest decimal that rounds to `float`. Fails for NaN and the infinities.
    #[inline]
    pub fn from_f64(float: f64) -> Result<Self, NumberError> {
        if float.is_finite() { Ok(Self::plain(float)) } else { Err(NumberError::NotFinite) }
    }

    /// Exactly this integer.
    pub fn from_integer(value: i128) -> Self {
        let float = value as f64;
        if is_small_integer(float) {
            return Self::plain(float);
        }
        let rational = Rational { value: RBig::from(value), digits: 0 };
        Self { float, remainder: Remainder::Rational(Box::new(rational)) }
    }

    /// Exactly this fraction. Fails if it is beyond the range of `f64`.
    pub fn from_rational(value: RBig) -> Result<Self, NumberError> {
        Self::from_written(value, 0)
    }

    /// A value that was written with `digits` significant digits, 0 standing for a fraction.
    pub(crate) fn from_written(value: RBig, digits: u32) -> Result<Self, NumberError> {
        let float = value.to_f64().value();
        if !float.is_finite() || (float == 0.0 && !value.is_zero()) {
            return Err(NumberError::OutOfRange);
        }
        if value.is_int() && is_small_integer(float) {
            return Ok(Self::plain(float));
        }
        Ok(Self { float, remainder: Remainder::Rational(Box::new(Rational { value, digits })) })
    }

    /// The nearest `f64`, which is zero only for zero.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        self.float
    }

    /// The exact value.
    pub fn to_rational(&self) -> RBig {
        let (mantissa, exponent) = match &self.remainder {
            Remainder::Rational(rational) => return rational.value.clone(),
            Remainder::None if is_small_integer(self.float) => return (self.float as i64).into(),
            Remainder::None => shortest_decimal(self.float),
            Remainder::Tail(tail) => tail.restore(self.float),
        };
        decimal_value(self.float < 0.0, mantissa.into(), exponent)
    }

    /// The significant digits of a decimal; 0 for an integer or a fraction, which are not rounded.
    ///
    /// From 2^53 on every `f64` is whole, so there only a number written out in full is an integer.
    pub fn significant_digits(&self) -> u32 {
        match &self.remainder {
            Remainder::None if is_small_integer(self.float) => 0,
            Remainder::None => shortest_decimal(self.float).0.ilog10() + 1,
            Remainder::Tail(tail) => tail.digits(),
            Remainder::Rational(rational) => rational.digits,
        }
    }

    /// The exact sum, which counts as rounded to as many digits as the longer term.
    pub fn checked_add(&self, other: &Self) -> Result<Self, NumberError> {
        let digits = self.significant_digits().max(other.significant_digits());
        Self::from_written(self.to_rational() + other.to_rational(), digits)
    }

    /// The exact product, which counts as rounded to as many digits as the longer factor.
    pub fn checked_mul(&self, other: &Self) -> Result<Self, NumberError> {
        let digits = self.significant_digits().max(other.significant_digits());
        Self::from_written(self.to_rational() * other.to_rational(), digits)
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.float == other.float && (self.remainder == other.remainder || self.to_rational() == other.to_rational())
    }
}

impl std::ops::Neg for Number {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.float = 0.0 - self.float;
        if let Remainder::Rational(rational) = &mut self.remainder {
            rational.value = -std::mem::take(&mut rational.value);
        }
        self
    }
}

/// Writes the exact value, in a form that [`Number::parse`] reads back.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let float = self.float;
        match &self.remainder {
            Remainder::None if float == 0.0 || (1e-5..INTEGER_LIMIT).contains(&float.abs()) => {
                write!(formatter, "{float}")
            }
            Remainder::None => write!(formatter, "{float:e}"),
            Remainder::Tail(tail) => {
                let (mantissa, exponent) = tail.restore(float);
                write_scientific(formatter, float < 0.0, &mantissa.to_string(), exponent)
            }
            Remainder::Rational(rational) => match as_decimal(&rational.value) {
                Some((mantissa, exponent)) if rational.digits > 0 => {
                    let digits = mantissa.unsigned_abs().to_string();
                    write_scientific(formatter, float < 0.0, &digits, exponent)
                }
                _ => write!(formatter, "{}", rational.value),
            },
        }
    }
}

/// The mantissa and exponent of a value whose decimal expansion ends.
fn as_decimal(value: &RBig) -> Option<(IBig, i32)> {
    let mut rest = value.denominator().clone();
    let twos = rest.remove(&UBig::from(2u8))?;
    let fives = rest.remove(&UBig::from(5u8))?;
    let places = twos.max(fives);
    rest.is_one().then(|| {
        let scale = UBig::from(10u8).pow(places) / value.denominator();
        (value.numerator() * scale, -(places as i32))
    })
}

fn write_scientific(formatter: &mut fmt::Formatter<'_>, negative: bool, digits: &str, exponent: i32) -> fmt::Result {
    let sign = if negative { "-" } else { "" };
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    write!(formatter, "{sign}{first}{point}{rest}e{}", exponent + rest.len() as i32)
}
