//! Circuit growth against brute force, through the engine, and its certificates against the checker.

mod long_runs;
mod proofs;
mod search;
mod support;
