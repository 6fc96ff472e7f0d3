//! Holds each bound against a slower and plainer count, and shows that the checker can fail.

use std::cell::RefCell;

use num_integer::gcd;
use rand::RngExt;

use super::block::{cover, primes_for, test_block};
use super::counted::{Census, Counted};
use super::counts::{Counts, Set};
use super::estimated::{Estimated, LOG_PRIMES, Tables, WITH_MOMENTS};
use super::list::{Frequencies, List};
use super::rivals::Rivals;
use super::search::{Candidate, Precision};
use super::*;
use crate::arithmetic::{CoprimeCounts, SmallestFactors, exact};
use crate::number::N0;
use crate::paper::movers::{Listed, Origin, Window};
use crate::random::seeded;

const FIRST_FAILURE: u64 = 2_670_211_268_262_500;
const GAINING: u64 = 2_379_871_896_957_555;

fn between(lo: u64, hi: u64) -> Interval {
    Interval { lo, hi }
}

fn is_rough(m: u64, p: u32) -> bool {
    (2..p.into()).all(|d| !m.is_multiple_of(d))
}

fn members(set: Set, primes: &[u32], n: u64) -> impl Iterator<Item = u64> {
    (2..=n).filter(move |&m| match set {
        Set::Class(p) => is_rough(m, primes[p]) && m.is_multiple_of(primes[p].into()),
        Set::After(p) => is_rough(m, primes[p + 1]),
    })
}

/// The pairs of sets whose friends the stage of p asks for.
fn lists_of(p: usize) -> Vec<(Set, Set)> {
    let (own, later) = (Set::Class(p), Set::After(p));
    let earlier = (0..p).filter(|_| p < 3).map(Set::Class);
    let earlier = earlier.flat_map(|class| [(own, class), (later, class)]);
    earlier.chain([(own, later), (later, own)]).collect()
}

#[test]
fn exact_counts_are_those_that_gcds_find() {
    let primes = primes_for(0);
    let census = Census::new(&primes[..7], 1400);
    for (n, p) in [8, 125, 1400]
        .into_iter()
        .flat_map(|n| (0..6).map(move |p| (n, p)))
    {
        let counts = Counted(&census, between(n, n));
        let size = members(Set::Class(p), &primes, n).count();
        assert_eq!(counts.size(p), size as f64);
        for (of, among) in lists_of(p) {
            let among_all: Vec<u64> = members(among, &primes, n).collect();
            let friends = |v| among_all.iter().filter(|&&m| gcd(m, v) > 1).count();
            let expected: Vec<usize> = members(of, &primes, n).map(friends).collect();
            let list = counts.friends(of, among);
            for x in 0..=among_all.len() {
                let above = expected.iter().filter(|&&v| v > x).count();
                assert_eq!(
                    list.count_above(x as f64).floor(),
                    above as f64,
                    "{n} {of:?}"
                );
            }
        }
    }
}

#[test]
fn the_functions_on_lists_bound_their_definitions() {
    let mut random = seeded(1);
    for _ in 0..2000 {
        let mut draw = |end: i32| f64::from(random.random_range(0..end));
        let mut values: Vec<f64> = (0..draw(9) as usize).map(|_| draw(20) - 2.0).collect();
        let list = List::new(values.clone(), Frequencies::Counts(vec![1.0; values.len()]));
        let (c, b) = (draw(20) + 1.0, draw(30));
        let excess: f64 = values.iter().map(|v| (v - c).max(0.0)).sum();
        assert!((excess..excess + 1e-9).contains(&list.excess(c)));
        values.sort_by(|a, b| b.total_cmp(a));
        let top = |j: usize| values.iter().take(j).map(|v| v.max(0.0)).sum::<f64>();
        let most = (0..200).rfind(|&j| j as f64 * c <= b + top(j)).unwrap();
        assert!(most as f64 <= list.most(c, b) && list.most(c, b) <= 2.0 * (b + top(9)) / c + 1e-9);
    }
}

#[test]
fn estimates_hold_against_exact_counts_throughout_an_interval() {
    let (primes, wide) = (primes_for(0), between(50_000, 300_000));
    let census = Census::new(&primes[..9], wide.hi as u32);
    let tables = Tables::new(&primes, 9, wide.hi);
    for (n, p) in [50_000, 131_071, 300_000]
        .into_iter()
        .flat_map(|n| (0..8).map(move |p| (n, p)))
    {
        let (counted, unit) = (Counted(&census, between(n, n)), n as f64);
        for interval in [wide, between(n, n)] {
            let estimated = Estimated(&tables, interval);
            assert!(estimated.size(p) * unit <= counted.size(p));
            for d in (primes[p].into()..2 * n).step_by(97) {
                assert!(estimated.multiples(p, d) * unit >= counted.multiples(p, d));
            }
            for (of, among) in lists_of(p) {
                let (bound, list) = (estimated.friends(of, among), counted.friends(of, among));
                assert!(bound.max() * unit >= list.max(), "{n} {of:?} {among:?}");
                for x in [0.0, 0.3, 0.6, 0.9, 0.99].map(|share| share * list.max()) {
                    assert!(bound.count_above(x / unit) * unit >= list.count_above(x));
                    assert!(bound.excess(x / unit) * unit * unit >= list.excess(x));
                }
            }
            // With few primes, the term for all the larger ones carries much of the sum.
            let pairs = counted.friends(Set::Class(p), Set::After(p)).excess(0.0);
            for primes in [&primes[..], &primes[..80]] {
                assert!(Rivals::new(&counted, primes, p, n).pairs(0.0) >= pairs - 1e-3);
                let rivals = Rivals::new(&estimated, primes, p, interval.hi);
                assert!(rivals.pairs(0.0) * unit * unit >= pairs);
            }
        }
    }
}

