//! Pajek: `*Vertices N` above numbered labels, then sections of arcs and edges.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::decode::entities::{escaped, unescaped};
use super::numbered::{self, Numbering};
use super::values::assemble::{Kind, MAX_UNMENTIONED};
use super::{
    Graph, Line, Listing, Names, Notes, Pairs, ReadOptions, Square, Text, WeightRule, assemble,
    at_line, reserve, shown, words,
};
use crate::number::{Value, counted, whole_number};
use crate::sort::sort_by_key;
use crate::{Error, Result};

/// The parameters of how an edge is drawn, which may stand in place of its value.
const DRAWING: &str = "w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2";
/// The parts of a project file that are no network.
const OTHER_PARTS: [&str; 5] = ["partition", "vector", "permutation", "cluster", "hierarchy"];

/// The word that opens a section, in lower case, and the rest of its line.
fn heading(line: Line<'_>) -> Option<(String, &str)> {
    let text = line.text.trim_start().strip_prefix('*')?.trim_start();
    let end = text.find(|c: char| !c.is_ascii_alphabetic());
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    Some((word.to_ascii_lowercase(), rest))
}

pub(super) fn is_header(line: Line) -> bool {
    heading(line).is_some_and(|(word, _)| {
        ["vertices", "network"]
            .iter()
            .chain(&OTHER_PARTS)
            .any(|&known| known == word)
    })
}

#[derive(Default)]
enum Section {
    #[default]
    Start,
    /// Another part of a project file, before its network.
    Before,
    Vertices,
    Pairs,
    Lists,
    /// The first line, and the cells so far.
    Matrix(u64, Vec<(Value, u64)>),
    /// A partition, a vector or a further network of a project file.
    Skipped,
}

struct Parser {
    rule: WeightRule,
    /// The rule that folds a matrix and leaves its values as they are.
    folding: WeightRule,
    section: Section,
    count: usize,
    /// How many vertices are of the first mode, in a network of two.
    first_mode: Option<usize>,
    /// The number, label and line of each vertex that is listed.
    labels: Vec<(u64, String, u64)>,
    /// The vertex of each number, if those are not 1 to `count`.
    renumbered: Option<FxHashMap<u64, u32>>,
    /// For each relation, whether its name says that it joins friends. And the same for this section.
    relations: FxHashMap<u64, Option<bool>>,
    sign: Option<bool>,
    pairs: Pairs,
    has_values: bool,
}

