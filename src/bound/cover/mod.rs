//! Covers each conflict of a partition with a star that has no conflict to spare.
//!
//! If that succeeds on weights of ±1, the stars prove the partition optimal. Such a star has a
//! centre, a *helper* leaf from the centre's own cluster, and one more leaf for each conflict.
//!
//! Vertices arrive one at a time, and the cover of the earlier ones is kept. A conflict gets
//! 1. a new triangle, if helpers are plentiful;
//! 2. or else a place in a star centred at one of its ends;
//! 3. or else a triangle with any helper that is left;
//! 4. or else the pairs of another conflict, which goes back in the queue.
//!
//! Old stars can be retired: they never change again and need no memory here. What remains is one
//! bit for each ordered pair.

mod complete;
mod evict;
mod open_stars;
mod spare;
mod star;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::random::{self, Random};
use crate::{Oracle, Partition};
pub(crate) use complete::complete;
use open_stars::{OpenStars, Role};
use spare::{Look, Spare};
use star::Star;

/// Helpers are plentiful if one shows within this many glances.
const GLANCES: usize = 8;
/// A vertex is heavy if it arrives with this many times the mean number of conflicts.
const HEAVY: usize = 3;
/// How many stars at each end are tried for room before the last helpers are spent.
const FEW_STARS: u16 = 8;

/// Two seats, which are vertices as `spare` numbers them.
type Pair = (u32, u32);

pub(crate) struct Cover<'a, O> {
    oracle: &'a O,
    spare: Spare,
    arrived: usize,
    conflicts: usize,
    open: OpenStars,
    /// A centre rises each time it evicts, and evictions go downhill, as flow does in push-relabel.
    /// That leads them out of a tight spot if there is a way. Each new vertex levels the ground.
    heights: FxHashMap<u32, u32>,
    /// The seats that have been short of helpers. Most others never need to find their stars.
    is_watched: Vec<bool>,
    /// How many of a seat's newest stars are tried for room. Heavy seats can waste the least.
    depth: Vec<u16>,
    /// How many evictions each seat has ever needed as a centre.
    as_centre: Vec<u32>,
    queue: VecDeque<Pair>,
    stuck: Vec<Pair>,
    random: Random,
}

impl<'a, O: Oracle> Cover<'a, O> {
    /// About how many bytes a cover of that many vertices takes.
    pub(crate) fn memory(vertices: usize) -> u64 {
        let pairs = (vertices as u64).saturating_mul(vertices as u64);
        pairs / 8 + OpenStars::memory(vertices as u64).min(u64::MAX / 2)
    }

    pub(crate) fn new(oracle: &'a O, partition: &Partition, seed: u64) -> Self {
        Self {
            oracle,
            spare: Spare::new(partition),
            arrived: 0,
            conflicts: 0,
            open: OpenStars::new(partition.vertices(), partition.clusters()),
            heights: FxHashMap::default(),
            is_watched: vec![false; partition.vertices()],
            depth: vec![FEW_STARS; partition.vertices()],
            as_centre: vec![0; partition.vertices()],
            queue: VecDeque::new(),
            stuck: Vec::new(),
            random: random::seeded(seed),
        }
    }

    /// Brings in the next vertex, and queues its conflicts with the earlier ones. Returns how many.
    pub(crate) fn add_vertex(&mut self) -> usize {
        let vertex = self.arrived;
        let seat = self.spare.seat_of[vertex];
        self.spare.arrive(seat);
        self.spare.take(seat, seat);
        let queued = self.queue.len();
        for earlier in 0..vertex {
            let (other, weight) = (
                self.spare.seat_of[earlier],
                self.oracle.weight(earlier, vertex),
            );
            if weight == 0 || (weight > 0) != self.spare.together(seat, other) {
                self.spare.take(seat, other);
                if weight != 0 {
                    self.queue.push_back((seat, other));
                }
            }
        }
        self.arrived += 1;
        let conflicts = self.queue.len() - queued;
        self.conflicts += conflicts;
        // In fifths of the mean, which is twice the conflicts over the vertices.
        let load = 5 * conflicts * self.arrived / (2 * self.conflicts).max(1);
        if let Some(excess) = load.checked_sub(5 * HEAVY) {
            self.spare.mark_heavy(seat);
            self.is_watched[seat as usize] = true;
            self.depth[seat as usize] <<= excess.min(6);
        }
        self.heights.clear();
        conflicts
    }

