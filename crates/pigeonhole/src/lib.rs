//! Smallest circuits of dense matrices, as a subtree solver.
