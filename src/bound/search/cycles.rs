//! Local search over cycles with whole multiplicities.
//!
//! The gap is made of conflicts that the packing does not use up, and of rows that hold more than
//! their share of conflicts. So each move looks for a cycle through a conflict. If one pair on it is
//! used up, the cycle takes that from its holder, which costs nothing and moves the gap elsewhere.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::packing::{Packing, value};
use crate::bound::{below, from_anywhere};
use crate::random::Random;
use crate::verifier::Shape;

/// The arcs that a search may scan: at first, so that short cycles are packed before long ones, and
/// at most. The allowance grows fourfold with each pass over the conflicts.
const FIRST_ALLOWANCE: usize = 64;
const MAX_ALLOWANCE: usize = 1 << 16;
/// Once a cycle with one used-up pair is known, a free one is sought for this many more arcs.
const PATIENCE: usize = 400;
/// The most moves in a row that follow the gap from one conflict to the next.
const CHAIN: usize = 8;

/// How a search from one end reached a state: a vertex, and whether an enemy pair lies behind it.
#[derive(Clone, Copy, Default)]
struct Label {
    search: u32,
    previous: u32,
    /// Whether the last pair is used up. Such a state is not expanded.
    is_blocked: bool,
}

pub(super) struct Cycles<'a> {
    pub(super) packing: Packing<'a>,
    conflicts: Vec<u32>,
    next: usize,
    passes: u32,
    random: Random,
    search: u32,
    labels: [Vec<Label>; 2],
    queues: [Vec<u32>; 2],
    scanned: usize,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(packing: Packing<'a>, random: Random) -> Self {
        let network = packing.network;
        let conflicts =
            (0..network.pairs() as u32).filter(|&pair| network.in_conflict[pair as usize]);
        let conflicts: Vec<u32> = conflicts.collect();
        Self {
            packing,
            next: conflicts.len(),
            conflicts,
            passes: 0,
            random,
            search: 0,
            labels: [(); 2].map(|()| vec![Label::default(); 2 * network.vertices()]),
            queues: Default::default(),
            scanned: 0,
        }
    }

    /// Works on until about `work` arcs are scanned. The bound never falls.
    pub(super) fn advance(&mut self, work: usize) {
        self.scanned = 0;
        while self.scanned < work && !self.conflicts.is_empty() {
            if self.next == self.conflicts.len() {
                self.conflicts.shuffle(&mut self.random);
                (self.next, self.passes) = (0, self.passes.saturating_add(1));
            }
            let mut conflict = self.conflicts[self.next];
            self.next += 1;
            self.scanned += 1;
            if self.packing.left[conflict as usize] == 0 && !self.random.random_ratio(1, 8) {
                continue;
            }
            for _ in 0..CHAIN {
                match self.route(conflict) {
                    Some(next) => conflict = next,
                    None => break,
                }
            }
        }
    }

    /// One move through a conflict. Returns the conflict that is worth trying next.
    fn route(&mut self, conflict: u32) -> Option<u32> {
        let network = self.packing.network;
        let is_open = self.packing.left[conflict as usize] > 0;
        let is_settled = self.passes > 4;
        let is_tight = !is_settled || !is_open || self.random.random_ratio(3, 4);
        let cycle = self.find(conflict, is_tight, is_open && is_settled)?;
        let mut pairs = Vec::new();
        network.pairs_of(Shape::Cycle, &cycle, &mut pairs);
        let left = |pair: &u32| self.packing.left[*pair as usize];
        let Some(&blocked) = pairs.iter().find(|pair| left(pair) == 0) else {
            self.packing.add(Shape::Cycle, &cycle, u64::MAX);
            return (self.packing.left[conflict as usize] > 0).then_some(conflict);
        };
        let holders = &self.packing.holders[blocked as usize];
        let holder = holders[below(&mut self.random, holders.len())];
        let row = &self.packing.rows[holder as usize];
        let held = row
            .pairs
            .iter()
            .copied()
            .filter(|&pair| network.in_conflict[pair as usize]);
        let held: Vec<u32> = held.collect();
        // A conflict that is used up changes its row only for a tighter or a shorter one.
        let is_loose = held.len() > value(row.shape, row.vertices.len()) as usize;
        if !is_open && !is_loose && pairs.len() > row.pairs.len() {
            return None;
        }
        let amount = pairs
            .iter()
            .map(left)
            .filter(|&left| left > 0)
            .fold(row.multiplicity, u64::min);
        self.packing.relieve(holder, blocked, amount);
        self.packing.add(Shape::Cycle, &cycle, u64::MAX);
        self.scanned += 100;
        held.into_iter()
            .find(|&pair| self.packing.left[pair as usize] > 0)
    }

    /// A cycle through a conflict, by breadth-first search from both its ends. It has no other
    /// conflict if `is_tight`, and no other used-up pair unless `may_block`, and then one at most.
    fn find(&mut self, conflict: u32, is_tight: bool, may_block: bool) -> Option<Vec<u32>> {
        let network = self.packing.network;
        // A cycle has exactly one enemy pair: the conflict itself, or one on either half.
        let enemies_needed = u32::from((conflict as usize) < network.friend_pairs);
        self.begin(network.ends[conflict as usize]);
        let allowance = (FIRST_ALLOWANCE << (2 * self.passes.min(8))).min(MAX_ALLOWANCE);
        let (mut limit, mut heads) = (self.scanned + allowance, [0, 0]);
        let (mut meeting, mut meetings) = (None, 0);
        while self.scanned < limit {
            let waiting = [0, 1].map(|side| self.queues[side].len() - heads[side]);
            let side = match waiting {
                [0, 0] => break,
                [0, _] | [_, 0] if !may_block || meeting.is_some() => break,
                [0, _] => 1,
                [_, 0] => 0,
                [a, b] => usize::from(b < a),
            };
            let state = self.queues[side][heads[side]];
            heads[side] += 1;
            let (vertex, crossed) = (state / 2, state % 2);
            let enemies = if crossed < enemies_needed {
                network.enemies(vertex)
            } else {
                &[]
            };
            for (arcs, crossed) in [(network.friends(vertex), crossed), (enemies, 1)] {
                self.scanned += arcs.len() + 4;
                for arc in from_anywhere(arcs, &mut self.random) {
                    let is_blocked = self.packing.left[arc.pair as usize] == 0;
                    let is_shunned = is_tight && network.in_conflict[arc.pair as usize];
                    if is_shunned || arc.pair == conflict || is_blocked && !may_block {
                        continue;
                    }
                    let facing = 2 * arc.to + enemies_needed - crossed;
                    let other = self.labels[1 - side][facing as usize];
                    if other.search == self.search {
                        let halves = if side == 0 {
                            [state, facing]
                        } else {
                            [facing, state]
                        };
                        if !is_blocked && !other.is_blocked {
                            return self.trace(halves);
                        }
                        if is_blocked != other.is_blocked {
                            meetings += 1;
                            limit = limit.min(self.scanned + PATIENCE);
                            if below(&mut self.random, meetings) == 0 {
                                meeting = Some(halves);
                            }
                        }
                    }
                    let reached = 2 * arc.to + crossed;
                    let label = &mut self.labels[side][reached as usize];
                    if label.search != self.search || label.is_blocked && !is_blocked {
                        *label = Label {
                            search: self.search,
                            previous: state,
                            is_blocked,
                        };
                        self.queues[side].extend((!is_blocked).then_some(reached));
                    }
                }
            }
        }
        self.trace(meeting?)
    }

    fn begin(&mut self, ends: [u32; 2]) {
        self.search = self.search.checked_add(1).unwrap_or_else(|| {
            self.labels
                .iter_mut()
                .for_each(|labels| labels.fill(Label::default()));
            1
        });
        for (side, start) in ends.map(|end| 2 * end).into_iter().enumerate() {
            self.labels[side][start as usize] = Label {
                search: self.search,
                previous: start,
                is_blocked: false,
            };
            self.queues[side].clear();
            self.queues[side].push(start);
        }
    }

    /// Joins the two halves into a cycle that ends with its enemy pair, unless a vertex repeats.
    fn trace(&self, halves: [u32; 2]) -> Option<Vec<u32>> {
        let half = |side: usize| {
            let back = move |&state: &u32| {
                Some(self.labels[side][state as usize].previous).filter(|&p| p != state)
            };
            std::iter::successors(Some(halves[side]), back).map(|state| state / 2)
        };
        let mut cycle: Vec<u32> = half(0).collect();
        cycle.reverse();
        cycle.extend(half(1));
        let mut sorted = cycle.clone();
        sorted.sort_unstable();
        sorted.dedup();
        let network = self.packing.network;
        let enemy_step = cycle
            .windows(2)
            .position(|step| network.enemy_pair(step[0], step[1]).is_some());
        cycle.rotate_left(enemy_step.map_or(0, |at| at + 1));
        (sorted.len() == cycle.len()).then_some(cycle)
    }
}
