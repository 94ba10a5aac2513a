//! A branch-and-cut engine with plugins.
