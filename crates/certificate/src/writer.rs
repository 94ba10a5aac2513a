//! Streams a certificate to a file or to any sink.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Claim, Encoder, Input, header};

const BUFFER_SIZE: usize = 1 << 16;

/// A certificate could not be written, for instance because the disk is full.
#[derive(Debug, thiserror::Error)]
#[error("cannot write the certificate{}: {cause}", path.as_ref().map(|path| format!(" {}", path.display())).unwrap_or_default())]
pub struct WriteError {
    path: Option<PathBuf>,
    cause: io::Error,
    is_bad_path: bool,
}

impl WriteError {
    /// Whether the path could not be opened at all, which is the caller's mistake, unlike a write that fails later.
    pub fn is_bad_input(&self) -> bool {
        self.is_bad_path
    }
}

/// Writes the header at once, then the section as it is produced.
///
/// Writing cannot fail until [`finish`](Self::finish), which reports the first error, so that a search kernel needs no
/// error paths. A long search polls [`has_failed`](Self::has_failed) to stop early.
pub struct Writer<'a> {
    sink: Sink<'a>,
    path: Option<PathBuf>,
    buffer: Encoder,
    pub(crate) bound: usize,
    written: u64,
    error: Option<io::Error>,
}

enum Sink<'a> {
    Stream(Box<dyn Write + Send + 'a>),
    /// A temporary file beside the destination. Dropping it removes it.
    Staged {
        file: File,
        temporary: TempPath,
        destination: PathBuf,
    },
}

impl<'a> Writer<'a> {
    /// Starts a certificate in any sink, such as a `&mut Vec<u8>`.
    pub fn new(sink: impl Write + Send + 'a, input: &Input<'_>, claim: &Claim) -> Self {
        Self::start(Sink::Stream(Box::new(sink)), None, input, claim)
    }

    /// Starts a certificate that appears at `path` only when it is finished. Until then, and after any failure, an
    /// earlier file of that name stays as it was. A pipe or a device is written directly.
    pub fn create(path: &Path, input: &Input<'_>, claim: &Claim) -> Result<Self, WriteError> {
        let sink = if is_stream(path) { OpenOptions::new().write(true).open(path).map(stream) } else { stage(path) };
        Ok(Self::start(sink.map_err(|cause| failure(path, cause))?, Some(path.to_owned()), input, claim))
    }

    fn start(sink: Sink<'a>, path: Option<PathBuf>, input: &Input<'_>, claim: &Claim) -> Self {
        let mut buffer = Encoder::new();
        header::write(&mut buffer, input, claim);
        Self { sink, path, buffer, bound: claim.bound(), written: 0, error: None }
    }

    /// The place to append to the section. Ask for it anew for each record: that is when full buffers go out.
    #[inline]
    pub fn section(&mut self) -> &mut Encoder {
        if self.buffer.as_bytes().len() >= BUFFER_SIZE {
            self.drain();
        }
        &mut self.buffer
    }

    /// Whether a write has failed, so that further work on the proof is wasted.
    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    /// Ends the certificate, puts it in place, and returns its size in bytes.
    pub fn finish(mut self) -> Result<u64, WriteError> {
        self.buffer.raw(header::END);
        self.drain();
        let result = match (self.error, self.sink) {
            (Some(error), _) => Err(error),
            (None, Sink::Stream(mut stream)) => stream.flush(),
            (None, Sink::Staged { file, temporary, destination }) => {
                file.sync_all().and_then(|()| temporary.persist(destination).map_err(|failure| failure.error))
            }
        };
        result.map(|()| self.written).map_err(|cause| WriteError { path: self.path, cause, is_bad_path: false })
    }

    fn drain(&mut self) {
        let bytes = self.buffer.as_bytes();
        if self.error.is_none() {
            self.error = match &mut self.sink {
                Sink::Stream(stream) => stream.write_all(bytes).err(),
                Sink::Staged { file, .. } => file.write_all(bytes).err(),
            };
        }
        self.written += bytes.len() as u64;
        self.buffer.clear();
    }
}

/// Finds out before a long search whether [`Writer::create`] could write to `path`. Leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<(), WriteError> {
    if is_stream(path) { Ok(()) } else { stage(path).map(drop).map_err(|cause| failure(path, cause)) }
}

fn failure(path: &Path, cause: io::Error) -> WriteError {
    WriteError { path: Some(path.to_owned()), cause, is_bad_path: true }
}

/// Renaming over a pipe or a device would replace it with a plain file.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn stream<'a>(file: File) -> Sink<'a> {
    Sink::Stream(Box::new(file))
}

fn stage<'a>(path: &Path) -> io::Result<Sink<'a>> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // A symbolic link is followed, so that it stays a link.
    let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = destination.parent().ok_or(io::ErrorKind::NotFound)?;
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".certificate-")
        .make_in(folder, |name| OpenOptions::new().write(true).create_new(true).open(name))?
        .into_parts();
    Ok(Sink::Staged { file, temporary, destination })
}
