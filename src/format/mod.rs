//! Reading and writing instances and partitions. `docs/formats.md` is the manual.
//!
//! [`decode`] turns bytes into lines and fields. From the first of them [`detect`] picks the format,
//! whose own file or folder finds the names and values, of which [`values`] makes an instance.

// The stages that all formats share.
mod decode;
mod detect;
mod limits;
mod notes;
mod numbered;
mod options;
mod values;
mod write;

// One file or folder for each format.
mod cplib;
mod edges;
mod matrix;
mod metis;
mod mtx;
mod multicut;
mod pace;
pub(crate) mod partition_file;

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

pub(crate) use decode::{source, table, text};
pub(crate) use limits::check_vertices;
pub use notes::Note;
pub(crate) use notes::Notes;
#[cfg(feature = "cli")]
pub(crate) use options::Unlisted;
pub use options::{Format, Missing, ReadOptions, Repeats};
pub(crate) use values::names::csv_text;
pub use values::scale::Scale;
pub(crate) use values::{Graph, Names};
#[cfg(feature = "cli")]
pub(crate) use write::conflicts;
pub(crate) use write::export;

pub use crate::number::DecimalMark;
use crate::number::counted;
use crate::oracle::AnyOracle;
use crate::{Error, ErrorKind, Result};
use decode::sample::Sample;
use table::Rows;
use text::Text;

/// Reads an instance in any format. `path` serves only as a hint where the content leaves doubt.
pub(crate) fn read(
    reader: impl Read + Send,
    path: Option<&Path>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    options.check()?;
    let mut text = Text::new(reader)?;
    let format = match options.format {
        Some(format) => format,
        None if options.columns.is_some() => Format::Edges,
        None => detect::format(&text, path)?,
    };
    detect::skip_title(&mut text, format, notes);
    let read = match format {
        Format::Edges => edges::read,
        Format::Pace => pace::read,
        Format::Metis => metis::read,
        Format::Cplib => cplib::read,
        Format::Multicut => multicut::read,
        Format::Mtx => mtx::read,
        Format::Matrix => matrix::read,
    };
    let graph = read(&mut text, options, notes).map_err(|error| {
        // These formats have no banner, so the fault may lie in the guess.
        let is_guess = matches!(format, Format::Metis | Format::Cplib | Format::Matrix);
        if is_guess && options.format.is_none() && error.kind() == ErrorKind::Input {
            let title = format.title();
            return error.advise(format_args!("read as {title}, which ⟦format⟧ overrides"));
        }
        error
    })?;
    text.report(notes);
    let size = counted(graph.names.len(), "vertex");
    notes.lead(match &graph.oracle {
        AnyOracle::Sparse(sparse) => {
            let pairs = counted(sparse.listed(), "listed pair");
            format!("read as {}: {size}, {pairs}", format.title())
        }
        _ => format!("read as {}: {size}", format.title()),
    });
    Ok(graph)
}

/// Streams a table through the decoder, and gives `visit` the line and the fields of each row.
/// Errors are prefixed with the name of the file.
pub(crate) fn for_each_record(
    path: &Path,
    mut visit: impl FnMut(u64, &[Cow<str>]) -> Result<()>,
) -> Result<()> {
    let reader = source::open(path)?;
    let read = || {
        let mut text = Text::new(reader)?;
        let dialect = Sample::new(&text).dialect;
        while let Some(block) = text.next_block()? {
            let (mut rows, mut fields) = (Rows::new(&block, dialect), Vec::new());
            while let Some(line) = rows.next_fields(&mut fields)? {
                visit(line, &fields)?;
            }
        }
        Ok(())
    };
    read().map_err(|error: Error| error.context(source::title(path)))
}
