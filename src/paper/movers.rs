//! Greedy's partition of the integers from its movers alone, by Theorem 2 of docs/optimality.md.
//!
//! A mover is an odd integer that greedy puts in the even class. It lies in the class of 3 or of 5,
//! and its ρ = φ(a)/a is below a threshold θ or barely above. A walk over sets of primes lists those
//! integers, which are about one in 4·10^7. No solver uses this.

use std::ops::RangeInclusive;

use crate::arithmetic::{CoprimeCounts, primes_up_to};
use crate::number::N0;
use crate::{Error, Result, Total, parallel};

/// The theorem holds to 10^18, but the walk would need primes past 2³².
const MAX_LISTED: u64 = 100_000_000_000_000_000;
/// An integer is borderline if ρ is within 3·10^-5 of θ, which is 9 parts in `PARTS`.
const BAND: u64 = 9;
const PARTS: u64 = 300_000;
/// A window holds some 2.4 million movers at most.
const WIDEST_WINDOW: u64 = 100_000_000_000_000;
/// The tables for the saving are this short, since it meets many and should find them in the cache.
const SAVING_PERIOD: u32 = 1 << 18;

/// A class that movers leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Three,
    Five,
}

/// e3 and e5: how many movers have left each class.
pub(super) type Moved = [u64; 2];

impl Origin {
    pub(super) const BOTH: [Self; 2] = [Self::Three, Self::Five];

    pub(super) fn prime(self) -> u32 {
        [3, 5][self as usize]
    }

    /// 30·θ.
    pub(super) fn threshold(self) -> u64 {
        [10, 13][self as usize]
    }

    /// The members of the class in `spf` up to n.
    pub(super) fn size(self, n: u64) -> u64 {
        match self {
            Self::Three => (n + 3) / 6,
            Self::Five => (n + 25) / 30 + (n + 5) / 30,
        }
    }

    /// What the movers add to the even class's lead over this one. All are friends, through 5.
    pub(super) fn pull(self, moved: Moved) -> u64 {
        moved[0] + moved[1] + moved[self as usize]
    }
}

/// An integer with ρ < θ + 3·10^-5.
#[derive(Clone, Debug)]
pub(super) struct Listed {
    pub(super) integer: u64,
    pub(super) totient: u64,
    pub(super) origin: Origin,
    pub(super) primes: Vec<u32>,
}

impl Listed {
    /// ρ − θ, in units of 1/(`PARTS`·a), and the width of the band in the same units.
    fn excess(&self) -> (i128, i128) {
        let (a, theta) = (
            i128::from(self.integer),
            self.origin.threshold() * PARTS / 30,
        );
        let excess = i128::from(self.totient) * i128::from(PARTS) - a * i128::from(theta);
        (excess, a * i128::from(BAND))
    }

    /// Greedy's rule: on arrival it scores at least as much in the even class as in its own.
    fn joins_even_class(&self, moved: Moved) -> bool {
        let before = self.integer - 1;
        self.totient + self.origin.size(before) <= before / 2 + self.origin.pull(moved)
    }
}

/// The movers among some consecutive integers.
pub(super) struct Window {
    pub(super) range: RangeInclusive<u64>,
    pub(super) before: Moved,
    /// Those from each class, in ascending order.
    pub(super) movers: [Vec<u64>; 2],
    /// Each borderline integer in ascending order, and whether it moves.
    pub(super) borderline: Vec<(Listed, bool)>,
}

impl Window {
    /// The movers up to n, which is in the window or just before it.
    pub(super) fn moved(&self, n: u64) -> Moved {
        [0, 1].map(|at| self.before[at] + self.movers[at].partition_point(|&a| a <= n) as u64)
    }

    pub(super) fn new(range: RangeInclusive<u64>, before: Moved, primes: &[u32]) -> Self {
        let (mut movers, mut close) = ([Vec::new(), Vec::new()], Vec::new());
        walk(&range, primes, &mut |listed| match listed.excess() {
            (excess, band) if excess > -band => close.push(listed.clone()),
            _ => movers[listed.origin as usize].push(listed.integer),
        });
        movers.iter_mut().for_each(|list| list.sort_unstable());
        close.sort_unstable_by_key(|listed| listed.integer);
        let mut window = Self {
            range,
            before,
            movers,
            borderline: Vec::new(),
        };
        let mut late = [Vec::new(), Vec::new()];
        for listed in close {
            let sure = window.moved(listed.integer);
            let moves = listed.joins_even_class([0, 1].map(|at| sure[at] + late[at].len() as u64));
            late[listed.origin as usize].extend(moves.then_some(listed.integer));
            window.borderline.push((listed, moves));
        }
        for (movers, late) in window.movers.iter_mut().zip(late) {
            movers.extend(late);
            // This sort merges the two runs in one pass.
            movers.sort();
        }
        window
    }
}

