//! `corrclust irregular`: the integers that greedy places away from `spf`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use serde_json::json;

use super::{Context, Status};
use crate::number::{grouped, parse_count};
use crate::paper::irregular::{Irregular, Survey, by_formula, by_solver};
use crate::{Error, Executor, Result};

const EXAMPLES: &str = "\
Examples:
  corrclust irregular n0
  corrclust irregular 1e12 --json
  corrclust irregular 1e15 --no-list
  corrclust irregular 180000000 --run";

/// The steps of the progress bar.
const STEPS: u64 = 1000;
/// The list is written this many integers at a time.
const CHUNK: usize = 4096;
const JSON_START: &str = r#"{"irregular":["#;

/// List those of the integers 2 to N that greedy places away from `spf`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The last integer
    #[arg(value_name = "N", value_parser = |text: &str| parse_count(text.trim_start_matches("gcd:")))]
    last: u64,

    /// Run the generic greedy solver, which needs about 10 bytes an integer, and not the formula
    #[arg(long)]
    run: bool,

    /// Count the irregular integers, and leave out their list
    #[arg(long)]
    no_list: bool,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let (started, bar, cancel) = (Instant::now(), context.bar(STEPS), context.cancel_flag());
    let (mut count, is_unread) = (0, AtomicBool::new(false));
    // The list may not fit in memory, so it is written as it is found.
    let write = |text: &str| match bar.suspend(|| io::stdout().write_all(text.as_bytes())) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            is_unread.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => result.map_err(|error| Error::io("standard output", error)),
    };
    let mut list = |found: &[Irregular], reached: u64| {
        bar.set_position((reached as f64 / args.last as f64 * STEPS as f64) as u64);
        for some in found.chunks(CHUNK) {
            if !args.no_list {
                write(&listed(some, count == 0, args.json))?;
            }
            count += some.len();
        }
        Ok(())
    };
    let found = context.with_threads(args.threads, || {
        if !args.run {
            let should_stop = || context.interrupted() || is_unread.load(Ordering::Relaxed);
            return by_formula(args.last, &should_stop, &mut list);
        }
        let (executor, bar) = (Executor::new().cancel_on(cancel), bar.clone());
        let executor =
            executor.on_progress(move |at| bar.set_position((at.fraction * STEPS as f64) as u64));
        let (survey, irregular) = by_solver(args.last, executor)?;
        list(&irregular, survey.reached).map(|()| survey)
    })?;
    let seconds = started.elapsed().as_secs_f64();
    context.print(match (args.json, args.no_list, count) {
        (true, true, _) => format!("{{\"irregular\":null,{}", json_end(&found, count, seconds)),
        (true, _, 0) => format!("{JSON_START}],{}", json_end(&found, count, seconds)),
        (true, ..) => format!("],{}", json_end(&found, count, seconds)),
        (false, false, 1..) => format!("\n{}", as_text(&found, count, seconds)),
        (false, ..) => as_text(&found, count, seconds),
    })?;
    Ok(Status::Success)
}

/// A stretch of the list, with the opening if it is the first.
fn listed(some: &[Irregular], is_first: bool, json: bool) -> String {
    if json {
        let object = |m: &Irregular| {
            let (integer, factor, joined) = (m.integer, m.smallest_factor, m.joined);
            format!(r#"{{"integer":{integer},"smallest_factor":{factor},"joined":{joined}}}"#)
        };
        let objects: Vec<String> = some.iter().map(object).collect();
        return if is_first { JSON_START } else { "," }.to_owned() + &objects.join(",");
    }
    let row = |[a, b, c]: [String; 3]| format!("{a:>23}  {b:>15}  {c:>19}\n");
    let header = ["integer", "smallest factor", "joined the class of"].map(String::from);
    let cells = |m: &Irregular| [m.integer, m.smallest_factor, m.joined].map(number);
    let rows = is_first.then_some(header).into_iter();
    rows.chain(some.iter().map(cells)).map(row).collect()
}

/// The keys after the list, and the closing brace.
fn json_end(found: &Survey, count: usize, seconds: f64) -> String {
    let share =
        |&(n, size): &(u64, u64)| json!({"n": n, "size": size, "share": size as f64 / n as f64});
    let keys = json!({
        "count": count,
        "reached": found.reached,
        "conflicts": found.conflicts,
        "even_class": found.even_class.iter().map(share).collect::<Vec<_>>(),
        "seconds": seconds,
        "stop": found.stop,
    });
    // A `Value` cannot hold every digit of a large saving.
    let saving = found.saving.map_or("null".into(), |all| all.to_string());
    format!("\"saving\":{saving},{}", &keys.to_string()[1..])
}

fn as_text(found: &Survey, count: usize, seconds: f64) -> String {
    let (reached, count) = (number(found.reached), number(count as u64));
    let mut text = format!("irregular integers up to {reached}: {count}\n");
    if let Some(saving) = found.saving {
        text += &format!("conflicts saved over spf: {}\n", grouped(saving));
    }
    text += &format!("\n{:>23}  {:>22}  {:>12}\n", "n", "even class", "share");
    for &(n, size) in &found.even_class {
        let share = size as f64 / n as f64;
        text += &format!("{:>23}  {:>22}  {share:.10}\n", number(n), number(size));
    }
    text + &format!("\n{} after {seconds:.1} s", found.stop)
}

fn number(value: u64) -> String {
    grouped(value.into())
}
