//! Domain propagation for bnc-engine.
