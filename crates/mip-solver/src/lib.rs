//! General linear and mixed-integer programs on bnc-engine.