    /// The conflicts that nothing covers.
    pub(crate) fn uncovered(&self) -> usize {
        self.queue.len() + self.stuck.len()
    }

    /// Queues again the conflicts that were given up.
    pub(crate) fn retry(&mut self) {
        self.queue.extend(self.stuck.drain(..));
    }

    /// Empties the queue, and gives up the conflicts that `evictions` are not enough for.
    /// Returns how many it made.
    pub(crate) fn work(&mut self, evictions: usize) -> usize {
        let mut made = 0;
        while let Some(conflict) = self.queue.pop_front() {
            if self.cover_cheaply(conflict) {
                continue;
            }
            if made == evictions {
                self.stuck.push(conflict);
                continue;
            }
            made += 1;
            self.open.deliver();
            self.evict(conflict);
        }
        self.open.deliver();
        made
    }

    /// Retires old stars, and hands over the vertices of each.
    pub(crate) fn retire(&mut self, mut retired: impl FnMut(&[u32])) {
        let spare = &self.spare;
        self.open.retire(
            |cluster| spare.members(cluster),
            |star| retired(&in_vertices(spare, star)),
        );
    }

    /// The vertices of the stars that are not retired. Some are empty.
    pub(crate) fn open_stars(&self) -> impl Iterator<Item = Star> {
        self.open
            .stars()
            .iter()
            .map(|star| in_vertices(&self.spare, star))
    }

    /// Steps 1 to 3, which uncover nothing.
    fn cover_cheaply(&mut self, conflict: Pair) -> bool {
        let is_heavy = self.spare.is_heavy(conflict.0) || self.spare.is_heavy(conflict.1);
        if is_heavy && self.extend(conflict) {
            return true;
        }
        let depth = self.depth[conflict.0 as usize].max(self.depth[conflict.1 as usize]);
        // The heaviest seats have so few helpers left that a glance says nothing of them.
        let mut helper = if depth > 8 * FEW_STARS {
            self.helper(conflict, Look::Survey)
        } else {
            let nearby = self.helper(conflict, Look::Nearby);
            nearby.or_else(|| (0..GLANCES).find_map(|_| self.helper(conflict, Look::Glance)))
        };
        if helper.is_none() {
            self.is_watched[conflict.0 as usize] = true;
            self.is_watched[conflict.1 as usize] = true;
            if !is_heavy && self.extend(conflict) {
                return true;
            }
            helper = self.helper(conflict, Look::Everywhere);
        }
        helper
            .map(|helper| self.put_triangle(conflict, helper, None))
            .is_some()
    }

    /// Tries the newest stars at both ends, which are the likeliest to have room.
    fn extend(&mut self, (a, b): Pair) -> bool {
        for centre in self.centres((a, b)).into_iter().flatten() {
            let leaf = if centre == a { b } else { a };
            let tickets = self.open.tickets(centre, Role::Home).iter().rev();
            let newest = tickets.take(self.depth[centre as usize].into());
            let has_room = |&place: &usize| {
                let star = &self.open.stars()[place];
                star.first() == Some(&centre)
                    && !star.is_full()
                    && !star[1..].iter().any(|&other| self.clash(leaf, other))
            };
            if let Some(place) = newest.map(|ticket| ticket.place as usize).find(has_room) {
                self.add_leaf(place, leaf);
                return true;
            }
        }
        false
    }

    /// Whether a seat cannot be a new leaf beside another. A leaf from the centre's own cluster
    /// clashes with the helper.
    #[inline]
    fn clash(&self, leaf: u32, other: u32) -> bool {
        self.spare.together(leaf, other) || !self.spare.contains(leaf, other)
    }

