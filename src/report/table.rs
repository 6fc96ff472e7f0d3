//! A table of typed cells, and the forms it is written in.
//!
//! CSV and JSON are for programs: keys as headers, every column, plain numbers. Text, Markdown,
//! LaTeX and HTML are for readers: titles as headers, grouped digits, no empty column.

use std::io::{self, Write};

use serde::Serialize;

use super::cell::{Cell, places};
use crate::format::csv_text;

/// A `tabular` cannot break across pages, so a longer table is set in pieces that fit one each.
const LATEX_ROWS: usize = 36;
const LATEX_OPENING: &str = r"% Needs \usepackage{booktabs}. With \usepackage{graphicx}, a wide table shrinks to fit.
\providecommand{\corrclustfit}[1]{\noindent\ifdefined\resizebox
  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}\else#1\fi}%
";

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// The key and the title of each column.
    columns: Vec<(String, String)>,
    rows: Vec<Vec<Cell>>,
}

/// A cell as a reader sees it.
#[derive(Serialize)]
pub(super) struct Shown {
    text: String,
    numeric: bool,
    bold: bool,
}

impl Table {
    /// Begins a row. All rows take the same keys in the same order.
    pub(crate) fn row(&mut self) -> &mut Self {
        self.rows.push(Vec::with_capacity(self.columns.len()));
        self
    }

    /// Adds a cell to the row, in a column whose title is its key.
    pub(crate) fn put(&mut self, key: &str, cell: impl Into<Cell>) -> &mut Self {
        self.titled(key, key, cell)
    }

    // Kept out of line, since reports have a hundred calls of it and no need of speed.
    #[inline(never)]
    pub(crate) fn titled(&mut self, key: &str, title: &str, cell: impl Into<Cell>) -> &mut Self {
        self.push(key, title, cell.into())
    }

    fn push(&mut self, key: &str, title: &str, cell: Cell) -> &mut Self {
        if self.rows.len() == 1 {
            self.columns.push((key.into(), title.into()));
        }
        self.rows.last_mut().expect("a row was begun").push(cell);
        self
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// At most the first `rows` rows.
    pub(crate) fn head(&self, rows: usize) -> Self {
        Self {
            columns: self.columns.clone(),
            rows: self.rows.iter().take(rows).cloned().collect(),
        }
    }

    pub(super) fn without(&self, keys: &[&str]) -> Self {
        let kept = || (0..self.columns.len()).filter(|&c| !keys.contains(&&*self.columns[c].0));
        Self {
            columns: kept().map(|c| self.columns[c].clone()).collect(),
            rows: self
                .rows
                .iter()
                .map(|row| kept().map(|c| row[c].clone()).collect())
                .collect(),
        }
    }

    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        if !self.columns.is_empty() {
            writer.write_record(
                self.columns
                    .iter()
                    .map(|(key, _)| csv_text(key).to_string()),
            )?;
        }
        for row in &self.rows {
            writer.write_record(row.iter().map(Cell::csv))?;
        }
        writer.flush()
    }

    /// A list of objects, one to a line.
    pub(super) fn json(&self) -> String {
        let mut objects = Vec::new();
        for row in &self.rows {
            let mut entries = Vec::new();
            for ((key, _), cell) in self.columns.iter().zip(row) {
                entries.push(format!(
                    "{}:{}",
                    Cell::Text(key.clone()).json(),
                    cell.json()
                ));
            }
            objects.push(format!("{{{}}}", entries.join(",")));
        }
        format!("[\n{}\n]\n", objects.join(",\n"))
    }

    /// The titles, then the rows.
    pub(super) fn shown(&self) -> Vec<Vec<Shown>> {
        let cells = |column: usize| self.rows.iter().map(move |row| &row[column]);
        let filled: Vec<(usize, bool, usize)> = (0..self.columns.len())
            .filter(|&column| cells(column).any(|cell| !matches!(cell, Cell::Empty)))
            .map(|column| {
                (
                    column,
                    !cells(column).any(|cell| matches!(cell, Cell::Text(_))),
                    places(cells(column)),
                )
            })
            .collect();
        let titles = self
            .columns
            .iter()
            .map(|(_, title)| title.as_str().into())
            .collect();
        let show = |row: &Vec<Cell>| {
            let shown = filled.iter().map(|&(column, numeric, places)| {
                let cell = &row[column];
                Shown {
                    text: cell.shown(places),
                    numeric,
                    bold: matches!(cell, Cell::Leading(_)),
                }
            });
            shown.collect()
        };
        [&titles].into_iter().chain(&self.rows).map(show).collect()
    }

