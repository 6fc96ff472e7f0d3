//! Experiments: a config becomes a plan, and the plan's runs go into a results folder.
//!
//! `config` → `plan` → `agenda` (what the folder lacks) → `runner` → `store`; then `results` and
//! `statistics` read the folder back.

mod agenda;
mod best_known;
mod bound;
mod config;

mod folder;
mod identity;
mod machine;
mod manifest;
mod names;
mod plan;
mod program;
mod record;
mod resolved;
mod results;
mod runner;
mod schedule;
pub(crate) mod statistics;
mod store;
mod wilcoxon;

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[cfg(feature = "cli")]
pub(crate) use self::{
    agenda::Shard, folder::default_folder, manifest::PlannedRun, record::RunRecord,
    runner::ProgressListener,
};
pub(crate) use agenda::{Agenda, Share};
pub(crate) use config::Overrides;
pub(crate) use manifest::{Manifest, SweepPoint};
pub(crate) use names::{slug, titled};
pub(crate) use record::Status;
pub(crate) use results::{Results, with_slack};
pub(crate) use runner::Observer;

use self::config::Config;
use self::plan::ExperimentPlan;
use self::runner::Runner;
use self::store::Log;
use crate::format::text;
use crate::oracle::Gcd;
use crate::{Error, Registry, Result, files, paper, threads};

/// Instances × solvers × seeds, from a TOML config that has been checked whole.
///
/// `docs/experiments.md` has every key. The config can name any solver of the [`Registry`], so a
/// program's own solvers run beside the built-in ones. [`Report`](crate::Report) makes the tables
/// and figures.
///
/// ```
/// use corrclust::{Experiment, Registry, Report};
///
/// let config = r#"
///     instances = ["gcd:100", "gcd:500"]
///     seeds = 3
///     solvers = [{ solver = "pivot" }, { solver = "local-search", start = "pivot" }]
/// "#;
/// let folder = tempfile::tempdir()?;
/// Experiment::from_toml(config, &Registry::default())?.threads(2).run(&folder)?;
/// Report::open(&folder)?.write()?;
/// let runs = std::fs::read_to_string(folder.path().join("runs.csv"))?;
/// assert_eq!(runs.lines().count(), 1 + 2 * 2 * 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Experiment {
    pub(crate) plan: ExperimentPlan,
    pub(crate) share: Share,
    cancel: Arc<AtomicBool>,
}

impl Experiment {
    /// Reads a config file, whose paths are relative to its own folder.
    ///
    /// # Errors
    ///
    /// If the config, or any instance or file that it names, is bad. The message gives the line.
    pub fn open(config: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        Self::open_with(config.as_ref(), &Overrides::default(), registry)
    }

    /// Like [`open`](Self::open), from the text of a config whose paths are relative to the current
    /// folder.
    pub fn from_toml(config: &str, registry: &Registry) -> Result<Self> {
        let folder = std::env::current_dir()?;
        Self::new(Config::parse(
            config,
            "experiment",
            &folder,
            &Overrides::default(),
            registry,
        )?)
    }

    pub(crate) fn open_with(
        path: &Path,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self> {
        let text = text::read_to_string(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let absolute = std::path::absolute(path)?;
        let folder = absolute.parent().unwrap_or(&absolute);
        let config = Config::parse(&text, &name, folder, overrides, registry);
        let path_of = |config| Config {
            path: Some(absolute.clone()),
            ..config
        };
        config
            .map(path_of)
            .and_then(Self::new)
            .map_err(|error| error.context(path.display()))
    }

    fn new(config: Config) -> Result<Self> {
        Ok(Self {
            plan: ExperimentPlan::new(config)?,
            share: Share::default(),
            cancel: Arc::default(),
        })
    }

    /// Sets the threads of all runs together; by default, or for 0, one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.share.threads = (threads > 0).then_some(threads.min(threads::MOST));
        self
    }

    /// Stops once the flag is set. Runs under way are recorded as interrupted, with their best
    /// total so far.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = flag;
        self
    }

    /// Does every run that `folder` does not hold yet, recording each there as it ends.
    ///
    /// A run that fails or panics is recorded with its cause, and the rest go on.
    ///
    /// # Errors
    ///
    /// Before the first run: if one cannot fit in memory, or if the results would replace an input or
    /// a file that no experiment wrote. Later: if the folder cannot be written, and calling this
    /// again then resumes.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        self.carry_out(&self.agenda(folder)?, folder, &())
    }

    pub(crate) fn agenda(&self, folder: &Path) -> Result<Agenda> {
        folder::check(folder, &self.plan.config)?;
        Agenda::new(&self.plan, folder, &self.share)
    }

    pub(crate) fn carry_out(
        &self,
        agenda: &Agenda,
        folder: &Path,
        observer: &dyn Observer,
    ) -> Result<()> {
        let (budget, needs) = agenda.resources(&self.plan, &self.share)?;
        let shards = self.share.shard.map(|shard| shard.count);
        threads::install(&threads::pool(budget.threads)?, || {
            self.write_plan(folder, shards)
        })?;
        if needs.is_empty() {
            return Ok(());
        }
        let log = Log::create(folder, &self.plan.manifest.machine)?;
        let runner = Runner {
            plan: &self.plan,
            agenda,
            folder,
            log: &log,
            cancel: &self.cancel,
            observer,
        };
        runner
            .run(budget, &needs)
            .and_then(|()| log.close())
            .map_err(|error| {
                error.advise("the runs recorded so far are safe, and the same command resumes")
            })
    }

    /// Writes all that a report needs besides the runs.
    pub(crate) fn write_plan(&self, folder: &Path, shards: Option<usize>) -> Result<()> {
        let mut manifest = Manifest {
            shards,
            ..self.plan.manifest.clone()
        };
        for instance in &mut manifest.instances {
            if let Some((first, last)) = instance.integers {
                let integers = Gcd::new(first, last)?;
                instance.spf_conflicts = Some(paper::spf_conflicts(&integers)?.conflicts.into());
                let modified = paper::modified_conflicts(&integers)?;
                instance.modified_conflicts = modified.map(|modified| modified.conflicts.into());
            }
        }
        let json = serde_json::to_string(&manifest).map_err(Error::internal)?;
        drop(manifest);
        files::write_text(&folder.join(manifest::FILE), &(json + "\n"))?;
        resolved::write(&self.plan.config, folder)
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Experiment")
            .field("name", &self.plan.manifest.name)
            .finish_non_exhaustive()
    }
}
