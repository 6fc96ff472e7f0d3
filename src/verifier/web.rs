//! The verifier's rule for a web, which only certificates of version 2 have.
//!
//! A web is a graph drawn with the instance's own vertices. Its *hubs* are mutual enemies. Each
//! *link* is a friend of two hubs, its ends, and an enemy of the other hubs and of every link that
//! shares no end with it. Three links that form a triangle are mutual friends. Whatever the
//! partition, those pairs hold one conflict for each link and two for each triangle;
//! docs/certificates.md has the proof.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flaw::Flaw;
use super::ledger::Ledger;
use crate::{Oracle, Total};

/// A web that is checked as it grows. Every vertex leaves it a whole web.
#[derive(Default)]
pub(crate) struct Web {
    members: FxHashSet<usize>,
    hubs: Vec<usize>,
    /// Each link under its two ends, the lower first.
    links: FxHashMap<[usize; 2], usize>,
}

impl Web {
    /// Adds a hub if the vertex is a friend of no hub so far, and a link if it is a friend of two.
    pub(crate) fn admit<O: Oracle>(
        &mut self,
        ledger: &mut Ledger<O>,
        multiplicity: Total,
        vertex: usize,
    ) -> Result<(), Flaw> {
        ledger.check(multiplicity, &[vertex])?;
        if !self.members.insert(vertex) {
            return Err(Flaw::Repeated(vertex));
        }
        let mut ends = Vec::new();
        for &hub in &self.hubs {
            let is_end = ledger.oracle.weight(hub, vertex) > 0;
            ledger.spend(hub, vertex, is_end, multiplicity)?;
            ends.extend(is_end.then_some(hub));
        }
        for (other_ends, &link) in &self.links {
            if !other_ends.iter().any(|end| ends.contains(end)) {
                ledger.spend(link, vertex, false, multiplicity)?;
            }
        }
        let key = |a: usize, b: usize| [a.min(b), a.max(b)];
        match ends[..] {
            [] => self.hubs.push(vertex),
            [p, q] if self.links.insert(key(p, q), vertex).is_none() => {
                ledger.bound += multiplicity;
                for &r in &self.hubs {
                    let sides = (self.links.get(&key(p, r)), self.links.get(&key(q, r)));
                    if let (Some(&a), Some(&b)) = sides {
                        for (x, y) in [(a, b), (a, vertex), (b, vertex)] {
                            ledger.spend(x, y, true, multiplicity)?;
                        }
                        ledger.bound += 2 * multiplicity;
                    }
                }
            }
            _ => return Err(Flaw::NoPlaceInWeb(vertex)),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Executor;
    use crate::oracle::{Gcd, from_fn};
    use crate::random::seeded;
    use crate::solver::Exact;

    fn bound(
        oracle: &impl Oracle,
        vertices: impl IntoIterator<Item = usize>,
    ) -> Result<Total, Flaw> {
        let (mut web, mut ledger) = (Web::default(), Ledger::new(oracle));
        (vertices.into_iter()).try_for_each(|vertex| web.admit(&mut ledger, 1, vertex))?;
        Ok(ledger.bound)
    }

    /// Pairs that the web does not use are neutral here, so the optimum is that of its own pairs.
    #[test]
    fn every_web_forces_the_conflicts_that_it_claims() {
        let mut random = seeded(1);
        for round in 0..40 {
            let hubs = 3 + round % 3;
            let mut ends: Vec<u32> = (0..hubs).map(|hub| 1 << hub).collect();
            let all = (0..hubs).flat_map(|p| (0..p).map(move |q| 1 << p | 1 << q));
            ends.extend(all.filter(|_| round < 3 || random.random_ratio(2, 3)));
            let weight = |a: usize, b: usize| match (ends[a] & ends[b], a.min(b) < hubs) {
                (0, _) => -1,
                (_, true) => 1,
                _ => ends.contains(&(ends[a] ^ ends[b])).into(),
            };
            let web = from_fn(ends.len(), weight);
            let optimum = Executor::new().run(&Exact::default(), &web).unwrap();
            assert!(
                bound(&web, 0..ends.len()).unwrap() <= optimum.conflicts(),
                "{ends:?}"
            );
        }
    }

    #[test]
    fn what_is_no_web_is_refused() {
        let integers = Gcd::new(2, 200).unwrap();
        let bound = |members: &[usize]| bound(&integers, members.iter().map(|m| m - 2));
        assert_eq!(bound(&[3, 5, 15, 7, 21, 35]), Ok(5));
        assert_eq!(bound(&[3, 5, 9]), Err(Flaw::NoPlaceInWeb(7)));
        assert_eq!(bound(&[3, 5, 15, 45]), Err(Flaw::NoPlaceInWeb(43)));
        assert_eq!(bound(&[3, 5, 7, 105]), Err(Flaw::NoPlaceInWeb(103)));
        assert_eq!(bound(&[3, 5, 105, 7]), Err(Flaw::NotEnemies(103, 5)));
        assert_eq!(bound(&[3, 5, 3]), Err(Flaw::Repeated(1)));
        assert_eq!(bound(&[3, 201]), Err(Flaw::Unknown(199)));
    }
}
