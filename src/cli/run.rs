//! `corrclust run`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use indicatif::ProgressBar;

use super::context::{Context, Status};
use super::report;
use crate::experiment::{
    self, Agenda, Manifest, Observer, Overrides, PlannedRun, ProgressListener, RunRecord, Shard,
};

use crate::number::{counted, grouped};
use crate::report::table::Table;
use crate::{Experiment, Result, memory};

const MOST_NOTES: usize = 8;
/// With more runs than this, they are too short to be worth a bar each.
const MOST_BARS: usize = 2000;
/// A run of this many seconds gets a line when it ends, so that a log shows signs of life.
const LONG_RUN: f64 = 1.0;

/// Run an experiment from a TOML config, or resume it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  corrclust run configs/quick.toml
  corrclust run configs/paper.toml --dry-run
  corrclust run configs/q-sweep.toml --out results/q --shard 2/3
  corrclust run configs/peers.toml --instances data --best-known data/best.csv

Each run is recorded as it ends, and the same command does only what is left. A failed run does not
stop the others; the exit status is 1 if no run at all succeeded.")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Threads for all runs together [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Do only share I of N; `corrclust report` merges the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run only the solver with this label, even where it has finished
    #[arg(long, value_name = "LABEL")]
    redo: Vec<String>,
    /// Check the config and list its runs, writing nothing
    #[arg(long)]
    dry_run: bool,
}

/// The arguments that name an experiment and its folder.
#[derive(clap::Args)]
pub(super) struct ConfigArgs {
    /// The experiment's TOML file
    #[arg(value_name = "CONFIG")]
    pub config: PathBuf,
    /// The results folder [default: results/NAME, after the config's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use these specs, files, folders or globs in place of the config's instances
    #[arg(long, value_name = "INSTANCE", num_args = 1..)]
    pub instances: Vec<String>,
    /// Use this CSV of best-known totals in place of the config's
    #[arg(long, value_name = "FILE")]
    pub best_known: Option<PathBuf>,
}

impl ConfigArgs {
    /// The checked experiment and its results folder.
    pub(super) fn open(&self, context: &Context) -> Result<(Experiment, PathBuf)> {
        let overrides = Overrides {
            instances: self.instances.clone(),
            best_known: self.best_known.clone(),
        };
        let experiment = Experiment::open_with(&self.config, &overrides, &context.registry)?;
        for (kind, lines) in [
            ("note", &experiment.plan.notes),
            ("warning", &experiment.plan.manifest.warnings),
        ] {
            // The last ones are shown, since warnings about the plan follow those about its files.
            let hidden = lines.len().saturating_sub(MOST_NOTES);
            if hidden > 0 {
                let hidden = counted(hidden, "file");
                context.note(format_args!(
                    "{kind}: not shown for {hidden}; `corrclust solve FILE` prints a file's own"
                ));
            }
            lines[hidden..]
                .iter()
                .for_each(|line| context.note(format_args!("{kind}: {line}")));
        }
        let default = || experiment::default_folder(&experiment.plan.manifest.name);
        let folder = self.out.clone().unwrap_or_else(default);
        Ok((experiment, folder))
    }
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let (experiment, folder) = context.with_threads(args.threads, || args.config.open(context))?;
    let mut experiment = experiment.threads(args.threads.map_or(0, NonZeroUsize::get));
    experiment.share.shard = args.shard;
    experiment.share.redo = args.redo;
    let agenda = experiment.agenda(&folder)?;
    let pending = agenda.pending.iter().filter(|&&pending| pending).count();
    let heading = format!(
        "{}: {}; {} to do now, in {}",
        experiment.plan.manifest.name,
        experiment.plan.manifest.size(),
        grouped(pending as i128),
        folder.display()
    );
    if args.dry_run {
        context.print(format_args!(
            "{}\n\n{heading}",
            listing(&experiment, &agenda).text()
        ))?;
        return agenda
            .check(&experiment.plan, &experiment.share)
            .map(|()| Status::Success);
    }

    context.note(heading);
    let experiment = experiment.cancel_on(context.cancel_flag());
    let bar = context.bar(pending as u64).with_message("of the runs");
    let progress = Bars {
        context,
        manifest: &experiment.plan.manifest,
        all: bar,
        each: pending <= MOST_BARS,
    };
    experiment.carry_out(&agenda, &folder, &progress)?;
    drop(progress);
    if context.interrupted() {
        context.note("Interrupted. The same command resumes.");
    }
    if let Some(Shard { number, count }) = args.shard {
        // A shard writes no tables: a slow one could replace the whole with its older view.
        let folder = folder.display();
        context.note(format_args!(
            "Shard {number}/{count} has ended. `corrclust report {folder}` merges the shards."
        ));
        return Ok(Status::Success);
    }
    let report = report::publish(&folder, context)?;
    let succeeded = report.count(Some(experiment::Status::Done)) > 0;
    Ok(if succeeded {
        Status::Success
    } else {
        Status::CheckFailed
    })
}

/// One row for each instance and solver of the plan, or of this shard.
fn listing(experiment: &Experiment, agenda: &Agenda) -> Table {
    let manifest = &experiment.plan.manifest;
    let shared =
        |(run, _): &(&PlannedRun, _)| experiment.share.shard.is_none_or(|s| s.takes(run.job));
    let runs: Vec<(&PlannedRun, &bool)> = manifest
        .runs
        .iter()
        .zip(&agenda.pending)
        .filter(shared)
        .collect();
    let groups = runs.chunk_by(|(a, _), (b, _)| (a.instance, a.solver) == (b.instance, b.solver));
    let mut table = Table::default();
    for runs in groups {
        let (first, _) = runs[0];
        let (instance, solver) = (
            &manifest.instances[first.instance],
            &manifest.solvers[first.solver],
        );
        let memory = memory::describe(experiment.plan.memory[first.instance]);
        table
            .row()
            .put("instance", &instance.name)
            .put("vertices", instance.vertices)
            .put("solver", &solver.label)
            .put("start", &solver.start)
            .put("runs", runs.len())
            .put("to do", runs.iter().filter(|run| *run.1).count())
            .put("seconds each", solver.time_limit)
            .put("memory each", &memory);
    }
    table
}

struct Bars<'a> {
    context: &'a Context,
    manifest: &'a Manifest,
    all: ProgressBar,
    /// Whether each run gets a bar of its own.
    each: bool,
}

impl Observer for Bars<'_> {
    fn started(&self, run: &PlannedRun) -> Option<ProgressListener> {
        if !self.each || self.all.is_hidden() {
            return None;
        }
        let name = self.manifest.describe(run);
        let bar = self.context.bar(1000).with_message(name.clone());
        self.all.tick();
        Some(Box::new(move |progress| {
            bar.set_position((progress.fraction * 1000.0) as u64);
            bar.set_message(format!("{name}: {}", progress.phase));
        }))
    }

    fn ended(&self, run: &PlannedRun, record: &RunRecord) {
        self.all.inc(1);
        if record.seconds >= LONG_RUN {
            let (name, status) = (self.manifest.describe(run), record.status.name());
            self.note(&format!("{name}: {status} after {:.1} s", record.seconds));
        }
    }

    fn note(&self, text: &str) {
        self.context.note(text);
    }
}
