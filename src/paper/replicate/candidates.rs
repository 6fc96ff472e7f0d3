//! Table 2 and the remark after it: the integers with three prime factors that Table 1 leaves open.
//!
//! The paper walks through a class for each candidate. One table of the class's running size
//! answers for all of them, in a few look-ups each.

use std::time::Instant;

use super::check::{Check, Settings, unless};
use super::classes::small_primes;
use super::thresholds::quotient;
use crate::Result;
use crate::arithmetic::{SmallestFactors, primes_up_to, sieve_segment, signed_divisors};

/// The class of a prime p is p times the integers with no prime factor below p: a bit for each.
pub(super) struct RoughTable {
    prime: u64,
    /// Each word of 64 bits, after the number of bits that are set before it.
    words: Vec<(u32, u64)>,
}

impl RoughTable {
    /// For the class of `prime`, up to `limit`.
    pub(super) fn new(prime: u64, limit: u64) -> Self {
        let length = (limit / prime + 1) as usize;
        let mut words = vec![(0, u64::MAX); length.div_ceil(64)];
        words[0].1 &= !1;
        sieve_segment(0, length, primes_up_to(prime - 1), |at, _| {
            words[at / 64].1 &= !(1 << (at % 64))
        });
        for at in 1..words.len() {
            words[at].0 = words[at - 1].0 + words[at - 1].1.count_ones();
        }
        Self { prime, words }
    }

    /// How many members are at most `x`.
    pub(super) fn size(&self, x: u64) -> i64 {
        let at = x / self.prime;
        let (before, bits) = self.words[at as usize / 64];
        i64::from(before + (bits << (63 - at % 64)).count_ones())
    }

    /// Friends less enemies of `n` among the members below it. Its distinct prime `factors` must
    /// all be above the class's, so that the multiples of a divisor d are d times the members.
    pub(super) fn score(&self, n: u64, factors: &[u64]) -> i64 {
        let multiples = |(d, sign): (u64, i64)| sign * self.size((n - 1) / d);
        self.size(n - 1)
            - 2 * signed_divisors(factors)
                .into_iter()
                .map(multiples)
                .sum::<i64>()
    }
}

/// An integer with three distinct prime factors or more.
struct Candidate {
    n: u64,
    /// Ascending.
    factors: Vec<u64>,
}

impl Candidate {
    fn is_product_of_three(&self) -> bool {
        self.factors.len() == 3 && self.factors.iter().product::<u64>() == self.n
    }

    /// Whether it is p·q²·r with p < q < r.
    fn has_square_in_the_middle(&self) -> bool {
        matches!(self.factors[..], [p, q, r] if p * q * q * r == self.n)
    }
}

/// The integers below `limit` that have at least three prime factors, of which `prime` is least.
fn candidates(prime: u64, limit: u64) -> Vec<Candidate> {
    let last = ((limit - 1) / prime) as u32;
    let (sieve, mut factors) = (SmallestFactors::up_to(last), Vec::new());
    let candidate = |rest: u32| {
        factors.clear();
        factors.push(prime);
        sieve.factor(rest, |factor| {
            factors.extend(Some(u64::from(factor)).filter(|&factor| factor != prime))
        });
        (factors.len() >= 3 && factors[1] > prime).then(|| Candidate {
            n: prime * u64::from(rest),
            factors: factors.clone(),
        })
    };
    (3..=last).step_by(2).filter_map(candidate).collect()
}

fn repelled(class: &RoughTable, candidate: &Candidate) -> Option<String> {
    unless(class.score(candidate.n, &candidate.factors) < 0, || {
        format!("n = {}", candidate.n)
    })
}

pub(super) fn checks(settings: Settings) -> Result<Vec<Check>> {
    let primes = small_primes();
    let number = |prime: u64| primes.partition_point(|&p| p <= prime);
    let (mut checks, mut cases) = (Vec::new(), Vec::new());
    for (prime, printed) in settings.paper.candidates {
        let i = number(prime);
        let limit = quotient(&primes, i, i - 1, 3).0;
        let (found, class) = (
            candidates(prime, limit),
            RoughTable::new(primes[i - 2], limit),
        );
        checks.push(Check::equal(
            format_args!("Table 2: n({prime})"),
            printed,
            found.len(),
        ));
        cases.extend(found.iter().map(|candidate| repelled(&class, candidate)));
    }
    checks.push(Check::for_all(
        "Table 2: each candidate has more enemies than friends in the class before its own",
        cases,
    ));

    let ((prime, printed), started) = (settings.paper.remark, Instant::now());
    let found = candidates(prime, settings.paper.n0);
    let class = RoughTable::new(primes[number(prime) - 2], settings.paper.n0);
    let claim =
        format!("Remark, p = {prime}: the same for every n < n0 with three prime factors or more");
    let mut remark = Check::for_all(
        claim,
        found.iter().map(|candidate| repelled(&class, candidate)),
    );
    remark.seconds = Some(started.elapsed().as_secs_f64());

    let count =
        |keep: fn(&Candidate) -> bool| found.iter().filter(|candidate| keep(candidate)).count();
    let by_found_rule = count(|candidate| !candidate.has_square_in_the_middle());
    let as_described = Check::equal(
        format_args!("Remark, p = {prime}: the candidates, as products p·q·r of three primes"),
        printed,
        count(Candidate::is_product_of_three),
    );
    checks.extend([
        as_described.slip_if(by_found_rule == printed),
        Check::equal(
            format_args!(
                "Remark, p = {prime}: the candidates, as all with three primes or more but p·q²·r"
            ),
            printed,
            by_found_rule,
        ),
        remark,
    ]);
    Ok(checks)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::replicate::classes::Classes;

    #[test]
    fn the_table_agrees_with_direct_counting() {
        let classes = Classes::up_to(6000);
        for j in 1..=6 {
            let table = RoughTable::new(classes.prime(j), 6000);
            for n in 2..=6000 {
                assert_eq!(table.size(n), classes.class(j, n).len() as i64, "{j} {n}");
                if classes.class_of(n) > j {
                    assert_eq!(
                        table.score(n, &classes.factors(n)),
                        classes.score(j, n),
                        "{j} {n}"
                    );
                }
            }
        }
    }
}
