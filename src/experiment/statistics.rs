//! Statistics over the finished runs: per instance and solver, then across instances.

use std::cmp::Ordering;

use super::manifest::PlannedRun;
use super::record::{Answer, RunRecord};
use super::results::{Results, with_slack};
use super::wilcoxon;
use crate::number::Decimal;
use crate::sort::sort_by;

/// With more solvers than this, each is compared with the leading one and not with every other.
const MOST_PAIRED_SOLVERS: usize = 30;

/// The finished runs of one solver on one instance; there is at least one.
pub(crate) struct Sample<'a> {
    pub instance: usize,
    pub solver: usize,
    /// From the fewest conflicts to the most.
    pub answers: Vec<&'a Answer>,
    pub mean: Decimal,
    pub median: Decimal,
    /// The mean time of a run.
    pub seconds: f64,
    /// The best-known total or, without one, the best that any run found.
    pub target: Decimal,
}

impl<'a> Sample<'a> {
    fn new(
        instance: usize,
        solver: usize,
        records: &[&'a RunRecord],
        target: Decimal,
    ) -> Option<Self> {
        let mut answers: Vec<_> = records
            .iter()
            .filter_map(|record| record.finished())
            .collect();
        sort_by(&mut answers, |a, b| a.conflicts.cmp(&b.conflicts));
        answers.first()?;
        let runs = answers.len();
        let sum = answers
            .iter()
            .fold(Decimal::ZERO, |sum, answer| sum + answer.conflicts);
        let middle = answers[(runs - 1) / 2].conflicts + answers[runs / 2].conflicts;
        let finished = records.iter().filter(|record| record.finished().is_some());
        Some(Self {
            instance,
            solver,
            answers,
            mean: sum.divided_by(runs),
            median: middle.divided_by(2),
            seconds: mean(finished.map(|record| record.seconds))?,
            target,
        })
    }

    pub(crate) fn best(&self) -> &'a Answer {
        self.answers[0]
    }

    pub(crate) fn worst(&self) -> &'a Answer {
        self.answers[self.answers.len() - 1]
    }

    /// The middle run, or the better of the middle two.
    pub(crate) fn typical(&self) -> &'a Answer {
        self.answers[(self.answers.len() - 1) / 2]
    }

    /// The sample standard deviation, which one run does not have.
    pub(crate) fn deviation(&self) -> Option<f64> {
        // Measured from the best run, huge totals lose nothing in floating point.
        let best = self.best().conflicts;
        let excess: Vec<_> = self
            .answers
            .iter()
            .map(|a| (a.conflicts - best).to_f64())
            .collect();
        let centre = mean(excess.iter().copied())?;
        let norm = excess
            .iter()
            .fold(0.0, |norm, x| libm::hypot(norm, x - centre));
        (excess.len() > 1).then(|| norm / ((excess.len() - 1) as f64).sqrt())
    }

    /// The runs that reached the target.
    pub(crate) fn hits(&self) -> usize {
        let target = with_slack(self.target);
        self.answers
            .partition_point(|answer| answer.conflicts <= target)
    }

    /// The median's gap to the target.
    pub(crate) fn gap(&self) -> Option<f64> {
        percent_above(self.median, self.target)
    }

    pub(crate) fn mean_of(&self, measure: impl Fn(&Answer) -> f64) -> f64 {
        mean(self.answers.iter().map(|answer| measure(answer))).unwrap_or_default()
    }
}

/// The samples of an experiment, by instance and then by solver.
pub(crate) fn samples(results: &Results) -> Vec<Sample<'_>> {
    let runs = &results.manifest.runs;
    let groups = runs.chunk_by(|a, b| (a.instance, a.solver) == (b.instance, b.solver));
    let sample = |runs: &[PlannedRun]| {
        let records: Vec<_> = runs.iter().filter_map(|run| results.record(run)).collect();
        let PlannedRun {
            instance, solver, ..
        } = runs[0];
        let target = &results.targets[instance];
        Sample::new(
            instance,
            solver,
            &records,
            target.best_known.or(target.best_found)?,
        )
    };
    groups.filter_map(sample).collect()
}

