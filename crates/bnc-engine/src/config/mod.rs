//! What a user chooses before a solve, and the run that carries those choices through it.

pub mod builtin;
pub(crate) mod component;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod settings;
