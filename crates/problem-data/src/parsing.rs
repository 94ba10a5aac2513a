//! From text to [`Number`], without losing a digit.

use std::str::FromStr;

use dashu::integer::UBig;

use crate::number::{Remainder, Tail, decimal_value};
use crate::{Number, NumberError};

/// The powers of ten that are exact in `f64`.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];
/// The powers of five that fit 63 bits.
const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [1; 28];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 5 * powers[index - 1];
        index += 1;
    }
    powers
};
/// Far beyond the range of `f64`; larger exponents are clamped to it while they are read.
const EXPONENT_LIMIT: i32 = 100_000;

/// A decimal literal, cut into its parts.
struct Literal<'a> {
    negative: bool,
    /// The digits and the point.
    digits: &'a [u8],
    /// The digits as an integer, wrapped to 64 bits.
    mantissa: u64,
    /// The number of digits, from the first that is not zero.
    length: u32,
    /// The power of ten that multiplies the mantissa.
    exponent: i32,
    /// Whether there is neither a point nor an exponent.
    is_integer: bool,
}

/// Signs follow no pattern, so this avoids a branch.
#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let first = text.first().copied().unwrap_or(0);
    (first == b'-', &text[usize::from((first == b'-') | (first == b'+'))..])
}

/// The value of eight bytes, if all are digits. Neighbours merge into pairs, fours and the whole, side by side.
#[inline]
fn eight_digits(bytes: &[u8; 8]) -> Option<u64> {
    const ONES: u64 = u64::MAX / 0xff;
    let digits = u64::from_le_bytes(*bytes) ^ (ONES * 0x30);
    // Adding 0x76 turns on the top bit of a byte above 9.
    if (digits | digits.wrapping_add(ONES * 0x76)) & (ONES * 0x80) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours * 10_000 + (fours >> 32)) & 0xffff_ffff)
}

/// Appends the digits from `start` on to `mantissa`, and returns where they end.
#[inline]
fn take_digits(text: &[u8], start: usize, mantissa: &mut u64) -> usize {
    let mut end = start;
    while let Some(value) = text[end..].first_chunk().and_then(eight_digits) {
        *mantissa = mantissa.wrapping_mul(100_000_000).wrapping_add(value);
        end += 8;
    }
    while let Some(digit @ 0..=9) = text.get(end).map(|byte| byte.wrapping_sub(b'0')) {
        *mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(digit));
        end += 1;
    }
    end
}

#[inline]
fn parse_exponent(text: &[u8]) -> Option<i32> {
    let (negative, digits) = split_sign(text);
    let mut value = 0;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = (value * 10 + i32::from(digit - b'0')).min(EXPONENT_LIMIT);
    }
    (!digits.is_empty()).then_some(if negative { -value } else { value })
}

impl<'a> Literal<'a> {
    #[inline]
    fn scan(text: &'a [u8]) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let mut mantissa = 0;
        let whole = take_digits(text, 0, &mut mantissa);
        let has_point = text.get(whole) == Some(&b'.');
        let end = if has_point { take_digits(text, whole + 1, &mut mantissa) } else { whole };
        let count = end - usize::from(has_point);
        if count == 0 {
            return None;
        }
        let (digits, rest) = text.split_at(end);
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E' | b'd' | b'D', exponent @ ..] => parse_exponent(exponent)?,
            _ => return None,
        };
        let first = digits.iter().position(|&byte| byte > b'0').unwrap_or(end);
        let leading_zeros = first - usize::from(has_point && first > whole);
        Some(Self {
            negative,
            digits,
            mantissa,
            length: (count - leading_zeros) as u32,
            exponent: exponent - (count - whole) as i32,
            is_integer: !has_point && rest.is_empty(),
        })
    }

    #[inline]
    fn signed(&self, size: f64) -> f64 {
        f64::from_bits(size.to_bits() | u64::from(self.negative) << 63)
    }

    fn digit_values(&self) -> impl DoubleEndedIterator<Item = u8> {
        self.digits.iter().filter(|&&byte| byte != b'.').map(|byte| byte - b'0')
    }

    /// The mantissa (if it has at most 19 digits), its length and its exponent, without trailing
    /// zeros.
    #[inline]
    fn trimmed(&self) -> (u64, u32, i32) {
        let zeros = self.digit_values().rev().take_while(|&digit| digit == 0).count() as u32;
        let length = self.length - zeros;
        let mantissa = match self.length {
            _ if zeros == 0 => self.mantissa,
            ..=19 => self.mantissa / 10u64.pow(zeros),
            _ => (self.digit_values().skip_while(|&digit| digit == 0).take(length.min(19) as usize))
                .fold(0, |value, digit| value * 10 + u64::from(digit)),
        };
        (mantissa, length, self.exponent + zeros as i32)
    }

    #[inline]
    fn number(&self, text: &[u8]) -> Result<Number, NumberError> {
        if self.length == 0 {
            return Ok(Number::ZERO);
        }
        let (mantissa, length, exponent) = self.trimmed();
        let is_long_integer = self.is_integer && self.length > 15;
        if length <= 15 && exponent.abs() <= 22 && !is_long_integer {
            // Both operands are exact, so the one operation rounds correctly.
            let power = POWERS_OF_TEN[exponent.unsigned_abs() as usize];
            let size = if exponent < 0 { mantissa as f64 / power } else { mantissa as f64 * power };
            return Ok(Number::plain(self.signed(size)));
        }
        let float = match divided_by_power_of_ten(mantissa, exponent).filter(|_| length <= 19) {
            Some(size) => self.signed(size),
            None => nearest_float(text)?,
        };
        if float == 0.0 || float.is_infinite() {
            return Err(NumberError::OutOfRange);
        }
        if float.is_normal() && !is_long_integer {
            if length <= 15 {
                return Ok(Number::plain(float));
            }
            let is_whole = exponent == 0 && float.abs() < 9e15;
            if is_whole {
                return Ok(Number::plain(float));
            }
            if length <= 19 && !is_near_power_of_ten(mantissa, length) {
                let remainder = Remainder::Tail(Tail::new(mantissa, length));
                return Ok(Number { float, remainder });
            }
        }
        let mantissa = self.digit_values().fold(UBig::ZERO, |value, digit| value * 10u8 + digit);
        let value = decimal_value(self.negative, mantissa, self.exponent);
        Number::from_written(value, if self.is_integer { 0 } else { length })
    }
}

