//! The proof format of ellzero, and its independent checker.
