//! Finds the names in a table with a row for each vertex, and so the columns that hold its values.

use super::sample::is_index;
use super::vocabulary::{heads_ids, heads_names, names_class, names_vertices};
use crate::format::{Body, Content, Format, Notes, ReadOptions};
use crate::{Error, Result};

/// So many distinct whole numbers are not taken for values.
const LONG: usize = 10;

pub(crate) struct Roles {
    pub names: Option<usize>,
    pub values: Vec<usize>,
}

/// The roles in a table of vectors or labels. `is_distinct` says whether no two cells of a column
/// are equal.
pub(crate) fn find(
    body: &Body,
    is_distinct: &dyn Fn(usize) -> bool,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Roles> {
    if let Some(choice) = &options.columns {
        return chosen(body, choice);
    }
    let are_labels = options.format == Some(Format::Labels);
    let first = body.index_levels().min(body.width.saturating_sub(1));
    let is_text = |at| body.is_mostly_text(at);
    let is_list = |at| !are_labels && body.holds_lists(at);
    // No value stands in an index, in a column of ids or, among vectors, in one of text.
    let is_key = |&at: &usize| match body.name(at) {
        _ if body.width == 1 || body.is_array && are_labels || is_list(at) => false,
        _ if at < first || !are_labels && is_text(at) => true,
        _ if body.content(at) == Content::Fractions => false,
        title if at == first && heads_names(title) && !title.is_empty() && is_distinct(at) => {
            at == 0 || !names_class(title)
        }
        title if heads_ids(title) => is_distinct(at) || at == 0 && names_vertices(title),
        // An index of text names the rows already, and one of numbers may only count them.
        _ if at > 0 && (body.rows.len() < LONG || (0..first).any(is_text)) => false,
        _ => at == first && is_text(at) && is_distinct(at),
    };
    let mut keys: Vec<usize> = body.columns().filter(is_key).collect();
    let has_lists = body.columns().any(is_list);
    if keys.len() == first && !body.is_array && !has_lists && body.width > first + 1 {
        let is_taken = settle_doubt(body, first, is_distinct(first), are_labels, notes);
        keys.extend(is_taken.then_some(first));
    } else if keys.first() == Some(&1) && body.names.is_none() && body.counts_rows(0) {
        keys.insert(0, 0);
    }
    let can_name = |at: &&usize| is_distinct(**at) && !body.numbers_rows(**at);
    let leading = keys.first().filter(|&&at| at == 0);
    let names = keys.iter().find(can_name).or(leading).copied();
    let is_value = |&at: &usize| {
        let is_stray = body.names.is_some() && body.name(at).is_empty() && at > first;
        keys.binary_search(&at).is_err() && !is_stray && (!has_lists || is_list(at))
    };
    let values: Vec<usize> = (0..body.width).filter(is_value).collect();
    if values.is_empty() {
        return Err(Error::input("there is no column of values"));
    }

    let is_spare = |&at: &usize| {
        Some(at) != names
            && !is_value(&at)
            && !body.numbers_rows(at)
            && !body.all(at, str::is_empty)
    };
    if let Some(spare) = body.labels(body.columns().filter(is_spare)) {
        notes.warn(format!(
            "ignored {spare}; ⟦columns⟧ picks the names and the values"
        ));
    }
    let is_odd = |&at: &usize| {
        let is_titled = heads_ids(body.name(at)) || names_class(body.name(at));
        !are_labels && body.content(at) == Content::Whole && is_titled
            || has_lists && at > values[0]
    };
    if let Some(odd) = body.labels(values.iter().copied().filter(is_odd)) {
        notes.warn(format!(
            "{odd} is read as part of the vectors; ⟦columns⟧ can leave it out"
        ));
    }
    if let Some(at) = names {
        body.warn_of_cut_ids(&[at], notes);
        if are_labels && at > 0 && !heads_names(body.name(at)) {
            warn_of_choice(body, at, true, notes);
        }
    }
    Ok(Roles { names, values })
}

/// Whether a first column that nothing marks as names is taken for them all the same.
fn settle_doubt(
    body: &Body,
    at: usize,
    is_distinct: bool,
    are_labels: bool,
    notes: &mut Notes,
) -> bool {
    let (rows, mut others) = (body.rows.len(), at + 1..body.columns().end);
    if !is_distinct {
        if are_labels && at == 0 && 10 * body.distinct(at).len() > 9 * rows {
            notes.warn("the first column is read as labels, and not as names, since a few of its cells are repeated or empty");
        }
        return false;
    }
    let is_taken = if are_labels {
        rows >= LONG || !body.is_data_frame
    } else if body.content(at) == Content::Whole {
        let size = |at| (body.numbers(at).iter()).fold(0.0, |most, n| n.to_f64().abs().max(most));
        let has_fractions = |at| body.content(at) == Content::Fractions;
        let stands_out = others.clone().all(has_fractions);
        let counts = is_index(body.cells(at).iter().copied());
        if rows < 2 || !(stands_out || counts || others.all(|other| size(at) > 10.0 * size(other)))
        {
            return false;
        }
        let are_floats = |other| body.all(other, |cell| cell.parse::<u64>().is_err());
        rows >= LONG && (counts || (at + 1..body.columns().end).all(are_floats))
    } else {
        return false;
    };
    warn_of_choice(body, at, is_taken && at == 0, notes);
    is_taken && at == 0
}

fn warn_of_choice(body: &Body, at: usize, are_names: bool, notes: &mut Notes) {
    let (taken, other, choice) = match (are_names, at) {
        (true, 0) => ("names", "values", "_".into()),
        (true, _) => ("names", "values", "NAMES,VALUE,...".into()),
        (false, _) => (
            "values",
            "names",
            (at + 1 - body.hidden_index()).to_string(),
        ),
    };
    notes.warn(format!(
        "the cells of column {} are all distinct, and are read as {taken}; \
         ⟦columns {choice}⟧ reads them as {other}",
        body.label(at)
    ));
}

/// `NAMES[,VALUE...]`, with `_` for no names. With no value listed, all other columns hold values.
fn chosen(body: &Body, choice: &str) -> Result<Roles> {
    let mut words = choice.split(',').map(str::trim);
    let place = |word| body.place(word, false);
    let names = words.next().filter(|word| *word != "_");
    let names = names.map(place).transpose()?;
    let mut values: Vec<usize> = words.map(place).collect::<Result<_>>()?;
    if values.is_empty() {
        values.extend((body.index_levels()..body.width).filter(|&at| Some(at) != names));
    }
    if values.iter().chain(&names).any(|&at| at >= body.width) {
        let width = body.width;
        return Err(Error::input(format!(
            "⟦columns⟧: the table has only {width}"
        )));
    }
    Ok(Roles { names, values })
}
