//! From bytes to lines and fields, whatever the format.

mod binary;
pub(super) mod entities;
pub(super) mod npy;
pub(super) mod sample;
pub(crate) mod source;
pub(crate) mod table;
pub(crate) mod text;
pub(super) mod vocabulary;
mod workbook;
pub(super) mod xml;
