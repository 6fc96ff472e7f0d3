//! The keys of an instance's entry that constrain its partitions.

use std::path::Path;

use toml::{Table, Value};

use super::item::plain;
use super::sweep::Setting;
use crate::{ConstraintOptions, Limits, Result};

pub(super) const KEYS: [&str; 6] = [
    "must_link",
    "cannot_link",
    "one_per",
    "one_per_source",
    "clusters",
    "size",
];

/// The options from settings of those keys. Their paths are relative to `folder`.
pub(super) fn read(settings: &[Setting], folder: &Path) -> Result<ConstraintOptions> {
    let mut options = ConstraintOptions::default();
    for Setting { item, value } in settings {
        let file = || match value.as_str() {
            Some(path) => Ok(Some(folder.join(path))),
            None => Err(item.expected("the name of a file in quotes")),
        };
        let limits = || plain(value).parse().map_err(|error| item.error(error));
        match &*item.key {
            "must_link" => options.must_link = file()?,
            "cannot_link" => options.cannot_link = file()?,
            "one_per" => options.one_per = file()?,
            "clusters" => options.clusters = limits()?,
            "size" => options.size = limits()?,
            _ => {
                let flag = value
                    .as_bool()
                    .ok_or_else(|| item.expected("true or false"));
                options.one_per_source = flag?;
            }
        }
    }
    Ok(options)
}

/// The keys that would be read as these options, with each file as `path` writes it.
pub(in crate::experiment) fn table(
    options: &ConstraintOptions,
    path: &dyn Fn(&Path) -> String,
) -> Table {
    let file = |file: Option<&Path>| file.map(|file| Value::from(path(file)));
    let limits = |limits: Limits| (limits != Limits::default()).then(|| limits.to_string().into());
    let values = [
        file(options.must_link.as_deref()),
        file(options.cannot_link.as_deref()),
        file(options.one_per.as_deref()),
        options.one_per_source.then_some(true.into()),
        limits(options.clusters),
        limits(options.size),
    ];
    let entry = |(key, value): (&str, Option<Value>)| Some((key.to_owned(), value?));
    KEYS.into_iter().zip(values).filter_map(entry).collect()
}
