//! Where the greedy algorithm departs from `spf` on 2..=n: by running it, or from its movers.
//!
//! Greedy never moves an integer once it is placed, so the last partition shows every step.

use super::movers::{self, Origin};
use super::reference::{greedy_conflicts_if_quick, spf_conflicts};
use crate::arithmetic::{primes_up_to, sieve_segment};
use crate::number::N0;
use crate::oracle::Gcd;
use crate::parallel;
use crate::solver::Greedy;
use crate::{Executor, Partition, Result, Stop, Total};

const SEGMENT: usize = 1 << 16;

/// An integer that is not in the cluster which its smallest prime factor opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Irregular {
    pub(crate) integer: u64,
    pub(crate) smallest_factor: u64,
    /// The smallest integer of the cluster that it is in.
    pub(crate) joined: u64,
}

/// What a greedy run shows.
pub(crate) struct Survey {
    /// The last integer that is known to be placed: n, unless the run was cut short.
    pub(crate) reached: u64,
    /// The conflicts of G(n), if the run was not cut short and they are quick to count.
    pub(crate) conflicts: Option<Total>,
    /// How many fewer they are than those of `spf`, if the run was not cut short.
    pub(crate) saving: Option<Total>,
    /// Some values of m, each with the size of the cluster of 2 in G(m).
    pub(crate) even_class: Vec<(u64, u64)>,
    pub(crate) stop: Stop,
}

/// Works from the movers alone. It hands them to `list` in order, some at a time, with the last
/// integer that is placed.
pub(crate) fn by_formula(
    last: u64,
    should_stop: &(dyn Fn() -> bool + Sync),
    list: &mut dyn FnMut(&[Irregular], u64) -> Result<()>,
) -> Result<Survey> {
    movers::ensure_listed(Gcd::new(2, last)?.last())?;
    let (mut reached, mut even_class) = (2, Vec::new());
    for window in movers::windows(last) {
        let mut found = Vec::new();
        for (origin, movers) in Origin::BOTH.into_iter().zip(&window.movers) {
            found.extend(movers.iter().map(|&integer| Irregular {
                integer,
                smallest_factor: origin.prime().into(),
                joined: 2,
            }));
        }
        found.sort_by_key(|mover| mover.integer);
        reached = *window.range.end();
        list(&found, reached)?;
        let here = marks(reached).into_iter();
        let here = here.filter(|mark| window.range.contains(mark));
        even_class.extend(here.map(|m| (m, m / 2 + window.moved(m).iter().sum::<u64>())));
        if should_stop() {
            break;
        }
    }
    even_class.retain(|(mark, _)| marks(reached).contains(mark));
    let saving = (reached == last).then(|| movers::saving(2..=last, should_stop));
    let saving = saving.flatten().map(|(_, saving)| saving);
    Ok(Survey {
        reached,
        conflicts: saving.map_or(Ok(None), |_| greedy_conflicts_if_quick(last))?,
        saving,
        even_class,
        stop: saving.map_or(Stop::Cancelled, |_| Stop::Finished),
    })
}

/// Runs the generic solver, which assumes nothing about the integers.
pub(crate) fn by_solver(last: u64, executor: Executor) -> Result<(Survey, Vec<Irregular>)> {
    // The oracle and its sieve are dropped before the partition is read.
    let outcome = executor.run(&Greedy::default(), &Gcd::new(2, last)?)?;
    let is_whole = !matches!(outcome.stop(), Stop::TimeLimit | Stop::Cancelled);
    let mut labels = outcome.partition().as_slice();
    if !is_whole {
        // What a stopped run did not reach is left alone, after the last integer to join a cluster.
        let sizes = outcome.partition().sizes();
        let placed = labels
            .iter()
            .rposition(|&cluster| sizes[cluster as usize] > 1);
        labels = &labels[..placed.map_or(1, |vertex| vertex + 1)];
    }
    let reached = labels.len() as u64 + 1;
    let even_class = |mark: u64| {
        labels[..mark as usize - 1]
            .iter()
            .filter(|&&cluster| cluster == 0)
            .count()
    };
    let spf = spf_conflicts(&Gcd::new(2, last)?)?.conflicts;
    let survey = Survey {
        reached,
        conflicts: is_whole.then(|| outcome.conflicts()),
        saving: is_whole.then(|| spf - outcome.conflicts()),
        even_class: marks(reached)
            .into_iter()
            .map(|mark| (mark, even_class(mark) as u64))
            .collect(),
        stop: outcome.stop(),
    };
    Ok((survey, irregular(outcome.partition(), labels.len())))
}

/// The m at which the even class is measured: the powers of ten, n0 and the last.
fn marks(last: u64) -> Vec<u64> {
    let mut marks: Vec<u64> = (1..=last.ilog10()).map(|power| 10u64.pow(power)).collect();
    marks.extend([N0, last].into_iter().filter(|&mark| mark <= last));
    marks.sort_unstable();
    marks.dedup();
    marks
}

/// The irregular ones among the first `count` integers of a partition of 2..=n.
fn irregular(partition: &Partition, count: usize) -> Vec<Irregular> {
    let labels = &partition.as_slice()[..count];
    // Clusters are numbered in order of their first vertex.
    let mut founders: Vec<u32> = Vec::new();
    for (vertex, &cluster) in (0..).zip(labels) {
        if cluster as usize == founders.len() {
            founders.push(vertex);
        }
    }
    let primes = primes_up_to((count as u64 + 1).isqrt());
    let in_segment = |(index, labels): (usize, &[u32])| {
        let first = (index * SEGMENT) as u64 + 2;
        let mut factors = vec![0; labels.len()];
        sieve_segment(
            first,
            labels.len(),
            primes.iter().rev().copied(),
            |at, p| factors[at] = p,
        );
        let place = |(integer, (&cluster, factor)): (u64, (&u32, u32))| Irregular {
            integer,
            smallest_factor: if factor == 0 { integer } else { factor.into() },
            joined: u64::from(founders[cluster as usize]) + 2,
        };
        let places = (first..).zip(labels.iter().zip(factors)).map(place);
        places
            .filter(|found| found.joined != found.smallest_factor)
            .collect::<Vec<_>>()
    };
    let segments = parallel::map(labels.chunks(SEGMENT).enumerate(), in_segment);
    segments.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::spf;

    #[test]
    fn integers_that_are_moved_away_from_spf_are_found() {
        let mut labels: Vec<usize> = spf(&Gcd::new(2, 70_000).unwrap())
            .unwrap()
            .labels()
            .collect();
        // A composite joins another class, a prime does, and a composite opens its own.
        (labels[15 - 2], labels[69_997 - 2], labels[69_999 - 2]) = (0, 1, usize::MAX);
        let found = irregular(&Partition::from_labels(labels), 69_999);
        let found: Vec<_> = found
            .iter()
            .map(|m| (m.integer, m.smallest_factor, m.joined))
            .collect();
        assert_eq!(
            found,
            [(15, 3, 2), (69_997, 69_997, 3), (69_999, 3, 69_999)]
        );
    }
}
