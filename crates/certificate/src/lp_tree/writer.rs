//! Turns the floating-point steps of a search into the exact steps of the section.
//!
//! The writer keeps the checker's own state. So it writes a step only if the step achieves something, with the
//! shortest multipliers that achieve it, and a row only when a step uses it. What it finishes, the checker accepts.

use std::collections::HashMap;

use super::combination::{Combination, MULTIPLIER_LIMIT};
use super::model::{Model, Variable};
use super::node::Node;
use super::reason::{Row, derive};
use super::record::{Record, write_row};
use super::tree::Tree;
use crate::reader::Reader;
use crate::verify::data_of;
use crate::{Input, Rejection, WriteError, Writer};

/// The integers that stand for a multiplier of 1, in the order tried. Each is the most composite that fits its number of
/// bytes, because the duals of small LPs are fractions with small denominators.
const SCALES: [f64; 3] = [120.0, 15_120.0, 1_441_440.0];

/// A proof that could not be completed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The input is not a recovery, or the variables break the rules of [`Variable`].
    #[error("the variables of the proof are not distinct statements about the solution of a recovery")]
    Variables,
    /// The steps given do not amount to a proof.
    #[error("the search took a step that it cannot justify: {0}")]
    Unjustified(#[from] Rejection),
    /// The file could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// A node of the tree. Steps on a node that is already refuted are ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(u64);

impl NodeId {
    /// The node without fixings.
    pub const ROOT: Self = Self(0);
    const REFUTED: Self = Self(u64::MAX);
}

/// Rows, each given by the bytes of its [`Reason`](super::Reason), with multipliers. Those that are not positive are
/// left out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Multipliers<'a> {
    /// The duals of an LP that minimises the number of nonzeros. The cutoff row joins them with multiplier 1.
    Duals(&'a [(&'a [u8], f64)]),
    /// A Farkas ray, or a single row that propagates.
    Ray(&'a [(&'a [u8], f64)]),
}

/// Writes an `lp-tree` section.
pub struct TreeWriter<'a> {
    writer: Writer<'a>,
    /// Its rows are those in the file, in that order.
    tree: Tree,
    /// Every row met so far, written or not.
    known: Vec<Row>,
    known_by_reason: HashMap<Box<[u8]>, usize>,
    /// For each known row its reason, and its number in the file once it is there.
    places: Vec<(Box<[u8]>, Option<usize>)>,
}

impl<'a> TreeWriter<'a> {
    /// Starts the section of `writer`, which was made for `input` and [`Method::LpTree`](crate::Method::LpTree).
    pub fn new(mut writer: Writer<'a>, input: &Input<'_>, variables: &[Variable]) -> Result<Self, TreeError> {
        let model = Model::new(&data_of(input, writer.bound)?, variables.to_vec()).ok_or(TreeError::Variables)?;
        Variable::write_all(variables, writer.section());
        let tree = Tree::new(model);
        Ok(Self { writer, tree, known: Vec::new(), known_by_reason: HashMap::new(), places: Vec::new() })
    }

    /// Whether nothing is left to prove at `node`.
    pub fn is_refuted(&self, node: NodeId) -> bool {
        !self.tree.open.contains_key(&node.0)
    }

    /// Whether `node` is refuted or has this fixing.
    pub fn implies(&self, node: NodeId, variable: usize, value: bool) -> bool {
        self.tree.open.get(&node.0).is_none_or(|state| state.has(variable, value))
    }

    /// Whether the file can no longer be written, so that the search may as well stop.
    pub fn has_failed(&self) -> bool {
        self.writer.has_failed()
    }

    /// Replaces `node` by its children with `variable` at 0 and at 1.
    pub fn branch(&mut self, node: NodeId, variable: usize) -> Result<[NodeId; 2], TreeError> {
        if variable >= self.tree.model.variables.len() {
            return Err(TreeError::Variables);
        }
        if self.implies(node, variable, false) {
            return Ok([node, NodeId::REFUTED]);
        }
        if self.implies(node, variable, true) {
            return Ok([NodeId::REFUTED, node]);
        }
        let children = [node, NodeId(self.tree.next_node)];
        self.write(&Record::Branch { node: node.0, variable })?;
        Ok(children)
    }

