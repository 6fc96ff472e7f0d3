//! Reading and writing instances and partitions. `docs/formats.md` is the manual.
//!
//! [`decode`] turns bytes into lines, and into the rows of a [`table`]. From the first of them [`detect`] picks the format,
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
pub(crate) mod table;
mod values;
mod write;

// One file or folder for each format.
pub(crate) mod constraint_files;
mod cplib;
pub(crate) mod edges;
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

use std::path::Path;

pub(crate) use decode::{delimited, source, text};
pub(crate) use limits::check_vertices;
pub use notes::Note;
pub(crate) use notes::Notes;
#[cfg(feature = "cli")]
pub(crate) use options::Unlisted;
pub use options::{Format, Missing, ReadOptions, Repeats};
pub(crate) use values::names::csv_text;
pub use values::scale::Scale;
pub(crate) use values::sides::Sides;
pub(crate) use values::{Graph, Names};
#[cfg(feature = "cli")]
pub(crate) use write::conflicts;
pub(crate) use write::export;

pub use crate::number::DecimalMark;
use crate::number::counted;
use crate::oracle::AnyOracle;
use crate::{Error, ErrorKind, Result};

// What nearly every reader needs, so that each takes it from here.
use decode::delimited::Dialect;
use decode::text::{Block, Line, NO_LINE, Text, at_line, shown};
use limits::reserve;
use table::body::{Body, Top};
use table::content::Content;
use table::frame::{Frame, Heading};
use table::sample::{Record, Sample};
use table::{Table, cell::Cell, rows::Row, vocabulary};
use values::{assemble, fixed_point::Values, name_table::NameTable, names::plain_number};
use values::{pairs::Pairs, square::Square, weights::WeightRule, words};
use write::listing::Listing;

/// Reads an instance in any format. `path` serves only as a hint where the content leaves doubt.
pub(crate) fn read(
    mut table: Table,
    path: Option<&Path>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    options.check()?;
    let format = match options.format {
        Some(format) => format,
        None if options.columns.is_some() => detect::with_columns(&table.text),
        None => detect::format(&table, path)?,
    };
    detect::skip_title(&mut table.text, format, notes);
    let text = &mut table.text;
    let graph = match format {
        Format::Pace => pace::read(text, options, notes),
        Format::Metis => metis::read(text, options, notes),
        Format::Cplib => cplib::read(text, options, notes),
        Format::Multicut => multicut::read(text, options, notes),
        Format::Mtx => mtx::read(text, options, notes),
        Format::Pajek => pajek::read(text, options, notes),
        Format::Gml => gml::read(text, options, notes),
        Format::Graphml => graphml::read(text, options, notes),
        Format::Phylip => phylip::read(text, options, notes),
        Format::Edges => edges::read(&mut table, options, notes),
        Format::Matrix => matrix::read(&mut table, options, notes),
        Format::Vectors => features::vectors::read(&mut table, options, notes),
        Format::Labels => features::labels::read(&mut table, options, notes),
    };
    let graph = graph.map_err(|error| {
        let error = table.text.source.warnings.iter().fold(error, Error::advise);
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
    table.text.report(notes);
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