/// Whether the `f64` may lie in another decade than the decimal, which would misplace a tail.
fn is_near_power_of_ten(mantissa: u64, length: u32) -> bool {
    let lowest = POWERS_OF_FIVE[length as usize - 1] << (length - 1);
    mantissa - lowest < 2000 || lowest * 10 - mantissa < 2000
}

/// The `f64` nearest to mantissa · 10^exponent, for a nonzero mantissa and an exponent from -27 to 0. It spares long
/// decimals a second pass over their text.
///
/// The quotient by the power of five has at least 63 bits, and its last one is set if the division left a remainder.
/// So it rounds as the exact quotient does, and the power of two changes no bit.
#[inline]
fn divided_by_power_of_ten(mantissa: u64, exponent: i32) -> Option<f64> {
    let divisor = *POWERS_OF_FIVE.get(usize::try_from(-exponent).ok()?)?;
    let (above, below) = (mantissa.checked_ilog2()?, divisor.ilog2());
    let (dividend, divisor) = (u128::from(mantissa) << (126 - above), u128::from(divisor << (63 - below)));
    let quotient = dividend / divisor;
    let marked = quotient as u64 | u64::from(quotient * divisor != dividend);
    let power_of_two = exponent + above as i32 - below as i32 - 63;
    Some(marked as f64 * f64::from_bits(((power_of_two + 1023) as u64) << 52))
}

#[inline]
fn nearest_float(text: &[u8]) -> Result<f64, NumberError> {
    let text = std::str::from_utf8(text).map_err(|_| NumberError::Malformed)?;
    let with_fortran_exponent = |_| text.replace(['d', 'D'], "e").parse();
    text.parse().or_else(with_fortran_exponent).map_err(|_| NumberError::Malformed)
}

#[cold]
fn parse_other(text: &[u8]) -> Result<Number, NumberError> {
    if let Some(slash) = text.iter().position(|&byte| byte == b'/') {
        let part = |text: &[u8]| {
            let text = text.trim_ascii();
            Literal::scan(text).ok_or(NumberError::Malformed)?.number(text)
        };
        let (above, below) = (part(&text[..slash])?, part(&text[slash + 1..])?);
        if below.float == 0.0 {
            return Err(NumberError::ZeroDenominator);
        }
        let digits = above.significant_digits().max(below.significant_digits());
        return Number::from_written(above.to_rational() / below.to_rational(), digits);
    }
    let word = split_sign(text).1;
    let words = ["nan", "inf", "infinity"];
    if words.iter().any(|name| word.eq_ignore_ascii_case(name.as_bytes())) {
        return Err(NumberError::NotFinite);
    }
    Err(NumberError::Malformed)
}

impl Number {
    /// Reads an integer, a decimal with an optional `e` or Fortran `d` exponent, or a fraction such
    /// as `-1/3`.
    #[inline]
    pub fn parse(text: &[u8]) -> Result<Self, NumberError> {
        if text.len() > Self::MAX_LENGTH {
            let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-./eEdD".contains(byte);
            let is_number = text.iter().all(is_numeric);
            return Err(if is_number { NumberError::TooLong } else { NumberError::Malformed });
        }
        match Literal::scan(text) {
            Some(literal) => literal.number(text),
            None => parse_other(text),
        }
    }
}

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        Self::parse(text.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eight_digits_agree_with_a_plain_reading() {
        for (position, byte) in (0..8).flat_map(|position| (0..=255).map(move |byte| (position, byte))) {
            let mut bytes = *b"90918273";
            bytes[position] = byte;
            let plain = || bytes.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
            assert_eq!(eight_digits(&bytes), byte.is_ascii_digit().then(plain));
        }
    }

    #[test]
    fn division_rounds_as_the_standard_library_does() {
        // Odd numbers just above 2^53 lie halfway between two floats, and so do their halves and quarters.
        let ties = (0..3).flat_map(|k| [1, 3].map(|odd| ((1u64 << 53) + odd) * 5u64.pow(k)));
        let spread = (1..5000u64).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (index % 60));
        for mantissa in ties.flat_map(|tie| [tie - 1, tie, tie + 1]).chain(spread).chain([1, u64::MAX]) {
            for exponent in -27..=0 {
                let expected = format!("{mantissa}e{exponent}").parse().ok().filter(|_| mantissa > 0);
                assert_eq!(divided_by_power_of_ten(mantissa, exponent), expected, "{mantissa}e{exponent}");
            }
        }
    }
}
