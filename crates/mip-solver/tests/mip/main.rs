//! The solver against brute force, and on models that invite a wrong answer.

mod brute_force;
mod examples;
