//! Finds the weight among the attributes of a graph's edges, as it is found among named columns.

use super::body::Body;
use super::reading::Reading;
use super::top::Top;
use crate::Result;
use crate::format::decode::sample::{Record, Sample};
use crate::format::notes::Notes;
use crate::format::options::ReadOptions;

/// The attribute that holds the values, and any other that holds their signs. Each attribute is
/// given as its title and some of its texts, and `line` is that of the first edge.
pub(in crate::format) fn value_and_sign(
    attributes: &[(&str, Vec<&str>)],
    line: u64,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<[Option<usize>; 2]> {
    let record = |ends: [String; 2], cells: &mut dyn Iterator<Item = &str>| Record {
        line,
        next_line: line,
        fields: ends.into_iter().chain(cells.map(String::from)).collect(),
    };
    let mut titles = attributes.iter().map(|(title, _)| *title);
    let mut rows = vec![record(["source".into(), "target".into()], &mut titles)];
    let height = attributes.iter().map(|(_, texts)| texts.len()).max();
    for row in 0..height.unwrap_or(0).max(1) {
        let mut cells = (attributes.iter()).map(|(_, texts)| texts.get(row).copied().unwrap_or(""));
        rows.push(record(
            [row, row + 1].map(|end| format!("v{end}")),
            &mut cells,
        ));
    }
    let sample = Sample::of_rows(rows);
    let top = Top {
        header: sample.rows.first(),
        ..Top::below(1)
    };
    let body = Body::new(&sample, &top);
    let reading = Reading::infer(&body, options, notes)?;
    reading.warn_of_missing_options(&body, options, notes);
    Ok([reading.weight, reading.sign].map(|column| column?.checked_sub(2)))
}