pub(crate) fn ensure_listed(last: u64) -> Result<()> {
    match last {
        ..=MAX_LISTED => Ok(()),
        _ => Err(Error::too_large(
            "greedy's partition of the integers is worked out only up to 1e17",
        )),
    }
}

/// The windows that make up 2..=`last`, in order, for `last` ≤ [`MAX_LISTED`].
pub(super) fn windows(last: u64) -> impl Iterator<Item = Window> {
    let (mut start, mut moved, mut primes, mut served) = (2, [0; 2], Vec::new(), 0);
    std::iter::from_fn(move || {
        let end = last.min(start + (3 * start).clamp(N0, WIDEST_WINDOW));
        if start > end {
            return None;
        }
        if end > served {
            served = last.min(2 * end);
            primes = primes_for(served);
        }
        let window = Window::new(start..=end, moved, &primes);
        (start, moved) = (end + 1, window.moved(end));
        Some(window)
    })
}

/// Greedy's first mover, if it is at most `last`.
pub(super) fn first(last: u64) -> Option<Listed> {
    let earliest = |window: Window| window.movers.iter().flatten().min().copied();
    let (mover, mut first) = (windows(last).find_map(earliest)?, None);
    let keep = &mut |listed: &Listed| first = Some(listed.clone());
    walk(&(mover..=mover), &primes_for(mover), keep);
    first
}

/// Enough for a walk, since a listed integer with a prime past 10^4 is at least n0 times that prime.
pub(super) fn primes_for(last: u64) -> Vec<u32> {
    primes_up_to(last / N0 + 20_000)
}

/// Visits each integer of the range in the classes of 3 and 5 that has ρ < θ + 3·10^-5.
pub(super) fn walk(range: &RangeInclusive<u64>, primes: &[u32], visit: &mut dyn FnMut(&Listed)) {
    for (at, origin) in (1..).zip(Origin::BOTH) {
        let (integer, totient) = (1, 1);
        let mut walk = Walk {
            first: *range.start(),
            last: *range.end(),
            // The margin is far above the rounding of a product of twenty floats.
            limit: origin.threshold() as f64 / 30.0 + BAND as f64 / PARTS as f64 + 1e-9,
            current: Listed {
                integer,
                totient,
                origin,
                primes: Vec::new(),
            },
            visit,
        };
        walk.times_powers(integer, totient, &primes[at..]);
    }
}

struct Walk<'a> {
    first: u64,
    last: u64,
    /// No ρ from here on is listed.
    limit: f64,
    current: Listed,
    visit: &'a mut dyn FnMut(&Listed),
}

impl Walk<'_> {
    /// Visits a times each power of the first of the primes, and those times the later primes.
    fn times_powers(&mut self, mut a: u64, mut totient: u64, primes: &[u32]) {
        let (q, mut factor) = (u64::from(primes[0]), u64::from(primes[0]) - 1);
        self.current.primes.push(primes[0]);
        while a <= self.last / q {
            (a, totient, factor) = (a * q, totient * factor, q);
            self.offer(a, totient);
            self.extend(a, totient, &primes[1..]);
        }
        self.current.primes.pop();
    }

    /// Visits a times each product of these primes. It panics if they run out, and never skips.
    fn extend(&mut self, a: u64, totient: u64, mut primes: &[u32]) {
        let (room, rho) = (self.last / a, totient as f64 / a as f64);
        while u64::from(primes[0]).pow(2) <= room {
            // The least ρ within reach is that with as many consecutive primes as fit.
            let (mut least, mut left, mut at) = (rho, room, 0);
            while least >= self.limit {
                left /= u64::from(primes[at]);
                if left == 0 {
                    return;
                }
                (least, at) = (least * (1.0 - 1.0 / f64::from(primes[at])), at + 1);
            }
            self.times_powers(a, totient, primes);
            primes = &primes[1..];
        }
        // One more prime fits at most, and ρ grows with it.
        let too_small = (self.first - 1) / a;
        let mut at = primes.partition_point(|&q| u64::from(q) <= too_small);
        let mut is_listed = rho * (1.0 - 1.0 / (too_small + 1).max(2) as f64) < self.limit;
        while is_listed && u64::from(primes[at]) <= room {
            let q = u64::from(primes[at]);
            self.current.primes.push(primes[at]);
            (is_listed, at) = (self.offer(a * q, totient * (q - 1)), at + 1);
            self.current.primes.pop();
        }
    }

    /// Visits the integer if it is listed and in the range, and says whether it is listed.
    fn offer(&mut self, integer: u64, totient: u64) -> bool {
        (self.current.integer, self.current.totient) = (integer, totient);
        let (excess, band) = self.current.excess();
        if excess < band && integer >= self.first {
            (self.visit)(&self.current);
        }
        excess < band
    }
}

