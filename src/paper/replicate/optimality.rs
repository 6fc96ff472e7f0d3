//! Beyond the paper: which partition is optimal, by the proof in docs/optimality.md.

use std::ops::RangeInclusive;

use super::check::{Check, Settings};
use super::experiment::EXPERIMENT_RANGE;
use crate::Result;
use crate::number::{N0, grouped};
use crate::paper::movers::{Origin, windows};
use crate::paper::optimality::{Claim, has_shape_throughout, prove};

/// The ends of the ranges that are proved in the quick and the whole replication.
const QUICK_RANGE: u64 = 100_000;
const RANGE: u64 = N0 - 1;

pub(super) fn checks(settings: Settings) -> Result<Vec<Check>> {
    let last = if settings.is_quick {
        QUICK_RANGE
    } else {
        RANGE
    };
    let every_n = format!("spf is optimal, every n ≤ {}", grouped(last.into()));
    let likely = format!("highly likely for n ≤ {EXPERIMENT_RANGE}");
    let (before, at) = ("spf is optimal at n0 − 1", "modified is optimal at n0");
    Ok(vec![
        proved(&every_n, &likely, Claim::Spf, 2..=last)?,
        proved(before, "not proved", Claim::Spf, N0 - 1..=N0 - 1)?,
        proved(at, "not proved", Claim::Greedy, N0..=N0)?,
    ])
}

pub(super) fn first_failure(settings: Settings) -> Result<Vec<Check>> {
    let shape = "Beyond the paper: an optimum is spf with a few movers, every n ≤ 10^18";
    let failure = "Beyond the paper: the least n at which greedy is not optimal";
    let gaining = "Beyond the paper: the integer whose move gains there";
    let excess = "Beyond the paper: greedy's conflicts there, less the optimum";
    let (n, integer, conflicts) = settings.paper.first_failure;
    if settings.is_quick {
        return Ok(vec![
            Check::skipped(shape, "not proved"),
            Check::skipped(failure, n),
            Check::skipped(gaining, integer),
            Check::skipped(excess, conflicts),
        ]);
    }
    let has_shape = has_shape_throughout();
    let verdict = if has_shape { "proved" } else { "a test fails" };
    let open = prove(Claim::Greedy, 2..=2 * n, &|| false, &|_| {})?.open;
    let found = open.first().and_then(|case| Some((case, case.gain()?)));
    let best = found.filter(|(case, _)| has_shape && case.is_only_move);
    Ok(vec![
        Check::new(shape, "not proved", verdict, has_shape),
        Check::equal(failure, n, found.map_or(0, |(case, _)| case.n())),
        Check::equal(gaining, integer, found.map_or(0, |(_, gain)| gain.integer)),
        Check::equal(excess, conflicts, best.map_or(0, |best| best.1.conflicts)),
    ])
}

pub(super) fn first_mover_from_five(settings: Settings) -> Result<Vec<Check>> {
    let claim = "Beyond the paper: the candidate n_1 is the first integer to leave the class of 5";
    let n1 = settings.paper.n1;
    if settings.is_quick {
        return Ok(vec![Check::skipped(claim, n1)]);
    }
    let first = windows(2 * n1).find_map(|at| at.movers[Origin::Five as usize].first().copied());
    Ok(vec![Check::equal(claim, n1, first.unwrap_or(0))])
}

fn proved(text: &str, published: &str, claim: Claim, range: RangeInclusive<u64>) -> Result<Check> {
    let open = prove(claim, range, &|| false, &|_| {})?.open;
    let computed = match open.first() {
        Some(case) => format!("test {} fails at n = {}", case.test(), case.n()),
        None => "proved".to_owned(),
    };
    let text = format!("Beyond the paper: {text}");
    Ok(Check::new(text, published, computed, open.is_empty()))
}
