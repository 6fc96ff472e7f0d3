//! `corrclust verify`: feeds the rows of a certificate file to the verifier.

use std::path::Path;

use super::constraints::{ConstraintArgs, ensure_met};
use super::input::InstanceArgs;
use super::summary::{Summary, shown_total};
use super::{Context, Status};
use crate::certificate::file;
use crate::number::parse_count;
use crate::solver::DEFAULT_SEED;
use crate::{Instance, Oracle, Result, Total};

const EXAMPLES: &str = "\
Examples:
  corrclust verify gcd:500 --partition spf --certificate proof.csv --json
  corrclust verify friends.csv --partition clusters.csv --certificate proof.csv

Exit status: 0 if the certificate is valid, whatever the gap; 1 if it is refused.";

/// Check a certificate, and compare its bound with the conflicts of a partition
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// A file, singletons, random, spf, modified, greedy or truth
    #[arg(long)]
    partition: String,

    /// The certificate, as `certify` writes it (- for standard input)
    #[arg(long, value_name = "FILE")]
    certificate: String,

    /// The seed of the partition `random`
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,

    #[command(flatten)]
    constraints: ConstraintArgs,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let files = args.constraints.inputs();
    let inputs = files.iter().chain([&args.partition, &args.certificate]);
    args.input
        .check_outputs(&inputs.map(String::as_str).collect::<Vec<_>>(), &[])?;
    let instance = args.input.open_for(args.constraints.is_given(), context)?;
    let constraints = args.constraints.open(&instance, context)?;
    let partition = instance.partition(&args.partition, args.seed)?;
    ensure_met(&constraints, &partition, &instance)?;
    let conflicts = instance.conflicts(&partition);
    let refusal = match file::verify(&instance, &constraints, Path::new(&args.certificate))? {
        Err(refusal) => refusal,
        Ok(bound) => {
            let mut summary = summarise(&instance, partition.clusters(), conflicts, bound);
            summary.key("valid", true).line("certificate", "valid");
            return summary
                .print(args.json, false, context)
                .map(|()| Status::Success);
        }
    };
    context.note(format_args!("refused: {refusal}"));
    if instance.gcd().is_none() {
        context.note("note: the instance must be read with the same flags that `certify` had");
    }
    if args.json {
        let mut summary = Summary::new(
            instance.vertices(),
            conflicts,
            partition.clusters(),
            instance.scale(),
        );
        summary
            .total("lower_bound", None, instance.scale())
            .key("optimal", false)
            .key("valid", false)
            .key("error", refusal);
        summary.print(true, false, context)?;
    }
    Ok(Status::CheckFailed)
}

/// What `certify` and `verify` both report.
pub(super) fn summarise(
    instance: &Instance,
    clusters: usize,
    conflicts: Total,
    bound: Total,
) -> Summary {
    let (scale, gap) = (instance.scale(), conflicts - bound);
    let text = |total| shown_total(total, scale);
    let percent = 100.0 * gap as f64 / conflicts.max(1) as f64;
    let mut summary = Summary::new(instance.vertices(), conflicts, clusters, scale);
    summary
        .total("lower_bound", Some(bound), scale)
        .total("gap", Some(gap), scale)
        .key("optimal", gap == 0)
        .line("lower bound", text(bound))
        .line("gap", format_args!("{} ({percent:.2}%)", text(gap)))
        .line(
            "optimal",
            if gap == 0 {
                "yes, proved"
            } else {
                "not proved"
            },
        );
    summary
}
