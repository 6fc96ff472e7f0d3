//! What the writers share, and the choice among them.

#[cfg(feature = "cli")]
pub(crate) mod conflicts;
pub(crate) mod export;
pub(super) mod listing;
