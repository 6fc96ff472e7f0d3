//! Chooses among the readings of an edge list that fit, and says what was chosen.
//!
//! One reading is taken. Of several, a clear favourite is taken with a warning, and otherwise the
//! file is refused.

use super::attributes::Attributes;
use super::ends::{self, Ends};
use super::top::recurs;
use super::weight_columns;
use crate::Result;
use crate::format::table::content::is_dictionary;
use crate::format::values::words::SIGN_WORDS;
use crate::format::{Body, Cell, Content, Notes, ReadOptions, WeightRule, shown, vocabulary};
use crate::number::{Value, is_number};

/// The columns that matter, from 0.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub ends: Ends,
    pub weight: Option<usize>,
    pub sign: Option<usize>,
    /// Whether a sign of 0 means false, and so enemies.
    sign_is_flag: bool,
    /// Which table each end is from.
    pub tables: Option<Ends>,
}

impl Reading {
    pub(super) fn plain(ends: Ends, weight: Option<usize>) -> Self {
        Self {
            ends,
            weight,
            sign: None,
            sign_is_flag: false,
            tables: None,
        }
    }

    /// The columns that the user chose, with the tables that the records in them are from.
    pub(super) fn chosen(body: &Body, ends: Ends, weight: Option<usize>) -> Self {
        let found = ends::candidates(body)
            .ok()
            .filter(|found| found.ends.contains(&ends));
        Self {
            tables: found.and_then(|found| found.tables),
            ..Self::plain(ends, weight)
        }
    }

    pub(super) fn infer(body: &Body, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let found = ends::candidates(body)?;
        let ends = found.ends[0];
        if let Some(&rival) = found.ends.get(1) {
            let [a, b, c, d] = [ends[0], ends[1], rival[0], rival[1]].map(|at| body.label(at));
            if !found.has_favourite {
                let index = if body.names.is_none() {
                    "column 1 may number the rows, so "
                } else {
                    ""
                };
                return Err(body.refuse(&format!(
                    "{index}the vertices may be in columns {a} and {b}, or in {c} and {d}"
                )));
            }
            notes.warn(format!(
                "the vertices are taken from columns {a} and {b}, but may be in {c} and {d}; ⟦columns⟧ settles it"
            ));
        }
        // With no titles, whatever comes before the vertices is an index.
        let first = if body.has_named_columns() { 0 } else { ends[1] };
        let is_taken = |at: &usize| {
            ends.contains(at) || found.tables.is_some_and(|tables| tables.contains(at))
        };
        let others: Vec<usize> = body
            .columns()
            .skip(first)
            .filter(|at| !is_taken(at))
            .collect();
        let weights = weight_columns::candidates(body, &others, options)?;
        if weights.len() > 1 {
            let labels: Vec<String> = weights.iter().take(8).map(|&at| body.label(at)).collect();
            let mut cause = format!("the weight may be in column {}", labels.join(" or "));
            if !options.probabilities
                && weights
                    .iter()
                    .any(|&at| vocabulary::names_probability(body.name(at)))
            {
                cause += "; ⟦probabilities⟧ takes the probability";
            }
            return Err(body.refuse(&cause));
        }
        let weight = weights.first().copied();
        // A probability or a distance has no sign, and a label beside a score is often the truth.
        let is_sign = |&at: &usize| {
            weight.is_some_and(|weight| weight_columns::is_sign(body, at, weight))
                && !options.probabilities
                && !options.distances
                && (options.threshold.is_none() || vocabulary::names_sign(body.name(at)))
        };
        let sign = others.iter().copied().find(is_sign);
        let reading = Self {
            ends,
            weight,
            sign,
            sign_is_flag: sign.is_some_and(|at| weight_columns::is_flag(body, at)),
            tables: found.tables,
        };
        reading.report(body, notes);
        reading.warn_of_likely_slips(body, &others, notes);
        Ok(reading)
    }

