//! Inflating gzip and zlib streams within the limits.

use std::io::Read;

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};

use crate::error::{Fault, Parsed};
use crate::limits::{self, EXPANSION_RATIO};

/// How much highly compressed data is kept before its whole size is known to be within the limits.
const UNCHECKED_BYTES: u64 = 4 << 20;

/// The wrapping of a deflate stream.
#[derive(Clone, Copy)]
pub(crate) enum Wrapping {
    Gzip,
    Zlib,
}

enum Decoder<'a> {
    Gzip(MultiGzDecoder<&'a [u8]>),
    Zlib(ZlibDecoder<&'a [u8]>),
}

impl<'a> Decoder<'a> {
    fn new(bytes: &'a [u8], wrapping: Wrapping) -> Self {
        match wrapping {
            Wrapping::Gzip => Self::Gzip(MultiGzDecoder::new(bytes)),
            Wrapping::Zlib => Self::Zlib(ZlibDecoder::new(bytes)),
        }
    }

    /// The number of bytes put into `buffer`, and the number of compressed bytes still unread.
    fn read(&mut self, buffer: &mut [u8]) -> Parsed<(usize, usize)> {
        let (result, unread) = match self {
            Self::Gzip(decoder) => (decoder.read(buffer), decoder.get_ref().len()),
            Self::Zlib(decoder) => (decoder.read(buffer), decoder.get_ref().len()),
        };
        let fault = |error| Fault::new(format!("the compressed data is truncated or damaged ({error})"));
        Ok((result.map_err(fault)?, unread))
    }
}

/// Inflates a whole stream. One that expands like a bomb is first only measured, so that refusing
/// it takes no memory.
pub(crate) fn inflate(bytes: &[u8], wrapping: Wrapping) -> Parsed<Vec<u8>> {
    let mut buffer = vec![0; 1 << 16];
    let mut is_measured = false;
    loop {
        let mut decoder = Decoder::new(bytes, wrapping);
        let mut kept = Some(Vec::new());
        let mut expanded = 0;
        while let (count @ 1.., unread) = decoder.read(&mut buffer)? {
            expanded += count as u64;
            let consumed = (bytes.len() - unread) as u64;
            limits::check_expansion(consumed, expanded)?;
            if !is_measured && expanded > UNCHECKED_BYTES.max(consumed * EXPANSION_RATIO) {
                kept = None;
            }
            if let Some(kept) = &mut kept {
                kept.extend_from_slice(&buffer[..count]);
            }
        }
        match kept {
            Some(kept) => return Ok(kept),
            None => is_measured = true,
        }
    }
}
