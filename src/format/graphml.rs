//! GraphML: `key` elements declare attributes, and `data` elements give them to nodes and edges.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::attributed::{AttributedGraph, Caption};
use super::decode::entities::escaped;
use super::decode::xml::{self, Item, Tag};
use super::{Block, Graph, Line, Listing, Notes, ReadOptions, Text, at_line, shown};
use crate::{Error, Result};

pub(super) fn is_header(line: Line) -> bool {
    let opens = |start| line.text.trim_start().starts_with(start);
    opens("<?xml") || opens("<graphml") || opens("<!--") || opens("<!DOCTYPE")
}

/// Whether a document that starts like XML is GraphML.
pub(super) fn has_root(head: &Block) -> bool {
    head.text.contains("<graphml") || head.text.contains(":graphml ")
}

/// An open element, with what its end needs.
enum Element {
    Root,
    /// With its title, if edges may have it.
    Key(Option<String>),
    Default(String),
    Graph,
    Node(usize),
    Edge(usize),
    Caption(usize, Caption),
    Attribute(usize, String),
    /// Data of a node in another vocabulary, such as yEd's.
    Drawing(usize),
    EdgeDrawing(usize),
    Other,
}

#[derive(Default)]
struct Parser {
    graph: AttributedGraph,
    /// The name of the attribute for each key.
    titles: FxHashMap<String, String>,
    open: Vec<Element>,
    has_graph: bool,
    is_nested: bool,
}

impl Parser {
    fn open(&mut self, tag: &Tag) -> Result<Element> {
        let refuse = |cause: &str| Err(at_line(tag.line, cause));
        let title = || {
            let key = tag.get("key")?;
            Result::Ok(self.titles.get(&key).cloned().unwrap_or(key))
        };
        Ok(match self.open.last() {
            None if tag.is("graphml") => Element::Root,
            None => return refuse("expected `<graphml>`"),
            Some(Element::Root) if tag.is("key") => {
                let (id, name) = (tag.get("id")?, tag.get("attr.name")?);
                let title = if name.is_empty() { id.clone() } else { name };
                self.titles.insert(id, title.clone());
                let is_for_edges = matches!(tag.get("for")?.as_str(), "edge" | "all" | "");
                Element::Key(is_for_edges.then_some(title))
            }
            Some(Element::Key(Some(title))) if tag.is("default") => Element::Default(title.clone()),
            Some(Element::Root) if tag.is("graph") && self.has_graph => {
                return refuse("a second graph; keep one in a file");
            }
            Some(Element::Root | Element::Node(_) | Element::Edge(_)) if tag.is("graph") => {
                self.is_nested |= self.has_graph;
                self.has_graph = true;
                Element::Graph
            }
            Some(Element::Graph) if tag.is("node") => {
                Element::Node(self.graph.add_node(&tag.get("id")?, tag.line)?)
            }
            Some(Element::Graph) if tag.is("edge") => {
                let (source, target) = (tag.get("source")?, tag.get("target")?);
                Element::Edge(self.graph.add_edge(&source, &target, tag.line)?)
            }
            Some(Element::Graph) if tag.is("hyperedge") => {
                return refuse("a hyperedge; only pairs have weights");
            }
            Some(Element::Graph) if tag.is("locator") => {
                return refuse("the graph lies in another file, which is not opened");
            }
            Some(&Element::Node(node)) if tag.is("data") => match Caption::of(&title()?) {
                Some(caption) => Element::Caption(node, caption),
                None => Element::Drawing(node),
            },
            Some(&Element::Edge(edge)) if tag.is("data") => {
                if edge + 1 < self.graph.edges() {
                    let cause = format!("{} must come before a nested graph", shown(&title()?));
                    return refuse(&cause);
                }
                Element::Attribute(edge, title()?)
            }
            Some(&Element::Drawing(node)) if tag.is("NodeLabel") => {
                Element::Caption(node, Caption::Label)
            }
            Some(&Element::Drawing(node)) => Element::Drawing(node),
            Some(&Element::EdgeDrawing(edge)) if tag.is("EdgeLabel") => {
                Element::Attribute(edge, "label".into())
            }
            Some(&Element::EdgeDrawing(edge) | &Element::Attribute(edge, _)) => {
                Element::EdgeDrawing(edge)
            }
            _ => Element::Other,
        })
    }

    fn visit(&mut self, item: Item) -> Result<()> {
        match item {
            Item::Open(tag) => {
                let element = self.open(&tag)?;
                self.open.push(element);
                Ok(())
            }
            Item::Close(text) => match self.open.pop() {
                Some(Element::Default(title)) => self.graph.set_default(&title, text),
                Some(Element::Caption(node, caption)) => {
                    self.graph.set_caption(node, caption, text)
                }
                Some(Element::Attribute(_, title))
                    if title == "label" && text.trim().is_empty() =>
                {
                    Ok(())
                }
                Some(Element::Attribute(edge, title)) => {
                    self.graph.set_attribute(edge, &title, text)
                }
                _ => Ok(()),
            },
        }
    }
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let mut parser = Parser::default();
    xml::parse(text, &mut |item| parser.visit(item))?;
    if parser.is_nested {
        notes.note("nested graphs are read as one, and a node that holds one is a vertex too");
    }
    // igraph and yEd make up the ids n0, n1, ... Any others are the user's own.
    let is_made_up = |(at, id): (usize, &str)| id.strip_prefix('n') == Some(&at.to_string());
    let captions: &[_] = match parser.graph.node_ids().enumerate().all(is_made_up) {
        true => &[Caption::Name, Caption::Label],
        false => &[],
    };
    parser.graph.finish(captions, options, notes)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    let id = |vertex| escaped(&graph.names.name(vertex));
    let is_illegal =
        |c: char| c < ' ' && !"\t\n\r".contains(c) || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let mut names = (0..graph.names.len()).map(|vertex| graph.names.name(vertex));
    if let Some(name) = names.find(|name| name.contains(is_illegal)) {
        return Err(Error::input(format!(
            "XML cannot hold the control character in {}; gml and edges can",
            shown(&name)
        )));
    }
    let root = r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#;
    let key = r#"<key id="w" for="edge" attr.name="weight" attr.type="double"/>"#;
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}")?;
    if listing.has_weights() {
        writeln!(out, "{key}")?;
    }
    writeln!(out, r#"<graph edgedefault="undirected">"#)?;
    for vertex in 0..graph.names.len() {
        writeln!(out, r#"<node id="{}"/>"#, id(vertex))?;
    }
    listing.for_each_edge(&mut |a, b, weight| {
        write!(out, r#"<edge source="{}" target="{}""#, id(a), id(b))?;
        match weight {
            Some(weight) => writeln!(out, r#"><data key="w">{weight}</data></edge>"#),
            None => writeln!(out, "/>"),
        }
    })?;
    Ok(writeln!(out, "</graph>\n</graphml>")?)
}
