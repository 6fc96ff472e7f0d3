//! Keeps equal names apart when they belong to different sets: the two columns of two-mode data,
//! or the tables of a record linkage.

use crate::Result;
use crate::format::{NameTable, Names, Notes, reserve, shown};

/// The sets that the vertices come from. Most instances have none.
#[derive(Default)]
pub(crate) struct Sides {
    /// For each set, what is put before its names.
    pub prefixes: Vec<String>,
    /// Whether that has been done, as it must be once two sets share a name.
    pub is_prefixed: bool,
    pub of_vertices: Vec<Option<u32>>,
}

impl Sides {
    pub fn two_mode() -> Self {
        let prefixes = vec!["L".into(), "R".into()];
        Self {
            prefixes,
            ..Self::default()
        }
    }

    /// Sets under these titles.
    pub fn titled(titles: impl Iterator<Item = String>) -> Self {
        let prefixes = titles.map(|title| title + ":").collect();
        Self {
            prefixes,
            ..Self::default()
        }
    }

    pub fn of(&self, vertex: usize) -> Option<u32> {
        *self.of_vertices.get(vertex)?
    }

    /// The set of that title.
    pub fn named(&self, title: &str) -> Option<u32> {
        let is_titled = |prefix: &String| prefix.strip_suffix(':') == Some(title);
        Some(self.prefixes.iter().position(is_titled)? as u32)
    }

    /// The set of that title, which is added if it is new.
    pub(super) fn add(&mut self, title: &str) -> u32 {
        self.named(title).unwrap_or_else(|| {
            self.prefixes.push(format!("{title}:"));
            self.prefixes.len() as u32 - 1
        })
    }

    fn prefix(&self, side: Option<u32>) -> &str {
        (side.filter(|_| self.is_prefixed)).map_or("", |side| &self.prefixes[side as usize])
    }

    /// The name of a vertex within its set.
    pub fn bare_name(&self, names: &Names, vertex: usize) -> String {
        let (name, prefix) = (names.name(vertex), self.prefix(self.of(vertex)));
        name.strip_prefix(prefix).unwrap_or(&name).into()
    }

    /// The vertex that a cell names, by its whole name or by its name within a set.
    #[inline]
    pub fn vertex(&self, names: &Names, side: Option<u32>, cell: &str) -> Option<usize> {
        let prefixed = side.and_then(|_| names.vertex(&format!("{}{cell}", self.prefix(side))));
        let agrees = |&at: &usize| side.zip(self.of(at)).is_none_or(|(a, b)| a == b);
        (prefixed.or_else(|| names.vertex_in_cell(cell))).filter(agrees)
    }

    /// Makes a vertex of each distinct set and name, in order.
    pub(super) fn name_all(&mut self, all: &[(Option<u32>, String)]) -> Result<Names> {
        let (mut names, mut sides) = (NameTable::default(), Vec::new());
        for (side, name) in all {
            let vertex = names.intern(&format!("{}{name}", self.prefix(*side)))? as usize;
            if vertex == sides.len() {
                sides.push(*side);
            } else if sides[vertex] != *side && !self.is_prefixed {
                self.is_prefixed = true;
                return self.name_all(all);
            }
        }
        if sides.iter().any(Option::is_some) {
            self.of_vertices = sides;
        }
        Ok(Names::Texts(names))
    }

    /// Gives a name one vertex for each set that has it. `of_ends` has the set of each end; if it is
    /// empty, first ends are in set 0 and second ends in set 1.
    pub(super) fn separate(
        &mut self,
        of_ends: &[u32],
        names: &mut Names,
        ends: &mut [u32],
        notes: &mut Notes,
    ) -> Result<()> {
        let side_of = |end: usize| of_ends.get(end).copied().unwrap_or(end as u32 % 2);
        let mut sides = Vec::new();
        reserve(&mut sides, names.len())?;
        sides.resize(names.len(), None);
        for (end, &vertex) in ends.iter().enumerate() {
            self.is_prefixed |= *sides[vertex as usize].get_or_insert(side_of(end)) != side_of(end);
        }
        if !self.is_prefixed {
            self.of_vertices = sides;
            return Ok(());
        }
        let (mut prefixed, mut of_vertices) = (NameTable::default(), Vec::new());
        let mut intern = |vertex: usize, side| {
            let vertex =
                prefixed.intern(&format!("{}{}", self.prefix(side), names.name(vertex)))?;
            if vertex as usize == of_vertices.len() {
                reserve(&mut of_vertices, 1)?;
                of_vertices.push(side);
            }
            Result::Ok(vertex)
        };
        // Most ends repeat the set that their name was first met in.
        let mut firsts = vec![None; sides.len()];
        for (end, vertex) in ends.iter_mut().enumerate() {
            let (old, side) = (*vertex as usize, Some(side_of(end)));
            *vertex = match firsts[old].filter(|_| sides[old] == side) {
                Some(first) => first,
                None => intern(old, side)?,
            };
            firsts[old].get_or_insert(*vertex);
        }
        for vertex in (0..sides.len()).filter(|&vertex| sides[vertex].is_none()) {
            intern(vertex, None)?;
        }
        (*names, self.of_vertices) = (Names::Texts(prefixed), of_vertices);
        if let [a, b, ..] = *ends {
            let [a, b] = [a, b].map(|vertex| shown(&names.name(vertex as usize)));
            notes.note(format!(
                "each vertex is named with its side or table, as in {a} and {b}"
            ));
        }
        Ok(())
    }
}
