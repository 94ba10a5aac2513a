//! Why a certificate is not accepted.

use crate::{Method, Problem};

/// The first fault found in a certificate. Indices are 0-based in the fields and 1-based in the messages.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// Reading failed, which says nothing about the proof.
    #[error("the certificate cannot be read: {0}")]
    Unreadable(String),
    /// The file does not start as a certificate does.
    #[error("the file is not an ellzero certificate")]
    NotACertificate,
    /// The file has a format version that this checker does not know.
    #[error("the certificate has format version {0}, and this checker reads version {known}", known = crate::header::VERSION)]
    UnknownVersion(u64),
    /// The file ends before the proof does.
    #[error("the certificate is truncated")]
    Truncated,
    /// An item breaks the format.
    #[error("the certificate is damaged near byte {position}: invalid {what}")]
    Malformed {
        /// The bytes read up to and including the item.
        position: u64,
        /// The kind of item.
        what: &'static str,
    },
    /// The certificate was written for another matrix.
    #[error("the certificate is for another matrix, of {rows} rows and {columns} columns")]
    OtherMatrix {
        /// The rows of that matrix.
        rows: u64,
        /// The columns of that matrix.
        columns: u64,
    },
    /// The certificate was written for another right-hand side.
    #[error("the certificate is for another right-hand side")]
    OtherTarget,
    /// The certificate is for a recovery, and no right-hand side was given.
    #[error("the certificate is for a recovery, so it needs the right-hand side too")]
    MissingTarget,
    /// A right-hand side was given, and the certificate's problem has none.
    #[error("the certificate is for a {0}, which has no right-hand side")]
    UnexpectedTarget(Problem),
    /// The problem is over GF(2), and an entry is not an integer.
    #[error("the certificate is over GF(2), and the matrix has an entry that is not an integer")]
    NotBinary,
    /// The support that should show the upper bound is not a solution.
    #[error("the upper bound fails: the given support is not a solution")]
    FalseWitness,
    /// The problem is claimed infeasible and has a solution.
    #[error("the problem is claimed infeasible, but it has a solution")]
    Feasible,
    /// A parity check given for a cospark or a generator matrix is not orthogonal to the input.
    #[error("parity check {} is not orthogonal to the input", .0 + 1)]
    FalseParityCheck(usize),
    /// A row of an LP tree does not follow from its reason.
    #[error("row {} of the tree does not follow from its reason: {fault}", .row + 1)]
    FalseRow {
        /// The row's place among the rows of the section.
        row: usize,
        /// What is wrong with the reason.
        fault: &'static str,
    },
    /// The multipliers at a leaf of an LP tree give no contradiction.
    #[error("the lower bound fails: the multipliers at node {node} of the tree give no contradiction")]
    WeakMultipliers {
        /// The node's number in the section.
        node: u64,
    },
    /// A leaf of an LP tree claims that its columns do not span the right-hand side, and they do.
    #[error("the lower bound fails: the columns left at node {node} of the tree span the right-hand side")]
    Spanned {
        /// The node's number in the section.
        node: u64,
    },
    /// A step of an LP tree is about a node that was never made, or is already refuted.
    #[error("a step refers to node {node} of the tree, which is not open")]
    UnknownNode {
        /// The node's number in the section.
        node: u64,
    },
    /// An LP tree ends while a branch is still open.
    #[error("the lower bound fails: node {node} of the tree is never refuted")]
    OpenNode {
        /// The lowest number of an open node.
        node: u64,
    },
    /// A growth tree closes the node with these chosen columns, and the bound there is too weak.
    #[error("the lower bound fails: the counting bound does not rule out columns {}", one_based(.0))]
    WeakGrowthBound(Vec<usize>),
    /// A growth tree branches, at the node with these chosen columns, on rows that need no further column.
    #[error("the lower bound fails: columns {} need no further column in the rows named", one_based(.0))]
    FalseBranching(Vec<usize>),
    /// A node of a growth tree lacks a child.
    #[error("the lower bound fails: no branch adds column {} to columns {}", .column + 1, one_based(.chosen))]
    MissingGrowthBranch {
        /// The chosen columns of the node.
        chosen: Vec<usize>,
        /// The column that is neither a child nor ruled out.
        column: usize,
    },
    /// No growth tree starts from this column or from one of its orbit.
    #[error("the lower bound fails: no tree covers the circuits through column {}", .0 + 1)]
    MissingStart(usize),
    /// A growth tree calls these columns dependent, and they are not.
    #[error("the lower bound fails: columns {} are not dependent", one_based(.0))]
    FalseDependence(Vec<usize>),
    /// The permutation with this number is not a symmetry of the input.
    #[error("permutation {} is not a symmetry of the matrix", .0 + 1)]
    FalseSymmetry(usize),
    /// The proof says that a number above 1 divides the weight of every word, and it does not.
    #[error("the weights of the words are not all divisible as the proof claims")]
    FalseParity,
    /// The set with this number is not an information set of the code, or lacks one of its own columns.
    #[error("set {} is not an information set with the own columns given", .0 + 1)]
    FalseInformationSet(usize),
    /// The enumeration over information sets proves only this bound.
    #[error("the lower bound fails: the information sets prove only a distance of {0}")]
    WeakEnumeration(usize),
    /// A covering design lacks a branch that a solution below the bound could take.
    #[error("the lower bound fails: no block covers {room} nonzeros among the last {columns} columns of a branch")]
    MissingBlock {
        /// The columns that the branch has left.
        columns: usize,
        /// The nonzeros that a solution may have among them.
        room: usize,
    },
    /// The method cannot prove a bound for this problem.
    #[error("the method {0} does not apply to this problem")]
    WrongMethod(Method),
    /// The checker came upon a solution below the claimed optimum.
    #[error("the lower bound fails: a solution with {} nonzeros exists", .0.len())]
    SmallerSolution(Vec<usize>),
}

fn one_based(columns: &[usize]) -> String {
    columns.iter().map(|column| (column + 1).to_string()).collect::<Vec<_>>().join(", ")
}
