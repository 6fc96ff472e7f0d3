//! The `instances` of a config: specs, files, folders and globs, alone or in tables that add reader
//! options and sweeps.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::constraints;
use super::finder::Finder;
use super::item::{self, Item};
use super::sweep::{self, Setting};
use crate::experiment::best_known::Candidate;
use crate::experiment::manifest::SweepPoint;
use crate::experiment::names;
use crate::instance::Spec;
use crate::{ConstraintOptions, Error, Instance, ReadOptions, Result};

const KEYS: &[&str] = &["instance", "label", "family"];

pub(in crate::experiment) struct InstanceSpec {
    pub name: String,
    /// A `gcd:` or generator spec, or the absolute path of a file.
    pub source: String,
    pub options: ReadOptions,
    pub constraints: ConstraintOptions,
    /// The family that the config gives it.
    pub family: Option<String>,
    pub sweep: Option<SweepPoint>,
    /// Where it was asked for.
    pub place: String,
}

impl InstanceSpec {
    pub(in crate::experiment) fn open(&self) -> Result<Instance> {
        Instance::open(&self.source, &self.options)
    }

    pub(in crate::experiment) fn file(&self) -> Option<&Path> {
        (!Spec::is_built_in(&self.source)).then_some(Path::new(&self.source))
    }

    pub(in crate::experiment) fn candidate(&self) -> Candidate<'_> {
        // These two say how the file is written, and any other option makes another instance of it.
        let as_written = ReadOptions {
            format: self.options.format,
            decimal: self.options.decimal,
            ..ReadOptions::default()
        };
        Candidate {
            name: &self.name,
            source: (self.options == as_written
                && self.constraints == ConstraintOptions::default())
            .then_some(&self.source),
            is_file: self.file().is_some(),
        }
    }
}

/// The files that the reader's options name.
pub(in crate::experiment) fn files_in(options: &mut ReadOptions) -> Vec<&mut PathBuf> {
    [&mut options.vertices].into_iter().flatten().collect()
}

pub(super) fn read(item: &Item, finder: &Finder) -> Result<Vec<InstanceSpec>> {
    let mut specs = Vec::new();
    for entry in item.elements()? {
        if entry.value.is_table() {
            expand_table(entry, finder, &mut specs)?;
        } else {
            specs.extend(find(finder, entry.text()?, &entry.place())?);
        }
    }
    distinct(specs)
}

/// The instances that the command line names.
pub(super) fn named(texts: &[String], finder: &Finder) -> Result<Vec<InstanceSpec>> {
    let mut specs = Vec::new();
    for text in texts {
        specs.extend(find(finder, text, "--instances")?);
    }
    distinct(specs)
}

fn find(finder: &Finder, text: &str, place: &str) -> Result<Vec<InstanceSpec>> {
    let found = finder.find(text).map_err(|error| error.context(place))?;
    let spec = |(name, source)| InstanceSpec {
        name,
        source,
        options: ReadOptions::default(),
        constraints: ConstraintOptions::default(),
        family: None,
        sweep: None,
        place: place.into(),
    };
    Ok(found.into_iter().map(spec).collect())
}

fn expand_table(table: &Item, finder: &Finder, specs: &mut Vec<InstanceSpec>) -> Result<()> {
    let Some(instance) = table.get("instance") else {
        return Err(table.missing("instance"));
    };
    let template = instance.text()?;
    let label = table.read("label", Item::text)?;
    let given_family = table.read("family", Item::text)?;
    let family = given_family.or(label).unwrap_or(template);
    let keys = [KEYS, &constraints::KEYS].concat();
    let combinations = sweep::combinations(table, KEYS)?;
    let (count, mut files_each) = (combinations.len(), 1);
    sweep::ensure_entries(specs.len() + count, table)?;
    for settings in combinations {
        let (variables, options): (Vec<Setting>, Vec<Setting>) = settings
            .iter()
            .cloned()
            .partition(|setting| names::mentions(template, &setting.item.key));
        let is_constraint = |setting: &Setting| constraints::KEYS.contains(&&*setting.item.key);
        let (limits, reading): (Vec<Setting>, Vec<Setting>) =
            options.iter().cloned().partition(is_constraint);
        let constraints = constraints::read(&limits, finder.folder)?;
        let read = |options| toml::Table::try_into::<ReadOptions>(options).map_err(Error::input);
        if let Some(Setting { item, .. }) = reading.first().filter(|_| Spec::is_built_in(template))
        {
            let advice = item::suggestion(&item.key, &keys);
            return Err(item.error(format!(
                "`instance` has no placeholder {{{}}}; otherwise, {advice}",
                item.key
            )));
        }
        let mut reader = sweep::apply(table, &reading, &keys, read)?;
        for file in files_in(&mut reader) {
            *file = finder.folder.join(&file);
        }
        let values = sweep::point(&settings);
        let text = names::fill(template, &sweep::named(&variables));
        let files = find(finder, &text, &instance.place())?;
        if files.len() > files_each {
            files_each = files.len();
            sweep::ensure_entries(count * files_each, table)?;
        }
        for found in files {
            // Each file of a glob is a sweep of its own.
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
                constraints: constraints.clone(),
                family: given_family.map(Into::into),
                sweep,
                ..found
            });
        }
    }
    Ok(())
}

/// Drops what overlapping globs or ranges list twice.
fn distinct(specs: Vec<InstanceSpec>) -> Result<Vec<InstanceSpec>> {
    let mut kept: Vec<InstanceSpec> = Vec::new();
    let mut by_name = HashMap::new();
    for spec in specs {
        let first = *by_name.entry(spec.name.clone()).or_insert(kept.len());
        match kept.get(first) {
            None => kept.push(spec),
            Some(first)
                if (&first.source, &first.options, &first.constraints)
                    == (&spec.source, &spec.options, &spec.constraints) => {}
            Some(_) => {
                let error = Error::input(format!("two instances are labelled `{}`", spec.name));
                return Err(error.context(spec.place));
            }
        }
    }
    Ok(kept)
}
