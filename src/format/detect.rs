//! Tells the format from the first lines: by a banner if there is one, and else by their shape.

use std::path::Path;

use super::edges::{self, Konect};
use super::{
    Block, Format, Frame, Heading, Line, Notes, Sample, Table, Text, gml, graphml, matrix, metis,
    mtx, multicut, pace, pajek, phylip, shown,
};
use crate::number::{counted, is_number};
use crate::{Error, Result, partition};

/// The most lines of title above a banner or a row of counts.
const MAX_TITLE: usize = 5;
/// Rows of more numbers than this are no edges.
const WIDE: usize = 5;

pub(super) fn format(table: &Table, path: Option<&Path>) -> Result<Format> {
    let (text, head) = (&table.text, table.text.head());
    if let Some(frame) = table.data_frame() {
        return of_frame(frame);
    }
    if let Some(format) = by_banner(head) {
        return Ok(format);
    }
    if Konect::parse(head).is_some() {
        return Ok(Format::Edges);
    }
    refuse_foreign(head)?;
    let first = first_numbers(head);
    let body = || {
        head.lines()
            .skip_while(|line| first.is_some_and(|f| line.number <= f.number))
    };
    if first.is_some_and(|first| phylip::fits(first, body(), text.head_is_all())) {
        return Ok(Format::Phylip);
    }
    // A leading tab is the blank corner of a matrix.
    if let Some(first) = first.filter(|first| !first.text.starts_with('\t')) {
        let is_numbers = |line: Line| line.words().take(100).all(is_number);
        let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let is_below_title = head
            .content()
            .next()
            .is_some_and(|top| top.number < first.number);
        if first.words().nth(1).is_none()
            && first.words().all(is_count)
            && body()
                .find(|line| line.has_content())
                .map_or(!is_below_title, is_numbers)
        {
            // A triangle with its diagonal, or a list under its count, starts the same way.
            let count = first.text.trim().parse().unwrap_or(u64::MAX);
            let weights = body()
                .filter(|line| line.has_content())
                .flat_map(Line::words)
                .count();
            let is_exact =
                text.head_is_all() && count < 1 << 32 && weights as i128 == partition::pairs(count);
            return Ok(match Sample::new(table) {
                _ if is_exact && count < 5 => Format::Cplib,
                sample if !is_exact && matrix::is_triangle(&sample) => Format::Matrix,
                sample if edges::is_count_above_pairs(&sample) => Format::Edges,
                _ => Format::Cplib,
            });
        }
        let is_named_metis = path.and_then(Format::of_path) == Some(Format::Metis);
        if metis::fits(first, body(), text.head_is_all(), is_named_metis) {
            return Ok(Format::Metis);
        }
    }
    if matrix::fits(table)? {
        return Ok(Format::Matrix);
    }
    if first.is_some_and(|first| is_flowing_cplib(first, body(), text.head_is_all())) {
        return Ok(Format::Cplib);
    }
    Ok(Format::Edges)
}

/// The format of a file from which the user picks columns or attributes.
pub(super) fn with_columns(text: &Text) -> Format {
    match by_banner(text.head()) {
        Some(format @ (Format::Gml | Format::Graphml)) => format,
        _ => Format::Edges,
    }
}

fn by_banner(head: &Block) -> Option<Format> {
    use Format::{Gml, Graphml, Mtx, Multicut, Pace, Pajek};
    let has_banner = |&format: &Format| {
        start(head, format).is_some()
            && (format != Graphml || graphml::has_root(head))
            && (format != Gml || gml::has_graph(head))
    };
    [Mtx, Pace, Multicut, Pajek, Gml, Graphml]
        .into_iter()
        .find(has_banner)
}

fn of_frame(frame: &Frame) -> Result<Format> {
    let (rows, columns) = (frame.rows, frame.columns.len());
    if matrix::frame::fits(frame) {
        return Ok(Format::Matrix);
    } else if frame.heading != Heading::Absent || (2..=3).contains(&columns) {
        return Ok(Format::Edges);
    }
    Err(Error::input(format!(
        "the array is {rows} by {columns}, so neither a square matrix nor an edge list of two or \
         three columns; say what it holds with ⟦format vectors⟧, ⟦format labels⟧ or ⟦columns⟧"
    )))
}

