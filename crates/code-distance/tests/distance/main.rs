//! Both methods against brute force and known codes, and their certificates against the checker.

mod proofs;
mod search;
mod support;