    /// A helper from the cluster that seems to have more, which keeps the scarce kind in reserve.
    #[inline]
    fn helper(&mut self, (a, b): Pair, look: Look) -> Option<u32> {
        let size = |seat| self.spare.seats_beside(seat).len() as u32;
        let (a, b) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let (larger, smaller) = (size(a), size(b));
        let of_a = self.spare.helpers(a, b, look, &mut self.random);
        // One poor glance at the larger cluster is no reason to drain a much smaller one.
        let is_brief = matches!(look, Look::Nearby | Look::Glance);
        if of_a.estimate > smaller / 2 || is_brief && 4 * smaller < larger {
            return of_a.one;
        }
        let of_b = self.spare.helpers(b, a, look, &mut self.random);
        if of_a.estimate >= of_b.estimate {
            of_a.one
        } else {
            of_b.one
        }
    }

    /// The conflict that a leaf covers: with the helper if they share a cluster, else the centre.
    fn conflict_of(&self, star: &Star, at: usize) -> Pair {
        let is_inside = self.spare.together(star[0], star[at]);
        (star[usize::from(is_inside)], star[at])
    }

    fn put_triangle(&mut self, (a, b): Pair, helper: u32, place: Option<usize>) {
        let seats = if self.spare.together(a, b) {
            [helper, a, b]
        } else if self.spare.together(a, helper) {
            [a, helper, b]
        } else {
            [b, helper, a]
        };
        self.spare.take(a, helper);
        self.spare.take(b, helper);
        let place = place.unwrap_or_else(|| self.open.new_place(self.spare.cluster(helper)));
        *self.open.edit(place) = Star::from_iter(seats);
        self.enrol_anew(place);
    }

    /// Voids the old tickets of a place, which would otherwise pile up during long evictions.
    fn enrol_anew(&mut self, place: usize) {
        self.open.void_tickets(place);
        let star = self.open.stars()[place];
        for &seat in star.iter() {
            let is_home = self.spare.together(seat, star[0]);
            let is_small = || self.spare.seats_beside(seat).len() <= 64 + self.arrived / 64;
            let role = if is_home { Role::Home } else { Role::Away };
            if seat == self.spare.newest {
                self.open.enrol(seat, role, place);
            } else if self.is_watched[seat as usize] || is_home && is_small() {
                self.open.post(seat, role, place);
            }
        }
    }

    fn add_leaf(&mut self, place: usize, leaf: u32) {
        let star = self.open.edit(place);
        for &other in &star[1..] {
            self.spare.take(leaf, other);
        }
        star.push(leaf);
        self.open.enrol(leaf, Role::Away, place);
    }

    fn remove_leaf(&mut self, place: usize, at: usize) {
        let (partner, leaf) = self.conflict_of(&self.open.stars()[place], at);
        let star = self.open.edit(place);
        star.swap_remove(at);
        for &other in star.iter().filter(|&&other| other != partner) {
            self.spare.give_back(leaf, other);
        }
        self.queue.push_back((partner, leaf));
        self.enrol_anew(place);
    }
}

fn in_vertices(spare: &Spare, star: &Star) -> Star {
    Star::from_iter(star.iter().map(|&seat| spare.vertex_at[seat as usize]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Total;
    use crate::oracle::from_fn;
    use crate::verifier::{Certificate, Shape};

    /// With this much noise no cover exists, so every kind of eviction is made many times.
    #[test]
    fn every_conflict_is_covered_once_or_counted_as_uncovered() {
        let noise = |a: usize, b: usize| (a * a + b * b + 7 * a * b + a + b) % 31;
        let oracle = from_fn(90, |a, b| match noise(a, b) {
            0 => 0,
            noise if (noise < 8) == (a % 4 == b % 4) => -1,
            _ => 1,
        });
        let partition = Partition::from_labels((0..90).map(|vertex| vertex % 4));
        let (mut cover, mut evictions) = (Cover::new(&oracle, &partition, 1), 0);
        for _ in 0..90 {
            cover.add_vertex();
            cover.retry();
            evictions += cover.work(300);
        }
        let mut certificate = Certificate::default();
        cover
            .open_stars()
            .for_each(|star| certificate.push(Shape::Star, 1, &star));
        let covered = certificate.verify(&oracle).unwrap();
        assert_eq!(
            covered + cover.uncovered() as Total,
            oracle.conflicts(&partition)
        );
        assert!(evictions > 5000 && covered > 100, "{evictions} {covered}");
    }
}
