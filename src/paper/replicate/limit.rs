//! Beyond the paper: the densities that bound the share of greedy's even class, for Theorem 4 of
//! docs/optimality.md.
//!
//! r(m) is the product of 1 − 1/q over the primes q ≥ 5 of m.

use super::check::{Check, Settings};
use crate::arithmetic::{Enclosure, TotientLaw, exact, primes_up_to};
use crate::{Result, parallel};

const LAST_PRIME: u32 = 2_000_000;
/// The larger primes add more than `UNSEEN` with a chance below e^(1 − `LAST_PRIME`·`UNSEEN`).
const UNSEEN: f64 = 1.5e-5;
const UNSEEN_CHANCE: f64 = 1e-12;

pub(super) fn checks(settings: Settings) -> Result<Vec<Check>> {
    let (least, most) = settings.paper.excess_share;
    let claim = "Beyond the paper: the share of greedy's even class, less 1/2, ends up in";
    let published = format!("{least:e} to {most:e}");
    if settings.is_quick {
        return Ok(vec![Check::skipped(claim, published)]);
    }
    let primes = &primes_up_to(LAST_PRIME.into())[2..];
    let (down, up) = parallel::join(
        || TotientLaw::new(primes, false),
        || TotientLaw::new(primes, true),
    );
    let log =
        |millionths: u32| (Enclosure::from(1_000_000 - millionths) / 1e6).minus_log_of_complement();
    let odd_with_r_up_to = |millionths| {
        let chance = up.chance_beyond((log(millionths) - UNSEEN).lower) + up.lost + UNSEEN_CHANCE;
        (chance / 2.0).upper
    };
    let lower = (down.chance_beyond(log(499_999).upper) / 6.0).lower;
    let upper = odd_with_r_up_to(500_001);
    let strays_are_few = moment_bound(primes) < 2e-6 && odd_with_r_up_to(501_000) < 8.8e-8;
    let holds = strays_are_few && least < lower && upper < most;
    let computed = format!("{lower:.4e} to {upper:.4e}");
    Ok(vec![Check::new(claim, published, computed, holds)])
}

/// At least the share of the integers up to any x that have r < 0.501, by the mean of r^-60.
fn moment_bound(primes: &[u32]) -> f64 {
    let power = |x: Enclosure| (0..60).fold(exact(1.0), |power, _| power * x);
    let factor = |&q: &u32| (power(Enclosure::from(q) / (q - 1)) - 1.0) / q + 1.0;
    // Each larger prime has a factor below 1 + 61/q².
    let larger = exact(1.0) / (exact(1.0) - exact(61.0) / LAST_PRIME);
    let mean = primes.iter().map(factor).fold(larger, |all, one| all * one);
    (mean * power(exact(501.0) / 1000.0)).upper
}
