//! What the tables of a report hold.

use super::cell::Cell;
use super::table::Table;
use crate::experiment::statistics::{self, Sample, Standing};
use crate::experiment::{Results, Status, SweepPoint};
use crate::number::Decimal;

/// One row per recorded run: `runs.csv`.
pub(super) fn runs(results: &Results) -> Table {
    let manifest = &results.manifest;
    let instance_keys = swept_keys("instance", manifest.instances.iter().map(|i| &i.sweep));
    let solver_keys = swept_keys("solver", manifest.solvers.iter().map(|s| &s.sweep));
    let mut counters = Vec::new();
    for answer in results
        .runs()
        .filter_map(|(_, record)| record?.answer.as_ref())
    {
        answer
            .counts
            .iter()
            .for_each(|(name, _)| add_column(&mut counters, "count", name));
    }
    let mut table = Table::default();
    for (run, record) in results.runs() {
        let Some(record) = record else { continue };
        let (instance, solver) = (
            &manifest.instances[run.instance],
            &manifest.solvers[run.solver],
        );
        let answer = record.answer.as_ref();
        let own_bound = answer.and_then(|answer| answer.lower_bound);
        table
            .row()
            .put("instance", &instance.name)
            .put("solver", &solver.label)
            .put("seed", Cell::Literal(i128::from(run.seed).into()))
            .put("conflicts", answer.map(|a| a.conflicts))
            .put("clusters", answer.map(|a| a.clusters()))
            .put("seconds", record.seconds)
            .put("spf_conflicts", instance.spf_conflicts)
            .put("modified_conflicts", instance.modified_conflicts)
            .put("status", record.status.name())
            .put("stop", answer.map(|a| &a.stop))
            .put("start", &solver.start)
            .put("vertices", instance.vertices)
            .put("largest_cluster", answer.map(|a| a.largest_cluster()))
            .put("seconds_to_best", answer.map(|a| a.seconds_to_best()))
            .put("best_known", instance.best_known)
            .put(
                "lower_bound",
                results.lower_bound(run.instance).max(own_bound),
            )
            .put("time_limit", solver.time_limit)
            .put("partition", answer.and_then(|a| a.partition.as_ref()))
            .put("error", record.error.as_ref())
            .put("key", &run.key);
        put_swept(&mut table, &instance_keys, &instance.sweep);
        put_swept(&mut table, &solver_keys, &solver.sweep);
        table
            .put("family", instance.family.as_ref())
            .put("run_lower_bound", own_bound)
            .put("rounded", instance.rounded.then_some("yes"));
        for (name, column) in &counters {
            let count =
                answer.and_then(|answer| answer.counts.iter().find(|count| count.0 == *name));
            table.put(
                column,
                count.map(|count| Decimal::from(i128::from(count.1))),
            );
        }
    }
    table
}

/// Each swept key, with the name of its column.
fn swept_keys<'a>(
    prefix: &str,
    points: impl Iterator<Item = &'a Option<SweepPoint>>,
) -> Vec<(&'a str, String)> {
    let mut keys: Vec<(&str, String)> = Vec::new();
    for (key, _) in points.flatten().flat_map(|point| &point.values) {
        add_column(&mut keys, prefix, key);
    }
    keys
}

fn add_column<'a>(columns: &mut Vec<(&'a str, String)>, prefix: &str, key: &'a str) {
    if columns.iter().all(|(known, _)| *known != key) {
        columns.push((key, format!("{prefix}_{key}")));
    }
}

fn put_swept(table: &mut Table, keys: &[(&str, String)], point: &Option<SweepPoint>) {
    let values = point.as_ref().map_or(&[][..], |point| &point.values);
    for (key, column) in keys {
        let value = values.iter().find(|(name, _)| name == key);
        table.put(column, value.map(|(_, value)| Cell::literal(value)));
    }
}

