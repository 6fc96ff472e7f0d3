//! Covers a conflict with the pairs of another, when no helper is left for it.

use super::open_stars::Role;
use super::{Cover, Pair, Star};
use crate::Oracle;
use crate::bound::draw::below;

/// How many stars are tried at each end, in each role.
const MANY_STARS: usize = 192;

/// A way to cover a conflict by changing the star in a place.
#[derive(Clone, Copy)]
enum Change {
    /// The star takes another leaf.
    Extend { leaf: u32 },
    /// The star takes a leaf in place of the one at `out`.
    Swap { out: usize, leaf: u32 },
    /// The star loses the leaf at `out`, which frees a pair for a triangle with this helper.
    Rob { out: usize, helper: u32 },
}

impl<O: Oracle> Cover<'_, O> {
    /// Covers the conflict and queues the one that it displaces, or gives it up.
    pub(super) fn evict(&mut self, conflict: Pair) {
        for centre in self.centres(conflict).into_iter().flatten() {
            *self.heights.entry(centre).or_default() += 1;
            self.as_centre[centre as usize] = self.as_centre[centre as usize].saturating_add(1);
        }
        match self.find_change(conflict) {
            Some((place, change)) => self.apply(conflict, place, change),
            None => self.stuck.push(conflict),
        }
    }

    /// Tries stars at both ends. Returns the first extension, or else the lowest eviction.
    fn find_change(&mut self, (a, b): Pair) -> Option<(usize, Change)> {
        let (mut eviction, mut lowest) = (None, u64::MAX);
        for (end, other, role) in [Role::Home, Role::Away]
            .into_iter()
            .flat_map(|role| [(a, b, role), (b, a, role)])
        {
            let tickets = self.open.tickets(end, role);
            for attempt in 0..MANY_STARS.min(tickets.len()) {
                let at = match tickets.len() <= MANY_STARS {
                    true => attempt,
                    false => below(&mut self.random, tickets.len()),
                };
                let place = tickets[at].place as usize;
                let star = &self.open.stars()[place];
                match self.change_for(star, end, other) {
                    Some(change @ Change::Extend { .. }) => return Some((place, change)),
                    Some(change @ (Change::Swap { out, .. } | Change::Rob { out, .. })) => {
                        let score = self.height(self.conflict_of(star, out))
                            + below(&mut self.random, 128) as u64;
                        if score < lowest {
                            (eviction, lowest) = (Some((place, change)), score);
                        }
                    }
                    None => {}
                }
            }
        }
        eviction
    }

    /// The ends that could be the centre for a conflict, if pairs were spare. This is judged by one
    /// member of each cluster: an end has no helper if its whole cluster befriends the other end.
    pub(super) fn centres(&self, (a, b): Pair) -> [Option<u32>; 2] {
        [(a, b), (b, a)].map(|(end, other)| {
            let first = self.spare.seats_beside(end).start;
            (self.spare.together(a, b) || self.sign((first, other)) < 0).then_some(end)
        })
    }

    /// The height of a conflict's lower centre, in 64ths. Among equals, the one that has seldom had
    /// to evict is lower.
    fn height(&self, conflict: Pair) -> u64 {
        let height = |centre: u32| {
            let now = self.heights.get(&centre).copied().unwrap_or(0);
            64 * u64::from(now) + 16 * u64::from((self.as_centre[centre as usize] | 1).ilog2())
        };
        let heights = self.centres(conflict).into_iter().flatten().map(height);
        heights.min().unwrap_or(u32::MAX.into())
    }

    fn sign(&self, (a, b): Pair) -> i64 {
        let [a, b] = [a, b].map(|seat| self.spare.vertex_at[seat as usize] as usize);
        self.oracle.weight(a, b).signum()
    }

    /// How a star that holds `end` could serve the conflict of `end` and `other`, at the price of
    /// one conflict at most.
    fn change_for(&self, star: &Star, end: u32, other: u32) -> Option<Change> {
        let spare = &self.spare;
        let at = star.iter().position(|&seat| seat == end)?;
        if at == 0 && !spare.together(end, other) {
            let leaf = other;
            let blocks = |&i: &usize| self.clash(leaf, star[i]);
            let mut blockers = (1..star.len()).filter(blocks);
            return match (blockers.next(), blockers.next()) {
                (None, _) if !star.is_full() => Some(Change::Extend { leaf }),
                (Some(out @ 2..), None) => Some(Change::Swap { out, leaf }),
                _ => None,
            };
        }
        (0..star.len()).find_map(|with| {
            // The leaf whose removal frees the pair of `end` and `helper`.
            let (helper, out) = (star[with], at.max(with).max(2));
            let is_freed = at.max(with) >= 2 || star.len() == 3;
            let is_usable = is_freed
                && with != at
                && (spare.together(helper, end) || spare.together(helper, other))
                && ![(end, helper), (helper, end)].contains(&self.conflict_of(star, out))
                && spare.contains(other, helper);
            is_usable.then_some(Change::Rob { out, helper })
        })
    }

    fn apply(&mut self, conflict: Pair, place: usize, change: Change) {
        match change {
            Change::Extend { leaf } => self.add_leaf(place, leaf),
            Change::Swap { out, leaf } => {
                self.remove_leaf(place, out);
                self.add_leaf(place, leaf);
            }
            Change::Rob { out, helper } => {
                self.remove_leaf(place, out);
                let mut emptied = None;
                if let [centre, old_helper] = self.open.stars()[place][..] {
                    self.spare.give_back(centre, old_helper);
                    *self.open.edit(place) = Star::default();
                    emptied = self.spare.together(centre, helper).then_some(place);
                }
                self.put_triangle(conflict, helper, emptied);
            }
        }
    }
}
