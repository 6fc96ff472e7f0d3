//! Works out which columns of an edge list hold the two vertices and the weight.

use std::collections::HashSet;

use super::top::{Top, recurs};
use super::words::{SIGN_WORDS, spelled_weight};
use crate::format::decode::sample::{Record, Sample, has_row_names, is_index};
use crate::format::decode::text::{at_line, shown};
use crate::format::decode::vocabulary::{self, normalised};
use crate::format::notes::Notes;
use crate::format::values::names::{plain_number, spelled_number};
use crate::number::{DecimalMark, Value, is_number, is_placeholder, whole_number};
use crate::{Error, Result};

const REMEDY: &str = "name the columns with ⟦columns SOURCE,TARGET,WEIGHT⟧";
/// Without a header, a table of more columns is more likely a damaged matrix than an edge list.
const MAX_UNNAMED: usize = 5;
/// Unix times in seconds, from 1979 to 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3e8..4.1e9;

/// The columns that matter, from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Columns {
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
}

/// The rows of data in a sample, under their header if they have one.
pub(super) struct Body<'a> {
    pub rows: &'a [Record],
    /// One for each column.
    pub names: Option<Vec<String>>,
    /// How many fields a row may have.
    pub width: usize,
}

impl<'a> Body<'a> {
    pub fn new(sample: &'a Sample, top: &Top) -> Self {
        let rows = &sample.rows[top.start..];
        let mut names = top.header.map(|header| header.fields.clone());
        if let Some(names) = &mut names {
            // R writes no name above its row names, and pandas an empty one.
            let is_wider = rows.iter().all(|row| row.fields.len() == names.len() + 1);
            if is_wider && has_row_names(rows) && !names[0].is_empty() {
                names.insert(0, String::new());
            }
        }
        let width = names.as_ref().map_or(sample.width(), Vec::len);
        Self { rows, names, width }
    }

    pub fn column(&self, at: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.rows.iter().map(move |row| row.field(at))
    }

    fn name(&self, at: usize) -> &str {
        self.names
            .as_ref()
            .and_then(|names| names.get(at))
            .map_or("", String::as_str)
    }

