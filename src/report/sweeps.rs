//! Sweep curves: means against a swept key of an instance or of a solver.

use std::collections::HashMap;

use super::axis::Scale;
use super::cell::Cell;
use super::chart::{Chart, Join, Series};
use super::figures::{Section, solver_series};
use super::table::Table;
use crate::experiment::statistics::{self, Sample};
use crate::experiment::{Manifest, SweepPoint, slug, titled};
use crate::number::{self, Decimal};
use crate::sort::sort_by;

/// A key of this name picks replicates of a random instance, and curves average over it.
const REPLICATE: &str = "seed";
const SHARE: &str = "share of the vertices";
const MOST_CHARTS: usize = 40;

type Measure<'a> = &'a dyn Fn(&Sample) -> Option<f64>;

/// A point of a sweep and, in a sweep of instances, the solver.
type Place<'a> = (&'a SweepPoint, Option<usize>);

/// The samples along one swept key, with every other key fixed.
struct Curve<'a> {
    key: &'a str,
    /// The config entry, with the values of its other keys.
    family: String,
    /// For a sweep of instances, the solver that the curve is of.
    solver: Option<usize>,
    /// By ascending value of the key.
    points: Vec<(Decimal, Vec<&'a Sample<'a>>)>,
}

impl Curve<'_> {
    fn means(&self, measure: Measure) -> Vec<(f64, f64)> {
        let mean =
            |samples: &[&Sample]| statistics::mean(samples.iter().filter_map(|s| measure(s)));
        self.points
            .iter()
            .filter_map(|(x, samples)| Some((x.to_f64(), mean(samples)?)))
            .collect()
    }
}

fn numeric(value: &str) -> Option<Decimal> {
    // A limit with one end is drawn at that end.
    let value = (value.strip_prefix("..").or(value.strip_suffix(".."))).unwrap_or(value);
    let count = || {
        number::parse_count(value)
            .ok()
            .map(|count| i128::from(count).into())
    };
    value.parse().ok().or_else(count)
}

/// The curves through the samples that `place` puts in a sweep, grouped by key and then by family.
fn curves<'a>(
    samples: &'a [Sample<'a>],
    place: &dyn Fn(&Sample) -> Option<Place<'a>>,
) -> Vec<Curve<'a>> {
    let mut curves: Vec<Curve> = Vec::new();
    let mut index = HashMap::new();
    for (sample, (point, solver)) in samples.iter().filter_map(|s| Some((s, place(s)?))) {
        let values = || point.values.iter().filter(|(key, _)| key != REPLICATE);
        for (key, x) in values().filter_map(|(key, value)| Some((key, numeric(value)?))) {
            let others: Vec<_> = values()
                .filter(|(other, _)| other != key)
                .cloned()
                .collect();
            let family = titled(&point.family, &others);
            let at = *index
                .entry((key, family.clone(), solver))
                .or_insert_with(|| {
                    curves.push(Curve {
                        key,
                        family,
                        solver,
                        points: Vec::new(),
                    });
                    curves.len() - 1
                });
            let points = &mut curves[at].points;
            match points.binary_search_by_key(&x, |&(x, _)| x) {
                Ok(found) => points[found].1.push(sample),
                Err(gap) => points.insert(gap, (x, vec![sample])),
            }
        }
    }
    curves.retain(|curve| curve.points.len() > 1);
    // The sort is stable, so families and solvers stay in the config's order.
    let mut first_seen = HashMap::new();
    for (at, curve) in curves.iter().enumerate() {
        first_seen.entry(curve.family.clone()).or_insert(at);
    }
    let rank = |curve: &Curve<'a>| (curve.key, first_seen[&curve.family]);
    sort_by(&mut curves, |a, b| rank(a).cmp(&rank(b)));
    curves
}

pub(super) struct Sweeps<'a> {
    manifest: &'a Manifest,
    of_instances: Vec<Curve<'a>>,
    of_solvers: Vec<Curve<'a>>,
}

