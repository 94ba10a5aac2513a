//! Reads a large `coordinate` file chunk by chunk.
//!
//! The text is about twice the size of the matrix, and the pages to hold it would cost a third of the reading time.

use std::io::Read;

use problem_data::Matrix;

use super::{Coordinates, Header, Scanner};
use crate::text;

/// A chunk fits the processor's cache.
pub(crate) const CHUNK_BYTES: usize = 1 << 18;

/// The matrix, if the file begins with the banner, needs no decoding and has no fault.
///
/// Any other file is left to [`super::read`], which decodes it or names its fault.
pub(crate) fn stream(
    source: impl Read,
    file_bytes: usize,
    chunk_bytes: usize,
    notes: &mut Vec<String>,
) -> Option<Matrix> {
    let mut chunks = Chunks { source, buffer: Vec::with_capacity(chunk_bytes), size: chunk_bytes, given: 0 };
    let first = chunks.next().filter(|text| text.starts_with("%%MatrixMarket"))?;
    let (header, mut scanner) = Header::read(first, file_bytes).ok().filter(|(header, _)| !header.banner.is_array)?;
    let mut coordinates = Coordinates::new(header).ok()?;
    loop {
        coordinates.take(&mut scanner).and_then(|()| header.end(&mut scanner)).ok()?;
        scanner = Scanner::new(chunks.next()?);
        if scanner.rest.is_empty() {
            break;
        }
    }
    coordinates.into_matrix(&scanner).ok().inspect(|matrix| header.note_diagonal(matrix, notes))
}

struct Chunks<R> {
    source: R,
    buffer: Vec<u8>,
    size: usize,
    /// The length of the last chunk, which is still in the buffer.
    given: usize,
}

impl<R: Read> Chunks<R> {
    /// The next whole lines, and no text at the end of the file. It fails on a line longer than a chunk.
    fn next(&mut self) -> Option<&str> {
        self.buffer.drain(..self.given);
        let room = self.size - self.buffer.len();
        let is_last = self.source.by_ref().take(room as u64).read_to_end(&mut self.buffer).ok()? < room;
        self.given = if is_last { self.buffer.len() } else { memchr::memrchr(b'\n', &self.buffer)? + 1 };
        text::plain(&self.buffer[..self.given])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Input, ReadOptions};

    const ENTRIES: &str =
        "% Z\u{fc}rich\n3 3 6\n2 1 0.1\n\n3 1 -1/3\r\n% more\n1 1 7\n3 2 1.2345678901234567\n2 1 2\n3 3 1e3";

    fn file(symmetry: &str) -> Vec<u8> {
        format!("%%MatrixMarket matrix coordinate real {symmetry}\n{ENTRIES}").into_bytes()
    }

    /// Whether the file streams. If it does, the result is that of the whole text.
    fn streams(bytes: &[u8], chunk_bytes: usize) -> bool {
        let mut notes = Vec::new();
        let Some(matrix) = stream(bytes, bytes.len(), chunk_bytes, &mut notes) else { return false };
        let whole = Input::from_bytes("A", bytes).read_matrix(&ReadOptions::default()).unwrap();
        assert_eq!((matrix, notes.len()), (whole.matrix, whole.notes.len()));
        true
    }

    #[test]
    fn a_chunk_may_end_anywhere_after_the_header() {
        for bytes in ["general", "symmetric", "skew-symmetric"].map(file) {
            assert!((70..150).all(|chunk_bytes| streams(&bytes, chunk_bytes)));
            assert!((1..50).all(|chunk_bytes| !streams(&bytes, chunk_bytes)));
        }
    }

    #[test]
    fn an_edited_file_streams_only_as_its_whole_text_reads() {
        let (bytes, mut counts) = (file("symmetric"), [0, 0]);
        for at in 0..=bytes.len() {
            let (before, after) = bytes.split_at(at);
            let insertions = ["\0", "\r", "\n", " ", "%", "1", "\u{1a}", "\u{feff}", "\n1 2 3\n"].map(str::as_bytes);
            let inserted = insertions.into_iter().chain([&[0xe9][..]]).map(|middle| [before, middle, after].concat());
            for edited in inserted.chain([before.to_vec(), [before, after.get(1..).unwrap_or_default()].concat()]) {
                (70..90).for_each(|chunk_bytes| counts[usize::from(streams(&edited, chunk_bytes))] += 1);
            }
        }
        assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
    }
}
