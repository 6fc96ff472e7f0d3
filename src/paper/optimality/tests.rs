//! Holds the checker to a slow twin, which knows only the definitions and plain gcds.

use rand::RngExt;

use super::block::{Block, Failure, RESOLUTION};
use super::counts::{Primes, Rough};
use super::list::List;
use super::range::{cover, for_each_block};
use super::slow::{self, Row};
use super::stage::{Bounds, Class, Stage, Test};
use super::{Claim, Interval, N1, Open, parts, prove};
use crate::number::N0;
use crate::random::seeded;

const EXACT: i64 = i64::MAX;

fn between(lo: u32, hi: u32) -> Interval {
    Interval { lo, hi }
}

fn each_block(interval: Interval, mut visit: impl FnMut(&Block, Interval)) {
    for_each_block(interval, &mut |block, interval| {
        visit(block, interval);
        Some(())
    });
}

/// Visits the stages of `spf` that pass test A. A block ends at the first that fails any test.
fn each_stage(interval: Interval, resolution: i64, mut visit: impl FnMut(&Stage, Bounds)) {
    each_block(interval, |block, interval| {
        let (friends, mut classes) = (block.friends(interval.hi, resolution), Vec::new());
        for _ in &friends {
            let stage = Stage::new(interval, block.primes, block.rough, &friends, &classes);
            let Ok(bounds) = stage.test_a() else { break };
            visit(&stage, bounds);
            let Ok(next) = stage.run() else { break };
            classes = next;
        }
    });
}

fn row(stage: &Stage, Bounds { lambda, eta, z }: Bounds) -> Row {
    let (p, first) = (stage.p().into(), stage.first_lambda());
    let (max_h, max_f) = (stage.h.max(), stage.f.max());
    [p, stage.s, first, lambda, eta, z, max_h, max_f]
}

fn rows(interval: Interval, resolution: i64) -> Vec<Row> {
    let mut rows = Vec::new();
    each_stage(interval, resolution, |stage, bounds| {
        rows.push(row(stage, bounds))
    });
    rows
}

fn entries(list: &List) -> Vec<i64> {
    let run = |&(value, count): &(i64, i64)| std::iter::repeat_n(value, count as usize);
    list.runs().iter().flat_map(run).collect()
}

#[test]
fn the_tables_count_as_trial_division_does() {
    let hi = 600_000;
    let primes = Primes::new(hi);
    let expected: Vec<i64> = slow::primes_from(2).take_while(|&p| p < 300_000).collect();
    for (before, (p, &q)) in (0..).zip(primes.starting_at(2).zip(&expected)) {
        let counts = (primes.count(p - 1), primes.count(p));
        assert_eq!((i64::from(p), counts), (q, (before, before + 1)));
    }
    let mut rough = Rough::first(hi);
    while rough.p < 40 {
        let mut count = 0;
        for x in 0..=hi / rough.p {
            count += i64::from(x > 0 && slow::is_rough(x.into(), rough.p.into()));
            assert_eq!(rough.phi(x), count, "{} {x}", rough.p);
        }
        rough = rough.next(&primes, hi);
    }
}

#[test]
fn the_functions_on_lists_follow_their_definitions() {
    let mut random = seeded(1);
    for _ in 0..2000 {
        let mut draw = |range: std::ops::Range<i64>| random.random_range(range);
        let list = List::new(
            (0..draw(0..5))
                .map(|_| (draw(-2..20), draw(0..4)))
                .collect(),
        );
        let (c, b, written_out) = (draw(1..20), draw(0..30), entries(&list));
        assert_eq!(list.most(c, b.into()), slow::most(&written_out, c, b));
        assert_eq!(list.excess(c), slow::excess(&written_out, c).into());
    }
}

#[test]
fn exact_lists_hold_the_friends_that_gcds_find() {
    for hi in [8, 30, 125, 729, 1400] {
        each_block(between(hi, hi), |block, _| {
            let primes: Vec<i64> = block.rough.iter().map(|rough| rough.p.into()).collect();
            for (friends, &p) in block.friends(hi, EXACT).iter().zip(&primes) {
                let class = |t| slow::class(t, hi.into());
                let later = slow::rest(p + 1, hi.into());
                let f = slow::list(slow::friends(&class(p), &later));
                assert_eq!(entries(&friends.f), f, "{hi} {p}");
                for (g, &t) in friends.g.iter().zip(&primes) {
                    let expected = slow::list(slow::friends(&later, &class(t)));
                    assert_eq!(entries(g), expected, "{hi} {p} {t}");
                }
            }
        });
    }
}

