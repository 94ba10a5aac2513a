//! Seeded test matrices and planted right-hand sides.