/// b(a): what an integer with these primes gains if it alone leaves `spf` for the even class.
pub(super) fn lone_gain(
    origin: Origin,
    primes: &[u32],
    range: &RangeInclusive<u64>,
    coprimes: &mut CoprimeCounts,
) -> Total {
    let mut lead = |n: u64| {
        Total::from(n / 2) - Total::from(2 * coprimes.count(primes, n / 2) + origin.size(n))
    };
    lead(*range.end()) - lead(range.start() - 1) + 1
}

/// The movers in the range, and the conflicts that they save over `spf` of it, unless told to stop.
pub(super) fn saving(
    range: RangeInclusive<u64>,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Option<(Moved, Total)> {
    let (first, last) = (*range.start(), *range.end());
    let (mut parts, mut staying) = (Vec::new(), Vec::new());
    for window in windows(last) {
        if should_stop() {
            return None;
        }
        let stays = |(listed, moves): &(Listed, bool)| (!moves).then_some(listed.integer);
        staying.extend(window.borderline.iter().filter_map(stays));
        parts.push(first.max(*window.range.start())..=*window.range.end());
    }
    parts.retain(|part| !part.is_empty());
    let primes = primes_for(last);
    let add_up = |coprimes: &mut CoprimeCounts, part: &RangeInclusive<u64>| {
        let (mut moved, mut gains) = ([0; 2], 0);
        (!should_stop()).then(|| {
            walk(part, &primes, &mut |listed| {
                if staying.binary_search(&listed.integer).is_err() {
                    moved[listed.origin as usize] += 1;
                    gains += lone_gain(listed.origin, &listed.primes, &range, coprimes);
                }
            });
            (moved, gains)
        })
    };
    let (mut moved, mut gains) = ([0; 2], 0);
    for part in parallel::map_with(parts.iter(), || CoprimeCounts::new(SAVING_PERIOD), add_up) {
        let (more, gain) = part?;
        (moved, gains) = ([0, 1].map(|at| moved[at] + more[at]), gains + gain);
    }
    let [e3, e5] = moved.map(Total::from);
    Some((moved, gains + e3 * (e3 - 1) + e5 * (e5 - 1) + e3 * e5))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::SmallestFactors;

    fn listed_in(range: RangeInclusive<u64>) -> Vec<(u64, u64)> {
        let mut found = Vec::new();
        let keep = &mut |listed: &Listed| found.push((listed.integer, listed.totient));
        walk(&range, &primes_for(*range.end()), keep);
        found.sort_unstable();
        found
    }

    /// This far, an odd integer that lacks one of 3, 5, 7 and 11 has ρ > 0.335.
    #[test]
    fn the_walk_lists_what_factoring_finds() {
        let (last, mut expected) = (15_000_000_000, Vec::new());
        let sieve = SmallestFactors::up_to((last / 1155) as u32);
        for cofactor in (1..=last / 1155).step_by(2) {
            let mut totient = 480 * cofactor;
            sieve.factor(cofactor as u32, |q| {
                totient -= if q > 11 { totient / u64::from(q) } else { 0 };
            });
            if totient * 300_000 < 1155 * cofactor * 100_009 {
                expected.push((1155 * cofactor, totient));
            }
        }
        assert_eq!(listed_in(2..=last), expected);
        for (at, &(a, _)) in expected.iter().enumerate().step_by(7) {
            assert_eq!(listed_in(a..=last), expected[at..]);
            assert_eq!(listed_in(2..=a - 1), expected[..at]);
        }
    }

    #[test]
    fn nothing_is_borderline_up_to_4e9_and_the_pull_first_decides_at_9e12() {
        assert!(windows(4_000_000_000).all(|window| window.borderline.is_empty()));
        let mut close = windows(9_000_000_000_000).flat_map(|window| window.borderline);
        let pulled = close.find(|(a, moves)| *moves != (3 * a.totient <= a.integer));
        assert_eq!(pulled.unwrap().0.integer, 8_966_909_516_565);
    }

    #[test]
    #[ignore = "it lists 73 million movers"]
    fn the_borderline_integers_up_to_3e15_are_as_documented() {
        let (mut moved, mut borderline) = ([0; 2], 0);
        for window in windows(3_000_000_000_000_000) {
            moved = window.moved(*window.range.end());
            for (a, _) in &window.borderline {
                let (before, origin) = (a.integer - 1, a.origin);
                let lead = Total::from(before / 2 + origin.pull(window.moved(before)))
                    - Total::from(a.totient + origin.size(before));
                assert!(lead != 0 && (lead == -31_904) >= (a.integer == 2_379_871_896_957_555));
                borderline += u64::from(a.integer < 2_680_000_000_000_000);
            }
        }
        assert_eq!((moved, borderline), ([73_389_605, 7], 512_136));
    }
}
