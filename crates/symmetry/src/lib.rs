//! Verified automorphisms of a matrix, and their orbits.
