//! Reads a table of best-known totals, as people and spreadsheets write it.

use std::borrow::Cow;

use crate::format::delimited::{Dialect, Row, Rows};
use crate::format::text::{Line, Text};
use crate::number::Decimal;
use crate::{Error, Result};

const NO_VALUE: [&str; 9] = ["", "-", "–", "—", "?", "na", "n/a", "nan", "null"];
const YES: [&str; 5] = ["yes", "y", "true", "1", "*"];

/// What the table says of one instance.
#[derive(Debug)]
pub(in crate::experiment) struct Entry {
    /// With `/` between its folders.
    pub name: String,
    pub line: u64,
    pub conflicts: Option<Decimal>,
    /// The weight inside the clusters, which is how clique partitioning states its results.
    pub weight_inside: Option<Decimal>,
    pub is_proved: bool,
    pub family: Option<String>,
    pub vertices: Option<usize>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Entry>> {
    for separator in *b",;\t|" {
        if let Some(entries) = parse_with(text, separator)? {
            return Ok(entries);
        }
    }
    Err(Error::input(
        "no header row has both a column `instance` (or `file`) and `best_known`",
    ))
}

/// Nothing, if no row is a header when it is split at `separator`.
fn parse_with(text: &str, separator: u8) -> Result<Option<Vec<Entry>>> {
    let dialect = Dialect {
        separator: Some(separator),
        marks_start_names: true,
        ..Dialect::default()
    };
    let (mut header, mut entries) = (None::<Header>, Vec::new());
    let mut text = Text::new(text.as_bytes())?;
    while let Some(block) = text.next_block()? {
        let (mut rows, mut cells) = (Rows::new(&block, dialect), Vec::new());
        loop {
            match (rows.next(&mut cells), &header) {
                (Ok(None), _) => break,
                (Err(error), Some(_)) => return Err(error),
                (Err(_), None) => return Ok(None),
                (Ok(Some(Row::Comment(_))), Some(_)) => {}
                (Ok(Some(Row::Fields(line))), Some(header)) => {
                    let entry = header.entry(line, &cells, separator);
                    entries
                        .extend(entry.map_err(|why| Error::input(format!("line {line}: {why}")))?);
                }
                // Whatever lies above the header is a title.
                (Ok(Some(Row::Fields(_))), None) => header = Header::new(&cells),
                (Ok(Some(Row::Comment(line))), None) => {
                    let text = line.text.trim_start_matches('#');
                    let split = Rows::of_line(Line { text, ..line }, dialect).next(&mut cells);
                    header = split.ok().and_then(|_| Header::new(&cells));
                }
            }
        }
    }
    Ok(header.map(|_| entries))
}

/// The position of each column.
struct Header {
    width: usize,
    name: usize,
    conflicts: Option<usize>,
    weight_inside: Option<usize>,
    proved: Option<usize>,
    family: Option<usize>,
    vertices: Option<usize>,
}

impl Header {
    fn new(cells: &[Cow<str>]) -> Option<Self> {
        let plain = |cell: &Cow<str>| {
            cell.trim_matches(['"', '#', ' '])
                .to_lowercase()
                .replace([' ', '-'], "_")
        };
        let cells: Vec<String> = cells.iter().map(plain).collect();
        let column = |titles: &[&str]| {
            titles
                .iter()
                .find_map(|title| cells.iter().position(|cell| cell == title))
        };
        let header = Self {
            width: cells.len(),
            name: column(&["instance", "file", "name"])?,
            conflicts: column(&["best_known", "optimum"]),
            weight_inside: column(&["weight_inside"]),
            proved: column(&["proved", "proven"]),
            family: column(&["family"]),
            vertices: column(&["vertices"]),
        };
        header.conflicts.or(header.weight_inside).map(|_| header)
    }

