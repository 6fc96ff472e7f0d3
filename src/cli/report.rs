//! `corrclust report`.

use std::path::{Path, PathBuf};

use super::context::{Context, Status};
use crate::{Report, Result};

/// Merge a results folder into runs.csv, tables, figures and report.html
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  corrclust report results/quick

It needs neither the config nor the instances, and may be run while shards are still at work. Runs
that failed or are missing are named.")]
pub(super) struct Args {
    /// The results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    publish(&args.folder, context).map(|_| Status::Success)
}

/// Prints the summary and writes the report. The summary comes first, in case the disk is full.
pub(super) fn publish(folder: &Path, context: &Context) -> Result<Report> {
    let report = Report::open(folder)?;
    context.print(&report)?;
    report.write()?;
    for warning in report
        .contradictions()
        .into_iter()
        .chain(report.shortfall())
    {
        context.note(format_args!("warning: {warning}"));
    }
    context.note(format_args!(
        "Wrote {}, with runs.csv beside it.",
        folder.join("report.html").display()
    ));
    Ok(report)
}
