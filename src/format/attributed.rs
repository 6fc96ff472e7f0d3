//! What GML and GraphML share: nodes with an id and labels, and edges with named attributes.

use super::decode::text::{at_line, shown};
use super::edges::titled;
use super::limits::{out_of_memory, reserve};
use super::notes::Notes;
use super::options::ReadOptions;
use super::values::assemble::{self, Kind};
use super::values::name_table::NameTable;
use super::values::pairs::Pairs;
use super::values::weights::WeightRule;
use super::values::{Graph, Names};
use crate::number::{Value, counted, mark_shown_by};
use crate::{Error, Result};

/// The most distinct attributes of the edges.
const MAX_ATTRIBUTES: usize = 250;
/// How many texts of each attribute decide which one is the weight.
const SAMPLE: usize = 1000;
const UNDECLARED: u32 = u32::MAX;

/// The texts that one attribute has on some of the nodes or edges.
#[derive(Default)]
struct Attribute {
    texts: String,
    /// The node or edge, in ascending order, and where its text ends.
    ends: Vec<(usize, usize)>,
    default: Option<String>,
}

impl Attribute {
    /// Of several texts for one owner, the first is kept.
    fn set(&mut self, owner: usize, text: &str) -> Result<()> {
        if self.ends.last().is_none_or(|last| last.0 < owner) {
            reserve(&mut self.ends, 1)?;
            (self.texts.try_reserve(text.len())).map_err(|_| out_of_memory())?;
            self.texts.push_str(text.trim());
            self.ends.push((owner, self.texts.len()));
        }
        Ok(())
    }

    fn text(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before].1);
        &self.texts[start..self.ends[at].1]
    }

    /// The texts that are there, with any default.
    fn given(&self) -> impl Iterator<Item = &str> {
        let texts = (0..self.ends.len()).map(|at| self.text(at));
        texts.chain(self.default.as_deref())
    }

    /// The text of each node or edge in turn, without end.
    fn each(&self) -> impl Iterator<Item = Option<&str>> {
        let mut next = 0;
        (0..).map(move |owner| match self.ends.get(next) {
            Some(&(found, _)) if found == owner => {
                next += 1;
                Some(self.text(next - 1))
            }
            _ => self.default.as_deref(),
        })
    }
}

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
    captions: [Attribute; 2],
    /// The two ids of each edge, and its line.
    edges: Vec<([u32; 2], u64)>,
    titles: NameTable,
    attributes: Vec<Attribute>,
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
        reserve(&mut self.edges, 1)?;
        self.edges.push((ends, line));
        Ok(self.edges.len() - 1)
    }

    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    pub fn edges(&self) -> usize {
        self.edges.len()
    }

    pub fn set_caption(&mut self, node: usize, caption: Caption, text: &str) -> Result<()> {
        self.captions[caption as usize].set(node, text)
    }

    pub fn set_attribute(&mut self, edge: usize, title: &str, text: &str) -> Result<()> {
        self.attribute(title)?.set(edge, text)
    }

    /// Gives an attribute to the edges that do not state it.
    pub fn set_default(&mut self, title: &str, text: &str) -> Result<()> {
        self.attribute(title)?.default = Some(text.trim().to_owned());
        Ok(())
    }

    fn attribute(&mut self, title: &str) -> Result<&mut Attribute> {
        let at = self.titles.intern(title)? as usize;
        if at == MAX_ATTRIBUTES {
            return Err(Error::too_large(format!(
                "the edges have more than the limit of {MAX_ATTRIBUTES} attributes"
            )));
        } else if at == self.attributes.len() {
            self.attributes.push(Attribute::default());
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
            if caption.ends.len() == self.nodes()
                && let Ok(names) = Names::distinct(&mut caption.given())
                && names.vertex("").is_none()
            {
                return Ok(names);
            }
            is_passed_over |= !caption.ends.is_empty();
        }
        if is_passed_over {
            notes.warn("some labels are missing or repeated, so vertices are named by their ids");
        }
        Names::distinct(&mut self.node_ids())
    }

    /// The attribute that `columns` names, as `source,target,weight` would in a table.
    fn chosen(&self, columns: &str) -> Result<Option<usize>> {
        let title = match columns.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            ["source", "target"] => return Ok(None),
            ["source", "target", title] | [title] => title,
            _ => {
                return Err(Error::input(
                    "in this format ⟦columns⟧ takes the name of an attribute of the edges, \
                     or `source,target` for none",
                ));
            }
        };
        let missing = || {
            let titles: Vec<_> = self.titles.iter().take(10).map(shown).collect();
            let (title, titles) = (shown(title), titles.join(", "));
            Error::input(format!(
                "⟦columns⟧: {title} is none of the edges' attributes ({titles})"
            ))
        };
        self.titles.find(title).map(Some).ok_or_else(missing)
    }

    /// The attributes that hold the value and, if it stands apart, its sign.
    fn value_and_sign(
        &self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<[Option<usize>; 2]> {
        if let Some(columns) = &options.columns {
            return Ok([self.chosen(columns)?, None]);
        }
        let samples = self
            .attributes
            .iter()
            .map(|texts| texts.given().take(SAMPLE).collect());
        let samples: Vec<_> = self.titles.iter().zip(samples).collect();
        match self.edges.first() {
            Some(&(_, line)) => titled::value_and_sign(&samples, line, options, notes),
            None => Ok([None; 2]),
        }
    }

    pub fn finish(
        self,
        captions: &[Caption],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Graph> {
        let [value, sign] = self.value_and_sign(options, notes)?;
        let sample = value.iter().flat_map(|&at| self.attributes[at].given());
        let rule = WeightRule::new(options, mark_shown_by(sample.take(10_000)), notes);
        let [mut values, mut signs] =
            [value, sign].map(|at| at.map(|at| self.attributes[at].each()));
        // NetworkX means 1 by a weight that is left out, and igraph means NaN.
        let absent_is_one = options.missing.is_none() && rule.keeps_values();
        let (mut pairs, mut absent) = (Pairs::default(), 0);
        for &(ids, line) in &self.edges {
            let [a, b] = ids.map(|id| self.vertices[id as usize]);
            if a == UNDECLARED || b == UNDECLARED {
                let id = shown(self.ids.name(ids[usize::from(a != UNDECLARED)] as usize));
                return Err(at_line(line, format!("no node has the id {id}")));
            }
            let text = values.as_mut().and_then(Iterator::next);
            let sign = signs.as_mut().and_then(Iterator::next).flatten();
            let value = match (text, sign) {
                _ if a == b && rule.has_loops() => Value::ZERO,
                (None, _) => Value::ONE,
                (Some(text), Some(sign)) => rule.signed(text.unwrap_or("1"), sign, line)?,
                (Some(None), None) if absent_is_one => {
                    absent += 1;
                    Value::ONE
                }
                (Some(text), None) => rule.spelled(text.unwrap_or(""), line)?,
            };
            pairs.push(a, b, value)?;
        }
        if absent > 0 {
            notes.warn(format!(
                "{} with no weight taken to weigh 1; with ⟦missing⟧ they count as unlisted",
                counted(absent, "edge")
            ));
        }
        let kind = value.map_or(Kind::Unweighted, |_| Kind::Weighted);
        assemble::sparse(self.names(captions, notes)?, pairs, kind, options, notes)
    }
}
