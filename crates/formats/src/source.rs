//! Where the bytes of an input come from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::limits;
use crate::matrix_market::CHUNK_BYTES;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Loaded(Vec<u8>),
    /// A large file, which is loaded only if it cannot be streamed.
    Deferred(PathBuf, OnceLock<Vec<u8>>),
}

impl Source {
    pub(crate) fn standard_input() -> io::Result<Self> {
        load(&mut io::stdin().lock(), 0).map(Self::Loaded)
    }

    pub(crate) fn file(path: &Path) -> io::Result<Self> {
        let (mut file, length) = open(path)?;
        if (CHUNK_BYTES as u64..=limits::FILE_BYTES).contains(&length) && path.is_file() {
            // A name such as /dev/stdin need not start afresh when it is opened again.
            if let Some(path) = path.canonicalize().ok().filter(|path| !path.starts_with("/dev")) {
                return Ok(Self::Deferred(path, OnceLock::new()));
            }
        }
        load(&mut file, length).map(Self::Loaded)
    }

    pub(crate) fn bytes(&self) -> io::Result<&[u8]> {
        match self {
            Self::Loaded(bytes) => Ok(bytes),
            Self::Deferred(path, cell) => {
                if let Some(bytes) = cell.get() {
                    return Ok(bytes);
                }
                let bytes = open(path).and_then(|(mut file, length)| load(&mut file, length))?;
                Ok(cell.get_or_init(|| bytes))
            }
        }
    }

    /// The file and its length, unless its bytes are loaded: a caller who has seen those must get their matrix.
    pub(crate) fn unloaded(&self) -> Option<(File, u64)> {
        match self {
            Self::Deferred(path, cell) if cell.get().is_none() => open(path).ok(),
            _ => None,
        }
    }
}

fn open(path: &Path) -> io::Result<(File, u64)> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    Ok((file, length))
}

fn load(source: &mut dyn Read, expected: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it exceeds the limit of {} GiB", limits::FILE_BYTES >> 30));
    if expected > limits::FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize).map_err(io::Error::other)?;
    source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}
