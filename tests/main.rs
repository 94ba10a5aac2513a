//! End-to-end tests of the `ellzero` binary, one module for each command or shared feature.

mod checkpoints;
mod constrained;
mod distance;
mod experiment;
mod instances;
mod maxfs;
mod output;
mod parts;
mod recover;
mod regress;
mod settings;
mod solve;
mod spark;
mod spark_family;
mod stopping;
mod support;
mod tutorial;
mod usage;
mod verify;
