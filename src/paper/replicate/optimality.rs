//! Beyond the paper: which partition is optimal, by the proof in docs/optimality.md.

use std::ops::RangeInclusive;

use super::check::{Check, Settings};
use super::experiment::EXPERIMENT_RANGE;
use crate::Result;
use crate::number::{N0, grouped};
use crate::paper::optimality::{Claim, prove};

/// The ends of the ranges that are proved in the quick and the whole replication.
const QUICK_RANGE: u64 = 100_000;
const RANGE: u64 = 1_000_000;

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

fn proved(text: &str, published: &str, claim: Claim, range: RangeInclusive<u64>) -> Result<Check> {
    let open = prove(claim, range, &|| false, &|_| {})?.open;
    let computed = match open.first() {
        Some(case) => format!("test {} fails at n = {}", case.test(), case.n()),
        None => "proved".to_owned(),
    };
    let text = format!("Beyond the paper: {text}");
    Ok(Check::new(text, published, computed, open.is_empty()))
}
