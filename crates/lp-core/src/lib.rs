//! A sparse, bounded revised simplex method with warm starts.
