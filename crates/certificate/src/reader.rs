//! Decodes a certificate as a stream.
//!
//! The bytes are untrusted. Every index is read against its limit, and memory grows only with the bytes that really
//! arrive, never with a count that the file announces.

use std::io::{ErrorKind, Read};

use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::Rejection;
use crate::statement::Vector;

const BUFFER_SIZE: usize = 1 << 16;

/// The inverse of [`Encoder`](crate::Encoder), method by method. `what` names the item in a rejection.
pub(crate) struct Reader<'a> {
    source: &'a mut dyn Read,
    buffer: Vec<u8>,
    next: usize,
    filled: usize,
    /// The bytes that came before the buffer.
    passed: u64,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self::with_buffer(source, BUFFER_SIZE)
    }

    pub(crate) fn with_buffer(source: &'a mut dyn Read, size: usize) -> Self {
        Self { source, buffer: vec![0; size], next: 0, filled: 0, passed: 0 }
    }

    /// The number of bytes read so far.
    pub(crate) fn position(&self) -> u64 {
        self.passed + self.next as u64
    }

    /// The rejection for an item that breaks the format here.
    pub(crate) fn malformed(&self, what: &'static str) -> Rejection {
        Rejection::Malformed { position: self.position(), what }
    }

    pub(crate) fn is_at_end(&mut self) -> Result<bool, Rejection> {
        while self.next == self.filled {
            match self.source.read(&mut self.buffer) {
                Ok(0) => return Ok(true),
                Ok(count) => (self.passed, self.next, self.filled) = (self.position(), 0, count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Rejection::Unreadable(error.to_string())),
            }
        }
        Ok(false)
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8, Rejection> {
        if self.next == self.filled && self.is_at_end()? {
            return Err(Rejection::Truncated);
        }
        self.next += 1;
        Ok(self.buffer[self.next - 1])
    }

    pub(crate) fn raw(&mut self, count: usize) -> Result<Vec<u8>, Rejection> {
        (0..count).map(|_| self.byte()).collect()
    }

    #[inline]
    pub(crate) fn unsigned(&mut self) -> Result<u64, Rejection> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            if shift == 63 && byte > 1 {
                break;
            }
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(self.malformed("64-bit number"))
    }

    /// An index below `limit`.
    #[inline]
    pub(crate) fn index(&mut self, limit: usize, what: &'static str) -> Result<usize, Rejection> {
        match self.unsigned()? {
            value if value < limit as u64 => Ok(value as usize),
            _ => Err(self.malformed(what)),
        }
    }

    /// A count of at most `most`.
    pub(crate) fn count(&mut self, most: usize, what: &'static str) -> Result<usize, Rejection> {
        self.index(most.saturating_add(1), what)
    }

    /// A list of at most `limit` indices, each below `limit`. They may repeat.
    pub(crate) fn indices(&mut self, limit: usize, what: &'static str) -> Result<Vec<usize>, Rejection> {
        (0..self.count(limit, what)?).map(|_| self.index(limit, what)).collect()
    }

    /// A list of strictly ascending indices below `limit`.
    pub(crate) fn set(&mut self, limit: usize, what: &'static str) -> Result<Vec<usize>, Rejection> {
        let indices = self.indices(limit, what)?;
        if indices.is_sorted_by(|a, b| a < b) { Ok(indices) } else { Err(self.malformed(what)) }
    }

    pub(crate) fn integer(&mut self) -> Result<IBig, Rejection> {
        let head = self.index(usize::MAX, "length of an integer")?;
        let magnitude = IBig::from(UBig::from_le_bytes(&self.raw(head / 2)?));
        Ok(if head % 2 == 1 { -magnitude } else { magnitude })
    }

    pub(crate) fn rational(&mut self) -> Result<RBig, Rejection> {
        let numerator = self.integer()?;
        match UBig::try_from(self.integer()?) {
            Ok(denominator) if !denominator.is_zero() => Ok(RBig::from_parts(numerator, denominator)),
            _ => Err(self.malformed("denominator")),
        }
    }

    /// A sparse vector with strictly ascending indices below `limit` and no zero value.
    pub(crate) fn vector(&mut self, limit: usize, what: &'static str) -> Result<Vector, Rejection> {
        let mut entries = Vector::new();
        for _ in 0..self.count(limit, what)? {
            let (index, value) = (self.index(limit, what)?, self.rational()?);
            if value.is_zero() || entries.last().is_some_and(|(last, _)| *last >= index) {
                return Err(self.malformed(what));
            }
            entries.push((index, value));
        }
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Encoder;

    #[test]
    fn reads_back_what_was_encoded() {
        let fraction = RBig::from_parts(-IBig::from(10).pow(40) - 1, UBig::from(3u8).pow(50));
        let vector = vec![(2, fraction), (700, RBig::ONE)];
        let mut encoder = Encoder::new();
        encoder.unsigned(u64::MAX).indices(&[3, 300]).integer(&IBig::ZERO).vector(&vector);
        let mut bytes = encoder.as_bytes();
        let mut reader = Reader::new(&mut bytes);
        assert_eq!(reader.unsigned(), Ok(u64::MAX));
        assert_eq!(reader.set(301, "set"), Ok(vec![3, 300]));
        assert_eq!(reader.integer(), Ok(IBig::ZERO));
        assert_eq!(reader.vector(701, "vector"), Ok(vector));
        assert_eq!(reader.byte(), Err(Rejection::Truncated));
    }

    #[test]
    fn a_huge_announced_length_allocates_nothing() {
        let mut encoder = Encoder::new();
        encoder.unsigned(1 << 60).byte(1);
        assert_eq!(Reader::new(&mut encoder.as_bytes()).integer(), Err(Rejection::Truncated));
    }

    #[test]
    fn refuses_a_number_beyond_64_bits() {
        let result = Reader::new(&mut &[0xff; 11][..]).unsigned();
        assert_eq!(result, Err(Rejection::Malformed { position: 10, what: "64-bit number" }));
    }
}
