//! Exact sparsity solvers, and the branch-and-cut framework under them.
