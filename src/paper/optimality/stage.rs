//! The stage of one prime: the tests A to D and B*, in the letters of docs/optimality.md.

use super::counts::{Primes, Rough};
use super::list::List;

/// 3·5·…·29, the least odd integer with nine primes. Lemma 9 holds below it.
pub(crate) const N1: u64 = 3_234_846_615;
/// The error of Lemma 10.
const SIEVE_ERROR: i64 = 258;
/// Lemma 9 keeps ρ(a) further from 1/3 than the inverse of this.
const INVERSE_GAP: i64 = 10_000;
/// How many primes test C lists.
const LISTED: usize = 64;
/// Test C updates each listed prime at most this often.
const UPDATE_ROUNDS: usize = 50;

/// The inequalities of the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    A,
    B,
    BStar,
    C,
    D,
    E,
}

impl Test {
    pub(super) fn name(self) -> &'static str {
        ["A", "B", "B*", "C", "D", "E"][self as usize]
    }

    fn require(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// The n from `lo` to `hi`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) lo: u32,
    pub(super) hi: u32,
}

/// What the invariant says of the class of an earlier prime t.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Class {
    /// s_t.
    pub(super) size: i64,
    /// y_t.
    pub(super) guests: i64,
}

/// The numbers of friends that a stage needs, counted at `hi` or beyond.
pub(super) struct Friends {
    /// f(a) for a ∈ S.
    pub(super) f: List,
    /// g_t(v) for v ∈ T: one list for each prime t of the block, up to and including p.
    pub(super) g: Vec<List>,
}

/// What test A establishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    /// λ: at most this many members of S lie outside its main cluster.
    pub(super) lambda: i64,
    /// η: that cluster has at most this many other members.
    pub(super) eta: i64,
    /// A rival would have at least this many members in T.
    pub(super) z: i64,
}

pub(super) struct Stage<'a> {
    interval: Interval,
    primes: &'a Primes,
    /// Φ_p and Φ_p′.
    rough: &'a [Rough],
    earlier: &'a [Class],
    pub(super) s: i64,
    pub(super) e: Vec<i64>,
    pub(super) f: List,
    pub(super) g: List,
    pub(super) h: List,
}

impl<'a> Stage<'a> {
    /// Forms e_t and the lists F, G and H. `rough` and `friends` begin at the block's first prime,
    /// and `earlier` has a class for each of its stages so far.
    pub(super) fn new(
        interval: Interval,
        primes: &'a Primes,
        rough: &'a [Rough],
        friends: &[Friends],
        earlier: &'a [Class],
    ) -> Self {
        let at = earlier.len();
        let (mut e, mut h) = (vec![0; at], List::default());
        for (t, &Class { size, guests }) in earlier.iter().enumerate() {
            if guests > 0 {
                // The T of the stage before is this stage's R_p.
                let (over_r, over_t) = (&friends[at - 1].g[t], &friends[at].g[t]);
                e[t] = guests.min(over_t.doubled_plus(guests - size).len());
                h = h.joined(&over_r.doubled_plus(e[t] - size));
            }
        }
        Self {
            interval,
            primes,
            rough: &rough[at..=at + 1],
            earlier,
            s: rough[at].class_size(interval.lo),
            e,
            f: h.joined(&friends[at].f),
            g: friends[at].g[at].doubled_plus(0),
            h,
        }
    }

    pub(super) fn p(&self) -> u32 {
        self.rough[0].p
    }

    /// The Proposition: the invariant for the next prime, if the stage passes.
    pub(super) fn run(&self) -> Result<Vec<Class>, Test> {
        let bounds = self.test_a()?;
        self.test_b(bounds)?;
        if bounds.z <= self.f.max() {
            self.test_c(bounds)?;
            self.test_d(bounds)?;
        }
        Ok(self.classes(self.g.most(self.s, 0), 0))
    }

    /// Lemma 11: the same for the stage of 3, with the movers in the even class.
    pub(super) fn run_with_movers(&self) -> Result<Vec<Class>, Test> {
        let bounds = self.test_a()?;
        self.test_b_star(bounds)?;
        Ok(self.classes(bounds.eta, bounds.lambda))
    }

    /// The earlier classes with e_t guests, and then that of p, each less `movers` in size.
    fn classes(&self, guests: i64, movers: i64) -> Vec<Class> {
        let sizes = self.earlier.iter().map(|class| class.size).chain([self.s]);
        let guests = self.e.iter().copied().chain([guests]);
        let class = |(size, guests)| Class {
            size: size - movers,
            guests,
        };
        sizes.zip(guests).map(class).collect()
    }