    pub(crate) fn text(&self) -> String {
        let rows = self.shown();
        let widths: Vec<usize> = (0..rows[0].len())
            .map(|c| {
                rows.iter()
                    .map(|row| row[c].text.chars().count())
                    .max()
                    .unwrap_or(0)
            })
            .collect();
        let line = |row: &Vec<Shown>| {
            let cells = row
                .iter()
                .zip(&widths)
                .map(|(Shown { text, numeric, .. }, &width)| {
                    if *numeric {
                        format!("{text:>width$}")
                    } else {
                        format!("{text:width$}")
                    }
                });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        let mut lines: Vec<_> = rows.iter().map(line).collect();
        lines.insert(
            1,
            widths
                .iter()
                .map(|&w| "-".repeat(w))
                .collect::<Vec<_>>()
                .join("  "),
        );
        lines.join("\n")
    }

    pub(super) fn markdown(&self) -> String {
        let rows = self.shown();
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let cell = |cell: &Shown| {
            let text = markdown_text(&cell.text);
            if cell.bold {
                format!("**{text}**")
            } else {
                text
            }
        };
        let mut lines: Vec<_> = rows
            .iter()
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        let rules = rows[0]
            .iter()
            .map(|title| if title.numeric { "---:" } else { "---" }.into());
        lines.insert(1, line(rules.collect()));
        lines.concat()
    }

    pub(super) fn latex(&self) -> String {
        let rows = self.shown();
        let cell = |cell: &Shown| {
            let text = match cell.text.strip_prefix('-') {
                Some(size) if cell.numeric => format!("$-${}", latex_text(size)),
                _ => latex_text(&cell.text),
            };
            if cell.bold {
                format!("\\textbf{{{text}}}")
            } else {
                text
            }
        };
        let line =
            |row: &Vec<Shown>| row.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n";
        let alignment: String = rows[0]
            .iter()
            .map(|c| if c.numeric { 'r' } else { 'l' })
            .collect();
        let mut pieces = Vec::new();
        for piece in rows[1..].chunks(LATEX_ROWS) {
            pieces.push(format!(
                "\\corrclustfit{{\\begin{{tabular}}{{{alignment}}}\n\
                 \\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}}}%\n",
                line(&rows[0]),
                piece.iter().map(line).collect::<String>(),
            ));
        }
        LATEX_OPENING.to_owned() + &pieces.join("\\par\\medskip\n")
    }
}

fn markdown_text(text: &str) -> String {
    let escape = |c| "\\`*_[]<>|&~$".contains(c).then_some('\\');
    text.chars()
        .flat_map(|c| escape(c).into_iter().chain([c]))
        .collect()
}

fn latex_text(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // At the start of a row these would be read as part of the previous row's `\\`.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.to_string(),
    });
    escaped.collect::<String>().replace("--", "-{}-")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Decimal;

    fn table() -> Table {
        let huge: Decimal = "53630718093827171830291".parse().unwrap();
        let mut table = Table::default();
        table
            .row()
            .put("name", "[a]_b|50%")
            .put("unused", Cell::Empty)
            .put("total", Cell::Leading(huge))
            .put("change", Cell::Difference((-686_785).into()));
        table
    }

    #[test]
    fn readers_get_every_digit_and_names_as_text() {
        assert_eq!(
            table().markdown(),
            "| name | total | change |\n| --- | ---: | ---: |\n\
             | \\[a\\]\\_b\\|50% | **53,630,718,093,827,171,830,291** | -686,785 |\n"
        );
        let row =
            r"{[}a]\_b\textbar{}50\% & \textbf{53,630,718,093,827,171,830,291} & $-$686,785 \\";
        assert!(table().latex().lines().any(|line| line == row));
    }

    #[test]
    fn programs_get_plain_numbers_and_every_column() {
        let object = r#"{"name":"[a]_b|50%","unused":null,"total":53630718093827171830291,"change":-686785}"#;
        assert_eq!(table().json(), format!("[\n{object}\n]\n"));
    }
}
