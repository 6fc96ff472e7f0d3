//! Applies the rules for columns to tables that were never text: the attributes of a graph's edges,
//! and data frames.

use super::body::Body;
use super::reading::Reading;
use super::top::Top;
use crate::Result;
use crate::format::decode::sample::{Record, Sample};
use crate::format::decode::text::NO_LINE;
use crate::format::notes::Notes;
use crate::format::options::ReadOptions;
use crate::format::values::weights::WeightRule;
use crate::number::{Decimal, Value, is_blank, mark_shown_by};

/// The reading of a header and at least one row, which errors place in `line`. `chosen` has the
/// ends and any weight, if the user has picked them.
pub(crate) fn reading(
    rows: Vec<Vec<String>>,
    chosen: &[usize],
    line: u64,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Reading> {
    let record = |fields| Record {
        line,
        next_line: line,
        fields,
    };
    let sample = Sample::of_rows(rows.into_iter().map(record).collect());
    let top = Top {
        header: sample.rows.first(),
        ..Top::below(1)
    };
    let body = Body::new(&sample, &top);
    let reading = match *chosen {
        [source, target, ..] => Reading::chosen(&body, [source, target], chosen.get(2).copied()),
        _ => Reading::infer(&body, options, notes)?,
    };
    reading.warn_of_missing_options(&body, options, notes);
    Ok(reading)
}

/// The attribute that holds the values, and any other that holds their signs. Each attribute is
/// given as its title and some of its texts, and `line` is that of the first edge.
pub(crate) fn value_and_sign(
    attributes: &[(&str, Vec<&str>)],
    line: u64,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<[Option<usize>; 2]> {
    let mut rows = vec![vec!["source".to_owned(), "target".to_owned()]];
    rows[0].extend(attributes.iter().map(|(title, _)| title.to_string()));
    let height = attributes.iter().map(|(_, texts)| texts.len()).max();
    for row in 0..height.unwrap_or(0).max(1) {
        let cells = attributes
            .iter()
            .map(|(_, texts)| texts.get(row).copied().unwrap_or(""));
        let ends = [row, row + 1].map(|end| format!("v{end}"));
        rows.push(ends.into_iter().chain(cells.map(String::from)).collect());
    }
    let reading = reading(rows, &[], line, options, notes)?;
    Ok([reading.weight, reading.sign].map(|column| column?.checked_sub(2)))
}

/// The number that each cell of a column of weights stands for, or NaN if it is blank.
pub(crate) fn spelled_values(texts: &[String], options: &ReadOptions) -> Result<Vec<f64>> {
    let mark = mark_shown_by(texts.iter().map(String::as_str));
    let rule = WeightRule::new(options, mark, &mut Notes::default());
    let number = |text: &String| match rule.spelled(text, NO_LINE) {
        Ok(Value::BLANK) => Ok(f64::NAN),
        Ok(value) => Ok(Decimal::new(value.mantissa.into(), value.exponent.into()).to_f64()),
        Err(_) if is_blank(text) => Ok(f64::NAN),
        Err(error) => Err(error),
    };
    texts.iter().map(number).collect()
}
