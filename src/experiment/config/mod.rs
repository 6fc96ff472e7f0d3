//! Reads a config, expands its sweeps and globs, and checks all that needs no instance.

mod conditions;
pub(super) mod constraints;
mod finder;
mod instances;
mod item;

mod solvers;
mod sweep;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use instances::{InstanceSpec, files_in};
pub(super) use solvers::{Method, SolverSpec, Start};

use self::conditions::Conditions;
use self::finder::Finder;
use self::item::{Item, TOP_KEYS};
use super::best_known::BestKnown;
use crate::number::Decimal;
use crate::solver::DEFAULT_SEED;
use crate::{Error, Registry, Result};

const DEFAULT_BOUND_TIME: Duration = Duration::from_secs(10);

/// What the command line puts in place of the config's own keys. Its paths are relative to the
/// current folder.
#[derive(Default)]
pub(crate) struct Overrides {
    pub instances: Vec<String>,
    pub best_known: Option<PathBuf>,
}

pub(super) struct Config {
    /// The file that it was read from.
    pub path: Option<PathBuf>,
    pub name: String,
    pub description: Option<String>,
    pub instances: Vec<InstanceSpec>,
    /// A solver comes after the one that it starts from.
    pub solvers: Vec<SolverSpec>,
    /// The most bytes that the runs may take together.
    pub memory: Option<u64>,
    pub best_known: Option<BestKnown>,
    /// The time for each instance's lower bound, if bounds are wanted.
    pub lower_bounds: Option<Duration>,
    pub save_partitions: bool,
}

impl Config {
    /// Paths in `text` are relative to `folder`, which is absolute.
    pub(super) fn parse(
        text: &str,
        default_name: &str,
        folder: &Path,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self> {
        let root = Item::parse(text)?;
        root.allow_only(TOP_KEYS)?;
        let required = |key, example| {
            let missing = || Error::input(format!("`{key}` is missing; for example, {example}"));
            root.get(key).ok_or_else(missing)
        };
        let defaults = Conditions {
            seeds: vec![DEFAULT_SEED],
            time_limit: None,
            threads: None,
        };
        let best_known = match &overrides.best_known {
            Some(path) => Some(std::path::absolute(path)?),
            None => root
                .read("best_known", Item::text)?
                .map(|path| folder.join(path)),
        };
        let best_known = best_known.map(BestKnown::read).transpose();
        let best_known = best_known.map_err(|error| error.context("`best_known`"))?;
        let suite = root.read("suite", Item::text)?;
        if let (Some(item), None) = (root.get("suite"), &best_known) {
            return Err(item.error("a suite needs `best_known`, which lists its instances"));
        }
        let finder = Finder {
            folder,
            best_known: best_known.as_ref(),
            suite,
        };
        let instances = if overrides.instances.is_empty() {
            instances::read(required("instances", "instances = [\"gcd:500\"]")?, &finder)?
        } else {
            let folder = &std::env::current_dir()?;
            instances::named(&overrides.instances, &Finder { folder, ..finder })?
        };
        let item = required("solvers", "[[solvers]] with solver = \"auto\" below it")?;
        let solvers = solvers::read(item, &defaults.under(&root)?, folder, registry)?;
        let runs_each: usize = solvers
            .iter()
            .map(|solver| solver.conditions.seeds.len())
            .sum();
        sweep::ensure_runs(runs_each.saturating_mul(instances.len()), item)?;
        Ok(Self {
            path: None,
            name: root
                .read("name", Item::text)?
                .unwrap_or(default_name)
                .into(),
            description: root.read("description", Item::text)?.map(Into::into),
            instances,
            solvers,
            memory: root.read("memory", bytes)?,
            best_known,
            lower_bounds: root.read("lower_bounds", bound_time)?.flatten(),
            save_partitions: root.read("save_partitions", Item::flag)?.unwrap_or(false),
        })
    }
}

fn bound_time(item: &Item) -> Result<Option<Duration>> {
    match item.value.as_bool() {
        Some(wanted) => Ok(wanted.then_some(DEFAULT_BOUND_TIME)),
        None => item.duration().map(Some),
    }
}

/// An amount such as `"6 GiB"`.
fn bytes(item: &Item) -> Result<u64> {
    const UNITS: [(&str, i128); 7] = [
        ("mib", 1 << 20),
        ("gib", 1 << 30),
        ("tib", 1 << 40),
        ("mb", 1_000_000),
        ("gb", 1_000_000_000),
        ("tb", 1_000_000_000_000),
        ("b", 1),
    ];
    let text = item.value.as_str().unwrap_or_default().to_lowercase();
    let amount = UNITS.into_iter().find_map(|(unit, size)| {
        let count: Decimal = text.strip_suffix(unit)?.trim().parse().ok()?;
        count
            .checked_mul(size.into())
            .filter(|&bytes| bytes > Decimal::ZERO)
    });
    let amount =
        amount.ok_or_else(|| item.expected("an amount such as \"6 GiB\" or \"500 MB\""))?;
    Ok(amount.to_f64() as u64)
}