#[test]
fn the_slow_twin_has_the_same_values_and_verdicts() {
    let mut random = seeded(2);
    let mut intervals: Vec<Interval> = (8..=130).map(|n| between(n, n)).collect();
    for _ in 0..60 {
        let hi = random.random_range(125..700);
        intervals.push(between(hi - random.random_range(0..hi * 2 / 3), hi));
    }
    intervals.extend([between(1331, 1400), between(2197, 2197)]);
    let mut verdicts = Vec::new();
    for interval in intervals {
        let mut expected_rows = Vec::new();
        each_block(interval, |block, Interval { lo, hi }| {
            let primes = match block.rough[0].p {
                2 if hi < 125 => vec![2, 3],
                2 => vec![2, 3, 5],
                p => vec![p.into()],
            };
            let expected = slow::block(&primes, lo.into(), hi.into(), &mut expected_rows);
            let verdict = block.test(Claim::Spf, between(lo, hi), &block.friends(hi, EXACT));
            assert_eq!(
                verdict.map_err(|failure| failure.test),
                expected,
                "{lo} {hi}"
            );
            verdicts.push(expected);
        });
        let mut rows = rows(interval, EXACT);
        rows.retain(|row| row[0] != 5 || interval.hi >= 125);
        assert_eq!(rows, expected_rows, "{interval:?}");
    }
    for verdict in [Ok(()), Err(Test::A), Err(Test::B)] {
        assert!(verdicts.contains(&verdict), "{verdict:?}");
    }
}

/// Small n seldom reach these two tests, so they are given bounds on both sides of failing.
#[test]
fn tests_c_and_d_agree_with_the_slow_twin_on_any_bounds() {
    let (mut random, mut verdicts) = (seeded(3), Vec::new());
    for hi in [400, 1500, 2500, 5000] {
        each_stage(between(hi, hi), EXACT, |stage, _| {
            for _ in 0..6 {
                let (p, s) = (stage.p().into(), stage.s);
                let [lambda, eta] = [0; 2].map(|_| random.random_range(0..s / 3));
                let z = s - lambda - eta;
                let bounds = Bounds { lambda, eta, z };
                let found = [stage.test_c(bounds).is_ok(), stage.test_d(bounds).is_ok()];
                assert_eq!(found[0], slow::test_c(p, hi.into(), lambda, z), "{hi} {p}");
                assert_eq!(found[1], slow::test_d(p, hi.into(), s, eta, z), "{hi} {p}");
                verdicts.push(found);
            }
        });
    }
    assert!(verdicts.contains(&[true; 2]) && verdicts.contains(&[false; 2]));
}

#[test]
fn fast_lists_are_above_the_exact_ones_entry_by_entry() {
    let mut raised = 0;
    for (hi, resolution) in [(3000, 8), (40_000, 64), (250_000, RESOLUTION)] {
        each_block(between(hi, hi), |block, _| {
            let [fast, exact] = [resolution, EXACT].map(|resolution| {
                let stages = block.friends(hi, resolution).into_iter();
                stages.flat_map(|friends| friends.g.into_iter().chain([friends.f]))
            });
            for (fast, exact) in fast.zip(exact) {
                let (fast, exact) = (entries(&fast), entries(&exact));
                assert!(fast.len() >= exact.len(), "{hi}");
                assert!(fast.iter().zip(&exact).all(|(a, b)| a >= b), "{hi}");
                raised += usize::from(fast != exact);
            }
        });
    }
    assert!(raised > 20, "{raised}");
}

