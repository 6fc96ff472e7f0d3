//! GML: keys and values, where a value is a number, a string in quotes, or a list in brackets.

use std::io::Write;
use std::mem::take;

use super::attributed::{AttributedGraph, Caption};
use super::decode::entities::{escaped, unescaped};
use super::limits::{MAX_NESTING, MAX_TOKEN, too_deep, too_long};
use super::{Block, Graph, Line, Listing, Notes, ReadOptions, Text, at_line, shown};
use crate::{Error, Result};

pub(super) fn is_header(line: Line) -> bool {
    let text = line.text.trim();
    let opens_graph = |rest: &str| rest.is_empty() || rest.trim_start().starts_with('[');
    let rest = match text.strip_prefix("Creator \"") {
        Some(rest) => rest.split_once('"').map(|(_, rest)| rest.trim_start()),
        None => Some(text).filter(|text| !text.is_empty()),
    };
    rest.is_some_and(|rest| rest.is_empty() || rest.strip_prefix("graph").is_some_and(opens_graph))
}

/// Whether a file that starts like GML opens its graph.
pub(super) fn has_graph(head: &Block) -> bool {
    let mut rests = head.text.split("graph").skip(1);
    rests.any(|rest| rest.trim_start().starts_with('['))
}

/// What a list describes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Graph,
    Node,
    Edge,
    Other,
}

#[derive(Default)]
struct Parser {
    graph: AttributedGraph,
    has_graph: bool,
    /// The lists that are open, and their first lines.
    open: Vec<(List, u64)>,
    /// The key that awaits its value, or nothing.
    key: String,
    /// A string that goes on in the next line, and its first line.
    unfinished: Option<(String, u64)>,
    /// The id of the open node, or the source and the target of the open edge.
    ids: [String; 2],
}

impl Parser {
    fn line(&mut self, line: Line) -> Result<()> {
        let mut rest = line.text;
        if self.unfinished.is_none() && line.is_comment() {
            return Ok(());
        }
        loop {
            if let Some((mut string, start)) = self.unfinished.take() {
                let Some((end, after)) = rest.split_once('"') else {
                    if string.len() > MAX_TOKEN {
                        return Err(too_long(start));
                    }
                    self.unfinished = Some((string + rest + "\n", start));
                    return Ok(());
                };
                string.push_str(end);
                self.value(&unescaped(&string), start)?;
                rest = after;
            }
            rest = rest.trim_start();
            let is_end = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"');
            let (token, after) = match rest.find(is_end).unwrap_or(rest.len()) {
                _ if rest.is_empty() || rest.starts_with('#') => return Ok(()),
                end => rest.split_at(end.max(1)),
            };
            rest = after;
            match (token, self.key.is_empty()) {
                ("]", true) => self.close(line)?,
                ("]", false) => {
                    return Err(line.error(format!("{} has no value", shown(&self.key))));
                }
                (_, true) if token.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                    self.key.push_str(token);
                }
                (_, true) => {
                    return Err(line.error(format!("expected a key, not {}", shown(token))));
                }
                ("[", false) => self.open(line)?,
                ("\"", false) => self.unfinished = Some((String::new(), line.number)),
                (_, false) => self.value(token, line.number)?,
            }
        }
    }

    fn open(&mut self, line: Line) -> Result<()> {
        let list = match (self.open.last(), self.key.as_str()) {
            _ if self.open.len() == MAX_NESTING => return Err(too_deep(line.number)),
            (None, "graph") if self.has_graph => {
                return Err(line.error("a second graph; keep one in a file"));
            }
            (None, "graph") => List::Graph,
            (Some((List::Graph, _)), "node") => List::Node,
            (Some((List::Graph, _)), "edge") => List::Edge,
            _ => List::Other,
        };
        self.has_graph |= list == List::Graph;
        self.open.push((list, line.number));
        self.key.clear();
        Ok(())
    }

    fn close(&mut self, line: Line) -> Result<()> {
        match self.open.pop() {
            None => return Err(line.error("a bracket is closed and was not opened")),
            Some((List::Node, start)) => {
                self.graph.add_node(&take(&mut self.ids)[0], start)?;
            }
            Some((List::Edge, start)) => {
                let [source, target] = take(&mut self.ids);
                self.graph.add_edge(&source, &target, start)?;
            }
            Some(_) => {}
        }
        Ok(())
    }

    fn value(&mut self, text: &str, line: u64) -> Result<()> {
        let graph = &mut self.graph;
        match (self.open.last().map(|open| open.0), self.key.as_str()) {
            (Some(List::Node), "id") | (Some(List::Edge), "source" | "target") => {
                let id = &mut self.ids[usize::from(self.key == "target")];
                if !id.is_empty() {
                    return Err(at_line(line, format!("a second {}", shown(&self.key))));
                }
                id.push_str(text);
            }
            (Some(List::Node), key) => {
                if let Some(caption) = Caption::of(key) {
                    graph.set_caption(graph.nodes(), caption, text)?;
                }
            }
            (Some(List::Edge), key) => graph.set_attribute(graph.edges(), key, text)?,
            _ => {}
        }
        self.key.clear();
        Ok(())
    }
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let mut parser = Parser::default();
    while let Some(block) = text.next_block()? {
        block.lines().try_for_each(|line| parser.line(line))?;
    }
    if let Some((_, line)) = parser.unfinished {
        return Err(at_line(line, "a quote is opened and not closed"));
    } else if let Some(&(_, line)) = parser.open.last() {
        return Err(at_line(
            line,
            "a bracket is opened and not closed; is the file cut short?",
        ));
    } else if !parser.has_graph {
        return Err(Error::input("there is no `graph [`"));
    }
    (parser.graph).finish(&[Caption::Label, Caption::Name], options, notes)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    writeln!(out, "graph [")?;
    for vertex in 0..graph.names.len() {
        let label = escaped(&graph.names.name(vertex));
        writeln!(out, "  node [ id {vertex} label \"{label}\" ]")?;
    }
    listing.for_each_edge(&mut |a, b, weight| match weight {
        Some(weight) => writeln!(
            out,
            "  edge [ source {a} target {b} weight {} ]",
            real(weight)
        ),
        None => writeln!(out, "  edge [ source {a} target {b} ]"),
    })?;
    Ok(writeln!(out, "]")?)
}

/// In GML a number with an exponent needs a point, and so does one that is past 32 bits.
fn real(number: String) -> String {
    let (digits, exponent) = number.split_at(number.find('e').unwrap_or(number.len()));
    match digits.contains('.') || number.parse::<i32>().is_ok() {
        true => number,
        false => format!("{digits}.0{exponent}"),
    }
}
