//! A first partition of a weighted graph, by contracting the heaviest links first.
//!
//! This is greedy contraction made quick by being inexact about the order. Clusters wait in buckets
//! of similar priority, not in a heap, and a merge only appends one list of links to another. A list
//! is summed by neighbour when its cluster's turn comes. Each pair of clusters is the business of
//! the smaller one, so the largest clusters, whose lists are longest, seldom get a turn.

use rustc_hash::FxHashSet;

use crate::oracle::{Graph, Sparse};
use crate::solver::auto::reduce::sample::sample;
use crate::solver::tuning::{AGGLOMERATION_SWEEPS, GRADES};
use crate::{Oracle, Partition, Run, Weight};

/// Whether the friendships have enough different weights to give an order.
pub(crate) fn has_graded_weights(graph: &Sparse) -> bool {
    let links = sample(graph).flat_map(|vertex| graph.links(vertex).take(GRADES));
    let grades: FxHashSet<Weight> = links.map(|link| link.1.max(0)).collect();
    grades.len() > GRADES
}

/// The clusters, and whether they were finished within the work allowed. That is enough for a grid
/// or a mesh, where the members of a cluster share most of their neighbours.
pub(crate) fn agglomerate(graph: &Sparse, run: &mut Run) -> (Partition, bool) {
    let vertices = graph.vertices();
    let mut state = Agglomeration::new(graph);
    let allowed = AGGLOMERATION_SWEEPS * (graph.volume() + vertices);
    while state.level > 0 && state.work < allowed && !run.should_stop() {
        match state.buckets[usize::from(state.level)].pop() {
            Some(cluster) => state.take_turn(cluster),
            None => state.level -= 1,
        }
        run.progress("contracting", state.work as u64, allowed as u64);
    }
    let roots = (0..vertices as u32).map(|vertex| root(&mut state.parents, vertex));
    (Partition::from_raw(roots.collect()), state.level == 0)
}

/// A neighbour, which may since have been merged into another, and the bonus of the link to it.
type Link = (u32, Weight);

struct Cluster {
    /// About the largest weight to a cluster of at least this one's size, and seldom less.
    promise: f32,
    mass: u32,
    /// The number of its members and of their links.
    size: u32,
    /// The factor that turns a weight into a priority.
    urgency: f32,
    /// The bucket in which it waits, or 0 for none. Its entries in other buckets are void.
    bucket: u16,
    /// A single vertex has no list, and its links are read from the graph.
    is_single: bool,
    /// Scratch space, zero between turns.
    bonus: Weight,
}

struct Agglomeration<'a> {
    graph: &'a Sparse,
    parents: Vec<u32>,
    clusters: Vec<Cluster>,
    lists: Vec<Vec<Link>>,
    buckets: Vec<Vec<u32>>,
    /// The highest bucket that may not be empty.
    level: u16,
    /// The links of the cluster whose turn it is, one for each neighbour.
    summed: Vec<Link>,
    work: usize,
}

/// Two buckets for each doubling.
fn bucket(priority: f32) -> u16 {
    (priority.max(0.0).to_bits() >> 22) as u16
}

/// The size to the power −3/8. Large clusters come a little later, so that all grow at one pace.
fn urgency(size: u32) -> f32 {
    let root = (size as f32).sqrt();
    root.sqrt().sqrt() / root
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        let grandparent = parents[parents[vertex as usize] as usize];
        parents[vertex as usize] = grandparent;
        vertex = grandparent;
    }
    vertex
}

impl<'a> Agglomeration<'a> {
    fn new(graph: &'a Sparse) -> Self {
        let (vertices, level) = (graph.vertices(), bucket(Weight::MAX as f32));
        let size = |vertex| graph.links(vertex).len() as u32 + 1;
        let single = |vertex| Cluster {
            promise: 0.0,
            size: size(vertex),
            urgency: urgency(size(vertex)),
            mass: graph.mass(vertex),
            bucket: 0,
            is_single: true,
            bonus: 0,
        };
        let mut state = Self {
            graph,
            parents: (0..vertices as u32).collect(),
            clusters: (0..vertices).map(single).collect(),
            lists: vec![Vec::new(); vertices],
            buckets: vec![Vec::new(); usize::from(level) + 1],
            level,
            summed: Vec::new(),
            work: 0,
        };
        for vertex in 0..vertices {
            let heaviest = graph.links(vertex).fold(0, |most, link| most.max(link.1));
            state.promise(vertex as u32, heaviest as f32);
        }
        state
    }

