//! Proves `spf` optimal for one n after another, each time repairing the packing for n − 1.
//!
//! Stars alone cannot do it. Near √n there are classes of equal size, among which the products of
//! two primes can be shared out in many equally good ways, and at n = 6,497 no packing of stars and
//! cycles is tight any more. So the primes above ∛(3n) and their products go into one web, which is
//! always tight, and stars cover the rest. As that grows, the packing is built anew in stages.

use std::ops::{ControlFlow, RangeInclusive};

use super::signatures::Signatures;
use super::{spf, spf_conflicts};
use crate::arithmetic::primes_up_to;
use crate::bound::audit::Audit;
use crate::bound::cover::Cover;
use crate::oracle::{Gcd, from_fn};
use crate::verifier::{Certificate, Shape};
use crate::{Error, Oracle, Result, Total, memory};

/// Up to here no web is used, so that the proof needs only the rules for stars.
const STARS_ALONE: u64 = 6000;
/// A stage ends at most this many times as far out as it starts. It has to build up its packing
/// from n = 2, but that is only 1/16 of its work.
const STAGE: u64 = 4;
/// An n is left open after this many rounds of `EVICTIONS`.
const ROUNDS: usize = 300;
const EVICTIONS: usize = 1000;

/// What is known of the integers 2..=n.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) n: u64,
    /// The conflicts of `spf`, counted without the search.
    pub(crate) conflicts: Total,
    /// The bound that the verifier accepted.
    pub(crate) lower_bound: Total,
}

impl Step {
    pub(crate) fn is_proved(&self) -> bool {
        self.lower_bound == self.conflicts
    }
}

/// Tells `report` of every n in the range, in order, and of no others but as `None`, until it
/// breaks. If it never does, `certificate` receives the packing for the last n.
pub(crate) fn prove(
    range: RangeInclusive<u64>,
    seed: u64,
    mut certificate: Option<&mut Certificate>,
    mut report: impl FnMut(Option<Step>) -> ControlFlow<()>,
) -> Result<()> {
    let (first, last) = range.into_inner();
    // The verifier has a bit for each pair, which is half of what the cover has.
    let mut bytes = Cover::<Gcd>::memory(Gcd::new(2, last)?.vertices()).saturating_mul(3) / 2;
    if certificate.is_some() {
        bytes = bytes.saturating_add(last.saturating_mul(last).saturating_mul(2));
    }
    memory::ensure(bytes, format_args!("a proof up to {last}"))?;
    let earlier_end = |&end: &u64| {
        Some(if end > STARS_ALONE {
            (end / STAGE).max(STARS_ALONE)
        } else {
            0
        })
    };
    let ends = std::iter::successors(Some(last), earlier_end).take_while(|&end| end >= first);
    let mut start = first;
    for end in ends.collect::<Vec<_>>().into_iter().rev() {
        let keep = certificate.take_if(|_| end == last);
        if prove_stage(start..=end, seed, keep, &mut report)?.is_break() {
            break;
        }
        start = end + 1;
    }
    Ok(())
}

fn prove_stage(
    range: RangeInclusive<u64>,
    seed: u64,
    mut certificate: Option<&mut Certificate>,
    report: &mut impl FnMut(Option<Step>) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let integers = Gcd::new(2, *range.end())?;
    let (signatures, in_web) = (Signatures::new(&integers), web_members(&integers));
    // The search must leave the web's pairs alone, so it is told that they are neutral.
    let outside_web = from_fn(integers.vertices(), |a, b| match in_web[a] & in_web[b] {
        true => 0,
        false => signatures.weight(a, b),
    });
    let mut cover = Cover::new(&outside_web, &spf(&integers)?, seed);
    let mut audit = Audit::new(&integers);
    let (mut changes, mut was_closed) = (Vec::new(), true);
    for (vertex, &is_in_web) in in_web.iter().enumerate() {
        let n = integers.integer(vertex);
        cover.add_vertex();
        // What could not be covered a moment ago is not worth the full effort again.
        let is_urgent = was_closed && range.contains(&n) || n == *range.start();
        for _ in 0..if is_urgent { ROUNDS } else { 1 } {
            cover.retry();
            cover.work(EVICTIONS);
            if cover.uncovered() == 0 {
                break;
            }
        }
        was_closed = cover.uncovered() == 0;
        cover.take_changes(&mut changes);
        let checked = if is_in_web {
            audit.extend_web(vertex)
        } else {
            Ok(())
        };
        let checked = checked.and_then(|()| audit.update(&changes, vertex + 1));
        let lower_bound = checked.map_err(|flaw| {
            Error::input(format_args!(
                "the verifier refused a row at n = {n}: {flaw:?}"
            ))
        })?;
        cover.retire(|place, star| {
            audit.retire(place);
            if let Some(certificate) = &mut certificate {
                certificate.push(Shape::Star, 1, star);
            }
        });
        let step = match range.contains(&n) {
            true => Some(Step {
                n,
                conflicts: spf_conflicts(&Gcd::new(2, n)?)?.conflicts,
                lower_bound,
            }),
            false => None,
        };
        if report(step).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    if let Some(certificate) = certificate {
        cover
            .open_stars()
            .for_each(|star| certificate.push(Shape::Star, 1, &star));
        let web: Vec<u32> = (0..)
            .zip(&in_web)
            .filter_map(|(vertex, is_in)| is_in.then_some(vertex))
            .collect();
        certificate.push(Shape::Web, 1, &web);
    }
    Ok(ControlFlow::Continue(()))
}

/// The products of two distinct primes above ∛(3n), and those primes. With a lower floor, some
/// product of three primes would need stars whose leaves' pairs belong to the web.
fn web_members(integers: &Gcd) -> Vec<bool> {
    let last = integers.last();
    let mut members = vec![false; integers.vertices()];
    if last > STARS_ALONE {
        let primes = primes_up_to(last).into_iter().map(u64::from);
        let primes: Vec<u64> = primes.skip_while(|p| p.pow(3) <= 3 * last).collect();
        for (at, &q) in primes.iter().enumerate() {
            for &p in primes[..at].iter().take_while(|&&p| p * q <= last) {
                [p, q, p * q]
                    .into_iter()
                    .for_each(|m| members[m as usize - 2] = true);
            }
        }
    }
    members
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spf_is_proved_optimal_past_where_triangles_suffice() {
        let mut steps = Vec::new();
        let keep = |step: Option<Step>| {
            steps.extend(step);
            ControlFlow::Continue(())
        };
        prove(2..=1400, 1, None, keep).unwrap();
        assert!(steps.iter().map(|step| step.n).eq(2..=1400));
        assert!(steps.iter().all(Step::is_proved));
        assert_eq!(steps[500 - 2].lower_bound, 13_312);
    }
}
