//! `resolved.toml`: a config with every sweep and glob expanded, every default filled in and every
//! path absolute. Running it makes the same runs.

use std::path::Path;
use std::time::Duration;

use toml::{Table, Value};

use super::config::{Config, InstanceSpec, Method, SolverSpec, Start};

pub(super) fn text(config: &Config) -> String {
    let solvers = config
        .solvers
        .iter()
        .map(|solver| solver_table(solver, config));
    let keys = table([
        ("name", Some(config.name.as_str().into())),
        (
            "description",
            config.description.as_deref().map(Value::from),
        ),
        (
            "memory",
            config.memory.map(|bytes| format!("{bytes} B").into()),
        ),
        ("best_known", config.best_known.as_deref().map(path)),
        (
            "lower_bounds",
            Some(config.lower_bounds.map_or(false.into(), duration)),
        ),
        ("save_partitions", Some(config.save_partitions.into())),
        (
            "instances",
            Some(Value::Array(
                config.instances.iter().map(instance_table).collect(),
            )),
        ),
        ("solvers", Some(Value::Array(solvers.collect()))),
    ]);
    format!(
        "# Written by corrclust {}.\n{keys}",
        env!("CARGO_PKG_VERSION")
    )
}

fn solver_table(solver: &SolverSpec, config: &Config) -> Value {
    let conditions = &solver.conditions;
    let start = match &solver.start {
        Start::Own => None,
        Start::Named(name) => Some((*name).into()),
        Start::File(file) => Some(path(file)),
        Start::Solver(earlier) => Some(config.solvers[*earlier].label.as_str().into()),
    };
    let seeds = conditions
        .seeds
        .iter()
        .map(|&seed| Value::Integer(seed as i64))
        .collect();
    let chained = matches!(solver.start, Start::Solver(_));
    let count = |count: usize| Value::Integer(count as i64);
    let mut entry = table([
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
        Method::Program(program) => entry.extend(table([
            ("command", Some(program.words.clone().into())),
            ("format", Value::try_from(&program.formats).ok()),
            ("grace", Some(duration(program.grace))),
            ("directory", Some(path(&program.directory))),
        ])),
    }
    entry.into()
}

fn instance_table(instance: &InstanceSpec) -> Value {
    let label = (instance.name != instance.source).then(|| instance.name.as_str().into());
    let mut entry = table([
        ("instance", Some(instance.source.as_str().into())),
        ("label", label),
    ]);
    entry.extend(Table::try_from(&instance.options).unwrap_or_default());
    entry.into()
}

fn table<const N: usize>(entries: [(&str, Option<Value>); N]) -> Table {
    entries
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect()
}

fn path(path: &Path) -> Value {
    path.to_string_lossy().as_ref().into()
}

fn duration(duration: Duration) -> Value {
    humantime::format_duration(duration).to_string().into()
}