    /// The value in the row that has these cells.
    #[inline]
    pub(super) fn value<'a>(
        self,
        cell: impl Fn(usize) -> Cell<'a>,
        rule: WeightRule,
        line: u64,
    ) -> Result<Value> {
        match (self.weight.map(&cell), self.sign.map(&cell)) {
            (None, _) => Ok(Value::ONE),
            (Some(size), None) if is_dictionary(&size.text) => {
                Attributes::value(&size.text, rule, line)
            }
            (Some(size), None) => rule.spelled(size, line),
            (Some(size), Some(sign)) if self.sign_is_flag && sign.text == "0" => {
                rule.signed(size, "-".into(), line)
            }
            (Some(size), Some(sign)) => rule.signed(size, sign, line),
        }
    }

    pub(crate) fn uses(self, at: usize) -> bool {
        self.ends.contains(&at)
            || [self.weight, self.sign].contains(&Some(at))
            || self.tables.is_some_and(|tables| tables.contains(&at))
    }

    fn report(self, body: &Body, notes: &mut Notes) {
        let ignored = body
            .columns()
            .filter(|&at| !self.uses(at) && !body.all(at, str::is_empty));
        let ignored = body.labels(ignored);
        let first = &body.rows[0];
        let could_be_header = !first.fields.iter().any(|field| is_number(field))
            && self.weight.is_none()
            && body.rows.len() > 1
            && !recurs(body.rows, 0);
        if body.names.is_none() && could_be_header {
            notes.note(format!(
                "{} is read as a pair; if it is a header, give its names to ⟦columns⟧",
                first.shown()
            ));
        }
        if body.names.is_none() && ignored.is_none() && self.sign.is_none() {
            return;
        }
        let two = |ends: Ends| format!("{} and {}", body.label(ends[0]), body.label(ends[1]));
        let mut text = format!("vertices in columns {}", two(self.ends));
        if let Some(tables) = self.tables {
            text += &format!(", their tables in {}", two(tables));
        }
        for (role, column) in [("weights", self.weight), ("signs", self.sign)] {
            if let Some(at) = column {
                text += &format!(", {role} in {}", body.label(at));
            }
        }
        if let Some(ignored) = ignored {
            text += &format!("; ignored {ignored} (see ⟦columns⟧)");
        }
        notes.note(text);
    }

    /// A table that reads well, but may not have been meant that way.
    fn warn_of_likely_slips(self, body: &Body, others: &[usize], notes: &mut Notes) {
        let mut ignored = others.iter().copied().filter(|&at| !self.uses(at));
        let Some(weight) = self.weight else {
            if [body.name(0), body.name(1)] == ["vertex", "cluster"] {
                notes.warn("the header is that of a partition, not of an instance");
            }
            let may_hold_signs = |&at: &usize| {
                body.content(at) == Content::Text && (2..=3).contains(&body.distinct(at).len())
            };
            if let Some(at) = ignored.find(may_hold_signs) {
                let label = body.label(at);
                notes.warn(format!("every listed pair counts as friends, whatever column {label} says; {SIGN_WORDS}"));
            }
            return;
        };
        let label = body.label(weight);
        if body.content(weight) == Content::TruthWords
            && !body.is_unnamed(weight)
            && !vocabulary::names_match(body.name(weight))
        {
            notes.warn(format!(
                "true in column {label} is taken to mean friends; ⟦columns⟧ can leave it out"
            ));
        }
        let is_only_signs = body.has_unit_signs(weight)
            || matches!(
                body.content(weight),
                Content::SignWords | Content::TruthWords
            );
        let may_hold_sizes = |&at: &usize| {
            body.content(at) == Content::Fractions
                && !body.is_like_times(at)
                && !vocabulary::names_time(body.name(at))
        };
        if is_only_signs && let Some(at) = ignored.find(may_hold_sizes) {
            let other = body.label(at);
            notes.warn(format!(
                "column {label} gives the weights, and not {other}; ⟦columns⟧ settles it"
            ));
        }
    }

    /// Warns of options that the table seems to call for.
    pub(super) fn warn_of_missing_options(
        self,
        body: &Body,
        options: &ReadOptions,
        notes: &mut Notes,
    ) {
        if let Some(at) = self.weight.filter(|_| !options.distances) {
            let title = match (body.content(at), body.cells(at).first()) {
                (Content::Dictionaries, Some(cell)) => {
                    Attributes::parse(cell).weight.map_or("", |entry| entry.0)
                }
                _ => body.name(at),
            };
            if vocabulary::names_distance(title) {
                notes.warn(format!("{} sounds like a distance, but larger values attract; ⟦distances⟧ makes them repel", shown(title)));
            }
        }
        body.warn_of_cut_ids(&self.ends, notes);
        // A table of record pairs has no cause to pair a record with itself.
        let [source, target] = self.ends;
        let rows = body
            .cells(source)
            .iter()
            .zip(body.cells(target))
            .enumerate();
        let loops: Vec<usize> = rows
            .filter(|(_, (a, b))| a == b)
            .map(|(row, _)| row)
            .collect();
        let values = self.weight.map_or(&[][..], |at| body.cells(at));
        let is_constant = loops
            .iter()
            .all(|&row| values.get(row) == values.get(loops[0]));
        // A stacked matrix has a loop for each name, and numbers are often equal by chance.
        let is_diagonal = is_constant
            && (body.content(source) != Content::Whole
                || loops.len() + 1 >= body.distinct(source).len().max(3));
        let title = vocabulary::normalised(body.name(source));
        let is_graph = title == "u"
            || ["source", "from", "src"]
                .iter()
                .any(|word| title.starts_with(word));
        let is_titled = body.names.is_some() && !is_graph;
        let is_of_records = vocabulary::names_index(body.name(source)) && !body.is_untitled(source);
        if is_titled
            && !options.two_mode
            && self.tables.is_none()
            && !loops.is_empty()
            && (!is_diagonal || is_of_records)
        {
            notes.warn(format!(
                "{} is paired with itself; if the two columns name different things, as in two \
                 linked tables, ⟦two-mode⟧ keeps them apart",
                shown(body.cells(source)[loops[0]])
            ));
        }
    }
}
