//! The spark of a matrix, with a proof.
