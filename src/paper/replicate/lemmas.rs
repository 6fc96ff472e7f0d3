//! Lemmas 2 to 5, against direct counting. Inequalities are cleared of fractions, so are exact.

use num_integer::gcd;

use super::check::{Check, Settings, unless};
use super::classes::{Classes, totient};
use crate::Result;
use crate::arithmetic::signed_divisors;

const FLOOR_RANGE: u64 = 2000;
const LARGEST_U: u64 = 100;
const SIZE_RANGE: u64 = 100_000;
const SCORE_RANGE: u64 = 10_000;
/// The classes that the paper's proof applies the estimates to.
const CLASSES: usize = 20;

pub(super) fn checks(_: Settings) -> Result<Vec<Check>> {
    let classes = Classes::up_to(SIZE_RANGE);
    let mut checks = floors(&classes);
    checks.extend(sizes(&classes));
    checks.extend(scores(&classes));
    Ok(checks)
}

fn odd(limit: u64) -> impl Iterator<Item = u64> {
    (3..=limit).step_by(2)
}

/// The share of the integers that are in class i, as a numerator and a denominator.
fn density(classes: &Classes, i: usize) -> (i128, i128) {
    let smaller = (1..i).map(|l| i128::from(classes.prime(l)));
    let (numerator, denominator) = smaller.fold((1, classes.prime(i).into()), |(a, b), p| {
        (a * (p - 1), b * p)
    });
    let common = gcd(numerator, denominator);
    (numerator / common, denominator / common)
}

fn floors(classes: &Classes) -> Vec<Check> {
    let pairs = || {
        let divisors = |n| {
            signed_divisors(&classes.factors(n))
                .into_iter()
                .map(move |(d, _)| (n, d))
        };
        odd(FLOOR_RANGE).flat_map(divisors)
    };
    let general = pairs().flat_map(|(n, d)| {
        let coprime = (1..=LARGEST_U).filter(move |&u| gcd(u, n) == 1);
        coprime.map(move |u| {
            unless((n - 1) / (u * d) == (n / d - 1) / u, || {
                format!("n = {n}, d = {d}, u = {u}")
            })
        })
    });
    let halved = |n: u64, d: u64, denominator: u64| {
        unless((n - 1) / (2 * d) * denominator == n - d, || {
            format!("n = {n}, d = {d}")
        })
    };
    let intended = Check::for_all(
        format_args!("Lemma 2, u = 2: [(n−1)/2d] = (n−d)/2d, odd n ≤ {FLOOR_RANGE}"),
        pairs().map(|(n, d)| halved(n, d, 2 * d)),
    );
    // The denominator has the k-th prime where the k-th prime factor of n is meant.
    let printed = pairs().filter(|&(_, d)| d > 1).map(|(n, d)| {
        let q = classes.factors(d)[0];
        let k = classes.factors(n).partition_point(|&factor| factor <= q);
        halved(n, d, 2 * d / q * classes.prime(k))
    });
    vec![
        Check::for_all(
            format_args!(
                "Lemma 2: [(n−1)/ud] = [(n/d−1)/u], odd n ≤ {FLOOR_RANGE}, u ≤ {LARGEST_U}"
            ),
            general,
        ),
        Check::for_all(
            "Lemma 2, u = 2, as printed with p for q in a denominator",
            printed,
        )
        .slip_if(intended.is_confirmed()),
        intended,
    ]
}

fn sizes(classes: &Classes) -> [Check; 3] {
    let size = |i, u| classes.class(i, u).len() as u64;
    let densities: Vec<_> = (2..=CLASSES).map(|i| (i, density(classes, i))).collect();
    let estimates = odd(SIZE_RANGE).flat_map(|u| {
        densities.iter().map(move |&(i, (numerator, denominator))| {
            let error = i128::from(size(i, u)) * denominator - i128::from(u) * numerator;
            unless(error.abs() <= denominator << (i - 2), || {
                format!("u = {u}, i = {i}")
            })
        })
    });
    let evens = odd(SIZE_RANGE).map(|u| unless(size(1, u) == (u - 1) / 2, || format!("u = {u}")));
    let threes = odd(SIZE_RANGE)
        .step_by(3)
        .map(|n| unless(6 * size(2, n - 1) == n - 3, || format!("n = {n}")));
    [
        Check::for_all(
            format_args!("Lemma 3: |S(1,u)| = (u−1)/2, odd u ≤ {SIZE_RANGE}"),
            evens,
        ),
        Check::for_all(
            format_args!(
                "Lemma 3: |S(i,u)| is within 2^(i−2), odd u ≤ {SIZE_RANGE}, i ≤ {CLASSES}"
            ),
            estimates,
        ),
        Check::for_all(
            format_args!("|S(2,n−1)| = (n−3)/6, odd multiples of 3 up to {SIZE_RANGE}"),
            threes,
        ),
    ]
}

fn scores(classes: &Classes) -> [Check; 2] {
    let estimates = odd(SCORE_RANGE).flat_map(|n| {
        let factors = classes.factors(n);
        let (whole, coprime, t) = (
            i128::from(n),
            i128::from(totient(n, &factors)),
            factors.len(),
        );
        (2..classes.class_of(n).min(CLASSES + 1)).map(move |j| {
            let (numerator, denominator) = density(classes, j);
            let estimate = (whole - 1) * numerator * (whole - 2 * coprime);
            let error = i128::from(classes.score(j, n)) * denominator * whole - estimate;
            unless(error.abs() <= (denominator * whole) << (t + j - 2), || {
                format!("n = {n}, j = {j}")
            })
        })
    });
    let evens = odd(SCORE_RANGE).map(|n| {
        let ((friends, enemies), half) = (classes.split(1, n), totient(n, &classes.factors(n)) / 2);
        unless(
            enemies.len() as u64 == half && friends.len() as u64 == (n - 1) / 2 - half,
            || format!("n = {n}"),
        )
    });
    [
        Check::for_all(
            format_args!(
                "Lemma 4: |B| − |E| is within 2^(t+j−2), odd n ≤ {SCORE_RANGE}, j ≤ {CLASSES}"
            ),
            estimates,
        ),
        Check::for_all(
            format_args!(
                "Lemma 5: |E(1,n)| = φ(n)/2, and |B(1,n)| is the rest, odd n ≤ {SCORE_RANGE}"
            ),
            evens,
        ),
    ]
}
