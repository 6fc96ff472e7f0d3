//! `corrclust prove`: `spf`, or greedy's partition, is optimal for every n in a range.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde_json::{Value, json};

use super::input::is_standard;
use super::output::write_to;
use super::{Context, Status};
use crate::number::{N0, counted, grouped, parse_count, parse_duration};
use crate::oracle::Gcd;
use crate::paper::movers::ensure_listed;
use crate::paper::reference::greedy_conflicts_if_quick;
use crate::paper::{Claim, Gain, Open, Proof, greedy_conflicts, packing, prove, spf_conflicts};
use crate::solver::{DEFAULT_SEED, Stop};
use crate::{Error, Instance, ReadOptions, Result, Total, files};

/// Where there is no bar, as in a log file, a line of progress is written at most this often.
const LOG_SECONDS: u64 = 10;
/// The table lists no more open cases than this. The JSON has them all.
const MAX_LISTED: usize = 50;

const EXAMPLES: &str = "\
Examples:
  corrclust prove 111546434
  corrclust prove 3e15 --partition greedy
  corrclust prove 6497..6497 --certificate proof.csv

Exit status: 1 if some n is left open, if the partition is not optimal, as spf is from n0 on, or if
the certificate falls short of the optimum.";

/// Prove `spf` or greedy's partition optimal on the integers 2 to n, for every n in a range
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// N for every n from 2 to N, or A..B with both ends included
    #[arg(value_parser = parse_range)]
    range: RangeInclusive<u64>,
    /// The partition to prove optimal: spf or greedy, which differ from n0 on
    #[arg(long, value_name = "NAME", default_value = "spf", value_parser = parse_claim)]
    partition: Claim,
    /// Also write a certificate for the last n, which `verify gcd:N --partition spf` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Stop after this long, such as 10s or 1h, and report how far the proof came
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// The seed of the search for a certificate
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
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

fn parse_claim(text: &str) -> Result<Claim> {
    match text {
        "spf" => Ok(Claim::Spf),
        "greedy" => Ok(Claim::Greedy),
        _ => Err(Error::input("expected spf or greedy")),
    }
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let (first, last) = args.range.clone().into_inner();
    let refutation = match args.partition == Claim::Spf && last >= N0 {
        true => Some(refutation()?),
        false => None,
    };
    ensure_listed(last).map_err(|error| match &refutation {
        Some(text) => error.advise(text),
        None => error,
    })?;
    if let Some(path) = &args.certificate {
        if is_standard(path) {
            return Err(Error::input("--certificate must name a file"));
        }
        files::check_writable(path)?;
        packing::ensure_fits(&Gcd::new(2, last)?)?;
    }
    match &refutation {
        Some(text) if args.json => context.note(text),
        Some(text) => context.print(text)?,
        None => {}
    }

    let end = refutation.as_ref().map_or(last, |_| N0 - 1);
    let watch = Watch::start(args.time_limit, context);
    let proof = context.with_threads(args.threads, || {
        let bar = context.bar(end.saturating_sub(first));
        let progress = |proof: &Proof| {
            let n = proof.reached.unwrap_or(first);
            let text = format!("n = {}, {} open", grouped(n.into()), proof.open.len());
            watch.show(&bar, n - first, text);
        };
        prove(args.partition, first..=end, &|| watch.is_over(), &progress)
    })?;
    // A proof that ends early of itself has met an n where the claim fails.
    let mut is_finished = first > end || proof.reached == Some(end) || !watch.is_over();
    // The proof is reported even if the certificate cannot be written.
    let mut certified = Ok(true);
    if let Some(path) = &args.certificate {
        match write_certificate(path, last, args.seed, &watch).transpose() {
            Some(result) => certified = result,
            None => {
                is_finished = false;
                context
                    .note("warning: no certificate is written, since the last n was not reached");
            }
        }
    }

    let seconds = watch.started.elapsed().as_secs_f64();
    let stop = match is_finished {
        true => Stop::Finished,
        false if context.interrupted() => Stop::Cancelled,
        false => Stop::TimeLimit,
    };
    if args.json {
        let open: Result<Vec<Value>> = proof.open.iter().map(describe).collect();
        context.print(json!({
            "first": first,
            "last": last,
            "reached": proof.reached,
            "proved": proof.reached.map_or(0, |n| n - first + 1) - proof.open.len() as u64,
            "open": open?,
            "seconds": seconds,
            "stop": stop,
            "partition": if args.partition == Claim::Spf { "spf" } else { "greedy" },
            "not_optimal_from": refutation.as_ref().map(|_| first.max(N0)),
        }))?;
    } else if first <= end {
        context.print(summary(args.partition, first, &proof)?)?;
        context.print(format_args!("{stop} after {seconds:.1} s"))?;
    }
    Ok(
        match certified? && proof.open.is_empty() && refutation.is_none() {
            true => Status::Success,
            false => Status::CheckFailed,
        },
    )
}

/// The clock of the command: when to stop, and when to log.
struct Watch<'a> {
    context: &'a Context,
    started: Instant,
    limit: Option<Duration>,
    logged_periods: AtomicU64,
}

