//! The record of finished runs, from which an interrupted study goes on.
//!
//! Each run is one line of JSON, appended when it ends, under a hash of its command line and input files. A line cut
//! short by a crash is ignored, and an edited study repeats only the runs that changed.

use std::collections::{BTreeMap, HashMap};
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::shell::Failure;

/// The status of a run that printed no answer.
pub(super) const FAILED: &str = "failed";

/// The parts of a run's JSON answer that a study uses.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    pub(super) status: String,
    pub(super) objective: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) nodes: u64,
    pub(super) seconds: f64,
    /// The largest absolute value in the solution.
    pub(super) largest_value: Option<f64>,
    pub(super) components: BTreeMap<String, Effort>,
    pub(super) message: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Effort {
    pub(super) calls: u64,
    pub(super) effect: BTreeMap<String, u64>,
    pub(super) seconds: f64,
}

impl Record {
    pub(super) fn failed(message: impl Into<String>) -> Self {
        Self { status: FAILED.to_owned(), message: message.into(), ..Self::default() }
    }

    pub(super) fn is_solved(&self) -> bool {
        matches!(self.status.as_str(), "optimal" | "infeasible" | "unbounded")
    }
}

#[derive(Serialize, Deserialize)]
struct Line {
    key: String,
    record: Record,
}

/// The journal file, locked for as long as this value lives.
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    records: HashMap<String, Record>,
}

impl Journal {
    pub(crate) fn open(folder: &Path) -> Result<Self, Failure> {
        let path = folder.join("journal.jsonl");
        let unwritable = |error| Failure::unwritable(&path, error);
        let mut file = OpenOptions::new().read(true).append(true).create(true).open(&path).map_err(unwritable)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Failure::usage(format!("another experiment is running in {}", folder.display())));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(unwritable)?;
        if bytes.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n").map_err(unwritable)?;
        }
        let lines = bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice::<Line>(line).ok());
        Ok(Self { records: lines.map(|line| (line.key, line.record)).collect(), path, file })
    }

    /// Forgets all runs.
    pub(crate) fn clear(&mut self) -> Result<(), Failure> {
        self.records.clear();
        self.file.set_len(0).map_err(|error| Failure::unwritable(&self.path, error))
    }

    pub(super) fn find(&self, key: &str) -> Option<&Record> {
        self.records.get(key)
    }

    pub(super) fn add(&mut self, key: String, record: Record) -> Result<(), Failure> {
        let line = Line { key, record };
        let text = serde_json::to_string(&line).map_err(Failure::internal)? + "\n";
        self.file.write_all(text.as_bytes()).map_err(|error| Failure::unwritable(&self.path, error))?;
        self.records.insert(line.key, line.record);
        Ok(())
    }
}