/// Drops any title above the first line of a format that is no table.
pub(super) fn skip_title(text: &mut Text, format: Format, notes: &mut Notes) {
    let Some(start) = start(text.head(), format).map(|line| line.number) else {
        return;
    };
    let above = text.head().content().take_while(|line| line.number < start);
    let is_title = |&line: &Line| format != Format::Pace || !pace::is_comment(line);
    let title: Vec<Line> = above.filter(is_title).collect();
    if let Some(first) = title.first() {
        let lines = counted(title.len(), "line");
        notes.note(format!(
            "skipped {lines} above the data: {}",
            shown(first.text)
        ));
    }
    text.skip_to(start);
}

/// The line with which the format begins.
fn start(head: &Block, format: Format) -> Option<Line<'_>> {
    let is_banner = match format {
        Format::Mtx => mtx::is_header,
        Format::Pace => pace::is_header,
        Format::Multicut => multicut::is_header,
        Format::Pajek => pajek::is_header,
        Format::Gml => gml::is_header,
        Format::Graphml => graphml::is_header,
        Format::Metis | Format::Cplib | Format::Phylip => return first_numbers(head),
        Format::Edges | Format::Matrix | Format::Vectors | Format::Labels => return None,
    };
    let mut title = 0;
    let mut top = head.lines().take_while(|&line| {
        let within = title <= MAX_TITLE;
        title += usize::from(line.has_content() && !pace::is_comment(line));
        // A row of numbers is data, and no title.
        within && !(line.has_content() && line.words().take(100).all(is_number))
    });
    top.find(|&line| is_banner(line))
}

/// The first line of nothing but numbers, if only a title comes before it.
fn first_numbers(head: &Block) -> Option<Line<'_>> {
    let is_title = |line: Line| {
        line.text
            .chars()
            .take(1000)
            .filter(|c| c.is_alphabetic())
            .any(|c| c != 'e' && c != 'E')
    };
    let first = head
        .content()
        .take(MAX_TITLE + 1)
        .find(|&line| !is_title(line))?;
    first.words().take(100).all(is_number).then_some(first)
}

/// Whether the file is CP-Lib with weights on the line of its count.
fn is_flowing_cplib<'a>(
    first: Line,
    body: impl Iterator<Item = Line<'a>> + Clone,
    complete: bool,
) -> bool {
    let Some(count) = first.words().next().and_then(|word| word.parse().ok()) else {
        return false;
    };
    let widths = body
        .filter(|line| line.has_content())
        .map(|line| line.words().count());
    let width = first.words().count();
    let weights = (width - 1 + widths.clone().sum::<usize>()) as i128;
    if !complete {
        return width > WIDE && weights <= partition::pairs(count);
    }
    weights == partition::pairs(count) && (width > WIDE || { widths }.any(|other| other != width))
}

/// Names the graph formats that are not read, whose lines could pass for pairs of words.
fn refuse_foreign(head: &Block) -> Result<()> {
    let first = head
        .content()
        .next()
        .map(|line| line.text.trim().chars().take(100).collect());
    let first = first.map_or(String::new(), |text: String| text.to_lowercase());
    let opens = |words: &[&str]| words.iter().any(|word| first.starts_with(word));
    let name = if opens(&["<?xml", "<gexf", "<!doctype", "<html"]) {
        "HTML, or XML other than GraphML"
    } else if opens(&["{\"", "[{", "[["]) || first == "{" || first == "[" {
        "JSON"
    } else if opens(&["graph", "digraph", "strict "]) && first.ends_with('{') || first == "graph" {
        "Graphviz"
    } else if opens(&["version https://git-lfs"]) {
        "a Git LFS pointer"
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "the file is {name}, which is not read; save it as an edge list"
    )))
}
