//! What the tables of a report hold.

use super::cell::Cell;
use super::table::{Field, Table};
use crate::experiment::statistics::{self, Sample, Standing};
use crate::experiment::{PlannedRun, Results, RunRecord, Status, SweepPoint};
use crate::number::Decimal;

/// One row per recorded run: `runs.csv`.
pub(super) fn runs(results: &Results) -> Table {
    let manifest = &results.manifest;
    let instance_keys = swept_keys("instance", manifest.instances.iter().map(|i| &i.sweep));
    let solver_keys = swept_keys("solver", manifest.solvers.iter().map(|s| &s.sweep));
    let row = |run: &PlannedRun, record: &RunRecord| {
        let (instance, solver) = (
            &manifest.instances[run.instance],
            &manifest.solvers[run.solver],
        );
        let answer = record.answer.as_ref();
        let cells: [(&str, Cell); 20] = [
            ("instance", instance.name.as_str().into()),
            ("solver", solver.label.as_str().into()),
            ("seed", Cell::Literal(i128::from(run.seed).into())),
            ("conflicts", answer.map(|a| a.conflicts).into()),
            ("clusters", answer.map(|a| a.clusters()).into()),
            ("seconds", record.seconds.into()),
            ("spf_conflicts", instance.spf_conflicts.into()),
            ("modified_conflicts", instance.modified_conflicts.into()),
            ("status", record.status.name().into()),
            ("stop", answer.map(|a| a.stop.as_str()).into()),
            ("start", solver.start.as_str().into()),
            ("vertices", instance.vertices.into()),
            (
                "largest_cluster",
                answer.map(|a| a.largest_cluster()).into(),
            ),
            (
                "seconds_to_best",
                answer.map(|a| a.seconds_to_best()).into(),
            ),
            ("best_known", instance.best_known.into()),
            ("lower_bound", results.lower_bound(run.instance).into()),
            ("time_limit", solver.time_limit.into()),
            (
                "partition",
                answer.and_then(|a| a.partition.as_deref()).into(),
            ),
            ("error", record.error.as_deref().into()),
            ("key", run.key.as_str().into()),
        ];
        let cells = cells
            .into_iter()
            .chain(swept_cells(&instance_keys, &instance.sweep));
        let cells = cells.chain(swept_cells(&solver_keys, &solver.sweep));
        cells.map(|(key, cell)| (key, key, cell)).collect()
    };
    results
        .runs()
        .filter_map(|(run, record)| Some(row(run, record?)))
        .collect()
}

/// Each swept key, with the name of its column.
fn swept_keys<'a>(
    prefix: &str,
    points: impl Iterator<Item = &'a Option<SweepPoint>>,
) -> Vec<(&'a str, String)> {
    let mut keys: Vec<(&str, String)> = Vec::new();
    for (key, _) in points.flatten().flat_map(|point| &point.values) {
        if keys.iter().all(|(known, _)| known != key) {
            keys.push((key, format!("{prefix}_{key}")));
        }
    }
    keys
}

fn swept_cells<'a>(
    keys: &'a [(&str, String)],
    point: &'a Option<SweepPoint>,
) -> impl Iterator<Item = (&'a str, Cell)> {
    keys.iter().map(move |(key, column)| {
        let value = point
            .iter()
            .flat_map(|point| &point.values)
            .find(|(name, _)| name == key);
        (
            column.as_str(),
            value.map(|(_, value)| Cell::literal(value)).into(),
        )
    })
}

/// One row per instance and solver.
pub(super) fn summary(results: &Results, samples: &[Sample]) -> Table {
    let manifest = &results.manifest;
    let repeated = samples.iter().any(|sample| sample.answers.len() > 1);
    let row = |sample: &Sample, leading: bool| -> Vec<Field> {
        let (instance, solver) = (
            &manifest.instances[sample.instance],
            &manifest.solvers[sample.solver],
        );
        let median = if leading { Cell::Leading } else { Cell::Exact }(sample.median);
        let less = |base: Option<Decimal>| base.map(|b| Cell::Difference(sample.median - b)).into();
        vec![
            ("instance", "instance", instance.name.as_str().into()),
            ("solver", "solver", solver.label.as_str().into()),
            ("start", "start", solver.start.as_str().into()),
            ("runs", "runs", sample.answers.len().into()),
            ("best", "best", sample.best().conflicts.into()),
            (
                "median",
                if repeated { "median" } else { "conflicts" },
                median,
            ),
            ("mean", "mean", sample.mean.into()),
            ("worst", "worst", sample.worst().conflicts.into()),
            ("standard_deviation", "s.d.", sample.deviation().into()),
            ("minus_spf", "vs spf", less(instance.spf_conflicts)),
            (
                "minus_modified",
                "vs modified",
                less(instance.modified_conflicts),
            ),
            ("best_known", "best known", instance.best_known.into()),
            ("gap_percent", "gap %", sample.gap().into()),
            ("hits", "hits", sample.hits().into()),
            (
                "lower_bound",
                "lower bound",
                results.lower_bound(sample.instance).into(),
            ),
            ("clusters", "clusters", sample.typical().clusters().into()),
            ("seconds", "seconds", sample.seconds.into()),
            (
                "seconds_to_best",
                "to best",
                sample.mean_of(|a| a.seconds_to_best()).into(),
            ),
        ]
    };
    let rows = statistics::by_instance(samples).flat_map(|rivals| {
        let lowest = rivals
            .iter()
            .map(|sample| sample.median)
            .min()
            .filter(|_| rivals.len() > 1);
        rivals
            .iter()
            .map(move |sample| row(sample, Some(sample.median) == lowest))
    });
    rows.collect()
}

