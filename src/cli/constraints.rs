//! The arguments that constrain a partition.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Context;
use super::summary::Summary;
use crate::number::{counted, grouped};
use crate::{
    ConstraintOptions, Constraints, Error, Instance, Limits, Partition, Result, Violation,
};

/// The text lists this many violations, and JSON all.
const MAX_LISTED: usize = 20;

const HEADING: &str = "Constraints";

#[derive(clap::Args)]
pub(super) struct ConstraintArgs {
    /// A table of pairs that must share a cluster
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    must_link: Option<PathBuf>,

    /// A table of pairs that must not
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    cannot_link: Option<PathBuf>,

    /// A vertex,group table: a cluster has at most one vertex of each group
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    one_per: Option<PathBuf>,

    /// The same, with the sides of --two-mode or the linked tables as groups
    #[arg(long, help_heading = HEADING)]
    one_per_source: bool,

    /// The number of clusters: K, A..B, A.. or ..B, ends included
    #[arg(long, value_name = "K", help_heading = HEADING)]
    clusters: Option<Limits>,

    /// The number of vertices in each cluster, written in the same way
    #[arg(long, value_name = "K", help_heading = HEADING)]
    size: Option<Limits>,
}

impl ConstraintArgs {
    pub(super) fn options(&self) -> ConstraintOptions {
        ConstraintOptions {
            must_link: self.must_link.clone(),
            cannot_link: self.cannot_link.clone(),
            one_per: self.one_per.clone(),
            one_per_source: self.one_per_source,
            clusters: self.clusters.unwrap_or_default(),
            size: self.size.unwrap_or_default(),
        }
    }

    pub(super) fn is_given(&self) -> bool {
        self.options() != ConstraintOptions::default()
    }

    /// The files that are read, spelt so that none is taken for the name of a partition.
    pub(super) fn inputs(&self) -> Vec<String> {
        let spelt = |path: &std::path::Path| match path.to_string_lossy() {
            word if Instance::PARTITION_WORDS.contains(&&*word) => format!("./{word}"),
            path => path.into_owned(),
        };
        self.options().files().map(spelt).collect()
    }

    /// Reads and checks the constraints, and prints what their reader has to say.
    pub(super) fn open(&self, instance: &Instance, context: &Context) -> Result<Constraints> {
        let (constraints, notes) =
            (instance.constraints(&self.options())).map_err(Error::with_flags)?;
        notes
            .iter()
            .for_each(|note| context.note(note.with_flags()));
        Ok(constraints)
    }
}

/// How many constraints a partition breaks, and the first of them, if there are any.
fn breaches(
    constraints: &Constraints,
    partition: &Partition,
    instance: &Instance,
) -> Option<(String, String)> {
    let violations = constraints.violations(partition);
    let first = violations
        .first()?
        .describe(&|vertex| instance.name(vertex));
    Some((counted(violations.len(), "constraint"), first))
}

/// Says so if a start breaks the constraints. Singletons stand for no start.
pub(super) fn note_repair(
    constraints: &Constraints,
    start: &Partition,
    instance: &Instance,
    context: &Context,
) {
    if start.clusters() < start.vertices()
        && let Some((count, first)) = breaches(constraints, start, instance)
    {
        context.note(format_args!(
            "note: the start breaks {count}, and is repaired first: {first}"
        ));
    }
}

/// Refuses a partition that breaks the constraints, of which a bound under them says nothing.
pub(super) fn ensure_met(
    constraints: &Constraints,
    partition: &Partition,
    instance: &Instance,
) -> Result<()> {
    breaches(constraints, partition, instance).map_or(Ok(()), |(count, first)| {
        Err(Error::input(format_args!(
            "the partition breaks {count}: {first}"
        )))
    })
}

/// Adds what a partition breaks to its summary.
pub(super) fn summarise(violations: &[Violation], instance: &Instance, summary: &mut Summary) {
    let name = |vertex| instance.name(vertex);
    let entry = |violation: &Violation| {
        let (kind, vertices) = match *violation {
            Violation::MustLink(a, b) => ("must-link", vec![a, b]),
            Violation::CannotLink(a, b) => ("cannot-link", vec![a, b]),
            Violation::OnePer(a, b) => ("one-per", vec![a, b]),
            Violation::Clusters { .. } => ("clusters", vec![]),
            Violation::Size { vertex, .. } => ("size", vec![vertex]),
        };
        let vertices: Vec<String> = vertices.into_iter().map(name).collect();
        json!({"constraint": kind, "vertices": vertices, "message": violation.describe(&name)})
    };
    summary.key("feasible", violations.is_empty());
    summary.key("violations", Value::from_iter(violations.iter().map(entry)));
    match violations.len() {
        0 => summary.line("constraints", "all met"),
        count => summary.line(
            "constraints",
            format_args!("{} broken", grouped(count as i128)),
        ),
    };
    for violation in violations.iter().take(MAX_LISTED) {
        summary.line("", violation.describe(&name));
    }
    if violations.len() > MAX_LISTED {
        let more = grouped((violations.len() - MAX_LISTED) as i128);
        summary.line("", format_args!("and {more} more, which --json lists"));
    }
}
