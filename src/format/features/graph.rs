//! Makes an instance of vectors or labels, and says what its user should know.

use crate::format::decode::text::place;
use crate::format::values::lookalikes::report_total;
use crate::format::values::scale::Scale;
use crate::format::{Body, Format, Graph, NameTable, Names, Notes, ReadOptions, Row, Table, shown};
use crate::number::grouped;
use crate::oracle::{AnyOracle, Features};
use crate::{Error, Oracle, Result};

/// From this many vertices on, a needless run is long enough for a warning.
const LARGE: usize = 5000;
const SAMPLE: usize = 100;
/// A warning is due if no more of the sample than this have a friend.
const FEW: usize = 10;

/// Refuses the options that concern listed pairs.
pub(super) fn check(options: &ReadOptions, format: Format) -> Result<()> {
    let given = [
        (options.missing.is_some(), "⟦missing⟧"),
        (options.probabilities, "⟦probabilities⟧"),
        (options.distances, "⟦distances⟧"),
        (options.repeats.is_some(), "⟦repeats⟧"),
        (options.two_mode, "⟦two-mode⟧"),
        (options.extra_vertices().is_some(), "⟦vertices⟧"),
    ];
    match given.into_iter().find(|option| option.0) {
        Some((_, name)) => Err(Error::input(format!("{name} does not apply to {format}"))),
        None => Ok(()),
    }
}

/// The vertices of a table, as its rows are read.
pub(super) struct Rows {
    /// The column of their names, and what a note calls it.
    column: Option<(usize, String)>,
    names: NameTable,
    /// The name of the first, if they have none.
    first: u64,
    may_be_guarded: bool,
    pub count: usize,
}

impl Rows {
    pub fn new(table: &Table, body: &Body, column: Option<usize>) -> Self {
        table.take_names(column);
        Self {
            column: column.map(|at| (at, body.label(at))),
            names: NameTable::default(),
            first: table.frame.as_ref().map_or(1, |frame| frame.first_name),
            may_be_guarded: !body.is_data_frame,
            count: 0,
        }
    }

    /// What a message calls the vertex of the next row.
    pub fn name(&self, row: &Row) -> String {
        let number = (self.first + self.count as u64).to_string();
        (self.column.as_ref()).map_or(number, |column| shown(&row.cell(column.0).text))
    }

    pub fn place(&self, row: &Row, error: Error) -> Error {
        error.context(format_args!(
            "{}: vector {}",
            place(row.line),
            self.name(row)
        ))
    }

    pub fn push(&mut self, row: &Row) -> Result<()> {
        self.count += 1;
        let name = self.column.as_ref().map(|column| row.name(column.0));
        name.map_or(Ok(()), |name| self.add(&name?, row.line))
    }

    pub fn add(&mut self, name: &str, line: u64) -> Result<()> {
        self.names
            .add(name, line)
            .map_err(|error| error.advise("⟦columns⟧ picks the column of names"))
    }

    /// Notes `what` the values are, and where the names are from.
    pub fn finish(self, features: Features, what: &str, notes: &mut Notes) -> Result<Graph> {
        let (first, count) = (self.first, features.vertices());
        let (names, how) = match self.column {
            Some((_, label)) => (
                Names::from_cells(self.names, self.may_be_guarded)?,
                format!("named by column {label}"),
            ),
            None => (
                Names::Range { first, count },
                format!("numbered from {first}"),
            ),
        };
        notes.note(format!("{what}; the vertices are {how}"));
        report_total(&names, notes);
        Ok(graph(features, Some(names), notes))
    }
}

/// Vertices without `names` are numbered from 1.
pub(crate) fn graph(features: Features, names: Option<Names>, notes: &mut Notes) -> Graph {
    let scale = Scale {
        exponent: -(features.decimals as i16),
        is_rounded: features.largest_error > 0.0,
    };
    if scale.is_rounded {
        notes.note(format!(
            "rounded once, so that no weight is off by more than {}; from there all is exact",
            rounded_up(features.largest_error)
        ));
    }
    warn_if_friendless(&features, notes);
    Graph {
        names: names.unwrap_or(Names::from_one(features.vertices())),
        oracle: AnyOracle::Features(features),
        scale,
        sides: Default::default(),
    }
}

/// A positive number, rounded up to two digits.
fn rounded_up(value: f64) -> String {
    let exponent = libm::log10(value).floor() - 1.0;
    let scale = Scale {
        exponent: exponent as i16,
        is_rounded: false,
    };
    scale.format((value / libm::exp10(exponent)).ceil() as i128)
}

fn warn_if_friendless(features: &Features, notes: &mut Notes) {
    let vertices = features.vertices();
    if vertices < LARGE {
        return;
    }
    // In a sorted table the friends are nearby, so the search starts there.
    let has_friend = |&vertex: &usize| {
        let mut others = (vertex + 1..vertices).chain((0..vertex).rev());
        others.any(|other| features.weight(vertex, other) > 0)
    };
    let sample = (0..SAMPLE).map(|at| at * (vertices / SAMPLE));
    let befriended = sample.filter(has_friend).take(FEW + 1).count();
    if befriended <= FEW {
        notes.warn(format!(
            "{} of {SAMPLE} sampled vertices have no friend, so nearly all {} will be alone, and \
             the time grows with vertices × clusters; a lower ⟦threshold⟧ joins more",
            SAMPLE - befriended,
            grouped(vertices as i128)
        ));
    }
}
