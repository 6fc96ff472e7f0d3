//! `corrclust prove`: `spf` is optimal for every n in a range.

use std::num::NonZeroUsize;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;

use super::input::is_standard;
use super::output::write_to;
use super::{Context, Status};
use crate::number::{grouped, parse_count, parse_duration};
use crate::paper::prove::{Step, prove};
use crate::solver::{DEFAULT_SEED, Stop};
use crate::verifier::Certificate;
use crate::{Error, Instance, ReadOptions, Result, files};

/// Where there is no bar, as in a log file, a line of progress is written this often.
const LOG_INTERVAL: Duration = Duration::from_secs(30);
/// The table lists no more open cases than this. The JSON has them all.
const MAX_LISTED: usize = 50;

const EXAMPLES: &str = "\
Examples:
  corrclust prove 10000
  corrclust prove 2..100000 --time-limit 1h
  corrclust prove 6497..6497 --certificate proof.csv

Exit status: 1 if some n is left open.";

/// Prove `spf` optimal on the integers 2 to n, for every n in a range
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// N for every n from 2 to N, or A..B with both ends included
    #[arg(value_parser = parse_range)]
    range: RangeInclusive<u64>,
    /// Write the certificate for the last n, which `verify gcd:N --partition spf` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Stop after this long, such as 10s or 1h, and report how far the proof came
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn parse_range(text: &str) -> Result<RangeInclusive<u64>> {
    let text = text.strip_prefix("gcd:").unwrap_or(text);
    let (first, last) = text.split_once("..").unwrap_or(("2", text));
    let range = parse_count(first)?..=parse_count(last)?;
    if *range.start() < 2 || range.is_empty() {
        return Err(Error::input(
            "the range must start at 2 or more, and not end before it starts",
        ));
    }
    Ok(range)
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let (first, last) = args.range.into_inner();
    if let Some(path) = &args.certificate {
        if is_standard(path) {
            return Err(Error::input("--certificate must name a file"));
        }
        files::check_writable(path)?;
    }
    let mut certificate = args.certificate.as_ref().map(|_| Certificate::default());
    let started = Instant::now();
    // From here on, Ctrl-C ends the search and not the process.
    context.cancel_flag();
    // The work up to n grows as n².
    let bar = context.bar(last.saturating_mul(last));
    let (mut open, mut reached) = (Vec::new(), None);
    let (mut stop, mut logged) = (Stop::Finished, started);
    let report = |step: Option<Step>| {
        reached = step.or(reached);
        open.extend(step.filter(|step| !step.is_proved()));
        let n = reached.map_or(0, |step| step.n);
        bar.set_position(n * n);
        let progress = match step {
            Some(_) => format!("n = {}, {} open", grouped(n.into()), open.len()),
            None => format!(
                "building the packing for n = {}",
                grouped(first.max(n + 1).into())
            ),
        };
        if bar.is_hidden() && logged.elapsed() >= LOG_INTERVAL {
            context.note(format_args!(
                "{} s: {progress}",
                started.elapsed().as_secs()
            ));
            logged = Instant::now();
        }
        bar.set_message(progress);
        if n < last && context.interrupted() {
            stop = Stop::Cancelled;
        } else if n < last
            && args
                .time_limit
                .is_some_and(|limit| started.elapsed() >= limit)
        {
            stop = Stop::TimeLimit;
        }
        match stop {
            Stop::Finished => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    };
    // The search is sequential, and handing its small counts to other threads only slows it.
    context.with_threads(NonZeroUsize::new(1), || {
        prove(first..=last, args.seed, certificate.as_mut(), report)
    })?;
    drop(bar);
    let seconds = started.elapsed().as_secs_f64();
    if args.json {
        let describe = |step: &Step| json!({"n": step.n, "conflicts": step.conflicts, "lower_bound": step.lower_bound});
        context.print(json!({
            "first": first,
            "last": last,
            "reached": reached.map(|step| step.n),
            "proved": reached.map_or(0, |step| step.n - first + 1) - open.len() as u64,
            "open": open.iter().map(describe).collect::<Vec<_>>(),
            "seconds": seconds,
            "stop": stop,
        }))?;
    } else {
        context.print(summary(first, reached, &open))?;
        context.print(format_args!("{stop} after {seconds:.1} s"))?;
    }
    match args.certificate.zip(certificate) {
        Some((path, certificate)) if stop == Stop::Finished => {
            let integers = Instance::open(&format!("gcd:{last}"), &ReadOptions::default())?;
            write_to(&path, &context.cancel_flag(), |out| {
                super::certify::write(&certificate, &integers, out)
            })?;
        }
        Some(_) => {
            context.note("warning: no certificate is written, since the last n was not reached")
        }
        None => {}
    }
    Ok(if open.is_empty() {
        Status::Success
    } else {
        Status::CheckFailed
    })
}

fn summary(first: u64, reached: Option<Step>, open: &[Step]) -> String {
    let Some(reached) = reached else {
        return format!("nothing is proved: the search stopped before n = {first}");
    };
    let (first, last) = (grouped(first.into()), grouped(reached.n.into()));
    let mut text = format!("spf is proved optimal for every n from {first} to {last}");
    if !open.is_empty() {
        text += &format!(", except for {} that are open:", open.len());
    }
    for step in open.iter().take(MAX_LISTED) {
        let (conflicts, bound) = (grouped(step.conflicts), grouped(step.lower_bound));
        text += &format!(
            "\n  n = {}: {conflicts} conflicts, lower bound {bound}",
            step.n
        );
    }
    if open.len() > MAX_LISTED {
        text += "\n  and more, which --json lists";
    }
    let (conflicts, bound) = (grouped(reached.conflicts), grouped(reached.lower_bound));
    text + &format!("\nat n = {last}: {conflicts} conflicts, verified lower bound {bound}")
}
