//! Zip archives, which `.npz` and `.xlsx` files are.
//!
//! The sizes that the directory claims are checked against the limits before anything is inflated,
//! and no member is inflated beyond its claim.

use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::{Fault, Parsed};
use crate::limits;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The members' names, by index.
    pub(super) names: Vec<String>,
}

fn damaged(cause: impl Display) -> Fault {
    Fault::new(format!("the zip archive is truncated or damaged ({cause})"))
}

fn unreadable(error: ZipError) -> Fault {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            Fault::new(format!("the zip archive is encrypted, or compressed by another method than deflate ({error})"))
        }
        _ => damaged(error),
    }
}

impl<'a> Archive<'a> {
    /// `stored_bytes` is the size of the file, which is less than that of `bytes` if it was gzipped.
    pub(super) fn open(bytes: &'a [u8], stored_bytes: usize) -> Parsed<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut claimed = 0u64;
        for index in 0..zip.len() {
            claimed = claimed.saturating_add(zip.by_index_raw(index).map_err(unreadable)?.size());
        }
        limits::check_expansion(stored_bytes as u64, claimed)?;
        let names = zip.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
        Ok(Self { zip, names })
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|other| other == name)
    }

    /// A whole member.
    pub(super) fn extract(&mut self, index: usize) -> Parsed<Vec<u8>> {
        let mut bytes = Vec::new();
        self.copy(index, &mut bytes)?;
        Ok(bytes)
    }

    /// The first `length` bytes of a member, or all of a shorter one.
    pub(super) fn beginning(&mut self, index: usize, length: u64) -> Parsed<Vec<u8>> {
        let member = self.zip.by_index(index).map_err(unreadable)?;
        let (length, mut bytes) = (length.min(member.size().saturating_add(1)), Vec::new());
        member.take(length).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }

    /// Checks every member's size and checksum, for a reader that does not.
    pub(super) fn verify(&mut self) -> Parsed<()> {
        (0..self.names.len()).try_for_each(|index| self.copy(index, &mut io::sink()))
    }

    fn copy(&mut self, index: usize, target: &mut dyn Write) -> Parsed<()> {
        let member = self.zip.by_index(index).map_err(unreadable)?;
        let claimed = member.size();
        // Asking for one byte more reaches the end, where the checksum is compared.
        let found = io::copy(&mut member.take(claimed.saturating_add(1)), target).map_err(damaged)?;
        if found == claimed { Ok(()) } else { Err(damaged("a member has another size than the directory claims")) }
    }
}
