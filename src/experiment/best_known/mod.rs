//! Best-known totals, and which row of their table belongs to which instance.

mod table;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub(super) use table::Entry;

use crate::format::text;
use crate::{Error, Result, files};

pub(super) struct BestKnown {
    pub path: PathBuf,
    entries: Vec<Entry>,
    by_name: HashMap<String, usize>,
}

/// An instance, as far as a row can name it.
pub(super) struct Candidate<'a> {
    /// Its name in the results.
    pub name: &'a str,
    /// Its spec or its file, unless the reader's options change the weights.
    pub source: Option<&'a str>,
    pub is_file: bool,
}

impl BestKnown {
    pub(super) fn read(path: PathBuf) -> Result<Self> {
        let entries = table::parse(&text::read_to_string(&path)?);
        let entries = entries.map_err(|error| error.context(path.display()))?;
        let mut by_name = HashMap::new();
        for (index, entry) in entries.iter().enumerate() {
            let held = by_name.entry(entry.name.clone()).or_insert(index);
            match (entries[*held].conflicts, entry.conflicts) {
                (Some(earlier), Some(later)) if earlier != later => {
                    let (path, Entry { line, name, .. }) = (path.display(), entry);
                    return Err(Error::input(format!(
                        "{path}: line {line}: `{name}` already has another value"
                    )));
                }
                (None, Some(_)) => *held = index,
                _ => {}
            }
        }
        Ok(Self {
            path,
            entries,
            by_name,
        })
    }

    /// The table's name in messages, which a results folder keeps and may publish.
    pub(super) fn title(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    /// The row of each instance. A row that several instances fit equally well goes to none of
    /// them, with a warning.
    pub(super) fn assign(
        &self,
        instances: &[Candidate],
        warnings: &mut Vec<String>,
    ) -> Vec<Option<&Entry>> {
        let mut rows: Vec<Option<usize>> = Vec::new();
        // For each row, the first instance that it names in part, and whether it has a rival.
        let mut claims: Vec<Option<(&Candidate, bool)>> = vec![None; self.entries.len()];
        let mut is_exact = Vec::new();
        for instance in instances {
            let exact = self.exact_row(instance);
            let file = instance.source.filter(|_| instance.is_file);
            let row = exact.or_else(|| self.row_by_ending(file?));
            if let Some(row) = row {
                let (first, is_disputed) = claims[row].get_or_insert((instance, false));
                *is_disputed |= !is_same_file(first.source, instance.source);
            }
            rows.push(row);
            is_exact.push(exact.is_some());
        }
        let mut entries = Vec::new();
        for (index, row) in rows.into_iter().enumerate() {
            let is_doubtful =
                !is_exact[index] && row.and_then(|row| claims[row]).is_some_and(|claim| claim.1);
            let entry = row.map(|row| &self.entries[row]);
            if let Some(Entry { name, .. }) = entry.filter(|_| is_doubtful) {
                warnings.push(format!(
                    "{}: the row `{name}` of {} fits another instance too, and is not used; name its folder there",
                    instances[index].name, self.title()
                ));
            }
            entries.push(entry.filter(|_| !is_doubtful));
        }
        entries
    }

    /// The row that has an instance's name, its spec, or its path from the table's folder.
    fn exact_row(&self, instance: &Candidate) -> Option<usize> {
        let row = |name: &str| {
            self.by_name
                .get(name.replace('\\', "/").trim_start_matches("./"))
                .copied()
        };
        row(instance.name)
            .or_else(|| row(instance.source?))
            .or_else(|| {
                let file = Path::new(instance.source.filter(|_| instance.is_file)?);
                row(files::relative(file, self.path.parent()?).to_str()?)
            })
    }

    /// The row that has the longest end of a file's path, with its extension or without.
    fn row_by_ending(&self, file: &str) -> Option<usize> {
        let file = file.replace('\\', "/");
        let unpacked = file.strip_suffix(".gz").unwrap_or(&file);
        // The `.5` of `q0.5` is no extension.
        let stem = match unpacked.rsplit_once('.') {
            Some((stem, extension))
                if extension.starts_with(char::is_alphabetic) && !extension.contains('/') =>
            {
                stem
            }
            _ => unpacked,
        };
        for (slash, _) in stem.match_indices('/') {
            for path in [&file, unpacked, stem] {
                if let Some(&row) = self.by_name.get(&path[slash + 1..]) {
                    return Some(row);
                }
            }
        }
        None
    }

    /// The name under which the table lists a file, if it does.
    pub(super) fn name_of(&self, file: &str) -> Option<&str> {
        Some(&self.entries[self.row_by_ending(file)?].name)
    }
}

fn is_same_file(a: Option<&str>, b: Option<&str>) -> bool {
    let real = |path: Option<&str>| Path::new(path?).canonicalize().ok();
    a == b || real(a).is_some_and(|a| Some(a) == real(b))
}
