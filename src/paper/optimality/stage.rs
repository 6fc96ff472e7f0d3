//! The stage of one prime: the tests A to D, in the letters of docs/optimality.md.

use super::counts::{Counts, Set};
use super::list::List;
use super::rivals::Rivals;
use crate::arithmetic::{Enclosure, exact};

/// λ and the u_q are lowered in turn at most this often. Giving up early can only fail a test.
const ROUNDS: usize = 100;
/// A bound that falls by less than this share has settled.
const SETTLED: f64 = 1e-3;

/// The inequalities of the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    A,
    B,
    C,
    D,
    E,
    M,
}

impl Test {
    pub(super) fn name(self) -> &'static str {
        ["A", "B", "C", "D", "E", "M"][self as usize]
    }

    pub(super) fn require(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// What the invariant says of the class of an earlier prime t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Class {
    /// y_t: its cluster has at most this many members of later classes.
    pub(super) guests: f64,
    /// μ_t: at most this many of its members lie in the clusters of earlier classes.
    pub(super) strays: f64,
}

pub(super) struct Stage<'a> {
    counts: &'a dyn Counts,
    p: usize,
    s: f64,
    /// The earlier classes of the block, with e_t for their guests.
    classes: Vec<Class>,
    /// The sum of their y_t.
    earlier_guests: f64,
    most_later_friends: f64,
    f: List,
    g: List,
    h: List,
    rivals: Rivals<'a>,
    /// Π: the pairs of S that are apart number at most this.
    pairs: f64,
    /// At most this many members of S lie outside its main cluster.
    lambda: f64,
}

impl<'a> Stage<'a> {
    /// Forms e_t and the lists F, G and H. `earlier` is empty, or has a class for each prime below p.
    pub(super) fn new(
        counts: &'a dyn Counts,
        rivals: Rivals<'a>,
        p: usize,
        earlier: &[Class],
    ) -> Self {
        let (own, later) = (Set::Class(p), Set::After(p));
        let strays: Enclosure = earlier.iter().map(|class| class.strays).sum();
        let (mut classes, mut h) = (earlier.to_vec(), List::default());
        for (t, Class { guests, .. }) in classes.iter_mut().enumerate() {
            if *guests > 0.0 {
                let weights = |of, guests: f64| {
                    let friends = counts.friends(of, Set::Class(t));
                    friends.doubled_plus(strays + guests - counts.size(t))
                };
                *guests = guests.min(weights(later, *guests).count_above(0.0));
                h = h.joined(&weights(own, *guests));
            }
        }
        let f = counts.friends(own, later);
        let guests: Enclosure = earlier.iter().map(|class| class.guests).sum();
        Self {
            counts,
            p,
            s: counts.size(p),
            classes,
            earlier_guests: guests.upper,
            most_later_friends: f.max(),
            pairs: (exact(f.excess(0.0).min(rivals.pairs(0.0))) + h.excess(0.0)).upper,
            f: f.joined(&h),
            g: counts.friends(later, own).doubled_plus(exact(0.0)),
            h,
            rivals,
            lambda: 0.0,
        }
    }

    /// The invariant for the next prime. Test B may fail if `allows_strays`.
    pub(super) fn run(mut self, allows_strays: bool) -> Result<Vec<Class>, Test> {
        self.test_a()?;
        let mut verdict = self.tests_c_and_d();
        for _ in 0..ROUNDS {
            if verdict.is_ok() {
                break;
            }
            let before = (self.lambda, self.rivals.most_friends(), self.pairs_apart());
            self.rivals.tighten(self.lambda, self.z());
            self.lower_lambda();
            verdict = self.tests_c_and_d();
            if before == (self.lambda, self.rivals.most_friends(), self.pairs_apart()) {
                break;
            }
        }
        verdict?;
        let passes_b = self.h.max() < self.z();
        Test::B.require(passes_b || allows_strays)?;
        self.lambda = match passes_b {
            true => 0.0,
            false => self.lambda.min(self.earlier_guests),
        };
        self.classes.push(Class {
            guests: self.eta(),
            strays: self.lambda,
        });
        Ok(self.classes)
    }

    fn test_a(&mut self) -> Result<(), Test> {
        Test::A.require(self.s > 0.0)?;
        self.lambda = self.counts.whole((exact(2.0 * self.pairs) / self.s).upper);
        Test::A.require(self.main_piece() > self.earlier_guests)?;
        self.lower_lambda();
        Ok(())
    }

    /// Whether there is no free rival, or none that an exchange could not remove.
    fn tests_c_and_d(&self) -> Result<(), Test> {
        let z = self.z();
        if self.most_later_friends < z {
            return Ok(());
        }
        Test::C.require(self.rivals.most_friends() < z)?;
        let can_exchange = self.classes.is_empty() && self.p > 0 && self.eta() == 0.0;
        Test::D.require(can_exchange || self.rivals.largest_pure() < z)
    }

    fn lower_lambda(&mut self) {
        loop {
            let (before, c) = (self.lambda, self.main_piece());
            let by_pairs = (exact(self.pairs_apart()) / c).upper;
            let bound = by_pairs.min(self.f.most(c, self.g.excess(c)));
            self.lambda = before.min(self.counts.whole(bound));
            if self.lambda >= before * (1.0 - SETTLED) {
                return;
            }
        }
    }

    /// A bound on the pairs of S that are apart, which falls with λ and the u_q.
    fn pairs_apart(&self) -> f64 {
        let in_rivals = exact(self.rivals.pairs(self.z())) + self.h.excess(0.0);
        let in_main = self.g.excess(self.main_piece());
        (in_rivals + in_main).upper.min(self.pairs)
    }

    /// s − λ.
    fn main_piece(&self) -> f64 {
        (exact(self.s) - self.lambda).lower
    }

    /// η: the main cluster has at most this many members in T.
    fn eta(&self) -> f64 {
        self.counts.whole(self.g.most(self.main_piece(), 0.0))
    }

    /// A free rival has at least this many members in T.
    fn z(&self) -> f64 {
        (exact(self.main_piece()) - self.eta()).lower
    }
}
