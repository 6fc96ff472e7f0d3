//! What GML and GraphML share: nodes with an id and labels, and edges with named attributes.

use super::table::cell::Kind;
use super::table::frame::{Cells, Column};
use super::{
    Frame, Graph, Heading, NameTable, Names, Notes, ReadOptions, at_line, edges, reserve, shown,
};
use crate::{Error, Result};

/// The most distinct attributes of the edges.
const MAX_ATTRIBUTES: usize = 250;
const UNDECLARED: u32 = u32::MAX;

/// The attributes that may name a node.
#[derive(Clone, Copy)]
pub(super) enum Caption {
    Label,
    Name,
}

impl Caption {
    pub fn of(attribute: &str) -> Option<Self> {
        let is = |word: &str| attribute.eq_ignore_ascii_case(word);
        (is("label").then_some(Self::Label)).or(is("name").then_some(Self::Name))
    }
}

/// A graph while it is read.
#[derive(Default)]
pub(super) struct AttributedGraph {
    /// In order of first mention, since an edge may come before its nodes.
    ids: NameTable,
    /// For each id, its place among the nodes.
    vertices: Vec<u32>,
    /// For each node, its id.
    nodes: Vec<u32>,
    captions: [Cells; 2],
    /// The two ids of each edge in turn, and the line of each.
    ends: Vec<u32>,
    lines: Vec<u64>,
    titles: NameTable,
    /// The cells of each attribute, and any default.
    attributes: Vec<(Cells, Option<String>)>,
}

impl AttributedGraph {
    fn id(&mut self, id: &str) -> Result<u32> {
        let known = self.ids.intern(id.trim())?;
        if known as usize == self.vertices.len() {
            reserve(&mut self.vertices, 1)?;
            self.vertices.push(UNDECLARED);
        }
        Ok(known)
    }

    /// Returns the place of the node.
    pub fn add_node(&mut self, id: &str, line: u64) -> Result<usize> {
        let known = self.id(id)?;
        if id.trim().is_empty() {
            return Err(at_line(line, "a node has no id"));
        } else if self.vertices[known as usize] != UNDECLARED {
            return Err(at_line(
                line,
                format!("two nodes have the id {}", shown(id)),
            ));
        }
        self.vertices[known as usize] = self.nodes.len() as u32;
        reserve(&mut self.nodes, 1)?;
        self.nodes.push(known);
        Ok(self.nodes.len() - 1)
    }

    /// Returns the place of the edge.
    pub fn add_edge(&mut self, source: &str, target: &str, line: u64) -> Result<usize> {
        if source.is_empty() || target.is_empty() {
            return Err(at_line(line, "an edge lacks its source or its target"));
        }
        let ends = [self.id(source)?, self.id(target)?];
        reserve(&mut self.ends, 2)?;
        reserve(&mut self.lines, 1)?;
        self.ends.extend(ends);
        self.lines.push(line);
        Ok(self.lines.len() - 1)
    }

    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    pub fn edges(&self) -> usize {
        self.lines.len()
    }

    pub fn set_caption(&mut self, node: usize, caption: Caption, text: &str) -> Result<()> {
        self.captions[caption as usize].set(node, text, Kind::Text)
    }

    pub fn set_attribute(&mut self, edge: usize, title: &str, text: &str) -> Result<()> {
        self.attribute(title)?.0.set(edge, text, Kind::Text)
    }

    /// Gives an attribute to the edges that do not state it.
    pub fn set_default(&mut self, title: &str, text: &str) -> Result<()> {
        self.attribute(title)?.1 = Some(text.into());
        Ok(())
    }

    fn attribute(&mut self, title: &str) -> Result<&mut (Cells, Option<String>)> {
        let at = self.titles.intern(title)? as usize;
        if at == MAX_ATTRIBUTES {
            return Err(Error::too_large(format!(
                "the edges have more than the limit of {MAX_ATTRIBUTES} attributes"
            )));
        } else if at == self.attributes.len() {
            self.attributes.push(Default::default());
        }
        Ok(&mut self.attributes[at])
    }

    pub fn node_ids(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().map(|&id| self.ids.name(id as usize))
    }

    /// The first of the `captions` that tells all nodes apart, or else the ids.
    fn names(&self, captions: &[Caption], notes: &mut Notes) -> Result<Names> {
        let mut is_passed_over = false;
        for &caption in captions {
            let caption = &self.captions[caption as usize];
            let mut texts =
                (0..self.nodes()).map(|node| caption.get(node).map_or("", |cell| cell.0));
            if let Ok(names) = Names::distinct(&mut texts)
                && names.vertex("").is_none()
            {
                return Ok(names);
            }
            is_passed_over |= !caption.codes.is_empty();
        }
        if is_passed_over {
            notes.warn("some labels are missing or repeated, so vertices are named by their ids");
        }
        Names::distinct(&mut self.node_ids())
    }

    pub fn finish(
        mut self,
        captions: &[Caption],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Graph> {
        for (at, end) in self.ends.iter_mut().enumerate() {
            if self.vertices[*end as usize] == UNDECLARED {
                let id = shown(self.ids.name(*end as usize));
                return Err(at_line(
                    self.lines[at / 2],
                    format!("no node has the id {id}"),
                ));
            }
            *end = self.vertices[*end as usize];
        }
        let (names, edges, mut columns) = (self.names(captions, notes)?, self.edges(), Vec::new());
        for (mut cells, default) in self.attributes {
            if let Some(default) = default {
                let code = cells.all().len();
                cells.add(&default, Kind::Text)?;
                (0..edges).try_for_each(|edge| cells.set_code(edge, code))?;
            }
            columns.push(Column::Cells(cells));
        }
        let heading = Heading::Titles(self.titles.iter().map(String::from).collect(), 0);
        let attributes = Frame::new(columns, edges, heading, 1);
        edges::graph::read(names, self.ends, (&attributes, &self.lines), options, notes)
    }
}