    /// Refutes `node` if the multipliers do, and otherwise fixes there all that they imply.
    pub fn infer(&mut self, node: NodeId, multipliers: Multipliers<'_>) -> Result<(), TreeError> {
        if self.is_refuted(node) {
            return Ok(());
        }
        let (cutoff, rows) = self.look_up(multipliers)?;
        let (model, state) = (&self.tree.model, &self.tree.open[&node.0]);
        let outcome = |combination: &Combination| match combination.consequences(model, &self.known, state) {
            None => Outcome::Contradiction,
            Some(fixings) => Outcome::Fixed(state.clone().with(model, &fixings)),
        };

        let largest = rows.iter().fold(cutoff, |largest, (_, multiplier)| multiplier.max(largest));
        let finest = (MULTIPLIER_LIMIT / 2) as f64 / largest;
        let unit = if cutoff > 0.0 { 1.0 } else { 1.0 / largest };
        let precise = round(cutoff, &rows, if rows.len() == 1 && cutoff == 0.0 { unit } else { finest });
        let best = outcome(&precise);
        if matches!(&best, Outcome::Fixed(Some(after)) if after == state) {
            return Ok(());
        }
        let scales = SCALES.iter().map(|scale| scale * unit).filter(|&scale| scale < finest && rows.len() > 1);
        let mut coarse = scales.map(|scale| round(cutoff, &rows, scale));
        let chosen = coarse.find(|combination| outcome(combination).is_as_good_as(&best)).unwrap_or(precise);

        let combination = self.publish(chosen);
        self.write(&match best {
            Outcome::Contradiction => Record::Refute { node: node.0, combination },
            Outcome::Fixed(_) => Record::Tighten { node: node.0, combination },
        })
    }

    /// Refutes `node` if the columns that it allows do not span `b`. This takes an exact elimination.
    pub fn refute_by_rank(&mut self, node: NodeId) -> Result<(), TreeError> {
        match self.tree.open.get(&node.0) {
            Some(state) if !state.spans_target(&self.tree.model) => self.write(&Record::Unspanned { node: node.0 }),
            _ => Ok(()),
        }
    }

    /// Ends the certificate and returns its size in bytes. Fails, and leaves no file, if a node is still open.
    pub fn finish(mut self) -> Result<u64, TreeError> {
        if !self.has_failed() {
            self.write(&Record::End)?;
        }
        Ok(self.writer.finish()?)
    }

    fn write(&mut self, record: &Record) -> Result<(), TreeError> {
        self.tree.apply(record)?;
        record.write(self.writer.section());
        Ok(())
    }

    /// The multiplier of the cutoff row, and the usable multipliers by known row, ascending and without repeats.
    fn look_up(&mut self, multipliers: Multipliers<'_>) -> Result<(f64, Vec<(usize, f64)>), Rejection> {
        let (cutoff, given) = match multipliers {
            Multipliers::Duals(given) => (1.0, given),
            Multipliers::Ray(given) => (0.0, given),
        };
        let usable = given.iter().filter(|(_, multiplier)| multiplier.is_normal() && *multiplier > 0.0);
        let mut rows = Vec::with_capacity(given.len());
        for &(reason, multiplier) in usable {
            rows.push((self.known_row(reason)?, multiplier));
        }
        rows.sort_unstable_by_key(|(row, _)| *row);
        rows.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 += next.1;
                true
            }
        });
        Ok((cutoff, rows))
    }

    fn known_row(&mut self, reason: &[u8]) -> Result<usize, Rejection> {
        if let Some(&row) = self.known_by_reason.get(reason) {
            return Ok(row);
        }
        let (row, mut bytes) = (self.known.len(), reason);
        let mut reader = Reader::with_buffer(&mut bytes, reason.len().max(1));
        let derived = derive(&mut reader, &self.tree.model, row)?;
        if !reader.is_at_end()? {
            return Err(reader.malformed("end of a reason"));
        }
        self.known.push(derived);
        self.known_by_reason.insert(reason.into(), row);
        self.places.push((reason.into(), None));
        Ok(row)
    }

    /// Writes the rows that the file lacks, and renumbers the combination to the file's order.
    fn publish(&mut self, mut combination: Combination) -> Combination {
        for (row, _) in &mut combination.rows {
            let (reason, place) = &mut self.places[*row];
            *row = *place.get_or_insert_with(|| {
                write_row(self.writer.section(), reason);
                self.tree.rows.push(self.known[*row].clone());
                self.tree.rows.len() - 1
            });
        }
        combination.rows.sort_unstable();
        combination
    }
}

/// What a combination does to a node.
enum Outcome {
    Contradiction,
    /// The node after the fixings, unless they contradict each other.
    Fixed(Option<Node>),
}

impl Outcome {
    fn is_as_good_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Contradiction, _) | (Self::Fixed(None), Self::Fixed(_)) => true,
            (Self::Fixed(Some(own)), Self::Fixed(Some(other))) => own.implies(other),
            _ => false,
        }
    }
}

fn round(cutoff: f64, rows: &[(usize, f64)], scale: f64) -> Combination {
    let integer = |multiplier: f64| ((multiplier * scale).round() as u64).min(MULTIPLIER_LIMIT - 1);
    let rows = rows.iter().map(|&(row, multiplier)| (row, integer(multiplier)));
    Combination { cutoff: integer(cutoff), rows: rows.filter(|(_, multiplier)| *multiplier > 0).collect() }
}
