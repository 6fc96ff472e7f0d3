//! Where integers begin to stray, and Table 1, past whose entries they cannot.

use std::cmp::Ordering;

use crate::parallel;

use super::check::{Check, Settings, listed, unless};
use super::classes::{small_primes, totient};
use crate::Result;
use crate::arithmetic::{SmallestFactors, signed_divisors};

pub(super) fn irregular_integers(settings: Settings) -> Result<Vec<Check>> {
    let (n0, primes) = (settings.paper.n0, small_primes());
    // Every odd multiple of 3 is tried, in order, up to a little past the published one.
    let thirds = (n0 / 3 + 1000) as u32;
    let sieve = SmallestFactors::up_to(thirds);
    let is_below_a_third = |&k: &u32| {
        // With n = 3k, φ(n) < n/3 says that the primes other than 3 leave less than half.
        let (mut left, mut whole) = (1, 1);
        sieve.factor(k, |p| {
            if p != 3 {
                (left, whole) = (left * (p - 1), whole * p)
            }
        });
        2 * left < whole
    };
    let first_of = |halves: std::ops::Range<usize>| {
        halves
            .map(|half| 2 * half as u32 + 1)
            .find(is_below_a_third)
    };
    let least = parallel::map(parallel::ranges(thirds as usize / 2, 1 << 16), first_of)
        .into_iter()
        .flatten()
        .next();
    let least = least.map_or("none".to_owned(), |k| (3 * u64::from(k)).to_string());
    let mut checks = vec![Check::equal(
        "n0 is the least odd multiple of 3 with φ(n) < n/3",
        n0.to_string(),
        least,
    )];
    for multiplier in settings.paper.irregular_multiples {
        let n = multiplier * n0;
        let factors: Vec<u64> = primes
            .iter()
            .copied()
            .filter(|&p| n.is_multiple_of(p))
            .collect();
        let saving = lead_of_even_class(n, &factors, &primes);
        let claim = format!(
            "{multiplier}·n0 is irregular; the conflicts that it saves in the even class of spf"
        );
        checks.push(Check::new(claim, "positive", saving, saving > 0));
    }
    // For a given number of prime factors, consecutive primes give the least n and the least φ(n)/n.
    let products = (3..15).map(|end| (primes[2..end].iter().product(), &primes[2..end]));
    let n1 = products
        .into_iter()
        .find(|&(n, factors)| lead_of_even_class(n, factors, &primes) > 0);
    checks.push(Check::equal(
        "n_1: the least product of primes from 5 on that prefers the even class",
        settings.paper.n1,
        n1.map_or(0, |found| found.0),
    ));
    Ok(checks)
}

/// How much the even class of `spf` outscores the class of the smallest of the factors of odd n.
fn lead_of_even_class(n: u64, factors: &[u64], primes: &[u64]) -> i64 {
    let smaller = &primes[..primes.partition_point(|&p| p < factors[0])];
    let multiples = |(d, sign): (u64, i64)| sign * ((n - 1) / factors[0] / d) as i64;
    let own_class: i64 = signed_divisors(smaller).into_iter().map(multiples).sum();
    (n as i64 - 1) / 2 - totient(n, factors) as i64 - own_class
}

/// The floor of (2^(t+j−2) + 2^(i−2))/T, and whether that is a whole number. It is exact: the
/// denominator of T is the product of the first i + t − 1 primes.
pub(super) fn quotient(primes: &[u64], i: usize, j: usize, t: usize) -> (u64, bool) {
    let product = |range: std::ops::Range<usize>, less: u64| -> i128 {
        primes[range].iter().map(|p| i128::from(p - less)).product()
    };
    let factors = i - 1..i - 1 + t;
    let own = product(0..i - 1, 1) * product(i..factors.end, 0);
    let earlier = product(0..j - 1, 1)
        * product(j..i - 1, 0)
        * (2 * product(factors.clone(), 1) - product(factors.clone(), 0));
    let (numerator, denominator) = (own + earlier, product(0..factors.end, 0));
    // Long multiplication, a bit at a time, since the whole product would not fit.
    let error: u64 = (1 << (t + j - 2)) + (1 << (i - 2));
    let (mut whole, mut rest) = (0, 0);
    for bit in (0..=error.ilog2()).rev() {
        rest = 2 * rest + i128::from(error >> bit & 1) * denominator;
        (whole, rest) = (2 * whole + rest / numerator, rest % numerator);
    }
    (whole as u64, rest == 0)
}

/// n_1(i, j, t) as it is defined: the least integer that is at least 1 + the quotient.
fn threshold(primes: &[u64], i: usize, j: usize, t: usize) -> u64 {
    let (floor, is_whole) = quotient(primes, i, j, t);
    floor + if is_whole { 1 } else { 2 }
}

pub(super) fn table(settings: Settings) -> Result<Vec<Check>> {
    let (paper, primes) = (settings.paper, &small_primes());
    let least_product = |i: usize, t: usize| primes[i - 1..i - 1 + t].iter().product::<u64>();
    let mut checks = Vec::new();
    for (i, printed) in (3..).zip(&paper.thresholds) {
        let computed = (1..=printed.len()).map(|t| quotient(primes, i, i - 1, t).0);
        let claim = format!(
            "Table 1, i = {i}, p = {}: the floor of the quotient, t = 1 to {}",
            primes[i - 1],
            printed.len()
        );
        checks.push(Check::equal(claim, listed(printed), listed(computed)));
    }
    let are_floors = checks.iter().all(Check::is_confirmed);
    let claim = "Table 1 prints n_1 as it is defined, with its \"1 +\"; n_1(3,2,1)";
    checks.push(
        Check::equal(claim, paper.thresholds[0][0], threshold(primes, 3, 2, 1)).slip_if(are_floors),
    );

    let italics = |order: Ordering| {
        let rows = (3..).zip(paper.thresholds.iter().zip(paper.upright));
        let entries =
            rows.flat_map(|(i, (row, upright))| (1..=row.len()).map(move |t| (i, t, t > upright)));
        entries.map(move |(i, t, is_italic)| {
            let is_so = threshold(primes, i, i - 1, t).cmp(&least_product(i, t)) == order;
            unless(is_so == is_italic, || format!("i = {i}, t = {t}"))
        })
    };
    let reversed = Check::for_all(
        "Table 1: the italics are where n_1 < the least product of t primes",
        italics(Ordering::Less),
    );
    let printed = Check::for_all(
        "Table 1: the italics are where n_1 > that product, as printed",
        italics(Ordering::Greater),
    );
    checks.extend([reversed.clone(), printed.slip_if(reversed.is_confirmed())]);

    let lengths = |i: usize| (1..).take_while(move |&t| least_product(i, t) <= paper.n0);
    let rising =
        (3..=20).flat_map(|i| lengths(i).flat_map(move |t| (3..i - 1).map(move |j| (i, j, t))));
    let rising = rising.map(|(i, j, t)| {
        unless(
            threshold(primes, i, j, t) <= threshold(primes, i, j + 1, t),
            || format!("i = {i}, j = {j}, t = {t}"),
        )
    });
    checks.push(Check::for_all("n_1(i,j,t) rises with j, i ≤ 20", rising));
    let past = lengths(20).map(|t| {
        unless(threshold(primes, 20, 19, t) > paper.n0, || {
            format!("t = {t}")
        })
    });
    checks.push(Check::for_all("n_1(20,19,t) > n0", past));
    Ok(checks)
}
