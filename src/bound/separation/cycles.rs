//! Violated cycles, by shortest paths from both ends of a pair.
//!
//! Let a pair's length be 1 less its fraction. A cycle is violated if a path is shorter than the pair
//! that joins its ends. Lengths are read from the pulls, which each new row changes, so that later
//! paths go round the pairs that earlier ones have used up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use rand::seq::SliceRandom;

use super::support::{Arc, Support};
use crate::Run;
use crate::bound::ascent::clip;
use crate::bound::draw::from_anywhere;
use crate::bound::relaxation::Relaxation;
use crate::random::Random;
use crate::verifier::Inequality;

/// The violation that a cycle must have at first. It is halved when few searches find one, so many
/// times at most.
const FIRST_MARGIN: f32 = 0.4;
const MAX_FINENESS: u32 = 7;
/// At first a search labels so many vertices in all, and so many from one. Both are doubled when
/// more searches give up than succeed.
const FIRST_LABELS: usize = 256;
const FIRST_FAN: usize = 32;
const MAX_PATIENCE: u32 = 22;
/// The cost of a step, and of one more if its pair has no weight left.
const TOLL: f32 = 0.02;
const CROWDING: f32 = 0.05;
/// A round's searches end after this many steps for each pair, and each place of one in a row.
const WORK_PER_ENTRY: u64 = 400;

/// One step of a path from an end of the pair.
#[derive(Clone, Copy)]
struct Label {
    vertex: u32,
    /// The label before it. The first is its own.
    previous: u32,
    length: f32,
    /// The length, with a toll on each step that favours short cycles.
    cost: f32,
}

#[derive(Default)]
pub(super) struct Cycles {
    /// For the search from each end: its labels, and those that are still to be followed.
    labels: [Vec<Label>; 2],
    heaps: [BinaryHeap<Reverse<u64>>; 2],
    /// By vertex: one more than its best label from each end, or 0.
    reached: Vec<[u32; 2]>,
    /// How often the arcs that a search may scan have been doubled.
    patience: u32,
    /// How often the violation that a cycle must have has been halved.
    fineness: u32,
    path: Vec<u32>,
}

enum Outcome {
    /// The last labels of the two halves of a path.
    Found([u32; 2]),
    Absent,
    GaveUp,
}

impl Cycles {
    pub(super) fn separate(
        &mut self,
        support: &mut Support,
        relaxation: &mut Relaxation,
        random: &mut Random,
        run: &mut Run,
    ) {
        self.reached.resize(support.vertices(), [0; 2]);
        let mut components = UnionFind::<u32>::new(support.vertices());
        for vertex in 0..support.vertices() as u32 {
            for arc in support.arcs(vertex).iter().filter(|arc| arc.to < vertex) {
                components.union(vertex, arc.to);
            }
        }
        let components = components.into_labeling();
        let margin = FIRST_MARGIN / (1 << self.fineness) as f32;
        let is_candidate = |&pair: &usize| {
            let [a, b] = relaxation.network.ends[pair];
            relaxation.pulls[pair] < 1.0 - margin
                && components[a as usize] == components[b as usize]
        };
        let mut candidates: Vec<usize> = (0..relaxation.pulls.len()).filter(is_candidate).collect();
        candidates.shuffle(random);
        let (mut tried, mut found, mut abandoned) = (0, 0, 0);
        let before = relaxation.work;
        let most = WORK_PER_ENTRY * (relaxation.entries() + relaxation.pulls.len()) as u64;
        for pair in candidates {
            if run.should_stop() || relaxation.work - before > most {
                break;
            }
            let room = 1.0 - clip(relaxation.pulls[pair]) - margin;
            tried += 1;
            match self.find(support, relaxation, pair, room, random) {
                Outcome::Found(halves) => {
                    if self.trace(halves) && relaxation.offer(Inequality::Cycle, &self.path) {
                        support.refresh(relaxation.newest_pairs(), &relaxation.pulls);
                        found += 1;
                    }
                }
                Outcome::Absent => {}
                Outcome::GaveUp => abandoned += 1,
            }
        }
        if 5 * found <= tried {
            self.fineness = (self.fineness + 1).min(MAX_FINENESS);
        }
        if abandoned > found {
            self.patience = (self.patience + 1).min(MAX_PATIENCE);
        }
    }

