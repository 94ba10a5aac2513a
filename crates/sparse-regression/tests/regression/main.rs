//! The solver against brute force, on degenerate data, and under limits.

mod agreement;
mod brute_force;
mod degenerate;
mod instance;
mod limits;
