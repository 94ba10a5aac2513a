//! Part files: a share of a search, with its command line, its settings and its input files.

use std::path::{Path, PathBuf};

use bnc_engine::{Checkpoint, Settings};
use formats::Input;
use serde::{Deserialize, Serialize};

use super::checkpoint::{Identity, Store, decode, encode};
use super::envelope::Envelope;
use super::{Failure, Invocation};
use crate::commands;

const ENVELOPE: Envelope = Envelope { kind: "part", version: 1 };

/// All that the parts of one split have in common.
#[derive(PartialEq)]
pub(crate) struct Part {
    header: Header,
    /// The bytes of each of the header's files.
    contents: Vec<Vec<u8>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Header {
    command: Vec<String>,
    identity: Identity,
    files: Vec<FileName>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct FileName {
    /// As it stands in the command.
    argument: String,
    name: String,
    variable: Option<String>,
}

impl Part {
    /// A part with no files yet.
    pub(crate) fn new(invocation: &Invocation, settings: &Settings) -> Result<Self, Failure> {
        let (command, identity) = (invocation.problem_words()?, invocation.identity(settings));
        Ok(Self { header: Header { command, identity, files: Vec::new() }, contents: Vec::new() })
    }

    pub(crate) fn add_file(&mut self, argument: &Path, input: &Input) -> Result<(), Failure> {
        let (name, variable) = (input.name().to_owned(), input.variable().map(str::to_owned));
        self.header.files.push(FileName { argument: argument.to_string_lossy().into_owned(), name, variable });
        self.contents.push(input.bytes()?.to_vec());
        Ok(())
    }

    pub(crate) fn read(path: &Path) -> Result<(Self, Checkpoint), Failure> {
        let mut sections = ENVELOPE.read(path)?;
        let (header, checkpoint) = (decode(path, sections.first())?, decode(path, sections.get(1))?);
        Ok((Self { header, contents: sections.split_off(2) }, checkpoint))
    }

    pub(crate) fn write(&self, path: &Path, checkpoint: &Checkpoint) -> Result<(), Failure> {
        let (header, checkpoint) = (encode(&self.header)?, encode(checkpoint)?);
        let sections: Vec<&[u8]> =
            [&header, &checkpoint].into_iter().chain(&self.contents).map(Vec::as_slice).collect();
        ENVELOPE.write(path, &sections)
    }

    pub(crate) fn identity(&self) -> &Identity {
        &self.header.identity
    }

    /// The command that was split. It reads and writes no file of its own, whoever made the part.
    pub(crate) fn invocation(&self) -> Result<Invocation, Failure> {
        let invocation = commands::parse_solver(self.header.command.iter().map(Into::into))?;
        invocation.problem_words()?;
        Ok(invocation)
    }

    /// The copy of the file that the command names `argument`.
    pub(crate) fn open(&self, argument: &Path) -> Result<Input, Failure> {
        let mut files = self.header.files.iter().zip(&self.contents);
        let (file, bytes) = files.find(|(file, _)| Path::new(&file.argument) == argument).ok_or_else(|| {
            Failure::usage(format_args!("the part does not contain {}, which its command reads", argument.display()))
        })?;
        Ok(Input::from_bytes(&file.name, bytes.clone()).with_variable(file.variable.clone()))
    }

    /// The store that saves this part's progress in the file at `path`.
    pub(crate) fn stored_at(self, path: PathBuf) -> impl Store {
        PartFile { part: self, path }
    }
}

struct PartFile {
    part: Part,
    path: PathBuf,
}

impl Store for PartFile {
    fn open(&self, path: &Path) -> Result<Input, Failure> {
        self.part.open(path)
    }

    fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        self.part.write(&self.path, checkpoint)
    }
}
