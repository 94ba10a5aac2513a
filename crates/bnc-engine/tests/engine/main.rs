//! The engine against brute force, through its public API.

mod audit;
mod checkpoints;
mod limits;
mod optimum;
mod problems;
