//! Checkpoint files: the engine's state, tied to the input and to everything else that shapes the search.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bnc_engine::{Checkpoint, Settings};
use formats::Input;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::envelope::Envelope;
use super::options::CheckpointOptions;
use super::{Failure, check_writable, console};

const ENVELOPE: Envelope = Envelope { kind: "checkpoint", version: 1 };

/// Where a job's input comes from, and where its state goes.
pub(crate) trait Store: Send + Sync {
    fn open(&self, path: &Path) -> Result<Input, Failure>;
    fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure>;
}

/// What shapes a search, apart from its input files. Limits and threads do not.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    command: Vec<String>,
    seed: u64,
    switches: Vec<(String, bool)>,
    values: BTreeMap<String, f64>,
}

impl Identity {
    pub(super) fn new(command: Vec<String>, settings: &Settings) -> Self {
        Self { command, seed: settings.seed, switches: settings.switches.clone(), values: settings.values.clone() }
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::new().seed(self.seed);
        (settings.switches, settings.values) = (self.switches.clone(), self.values.clone());
        settings
    }

    /// The command line that has this identity.
    fn typed(&self) -> String {
        let seed = (self.seed != 0).then(|| format!("--seed={}", self.seed));
        let switches =
            self.switches.iter().map(|(name, on)| format!("--{}able={name}", if *on { "en" } else { "dis" }));
        let values = self.values.iter().map(|(key, value)| format!("--set={key}={value}"));
        self.command.iter().cloned().chain(seed).chain(switches).chain(values).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    identity: Identity,
    /// The hashes of the input files, in the order in which the command reads them.
    inputs: Vec<String>,
}

/// A checkpoint file, and the state that it held.
pub(crate) type Opened = (Arc<CheckpointFile>, Option<Checkpoint>);

pub(crate) struct CheckpointFile {
    path: PathBuf,
    header: Mutex<Header>,
    /// The file being resumed, and the hashes that it expects.
    resumed: Option<(PathBuf, Vec<String>)>,
}

impl CheckpointFile {
    pub(super) fn from_options(options: &CheckpointOptions, identity: Identity) -> Result<Option<Opened>, Failure> {
        let (path, source) = match (&options.checkpoint, &options.resume) {
            (None, None) => return Ok(None),
            (None, Some(None)) => return Err(Failure::usage("--resume needs a file, or --checkpoint FILE beside it")),
            (Some(path), None) => (path, None),
            (Some(path), Some(None)) => (path, Some(path).filter(|path| holds_something(path))),
            (path, Some(Some(source))) => (path.as_ref().unwrap_or(source), Some(source)),
        };
        let Some(source) = source else {
            if options.resume.is_some() {
                console::note(format_args!(
                    "there is no checkpoint in {} yet, so the search starts afresh",
                    path.display()
                ));
            }
            return Ok(Some((Arc::new(Self::create(path, identity)?), None)));
        };
        let sections = ENVELOPE.read(source)?;
        let (header, checkpoint): (Header, Checkpoint) =
            (decode(source, sections.first())?, decode(source, sections.get(1))?);
        if header.identity != identity {
            return Err(Failure::usage(format_args!(
                "{} belongs to another search: it was made by `{}`, and this is `{}`",
                source.display(),
                header.identity.typed(),
                identity.typed()
            )));
        }
        let same_file = path.canonicalize().ok() == source.canonicalize().ok();
        let file = if same_file { Self::at(path, identity)? } else { Self::create(path, identity)? };
        Ok(Some((Arc::new(Self { resumed: Some((source.clone(), header.inputs)), ..file }), Some(checkpoint))))
    }

    /// Refuses to replace a file, which may hold days of work.
    pub(crate) fn create(path: &Path, identity: Identity) -> Result<Self, Failure> {
        if holds_something(path) {
            let path = path.display();
            return Err(Failure::usage(format_args!("{path} exists: go on from it with --resume, or delete it first")));
        }
        Self::at(path, identity)
    }

    fn at(path: &Path, identity: Identity) -> Result<Self, Failure> {
        check_writable(path)?;
        Ok(Self { path: path.to_owned(), header: Mutex::new(Header { identity, inputs: Vec::new() }), resumed: None })
    }

    fn header(&self) -> MutexGuard<'_, Header> {
        self.header.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Enters the next input file. It fails if the search being resumed had another.
    pub(crate) fn admit(&self, input: Input) -> Result<Input, Failure> {
        let variable = input.variable().map(|name| format!(":{name}")).unwrap_or_default();
        let hash = format!("{:x}{variable}", Sha256::digest(input.bytes()?));
        let mut header = self.header();
        if let Some((source, _)) =
            self.resumed.as_ref().filter(|(_, hashes)| hashes.get(header.inputs.len()) != Some(&hash))
        {
            let (source, name) = (source.display(), input.name());
            return Err(Failure::usage(format_args!(
                "{source} belongs to another input: {name} is not the file it was made from"
            )));
        }
        header.inputs.push(hash);
        Ok(input)
    }
}

impl Store for CheckpointFile {
    fn open(&self, path: &Path) -> Result<Input, Failure> {
        self.admit(Input::open(path)?)
    }

    fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        let header = encode(&*self.header())?;
        ENVELOPE.write(&self.path, &[&header, &encode(checkpoint)?])
    }
}

fn holds_something(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

pub(super) fn encode(value: &impl Serialize) -> Result<Vec<u8>, Failure> {
    serde_json::to_vec(value).map_err(Failure::internal)
}

pub(super) fn decode<T: DeserializeOwned>(path: &Path, section: Option<&Vec<u8>>) -> Result<T, Failure> {
    serde_json::from_slice(section.map_or(&[], Vec::as_slice))
        .map_err(|error| Failure::usage(format_args!("{}: this file is damaged: {error}", path.display())))
}
