//! Keeps the verifier abreast of a packing that changes, without checking it all again.
//!
//! The audit trusts nothing that the search says. It has its own record of the stars that may
//! still change, and withdraws only what that record holds, so the verifier's state is always what
//! a check from scratch of the recorded and the retired stars would reach.

use super::cover::Star;
use crate::verifier::{Flaw, Shape, Verifier, Web};
use crate::{Oracle, Total};

pub(crate) struct Audit<'a, O> {
    verifier: Verifier<'a, O>,
    /// The stars that may still change, by place.
    open: Vec<Star>,
    web: Web,
    vertices: Vec<usize>,
}

impl<'a, O: Oracle> Audit<'a, O> {
    pub(crate) fn new(oracle: &'a O) -> Self {
        Self {
            verifier: Verifier::new(oracle),
            open: Vec::new(),
            web: Web::default(),
            vertices: Vec::new(),
        }
    }

    /// Adds a vertex to the one web, for good.
    pub(crate) fn extend_web(&mut self, vertex: usize) -> Result<(), Flaw> {
        self.web.admit(&mut self.verifier.ledger, 1, vertex)
    }

    /// Puts each star in the numbered place, instead of what was there, and returns the bound.
    /// It holds for the first `present` vertices alone, which must never be fewer than before.
    pub(crate) fn update(
        &mut self,
        changes: &[(usize, Star)],
        present: usize,
    ) -> Result<Total, Flaw> {
        // All the old stars go first, since a new one may have taken a pair from any of them.
        for &(place, _) in changes {
            if place >= self.open.len() {
                self.open.resize(place + 1, Star::default());
            }
            let old = std::mem::take(&mut self.open[place]);
            if !old.is_empty() {
                self.load(&old);
                self.verifier.ledger.withdraw(&self.vertices);
            }
        }
        for &(place, star) in changes.iter().filter(|(_, star)| !star.is_empty()) {
            self.load(&star);
            if let Some(&absent) = self.vertices.iter().find(|&&vertex| vertex >= present) {
                return Err(Flaw::Unknown(absent));
            }
            self.verifier.admit(Shape::Star, 1, &self.vertices)?;
            self.open[place] = star;
        }
        Ok(self.verifier.bound())
    }

    /// Makes a star final: its pairs stay used, and its place is free for another.
    pub(crate) fn retire(&mut self, place: usize) {
        self.open[place] = Star::default();
    }

    fn load(&mut self, star: &Star) {
        self.vertices.clear();
        self.vertices.extend(star.iter().map(|&v| v as usize));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::Gcd;

    fn star(integers: &[u32]) -> Star {
        Star::from_iter(integers.iter().map(|m| m - 2))
    }

    #[test]
    fn a_pair_is_free_again_only_when_its_star_is_replaced() {
        let integers = Gcd::new(2, 30).unwrap();
        let (first, second) = (star(&[6, 2, 3]), star(&[6, 4, 3]));
        let begin = || {
            let mut audit = Audit::new(&integers);
            assert_eq!(audit.update(&[(0, first)], 5), Ok(1));
            audit
        };
        assert_eq!(begin().update(&[(0, second)], 5), Ok(1));
        assert_eq!(begin().update(&[(0, Star::default())], 5), Ok(0));
        assert_eq!(begin().update(&[(1, second)], 5), Err(Flaw::Overused(4, 1)));
        assert_eq!(begin().update(&[(0, second)], 4), Err(Flaw::Unknown(4)));
        let mut retired = begin();
        retired.retire(0);
        assert_eq!(retired.update(&[(0, second)], 5), Err(Flaw::Overused(4, 1)));
    }
}
