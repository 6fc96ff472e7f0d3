//! A benchmark suite: each family's results, and how soon the runs reach the best-known totals.

use super::axis::Scale;
use super::cell::Cell;
use super::chart::{Chart, Join};
use super::figures::{EARLIEST, Section, solver_series};
use super::table::Table;
use crate::experiment::statistics::{self, Sample, Standing};
use crate::experiment::{Results, Status, slug, with_slack};
use crate::sort::sort_by;

/// With more families than this, only the whole suite gets a figure.
const MOST_FIGURES: usize = 24;
/// Stands for the instances that have no family, where others have one.
const NO_FAMILY: &str = "other";

pub(super) struct Suite<'a> {
    results: &'a Results,
    /// In order of first appearance. There are none unless an instance has one.
    families: Vec<&'a str>,
    /// For each instance, its place in `families`.
    family_of: Vec<usize>,
}

/// One solver's runs on the instances that have a best-known total.
#[derive(Clone, Default)]
struct Attempts {
    runs: usize,
    /// The seconds after which each of those that reached it did so, ascending.
    hits: Vec<f64>,
}

impl<'a> Suite<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let instances = &results.manifest.instances;
        let (mut families, mut family_of) = (Vec::new(), Vec::new());
        if instances.iter().any(|instance| instance.family.is_some()) {
            for instance in instances {
                let family = instance.family.as_deref().unwrap_or(NO_FAMILY);
                let known = families.iter().rposition(|&known| known == family);
                family_of.push(known.unwrap_or(families.len()));
                families.extend(known.is_none().then_some(family));
            }
        }
        Self {
            results,
            families,
            family_of,
        }
    }

    pub(super) fn has_families(&self) -> bool {
        !self.families.is_empty()
    }

    /// One row per family and solver.
    pub(super) fn table(&self, standings: &[Standing]) -> Table {
        let mut table = Table::default();
        for (family, &name) in self.families.iter().enumerate() {
            let mut standings = standings.to_vec();
            for standing in &mut standings {
                standing.retain(|(sample, _)| self.family_of[sample.instance] == family);
            }
            let hits = |standing: &Standing| {
                standing
                    .iter()
                    .map(|(sample, _)| sample.hits())
                    .sum::<usize>()
            };
            let most_hits = standings
                .iter()
                .map(hits)
                .max()
                .filter(|&most| most > 0 && standings.len() > 1);
            for (solver, standing) in standings
                .iter()
                .enumerate()
                .filter(|(_, standing)| !standing.is_empty())
            {
                let samples = || standing.iter().map(|&(sample, _)| sample);
                let runs: usize = samples().map(|sample| sample.answers.len()).sum();
                let leads = Some(hits(standing)) == most_hits;
                let hits = if leads { Cell::Leading } else { Cell::Exact }(
                    (hits(standing) as i128).into(),
                );
                let gap = statistics::mean(samples().filter_map(Sample::gap));
                let to_best = statistics::mean(
                    samples().map(|sample| sample.mean_of(|a| a.seconds_to_best())),
                );
                table
                    .row()
                    .put("family", name)
                    .put("solver", &self.results.manifest.solvers[solver].label)
                    .put("instances", standing.len())
                    .titled("leads", "leads on", statistics::leads(standing))
                    .put("runs", runs)
                    .put("hits", hits)
                    .titled("gap_percent", "mean gap %", gap)
                    .titled("seconds_to_best", "mean seconds to best", to_best);
            }
        }
        table
    }

    /// Each solver's attempts on one family, or on all instances.
    fn attempts(&self, family: Option<usize>) -> Vec<Attempts> {
        let mut attempts = vec![Attempts::default(); self.results.manifest.solvers.len()];
        for (run, record) in self.results.runs() {
            if family.is_some_and(|family| self.family_of[run.instance] != family) {
                continue;
            }
            let ended = record.filter(|record| record.status != Status::Interrupted);
            let Some((record, target)) = ended.zip(self.results.targets[run.instance].best_known)
            else {
                continue;
            };
            let trace = record.finished().map_or(&[][..], |answer| &answer.trace);
            let target = with_slack(target);
            let hit = trace.iter().find(|&&(_, total)| total <= target);
            attempts[run.solver].runs += 1;
            attempts[run.solver]
                .hits
                .extend(hit.map(|&(seconds, _)| seconds.max(EARLIEST)));
        }
        for solver in &mut attempts {
            sort_by(&mut solver.hits, f64::total_cmp);
        }
        attempts
    }

    pub(super) fn section(&self) -> Section {
        let mut charts = vec![self.chart("time-to-best-known".into(), "All instances", None)];
        if (2..=MOST_FIGURES).contains(&self.families.len()) {
            for (family, title) in self.families.iter().enumerate() {
                let name = format!("time-to-best-known-{}-{}", family + 1, slug(title));
                charts.push(self.chart(name, title, Some(family)));
            }
        }
        Section {
            heading: "Time to the best known",
            caption: "The share of a solver's runs that have reached the best-known total by a given time, on the \
                      instances that have one. Higher and further left is better; a failed run never reaches it."
                .into(),
            charts,
        }
    }

    fn chart(&self, name: String, title: &str, family: Option<usize>) -> Chart {
        let attempts = self.attempts(family);
        let firsts = attempts
            .iter()
            .filter_map(|solver| solver.hits.first().copied());
        let first = firsts.reduce(f64::min).unwrap_or(1.0);
        let mut series = Vec::new();
        for (solver, Attempts { runs, hits }) in attempts
            .iter()
            .enumerate()
            .filter(|(_, solver)| solver.runs > 0)
        {
            // Every curve starts at zero, so that a solver that never gets there is drawn too.
            let mut points = vec![(first, 0.0)];
            points.extend(
                (1..)
                    .zip(hits)
                    .map(|(count, &seconds)| (seconds, f64::from(count) / *runs as f64)),
            );
            series.push(solver_series(&self.results.manifest, solver, points));
        }
        Chart {
            name,
            title: title.into(),
            x: ("seconds".into(), Scale::Log),
            y: ("share of runs at the best known".into(), Scale::Share),
            join: Join::HoldAfter,
            series,
        }
    }
}
