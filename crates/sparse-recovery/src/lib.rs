//! The sparsest solution of Ax = b, with a proof.