    /// Lemma 3's bound on ℓ.
    pub(super) fn first_lambda(&self) -> i64 {
        i64::try_from(2 * self.f.excess(0) / i128::from(self.s)).unwrap_or(i64::MAX)
    }

    pub(super) fn test_a(&self) -> Result<Bounds, Test> {
        let s = self.s;
        Test::A.require(s >= 1)?;
        let mut lambda = self.first_lambda();
        Test::A.require(s - lambda > 0)?;
        for class in self.earlier {
            Test::A.require(s - lambda > class.guests)?;
            // So that the v with no friend in S_t, which no list holds, add nothing to e_t or H.
            Test::A.require(class.size >= class.guests)?;
        }
        loop {
            match self.f.most(s - lambda, self.g.excess(s - lambda)) {
                lower if lower < lambda => lambda = lower,
                _ => break,
            }
        }
        let eta = self.g.most(s - lambda, 0);
        let z = s - lambda - eta;
        Ok(Bounds { lambda, eta, z })
    }

    fn test_b(&self, Bounds { z, .. }: Bounds) -> Result<(), Test> {
        Test::B.require(z > self.h.max())
    }

    fn test_b_star(&self, Bounds { lambda, eta, .. }: Bounds) -> Result<(), Test> {
        let Interval { lo, hi } = self.interval;
        let epsilon = lambda + eta + self.e[0] + SIEVE_ERROR;
        Test::BStar.require(u64::from(hi) < N1 && 4 * INVERSE_GAP * epsilon <= lo.into())
    }

    pub(super) fn test_c(&self, Bounds { lambda, z, .. }: Bounds) -> Result<(), Test> {
        let (p, k) = (self.p(), self.most_primes());
        let listed: Vec<u32> = self.primes.starting_at(p).take(LISTED).collect();
        let unlisted = self.primes.after(listed[LISTED - 1]);
        let u_star = (self.multiples(unlisted)).min(2 * k * self.multiples(p * unlisted));
        let mut u: Vec<i64> = listed.iter().map(|&q| self.multiples(q)).collect();
        u[0] = lambda;
        for _ in 0..UPDATE_ROUNDS {
            let before = u.clone();
            for (at, &q) in listed.iter().enumerate() {
                let beta = (z + 1 - u[at]).max(1);
                let (mut budget, mut total) = (k * beta, 0);
                for (&r, &u_r) in listed.iter().zip(&u).filter(|&(&r, _)| r != q) {
                    let take = beta.min(u_r).min(budget);
                    total += i128::from(take) * i128::from(self.multiples(q * r));
                    budget -= take;
                    if budget == 0 {
                        break;
                    }
                }
                total += i128::from(budget) * i128::from(self.multiples(q * unlisted));
                u[at] = (2 * total / i128::from(beta)).min(u[at].into()) as i64;
            }
            let mut counts: Vec<i64> = u[1..]
                .iter()
                .copied()
                .chain((0..k).map(|_| u_star))
                .collect();
            counts.sort_unstable();
            if counts.iter().rev().take(k as usize - 1).sum::<i64>() < z {
                return Ok(());
            }
            if u == before {
                break;
            }
        }
        Err(Test::C)
    }

    pub(super) fn test_d(&self, Bounds { eta, z, .. }: Bounds) -> Result<(), Test> {
        let (hi, next) = (self.interval.hi, &self.rough[1]);
        let mut outside = 0;
        for q in self.primes.starting_at(next.p) {
            let rival = next.phi(hi / q);
            if rival < z {
                break;
            }
            outside += self.rough[0].phi(hi / self.p() / q);
            Test::D.require(rival < self.s - eta - outside)?;
        }
        Ok(())
    }

    /// M(d): the multiples of d in R_p.
    fn multiples(&self, d: u32) -> i64 {
        self.rough[0].phi(self.interval.hi / d)
    }

    /// k: the most distinct primes that a member of R_p can have.
    fn most_primes(&self) -> i64 {
        let mut rest = self.interval.hi;
        let fits = |q: &u32| {
            rest /= q;
            rest > 0
        };
        self.primes.starting_at(self.p()).take_while(fits).count() as i64
    }
}

/// Test E, after the last stage of a block.
pub(super) fn test_e(classes: &[Class]) -> Result<(), Test> {
    Test::E.require(classes.iter().all(|class| class.guests == 0))
}
