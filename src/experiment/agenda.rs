//! What is left to do: the plan, less what a folder holds already, as tasks with their needs.

use std::path::Path;
use std::str::FromStr;

use super::plan::ExperimentPlan;
use super::record::RunRecord;
use super::schedule::Resources;
use super::store::History;
use crate::sort::sort_by;
use crate::{Error, Result, memory};

/// Share `number` of `count`, from 1. Jobs are dealt round in the order of the plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub(crate) fn takes(self, job: usize) -> bool {
        job % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text
            .split_once('/')
            .map(|(number, count)| (number.parse(), count.parse()));
        match parts {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err(Error::input("write it as I/N, with I from 1 to N")),
        }
    }
}

/// Which part of a plan a process takes on, and with how many cores.
#[derive(Clone, Debug, Default)]
pub(crate) struct Share {
    pub threads: Option<usize>,
    pub shard: Option<Shard>,
    /// If there are any, only the solvers with these labels run, finished or not.
    pub redo: Vec<String>,
}

/// Work on one instance that one worker does in order.
pub(super) struct Task {
    pub instance: usize,
    pub work: Work,
}

pub(super) enum Work {
    /// Each run comes after the one that it starts from.
    Runs(Vec<usize>),
    Bound,
}

pub(crate) struct Agenda {
    pub(super) history: History,
    pub(super) tasks: Vec<Task>,
    /// For each planned run, whether this process is to do it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub pending: Vec<bool>,
}

impl Agenda {
    pub(crate) fn new(plan: &ExperimentPlan, folder: &Path, share: &Share) -> Result<Self> {
        let solvers = &plan.config.solvers;
        if let Some(label) = share
            .redo
            .iter()
            .find(|l| !solvers.iter().any(|s| s.answers_to(l)))
        {
            return Err(Error::input(format!(
                "--redo: no solver is labelled `{label}`"
            )));
        }
        let history = History::read(folder)?;
        let pending = pending_runs(plan, folder, share, &history);

        let (runs, mut tasks) = (&plan.manifest.runs, Vec::new());
        let mut to_do: Vec<usize> = (0..runs.len()).filter(|&run| pending[run]).collect();
        sort_by(&mut to_do, |&a, &b| runs[a].job.cmp(&runs[b].job));
        for job in to_do.chunk_by(|&a, &b| runs[a].job == runs[b].job) {
            let (instance, work) = (runs[job[0]].instance, Work::Runs(job.to_vec()));
            tasks.push(Task { instance, work });
        }
        for (instance, info) in plan.manifest.instances.iter().enumerate() {
            let is_lacking = |key: &String| !history.bounds.contains_key(key);
            if info.bound.as_ref().is_some_and(is_lacking)
                && share.shard.is_none_or(|shard| shard.takes(instance))
            {
                let work = Work::Bound;
                tasks.push(Task { instance, work });
            }
        }
        // With its tasks side by side, an instance is loaded once.
        sort_by(&mut tasks, |a, b| a.instance.cmp(&b.instance));
        Ok(Self {
            history,
            tasks,
            pending,
        })
    }

    /// Refuses what running it would refuse.
    #[cfg(feature = "cli")]
    pub(crate) fn check(&self, plan: &ExperimentPlan, share: &Share) -> Result<()> {
        self.resources(plan, share).map(drop)
    }

    /// The whole budget, and what each task needs of it. A task that could never run is refused.
    pub(super) fn resources(
        &self,
        plan: &ExperimentPlan,
        share: &Share,
    ) -> Result<(Resources, Vec<Resources>)> {
        let solvers = &plan.config.solvers;
        let cores = plan.manifest.machine.cores;
        let mut threads = share.threads.unwrap_or(cores);
        if solvers
            .iter()
            .any(|solver| solver.conditions.time_limit.is_some())
        {
            // Runs that shared a core would not get their time.
            threads = threads.min(cores);
        }
        let memory = [memory::available(), plan.config.memory]
            .into_iter()
            .flatten()
            .min();
        let budget = Resources {
            threads,
            memory: memory.unwrap_or(u64::MAX),
        };

        let needs = self.tasks.iter().map(|task| {
            let memory = plan.memory[task.instance];
            if memory > budget.memory {
                return Err(Error::too_large(format!(
                    "a run on {} needs about {} of memory, and {} is available",
                    plan.manifest.instances[task.instance].name,
                    memory::describe(memory),
                    memory::describe(budget.memory),
                )));
            }
            // A run whose result cannot depend on its threads gets those that would stand idle.
            let side_by_side = (budget.memory / memory.max(1)).min(self.tasks.len() as u64);
            let spare = (threads / side_by_side.max(1) as usize).max(1);
            let Work::Runs(runs) = &task.work else { return Ok(Resources { threads: 1, memory }) };
            let mut most = 1;
            for solver in runs.iter().map(|&run| &solvers[plan.manifest.runs[run].solver]) {
                most = most.max(match solver.timed_threads() {
                    Some(wanted) if wanted > threads => {
                        return Err(Error::input(format!(
                            "`threads` gives each run of `{}` {wanted} cores, and there are {threads}",
                            solver.label
                        )));
                    }
                    Some(wanted) => wanted,
                    None => solver.conditions.threads.unwrap_or(spare).min(threads),
                });
            }
            Ok(Resources { threads: most, memory })
        });
        Ok((budget, needs.collect::<Result<_>>()?))
    }
}

fn pending_runs(
    plan: &ExperimentPlan,
    folder: &Path,
    share: &Share,
    history: &History,
) -> Vec<bool> {
    let runs = &plan.manifest.runs;
    let record = |run: usize| history.records.get(&runs[run].key);
    let answer = |run: usize| record(run).and_then(RunRecord::finished);
    let is_stored = |run: usize| {
        let saved = |file: &String| folder.join(file).exists();
        let ended = |run| record(run).map(|record| record.ended);
        answer(run).is_some_and(|a| !plan.config.save_partitions || a.partition.iter().any(saved))
            && plan.parents[run].is_none_or(|parent| ended(parent) <= ended(run))
    };
    let is_wanted = |run: usize| {
        let solver = &plan.config.solvers[runs[run].solver];
        share.shard.is_none_or(|shard| shard.takes(runs[run].job))
            && match &share.redo[..] {
                [] => !is_stored(run),
                labels => labels.iter().any(|label| solver.answers_to(label)),
            }
    };
    let mut pending: Vec<bool> = (0..runs.len()).map(is_wanted).collect();

    // A start whose partition is not kept must be made again, and then so must all that follows it.
    let links = || {
        plan.parents
            .iter()
            .enumerate()
            .filter_map(|(run, parent)| Some((run, (*parent)?)))
    };
    for (run, parent) in links().rev() {
        let vertices = plan.manifest.instances[runs[run].instance].vertices;
        let kept = answer(parent).and_then(|answer| answer.kept.as_ref());
        pending[parent] |= pending[run] && !kept.is_some_and(|kept| kept.exists(folder, vertices));
    }
    for (run, parent) in links() {
        pending[run] |= pending[parent];
    }
    pending
}
