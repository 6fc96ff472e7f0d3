//! `corrclust solve`: runs one solver on one instance.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use super::constraints::{ConstraintArgs, note_repair};
use super::input::InstanceArgs;
use super::output::OutputArgs;
use super::summary::Summary;
use super::{Context, Status};
use crate::number::{grouped, parse_count, parse_duration};
use crate::oracle::{Gcd, ensure_run_fits};
use crate::solver::{DEFAULT_SEED, Progress};
use crate::{Error, Executor, Oracle, Result, Scale, Stop, Total, paper};

const EXAMPLES: &str = "\
Examples:
  corrclust solve friends.csv --output clusters.csv --plot result.svg
  corrclust solve correlations.csv --threshold 0.3 --time-limit 10s
  corrclust solve votes.csv --clusters 2 --cannot-link rivals.csv
  corrclust solve exact001.gr --edits exact001.sol
  corrclust solve gcd:1e4 --solver annealing --start random --seed 7 --json";

/// The steps of the progress bar.
const STEPS: u64 = 1000;

/// Find a partition with few conflicts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// auto, exact, greedy, local-search, annealing, pivot, contraction, tabu, tempering, genetic,
    /// kernighan-lin, louvain or mutex-watershed
    #[arg(long, value_name = "NAME", default_value = "auto")]
    solver: String,

    /// The partition to improve: a file, singletons, random, spf, modified, greedy or truth
    #[arg(long, value_name = "PARTITION")]
    start: Option<String>,

    /// Set a parameter of the solver; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_setting)]
    set: Vec<(String, String)>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,

    /// Stop after this long with the best partition so far: 10s, 500ms, 2m
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    constraints: ConstraintArgs,

    #[command(flatten)]
    outputs: OutputArgs,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn parse_setting(text: &str) -> Result<(String, String)> {
    let (key, value) = (text.split_once('=')).ok_or_else(|| Error::input("expected KEY=VALUE"))?;
    Ok((key.to_owned(), value.to_owned()))
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    context.with_threads(args.threads, || solve(&args, context))
}

fn solve(args: &Args, context: &Context) -> Result<Status> {
    let settings = args.set.iter().map(|(key, value)| (&**key, &**value));
    let solver = (context.registry).solver(&args.solver, &settings.collect::<Vec<_>>())?;
    // A start may be improved in place, and is otherwise an input to protect.
    let is_replaced =
        |start: &str| start != "-" && args.outputs.output.as_deref() == Some(Path::new(start));
    let start = args.start.as_deref().filter(|start| !is_replaced(start));
    let inputs = args.constraints.inputs();
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).chain(start).collect();
    args.input.check_outputs(&inputs, &args.outputs.paths())?;
    let instance = args.input.open_for(args.constraints.is_given(), context)?;
    ensure_run_fits(&instance)?;
    args.outputs.check(&instance)?;

    let constraints = args.constraints.open(&instance, context)?;
    let mut executor = Executor::new().seed(args.seed);
    if let Some(start) = &args.start {
        let (start, warning) = instance.start(start, args.seed)?;
        warning.inspect(|warning| context.note(warning.with_flags()));
        note_repair(&constraints, &start, &instance, context);
        executor = executor.start(start);
    }
    if let Some(limit) = args.time_limit {
        executor = executor.time_limit(limit);
    }
    let (bar, scale) = (context.bar(STEPS), instance.scale());
    let executor = executor
        .constraints(constraints)
        .cancel_on(context.cancel_flag())
        .on_progress(move |progress| {
            bar.set_position((progress.fraction * STEPS as f64) as u64);
            bar.set_message(describe(progress, scale));
        });
    let outcome = instance.solve(&solver, executor)?;
    // The summary is printed even if these fail.
    let written = args
        .outputs
        .write(&instance, outcome.partition(), &context.cancel_flag());

    let (conflicts, clusters) = (outcome.conflicts(), outcome.partition().clusters());
    let mut summary = Summary::new(instance.vertices(), conflicts, clusters, scale);
    if let Some(bound) = outcome.lower_bound() {
        summary.total("lower_bound", Some(bound), scale);
        summary.key("optimal", outcome.is_optimal());
        if !outcome.is_optimal() {
            summary.line("lower bound", scale.format(bound));
        }
    }
    if let Some(gcd) = instance.gcd() {
        compare_with_references(gcd, conflicts, &mut summary)?;
    }
    let (seconds, stop) = (outcome.elapsed().as_secs_f64(), outcome.stop());
    let is_cut_short = matches!(stop, Stop::TimeLimit | Stop::Cancelled);
    let from = args
        .start
        .as_ref()
        .map_or(String::new(), |start| format!(" from {start}"));
    summary
        .key("solver", args.solver.as_str())
        .key(
            "start",
            args.start.as_deref().unwrap_or(solver.default_start()),
        )
        .key(
            "parameters",
            serde_json::to_value(solver.parameters()).unwrap_or_default(),
        )
        .key("seed", args.seed)
        .key("seconds", seconds)
        .key("stop", stop.to_string())
        .line(
            "solver",
            format_args!("{}{from}, seed {}", args.solver, args.seed),
        )
        .line("time", format_args!("{seconds:.3} s"))
        .line(
            "stop",
            format_args!("{stop}{}", if is_cut_short { " (best so far)" } else { "" }),
        );
    for &(name, count) in outcome.counts() {
        summary.key(name, count).line(name, grouped(count.into()));
    }
    if !args.json {
        summary.appendix = Some(instance.list_clusters(outcome.partition())?);
    }
    summary.print(args.json, args.outputs.take_standard_output(), context)?;
    written.map(|()| Status::Success)
}

/// The phase, and both bounds with their gap as far as they are known.
pub(super) fn describe(progress: &Progress, scale: Scale) -> String {
    let mut text = progress.phase.to_owned();
    if let Some(best) = progress.best {
        text += &format!(", {} conflicts", scale.format(best));
    }
    if let Some(bound) = progress.lower_bound {
        text += &format!(", at least {}", scale.format(bound));
        if let Some(best) = progress.best.filter(|&best| best > 0) {
            text += &format!(", gap {:.2}%", 100.0 * (best - bound) as f64 / best as f64);
        }
    }
    text
}

/// Sets a total beside those of the paper's two partitions.
fn compare_with_references(gcd: &Gcd, conflicts: Total, summary: &mut Summary) -> Result<()> {
    let spf = Some(paper::spf_conflicts(gcd)?);
    for (name, reference) in [("spf", spf), ("modified", paper::modified_conflicts(gcd)?)] {
        let total = reference.map(|reference| reference.conflicts);
        let difference = total.map(|total| conflicts - total);
        summary.total(&format!("{name}_conflicts"), total, Scale::default());
        summary.total(&format!("{name}_difference"), difference, Scale::default());
        if let Some((total, difference)) = total.zip(difference) {
            let verdict = match difference {
                0 => "level".to_owned(),
                ..0 => format!("{} below", grouped(-difference)),
                1.. => format!("{} above", grouped(difference)),
            };
            summary.line(
                name,
                format_args!("{} (this result is {verdict})", grouped(total)),
            );
        }
    }
    Ok(())
}
