//! The figures that compare solvers: across all instances, and on each.

use super::axis::Scale;
use super::chart::{Chart, Join, MOST_MARKERS, REFERENCE, Series};
use crate::experiment::statistics::{self, Sample, Standing};
use crate::experiment::{Manifest, Results, slug};
use crate::number::Decimal;
use crate::sort::sort_by;

/// With more instances than this, only a few get figures of their own.
const MOST_INSTANCES: usize = 40;
const FEW_INSTANCES: usize = 6;

/// A logarithmic axis has no zero, so a start is drawn at the resolution of a trace, in seconds.
pub(super) const EARLIEST: f64 = 1e-5;

/// Figures of one kind.
pub(super) struct Section {
    pub heading: &'static str,
    pub caption: String,
    pub charts: Vec<Chart>,
}

/// A solver looks the same in every figure.
pub(super) fn solver_series(manifest: &Manifest, solver: usize, points: Vec<(f64, f64)>) -> Series {
    Series {
        label: manifest.solvers[solver].label.clone(),
        style: solver,
        points,
    }
}

pub(super) fn difference_from_spf(results: &Results, standings: &[Standing]) -> Section {
    let manifest = &results.manifest;
    let point = |instance: usize, total: Decimal| {
        let instance = &manifest.instances[instance];
        let ((_, n), spf) = instance.integers.zip(instance.spf_conflicts)?;
        Some((n as f64, (total - spf).to_f64()))
    };
    let proved = (results.targets.iter().enumerate()).filter(|(_, target)| target.is_proved);
    let mut series = vec![Series {
        label: "proved optimum".into(),
        style: REFERENCE,
        points: proved
            .filter_map(|(at, target)| point(at, target.best_known?))
            .collect(),
    }];
    for (solver, standing) in standings.iter().enumerate() {
        let points = standing
            .iter()
            .filter_map(|(sample, _)| point(sample.instance, sample.median));
        series.push(solver_series(manifest, solver, points.collect()));
    }
    for series in &mut series {
        sort_by(&mut series.points, |a, b| a.0.total_cmp(&b.0));
    }
    let sizes = series
        .iter()
        .flat_map(|series| series.points.iter().map(|&(n, _)| n));
    let chart = Chart {
        name: "difference-from-spf".into(),
        title: "Difference from spf".into(),
        x: (
            "n, the largest integer".into(),
            Scale::suiting(sizes.collect()),
        ),
        y: ("conflicts − conflicts of spf".into(), Scale::SignedLog),
        join: if series.iter().all(|s| s.points.len() <= MOST_MARKERS) {
            Join::Apart
        } else {
            Join::Straight
        },
        series,
    };
    Section {
        heading: "The integers",
        caption:
            "Each solver's median total, less that of the partition by smallest prime factor. \
                  Below zero is better than spf. A ring marks the optimum, where it is proved."
                .into(),
        charts: vec![chart],
    }
}

pub(super) fn performance_profile(
    manifest: &Manifest,
    standings: &[Standing],
    instances: usize,
) -> Section {
    let series = standings
        .iter()
        .enumerate()
        .filter(|(_, standing)| !standing.is_empty());
    let series = series.map(|(solver, standing)| {
        let gap =
            |&(sample, lowest): &(&Sample, _)| statistics::percent_above(sample.median, lowest);
        let mut gaps: Vec<f64> = standing.iter().filter_map(gap).collect();
        sort_by(&mut gaps, f64::total_cmp);
        let share = |x: f64| gaps.partition_point(|&gap| gap <= x) as f64 / instances as f64;
        let points = [0.0]
            .iter()
            .chain(&gaps)
            .map(|&gap| (gap, share(gap)))
            .collect();
        solver_series(manifest, solver, points)
    });
    let chart = Chart {
        name: "performance-profile".into(),
        title: "Performance profile".into(),
        x: (
            "conflicts above the leading solver's, %".into(),
            Scale::SignedLog,
        ),
        y: ("share of instances".into(), Scale::Share),
        join: Join::HoldAfter,
        series: series.collect(),
    };
    Section {
        heading: "Performance profile",
        caption: "The share of instances on which a solver's median is within a given margin of \
                  the lowest median. Higher is better; an instance that it did not finish never \
                  counts."
            .into(),
        charts: vec![chart],
    }
}

pub(super) fn convergence(manifest: &Manifest, samples: &[Sample]) -> Section {
    let (charts, which) = per_instance(manifest, samples, "convergence", |name, title, rivals| {
        let best = rivals
            .iter()
            .map(|sample| sample.best().conflicts)
            .min()
            .unwrap_or_default();
        let series = rivals.iter().map(|sample| {
            let trace = sample.typical().trace.iter();
            let points =
                trace.map(|&(seconds, total)| (seconds.max(EARLIEST), (total - best).to_f64()));
            solver_series(manifest, sample.solver, points.collect())
        });
        Chart {
            name,
            title,
            x: ("seconds".into(), Scale::Log),
            y: ("conflicts above the best found".into(), Scale::SignedLog),
            join: Join::HoldAfter,
            series: series.collect(),
        }
    });
    let caption = format!(
        "The best total so far in each solver's median run; the marker is its last improvement.{which}"
    );
    Section {
        heading: "Convergence",
        caption,
        charts,
    }
}

pub(super) fn cluster_sizes(manifest: &Manifest, samples: &[Sample]) -> Section {
    let (charts, which) =
        per_instance(manifest, samples, "cluster-sizes", |name, title, rivals| {
            let series = rivals.iter().map(|sample| {
                let mut at_least = sample.best().clusters();
                let points = sample.best().sizes.iter().map(|&(size, clusters)| {
                    let point = (size as f64, at_least as f64);
                    at_least -= clusters;
                    point
                });
                solver_series(manifest, sample.solver, points.collect())
            });
            Chart {
                name,
                title,
                x: ("cluster size".into(), Scale::Log),
                y: ("clusters of at least that size".into(), Scale::Log),
                join: Join::HoldBefore,
                series: series.collect(),
            }
        });
    let caption =
        format!("Each solver's best partition; the marker is its largest cluster.{which}");
    Section {
        heading: "Cluster sizes",
        caption,
        charts,
    }
}

/// Draws one chart an instance, given its file name and title, and says which were chosen.
fn per_instance(
    manifest: &Manifest,
    samples: &[Sample],
    kind: &str,
    draw: impl Fn(String, String, &[Sample]) -> Chart,
) -> (Vec<Chart>, String) {
    let mut chosen: Vec<&[Sample]> = statistics::by_instance(samples).collect();
    let (all, mut which) = (chosen.len(), String::new());
    if all > MOST_INSTANCES {
        let middles = (0..FEW_INSTANCES).map(|part| (2 * part + 1) * all / (2 * FEW_INSTANCES));
        chosen = middles.map(|middle| chosen[middle]).collect();
        which = format!(" Shown are {FEW_INSTANCES} of the {all} instances, evenly spaced.");
    }
    let charts = chosen.into_iter().map(|rivals| {
        let instance = rivals[0].instance;
        let title = &manifest.instances[instance].name;
        draw(
            format!("{kind}-{}-{}", instance + 1, slug(title)),
            title.clone(),
            rivals,
        )
    });
    (charts.collect(), which)
}
