//! The files that a path, a folder or a glob in a config stands for.

use std::path::{Path, PathBuf};

use crate::experiment::best_known::BestKnown;
use crate::instance::Spec;
use crate::{Error, Result, files};

pub(super) struct Finder<'a> {
    /// Paths are relative to this.
    pub folder: &'a Path,
    pub best_known: Option<&'a BestKnown>,
    /// Where the instances are published. A folder then stands for the files in `best_known`.
    pub suite: Option<&'a str>,
}

impl Finder<'_> {
    /// The name and source of each instance that `text` stands for, in order of name.
    pub(super) fn find(&self, text: &str) -> Result<Vec<(String, String)>> {
        let path = self.folder.join(text);
        let pattern = if text == "-" {
            return Err(Error::input(
                "an experiment cannot read standard input; name a file",
            ));
        } else if Spec::is_built_in(text) {
            return Ok(vec![(text.into(), text.into())]);
        } else if path.is_dir() {
            Path::new(&glob::Pattern::escape(text)).join("**/*")
        } else if !path.exists() && Path::new(text).exists() {
            return Err(Error::input(format!(
                "{}: no such file; a path in a config is relative to the config",
                path.display()
            )));
        } else if path.exists() || (self.suite.is_none() && !text.contains(['*', '?', '['])) {
            return Ok(vec![(text.into(), path.to_string_lossy().into())]);
        } else {
            PathBuf::from(text)
        };
        let pattern =
            Path::new(&glob::Pattern::escape(&self.folder.to_string_lossy())).join(pattern);
        let options = glob::MatchOptions {
            require_literal_leading_dot: true,
            ..glob::MatchOptions::new()
        };
        let matches = glob::glob_with(&pattern.to_string_lossy(), options);
        let mut found = Vec::new();
        for file in matches.map_err(|error| Error::input(format!("`{text}`: {}", error.msg)))? {
            let file = file.map_err(|error| Error::from(std::io::Error::other(error)))?;
            if !self.is_instance(&file) {
                continue;
            }
            let source = file.to_string_lossy().into_owned();
            let name = match self
                .best_known
                .filter(|_| self.suite.is_some() && path.is_dir())
            {
                Some(table) => table.name_of(&source).map(str::to_owned),
                None => {
                    let relative = file
                        .strip_prefix(self.folder)
                        .ok()
                        .filter(|_| Path::new(text).is_relative());
                    Some(relative.unwrap_or(&file).to_string_lossy().into())
                }
            };
            found.extend(name.map(|name| (name, source)));
        }
        if found.is_empty() {
            return Err(self.absence(&path));
        }
        Ok(found)
    }

    fn absence(&self, path: &Path) -> Error {
        let Some(suite) = self.suite else {
            return Error::input(format!("no instance file matches {}", path.display()));
        };
        let here = std::env::current_dir().unwrap_or_default();
        let path = files::relative(path, &here);
        Error::input(format!(
            "the instances of this suite are not in {0}; they are published at {suite}, \
             and `git clone {suite} {0}` puts them there",
            path.display()
        ))
    }

    /// The table of best-known totals is none, and neither are notes beside the instances.
    fn is_instance(&self, file: &Path) -> bool {
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_note = ["readme", "license", "licence"]
            .iter()
            .any(|note| name.starts_with(note))
            || [".md", ".toml"]
                .iter()
                .any(|extension| name.ends_with(extension));
        let is_table =
            |table: &BestKnown| table.path.canonicalize().ok() == file.canonicalize().ok();
        file.is_file() && !is_note && !self.best_known.is_some_and(is_table)
    }
}
