//! Does the tasks of an agenda, and records each run as it ends.
//!
//! Whatever goes wrong in a run makes a failed run. Only a failure to store one ends the experiment.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::agenda::{Agenda, Task, Work};
use super::config::{Method, Start};
use super::manifest::PlannedRun;
use super::names::slug;
use super::plan::ExperimentPlan;
use super::program::Exports;
use super::record::{self, Answer, Bound, RunRecord, Status};
use super::schedule::{self, Resources};
use super::store::{Line, Log};
use super::{bound, identity};
use crate::files::create_folder;
use crate::solver::{AnySolver, Progress};
use crate::threads::{self, locked};
use crate::{Constraints, Error, Executor, Instance, Oracle, Partition, Result, Stop, Total};

/// Hears how an experiment is going, from any thread.
pub(crate) trait Observer: Sync {
    /// A run starts. What this returns hears its progress, and is dropped when it ends.
    fn started(&self, _run: &PlannedRun) -> Option<ProgressListener> {
        None
    }
    fn ended(&self, _run: &PlannedRun, _record: &RunRecord) {}
    fn note(&self, _text: &str) {}
}

pub(crate) type ProgressListener = Box<dyn Fn(&Progress) + Send + Sync>;

impl Observer for () {}

/// An instance in memory, with the files made of it for outside programs.
struct Loaded {
    instance: Instance,
    constraints: Constraints,
    exports: Exports,
}

/// Holds an instance from its first task until its last has taken it.
#[derive(Default)]
struct Slot {
    tasks_left: usize,
    loaded: Option<Result<Arc<Loaded>>>,
}

/// What a solver or an outside program came back with.
struct Solution {
    partition: Partition,
    conflicts: Total,
    stop: Stop,
    elapsed: Duration,
    trace: Vec<(Duration, Total)>,
    lower_bound: Option<Total>,
    counts: Vec<(&'static str, u64)>,
}

pub(super) struct Runner<'a> {
    pub plan: &'a ExperimentPlan,
    pub agenda: &'a Agenda,
    pub folder: &'a Path,
    pub log: &'a Log,
    pub cancel: &'a Arc<AtomicBool>,
    pub observer: &'a dyn Observer,
}