#[test]
fn the_moments_hold_against_exact_sums() {
    let (primes, sieve) = (primes_for(0), SmallestFactors::up_to(500_000));
    let tables = Tables::new(&primes, WITH_MOMENTS + 1, 0);
    let sets = (0..WITH_MOMENTS).flat_map(|p| [(p, Set::Class(p)), (p, Set::After(p))]);
    for ((p, set), n) in sets.flat_map(|set| [(set, 10_000), (set, 500_000)]) {
        let mut sums = [0.0; list::MOMENTS];
        for m in members(set, &primes, n) {
            let (mut h, mut power) = (0.0, 1.0 / n as f64);
            sieve.factor(m as u32, |q| {
                let is_seen = primes[p] < q && q < LOG_PRIMES;
                h -= f64::from(u8::from(is_seen)) * libm::log1p(-1.0 / f64::from(q));
            });
            for sum in &mut sums {
                (*sum, power) = (*sum + power, power * h);
            }
        }
        let bounds = Estimated(&tables, between(n, n)).moments(set);
        assert!(sums.iter().zip(bounds).all(|(&sum, m)| sum <= m.upper));
        assert!(bounds[1].upper < 2.0 * sums[1], "{set:?} {n}");
    }
    // Their error term: Φ_r(y) ≤ δ_r·y + √y, where the excess has the period 2310.
    for &r in &primes[..=WITH_MOMENTS] {
        let rough: Vec<u64> = (1..=2310).filter(|&m| is_rough(m, r)).collect();
        for (count, y) in (1..).map(f64::from).zip(rough.iter().map(|&y| y as f64)) {
            assert!(count <= rough.len() as f64 / 2310.0 * y + y.sqrt());
        }
    }
}

#[test]
fn the_mean_friends_hold_against_gcds() {
    let (primes, n) = (primes_for(0), 3_000_000);
    let tables = Tables::new(&primes, WITH_MOMENTS + 1, n);
    let others = [vec![7, 11, 17, 19, 23], vec![7, 29], vec![1009]];
    let rough: Vec<u64> = (1..=n / 13).filter(|&m| is_rough(m, 7)).collect();
    let (mut friends, mut log) = (0.0, 0.0);
    for factors in &others {
        let v: u64 = factors.iter().product();
        friends += rough.iter().filter(|&&m| gcd(m, v) > 1).count() as f64 / 3.0;
        log -= (factors.iter().map(|&q| libm::log1p(-1.0 / q as f64) / 3.0)).sum::<f64>();
    }
    let bound = Estimated(&tables, between(n, n)).mean_friends(3, 13, exact(log)) * n as f64;
    assert!(friends <= bound && bound < 1.2 * friends);
}

/// The expected values are those of another program, to four digits.
#[test]
fn the_bound_of_test_c_is_as_computed_independently() {
    let (primes, last) = (primes_for(N0), 10u64.pow(18));
    let tables = Tables::new(&primes, 7, last);
    let counts = Estimated(&tables, between(10u64.pow(13), last));
    for (p, lambda, expected) in [(3, 0.0303, 0.4319), (4, 0.0376, 0.6044), (5, 0.0297, 0.548)] {
        let (mut rivals, s) = (Rivals::new(&counts, &primes, p, last), counts.size(p));
        (0..30).for_each(|_| rivals.tighten(lambda * s, s - lambda * s));
        assert!((rivals.most_friends() / s - expected).abs() < 3e-4, "{p}");
    }
}

#[test]
fn every_n_lies_in_one_interval_that_passed_or_is_open() {
    let mut random = seeded(4);
    for _ in 0..200 {
        let (lo, length) = (random.random_range(8..100), random.random_range(0..300));
        let (bad, seen) = (
            [0; 3].map(|_| random.random_range(8..400)),
            RefCell::new(Vec::new()),
        );
        let test = |Interval { lo, hi }| {
            if bad.iter().any(|n| (lo..=hi).contains(n)) {
                return Err(Open::new(lo, Test::D, 7));
            }
            seen.borrow_mut().extend(lo..=hi);
            Ok(())
        };
        let open = cover(between(lo, lo + length), &test, &|| false).unwrap();
        let (failed, passed): (Vec<_>, Vec<_>) = (lo..=lo + length).partition(|n| bad.contains(n));
        assert!(open.iter().map(Open::n).eq(failed) && seen.take() == passed);
    }
    assert_eq!(cover(between(8, 9), &|_| Ok(()), &|| true), None);
    let parts = parts(2, N0);
    assert!(parts.windows(2).all(|pair| pair[0].hi + 1 == pair[1].lo));
    for start in [2, ESTIMATED_FROM, MOVERS_FROM] {
        assert!(parts.iter().any(|part| part.lo == start));
    }
}

