//! The byte encoding of numbers and lists. [`Reader`](crate::reader::Reader) is its inverse.

use dashu::base::{Sign, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

/// A piece of a certificate in memory. Workers fill their own and hand them to the [`Writer`](crate::Writer).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Encoder {
    bytes: Vec<u8>,
}

impl Encoder {
    /// An empty piece.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes so far.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Forgets the bytes and keeps their memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    /// One byte.
    #[inline]
    pub fn byte(&mut self, value: u8) -> &mut Self {
        self.bytes.push(value);
        self
    }

    /// Bytes as they are, without their length.
    #[inline]
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    /// An unsigned number in LEB128: seven bits a byte, low bits first.
    #[inline]
    pub fn unsigned(&mut self, mut value: u64) -> &mut Self {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.byte(value as u8)
    }

    /// An index or a count.
    #[inline]
    pub fn index(&mut self, value: usize) -> &mut Self {
        self.unsigned(value as u64)
    }

    /// A signed number, zigzag coded so that small magnitudes are short.
    #[inline]
    pub fn signed(&mut self, value: i64) -> &mut Self {
        self.unsigned(((value << 1) ^ (value >> 63)) as u64)
    }

    /// A list of indices in any order: the count, then each.
    pub fn indices(&mut self, values: &[usize]) -> &mut Self {
        self.index(values.len());
        for &value in values {
            self.index(value);
        }
        self
    }

    /// An integer of any size: twice its length in bytes, plus one if negative, then its magnitude, low bytes first.
    pub fn integer(&mut self, value: &IBig) -> &mut Self {
        self.magnitude(&value.unsigned_abs(), value.sign() == Sign::Negative)
    }

    /// A fraction: its numerator, then its denominator.
    pub fn rational(&mut self, value: &RBig) -> &mut Self {
        self.integer(value.numerator()).magnitude(value.denominator(), false)
    }

    /// A sparse vector with ascending indices: the count, then each index and value.
    pub fn vector(&mut self, entries: &[(usize, RBig)]) -> &mut Self {
        self.index(entries.len());
        for (index, value) in entries {
            self.index(*index).rational(value);
        }
        self
    }

    fn magnitude(&mut self, value: &UBig, negative: bool) -> &mut Self {
        let bytes = value.to_le_bytes();
        self.index(2 * bytes.len() + usize::from(negative)).raw(&bytes)
    }
}
