//! `experiment.json`: the plan as a results folder keeps it, so that a report needs neither the
//! config nor the instances. Fields may be added, with defaults; any other change raises `FORMAT`.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::machine::Machine;
use crate::number::{Decimal, counted};
use crate::{Error, Result, memory};

/// The version of everything stored in a results folder.
pub(super) const FORMAT: u32 = 1;
pub(super) const FILE: &str = "experiment.json";

/// The memory that reading the file takes, for each of its bytes.
const BYTES_FOR_A_BYTE: u64 = 6;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u32,
    pub name: String,
    pub description: Option<String>,
    /// Where the plan was last made. Each log names the machine of its own runs.
    pub machine: Machine,
    /// The number of shards that the plan was last split into.
    pub shards: Option<usize>,
    pub instances: Vec<InstanceInfo>,
    pub solvers: Vec<SolverInfo>,
    /// By instance, then solver, then seed.
    pub runs: Vec<PlannedRun>,
    /// What may not be as the user meant, in the instances or in the config.
    #[serde(default)]
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InstanceInfo {
    pub name: String,
    /// A hash of the vertices and weights.
    pub content: String,
    pub vertices: usize,
    pub sweep: Option<SweepPoint>,
    /// The first and last integer of a `gcd:` instance.
    pub integers: Option<(u64, u64)>,
    pub spf_conflicts: Option<Decimal>,
    pub modified_conflicts: Option<Decimal>,
    pub best_known: Option<Decimal>,
    /// The key of its lower bound, if one is wanted.
    pub bound: Option<String>,
    /// Whether its source calls `best_known` optimal.
    #[serde(default)]
    pub proved: bool,
    /// Whether rounding has changed its weights.
    #[serde(default)]
    pub rounded: bool,
    pub family: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SolverInfo {
    pub label: String,
    /// The built-in start, file or solver that it starts from; empty for an outside program.
    pub start: String,
    /// The solver's name and every parameter, or the command line.
    pub definition: String,
    /// In seconds.
    pub time_limit: Option<f64>,
    pub threads: Option<usize>,
    pub sweep: Option<SweepPoint>,
}

/// Which entry of the config an instance or solver was expanded from, and with which values.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SweepPoint {
    pub family: String,
    pub values: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PlannedRun {
    /// A hash of all that decides the result.
    pub key: String,
    pub instance: usize,
    pub solver: usize,
    pub seed: u64,
    /// Runs that start from one another share a job, and a shard takes whole jobs.
    pub job: usize,
}

impl Manifest {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        if !path.exists() {
            let folder = folder.display();
            return Err(Error::input(format!(
                "{folder} is not a results folder: it has no {FILE}"
            )));
        }
        let size = fs::metadata(&path).map_or(0, |file| file.len());
        memory::ensure(size.saturating_mul(BYTES_FOR_A_BYTE), path.display())?;
        let bytes = fs::read(&path).map_err(|error| Error::io(&path, error))?;
        Self::parse(&bytes).map_err(|cause| Error::input(format!("{}: {cause}", path.display())))
    }

    fn parse(bytes: &[u8]) -> std::result::Result<Self, String> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let damaged = |error| format!("damaged, or not written by corrclust: {error}");
        let Versioned { format } = serde_json::from_slice(bytes).map_err(damaged)?;
        if format > FORMAT {
            return Err(format!(
                "written in format {format} by a later corrclust; this one reads format {FORMAT}"
            ));
        }
        let manifest: Self = serde_json::from_slice(bytes).map_err(damaged)?;
        let known = |run: &PlannedRun| {
            run.instance < manifest.instances.len() && run.solver < manifest.solvers.len()
        };
        if !manifest.runs.iter().all(known) || manifest.shards == Some(0) {
            return Err("damaged: its plan contradicts itself".into());
        }
        Ok(manifest)
    }

    /// The numbers of runs, instances and solvers.
    pub(crate) fn size(&self) -> String {
        let runs = counted(self.runs.len(), "run");
        let instances = counted(self.instances.len(), "instance");
        format!(
            "{runs} of {} on {instances}",
            counted(self.solvers.len(), "solver")
        )
    }

    /// A run as messages name it.
    #[cfg(feature = "cli")]
    pub(crate) fn describe(&self, run: &PlannedRun) -> String {
        let (instance, solver) = (&self.instances[run.instance], &self.solvers[run.solver]);
        format!("{} on {}, seed {}", solver.label, instance.name, run.seed)
    }
}