/// One row per instance and solver.
pub(super) fn summary(results: &Results, samples: &[Sample]) -> Table {
    let repeated = samples.iter().any(|sample| sample.answers.len() > 1);
    let median_title = if repeated { "median" } else { "conflicts" };
    let mut table = Table::default();
    for rivals in statistics::by_instance(samples) {
        let instance = &results.manifest.instances[rivals[0].instance];
        let target = &results.targets[rivals[0].instance];
        let proved = target
            .best_known
            .map(|_| match (target.is_proved, instance.rounded) {
                (true, true) => "as rounded",
                (true, false) => "yes",
                (false, _) => "no",
            });
        let lowest = rivals.iter().map(|sample| sample.median).min();
        for sample in rivals {
            let solver = &results.manifest.solvers[sample.solver];
            let leads = rivals.len() > 1 && Some(sample.median) == lowest;
            let median = if leads { Cell::Leading } else { Cell::Exact }(sample.median);
            let less = |base: Option<Decimal>| base.map(|b| Cell::Difference(sample.median - b));
            let to_best = sample.mean_of(|answer| answer.seconds_to_best());
            table
                .row()
                .put("instance", &instance.name)
                .put("solver", &solver.label)
                .put("start", &solver.start)
                .put("runs", sample.answers.len())
                .put("best", sample.best().conflicts)
                .titled("median", median_title, median)
                .put("mean", sample.mean)
                .put("worst", sample.worst().conflicts)
                .titled("standard_deviation", "s.d.", sample.deviation())
                .titled("minus_spf", "vs spf", less(instance.spf_conflicts))
                .titled(
                    "minus_modified",
                    "vs modified",
                    less(instance.modified_conflicts),
                )
                .titled("best_known", "best known", target.best_known)
                .titled("gap_percent", "gap %", sample.gap())
                .put("hits", sample.hits())
                .titled("lower_bound", "lower bound", target.lower_bound)
                .put("clusters", sample.typical().clusters())
                .put("seconds", sample.seconds)
                .titled("seconds_to_best", "to best", to_best)
                .put("proved", proved)
                .put("family", instance.family.as_ref());
        }
    }
    table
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
    let is_repeated = |sample: &Sample| {
        let target = &results.targets[sample.instance];
        target.is_proved && target.lower_bound == target.best_known
    };
    if samples.iter().all(is_repeated) {
        keys.push("lower_bound");
    }
    keys
}

/// One row per solver, over all instances.
pub(super) fn solvers(results: &Results, standings: &[Standing]) -> Table {
    let mut failures = vec![0usize; standings.len()];
    for (run, record) in results.runs() {
        failures[run.solver] += usize::from(record.is_some_and(|r| r.status == Status::Failed));
    }
    let mut table = Table::default();
    for (solver, standing) in standings.iter().enumerate() {
        let samples = || standing.iter().map(|&(sample, _)| sample);
        let gap = statistics::mean(samples().filter_map(Sample::gap));
        let seconds = statistics::mean(samples().map(|sample| sample.seconds));
        table
            .row()
            .put("solver", &results.manifest.solvers[solver].label)
            .put("instances", standing.len())
            .titled("leads", "leads on", statistics::leads(standing))
            .put("runs", samples().map(|s| s.answers.len()).sum::<usize>())
            .put("hits", samples().map(Sample::hits).sum::<usize>())
            .put("failed", failures[solver])
            .titled("gap_percent", "mean gap %", gap)
            .titled("seconds", "mean seconds", seconds);
    }
    table
}

/// One row per pair of solvers.
pub(super) fn comparisons(results: &Results, standings: &[Standing]) -> Table {
    let mut table = Table::default();
    for pair in statistics::comparisons(standings) {
        table
            .row()
            .put("solver", &results.manifest.solvers[pair.solver].label)
            .put("rival", &results.manifest.solvers[pair.rival].label)
            .put("wins", pair.wins)
            .put("ties", pair.ties)
            .put("losses", pair.losses)
            .put("p", Cell::Probability(pair.p))
            .titled("p_holm", "p (Holm)", Cell::Probability(pair.p_holm));
    }
    table
}

/// One row per run that failed, was interrupted or is missing, in that order.
pub(super) fn unfinished(results: &Results) -> Table {
    let (manifest, mut table) = (&results.manifest, Table::default());
    for status in [Some(Status::Failed), Some(Status::Interrupted), None] {
        for (run, record) in results.runs() {
            if record.map(|record| record.status) != status {
                continue;
            }
            let answer = record.and_then(|record| record.answer.as_ref());
            table
                .row()
                .put("instance", &manifest.instances[run.instance].name)
                .put("solver", &manifest.solvers[run.solver].label)
                .put("seed", Cell::Literal(i128::from(run.seed).into()))
                .put("shard", manifest.shards.map(|shards| run.job % shards + 1))
                .put("status", status.map_or("missing", Status::name))
                .titled("conflicts", "best so far", answer.map(|a| a.conflicts))
                .titled("error", "cause", record.and_then(|r| r.error.as_ref()));
        }
    }
    table
}

/// What each label stands for.
pub(super) fn definitions(results: &Results) -> Table {
    let mut table = Table::default();
    for solver in &results.manifest.solvers {
        table
            .row()
            .put("solver", &solver.label)
            .put("start", &solver.start)
            .titled("time_limit", "time limit, s", solver.time_limit)
            .put("threads", solver.threads)
            .put("definition", &solver.definition);
    }
    table
}
