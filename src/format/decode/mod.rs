//! From bytes to lines and fields, whatever the format.

pub(super) mod sample;
pub(crate) mod source;
pub(crate) mod table;
pub(crate) mod text;
pub(super) mod vocabulary;