    /// A column as a message calls it.
    fn label(&self, at: usize) -> String {
        match self.name(at) {
            "" => (at + 1).to_string(),
            name => shown(name),
        }
    }

    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        at_line(self.rows[0].line, format!("{cause}; {REMEDY}"))
    }

    fn is_empty(&self, at: usize) -> bool {
        self.column(at).all(str::is_empty)
    }

    fn values(&self, at: usize) -> HashSet<&'a str> {
        self.column(at)
            .filter(|field| !is_placeholder(field))
            .collect()
    }

    fn is_whole(&self, at: usize) -> bool {
        self.column(at).all(|field| whole_number(field).is_some())
    }

    /// Whether a column is meant for weights, though some of its cells may be faulty.
    fn has_weights(&self, at: usize) -> bool {
        self.column(at).any(is_number)
            || self.column(at).all(|field| spelled_weight(field).is_some())
    }

    /// Whether a column holds dates, or Unix times in seconds or a thousandth part of them.
    fn is_time(&self, at: usize) -> bool {
        let is_date = |field: &str| {
            let is_part = |part: &str| part.bytes().next().is_some_and(|b| b.is_ascii_digit());
            field
                .split(['-', '/', '.', ':'])
                .filter(|part| is_part(part))
                .count()
                >= 3
                && !is_number(field)
        };
        let numbers = self
            .column(at)
            .map(|f| Value::parse(f, Some(DecimalMark::Point)).ok());
        let is_unix_time = |unit: f64| {
            numbers.clone().all(|n| n.is_some_and(|n| UNIX_TIMES.contains(&(n.to_f64() / unit))))
                // Large weights are round numbers, and times are not.
                && numbers.clone().flatten().any(|n| n.mantissa > 9999)
        };
        self.column(at).all(is_date) || [1.0, 1e3, 1e6, 1e9].into_iter().any(is_unix_time)
    }

    /// Whether the vertices are whole numbers of which a column was saved as floating point.
    pub fn has_float_names(&self, columns: Columns) -> bool {
        let ends = [columns.source, columns.target];
        let is_float = |at| self.column(at).all(|field| spelled_number(field).is_some());
        let is_plain = |at| self.column(at).all(|field| plain_number(field).is_some());
        ends.into_iter().any(is_float) && ends.into_iter().all(|at| is_float(at) || is_plain(at))
    }

    /// The columns that the header names or, failing that, that the values suggest.
    pub fn infer(&self, notes: &mut Notes) -> Result<Columns> {
        let columns = match &self.names {
            Some(names) if !names.iter().all(|name| name.is_empty() || is_number(name)) => {
                self.by_header(names)?
            }
            _ => self.by_values()?,
        };
        self.report(columns, notes);
        self.warn_of_likely_slips(columns, notes);
        Ok(columns)
    }

    fn by_header(&self, names: &[String]) -> Result<Columns> {
        let (source, target) = match vocabulary::endpoints(names) {
            Some(ends) => ends,
            None => self.unfamiliar_ends()?,
        };
        let others = (0..self.width).filter(|&at| at != source && at != target);
        let others = others.filter(|&at| !self.holds_times(at));
        let mut candidates: Vec<usize> = others
            .clone()
            .filter(|&at| vocabulary::names_weight(self.name(at)))
            .collect();
        let named = |word: &str| {
            candidates
                .iter()
                .copied()
                .find(|&at| normalised(self.name(at)) == word)
        };
        if let (Some(weight), None) = (named("weight"), named("sign")) {
            candidates = vec![weight];
        }
        if candidates.is_empty() {
            let could_weigh = |&at: &usize| {
                self.has_weights(at) && !vocabulary::names_index(self.name(at)) && !self.is_time(at)
            };
            candidates = others.filter(could_weigh).take(8).collect();
        }
        match candidates[..] {
            [] | [_] => Ok(Columns {
                source,
                target,
                weight: candidates.first().copied(),
            }),
            _ => {
                let labels: Vec<String> = candidates.iter().map(|&at| self.label(at)).collect();
                Err(self.refuse(format!(
                    "the weight may be in column {}",
                    labels.join(" or ")
                )))
            }
        }
    }

    /// The first two columns that could hold vertices, unless they have no name in common and two
    /// later ones do, as in `team,employee,colleague`.
    fn unfamiliar_ends(&self) -> Result<(usize, usize)> {
        let columns = (0..self.width).filter(|&at| self.may_hold_vertices(at));
        let columns: Vec<usize> = columns.take(8).collect();
        let (source, target) = self.first_two(columns.iter().copied())?;
        let share_names = |a, b| !self.values(a).is_disjoint(&self.values(b));
        let is_rival = |two: &&[usize]| {
            !two.iter().any(|&at| self.has_weights(at)) && share_names(two[0], two[1])
        };
        match columns.windows(2).find(is_rival) {
            Some(&[a, b]) if !share_names(source, target) => {
                let [source, target, a, b] = [source, target, a, b].map(|at| self.label(at));
                Err(self.refuse(format!(
                    "the vertices may be in columns {source} and {target}, or in {a} and {b}"
                )))
            }
            _ => Ok((source, target)),
        }
    }

    fn may_hold_vertices(&self, at: usize) -> bool {
        let name = self.name(at);
        // In `id,friend,feeling` the first column holds vertices, however neatly it counts.
        let is_spare = at == 0 && (self.width > 3 || self.width == 3 && !self.has_weights(2));
        let numbers_rows = normalised(name).is_empty()
            || name.starts_with("Unnamed")
            || is_spare && vocabulary::names_index(name) && is_index(self.column(at));
        !(numbers_rows || vocabulary::names_weight(name) || self.holds_times(at))
    }

    fn holds_times(&self, at: usize) -> bool {
        vocabulary::names_time(self.name(at)) && !vocabulary::names_weight(self.name(at))
    }

    fn by_values(&self) -> Result<Columns> {
        let filled = (0..self.width).filter(|&at| !self.is_empty(at));
        let mut filled: Vec<usize> = filled.take(MAX_UNNAMED + 2).collect();
        let has_corner = self.names.as_ref().is_some_and(|names| names[0].is_empty());
        if has_corner || self.starts_with_index(&filled)? {
            filled.retain(|&at| at > 0);
        }
        if filled.len() > MAX_UNNAMED {
            let cause = format!("{} columns with no header are no square matrix", self.width);
            return Err(self.refuse(cause));
        }
        let (source, target) = self.first_two(filled.iter().copied())?;

        if filled.len() > 2 && self.is_time(source) && !self.is_whole(source) {
            return Err(self.refuse(format!("column {} holds dates", source + 1)));
        }
        let mut candidates = filled[2..].iter().copied().filter(|&at| !self.is_time(at));
        let weight = candidates.next();
        // Years and counts can come before the weights, which then show by a sign or a fraction.
        let is_livelier = |&at: &usize| self.column(at).all(is_number) && !self.is_whole(at);
        if let Some(at) = weight.filter(|&at| self.is_whole(at))
            && let Some(rival) = candidates.find(is_livelier)
        {
            return Err(self.refuse(format!(
                "the weight may be in column {} or {}",
                at + 1,
                rival + 1
            )));
        }
        match weight {
            Some(at) if !self.has_weights(at) && !self.column(at).all(is_placeholder) => {
                let value = shown(self.rows[0].field(at));
                Err(self.refuse(format!("{value} in column {} is no weight", at + 1)))
            }
            // NetworkX writes `{}` after each edge of a graph with no weights.
            Some(at) if self.column(at).all(|field| field == "{}") => Ok(Columns {
                source,
                target,
                weight: None,
            }),
            _ => Ok(Columns {
                source,
                target,
                weight,
            }),
        }
    }

    /// Whether the first column, which has no name, numbers the rows. A path looks the same.
    fn starts_with_index(&self, filled: &[usize]) -> Result<bool> {
        let [0, second, third, ref rest @ ..] = *filled else {
            return Ok(false);
        };
        if !is_index(self.column(0)) || self.is_time(third) {
            return Ok(false);
        }
        if !self.has_weights(third) {
            return Ok(!self.column(second).any(is_number));
        }
        match rest.first() {
            Some(&fourth) if self.is_whole(third) && self.has_weights(fourth) => {
                if self.is_time(fourth) {
                    Ok(false)
                } else if !self.is_whole(fourth) || self.rows.len() >= 20 {
                    Ok(true)
                } else {
                    Err(self.refuse("column 1 may number the rows or hold vertices"))
                }
            }
            _ => Ok(false),
        }
    }

    /// The first two of `columns`, unless either holds fractions, which are far more often
    /// misplaced weights than names.
    fn first_two(&self, mut columns: impl Iterator<Item = usize>) -> Result<(usize, usize)> {
        let Some((source, target)) = columns.next().zip(columns.next()) else {
            let row = &self.rows[0];
            let cause = format!("expected two columns of vertices, not {}", row.shown());
            return Err(at_line(row.line, cause));
        };
        let is_fraction = |field| {
            Value::parse(field, Some(DecimalMark::Point)).is_ok_and(|number| number.exponent < 0)
        };
        let has_fractions =
            |&at: &usize| self.column(at).all(is_number) && self.column(at).any(is_fraction);
        match [source, target].into_iter().find(has_fractions) {
            Some(at) if self.width == 2 => Err(at_line(
                self.rows[0].line,
                format!(
                    "column {} holds fractions; a row needs two vertices before its weight",
                    self.label(at)
                ),
            )),
            Some(at) => Err(self.refuse(format!("column {} holds fractions", self.label(at)))),
            None => Ok((source, target)),
        }
    }

    /// A table that reads well as a list without weights, but was hardly meant as one.
    fn warn_of_likely_slips(&self, columns: Columns, notes: &mut Notes) {
        if columns.weight.is_some() {
            return;
        }
        if [self.name(0), self.name(1)] == ["vertex", "cluster"] {
            notes.warn("the header is that of a partition, not of an instance");
        }
        let mut others = (0..self.width).filter(|&at| at != columns.source && at != columns.target);
        let may_hold_signs = |&at: &usize| {
            !self.has_weights(at) && !self.is_time(at) && (2..=3).contains(&self.values(at).len())
        };
        if let Some(at) = others.find(may_hold_signs) {
            notes.warn(format!(
                "every listed pair counts as friends, whatever column {} says; {SIGN_WORDS}",
                self.label(at)
            ));
        }
    }

    fn report(&self, columns: Columns, notes: &mut Notes) {
        let Columns {
            source,
            target,
            weight,
        } = columns;
        let is_ignored =
            |&at: &usize| at != source && at != target && Some(at) != weight && !self.is_empty(at);
        let ignored = (0..self.width).filter(is_ignored).take(8);
        let ignored: Vec<String> = ignored.map(|at| self.label(at)).collect();
        let first = &self.rows[0];
        let could_be_header = !first.fields.iter().any(|field| is_number(field))
            && self.rows.len() > 1
            && !recurs(self.rows, 0);
        if self.names.is_none() && could_be_header {
            notes.note(format!(
                "{} is read as a pair; if it is a header, give its names to ⟦columns⟧",
                first.shown()
            ));
        }
        if self.names.is_none() && ignored.is_empty() {
            return;
        }
        let mut text = format!(
            "vertices in columns {} and {}",
            self.label(source),
            self.label(target)
        );
        if let Some(weight) = weight {
            text += &format!(", weights in {}", self.label(weight));
        }
        if !ignored.is_empty() {
            text += &format!("; ignored {} (see ⟦columns⟧)", ignored.join(", "));
        }
        notes.note(text);
    }
}
