//! CP-Lib: the number of vertices, then the strict upper triangle by rows, split by any white
//! space.

use std::io::Write;

use super::{
    Graph, Listing, Names, Notes, ReadOptions, Text, Values, WeightRule, assemble, numbered,
};
use crate::number::counted;
use crate::{Error, Oracle, Result, partition};

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let rule = WeightRule::for_words(options, text.head(), notes);
    let mut header = None;
    let mut upper = Values::default();
    while let Some(block) = text.next_block()? {
        for line in block.content() {
            for word in line.words() {
                if header.is_none() {
                    header = Some((numbered::vertex_count(word, line)?, line.number));
                } else {
                    upper.push(rule.cell(rule.value(word, line.number)?, line.number)?)?;
                }
            }
        }
    }
    let (count, line) = header.ok_or_else(|| Error::input("the file holds no data"))?;
    let expected = partition::pairs(count as u64) as u64;
    numbered::check_count(expected, upper.len(), "weight", line)
        .map_err(|error| Error::input(format!("{error}, for {}", counted(count, "vertex"))))?;
    assemble::dense(Names::from_one(count), upper, options, notes)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::all(graph)?;
    listing.require_whole("CP-Lib")?;
    let count = graph.names.len();
    writeln!(out, "{count}")?;
    let mut row = Vec::new();
    for a in 0..count - 1 {
        row.clear();
        for b in a + 1..count {
            listing.push_weight(graph.oracle.weight(b, a), &mut row);
            row.push(if b + 1 == count { b'\n' } else { b' ' });
        }
        out.write_all(&row)?;
    }
    Ok(())
}
