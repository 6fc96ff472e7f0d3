//! Experiments: a config becomes a plan, and the plan's runs go into a results folder.
//!
//! `config` → `plan` → `agenda` (what the folder lacks) → `runner` → `store`; then `results` and
//! `statistics` read the folder back.

mod agenda;
mod best_known;
mod bound;
mod config;

mod identity;
mod machine;
mod manifest;
mod plan;
mod program;
mod record;
mod results;
mod runner;
mod schedule;
pub(crate) mod statistics;
mod store;
mod wilcoxon;

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, fs};

#[cfg(feature = "cli")]
pub(crate) use self::{agenda::Shard, runner::ProgressListener};
pub(crate) use crate::number::{Decimal, counted};
pub(crate) use agenda::{Agenda, Share};
pub(crate) use config::{Overrides, titled};
pub(crate) use manifest::{Manifest, PlannedRun, SweepPoint};
use rayon::prelude::*;
pub(crate) use record::{Record, Status};
pub(crate) use results::Results;
pub(crate) use runner::Observer;

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use self::config::Config;
use self::plan::Plan;
use self::runner::Runner;
use self::store::Log;
use crate::format::text;
use crate::oracle::Gcd;
use crate::{Error, Instance, Registry, Result, Total, files, paper};

/// The most runs in a plan. More is a slip in a range, and would not fit in memory.
const MOST_RUNS: usize = 2_000_000;
const MOST_THREADS: usize = 1024;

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
    pub(crate) plan: Plan,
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
        config
            .and_then(Self::new)
            .map_err(|error| error.context(path.display()))
    }

    fn new(config: Config) -> Result<Self> {
        Ok(Self {
            plan: Plan::new(config)?,
            share: Share::default(),
            cancel: Arc::default(),
        })
    }

    /// Sets the threads of all runs together; by default, or for 0, one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.share.threads = (threads > 0).then_some(threads.min(MOST_THREADS));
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
    /// If a run cannot fit in memory, which is found before the first one starts, or if the folder
    /// cannot be written. Calling this again then resumes.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        self.carry_out(&self.agenda(folder)?, folder, &())
    }

    pub(crate) fn agenda(&self, folder: &Path) -> Result<Agenda> {
        if folder.join(manifest::FILE).exists() {
            Manifest::read(folder)?;
        }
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
        schedule::pool(budget.threads)?.install(|| self.write_plan(folder, shards))?;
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
        write_file(&folder.join("resolved.toml"), &self.plan.config.resolved())?;
        let mut manifest = Manifest {
            shards,
            ..self.plan.manifest.clone()
        };
        manifest
            .instances
            .par_iter_mut()
            .try_for_each(|instance| -> Result<()> {
                if let Some((first, last)) = instance.integers {
                    let integers = Gcd::new(first, last)?;
                    instance.spf_conflicts =
                        Some(paper::spf_conflicts(&integers)?.conflicts.into());
                    let modified = paper::modified_conflicts(&integers)?;
                    instance.modified_conflicts =
                        modified.map(|modified| modified.conflicts.into());
                }
                Ok(())
            })?;
        let json = serde_json::to_string(&manifest).map_err(Error::internal)?;
        write_file(&folder.join(manifest::FILE), &(json + "\n"))
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Experiment")
            .field("name", &self.plan.manifest.name)
            .finish_non_exhaustive()
    }
}

fn in_user_units(instance: &Instance, total: Total) -> Decimal {
    instance.scale().decimal(total)
}

/// A poisoned lock is as good as any here: nothing panics halfway through changing what one guards.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))
}

/// Writes a file whole, and its folder. One that holds the text already is left alone.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<()> {
    if fs::read(path).is_ok_and(|held| held == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), create_folder)?;
    files::write_whole(path, |out| Ok(out.write_all(text.as_bytes())?))
}

/// The end of a name, made safe as part of a file name, a link or a job name.
pub(crate) fn slug(name: &str) -> String {
    const LONGEST: usize = 48;
    // Decomposed, an accented letter leaves its plain one behind.
    let name: String = name.nfd().filter(|&c| !is_combining_mark(c)).collect();
    let words: Vec<_> = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|w| !w.is_empty())
        .collect();
    let slug = words.join("-");
    match slug[slug.len().saturating_sub(LONGEST)..].trim_start_matches('-') {
        "" => "unnamed".into(),
        end => end.into(),
    }
}
