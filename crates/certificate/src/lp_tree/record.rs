//! The records of the section, in both directions.

use super::combination::{Combination, MULTIPLIER_LIMIT};
use super::reason::{Row, derive};
use super::tree::Tree;
use crate::reader::Reader;
use crate::{Encoder, Rejection};

const END: u8 = 0;
const ROW: u8 = 1;
const BRANCH: u8 = 2;
const TIGHTEN: u8 = 3;
const REFUTE: u8 = 4;
const UNSPANNED: u8 = 5;

/// One step. Each names its node, so the steps of parallel workers may interleave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Record {
    End,
    /// A new row. In the file it is its reason: see [`write_row`].
    Row(Row),
    /// The child with the variable at 0 keeps the node's number, and the other takes the next unused one.
    Branch {
        node: u64,
        variable: usize,
    },
    Tighten {
        node: u64,
        combination: Combination,
    },
    Refute {
        node: u64,
        combination: Combination,
    },
    /// The columns that the node allows do not span `b`.
    Unspanned {
        node: u64,
    },
}

impl Record {
    pub(super) fn read(reader: &mut Reader<'_>, tree: &Tree) -> Result<Self, Rejection> {
        Ok(match reader.byte()? {
            END => Self::End,
            ROW => Self::Row(derive(reader, &tree.model, tree.rows.len())?),
            BRANCH => Self::Branch {
                node: reader.unsigned()?,
                variable: reader.index(tree.model.variables.len(), "branching variable")?,
            },
            TIGHTEN => Self::Tighten { node: reader.unsigned()?, combination: read_combination(reader, tree)? },
            REFUTE => Self::Refute { node: reader.unsigned()?, combination: read_combination(reader, tree)? },
            UNSPANNED => Self::Unspanned { node: reader.unsigned()? },
            _ => return Err(reader.malformed("kind of record")),
        })
    }

    pub(super) fn write(&self, encoder: &mut Encoder) {
        match self {
            Self::End => encoder.byte(END),
            Self::Unspanned { node } => encoder.byte(UNSPANNED).unsigned(*node),
            Self::Row(_) => unreachable!("a row is written as its reason"),
            Self::Branch { node, variable } => encoder.byte(BRANCH).unsigned(*node).index(*variable),
            Self::Tighten { node, combination } => {
                write_combination(encoder.byte(TIGHTEN).unsigned(*node), combination)
            }
            Self::Refute { node, combination } => write_combination(encoder.byte(REFUTE).unsigned(*node), combination),
        };
    }
}

pub(super) fn write_row(encoder: &mut Encoder, reason: &[u8]) {
    encoder.byte(ROW).raw(reason);
}

/// The rows ascend, and each is written as the number of rows skipped since the one before.
fn write_combination<'a>(encoder: &'a mut Encoder, combination: &Combination) -> &'a mut Encoder {
    encoder.unsigned(combination.cutoff).index(combination.rows.len());
    let mut next = 0;
    for &(row, multiplier) in &combination.rows {
        encoder.index(row - next).unsigned(multiplier);
        next = row + 1;
    }
    encoder
}

fn read_combination(reader: &mut Reader<'_>, tree: &Tree) -> Result<Combination, Rejection> {
    let mut combination = Combination { cutoff: read_multiplier(reader)?, rows: Vec::new() };
    let mut next = 0;
    for _ in 0..reader.count(tree.rows.len(), "number of multipliers")? {
        let row = next + reader.index(tree.rows.len() - next, "row")?;
        combination.rows.push((row, read_multiplier(reader)?));
        next = row + 1;
    }
    Ok(combination)
}

fn read_multiplier(reader: &mut Reader<'_>) -> Result<u64, Rejection> {
    match reader.unsigned()? {
        multiplier if multiplier < MULTIPLIER_LIMIT => Ok(multiplier),
        _ => Err(reader.malformed("multiplier")),
    }
}
