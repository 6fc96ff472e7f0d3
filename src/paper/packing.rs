//! A packing that proves `spf` optimal for one n, as evidence that `verify` can check.
//!
//! Stars alone cannot do it. Near √n there are classes of equal size, among which the products of
//! two primes can be shared out in many equally good ways, and at n = 6,497 no packing of stars and
//! cycles is tight any more. So the primes above ∛(3n) and their products go into one web, which is
//! always tight, and stars cover the rest.

use super::reference::spf;
use super::signatures::Signatures;
use crate::arithmetic::primes_up_to;
use crate::bound::cover::Cover;
use crate::oracle::{Gcd, from_fn};
use crate::verifier::{Certificate, Shape};
use crate::{Oracle, Result, memory};

/// Up to here no web is used, so that the certificate needs only the rules for stars.
const STARS_ALONE: u64 = 6000;
/// The conflicts of an integer are left uncovered after this many rounds of `EVICTIONS`.
const ROUNDS: usize = 300;
const EVICTIONS: usize = 1000;

/// Refuses integers whose packing would not fit in memory.
pub(crate) fn ensure_fits(integers: &Gcd) -> Result<()> {
    let last = integers.last();
    // The verifier has a bit for each pair, which is half of what the cover has.
    let tables = Cover::<Gcd>::memory(integers.vertices()).saturating_mul(3) / 2;
    let rows = last.saturating_mul(last).saturating_mul(2);
    memory::ensure(
        tables.saturating_add(rows),
        format_args!("a certificate for n = {last}"),
    )
}

/// Packs the integers from 2, one at a time. The result is not yet verified, and may not be tight.
/// It is `None` if `should_stop`, which is told each integer as it arrives, ever says so.
pub(crate) fn pack(
    integers: &Gcd,
    seed: u64,
    should_stop: &dyn Fn(u64) -> bool,
) -> Result<Option<Certificate>> {
    let (signatures, in_web) = (Signatures::new(integers), web_members(integers));
    // The search must leave the web's pairs alone, so it is told that they are neutral.
    let outside_web = from_fn(integers.vertices(), |a, b| match in_web[a] & in_web[b] {
        true => 0,
        false => signatures.weight(a, b),
    });
    let mut cover = Cover::new(&outside_web, &spf(integers)?, seed);
    let mut certificate = Certificate::default();
    for n in integers.first()..=integers.last() {
        if should_stop(n) {
            return Ok(None);
        }
        // What could not be covered a moment ago is not worth the full effort until the end.
        let is_urgent = cover.uncovered() == 0 || n == integers.last();
        cover.add_vertex();
        for _ in 0..if is_urgent { ROUNDS } else { 1 } {
            cover.retry();
            cover.work(EVICTIONS);
            if cover.uncovered() == 0 {
                break;
            }
        }
        cover.retire(|star| certificate.push(Shape::Star, 1, star));
    }
    for star in cover.open_stars() {
        certificate.push(Shape::Star, 1, &star);
    }
    let web: Vec<u32> = (0..)
        .zip(&in_web)
        .filter_map(|(vertex, is_in)| is_in.then_some(vertex))
        .collect();
    certificate.push(Shape::Web, 1, &web);
    Ok(Some(certificate))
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