impl<'a> Watch<'a> {
    fn start(limit: Option<Duration>, context: &'a Context) -> Self {
        // From here on, Ctrl-C ends the work and not the process.
        context.cancel_flag();
        Self {
            context,
            started: Instant::now(),
            limit,
            logged_periods: AtomicU64::new(0),
        }
    }

    fn is_over(&self) -> bool {
        let is_late = |limit| self.started.elapsed() >= limit;
        self.context.interrupted() || self.limit.is_some_and(is_late)
    }

    fn show(&self, bar: &ProgressBar, position: u64, text: String) {
        let seconds = self.started.elapsed().as_secs();
        let periods = seconds / LOG_SECONDS;
        if bar.is_hidden() && self.logged_periods.fetch_max(periods, Ordering::Relaxed) < periods {
            self.context.note(format_args!("{seconds} s: {text}"));
        }
        bar.set_position(position);
        bar.set_message(text);
    }
}

/// The saving grows with n, as section 6 of docs/optimality.md shows.
fn refutation() -> Result<String> {
    let saving = spf_conflicts(&Gcd::new(2, N0)?)?.conflicts - conflicts(N0)?;
    Ok(format!(
        "spf is not optimal for any n from n0 = {} on: moving n0 to the even class saves {} \
         conflicts at n0. `--partition greedy` proves what is optimal there",
        grouped(N0.into()),
        grouped(saving)
    ))
}

/// Those of greedy's partition, which is `spf` wherever that is put to the test.
fn conflicts(n: u64) -> Result<Total> {
    Ok(greedy_conflicts(&Gcd::new(2, n)?)?.conflicts)
}

/// Whether the certificate that was written proves the optimum, or `None` if it was stopped first.
fn write_certificate(path: &Path, n: u64, seed: u64, watch: &Watch) -> Result<Option<bool>> {
    let (integers, context) = (Gcd::new(2, n)?, watch.context);
    // The work up to n grows as n².
    let bar = context.bar(n * n);
    let should_stop = |m: u64| {
        watch.show(&bar, m * m, format!("packing up to {}", grouped(m.into())));
        watch.is_over()
    };
    let Some(certificate) = packing::pack(&integers, seed, &should_stop)? else {
        return Ok(None);
    };
    let gap = conflicts(n)? - certificate.verify(&integers)?;
    if gap > 0 {
        context.note(format_args!(
            "warning: the certificate's bound is {gap} short of the optimum; try another --seed"
        ));
    }
    let instance = Instance::open(&format!("gcd:{n}"), &ReadOptions::default())?;
    write_to(path, &context.cancel_flag(), |out| {
        certificate.write(&instance, out)
    })?;
    Ok(Some(gap == 0))
}

/// A test that fails proves no bound but the trivial one.
fn describe(case: &Open) -> Result<Value> {
    Ok(json!({
        "n": case.n(),
        "conflicts": greedy_conflicts_if_quick(case.n())?,
        "lower_bound": 0,
        "test": case.test(),
        "prime": case.prime(),
        "move": case.gain().map(|gain| {
            let (from, to) = classes(case, gain);
            json!({"integer": gain.integer, "from": from, "to": to, "gain": gain.conflicts})
        }),
    }))
}

/// The primes of the classes that a move leaves and joins.
fn classes(case: &Open, gain: Gain) -> (u64, u64) {
    match gain.is_mover {
        true => (2, case.prime()),
        false => (case.prime(), 2),
    }
}

fn summary(claim: Claim, first: u64, Proof { reached, open }: &Proof) -> Result<String> {
    let Some(reached) = *reached else {
        return Ok(format!("nothing is proved: it stopped before n = {first}"));
    };
    let name = if claim == Claim::Spf {
        "spf"
    } else {
        "greedy's partition"
    };
    // A proof ends at the first n where a move gains.
    let refuted = open.last().and_then(|case| Some((case, case.gain()?)));
    let open = &open[..open.len() - usize::from(refuted.is_some())];
    let proved = reached - u64::from(refuted.is_some());
    let (mut lines, last) = (Vec::new(), grouped(proved.into()));
    if first <= proved {
        let first = grouped(first.into());
        let mut text = format!("{name} is proved optimal for every n from {first} to {last}");
        if !open.is_empty() {
            text += &format!(", except for {} that are open:", open.len());
        }
        lines.push(text);
        for case in open.iter().take(MAX_LISTED) {
            let (n, test, prime) = (case.n(), case.test(), case.prime());
            lines.push(format!(
                "  n = {n}: test {test} fails in the stage of {prime}"
            ));
        }
        if open.len() > MAX_LISTED {
            lines.push("  and more, which --json lists".into());
        }
        if let Some(conflicts) = greedy_conflicts_if_quick(proved)? {
            lines.push(format!("at n = {last}: {} conflicts", grouped(conflicts)));
        }
    }
    if let Some((case, gain)) = refuted {
        let (from, to) = classes(case, gain);
        lines.push(format!(
            "{name} is not optimal at n = {}: moving {} from the class of {from} to the class of \
             {to} saves {}. Nothing is claimed past this n",
            grouped(reached.into()),
            grouped(gain.integer.into()),
            counted(gain.conflicts as usize, "conflict"),
        ));
    }
    Ok(lines.join("\n"))
}
