//! What every reader returns.

use super::scale::Scale;
use crate::format::{Names, Sides};
use crate::oracle::{AnyOracle, forward_oracle};

/// An oracle, with what it takes to speak of it in the user's terms.
pub(crate) struct Graph {
    pub oracle: AnyOracle,
    pub names: Names,
    pub scale: Scale,
    pub sides: Sides,
}

forward_oracle!(Graph, oracle);
