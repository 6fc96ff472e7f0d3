//! `corrclust certify`: finds a lower bound, and writes the evidence for it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::constraints::{ConstraintArgs, ensure_met};
use super::input::{InstanceArgs, is_standard};
use super::output::write_to;
use super::summary::Summary;
use super::verify::summarise;
use super::{Context, Status, evaluate, solve};
use crate::certificate::{Bound, Evidence};
use crate::format::export;
use crate::number::{parse_count, parse_duration};
use crate::solver::DEFAULT_SEED;
use crate::{Executor, Instance, Partition, Result, Stop};

const EXAMPLES: &str = "\
Examples:
  corrclust certify friends.csv --output clusters.csv --certificate proof.csv
  corrclust certify exact001.gr --partition clusters.csv --time-limit 10s
  corrclust certify gcd:500 --partition spf";

/// The steps of the progress bar.
const STEPS: u64 = 1000;

/// Prove a lower bound on the conflicts, and where it can that a partition is optimal
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// A file, singletons, random, spf, modified, greedy or truth [default: solve first]
    #[arg(long)]
    partition: Option<String>,

    /// Write the certificate, which `verify` checks (- for standard output)
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    /// Write the partition as CSV: vertex,cluster (- for standard output)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Stop after this long with the best bound so far: 10s, 500ms, 2m
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    constraints: ConstraintArgs,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    context.with_threads(args.threads, || certify(&args, context))
}

fn certify(args: &Args, context: &Context) -> Result<Status> {
    let outputs: Vec<&Path> = args
        .certificate
        .iter()
        .chain(&args.output)
        .map(|path| &**path)
        .collect();
    let files = args.constraints.inputs();
    let inputs: Vec<&str> = files
        .iter()
        .chain(&args.partition)
        .map(String::as_str)
        .collect();
    args.input.check_outputs(&inputs, &outputs)?;
    let instance = args.input.open_for(args.constraints.is_given(), context)?;
    let constraints = args.constraints.open(&instance, context)?;
    if let Some(word) = &args.partition
        && outputs.is_empty()
        && constraints.is_empty()
        && let Some(summary) = evaluate::certify_by_formula(&instance, word, args.seed)?
    {
        return summary
            .print(args.json, false, context)
            .map(|()| Status::Success);
    }
    let started = Instant::now();
    let evidence = match args.certificate {
        Some(_) => Evidence::Certificate,
        None => Evidence::Quickest,
    };
    instance.ensure_certifiable(evidence)?;
    let given = (args.partition.as_ref()).map(|spec| instance.partition(spec, args.seed));
    let given = given.transpose()?;
    if let Some(given) = &given {
        ensure_met(&constraints, given, &instance)?;
    }
    let mut executor = executor(&instance, args, context).constraints(constraints);
    if let Some(given) = given {
        executor = executor.start(given);
    }
    let bound = instance.certify_by(evidence, executor)?;
    let partition = bound.partition();
    let mut summary = describe(&instance, partition, &bound, args.seed, started.elapsed());
    let (kind, words) = match bound.has_certificate() {
        false => (
            "inequalities",
            "the inequalities for the integers, so the bound is the optimum",
        ),
        true => ("certificate", "a verified certificate"),
    };
    summary.key("proof", kind).line("proof", words);

    // Ctrl-C must not stop the files, and the summary is printed even if they fail.
    let uninterrupted = AtomicBool::new(false);
    let mut written = Ok(());
    if let Some(path) = &args.output {
        written = write_to(path, &uninterrupted, |out| {
            instance.print_partition(partition, export::separator(path), out)
        });
    }
    if let Some(path) = &args.certificate {
        written = written.and(write_to(path, &uninterrupted, |out| {
            bound.certificate().write(&instance, out)
        }));
    }
    summary.print(args.json, outputs.into_iter().any(is_standard), context)?;
    written.map(|()| Status::Success)
}

fn executor(instance: &Instance, args: &Args, context: &Context) -> Executor {
    let (bar, scale) = (context.bar(STEPS), instance.scale());
    let executor = Executor::new()
        .seed(args.seed)
        .cancel_on(context.cancel_flag());
    let executor = executor.on_progress(move |progress| {
        bar.set_position((progress.fraction * STEPS as f64) as u64);
        bar.set_message(solve::describe(progress, scale));
    });
    match args.time_limit {
        Some(limit) => executor.time_limit(limit),
        None => executor,
    }
}

fn describe(
    instance: &Instance,
    partition: &Partition,
    bound: &Bound,
    seed: u64,
    time: Duration,
) -> Summary {
    let mut summary = summarise(
        instance,
        partition.clusters(),
        bound.conflicts(),
        bound.lower_bound(),
    );
    if let Some(best) = bound.best_seen.filter(|&best| best < bound.conflicts()) {
        let best = instance.scale().format(best);
        summary.line(
            "note",
            format_args!("the search found a partition with {best} conflicts"),
        );
    }
    let (seconds, stop) = (time.as_secs_f64(), bound.stop());
    let is_cut_short = matches!(stop, Stop::TimeLimit | Stop::Cancelled);
    summary
        .key("seed", seed)
        .key("seconds", seconds)
        .key("stop", stop.to_string())
        .line("time", format_args!("{seconds:.3} s"))
        .line(
            "stop",
            format_args!(
                "{stop}{}",
                if is_cut_short {
                    " (best bound so far)"
                } else {
                    ""
                }
            ),
        );
    summary
}
