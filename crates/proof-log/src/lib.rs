//! Writes the steps of an LP-based search as a certificate.