#[test]
fn the_tests_fail_where_the_bounds_are_too_weak_or_the_claim_is_false() {
    let primes = primes_for(N0);
    let tables = Tables::new(&primes, WITH_MOMENTS + 1, N0);
    let failure = |first, lo, hi| {
        let interval = between(lo, hi);
        let case = test_block(&Estimated(&tables, interval), &primes, first, interval).err();
        case.map(|case| (case.test(), case.prime()))
    };
    assert_eq!(failure(4, 121, N0), Some(("A", 11)));
    assert_eq!(failure(0, 30_000, 30_000), Some(("C", 5)));
    // An interval that starts below 10^8 allows no mover, and n0 is one.
    assert_eq!(failure(0, MOVERS_FROM - 1, N0), Some(("B", 3)));
    assert_eq!(failure(0, MOVERS_FROM, N0), None);
    let (late, early) = (between(MOVERS_FROM, N0), between(1_000_000, N0));
    let case = test_block(&Estimated(&tables, early), &primes, 0, late).unwrap_err();
    assert_eq!(case.test(), "M");
}

fn search(window: &Window, interval: Interval, list: &[&Candidate]) -> Option<Open> {
    match Search::new(window, LONGEST_PERIOD, &|| false).run(interval, list) {
        Err(Halt::Found(case)) => Some(case),
        _ => None,
    }
}

/// Listing the earlier movers takes too long here, so their number is given.
#[test]
fn greedy_is_refused_at_its_first_failure() {
    let (n, primes) = (FIRST_FAILURE, movers::primes_for(FIRST_FAILURE));
    let arrival = Window::new(GAINING..=GAINING, [58_000_000, 1], &primes);
    let list = [&arrival.borderline[0]];
    let mut window = Window::new(n - 1_000_000_000..=n + 2, [0, 3], &primes);
    window.before[0] = 65_302_502 - window.moved(n)[0];
    let case = search(&window, between(n - 1_000_000_000, n + 2), &list).unwrap();
    let gain = case.gain().unwrap();
    assert_eq!((case.n, gain.integer, gain.conflicts), (n, GAINING, 1));
    assert_eq!(search(&window, between(n + 1, n + 2), &list), None);
    // Were there two such integers, then a loss of 1 for each alone would settle nothing.
    let both = search(&window, between(n + 2, n + 2), &[list[0]; 2]).unwrap();
    assert_eq!((both.n, both.gain), (n + 2, None));
    assert!(case.is_only_move && !both.is_only_move);

    let coprime = CoprimeCounts::new(1).count(&list[0].0.primes, n / 2);
    let own = Origin::Three.size(n);
    assert_eq!((coprime, own), (445_035_276_679_587, 445_035_211_377_083));
    assert_eq!(n / 2 - 2 * coprime + 65_302_505, 445_035_146_074_581);
    assert_eq!(own - 1 - 65_302_502, 445_035_146_074_580);
}

/// Any integers of the two classes will do, and short periods leave many terms to bound.
#[test]
fn the_bounds_on_a_gain_hold_at_every_n_and_are_exact_at_one() {
    let (mut random, window) = (seeded(5), &windows(2).next().unwrap());
    for round in 0..300 {
        let origin = Origin::BOTH[round % 2];
        let mut primes = vec![origin.prime()];
        primes.extend([7, 11, 13, 41].into_iter().filter(|_| random.random()));
        let radical: u64 = primes.iter().map(|&q| u64::from(q)).product();
        let (power, is_mover) = (u64::from(origin.prime()), random.random());
        let totient: u64 = primes.iter().map(|&q| u64::from(q) - 1).product();
        let (integer, totient) = (power * radical, power * totient);
        let listed = Listed {
            integer,
            totient,
            origin,
            primes,
        };
        let lo = integer + random.random_range(0..1000);
        let hi = lo + random.random_range(0..1 << (round % 10));
        let coprimes = &mut CoprimeCounts::new(1);
        let lead = |n| lone_gain(origin, &listed.primes, &(2..=n), coprimes) + [18, 12][round % 2];
        let gain = |lead| if is_mover { 2 - lead } else { lead };
        let gains: Vec<Total> = (lo..=hi).map(lead).map(gain).collect();
        let candidate = (listed, is_mover);
        let mut search = Search::new(window, 1 << (round % 9), &|| false);
        let mut bound =
            |hi, precision| search.most_gain(&candidate, between(lo, hi), [[8, 2]; 2], precision);
        assert_eq!(bound(lo, Precision::Close), gains[0]);
        let least = bound(hi, Precision::Close).min(bound(hi, Precision::Rough));
        assert!(gains.iter().all(|&gain| gain <= least), "{round}");
    }
}
