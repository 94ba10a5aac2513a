//! The solver against brute force and planted solutions, through its public API.

mod brute_force;
mod codes;
mod options;
