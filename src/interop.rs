//! What the Python package needs in order to share the rules of files and the command line. Unlike
//! the rest of the library, it may change in any release.

use std::path::Path;

#[cfg(feature = "cli")]
pub use crate::cli::run_command;
use crate::format::text::NO_LINE;
use crate::format::{Notes, titled};
use crate::instance::Spec;
use crate::{Note, ReadOptions, Result};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn parse_duration(text: &str) -> Result<std::time::Duration> {
    crate::number::parse_duration(text)
}

/// The places of the columns that matter in a table of pairs.
pub struct Roles {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub sign: Option<usize>,
    /// Which table each end is from.
    pub tables: Option<[usize; 2]>,
    pub notes: Vec<Note>,
}

/// The roles of the columns, from the header and the first rows of a table. `chosen` has the ends
/// and any weight, if the user has picked them.
pub fn column_roles(
    rows: Vec<Vec<String>>,
    chosen: &[usize],
    options: &ReadOptions,
) -> Result<Roles> {
    let mut notes = Notes::default();
    let reading = titled::reading(rows, chosen, NO_LINE, options, &mut notes)?;
    Ok(Roles {
        ends: reading.ends,
        weight: reading.weight,
        sign: reading.sign,
        tables: reading.tables,
        notes: notes.0,
    })
}

/// The number that each text stands for in a column of weights, or NaN where it says there is none.
pub fn spelled_values(texts: &[String], options: &ReadOptions) -> Result<Vec<f64>> {
    titled::spelled_values(texts, options)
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
