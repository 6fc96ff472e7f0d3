//! What every reader returns.

use super::names::Names;
use super::scale::Scale;
use crate::oracle::{AnyOracle, forward_oracle};

/// An oracle, with what it takes to speak of it in the user's terms.
pub(crate) struct Graph {
    pub oracle: AnyOracle,
    pub names: Names,
    pub scale: Scale,
    /// For two-mode data and linked tables, where each vertex comes from. Vertices in no pair are
    /// on no side.
    pub sides: Vec<Option<u32>>,
}

forward_oracle!(Graph, oracle);
