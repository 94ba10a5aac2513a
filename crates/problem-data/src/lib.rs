//! Matrices with exact entries, and linear models: what the readers give and the solvers take.
