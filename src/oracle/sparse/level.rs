//! A level of a multilevel search on a graph too large for the cache, for label propagation.
//!
//! Unlike a tally, it weighs the moves of many vertices at once, against labels that stand still.

use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use super::Sparse;
use super::sums::{Fetched, Sums};
use crate::Partition;
use crate::oracle::{Oracle, Weight};
use crate::partition::UNPLACED;
use crate::random::Random;

pub(crate) struct Level<'a> {
    /// The rows of a coarse level are in no order, so it must not be asked for a pair's weight.
    graph: Cow<'a, Sparse>,
    /// For each vertex of a coarse level, what the listed pairs inside it weigh beyond unlisted ones.
    cohesion: Vec<Weight>,
}

/// The clusters of a level's vertices, and the mass of each cluster.
pub(crate) struct Labelling {
    pub(crate) labels: Vec<u32>,
    pub(crate) masses: Vec<u32>,
}

/// Which moves to propose.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// A vertex joins a cluster only if their weight is at least this share of its cohesion.
    pub(crate) caution: f64,
    /// Whether to propose moves that leave the total as it is.
    pub(crate) crosses_plateaus: bool,
}

pub(crate) struct Proposal {
    pub(crate) vertex: u32,
    /// [`UNPLACED`] for a new cluster.
    pub(crate) to: u32,
    /// What the move gains on the listed pairs, beyond unlisted ones.
    bonus: Weight,
}

/// The buffers of one thread.
#[derive(Default)]
pub(crate) struct Scratch {
    fetched: Fetched,
    sums: Sums,
    order: Vec<u32>,
    labels: Vec<u32>,
}

impl<'a> Level<'a> {
    pub(crate) fn finest(graph: &'a Sparse) -> Self {
        Self {
            graph: Cow::Borrowed(graph),
            cohesion: Vec::new(),
        }
    }

    pub(crate) fn contract(&self, groups: &Partition) -> Level<'static> {
        let (graph, mut cohesion) = self.graph.contract_rows(groups, false);
        for (group, inner) in groups.labels().zip(&self.cohesion) {
            cohesion[group] += inner;
        }
        Level {
            graph: Cow::Owned(graph),
            cohesion,
        }
    }

    pub(crate) fn vertices(&self) -> usize {
        self.graph.vertices()
    }

    pub(crate) fn volume(&self) -> usize {
        self.graph.links.len()
    }

    pub(crate) fn mass(&self, vertex: usize) -> u32 {
        self.graph.masses[vertex]
    }

    pub(crate) fn total_mass(&self) -> u32 {
        self.graph.total_mass
    }

    pub(crate) fn neighbours(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> {
        self.graph.row(vertex).map(|link| link.to as usize)
    }

    pub(crate) fn labelling(&self, partition: &Partition) -> Labelling {
        let mut masses = vec![0; partition.clusters()];
        for (cluster, mass) in partition.labels().zip(&self.graph.masses) {
            masses[cluster] += mass;
        }
        let labels = partition.as_slice().to_vec();
        Labelling { labels, masses }
    }

    /// The best moves of `vertices`, all within `span`, taken in random order. Each is weighed as if
    /// the earlier ones had been made, and nothing outside `span` had moved.
    pub(crate) fn propose(
        &self,
        state: &Labelling,
        (span, vertices): (Range<usize>, &[u32]),
        rule: Rule,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Vec<Proposal> {
        let (graph, first) = (&*self.graph, span.start as u32);
        let Scratch {
            fetched,
            sums,
            order,
            labels,
        } = scratch;
        fetched.fetch(graph, vertices, &state.labels);
        state.labels[span].clone_into(labels);
        order.clear();
        order.extend(0..vertices.len() as u32);
        order.shuffle(random);
        let mut proposals = Vec::new();
        for &index in order.iter() {
            let vertex = vertices[index as usize];
            let (own, salt) = (labels[(vertex - first) as usize], random.next_u32());
            fetched.refresh(index as usize, first, labels);
            let row = fetched.row(index as usize);
            sums.open(row.0.len(), state.masses.len());
            sums.add(row);
            let repulsion = graph.unlisted * Weight::from(self.mass(vertex as usize));
            let (own_bonus, weight, to) = match repulsion {
                0 => best_rival(sums, own, salt, |_| 0),
                _ => best_rival(sums, own, salt, |label| {
                    repulsion * Weight::from(state.masses[label as usize])
                }),
            };
            let staying = own_bonus + self.background(state, vertex, own);
            let is_level = weight == staying && to != UNPLACED;
            let cohesion = self
                .cohesion
                .get(vertex as usize)
                .map_or(0, |&inside| inside);
            let is_rash = to != UNPLACED && (weight as f64) < rule.caution * cohesion as f64;
            if (weight > staying || rule.crosses_plateaus && is_level) && !is_rash {
                let mut bonus = -own_bonus;
                if to != UNPLACED {
                    bonus += weight - self.background(state, vertex, to);
                    labels[(vertex - first) as usize] = to;
                }
                proposals.push(Proposal { vertex, to, bonus });
            }
        }
        proposals
    }

    /// Whether a move loses, now that the masses of the clusters may have changed.
    #[inline]
    pub(crate) fn is_outdated(&self, state: &Labelling, step: &Proposal) -> bool {
        self.graph.unlisted != 0 && {
            let own = state.labels[step.vertex as usize];
            step.bonus + self.background(state, step.vertex, step.to)
                < self.background(state, step.vertex, own)
        }
    }

    /// The weight from a vertex to the others in a cluster, if none of those pairs were listed.
    #[inline]
    fn background(&self, state: &Labelling, vertex: u32, cluster: u32) -> Weight {
        if self.graph.unlisted == 0 || cluster == UNPLACED {
            return 0;
        }
        let mass = self.mass(vertex as usize);
        let own_share = mass * u32::from(state.labels[vertex as usize] == cluster);
        let others = state.masses[cluster as usize] - own_share;
        self.graph.unlisted * Weight::from(mass) * Weight::from(others)
    }
}

/// Empties the sums of a vertex's links. Returns its bonus to its own cluster, and its largest weight
/// to another with that cluster, which is [`UNPLACED`] for a new one. `salt` picks among equals.
#[inline(never)]
fn best_rival(
    sums: &mut Sums,
    own: u32,
    salt: u32,
    background: impl Fn(u32) -> Weight,
) -> (Weight, Weight, u32) {
    // The weight and the salted label in one number, so that choosing takes no branch.
    let key = |weight: Weight, label: u32| i128::from(weight) << 64 | i128::from(label ^ salt);
    let (mut own_bonus, mut best) = (0, key(0, UNPLACED));
    sums.drain(|label, bonus| {
        own_bonus = select_unpredictable(label == own, bonus, own_bonus);
        let offer = key(
            select_unpredictable(label == own, -1, bonus + background(label)),
            label,
        );
        best = select_unpredictable(offer > best, offer, best);
    });
    (own_bonus, (best >> 64) as Weight, best as u32 ^ salt)
}
