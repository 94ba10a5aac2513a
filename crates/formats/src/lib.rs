//! Readers and writers for matrices and linear models.
