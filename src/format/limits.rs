//! The limits on what a file may make a reader allocate.

use crate::number::grouped;
use crate::{Error, Result, memory};

/// The most vertices in a file or from a generator.
pub(super) const MAX_VERTICES: u64 = 1_000_000_000;

/// The deepest that the elements of XML, or the lists of GML, may lie within each other.
pub(super) const MAX_NESTING: usize = 256;
/// The most bytes in one tag or text of XML, or in a string of GML that spans lines.
pub(super) const MAX_TOKEN: usize = 32 << 20;

/// What a large list must leave free for the small, unchecked needs of the reader.
const HEADROOM: u64 = 64 << 20;

/// Refuses more vertices than the limit.
pub(crate) fn check_vertices(count: u64) -> Result<usize> {
    if count > MAX_VERTICES {
        return Err(Error::too_large(format!(
            "{} vertices are more than the limit of {}",
            grouped(count.into()),
            grouped(MAX_VERTICES.into())
        )));
    }
    Ok(count as usize)
}

/// As `Vec::reserve`, but running out of memory is an error and not the end of the process.
#[inline]
pub(super) fn reserve<T>(list: &mut Vec<T>, additional: usize) -> Result<()> {
    if list.capacity() - list.len() >= additional {
        return Ok(());
    }
    let growth = additional.max(list.len() / 2).max(16);

    let bytes = (growth as u64).saturating_mul(size_of::<T>() as u64);
    memory::ensure(bytes.saturating_add(bytes.min(HEADROOM)), "reading further")?;
    list.try_reserve_exact(growth).map_err(|_| out_of_memory())
}

pub(super) fn out_of_memory() -> Error {
    Error::too_large("reading further needs more memory than is available")
}

pub(super) fn too_deep(line: u64) -> Error {
    Error::too_large(format!(
        "line {line}: the nesting is past the limit of {MAX_NESTING} levels"
    ))
}

pub(super) fn too_long(line: u64) -> Error {
    let limit = memory::describe(MAX_TOKEN as u64);
    Error::too_large(format!(
        "line {line}: a tag or a text is past the limit of {limit}"
    ))
}
