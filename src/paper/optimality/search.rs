//! The search for an n at which some borderline integers would gain by changing sides.
//!
//! It halves a range of n, and in each half keeps only the integers that might still be among them.
//! All its arithmetic is in whole numbers.

use super::counts::Interval;
use super::stage::Test;
use super::{Gain, Open, ShouldStop};
use crate::arithmetic::{CoprimeCounts, signed_divisors};
use crate::paper::movers::{Listed, Moved, Window};

/// The longer the period, the fewer terms are left to bound. This one takes 32 MiB at most.
pub(super) const LONGEST_PERIOD: u32 = 1 << 23;
/// Narrower intervals take too little time to ask whether to stop.
const WATCHED_WIDTH: u64 = 1 << 20;

/// A borderline integer, and whether it is a mover.
pub(super) type Candidate = (Listed, bool);

/// How the error in a gain is bounded.
#[derive(Clone, Copy)]
pub(super) enum Precision {
    /// By the number of its terms.
    Rough,
    /// Term by term, which is exact for a single n.
    Close,
}

/// Why a search ended early.
pub(super) enum Halt {
    Stopped,
    Found(Open),
}

pub(super) struct Search<'a> {
    window: &'a Window,
    coprimes: CoprimeCounts,
    should_stop: ShouldStop<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(window: &'a Window, period: u32, should_stop: ShouldStop<'a>) -> Self {
        Self {
            window,
            coprimes: CoprimeCounts::new(period),
            should_stop,
        }
    }

    /// Finds the first n of the interval, which lies in the window, that it cannot clear.
    pub(super) fn run(&mut self, at: Interval, list: &[&Candidate]) -> Result<(), Halt> {
        let moved = [at.lo, at.hi].map(|n| self.window.moved(n));
        let (list, _) = self.narrow(at, moved, list, Precision::Rough);
        match moved[0] == moved[1] {
            _ if list.is_empty() => Ok(()),
            true => self.run_closely(at, moved[0], &list),
            false => (self.halves(at)?.into_iter()).try_for_each(|half| self.run(half, &list)),
        }
    }

    /// The same where no mover arrives. Only here are few enough integers left to bound closely.
    fn run_closely(&mut self, at: Interval, moved: Moved, list: &[&Candidate]) -> Result<(), Halt> {
        let (list, gains) = self.narrow(at, [moved; 2], list, Precision::Close);
        match list.iter().zip(gains).max_by_key(|&(_, gain)| gain) {
            None => Ok(()),
            Some(((listed, is_mover), gain)) if at.lo == at.hi => Err(Halt::Found(Open {
                is_only_move: list.len() == 1,
                ..open_case(at.lo, listed, *is_mover, gain)
            })),
            Some(_) => (self.halves(at)?.into_iter())
                .try_for_each(|half| self.run_closely(half, moved, &list)),
        }
    }

    fn halves(&self, Interval { lo, hi }: Interval) -> Result<[Interval; 2], Halt> {
        if hi - lo >= WATCHED_WIDTH && (self.should_stop)() {
            return Err(Halt::Stopped);
        }
        let middle = lo + (hi - lo) / 2;
        Ok([Interval { lo, hi: middle }, Interval { lo: middle + 1, hi }])
    }

    /// Those of the list that might gain if all the others helped, and the most that each gains alone.
    fn narrow<'c>(
        &mut self,
        at: Interval,
        moved: [Moved; 2],
        list: &[&'c Candidate],
        precision: Precision,
    ) -> (Vec<&'c Candidate>, Vec<i128>) {
        let arrived = list.iter().filter(|candidate| candidate.0.integer <= at.hi);
        let with_gain = |&a| (a, self.most_gain(a, at, moved, precision));
        let mut gains: Vec<_> = arrived.map(with_gain).collect();
        loop {
            let length = gains.len();
            gains.retain(|&(_, gain)| gain + 2 * (length as i128 - 1) > 0);
            if gains.len() == length {
                return gains.into_iter().unzip();
            }
        }
    }

    /// At least what the integer gains by changing sides alone, at each n of the interval from its
    /// arrival on. `moved` counts the movers at both ends.
    pub(super) fn most_gain(
        &mut self,
        (listed, is_mover): &Candidate,
        Interval { lo, hi }: Interval,
        moved: [Moved; 2],
        precision: Precision,
    ) -> i128 {
        let (lo, origin) = (lo.max(listed.integer), listed.origin);
        let (sign, pull) = match is_mover {
            true => (-1, 2 - i128::from(origin.pull(moved[0]))),
            false => (1, origin.pull(moved[1]).into()),
        };
        // b(a) is n·(θ − ρ) and an error. They are added up in units of 1/30a.
        let (a, theta) = (i128::from(listed.integer), origin.threshold());
        let slope = sign * (a * i128::from(theta) - 30 * i128::from(listed.totient));
        let trend = slope * i128::from(if slope > 0 { hi } else { lo });
        let error = match precision {
            Precision::Rough => 30 * a * ((1 << listed.primes.len()) + 3),
            Precision::Close => self.most_error(listed, sign, Interval { lo, hi }),
        };
        pull + (trend + error).div_euclid(30 * a)
    }

    /// At least 30a·sign·(b(a) − n·(θ − ρ)) on the interval.
    fn most_error(&mut self, listed: &Listed, sign: i128, Interval { lo, hi }: Interval) -> i128 {
        let (a, origin) = (listed.integer, listed.origin);
        let of_sizes = |n: u64| {
            let lead = 30 * (n / 2 + 1 - origin.size(n));
            sign * (i128::from(lead) - i128::from(origin.threshold() * n))
        };
        // That part has the period 30.
        let of_sizes = (lo..=hi).take(30).map(of_sizes).fold(i128::MIN, i128::max);
        let (period, rest) = self.coprimes.split(&listed.primes);
        let most = 2 * i128::from(a / period.length) * i128::from(period.deviation);
        let of_term = |(d, mobius): (u64, i64)| {
            // 2a·(N_c(x) − x·ρ(c)) at x = n/2d, of which both parts grow with n.
            let count = |n: u64| 2 * i128::from(a) * i128::from(period.count(n / (2 * d)));
            let rate = i128::from(a / (period.length * d) * period.totient);
            match sign * i128::from(mobius) {
                1 => rate * i128::from(hi) - count(lo),
                _ => count(hi) - rate * i128::from(lo),
            }
        };
        let terms = signed_divisors(rest).into_iter().map(of_term);
        i128::from(a) * of_sizes + 30 * terms.map(|term| term.min(most)).sum::<i128>()
    }
}

/// The case of an n at which this integer gains so much by changing sides, or may with others.
pub(super) fn open_case(n: u64, listed: &Listed, is_mover: bool, gain: i128) -> Open {
    let gain = (gain > 0).then_some(Gain {
        integer: listed.integer,
        is_mover,
        conflicts: gain,
    });
    Open {
        gain,
        ..Open::new(n, Test::B, listed.origin.prime())
    }
}
