//! End-to-end tests of the `ellzero` binary, one module for each command or shared feature.

mod checkpoints;
mod experiment;
mod output;
mod parts;
mod settings;
mod stopping;
mod support;
mod usage;
