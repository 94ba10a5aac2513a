//! Cutting planes for bnc-engine.
