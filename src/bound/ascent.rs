//! Proximal coordinate ascent on the multipliers, in single precision.
//!
//! Each pair has a fraction x, for how much it is together, and a pull z = x + t·r, where r is its
//! reduced weight and t the step length. A pass raises the multiplier of each row that clip(z)
//! violates, and lowers the others. Then x moves to clip(z).
//!
//! Only changes to the multipliers are worked out here. The relaxation adds them to exact integers
//! and takes z afresh from those, so rounding errors never build up.

use crate::Run;

/// A row as the ascent sees it. Multipliers are scaled by t.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// Its pairs with the coefficient 1 come first, and then those with −1.
    pub(super) positive: u32,
    pub(super) length: u32,
    pub(super) limit: f32,
    /// The change that would take the multiplier to zero.
    pub(super) floor: f32,
    pub(super) change: f32,
    /// The mean of `change` over the last passes, which is steadier than its last value.
    pub(super) mean: f32,
}

/// The passes in a round of the usual length, and how many of the last are averaged.
pub(super) const PASSES: usize = 12;
const AVERAGED: usize = 6;
/// Each step goes this many times as far as is sure to gain.
const OVERSHOOT: f32 = 1.2;
/// A step of up to this length need not count the pairs whose pulls are further than that from the
/// range 0 to 1, since it cannot move their fractions. In a large star that is nearly all.
const REACH: f32 = 0.1;
/// The rows between two looks at the clock.
const BATCH: usize = 1 << 12;
/// Past this many pairs their pulls leave the cache, and are fetched for a few rows ahead.
const CACHED_PAIRS: usize = 1 << 18;
const FETCHED_ROWS: usize = 16;

#[inline]
pub(super) fn clip(pull: f32) -> f32 {
    let above = if pull > 0.0 { pull } else { 0.0 };
    if above < 1.0 { above } else { 1.0 }
}

/// One round, which leaves the means in the terms. It is false if the run ends first.
pub(super) fn ascend(
    terms: &mut [Term],
    pairs: &[u32],
    pulls: &mut [f32],
    fractions: &mut [f32],
    passes: usize,
    run: &mut Run,
) -> bool {
    let is_cached = pulls.len() < CACHED_PAIRS;
    for left in (0..passes).rev() {
        let mut rest = pairs;
        for batch in terms.chunks_mut(BATCH) {
            if pairs.len() > BATCH && run.is_over() {
                return false;
            }
            for few in batch.chunks_mut(if is_cached { BATCH } else { FETCHED_ROWS }) {
                if !is_cached {
                    let entries = few.iter().map(|term| term.length as usize).sum();
                    fetch(&rest[..entries], pulls);
                }
                rest = pass(few, rest, pulls);
            }
        }
        for (fraction, pull) in fractions.iter_mut().zip(pulls.iter_mut()) {
            let next = clip(*pull);
            *pull += next - *fraction;
            *fraction = next;
        }
        if left < AVERAGED {
            (terms.iter_mut()).for_each(|term| term.mean += term.change * (1.0 / AVERAGED as f32));
        }
    }
    true
}

/// Reads the pulls of these pairs in a loop of its own, so that the cache misses overlap.
fn fetch(pairs: &[u32], pulls: &[f32]) {
    let bits = pairs.iter().map(|&pair| pulls[pair as usize].to_bits());
    std::hint::black_box(bits.fold(0, |all, one| all ^ one));
}

/// Returns the pairs of the rows that follow.
fn pass<'a>(terms: &mut [Term], mut pairs: &'a [u32], pulls: &mut [f32]) -> &'a [u32] {
    for term in terms {
        let own;
        (own, pairs) = pairs.split_at(term.length as usize);
        let least = term.floor - term.change;
        if let (2, &[a, b, c]) = (term.positive, own) {
            let [a, b, c] = [a, b, c].map(|pair| pair as usize);
            let excess = clip(pulls[a]) + clip(pulls[b]) - clip(pulls[c]) - term.limit;
            let step = excess * (OVERSHOOT / 3.0);
            let step = if step > least { step } else { least };
            term.change += step;
            pulls[a] -= step;
            pulls[b] -= step;
            pulls[c] += step;
            continue;
        }
        let (positive, negative) = own.split_at(term.positive as usize);
        let mut near = 0;
        let mut sum = |pairs: &[u32]| -> f32 {
            let mut sum = 0.0;
            for &pair in pairs {
                let pull = pulls[pair as usize];
                sum += clip(pull);
                near += u32::from((pull - 0.5).abs() < 0.5 + REACH);
            }
            sum
        };
        let excess = OVERSHOOT * (sum(positive) - sum(negative) - term.limit);
        let mut step = excess / own.len().max(1) as f32;
        if step.abs() < REACH {
            step = (excess / near.max(1) as f32).clamp(-REACH, REACH);
        }
        let step = if step > least { step } else { least };
        if step != 0.0 {
            term.change += step;
            (positive.iter()).for_each(|&pair| pulls[pair as usize] -= step);
            (negative.iter()).for_each(|&pair| pulls[pair as usize] += step);
        }
    }
    pairs
}