impl Parser {
    fn line(&mut self, line: Line, notes: &mut Notes) -> Result<()> {
        if let Some((word, rest)) = heading(line) {
            return self.start_section(&word, Line { text: rest, ..line }, notes);
        }
        match &mut self.section {
            Section::Start => return Err(line.error("expected `*Vertices N`")),
            Section::Vertices => {
                let text = line.text.trim();
                let (number, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
                let number = whole_number(number).ok_or_else(|| {
                    line.error(format!("{} is not the number of a vertex", shown(number)))
                })?;
                let label = label(rest.trim_start(), line)?;
                reserve(&mut self.labels, 1)?;
                self.labels
                    .push((number, unescaped(label.trim()).into(), line.number));
            }
            Section::Pairs | Section::Lists => self.edges(line)?,
            Section::Matrix(_, cells) => {
                for word in line.words() {
                    reserve(cells, 1)?;
                    cells.push((self.rule.value(word, line.number)?, line.number));
                }
            }
            Section::Before | Section::Skipped => {}
        }
        Ok(())
    }

    fn start_section(&mut self, word: &str, rest: Line, notes: &mut Notes) -> Result<()> {
        // Orange writes this.
        if word == "description" {
            return Ok(());
        }
        self.section = match (word, self.end_section(notes)?) {
            ("network", Section::Start | Section::Before) => Section::Start,
            (_, Section::Before) => Section::Before,
            (_, Section::Start) if OTHER_PARTS.contains(&word) => Section::Before,
            ("network", _) => {
                notes.warn(format!(
                    "skipped a further network, in line {}",
                    rest.number
                ));
                Section::Skipped
            }
            (_, Section::Skipped) => Section::Skipped,
            ("vertices", Section::Start) => {
                let mut counts = rest
                    .words()
                    .take_while(|word| !word.starts_with(['%', '#']));
                self.count = numbered::vertex_count(counts.next().unwrap_or(""), rest)?;
                let first_mode = counts.next().map(|word| numbered::vertex_count(word, rest));
                self.first_mode = first_mode.transpose()?.filter(|&first| first > 0);
                if self.first_mode > Some(self.count) {
                    return Err(rest.error("the first mode has more vertices than the network"));
                }
                Section::Vertices
            }
            (_, Section::Start) => return Err(rest.error("expected `*Vertices N`")),
            ("arcs" | "edges", _) => Section::Pairs,
            ("arcslist" | "edgeslist", _) => Section::Lists,
            ("matrix", _) => Section::Matrix(rest.number, Vec::new()),
            _ if OTHER_PARTS.contains(&word) => Section::Skipped,
            _ => return Err(rest.error(format!("the section {} is not read", shown(word)))),
        };
        let relation = rest.text.trim_start().strip_prefix(':');
        let relation = relation.filter(|_| !matches!(self.section, Section::Skipped));
        let mut parts = relation
            .unwrap_or("")
            .split(|c: char| !c.is_alphanumeric() && c != '-');
        self.sign = parts
            .find(|part| !part.is_empty())
            .and_then(whole_number)
            .and_then(|number| {
                let name = Vec::from_iter(parts.filter(|part| !part.is_empty())).concat();
                let sign = words::sign(&name).or_else(|| words::sign(name.strip_suffix('s')?));
                let known = self.relations.entry(number).or_default();
                *known = sign.or(*known);
                *known
            });
        Ok(())
    }

    /// Finishes the section, and returns it.
    fn end_section(&mut self, notes: &mut Notes) -> Result<Section> {
        let section = std::mem::take(&mut self.section);
        match &section {
            Section::Vertices => self.number_vertices()?,
            Section::Matrix(line, cells) => self.add_matrix(cells, *line, notes)?,
            _ => {}
        }
        Ok(section)
    }

    /// NetworkX keeps the numbers that the vertices had in a larger network.
    fn number_vertices(&mut self) -> Result<()> {
        sort_by_key(&mut self.labels, |label| label.0);
        if let Some(twice) = self.labels.windows(2).find(|two| two[0].0 == two[1].0) {
            let (number, _, line) = twice[1];
            return Err(at_line(line, format!("vertex {number} is listed twice")));
        }
        let numbers = self.labels.iter().map(|label| label.0);
        match (self.labels.iter()).find(|label| !(1..=self.count as u64).contains(&label.0)) {
            Some(_) if self.labels.len() == self.count => {
                self.renumbered = Some(numbers.zip(0..).collect());
            }
            Some((number, _, line)) => {
                let cause = format!("{number} is not a vertex from 1 to {}", self.count);
                return Err(at_line(*line, cause));
            }
            None => {}
        }
        Ok(())
    }

    fn vertex(&self, word: &str, line: Line) -> Result<u32> {
        let count = self.count;
        let Some(vertices) = &self.renumbered else {
            return Numbering { first: 1, count }.vertex(word, line);
        };
        let vertex = whole_number(word).and_then(|number| vertices.get(&number).copied());
        vertex.ok_or_else(|| line.error(format!("{} is not a listed vertex", shown(word))))
    }

    fn edges(&mut self, line: Line) -> Result<()> {
        let words = line.words().take_while(|word| !word.starts_with('%'));
        let mut words = words.peekable();
        let relation = words.next_if(|word| word.ends_with(':'));
        let sign = match relation.and_then(|word| whole_number(word.trim_end_matches(':'))) {
            Some(number) => *self.relations.entry(number).or_default(),
            None => self.sign,
        };
        let a = self.vertex(words.next().unwrap_or(""), line)?;
        if matches!(self.section, Section::Lists) {
            // As in igraph, a minus sign in a list means nothing.
            let mut others = words.map(|word| word.strip_prefix('-').unwrap_or(word));
            return others
                .try_for_each(|word| self.push(a, self.vertex(word, line)?, Value::ONE, sign));
        }
        let b = words
            .next()
            .ok_or_else(|| line.error("expected `u v [value]`"))?;
        let b = self.vertex(b, line)?;
        let is_drawing = |word: &str| {
            word.starts_with('[')
                || word.starts_with(char::is_alphabetic)
                    && DRAWING.split(' ').any(|key| word.eq_ignore_ascii_case(key))
        };
        let value = words.next().filter(|word| !is_drawing(word));
        self.has_values |= value.is_some();
        let value = match value {
            _ if a == b && self.rule.has_loops() => Value::ZERO,
            Some(text) => self.rule.spelled(text, line.number)?,
            None => Value::ONE,
        };
        self.push(a, b, value, sign)
    }

    fn push(&mut self, a: u32, b: u32, mut value: Value, sign: Option<bool>) -> Result<()> {
        if sign == Some(false)
            && value.mantissa > 0
            && value != Value::BLANK
            && self.rule.keeps_values()
        {
            (value, self.has_values) = (value.negated(), true);
        }
        match self.first_mode {
            Some(_) => self.pairs.push(a.min(b), a.max(b), value),
            None => self.pairs.push(a, b, value),
        }
    }

    /// Adds a pair for each cell that is not zero, and once only if the matrix is symmetric.
    fn add_matrix(&mut self, cells: &[(Value, u64)], line: u64, notes: &mut Notes) -> Result<()> {
        let (count, left) = (self.count, self.first_mode.unwrap_or(0));
        let (rows, columns) = (self.first_mode.unwrap_or(count), count - left);
        numbered::check_count(rows as u64 * columns as u64, cells.len(), "entry", line)?;
        self.has_values |= (cells.iter()).any(|cell| cell.0 != Value::ZERO && cell.0 != Value::ONE);
        let mut entries = Vec::new();
        reserve(&mut entries, cells.len())?;
        if self.first_mode.is_some() {
            let cells = cells.iter().enumerate();
            entries.extend(cells.map(|(at, cell)| (at / columns, left + at % columns, cell.0)));
        } else {
            let mut square = Square::new(count);
            (cells.iter()).try_for_each(|&(value, line)| square.push_value(value, line))?;
            let upper = square.fold(&Names::from_one(count), self.folding, notes)?;
            let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
            entries.extend(pairs.enumerate().map(|(at, (a, b))| (a, b, upper.get(at))));
        }
        for (a, b, value) in entries.into_iter().filter(|entry| entry.2 != Value::ZERO) {
            self.push(
                a as u32,
                b as u32,
                self.rule.checked(value, line)?,
                self.sign,
            )?;
        }
        Ok(())
    }

    /// The labels, with its number for a vertex that has none.
    fn names(&mut self, notes: &mut Notes) -> Result<Names> {
        // A count that the file does not bear out is refused later, and must cost nothing here.
        if self.labels.is_empty() || self.count > self.pairs.ends.len() + MAX_UNMENTIONED {
            return Ok(Names::from_one(self.count));
        }
        let mut listed = std::mem::take(&mut self.labels).into_iter().peekable();
        let (mut numbers, mut labels) = (Vec::new(), Vec::new());
        reserve(&mut numbers, self.count)?;
        reserve(&mut labels, self.count)?;
        for place in 1..=self.count as u64 {
            let next = listed.next_if(|label| self.renumbered.is_some() || label.0 == place);
            let (number, label, _) = next.unwrap_or((place, String::new(), 0));
            numbers.push(number.to_string());
            labels.push(label);
        }
        let names = labels.iter().zip(&numbers);
        let mut names = names.map(|(label, number)| if label.is_empty() { number } else { label });
        Names::distinct(&mut names.by_ref().map(String::as_str)).or_else(|error| {
            notes.warn(format!("{error}, so vertices are named by their numbers"));
            Names::distinct(&mut numbers.iter().map(String::as_str))
        })
    }
}

/// The label at the start of `text`. NetworkX writes quotes within quotes as they are, and reads
/// them behind a backslash.
fn label(text: &str, line: Line) -> Result<String> {
    let Some(inside) = text.strip_prefix('"') else {
        return Ok(text.split_whitespace().next().unwrap_or("").into());
    };
    // No text holds a NUL or a line end, so those can stand in.
    let masked = inside.replace("\\\\", "\0").replace("\\\"", "\n");
    if let Some((label, _)) = masked.split_once('"').filter(|_| inside.contains("\\\"")) {
        return Ok(label.replace('\0', "\\").replace('\n', "\""));
    }
    let mut closing = inside.match_indices('"').map(|(at, _)| at).step_by(2);
    let ends_word = |&at: &usize| {
        inside[at + 1..]
            .chars()
            .next()
            .is_none_or(char::is_whitespace)
    };
    let end = closing.find(ends_word).or(inside.rfind('"'));
    Ok(inside[..end.ok_or_else(|| line.error("a quote is opened and not closed"))?].into())
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let folding = ReadOptions {
        repeats: options.repeats,
        ..ReadOptions::default()
    };
    let mut parser = Parser {
        rule: WeightRule::for_words(options, text.head(), notes),
        folding: WeightRule::for_numbers(&folding),
        section: Section::Start,
        count: 0,
        first_mode: None,
        labels: Vec::new(),
        renumbered: None,
        relations: FxHashMap::default(),
        sign: None,
        pairs: Pairs::default(),
        has_values: false,
    };
    while let Some(block) = text.next_block()? {
        (block.content()).try_for_each(|line| parser.line(line, notes))?;
    }
    match parser.end_section(notes)? {
        Section::Start => return Err(Error::input("there is no line `*Vertices N`")),
        Section::Before => return Err(Error::input("the project file has no `*Network`")),
        Section::Vertices => notes.warn("the file has no arcs or edges; is it cut short?"),
        _ => {}
    }
    let are_signed = parser.rule.keeps_values() && parser.relations.values().all(Option::is_some);
    if parser.rule.keeps_values() && parser.relations.values().any(|&sign| sign == Some(false)) {
        notes.note("the pairs in a relation whose name is a word for enmity are enemies");
    }
    if parser.relations.len() > 1 && !are_signed {
        notes.warn(format!(
            "the network has {}, which are taken together; an enmity needs a negative value",
            counted(parser.relations.len(), "relation")
        ));
    }
    let kind = Kind::of(parser.has_values);
    let mut graph = assemble::sparse(parser.names(notes)?, parser.pairs, kind, options, notes)?;
    if let Some(first_mode) = parser
        .first_mode
        .filter(|_| graph.sides.of_vertices.is_empty())
    {
        let sides = (0..parser.count).map(|vertex| Some(u32::from(vertex >= first_mode)));
        graph.sides.of_vertices = sides.collect();
    }
    Ok(graph)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    writeln!(out, "*Vertices {}", graph.names.len())?;
    for vertex in 0..graph.names.len() {
        // Few programs read entities in this format, so only a name that needs them gets them.
        let name = graph.names.name(vertex);
        let label = if name.contains(['\n', '\r']) || unescaped(&name) != name {
            escaped(&name).replace('\\', "&#92;")
        } else if name.contains('"') || name.ends_with('\\') {
            name.replace('\\', "\\\\").replace('"', "\\\"")
        } else {
            name
        };
        writeln!(out, "{} \"{label}\"", vertex + 1)?;
    }
    writeln!(out, "*Edges")?;
    listing.for_each_edge(&mut |a, b, weight| match weight {
        Some(weight) => writeln!(out, "{} {} {weight}", a + 1, b + 1),
        None => writeln!(out, "{} {}", a + 1, b + 1),
    })
}
