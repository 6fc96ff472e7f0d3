//! `corrclust evaluate`: counts the conflicts of a given partition.

use std::num::NonZeroUsize;
use std::time::Instant;

use super::constraints::{self, ConstraintArgs};
use super::context::{Context, Status};
use super::input::InstanceArgs;
use super::output::OutputArgs;
use super::summary::Summary;
use super::verify;
use crate::number::parse_count;
use crate::paper::{self, Reference};
use crate::solver::DEFAULT_SEED;
use crate::{Instance, Oracle, Result, Stop};

const EXAMPLES: &str = "\
Examples:
  corrclust evaluate friends.csv --partition clusters.csv --conflicts pairs.csv
  corrclust evaluate planted:n=200,k=5 --partition clusters.csv --against truth
  corrclust evaluate gcd:1e12 --partition greedy";

/// Count the conflicts of a partition
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// A file, singletons, random, spf, modified, greedy or truth
    #[arg(long)]
    partition: String,

    /// Also give the adjusted Rand index against this partition
    #[arg(long, value_name = "PARTITION")]
    against: Option<String>,

    /// The seed of the partition `random`
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,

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

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let files = args.constraints.inputs();
    let inputs: Vec<&str> = [&*args.partition]
        .into_iter()
        .chain(args.against.as_deref())
        .chain(files.iter().map(String::as_str))
        .collect();
    args.input.check_outputs(&inputs, &args.outputs.paths())?;
    let (summary, status) = context.with_threads(args.threads, || evaluate(&args, context))?;
    summary.print(args.json, args.outputs.take_standard_output(), context)?;
    Ok(status)
}

fn evaluate(args: &Args, context: &Context) -> Result<(Summary, Status)> {
    let instance = args.input.open_for(args.constraints.is_given(), context)?;
    let summarise = |conflicts, clusters| {
        Summary::new(instance.vertices(), conflicts, clusters, instance.scale())
    };
    let needs_partition =
        args.against.is_some() || args.constraints.is_given() || !args.outputs.paths().is_empty();
    if !needs_partition && let Some(reference) = by_formula(&instance, &args.partition)? {
        return Ok((
            summarise(reference.conflicts, reference.clusters),
            Status::Success,
        ));
    }
    args.outputs.check(&instance)?;
    let partition = instance.partition(&args.partition, args.seed)?;
    let mut summary = summarise(instance.conflicts(&partition), partition.clusters());
    if let Some(against) = &args.against {
        let index = partition.adjusted_rand_index(&instance.partition(against, args.seed)?);
        summary.key("adjusted_rand_index", index);
        summary.line("adjusted Rand index", format_args!("{index:.6}"));
    }
    let mut status = Status::Success;
    if args.constraints.is_given() {
        let violations = (args.constraints.open(&instance, context)?).violations(&partition);
        constraints::summarise(&violations, &instance, &mut summary);
        if !violations.is_empty() {
            status = Status::CheckFailed;
        }
    }
    args.outputs
        .write(&instance, &partition, &context.cancel_flag())?;
    Ok((summary, status))
}

/// What `certify` reports where both the partition and the optimum can be counted, and so no
/// partition need be built.
pub(super) fn certify_by_formula(
    instance: &Instance,
    partition: &str,
    seed: u64,
) -> Result<Option<Summary>> {
    let started = Instant::now();
    let Some(integers) = instance.gcd().filter(|integers| integers.first() == 2) else {
        return Ok(None);
    };
    let Some(given) = by_formula(instance, partition)? else {
        return Ok(None);
    };
    let Some(optimum) = paper::optimum(integers, &|| false)? else {
        return Ok(None);
    };
    let stop = match given.conflicts == optimum {
        true => Stop::Optimal,
        false => Stop::Finished,
    };
    let seconds = started.elapsed().as_secs_f64();
    let proof = "the inequalities for the integers, so the bound is the optimum";
    let mut summary = verify::summarise(instance, given.clusters, given.conflicts, optimum);
    summary
        .key("seed", seed)
        .key("seconds", seconds)
        .key("stop", stop.to_string())
        .key("proof", "inequalities")
        .line("time", format_args!("{seconds:.3} s"))
        .line("stop", stop)
        .line("proof", proof);
    Ok(Some(summary))
}

/// The figures of a partition of the integers that can be counted without being built.
fn by_formula(instance: &Instance, partition: &str) -> Result<Option<Reference>> {
    match (instance.gcd(), partition) {
        (Some(gcd), "spf") => paper::spf_conflicts(gcd).map(Some),
        // Without n0, asking for the partition itself gives the reason at once.
        (Some(gcd), "modified") if gcd.vertex(crate::number::N0).is_none() => {
            paper::modified(gcd).map(|_| None)
        }
        (Some(gcd), "modified") => paper::modified_conflicts(gcd),
        (Some(gcd), word) if Instance::means_greedy(word) => paper::greedy_conflicts(gcd).map(Some),
        _ => Ok(None),
    }
}
