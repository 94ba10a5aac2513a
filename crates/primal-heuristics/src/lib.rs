//! Primal heuristics for bnc-engine.