/// The samples of each instance that has any.
pub(crate) fn by_instance<'a, 'b>(
    samples: &'a [Sample<'b>],
) -> impl Iterator<Item = &'a [Sample<'b>]> {
    samples.chunk_by(|a, b| a.instance == b.instance)
}

/// One solver's samples, each with the lowest median that any solver has on its instance.
pub(crate) type Standing<'a> = Vec<(&'a Sample<'a>, Decimal)>;

/// The standing of each solver.
pub(crate) fn standings<'a>(samples: &'a [Sample<'a>], solvers: usize) -> Vec<Standing<'a>> {
    let mut standings = vec![Vec::new(); solvers];
    for rivals in by_instance(samples) {
        let lowest = rivals
            .iter()
            .map(|sample| sample.median)
            .min()
            .unwrap_or_default();
        for sample in rivals {
            standings[sample.solver].push((sample, lowest));
        }
    }
    standings
}

/// The instances on which no rival has a lower median.
pub(crate) fn leads(standing: &Standing) -> usize {
    standing
        .iter()
        .filter(|(sample, lowest)| sample.median == *lowest)
        .count()
}

/// Two solvers' medians, over the instances that both finished.
pub(crate) struct Comparison {
    pub solver: usize,
    pub rival: usize,
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub p: f64,
    pub p_holm: f64,
}

pub(crate) fn comparisons(standings: &[Standing]) -> Vec<Comparison> {
    let solvers = standings.len();
    let pairs: Vec<(usize, usize)> = if solvers <= MOST_PAIRED_SOLVERS {
        (0..solvers)
            .flat_map(|a| (a + 1..solvers).map(move |b| (a, b)))
            .collect()
    } else {
        let leader = (0..solvers)
            .rev()
            .max_by_key(|&s| leads(&standings[s]))
            .unwrap_or_default();
        (0..solvers)
            .filter(|&rival| rival != leader)
            .map(|rival| (leader, rival))
            .collect()
    };
    let mut comparisons: Vec<_> = pairs
        .into_iter()
        .filter_map(|(a, b)| compare(standings, a, b))
        .collect();
    let p_values: Vec<_> = comparisons.iter().map(|comparison| comparison.p).collect();
    for (comparison, adjusted) in comparisons.iter_mut().zip(wilcoxon::holm(&p_values)) {
        comparison.p_holm = adjusted;
    }
    comparisons
}

fn compare(standings: &[Standing], solver: usize, rival: usize) -> Option<Comparison> {
    let theirs = &standings[rival];
    let differences: Vec<Decimal> = standings[solver]
        .iter()
        .filter_map(|(ours, _)| {
            let at = theirs
                .binary_search_by_key(&ours.instance, |(s, _)| s.instance)
                .ok()?;
            Some(ours.median - theirs[at].0.median)
        })
        .collect();
    let count = |sign| {
        differences
            .iter()
            .filter(|&d| d.cmp(&Decimal::ZERO) == sign)
            .count()
    };
    let p = wilcoxon::signed_rank_p(&differences);
    (!differences.is_empty()).then(|| Comparison {
        solver,
        rival,
        wins: count(Ordering::Less),
        ties: count(Ordering::Equal),
        losses: count(Ordering::Greater),
        p,
        p_holm: p,
    })
}

/// How far `value` lies above `base`, in percent. Nothing is a percentage of zero but zero.
pub(crate) fn percent_above(value: Decimal, base: Decimal) -> Option<f64> {
    if value == base {
        return Some(0.0);
    }
    Some((value - base).to_f64() / base.to_f64() * 100.0).filter(|percent| percent.is_finite())
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0), |(sum, count), x| (sum + x, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
