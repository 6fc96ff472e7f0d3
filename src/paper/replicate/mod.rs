//! Recomputes the claims of arXiv:1404.0904. docs/paper.md maps each claim to its check.
//!
//! `published` holds what the paper prints, and what docs/optimality.md adds to it. No other file
//! here holds an expected value: each computes its own, and a [`Check`] compares the two.

mod candidates;
mod check;
mod classes;
mod experiment;
mod greedy;
mod lemmas;
mod limit;
mod optimality;
mod prime_factors;
mod published;
mod thresholds;

use crate::parallel;

use crate::Result;
use check::Settings;
pub(crate) use check::{Check, Verdict};
pub(crate) use published::Published;

type Group = fn(Settings) -> Result<Vec<Check>>;

/// In the order of the paper.
const GROUPS: [Group; 13] = [
    greedy::small_partitions,
    greedy::theorem,
    greedy::rule_and_corollary,
    lemmas::checks,
    thresholds::irregular_integers,
    thresholds::table,
    prime_factors::checks,
    candidates::checks,
    experiment::solvers,
    optimality::checks,
    optimality::first_failure,
    optimality::first_mover_from_five,
    limit::checks,
];

/// Runs every check, the groups in parallel, and calls `progress(total)` as each group ends.
pub(crate) fn replicate(
    paper: &Published,
    is_quick: bool,
    progress: impl Fn(usize) + Sync,
) -> Result<Vec<Check>> {
    let run =
        |group: &Group| group(Settings { paper, is_quick }).inspect(|_| progress(GROUPS.len()));
    let groups: Result<Vec<_>> = parallel::map(GROUPS.iter(), run).into_iter().collect();
    Ok(groups?.concat())
}

/// Whether the replication stands. Slips and skipped checks do not count against it.
pub(crate) fn has_passed(checks: &[Check]) -> bool {
    checks
        .iter()
        .all(|check| check.verdict != Verdict::Mismatch)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_published_value_fails_the_replication() {
        type Spoil = fn(&mut Published);
        let faults: [(Group, Spoil); 7] = [
            (greedy::small_partitions, |paper| {
                paper.partitions[3].1 = "{2,4} {3,6} {5}"
            }),
            (thresholds::table, |paper| paper.thresholds[0][0] = 25),
            (thresholds::table, |paper| paper.thresholds[16][1] += 1),
            (thresholds::table, |paper| paper.upright[2] = 3),
            (thresholds::irregular_integers, |paper| paper.n0 += 6),
            (candidates::checks, |paper| paper.candidates[6].1 = 3098),
            (candidates::checks, |paper| paper.remark.1 = 90_339),
        ];
        for (index, (group, spoil)) in faults.into_iter().enumerate() {
            let mut paper = Published::default();
            let passes = |paper: &Published| {
                has_passed(
                    &group(Settings {
                        paper,
                        is_quick: true,
                    })
                    .unwrap(),
                )
            };
            assert!(passes(&paper), "{index}");
            spoil(&mut paper);
            assert!(!passes(&paper), "{index}");
        }
    }
}
