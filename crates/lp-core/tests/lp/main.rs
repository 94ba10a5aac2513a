//! The simplex method against independent solvers, against its own cold solves, and against its certificates.

mod edits;
mod examples;
mod model;
mod oracle;
