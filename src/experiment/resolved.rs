//! `resolved.toml`: a config with every sweep and glob expanded and every default filled in. Running
//! it makes the same runs. Its paths are relative to the results folder, so that it can be published.

use std::fs;
use std::path::Path;
use std::time::Duration;

use toml::{Table, Value};

use super::config::{Config, InstanceSpec, Method, SolverSpec, Start, constraints, files_in};

use crate::{Result, files};

pub(super) const FILE: &str = "resolved.toml";
const OPENING: &str = "# Written by corrclust";

pub(super) fn is_ours(path: &Path) -> bool {
    path.ends_with(FILE) && fs::read(path).is_ok_and(|text| text.starts_with(OPENING.as_bytes()))
}

pub(super) fn write(config: &Config, folder: &Path) -> Result<()> {
    let file = folder.join(FILE);
    let real = |path: &Path| path.canonicalize().ok();
    if config
        .path
        .as_deref()
        .and_then(real)
        .is_some_and(|config| Some(config) == real(&file))
    {
        return Ok(());
    }
    let path = |path: &Path| files::relative(path, folder).to_string_lossy().into_owned();
    let keys = table(&[
        ("name", Some(config.name.as_str().into())),
        (
            "description",
            config.description.as_deref().map(Value::from),
        ),
        (
            "memory",
            config.memory.map(|bytes| format!("{bytes} B").into()),
        ),
        (
            "best_known",
            config
                .best_known
                .as_ref()
                .map(|table| path(&table.path).into()),
        ),
        (
            "lower_bounds",
            Some(config.lower_bounds.map_or(false.into(), duration)),
        ),
        ("save_partitions", Some(config.save_partitions.into())),
    ]);
    let mut text = format!("{OPENING} {}.\n{keys}", env!("CARGO_PKG_VERSION"));
    // One entry at a time, since a million of them as one document would not fit in memory.
    let mut add = |list: &str, entry: Table| {
        text += &format!("\n{}", table(&[(list, Some(vec![entry].into()))]));
    };
    for instance in &config.instances {
        add("instances", instance_table(instance, &path));
    }
    for solver in &config.solvers {
        add("solvers", solver_table(solver, config, &path));
    }
    files::write_text(&file, &text)
}

fn solver_table(solver: &SolverSpec, config: &Config, path: &dyn Fn(&Path) -> String) -> Table {
    let conditions = &solver.conditions;
    let start = match &solver.start {
        Start::Own => None,
        Start::Named(name) => Some((*name).into()),
        Start::File(file) => Some(path(file).into()),
        Start::Solver(earlier) => Some(config.solvers[*earlier].label.as_str().into()),
    };
    let seeds = conditions
        .seeds
        .iter()
        .map(|&seed| Value::Integer(seed as i64))
        .collect();
    let chained = matches!(solver.start, Start::Solver(_));
    let count = |count: usize| Value::Integer(count as i64);
    let mut entry = table(&[
        ("label", Some(solver.label.as_str().into())),
        ("start", start),
        ("seeds", (!chained).then_some(Value::Array(seeds))),
        ("time_limit", conditions.time_limit.map(duration)),
        (
            "threads",
            solver.timed_threads().or(conditions.threads).map(count),
        ),
        ("max_vertices", solver.max_vertices.map(count)),
    ]);
    match &solver.method {
        Method::Registered(name, solver) => {
            entry.insert("solver".into(), name.as_str().into());
            // A bare list would be read back as a sweep.
            let literal = |value: Value| {
                if value.is_array() {
                    vec![value].into()
                } else {
                    value
                }
            };
            entry.extend(
                solver
                    .parameters()
                    .into_iter()
                    .map(|(key, v)| (key, literal(v))),
            );
        }
        Method::Program(program) => entry.extend(table(&[
            ("command", Some(program.words.clone().into())),
            ("format", Value::try_from(&program.formats).ok()),
            ("grace", Some(duration(program.grace))),
            ("directory", Some(path(&program.directory).into())),
        ])),
    }
    entry
}

fn instance_table(instance: &InstanceSpec, path: &dyn Fn(&Path) -> String) -> Table {
    let source = instance.file().map_or(instance.source.clone(), path);
    // A file that was given by its absolute path has that in its name.
    let name = instance.name.replace(&instance.source, &source);
    let mut entry = table(&[
        ("instance", Some(source.as_str().into())),
        ("label", (name != source).then(|| name.into())),
        ("family", instance.family.as_deref().map(Value::from)),
    ]);
    let mut options = instance.options.clone();
    for file in files_in(&mut options) {
        *file = path(file).into();
    }
    entry.extend(Table::try_from(&options).unwrap_or_default());
    entry.extend(constraints::table(&instance.constraints, path));
    entry
}

fn table(entries: &[(&str, Option<Value>)]) -> Table {
    let entry = |(key, value): &(&str, Option<Value>)| Some((key.to_string(), value.clone()?));
    entries.iter().filter_map(entry).collect()
}

fn duration(duration: Duration) -> Value {
    humantime::format_duration(duration).to_string().into()
}
