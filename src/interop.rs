//! What the Python package needs in order to share the rules of files and the command line. Unlike
//! the rest of the library, it may change in any release.

use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "cli")]
pub use crate::cli::run_command;
use crate::format::constraint_files::{read_groups, read_pairs};
pub use crate::format::table::cell::Kind;
pub use crate::format::table::frame::{Array, Cells, Column, Frame, Heading};
pub use crate::format::table::sample::SAMPLE_ROWS;
use crate::format::table::{Input, Table};
use crate::format::{Names, Notes, edges};
use crate::instance::Spec;
use crate::{Constraints, Instance, Note, Partition, ReadOptions, Result, Vertices};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn parse_duration(text: &str) -> Result<std::time::Duration> {
    crate::number::parse_duration(text)
}

/// The same options, with more vertices in a frame.
pub fn with_vertices(mut options: ReadOptions, frame: Option<Arc<Frame>>) -> ReadOptions {
    options.listed_vertices = frame.map(|frame| Input::Frame(frame, "vertices".into()));
    options
}

/// Reads a frame as the same table is read from a file.
pub fn read(frame: Arc<Frame>, options: &ReadOptions) -> Result<Instance> {
    Instance::read_table(Table::of_frame(frame)?, None, options)
}

/// The columns that matter in a table of pairs, going by its first [`SAMPLE_ROWS`], and whether
/// any of them name linked tables. Of the others, [`read`] needs only those rows.
pub fn pair_columns(head: Arc<Frame>, options: &ReadOptions) -> Result<(Vec<usize>, bool)> {
    let (all, reading) = (
        0..head.columns.len(),
        edges::reading(&Table::of_frame(head)?, options)?,
    );
    Ok((
        all.filter(|&at| reading.uses(at)).collect(),
        reading.tables.is_some(),
    ))
}

/// A graph from the two ends of each edge in turn, which must be among the vertices, and a row of
/// attributes for each.
pub fn graph(
    vertices: Vertices,
    ends: &[u32],
    attributes: &Frame,
    options: &ReadOptions,
) -> Result<Instance> {
    Instance::from_arrays(vertices, options, &|names, notes| {
        edges::graph::read(names, ends.into(), (attributes, &[]), options, notes)
    })
}

/// The name of a vertex within its side or linked table.
pub fn bare_name(instance: &Instance, vertex: usize) -> String {
    (instance.graph().sides).bare_name(&instance.graph().names, vertex)
}

/// The names, if they are ascending numbers.
pub fn whole_names(instance: &Instance) -> Option<Vec<u32>> {
    match &instance.graph().names {
        Names::Range { first, count } => Some((*first as u32..).take(*count).collect()),
        Names::Numbers(numbers) => Some(numbers.clone()),
        Names::Texts(_) => None,
    }
}

/// The titles of the sides or linked tables, and whether two of them share a name.
pub fn sides(instance: &Instance) -> (Vec<&str>, bool) {
    let sides = &instance.graph().sides;
    let titles = sides
        .prefixes
        .iter()
        .map(|prefix| prefix.strip_suffix(':').unwrap_or(prefix));
    (titles.collect(), sides.is_prefixed)
}

/// The partition in a frame. Only as the argument `start` may it lack vertices, with a warning.
pub fn partition(
    instance: &Instance,
    frame: Arc<Frame>,
    argument: &str,
) -> Result<(Partition, Option<Note>)> {
    instance.partition_in(&Input::Frame(frame, argument.into()), argument == "start")
}

/// Adds the constraints in a frame that was given as `must_link`, `cannot_link` or `one_per`.
pub fn constrain(
    instance: &Instance,
    constraints: Constraints,
    frame: Arc<Frame>,
    argument: &str,
) -> Result<(Constraints, Vec<Note>)> {
    let (input, graph) = (&Input::Frame(frame, argument.into()), instance.graph());
    let mut notes = Notes::default();
    let constraints = match argument {
        "must_link" => constraints.must_link(read_pairs(input, graph, &mut notes)?),
        "cannot_link" => constraints.cannot_link(read_pairs(input, graph, &mut notes)?),
        _ => constraints.one_per(read_groups(input, graph, &mut notes)?),
    };
    Ok((constraints, notes.0))
}

/// Whether a note is beside the point once there are constraints.
pub fn presumes_no_constraints(note: &Note) -> bool {
    note.presumes_no_constraints()
}

/// Whether `spec` names the integers or a generator, and so no file.
pub fn is_built_in(spec: &str) -> bool {
    Spec::is_built_in(spec)
}

/// Refuses a `spec` that names a file that is not there.
pub fn check_exists(spec: &str) -> Result<()> {
    match is_built_in(spec) || Path::new(spec).try_exists().unwrap_or(true) {
        true => Ok(()),
        false => Spec::file(Path::new(spec)).map(drop),
    }
}
