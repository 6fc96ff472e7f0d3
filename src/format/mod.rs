//! Reading and writing instances and partitions. `docs/formats.md` is the manual.
//!
//! [`decode`] turns bytes into lines and fields. From the first of them [`detect`] picks the format,
//! whose own file or folder finds the names and values, of which [`values`] makes an instance.

// The stages that all formats share.
pub(crate) mod arrays;
mod attributed;
mod decode;
mod detect;
mod limits;
mod notes;
mod numbered;
mod options;
mod values;
mod write;

// One file or folder for each format.
pub(crate) mod constraint_files;
mod cplib;
mod edges;
pub(crate) mod features;
mod gml;
mod graphml;
mod matrix;
mod metis;
mod mtx;
mod multicut;
mod pace;
mod pajek;
pub(crate) mod partition_file;
mod phylip;

use std::io::Read;
use std::path::Path;

pub(crate) use decode::{source, table, text};
pub(crate) use edges::titled;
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
use crate::{ErrorKind, Result};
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
        None if options.columns.is_some() => detect::with_columns(&text),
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
        Format::Matrix if text.array().is_some() => arrays::read,
        Format::Matrix => matrix::read,
        Format::Pajek => pajek::read,
        Format::Gml => gml::read,
        Format::Graphml => graphml::read,
        Format::Phylip => phylip::read,
        Format::Vectors => features::vectors::read,
        Format::Labels => features::labels::read,
    };
    let graph = read(&mut text, options, notes).map_err(|error| {
        // These formats have no banner, so the fault may lie in the guess.
        let is_guess = matches!(
            format,
            Format::Metis | Format::Cplib | Format::Matrix | Format::Phylip
        );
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
