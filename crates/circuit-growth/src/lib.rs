//! Smallest circuits of sparse matrices, as a subtree solver.
