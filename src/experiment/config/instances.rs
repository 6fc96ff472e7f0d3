//! The `instances` of a config: specs, files, folders and globs, alone or in tables that add reader
//! options and sweeps.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::item::{self, Item};
use super::sweep::{self, Setting};
use crate::experiment::manifest::SweepPoint;
use crate::experiment::names;
use crate::instance::Spec;
use crate::{Error, Instance, ReadOptions, Result};

const KEYS: &[&str] = &["instance", "label", "family"];

pub(in crate::experiment) struct InstanceSpec {
    pub name: String,
    /// A `gcd:` or generator spec, or the absolute path of a file.
    pub source: String,
    pub options: ReadOptions,
    pub sweep: Option<SweepPoint>,
    /// Where it was asked for.
    pub place: String,
}

impl InstanceSpec {
    pub(in crate::experiment) fn open(&self) -> Result<Instance> {
        Instance::open(&self.source, &self.options)
    }
}

/// Files that match `best_known` are no instances, and neither are notes beside them.
pub(super) fn read(
    item: &Item,
    folder: &Path,
    best_known: Option<&Path>,
) -> Result<Vec<InstanceSpec>> {
    let finder = Finder::new(folder, best_known);
    let mut specs = Vec::new();
    for entry in item.elements()? {
        if entry.value.is_table() {
            specs.extend(expand_table(entry, &finder)?);
        } else {
            specs.extend(finder.specs(entry.text()?, &entry.place())?);
        }
    }
    distinct(specs)
}

/// The instances that the command line names.
pub(super) fn named(texts: &[String], best_known: Option<&Path>) -> Result<Vec<InstanceSpec>> {
    let folder = std::env::current_dir()?;
    let finder = Finder::new(&folder, best_known);
    let mut specs = Vec::new();
    for text in texts {
        specs.extend(finder.specs(text, "--instances")?);
    }
    distinct(specs)
}

fn expand_table(table: &Item, finder: &Finder) -> Result<Vec<InstanceSpec>> {
    let Some(instance) = table.get("instance") else {
        return Err(table.missing("instance"));
    };
    let template = instance.text()?;
    let label = table.read("label", Item::text)?;
    let family = table
        .read("family", Item::text)?
        .or(label)
        .unwrap_or(template);
    let mut specs = Vec::new();
    for settings in sweep::combinations(table, KEYS)? {
        let (variables, options): (Vec<Setting>, Vec<Setting>) = settings
            .iter()
            .cloned()
            .partition(|setting| names::mentions(template, &setting.item.key));
        let read = |options| toml::Table::try_into::<ReadOptions>(options).map_err(Error::input);
        if let Some(Setting { item, .. }) = options.first().filter(|_| Spec::is_built_in(template))
        {
            let advice = item::suggestion(&item.key, KEYS);
            return Err(item.error(format!(
                "`instance` has no placeholder {{{}}}; otherwise, {advice}",
                item.key
            )));
        }
        let mut reader = sweep::apply(table, &options, KEYS, read)?;
        reader.vertices = reader.vertices.map(|file| finder.folder.join(file));
        let values = sweep::point(&settings);
        let text = names::fill(template, &sweep::named(&variables));
        for found in finder.specs(&text, &instance.place())? {
            // Each file of a glob is a family of its own.
            let family = if found.name == text {
                family
            } else {
                &found.name
            }
            .to_owned();
            let name = match label {
                Some(label) if found.name == text => names::titled(label, &values),
                Some(_) => return Err(instance.error("a folder or glob cannot share one `label`")),
                None => names::titled(&found.name, &sweep::named(&options)),
            };
            let sweep = (!values.is_empty()).then(|| SweepPoint {
                family,
                values: values.clone(),
            });
            specs.push(InstanceSpec {
                name,
                options: reader.clone(),
                sweep,
                ..found
            });
        }
    }
    Ok(specs)
}

/// Drops what overlapping globs or ranges list twice.
fn distinct(specs: Vec<InstanceSpec>) -> Result<Vec<InstanceSpec>> {
    let mut kept: Vec<InstanceSpec> = Vec::new();
    let mut by_name = HashMap::new();
    for spec in specs {
        let first = *by_name.entry(spec.name.clone()).or_insert(kept.len());
        match kept.get(first) {
            None => kept.push(spec),
            Some(first) if (&first.source, &first.options) == (&spec.source, &spec.options) => {}
            Some(_) => {
                let error = Error::input(format!("two instances are labelled `{}`", spec.name));
                return Err(error.context(spec.place));
            }
        }
    }
    Ok(kept)
}

struct Finder<'a> {
    folder: &'a Path,
    best_known: Option<PathBuf>,
}

impl<'a> Finder<'a> {
    fn new(folder: &'a Path, best_known: Option<&Path>) -> Self {
        Self {
            folder,
            best_known: best_known.and_then(|path| fs::canonicalize(path).ok()),
        }
    }

    fn specs(&self, text: &str, place: &str) -> Result<Vec<InstanceSpec>> {
        let found = self.find(text).map_err(|error| error.context(place))?;
        let spec = |(name, source)| InstanceSpec {
            name,
            source,
            options: ReadOptions::default(),
            sweep: None,
            place: place.into(),
        };
        Ok(found.into_iter().map(spec).collect())
    }

    /// The name and source of each instance that `text` stands for, in order of name.
    fn find(&self, text: &str) -> Result<Vec<(String, String)>> {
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
        } else if path.exists() || !text.contains(['*', '?', '[']) {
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
            if self.is_instance(&file) {
                let relative = file
                    .strip_prefix(self.folder)
                    .ok()
                    .filter(|_| Path::new(text).is_relative());
                let name = relative.unwrap_or(&file).to_string_lossy().into();
                found.push((name, file.to_string_lossy().into()));
            }
        }
        if found.is_empty() {
            return Err(Error::input(format!(
                "no instance file matches {}",
                path.display()
            )));
        }
        Ok(found)
    }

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
        file.is_file() && !is_note && fs::canonicalize(file).ok() != self.best_known
    }
}
