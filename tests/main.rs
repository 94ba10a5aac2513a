//! End-to-end tests of the `ellzero` binary, one module for each command or shared feature.

mod support;
mod usage;
