//! Every inequality against every solution of small systems.
