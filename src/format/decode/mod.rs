//! From bytes to lines, fields and frames, whatever the format.

mod binary;
pub(crate) mod delimited;
pub(super) mod entities;
mod npy;
pub(crate) mod source;
pub(crate) mod text;
mod workbook;
pub(super) mod xml;
