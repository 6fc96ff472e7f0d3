//! Best-known totals, from a table with a column of instances and a column `best_known`.

use std::collections::HashMap;
use std::path::Path;

use super::config::InstanceSpec;
use crate::format::text;
use crate::number::Decimal;
use crate::{Error, Result};

const INSTANCE_COLUMNS: [&str; 3] = ["instance", "file", "name"];
const VALUE_COLUMNS: [&str; 2] = ["best_known", "optimum"];
const NO_VALUE: [&str; 9] = ["", "-", "–", "—", "?", "na", "n/a", "nan", "null"];

/// The total that the table at `path` gives for each instance.
pub(super) fn look_up(path: &Path, instances: &[InstanceSpec]) -> Result<Vec<Option<Decimal>>> {
    let totals =
        parse(&text::read_to_string(path)?).map_err(|error| error.context(path.display()))?;
    let mut by_file_name: HashMap<&str, Vec<Decimal>> = HashMap::new();
    for (name, total) in &totals {
        by_file_name
            .entry(name.rsplit('/').next().unwrap_or(name))
            .or_default()
            .push(*total);
    }
    let find = |instance: &InstanceSpec| {
        let source = instance.source.replace('\\', "/");
        let endings = source
            .match_indices('/')
            .map(|(slash, _)| &source[slash + 1..]);
        let file = endings.clone().next_back().unwrap_or(&source);
        let stem = file.split('.').next().unwrap_or(file);
        // From the most exact name to the least; last, the only row with this file in any folder.
        let mut names = [instance.name.as_str(), &source]
            .into_iter()
            .chain(endings)
            .chain([stem]);
        let elsewhere = by_file_name
            .get(file)
            .filter(|rows| rows.len() == 1)
            .map(|rows| &rows[0]);
        names
            .find_map(|name| totals.get(name))
            .or(elsewhere)
            .copied()
    };
    Ok(instances.iter().map(find).collect())
}

fn parse(text: &str) -> Result<HashMap<String, Decimal>> {
    for separator in *b",;\t|" {
        let mut reader = csv::ReaderBuilder::new();
        reader
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .trim(csv::Trim::All);
        let mut rows = reader.from_reader(text.as_bytes()).into_records().flatten();
        // Whatever lies above the header is a title.
        let Some((names, values)) =
            rows.find_map(|row| column(&row, &INSTANCE_COLUMNS).zip(column(&row, &VALUE_COLUMNS)))
        else {
            continue;
        };
        let mut totals = HashMap::new();
        for row in rows {
            let cell = |column| row.get(column).unwrap_or_default().trim_matches('"').trim();
            let (name, value) = (cell(names), cell(values));
            if name.is_empty()
                || row[0].starts_with("# ")
                || NO_VALUE.contains(&value.to_lowercase().as_str())
            {
                continue;
            }
            let line = row.position().map_or(0, csv::Position::line);
            let refuse = |why: String| Error::input(format!("line {line}: {why}"));
            let total =
                number(value, separator).map_err(|why| refuse(format!("`{value}` {why}")))?;
            let name = name.replace('\\', "/").trim_start_matches("./").to_owned();
            if totals
                .insert(name.clone(), total)
                .is_some_and(|earlier| earlier != total)
            {
                return Err(refuse(format!("`{name}` already has another value")));
            }
        }
        return Ok(totals);
    }
    Err(Error::input(
        "no header row has both a column `instance` (or `file`) and `best_known`",
    ))
}

fn column(header: &csv::StringRecord, titles: &[&str]) -> Option<usize> {
    let plain = |cell: &str| {
        cell.trim_matches(['"', '#', ' '])
            .to_lowercase()
            .replace([' ', '-'], "_")
    };
    titles
        .iter()
        .find_map(|title| header.iter().position(|cell| plain(cell) == *title))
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
        Ok(parse(table)?["a/b.gr"].to_string())
    }

    #[test]
    fn spreadsheets_spellings_give_the_same_total() {
        for table in [
            "file,format,best_known\na/b.gr,pace,1512.71\nc.gr,pace,\n",
            "Results, 2021\n\nInstance;Best known\n./a/b.gr;1512,71\n;\n",
            "sep=;\nfile;BEST-KNOWN\na\\b.gr;1.512,71\n",
            "best_known, name\n# proved\n\"1,512.71\", a/b.gr\n",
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
        ] {
            assert!(
                value(table).unwrap_err().to_string().starts_with("line 2"),
                "{table}"
            );
        }
        assert!(value("file,best_known\na/b.gr,1\na/b.gr,2").is_err());
        assert!(value("file,value\na/b.gr,1").is_err());
    }
}