#[test]
fn an_interval_has_no_stronger_bounds_than_any_n_in_it() {
    let mut compared = 0;
    for (lo, hi) in [(400, 430), (2200, 2300), (20_000, 20_040)] {
        let whole = rows(between(lo, hi), RESOLUTION);
        for n in lo..=hi {
            let single = rows(between(n, n), EXACT);
            for weak in &whole {
                let strong = single.iter().find(|row| row[0] == weak[0]).unwrap();
                // s and z are lower bounds, and the rest upper bounds.
                let signs = [0, -1, 1, 1, 1, -1, 1, 1];
                let is_weaker = |at: usize| signs[at] * (weak[at] - strong[at]) >= 0;
                assert!((0..8).all(is_weaker), "{n} {weak:?} {strong:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn every_n_lies_in_one_interval_that_passed_or_is_open() {
    let mut random = seeded(4);
    let failure = Failure {
        test: Test::D,
        prime: 7,
    };
    for _ in 0..200 {
        let lo = random.random_range(8..100);
        let range = between(lo, lo + random.random_range(0..300));
        let bad = [0; 3].map(|_| random.random_range(8..400));
        let mut seen = Vec::new();
        let mut test = |Interval { lo, hi }| {
            if bad.iter().any(|n| (lo..=hi).contains(n)) || lo < hi && random.random() {
                return Err(failure);
            }
            seen.extend(lo..=hi);
            Ok(())
        };
        let open = cover(range, &mut test, &|| false).unwrap();
        assert!(open.iter().all(|case| bad.contains(&(case.n as u32))));
        seen.extend(open.iter().map(|case| case.n as u32));
        seen.sort_unstable();
        assert!(seen.into_iter().eq(range.lo..=range.hi));
    }
    assert_eq!(cover(between(8, 9), &mut |_| Ok(()), &|| true), None);
}

#[test]
fn parts_and_blocks_leave_no_gap() {
    for (first, last) in [(2, 2), (2, N1 - 1), (N0, N0 + 1)] {
        let mut next = first;
        for part in parts(first..=last) {
            assert!(u64::from(part.lo) == next && part.lo <= part.hi);
            next = u64::from(part.hi) + 1;
        }
        assert_eq!(next, last + 1);
    }
    let blocks = |lo, hi| {
        let mut found = Vec::new();
        each_block(between(lo, hi), |block, range| {
            found.push((block.rough[0].p, range.lo, range.hi));
        });
        found
    };
    assert_eq!(blocks(2, 7), []);
    assert_eq!(blocks(2, 342), [(2, 8, 342)]);
    let expected = [(2, 400, 1331), (7, 400, 1331), (11, 1331, 1331)];
    assert_eq!(blocks(400, 1331), expected);
}

/// Counts only the lists that the row's stage needs, since exact ones are slow.
fn assert_exact_row(n: u64, expected: Row) {
    let (mut found, p) = (None, expected[0] as u32);
    each_block(between(n as u32, n as u32), |block, interval| {
        let stages = &block.rough[..block.rough.len() - 1];
        if let Some(at) = stages.iter().position(|rough| rough.p == p) {
            let (primes, rough) = (block.primes, &block.rough[..at + 2]);
            let friends = Block { primes, rough }.friends(interval.hi, EXACT);
            let mut classes = Vec::new();
            for _ in 0..at {
                let stage = Stage::new(interval, primes, rough, &friends, &classes);
                classes = stage.run().unwrap();
            }
            let stage = Stage::new(interval, primes, rough, &friends, &classes);
            found = Some(row(&stage, stage.test_a().unwrap()));
        }
    });
    assert_eq!(found, Some(expected), "{n}");
}

#[test]
fn too_wide_an_interval_fails_tests_c_and_d() {
    let mut failures = Vec::new();
    each_block(between(2_000_000, 2_500_000), |block, interval| {
        let friends = block.friends(interval.hi, RESOLUTION);
        failures.extend(block.test(Claim::Spf, interval, &friends).err());
    });
    for (test, prime) in [(Test::C, 7), (Test::D, 59)] {
        assert!(failures.contains(&Failure { test, prime }), "{failures:?}");
    }
}

#[test]
fn exact_lists_give_the_documented_values() {
    assert_exact_row(1000, [2, 500, 188, 1, 28, 471, 0, 272]);
    assert_exact_row(
        1_000_000,
        [3, 166_667, 63_421, 0, 0, 166_667, 138_948, 152_809],
    );
    assert_exact_row(1_000_000, [7, 38_095, 13_862, 608, 0, 37_487, 0, 57_550]);
}

#[test]
#[ignore = "exact lists at n0 are slow"]
fn exact_lists_give_the_documented_values_at_n0() {
    let before = [
        3, 18_591_072, 7_074_660, 1, 12, 18_591_059, 17_619_100, 18_105_025,
    ];
    assert_exact_row(N0 - 1, before);
    let at = [
        3, 18_591_073, 7_074_664, 5, 12, 18_591_056, 19_277_980, 19_277_980,
    ];
    assert_exact_row(N0, at);
}

#[test]
fn spf_fails_test_b_at_n0_and_greedy_passes() {
    let open = |claim, range| prove(claim, range, &|| false, &|_| {}).unwrap().open;
    let failure = Failure {
        test: Test::B,
        prime: 3,
    };
    assert_eq!(open(Claim::Spf, N0..=N0), [Open { n: N0, failure }]);
    assert_eq!(open(Claim::Greedy, N0 - 1..=N0), []);
}

/// Test B* has a margin that only large n meet, and shifts the sizes by the movers that it allows.
#[test]
fn the_stage_with_movers_needs_a_large_n() {
    for (n, passes) in [(10_000_000, false), (25_000_000, true)] {
        for_each_block(between(n, n), &mut |block, interval| {
            let friends = block.friends(n, RESOLUTION);
            let stage =
                |earlier| Stage::new(interval, block.primes, block.rough, &friends, earlier);
            let even = stage(&[]).run().unwrap();
            let three = stage(&even);
            let Bounds { lambda, eta, .. } = three.test_a().unwrap();
            let class = |size, guests| Class {
                size: size - lambda,
                guests,
            };
            let expected = match passes {
                true => Ok(vec![class(even[0].size, three.e[0]), class(three.s, eta)]),
                false => Err(Test::BStar),
            };
            assert_eq!(three.run_with_movers(), expected, "{n}");
            None
        });
    }
}
