//! What a solver's author writes: the plugin traits, what each may do, and their registration.

pub(crate) mod context;
pub(crate) mod dive;
pub(crate) mod event;
pub(crate) mod registry;
pub(crate) mod reliability;
pub(crate) mod selectors;
pub(crate) mod traits;
