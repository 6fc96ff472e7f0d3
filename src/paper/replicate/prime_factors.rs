//! Lemmas 6 to 8: integers with one or two prime factors, and those with only large ones.

use std::collections::BTreeSet;

use super::candidates::RoughTable;
use super::check::{Check, Settings, unless};
use super::classes::{Classes, small_primes};
use crate::Result;
use crate::arithmetic::primes_up_to;
use crate::sort::sort_by;

const POWER_RANGE: u64 = 100_000;
const PRODUCT_RANGE: u64 = 5000;
const TWO_PRIME_RANGE: u64 = 1_000_000;
const PRIME_COUNT_RANGE: u64 = 5_000_000;

pub(super) fn checks(settings: Settings) -> Result<Vec<Check>> {
    let classes = Classes::up_to(TWO_PRIME_RANGE);
    let mut checks = prime_powers(&classes, settings.paper.n0);
    checks.extend(two_primes(&classes));
    checks.extend(prime_counts(settings.paper.n0));
    Ok(checks)
}

/// The union of the sets, each times its multiplier.
fn union(parts: impl IntoIterator<Item = (u64, Vec<u64>)>) -> BTreeSet<u64> {
    let scaled = |(multiplier, set): (u64, Vec<u64>)| set.into_iter().map(move |m| multiplier * m);
    parts.into_iter().flat_map(scaled).collect()
}

/// For each integer with its distinct prime factors, ascending: whether its own class, where all
/// are its friends, outscores each class before it.
fn stay_home(limit: u64, integers: &[(u64, Vec<u64>)]) -> Vec<Option<String>> {
    let largest = integers
        .iter()
        .map(|(_, factors)| factors[0])
        .max()
        .unwrap_or(0);
    let mut best_earlier = vec![0; integers.len()];
    let mut cases = vec![None; integers.len()];
    for prime in small_primes()
        .into_iter()
        .take_while(|&prime| prime <= largest)
    {
        let class = RoughTable::new(prime, limit);
        for (at, (n, factors)) in integers.iter().enumerate() {
            if factors[0] > prime {
                best_earlier[at] = class.score(*n, factors).max(best_earlier[at]);
            } else if factors[0] == prime {
                let own = class.size(n - 1);
                cases[at] = unless(
                    own > best_earlier[at] || own == 0 && best_earlier[at] == 0,
                    || format!("n = {n}"),
                );
            }
        }
    }
    cases
}

fn prime_powers(classes: &Classes, n0: u64) -> Vec<Check> {
    let powers = (3..=POWER_RANGE)
        .step_by(2)
        .filter_map(|n| match classes.factors(n)[..] {
            [p] if p < n => Some((n, p)),
            _ => None,
        });
    let identity = powers.flat_map(|(n, p)| {
        (1..classes.class_of(p)).map(move |j| {
            let parts = (1..n.ilog(p)).map(|k| (p.pow(k), classes.split(j, n / p.pow(k)).1));
            unless(union(parts) == union([(1, classes.split(j, n).0)]), || {
                format!("n = {n}, j = {j}")
            })
        })
    });
    let primes = small_primes().into_iter().skip(1).take_while(|&p| p <= 67);
    let mut powers: Vec<_> = primes
        .flat_map(|p| (1..=(n0 - 1).ilog(p)).map(move |k| (p.pow(k), vec![p])))
        .collect();
    sort_by(&mut powers, Ord::cmp);
    vec![
        Check::for_all(
            format_args!(
                "Lemma 6: B(j,p^α) is the union of the p^k·E(j,p^(α−k)), p^α ≤ {POWER_RANGE}"
            ),
            identity,
        ),
        Check::for_all(
            "Lemma 6: p^α < n0 prefers its own class, 3 ≤ p ≤ 67",
            stay_home(n0, &powers),
        ),
    ]
}

fn two_primes(classes: &Classes) -> [Check; 2] {
    let with_two = |limit: u64| {
        (3..=limit)
            .step_by(2)
            .map(|n| (n, classes.factors(n)))
            .filter(|(_, factors)| factors.len() == 2)
    };
    let products = with_two(PRODUCT_RANGE).filter(|(n, factors)| factors[0] * factors[1] == *n);
    let identity = products.flat_map(|(n, factors)| {
        let (p, q) = (factors[0], factors[1]);
        (1..classes.class_of(p)).map(move |j| {
            let (friends, enemies) = (|n| classes.split(j, n).0, |n| classes.split(j, n).1);
            let first = union([(q, enemies(p)), (p, enemies(q)), (p, friends(q))]);
            let second = union([
                (q, enemies(p)),
                (p, enemies(q)),
                (p * p, enemies(q / p)),
                (p * p, friends(q / p / p)),
            ]);
            unless(first == union([(1, friends(n))]) && first == second, || {
                format!("n = {n}, j = {j}")
            })
        })
    });
    let is_covered = |(n, factors): &(u64, Vec<u64>)| {
        factors[0] <= 53 || factors[0] * factors[1] == *n && factors[0] <= 541
    };
    let covered: Vec<_> = with_two(TWO_PRIME_RANGE).filter(is_covered).collect();
    [
        Check::for_all(
            format_args!("Lemma 7: the two unions that give B(j,pq), pq ≤ {PRODUCT_RANGE}"),
            identity,
        ),
        Check::for_all(
            format_args!(
                "Lemma 7: p^α·q^β with p ≤ 53, and pq with p ≤ 541, prefer their own class, n ≤ {TWO_PRIME_RANGE}"
            ),
            stay_home(TWO_PRIME_RANGE, &covered),
        ),
    ]
}

fn prime_counts(n0: u64) -> [Check; 2] {
    let mut counts = vec![0u32; PRIME_COUNT_RANGE as usize + 1];
    primes_up_to(PRIME_COUNT_RANGE)
        .into_iter()
        .for_each(|prime| counts[prime as usize] = 1);
    (1..counts.len()).for_each(|x| counts[x] += counts[x - 1]);
    let pi = |x: u64| counts[x as usize];
    // Both sides depend only on the whole part of x, and the right one is largest at t = 41.
    let first = (1u64..)
        .take_while(|x| x.pow(3) <= n0 * n0)
        .last()
        .unwrap_or(1);
    let lemma = (first..=PRIME_COUNT_RANGE).map(|x| {
        unless(pi(x) - pi(x.isqrt()) > 18 * pi(x / 41) + 56, || {
            format!("x = {x}")
        })
    });
    let bounds = (59..=PRIME_COUNT_RANGE).map(|x| {
        let log = libm::log(x as f64);
        let (count, main) = (f64::from(pi(x)), x as f64 / log);
        unless(
            main * (1.0 + 0.5 / log) < count && count < main * (1.0 + 1.5 / log),
            || format!("x = {x}"),
        )
    });
    [
        Check::for_all(
            format_args!(
                "Lemma 8: π(x) − π(√x) > 18π(x/41) + 56, n0^(2/3) ≤ x ≤ {PRIME_COUNT_RANGE}"
            ),
            lemma,
        ),
        Check::for_all(
            format_args!(
                "Lemma 8: the bounds on π(x) that it cites, whole x from 59 to {PRIME_COUNT_RANGE}"
            ),
            bounds,
        ),
    ]
}
