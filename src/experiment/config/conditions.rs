//! The seeds, the time limit and the threads of a solver's runs.

use std::collections::HashSet;
use std::time::Duration;

use super::item::Item;
use super::sweep;
use crate::Result;

/// The keys that are set for all solvers, and that each may set again for itself.
#[derive(Clone)]
pub(in crate::experiment) struct Conditions {
    pub seeds: Vec<u64>,
    pub time_limit: Option<Duration>,
    pub threads: Option<usize>,
}

impl Conditions {
    /// These conditions, with those that `table` sets in their place.
    pub(super) fn under(&self, table: &Item) -> Result<Self> {
        Ok(Self {
            seeds: table
                .read("seeds", seeds)?
                .unwrap_or_else(|| self.seeds.clone()),
            time_limit: table
                .read("time_limit", Item::duration)?
                .or(self.time_limit),
            threads: table.read("threads", Item::positive)?.or(self.threads),
        })
    }
}

/// A list, a range, or a count N for the seeds 1 to N.
fn seeds(item: &Item) -> Result<Vec<u64>> {
    if !item.value.is_array() && !item.value.is_table() {
        let count = item.positive()?;
        sweep::ensure_runs(count, item)?;
        return Ok((1..=count as u64).collect());
    }
    let mut seen = HashSet::new();
    let seed = |value: toml::Value| match value.as_integer().map(u64::try_from) {
        Some(Ok(seed)) if seen.insert(seed) => Ok(seed),
        Some(Ok(seed)) => Err(item.error(format!("the seed {seed} is listed twice"))),
        _ => Err(item.error(format!("expected whole numbers from 0, found {value}"))),
    };
    sweep::values(item)?.into_iter().map(seed).collect()
}