impl<'a> Sweeps<'a> {
    pub(super) fn new(manifest: &'a Manifest, samples: &'a [Sample<'a>]) -> Self {
        let of_instances = curves(samples, &|sample| {
            Some((
                manifest.instances[sample.instance].sweep.as_ref()?,
                Some(sample.solver),
            ))
        });
        let of_solvers = curves(samples, &|sample| {
            Some((manifest.solvers[sample.solver].sweep.as_ref()?, None))
        });
        Self {
            manifest,
            of_instances,
            of_solvers,
        }
    }

    fn largest_share(&self, sample: &Sample) -> Option<f64> {
        let vertices = self.manifest.instances[sample.instance].vertices.max(1);
        Some(sample.mean_of(|answer| answer.largest_cluster() as f64) / vertices as f64)
    }

    /// One row per point of every curve.
    pub(super) fn table(&self) -> Table {
        let curves = self.of_instances.iter().chain(&self.of_solvers);
        let points = curves.flat_map(|curve| curve.points.iter().map(move |point| (curve, point)));
        let mut table = Table::default();
        for (curve, (x, samples)) in points {
            let mean =
                |measure: Measure| statistics::mean(samples.iter().filter_map(|s| measure(s)));
            let sum = samples
                .iter()
                .fold(Decimal::ZERO, |sum, sample| sum + sample.mean);
            let (family, solver) = match curve.solver {
                Some(solver) => (curve.family.as_str(), &self.manifest.solvers[solver].label),
                None => ("all instances", &curve.family),
            };
            let share = mean(&|sample| self.largest_share(sample));
            table
                .row()
                .titled("family", "instances", family)
                .put("solver", solver)
                .put("key", curve.key)
                .put("value", Cell::Literal(*x))
                .titled("instances", "count", samples.len())
                .put("conflicts", sum.divided_by(samples.len()))
                .titled("gap_percent", "gap %", mean(&|sample| sample.gap()))
                .titled("largest_cluster_share", "largest cluster", share)
                .put("seconds", mean(&|sample| Some(sample.seconds)));
        }
        table
    }

    pub(super) fn section(&self) -> Section {
        let mut charts = Vec::new();
        for along in self.of_instances.chunk_by(|a, b| a.key == b.key) {
            charts.extend(self.instance_charts(along));
        }
        for along in self.of_solvers.chunk_by(|a, b| a.key == b.key) {
            charts.extend(solver_charts(along));
        }
        let mut caption = format!(
            "Means over the seeds. A sweep of instances also averages over its key “{REPLICATE}”, \
             and a sweep of a solver over all instances."
        );
        if charts.len() > MOST_CHARTS {
            caption += &format!(
                " Shown are the first {MOST_CHARTS} of {} figures.",
                charts.len()
            );
            charts.truncate(MOST_CHARTS);
        }
        for (number, chart) in (1..).zip(&mut charts) {
            chart.name = format!("sweep-{number}-{}", chart.name);
        }
        Section {
            heading: "Sweeps",
            caption,
            charts,
        }
    }

    /// Shares compare across families, which so go in one figure; totals and times do not.
    fn instance_charts(&self, along: &[Curve]) -> Vec<Chart> {
        let key = along[0].key;
        let families: Vec<&[Curve]> = along.chunk_by(|a, b| a.family == b.family).collect();
        let share = |sample: &Sample| self.largest_share(sample);
        let by_solver = |family: &[Curve], measure: Measure| {
            let series = |c: &Curve| {
                solver_series(
                    self.manifest,
                    c.solver.unwrap_or_default(),
                    c.means(measure),
                )
            };
            family.iter().map(series).collect()
        };
        let mut charts = Vec::new();
        if let [family] = families[..] {
            let title = format!("Largest cluster: {}", family[0].family);
            charts.push(chart(&title, key, SHARE, by_solver(family, &share)));
        } else {
            for (solver, info) in self.manifest.solvers.iter().enumerate() {
                let mut curves = along.iter().filter(|curve| curve.solver == Some(solver));
                charts.push(chart(
                    &format!("Largest cluster after {}", info.label),
                    key,
                    SHARE,
                    by_family(&mut curves, &share),
                ));
            }
        }
        for family in families {
            let title = &family[0].family;
            charts.push(chart(
                title,
                key,
                "conflicts",
                by_solver(family, &|s| Some(s.mean.to_f64())),
            ));
            charts.push(chart(
                title,
                key,
                "seconds",
                by_solver(family, &|s| Some(s.seconds)),
            ));
        }
        charts
    }
}

fn by_family<'a>(curves: &mut dyn Iterator<Item = &'a Curve<'a>>, measure: Measure) -> Vec<Series> {
    let series = |(style, curve): (usize, &Curve)| Series {
        label: curve.family.clone(),
        style,
        points: curve.means(measure),
    };
    curves.enumerate().map(series).collect()
}

fn solver_charts(along: &[Curve]) -> [Chart; 2] {
    let key = along[0].key;
    [
        chart(
            "Quality",
            key,
            "mean gap, %",
            by_family(&mut along.iter(), &|sample| sample.gap()),
        ),
        chart(
            "Time",
            key,
            "seconds",
            by_family(&mut along.iter(), &|sample| Some(sample.seconds)),
        ),
    ]
}

fn chart(title: &str, key: &str, measure: &str, series: Vec<Series>) -> Chart {
    let points = || series.iter().flat_map(|series| &series.points);
    Chart {
        name: format!("{}-{}", slug(title), slug(measure)).to_lowercase(),
        title: title.into(),
        x: (
            key.into(),
            Scale::suiting(points().map(|point| point.0).collect()),
        ),
        y: (
            measure.into(),
            if measure == "seconds" {
                Scale::suiting(points().map(|point| point.1).collect())
            } else {
                Scale::Linear
            },
        ),
        join: Join::Straight,
        series,
    }
}