    /// Looks for a path between the ends of a pair that is shorter than `room`.
    fn find(
        &mut self,
        support: &Support,
        relaxation: &mut Relaxation,
        pair: usize,
        room: f32,
        random: &mut Random,
    ) -> Outcome {
        let ends = relaxation.network.ends[pair];
        for (side, vertex) in ends.into_iter().enumerate() {
            self.heaps[side].clear();
            for label in self.labels[side].drain(..) {
                self.reached[label.vertex as usize][side] = 0;
            }
            self.label(
                side,
                Label {
                    vertex,
                    previous: 0,
                    length: 0.0,
                    cost: 0.0,
                },
            );
        }
        let (mut scanned, mut work) = ([0; 2], 20);
        let outcome = loop {
            let [Some(a), Some(b)] =
                [0, 1].map(|side| self.heaps[side].peek().map(|top| top.0 as u32))
            else {
                break Outcome::Absent;
            };
            let tops = [self.labels[0][a as usize], self.labels[1][b as usize]];
            if tops[0].length + tops[1].length >= room {
                break Outcome::Absent;
            }
            if scanned[0] + scanned[1] > FIRST_LABELS << self.patience {
                break Outcome::GaveUp;
            }
            let load = |side: usize| scanned[side] + support.arcs(tops[side].vertex).len();
            let side = usize::from(load(1) < load(0));
            let (index, from) = ([a, b][side], tops[side]);
            self.heaps[side].pop();
            if self.reached[from.vertex as usize][side] != index + 1 {
                continue;
            }
            let arcs = support.arcs(from.vertex);
            work += 30 + arcs.len();
            // Looking for the other search is much cheaper than labelling, so it is done first.
            let meetings = arcs.iter().filter_map(|arc| {
                let other = self.reached[arc.to as usize][1 - side].checked_sub(1)?;
                let (label, (length, cost)) = (self.labels[1 - side][other as usize], measure(arc));
                let is_short = from.length + length + label.length < room;
                (is_short && arc.pair as usize != pair).then_some(entry(cost + label.cost, other))
            });
            if let Some(other) = meetings.min().map(|entry| entry as u32) {
                break Outcome::Found(if side == 0 {
                    [index, other]
                } else {
                    [other, index]
                });
            }
            let most = FIRST_FAN << self.patience;
            scanned[side] += 4 + arcs.len().min(most);
            for arc in from_anywhere(arcs, random).take(most) {
                let (length, cost) = measure(arc);
                let (length, cost) = (from.length + length, from.cost + cost);
                let known = self.reached[arc.to as usize][side].checked_sub(1);
                if length + tops[1 - side].length < room
                    && arc.pair as usize != pair
                    && known.is_none_or(|known| cost < self.labels[side][known as usize].cost)
                {
                    self.label(
                        side,
                        Label {
                            vertex: arc.to,
                            previous: index,
                            length,
                            cost,
                        },
                    );
                }
            }
        };
        relaxation.work += (work + 6 * (scanned[0] + scanned[1])) as u64;
        outcome
    }

    #[inline]
    fn label(&mut self, side: usize, label: Label) {
        let index = self.labels[side].len() as u32;
        self.labels[side].push(label);
        self.reached[label.vertex as usize][side] = index + 1;
        self.heaps[side].push(Reverse(entry(label.cost, index)));
    }

    /// Joins the two halves into `path`. It is false if a vertex repeats.
    fn trace(&mut self, halves: [u32; 2]) -> bool {
        let half = |side: usize| {
            let labels = &self.labels[side];
            let back = move |&index: &u32| (index > 0).then(|| labels[index as usize].previous);
            std::iter::successors(Some(halves[side]), back)
                .map(|index| labels[index as usize].vertex)
        };
        self.path.clear();
        self.path.extend(half(0));
        self.path.reverse();
        self.path.extend(half(1));
        let mut sorted = self.path.clone();
        sorted.sort_unstable();
        sorted.len() > 2 && sorted.windows(2).all(|two| two[0] != two[1])
    }
}

/// The length of an arc, and its cost. An arc that has little weight left costs more.
#[inline]
fn measure(arc: &Arc) -> (f32, f32) {
    let length = 1.0 - clip(arc.pull);
    let crowding = 1.0 - clip(2.0 * (arc.pull - 1.0));
    (length, length + TOLL + CROWDING * crowding)
}

/// The bits of a float that is not negative are in the order of its value.
#[inline]
fn entry(cost: f32, label: u32) -> u64 {
    u64::from(cost.to_bits()) << 32 | u64::from(label)
}
