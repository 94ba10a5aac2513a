//! Rank, bases, circuits and covectors of a matrix over a field.