impl Runner<'_> {
    pub(super) fn run(&self, budget: Resources, needs: &[Resources]) -> Result<()> {
        let tasks = &self.agenda.tasks;
        let slots: Vec<Mutex<Slot>> = self.plan.memory.iter().map(|_| Mutex::default()).collect();
        tasks
            .iter()
            .for_each(|task| locked(&slots[task.instance]).tasks_left += 1);
        let mut has_followers = vec![false; self.plan.parents.len()];
        self.plan
            .parents
            .iter()
            .flatten()
            .for_each(|&parent| has_followers[parent] = true);

        schedule::run_all(needs, budget, self.cancel, &|task| {
            let Task { instance, work } = &tasks[task];
            let loaded = self.take(&slots[*instance], *instance);
            match (work, &loaded) {
                (Work::Runs(runs), _) => self.do_runs(runs, &loaded, &has_followers),
                (Work::Bound, Ok(loaded)) => self.find_bound(*instance, loaded),
                (Work::Bound, Err(_)) => Ok(()),
            }
        })
    }

    fn take(&self, slot: &Mutex<Slot>, instance: usize) -> Result<Arc<Loaded>> {
        let mut slot = locked(slot);
        let loaded = slot.loaded.take().unwrap_or_else(|| self.load(instance));
        slot.tasks_left -= 1;
        slot.loaded = (slot.tasks_left > 0).then(|| loaded.clone());
        loaded
    }

    fn load(&self, index: usize) -> Result<Arc<Loaded>> {
        let spec = &self.plan.config.instances[index];
        let instance = spec.open()?;
        let (constraints, _) = instance.constraints(&spec.constraints)?;
        if identity::of_problem(&instance, &constraints)
            != self.plan.manifest.instances[index].content
        {
            return Err(Error::input(
                "the instance changed after the experiment began",
            ));
        }
        Ok(Arc::new(Loaded {
            instance,
            constraints,
            exports: Exports::default(),
        }))
    }

    fn do_runs(
        &self,
        runs: &[usize],
        loaded: &Result<Arc<Loaded>>,
        has_followers: &[bool],
    ) -> Result<()> {
        let planned = &self.plan.manifest.runs;
        let mut fresh: HashMap<String, RunRecord> = HashMap::new();
        for &index in runs.iter().take_while(|_| !self.cancelled()) {
            let run = &planned[index];
            let parent = self.plan.parents[index].and_then(|parent| {
                let key = &planned[parent].key;
                fresh.get(key).or(self.agenda.history.records.get(key))
            });
            let began = Instant::now();
            let attempt = loaded.as_ref().map_err(Error::clone).and_then(|loaded| {
                Ok((
                    &loaded.instance,
                    caught(|| self.solve(run, loaded, parent))?,
                ))
            });
            let record = match attempt {
                Ok((instance, found)) => self.store(run, instance, found, has_followers[index])?,
                // An outside program that was interrupted has no partition to show.
                Err(_) if self.cancelled() => break,
                Err(error) => {
                    let failed = RunRecord::new(&run.key, Status::Failed, began.elapsed());
                    RunRecord {
                        error: Some(error.to_string()),
                        ..failed
                    }
                }
            };
            self.log.append(&Line::Run(record.clone().into()))?;
            self.observer.ended(run, &record);
            fresh.insert(run.key.clone(), record);
        }
        Ok(())
    }

    fn solve(
        &self,
        run: &PlannedRun,
        loaded: &Loaded,
        parent: Option<&RunRecord>,
    ) -> Result<Solution> {
        let Loaded {
            instance,
            constraints,
            exports,
        } = loaded;
        let spec = &self.plan.config.solvers[run.solver];
        let (limit, threads) = (spec.conditions.time_limit, spec.timed_threads());
        let listener = self.observer.started(run);
        let solver: &AnySolver = match &spec.method {
            Method::Registered(_, solver) => solver,
            Method::Program(program) => {
                let (partition, elapsed) = program.run(
                    instance,
                    exports,
                    limit,
                    threads.unwrap_or(1),
                    run.seed,
                    self.cancel,
                )?;
                let conflicts = instance.conflicts(&partition);
                let trace = vec![(elapsed, conflicts)];
                return Ok(Solution {
                    partition,
                    conflicts,
                    stop: Stop::Finished,
                    elapsed,
                    trace,
                    lower_bound: None,
                    counts: Vec::new(),
                });
            }
        };
        let mut executor = Executor::new()
            .seed(run.seed)
            .constraints(constraints.clone())
            .cancel_on(Arc::clone(self.cancel));
        if let Some(limit) = limit {
            executor = executor.time_limit(limit);
        }
        if let Some(listener) = listener {
            executor = executor.on_progress(listener);
        }
        if let Some(start) = self.start(&spec.start, instance, run.seed, parent)? {
            executor = executor.start(start);
        }
        // A chain's pool suits its widest run, which may be wider than a timed one is allowed.
        let solve = || solver.run(executor, instance.any());
        let outcome = match threads {
            Some(threads) if threads != rayon::current_num_threads() => {
                threads::install(&threads::pool(threads)?, solve)
            }
            _ => solve(),
        }?;
        Ok(Solution {
            conflicts: outcome.conflicts(),
            stop: outcome.stop(),
            elapsed: outcome.elapsed(),
            trace: outcome.trace().to_vec(),
            lower_bound: outcome.lower_bound(),
            counts: outcome.counts().to_vec(),
            partition: outcome.into_partition(),
        })
    }

    fn start(
        &self,
        start: &Start,
        instance: &Instance,
        seed: u64,
        parent: Option<&RunRecord>,
    ) -> Result<Option<Partition>> {
        let partition = match start {
            Start::Own => return Ok(None),
            // The config has settled that this is the word, whatever the current folder holds.
            Start::Named("greedy") => instance.greedy_partition()?,
            Start::Named(name) => instance.partition(name, seed)?,
            Start::File(path) => instance.start(&path.to_string_lossy(), seed)?.0,
            Start::Solver(earlier) => {
                let label = &self.plan.config.solvers[*earlier].label;
                let refuse = |why| Error::input(format!("its start, `{label}`, {why}"));
                let answer = parent
                    .and_then(RunRecord::finished)
                    .ok_or_else(|| refuse("failed"))?;
                let kept = answer.kept.as_ref();
                kept.and_then(|kept| kept.read(self.folder, instance.vertices(), answer.clusters()))
                    .ok_or_else(|| {
                        refuse("is damaged in the log; remove the .labels files there")
                    })?
            }
        };
        Ok(Some(partition))
    }

    /// Writes the partition wherever it is wanted, and makes the record that points to it.
    fn store(
        &self,
        run: &PlannedRun,
        instance: &Instance,
        found: Solution,
        keep: bool,
    ) -> Result<RunRecord> {
        let status = if found.stop == Stop::Cancelled {
            Status::Interrupted
        } else {
            Status::Done
        };
        let point = |&(time, total)| (record::seconds(time), instance.scale().decimal(total));
        let trace = found.trace.iter().map(point).collect();
        let conflicts = instance.scale().decimal(found.conflicts);
        let mut answer = Answer::new(&found.partition, conflicts, found.stop.to_string(), trace);
        answer.lower_bound = found
            .lower_bound
            .map(|bound| instance.scale().decimal(bound));
        answer.counts = found
            .counts
            .iter()
            .map(|&(name, count)| (name.into(), count))
            .collect();
        if keep && status == Status::Done {
            answer.kept = Some(self.log.keep(&found.partition)?);
        }
        let record = RunRecord::new(&run.key, status, found.elapsed);
        if self.plan.config.save_partitions {
            let manifest = &self.plan.manifest;
            let (name, label) = (
                &manifest.instances[run.instance].name,
                &manifest.solvers[run.solver].label,
            );
            // Timed runs differ each time, so no record may share its file with a later attempt.
            let attempt = &identity::of_texts(&[&run.key, &record.ended.to_string()])[..8];
            let file = format!(
                "partitions/{}_{}_{}_{attempt}.csv",
                slug(name),
                slug(label),
                run.seed
            );
            create_folder(&self.folder.join("partitions"))?;
            instance.write_partition(&found.partition, self.folder.join(&file))?;
            answer.partition = Some(file);
        }
        Ok(RunRecord {
            answer: Some(answer),
            ..record
        })
    }

    fn find_bound(&self, index: usize, loaded: &Loaded) -> Result<()> {
        let (instance, constraints) = (&loaded.instance, &loaded.constraints);
        let info = &self.plan.manifest.instances[index];
        let Some((key, limit)) = info.bound.clone().zip(self.plan.config.lower_bounds) else {
            return Ok(());
        };
        match caught(|| bound::find(instance, constraints, limit, self.cancel)) {
            // A bound that was cut short is valid, but storing it would bar a better one.
            _ if self.cancelled() => {}
            Ok((total, optimal)) => {
                let lower_bound = instance.scale().decimal(total);
                self.log.append(&Line::Bound(Bound {
                    key,
                    lower_bound,
                    optimal,
                }))?;
            }
            Err(error) => self.observer.note(&format!(
                "warning: no lower bound for {}: {error}",
                info.name
            )),
        }
        Ok(())
    }

    fn cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

/// Turns a panic into an error. A solver can change nothing that outlives its run.
fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(Error::solver_panic)?
}
