//! Keeps equal names apart when they belong to different sets: the two columns of two-mode data,
//! or the tables of a record linkage.

use super::name_table::NameTable;
use super::names::Names;
use crate::Result;
use crate::format::decode::text::shown;
use crate::format::limits::reserve;
use crate::format::notes::Notes;

/// The sets that the ends of the pairs belong to.
pub(crate) struct Sides {
    /// For each set, what is put before its names.
    pub prefixes: Vec<String>,
    /// The set of each end. If this is empty, first ends are in set 0 and second ends in set 1.
    pub of_ends: Vec<u32>,
    /// Whether names get their prefix even if no two sets share one.
    pub is_always_prefixed: bool,
}

impl Sides {
    pub fn two_mode() -> Self {
        Self {
            prefixes: vec!["L".into(), "R".into()],
            of_ends: Vec::new(),
            is_always_prefixed: false,
        }
    }

    /// Gives a name one vertex for each set that has it, and returns the set of each vertex.
    pub(super) fn separate(
        self,
        names: &mut Names,
        ends: &mut [u32],
        notes: &mut Notes,
    ) -> Result<Vec<Option<u32>>> {
        let side_of = |end: usize| self.of_ends.get(end).copied().unwrap_or(end as u32 % 2);
        let mut sides = Vec::new();
        reserve(&mut sides, names.len())?;
        sides.resize(names.len(), None);
        let mut is_shared = false;
        for (end, &vertex) in ends.iter().enumerate() {
            is_shared |= *sides[vertex as usize].get_or_insert(side_of(end)) != side_of(end);
        }
        if !is_shared && !self.is_always_prefixed {
            return Ok(sides);
        }
        let (mut prefixed, mut new_sides) = (NameTable::default(), Vec::new());
        let mut intern = |name: String, side| {
            let vertex = prefixed.intern(&name)?;
            if vertex as usize == new_sides.len() {
                reserve(&mut new_sides, 1)?;
                new_sides.push(side);
            }
            Result::Ok(vertex)
        };
        for (end, vertex) in ends.iter_mut().enumerate() {
            let side = side_of(end);
            let name = self.prefixes[side as usize].clone() + &names.name(*vertex as usize);
            *vertex = intern(name, Some(side))?;
        }
        for vertex in (0..names.len()).filter(|&vertex| sides[vertex].is_none()) {
            intern(names.name(vertex), None)?;
        }
        *names = Names::Texts(prefixed);
        if let [a, b, ..] = *ends {
            let [a, b] = [a, b].map(|vertex| shown(&names.name(vertex as usize)));
            notes.note(format!(
                "each vertex is named with its side or table, as in {a} and {b}"
            ));
        }
        Ok(new_sides)
    }
}
