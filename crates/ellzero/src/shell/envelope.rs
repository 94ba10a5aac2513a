//! The file format of checkpoints and parts: a kind, a version, sections of bytes, and a checksum.
//!
//! ```text
//! ellzero KIND VERSION\n
//! LENGTH\n BYTES\n        once for each section
//! sha256 HEX\n            of everything before this line
//! ```

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::Failure;

const TRAILER_LENGTH: usize = "sha256 \n".len() + 64;
const LONGEST_FIRST_LINE: u64 = 64;

/// One kind of file, in the version that this program writes.
pub(crate) struct Envelope {
    pub(crate) kind: &'static str,
    pub(crate) version: u32,
}

impl Envelope {
    /// Replaces the file in one step. On an error, what was there stays.
    pub(crate) fn write(&self, path: &Path, sections: &[&[u8]]) -> Result<(), Failure> {
        formats::write_atomically(path, |output| self.encode(output, sections)).map_err(Failure::internal)
    }

    fn encode(&self, output: &mut dyn Write, sections: &[&[u8]]) -> io::Result<()> {
        let mut hash = Sha256::new();
        let mut put = |bytes: &[u8]| {
            hash.update(bytes);
            output.write_all(bytes)
        };
        put(format!("ellzero {} {}\n", self.kind, self.version).as_bytes())?;
        for section in sections {
            put(format!("{}\n", section.len()).as_bytes())?;
            put(section)?;
            put(b"\n")?;
        }
        writeln!(output, "sha256 {:x}", hash.finalize())
    }

    pub(crate) fn read(&self, path: &Path) -> Result<Vec<Vec<u8>>, Failure> {
        let refuse = |cause: String| Failure::usage(format!("{}: {cause}", path.display()));
        let unreadable = |error: io::Error| refuse(error.to_string());
        let (mut file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
        // The first line comes first, so that a huge file of another kind is not read to its end.
        Read::by_ref(&mut file).take(LONGEST_FIRST_LINE).read_to_end(&mut bytes).map_err(unreadable)?;
        self.after_first_line(&bytes).map_err(refuse)?;
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        self.decode(&bytes).map_err(refuse)
    }

    fn after_first_line<'a>(&self, bytes: &'a [u8]) -> Result<&'a [u8], String> {
        let kind = self.kind;
        let (line, rest) = split_line(bytes).unwrap_or_default();
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["ellzero", other, _] if other != kind => Err(format!("this is a {other} file, not a {kind} file")),
            ["ellzero", _, version] if version.parse() == Ok(self.version) => Ok(rest),
            ["ellzero", _, version] => {
                Err(format!("this {kind} file has format {version}, and this ellzero reads format {}", self.version))
            }
            _ => Err(format!("this is not an ellzero {kind} file")),
        }
    }

    fn decode(&self, bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        self.after_first_line(bytes)?;
        let damaged = || format!("this {} file is damaged or cut short: its checksum does not match", self.kind);
        let (body, trailer) = bytes.split_at(bytes.len().checked_sub(TRAILER_LENGTH).ok_or_else(damaged)?);
        if trailer != format!("sha256 {:x}\n", Sha256::digest(body)).as_bytes() {
            return Err(damaged());
        }
        let (mut rest, mut sections) = (self.after_first_line(body)?, Vec::new());
        while !rest.is_empty() {
            let (length, after) = split_line(rest).ok_or_else(damaged)?;
            let (section, after) =
                length.parse().ok().and_then(|length| after.split_at_checked(length)).ok_or_else(damaged)?;
            sections.push(section.to_vec());
            rest = after.strip_prefix(b"\n").ok_or_else(damaged)?;
        }
        Ok(sections)
    }
}

fn split_line(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let end = bytes.iter().position(|&byte| byte == b'\n')?;
    Some((std::str::from_utf8(&bytes[..end]).ok()?, &bytes[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: Envelope = Envelope { kind: "sample", version: 1 };
    const SECTIONS: [&[u8]; 3] = [b"first\n3\n", b"", &[0, 255, 10]];

    fn encoded(envelope: &Envelope) -> Vec<u8> {
        let mut bytes = Vec::new();
        envelope.encode(&mut bytes, &SECTIONS).unwrap();
        bytes
    }

    #[test]
    fn sections_come_back_as_written() {
        assert_eq!(SAMPLE.decode(&encoded(&SAMPLE)).unwrap(), SECTIONS);
    }

    #[test]
    fn every_cut_and_every_changed_byte_is_noticed() {
        let bytes = encoded(&SAMPLE);
        for position in "ellzero sample 1\n".len()..bytes.len() {
            let mut changed = bytes.clone();
            changed[position] ^= 1;
            for bad in [&changed, &bytes[..position]] {
                assert!(SAMPLE.decode(bad).unwrap_err().contains("damaged"), "at byte {position}");
            }
        }
    }

    #[test]
    fn other_kinds_and_versions_are_named() {
        let refusal = |envelope| SAMPLE.decode(&encoded(&envelope)).unwrap_err();
        assert!(refusal(Envelope { version: 2, ..SAMPLE }).contains("has format 2"));
        assert!(refusal(Envelope { kind: "part", ..SAMPLE }).contains("a part file"));
        assert!(SAMPLE.decode(b"1,2\n3,4\n").unwrap_err().contains("not an ellzero sample file"));
    }
}
