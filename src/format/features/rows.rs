//! The rows of a table in which an empty cell counts, and the names in its first column.

use std::borrow::Cow;

use crate::Result;
use crate::format::decode::table::{Dialect, Rows};
use crate::format::decode::text::{Text, at_line, shown};
use crate::format::decode::vocabulary;
use crate::format::values::Names;
use crate::format::values::name_table::NameTable;

pub(super) struct Row<'a> {
    pub line: u64,
    /// The cells, up to the last that is not empty.
    pub fields: &'a [Cow<'a, str>],
    /// The number of cells that were written.
    pub width: usize,
}

impl Row<'_> {
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    /// Whether it has this many cells, apart from empty ones beyond them.
    pub fn fits(&self, width: usize) -> bool {
        (self.fields.len()..=self.width).contains(&width)
    }
}

/// Visits each row. Rows of empty cells are visited too, but for those that end the file.
pub(super) fn for_each_row(
    text: &mut Text,
    dialect: Dialect,
    visit: &mut dyn FnMut(Row) -> Result<()>,
) -> Result<()> {
    let mut empty_rows = Vec::new();
    while let Some(block) = text.next_block()? {
        let (mut rows, mut fields) = (Rows::new(&block, dialect), Vec::new());
        let mut lines = block.lines().peekable();
        loop {
            let start = rows.next_fields(&mut fields)?;
            while let Some(line) = lines.next_if(|line| start.is_none_or(|at| line.number < at)) {
                let (rest, separators) = strip_empty_cells(line.text, dialect);
                if rest.is_empty() && (separators > 0 || line.text.contains('"')) {
                    empty_rows.push((line.number, separators + 1));
                }
            }
            let Some(line) = start else { break };
            for (line, width) in empty_rows.drain(..) {
                visit(Row {
                    line,
                    fields: &[],
                    width,
                })?;
            }
            let mut width = fields.len();
            while let Some(part) = lines.next_if(|part| part.number < rows.line()) {
                width = fields.len() + strip_empty_cells(part.text, dialect).1;
            }
            visit(Row {
                line,
                fields: &fields,
                width,
            })?;
        }
    }
    Ok(())
}

/// A line without the empty cells at its end, and the number of separators before them.
fn strip_empty_cells(mut line: &str, dialect: Dialect) -> (&str, usize) {
    let (separator, mut separators) = (dialect.separator.map(char::from), 0);
    loop {
        line = line.trim_end_matches(|c: char| c.is_whitespace() && Some(c) != separator);
        line = line
            .strip_suffix("\"\"")
            .unwrap_or(line)
            .trim_end_matches(' ');
        match separator.and_then(|separator| line.strip_suffix(separator)) {
            Some(rest) => (line, separators) = (rest, separators + 1),
            None => return (line, separators),
        }
    }
}

/// Whether `title` heads a column of names, of which `below` is the first.
pub(super) fn heads_names(title: &str, below: &str) -> bool {
    let is_title = |text| vocabulary::names_index(text) || vocabulary::names_vertices(text);
    is_title(title) && (below.is_empty() || !is_title(below))
}

/// How the vertices got their names, for a note.
pub(super) fn naming(names: Option<&Names>) -> &'static str {
    names.map_or("numbered from 1", |_| "named by the first column")
}

pub(super) fn add_name(names: &mut NameTable, name: &str, line: u64) -> Result<()> {
    let known = names.len();
    if name.is_empty() {
        Err(at_line(line, "the row has no name"))
    } else if (names.intern(name)? as usize) < known {
        Err(at_line(
            line,
            format!("the name {} is used twice", shown(name)),
        ))
    } else {
        Ok(())
    }
}