    /// Sets a cluster's promise, and moves it up to the bucket for that.
    #[inline]
    fn promise(&mut self, cluster: u32, weight: f32) {
        let entry = &mut self.clusters[cluster as usize];
        entry.promise = weight;
        let bucket = bucket(weight * entry.urgency).min(self.level);
        if bucket > entry.bucket {
            entry.bucket = bucket;
            self.buckets[usize::from(bucket)].push(cluster);
        }
    }

    /// Merges a cluster into its best larger neighbour, or lets it wait if that is not yet due.
    fn take_turn(&mut self, own: u32) {
        if self.clusters[own as usize].bucket != self.level {
            return;
        }
        self.clusters[own as usize].bucket = 0;
        self.sum_links(own);
        let Cluster {
            mass,
            size,
            urgency,
            ..
        } = self.clusters[own as usize];
        let repulsion = self.graph.unlisted() * Weight::from(mass);
        let mut best = (0, own);
        for at in 0..self.summed.len() {
            let (other, bonus) = self.summed[at];
            let theirs = &self.clusters[other as usize];
            let weight = bonus + repulsion * Weight::from(theirs.mass);
            if theirs.size >= size {
                best = if weight > best.0 {
                    (weight, other)
                } else {
                    best
                };
            } else if weight as f32 > theirs.promise {
                // This pair was ours until we outgrew the other.
                self.promise(other, weight as f32);
            }
        }
        if bucket(best.0 as f32 * urgency) >= self.level {
            return self.merge(own, best.1);
        }
        if !self.clusters[own as usize].is_single {
            self.lists[own as usize].clone_from(&self.summed);
        }
        self.promise(own, best.0 as f32);
    }

    fn sum_links(&mut self, own: u32) {
        let (clusters, summed) = (&mut self.clusters, &mut self.summed);
        let is_single = clusters[own as usize].is_single;
        summed.clear();
        let add = |(other, bonus): Link| {
            let other = root(&mut self.parents, other);
            self.work += 1;
            if other != own {
                let sum = &mut clusters[other as usize].bonus;
                if *sum == 0 {
                    summed.push((other, 0));
                }
                *sum += bonus;
            }
        };
        match is_single {
            true => self.graph.bonuses(own as usize).for_each(add),
            false => self.lists[own as usize].iter().copied().for_each(add),
        }
        // A neighbour whose sum passed through zero was entered twice.
        summed.retain_mut(|(other, bonus)| {
            *bonus = std::mem::take(&mut clusters[*other as usize].bonus);
            *bonus != 0
        });
    }

    fn merge(&mut self, gone: u32, kept: u32) {
        self.parents[gone as usize] = kept;
        let Cluster { mass, size, .. } = self.clusters[gone as usize];
        let merged = &mut self.clusters[kept as usize];
        merged.mass += mass;
        merged.size = merged.size.saturating_add(size);
        merged.urgency = urgency(merged.size);
        let mut spare = std::mem::take(&mut self.lists[gone as usize]);
        let list = &mut self.lists[kept as usize];
        if std::mem::take(&mut merged.is_single) {
            spare.clear();
            spare.reserve(2 * merged.size as usize);
            (self.graph.bonuses(kept as usize)).for_each(|link| spare.push(link));
            *list = spare;
        }
        let Cluster { size, promise, .. } = *merged;
        self.summed.retain(|link| link.0 != kept);
        list.extend_from_slice(&self.summed);
        let mut own_gain = 0;
        for at in 0..self.summed.len() {
            let (other, bonus) = self.summed[at];
            let theirs = &self.clusters[other as usize];
            if theirs.size >= size {
                own_gain = bonus.max(own_gain);
            } else if bonus > 0 {
                self.promise(other, theirs.promise + bonus as f32);
            }
        }
        self.promise(kept, promise + own_gain as f32);
    }
}