/// The columns of the summary that would tell a reader of this experiment nothing new.
pub(super) fn redundant(results: &Results, samples: &[Sample]) -> Vec<&'static str> {
    let mut keys = vec!["worst"];
    if samples.iter().all(|sample| sample.answers.len() == 1) {
        keys.extend(["runs", "best", "mean", "hits"]);
    }
    let instances = &results.manifest.instances;
    if instances
        .iter()
        .all(|i| i.spf_conflicts.is_some() && i.best_known.is_none())
    {
        keys.push("gap_percent");
    }
    keys
}

/// One row per solver, over all instances.
pub(super) fn solvers(results: &Results, standings: &[Standing]) -> Table {
    let mut failures = vec![0usize; standings.len()];
    for (run, record) in results.runs() {
        failures[run.solver] += usize::from(record.is_some_and(|r| r.status == Status::Failed));
    }
    let rows = results.manifest.solvers.iter().zip(standings).zip(failures);
    rows.map(|((solver, standing), failed)| {
        let samples = || standing.iter().map(|&(sample, _)| sample);
        vec![
            ("solver", "solver", solver.label.as_str().into()),
            ("instances", "instances", standing.len().into()),
            ("leads", "leads on", statistics::leads(standing).into()),
            (
                "runs",
                "runs",
                samples().map(|s| s.answers.len()).sum::<usize>().into(),
            ),
            (
                "hits",
                "hits",
                samples().map(Sample::hits).sum::<usize>().into(),
            ),
            ("failed", "failed", failed.into()),
            (
                "gap_percent",
                "mean gap %",
                statistics::mean(samples().filter_map(Sample::gap)).into(),
            ),
            (
                "seconds",
                "mean seconds",
                statistics::mean(samples().map(|s| s.seconds)).into(),
            ),
        ]
    })
    .collect()
}

/// One row per pair of solvers.
pub(super) fn comparisons(results: &Results, standings: &[Standing]) -> Table {
    let label = |solver: usize| results.manifest.solvers[solver].label.as_str().into();
    let rows = statistics::comparisons(standings).into_iter().map(|pair| {
        vec![
            ("solver", "solver", label(pair.solver)),
            ("rival", "rival", label(pair.rival)),
            ("wins", "wins", pair.wins.into()),
            ("ties", "ties", pair.ties.into()),
            ("losses", "losses", pair.losses.into()),
            ("p", "p", Cell::Probability(pair.p)),
            ("p_holm", "p (Holm)", Cell::Probability(pair.p_holm)),
        ]
    });
    rows.collect()
}

/// One row per run that failed, was interrupted or is missing, in that order.
pub(super) fn unfinished(results: &Results) -> Table {
    let manifest = &results.manifest;
    let with = |status: Option<Status>| {
        results
            .runs()
            .filter(move |(_, record)| record.map(|record| record.status) == status)
    };
    let runs = [Some(Status::Failed), Some(Status::Interrupted), None]
        .into_iter()
        .flat_map(with);
    runs.map(|(run, record)| {
        let answer = record.and_then(|record| record.answer.as_ref());
        vec![
            (
                "instance",
                "instance",
                manifest.instances[run.instance].name.as_str().into(),
            ),
            (
                "solver",
                "solver",
                manifest.solvers[run.solver].label.as_str().into(),
            ),
            ("seed", "seed", Cell::Literal(i128::from(run.seed).into())),
            (
                "shard",
                "shard",
                manifest.shards.map(|shards| run.job % shards + 1).into(),
            ),
            (
                "status",
                "status",
                record
                    .map_or("missing", |record| record.status.name())
                    .into(),
            ),
            (
                "conflicts",
                "best so far",
                answer.map(|answer| answer.conflicts).into(),
            ),
            (
                "error",
                "cause",
                record.and_then(|record| record.error.as_deref()).into(),
            ),
        ]
    })
    .collect()
}

/// What each label stands for.
pub(super) fn definitions(results: &Results) -> Table {
    let rows = results.manifest.solvers.iter().map(|solver| {
        vec![
            ("solver", "solver", solver.label.as_str().into()),
            ("start", "start", solver.start.as_str().into()),
            ("time_limit", "time limit, s", solver.time_limit.into()),
            ("threads", "threads", solver.threads.into()),
            (
                "definition",
                "definition",
                solver.definition.as_str().into(),
            ),
        ]
    });
    rows.collect()
}