    fn entry(
        &self,
        line: u64,
        cells: &[Cow<str>],
        separator: u8,
    ) -> std::result::Result<Option<Entry>, String> {
        let cell = |column: Option<usize>| {
            column
                .and_then(|column| cells.get(column))
                .map_or("", |cell| cell.trim_matches('"').trim())
        };
        let total = |column: Option<usize>| {
            let (value, next) = (cell(column), cell(column.map(|column| column + 1)));
            if cells.len() > self.width && next.starts_with(|c: char| c.is_ascii_digit()) {
                return Err(format!(
                    "the row has more cells than the header, so `{value}` may be part of a name or a number; \
                     put quotes round a cell that holds `{}`",
                    char::from(separator).escape_default()
                ));
            }
            if NO_VALUE.contains(&value.to_lowercase().as_str()) {
                return Ok(None);
            }
            number(value, separator)
                .map(Some)
                .map_err(|why| format!("`{value}` {why}"))
        };
        let name = cell(Some(self.name)).replace('\\', "/");
        if name.is_empty() {
            return Ok(None);
        }
        Ok(Some(Entry {
            name: name.trim_start_matches("./").to_owned(),
            line,
            conflicts: total(self.conflicts)?,
            weight_inside: total(self.weight_inside)?,
            is_proved: YES.contains(&cell(self.proved).to_lowercase().as_str()),
            family: Some(cell(self.family).to_owned()).filter(|family| !family.is_empty()),
            vertices: cell(self.vertices).parse().ok(),
        }))
    }
}

/// A total as a spreadsheet may have saved it, with either decimal mark and grouped digits.
fn number(text: &str, separator: u8) -> std::result::Result<Decimal, &'static str> {
    let text = text.replace(
        |c: char| c.is_whitespace() || matches!(c, '\'' | '’' | '_'),
        "",
    );
    let marks: Vec<(usize, &str)> = text.match_indices(['.', ',']).collect();
    let could_group =
        |at: usize| (1..=3).contains(&at) && text.len() == at + 4 && !text.starts_with('0');
    let decimal_mark = match (&marks[..], separator) {
        (&[(at, ",")], b',') if could_group(at) => ".",
        (&[(at, ".")], b';') | (&[(at, ",")], b'\t' | b'|') if could_group(at) => {
            return Err(
                "may have a decimal mark or a thousands mark; write no thousands marks, or a fourth decimal",
            );
        }
        (&[(_, first), .., (_, last)], _) if first == last => {
            if last == "." {
                ","
            } else {
                "."
            }
        }
        (&[.., (_, last)], _) => last,
        ([], _) => ".",
    };
    let (whole, fraction) = text.rsplit_once(decimal_mark).unwrap_or((&text, ""));
    let mut groups = whole.split(['.', ',']);
    let point = if fraction.is_empty() { "" } else { "." };
    match [&whole.replace(['.', ','], ""), point, fraction]
        .concat()
        .parse()
    {
        Ok(total) if total < Decimal::ZERO => Err("is negative, which conflicts never are"),
        Ok(total) if groups.next().is_some() && groups.all(|group| group.len() == 3) => Ok(total),
        _ => Err("is not a number"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(table: &str) -> Result<String> {
        let entry = parse(table)?.remove(0);
        assert_eq!(entry.name, "a/b.gr");
        Ok(entry.conflicts.unwrap().to_string())
    }

    #[test]
    fn spreadsheets_spellings_give_the_same_total() {
        for table in [
            "file,format,best_known\na/b.gr,pace,1512.71\nc.gr,pace,\n",
            "Results, 2021\n\nInstance;Best known\n./a/b.gr;1512,71\n;\n",
            "sep=;\nfile;BEST-KNOWN\na\\b.gr;1.512,71\n",
            "best_known, name\n# proved\n\"1,512.71\", a/b.gr\n",
            "# file,best_known,source\na/b.gr,1512.71,Ada, 2021\n",
            "file\tbest_known\na/b.gr\t1.51271E+03\n",
        ] {
            assert_eq!(value(table).unwrap(), "1512.71", "{table}");
        }
        assert_eq!(
            value("file,best_known\na/b.gr,\"24,970\"").unwrap(),
            "24970"
        );
    }

    #[test]
    fn doubtful_values_are_refused_with_their_line() {
        for table in [
            "file;best_known\na/b.gr;24.970",
            "file,best_known\na/b.gr,many",
            "file,best_known\na/b.gr,1.2.3",
            "file,best_known\na/b.gr,-4",
            "file,best_known\ngcd:400,8,506",
            "file,best_known,source\ngcd:400,8,506,a paper",
            "file,vertices,best_known\na/b.gr,1,200,55",
            "file,best_known\ner:n=9,q=0.5,12",
        ] {
            assert!(
                value(table).unwrap_err().to_string().starts_with("line 2"),
                "{table}"
            );
        }
        assert!(value("file,value\na/b.gr,1").is_err());
    }
}
