//! Best-subset and l0-penalised least squares, solved exactly.
