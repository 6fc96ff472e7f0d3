//! A first partition of a huge sparse graph, by multilevel label propagation on all threads.
//!
//! The vertices are taken in *stages*. Within one, spans of consecutive vertices are weighed side by
//! side against the labels as they were, and then the moves are made in order. Stages and spans
//! depend on the graph alone, so the result is the same on any number of threads.
//!
//! Coarse clusters still hold misplaced vertices, whose links make unrelated clusters attract each
//! other, and no later move undoes such a merge. So the first cycle merges only on strong evidence,
//! and a second one merges whatever still pays once the vertices are in place.

use std::sync::Mutex;

use crate::parallel;
use rand::Rng;

use crate::oracle::{Labelling, Level, Proposal, Rule, Scratch, Sparse};
use crate::partition::UNPLACED;
use crate::solver::search::Scored;
use crate::solver::tuning::*;
use crate::threads::locked;
use crate::{Oracle, Partition, Run, random};

/// The links in a span, which are few enough for the cache.
const SPAN_LINKS: usize = 1 << 13;
/// A stage has at most this many spans, and a level at least this many stages where it can.
const STAGE_SPANS: usize = 64;
const MIN_STAGES: usize = 32;

/// A partition that is nearly a local optimum.
pub(crate) fn propagate(graph: &Sparse, run: &mut Run) -> Scored {
    let finest = Level::finest(graph);
    let groups = group(&finest, 0.0, run);
    let cautious = cycle(&finest, groups, CAUTION, run);
    let everywhere = vec![true; graph.vertices()];
    let first = Scored::new(graph, polish(&finest, &cautious, everywhere, run));
    run.record(first.conflicts);
    let merged = cycle(&finest, first.partition.clone(), 0.0, run);
    if merged == first.partition {
        return first;
    }
    let active = minorities(&first.partition, &merged);
    first.or_better(Scored::new(graph, polish(&finest, &merged, active, run)))
}

/// Whether each vertex's cluster has been merged into one more than half as large again.
fn minorities(before: &Partition, merged: &Partition) -> Vec<bool> {
    let sizes = (before.sizes(), merged.sizes());
    let has_grown = |(old, new): (usize, usize)| 2 * sizes.1[new] > 3 * sizes.0[old];
    before
        .labels()
        .zip(merged.labels())
        .map(has_grown)
        .collect()
}

/// Contracts the groups, clusters the coarser level, and returns what that makes of this one.
fn cycle(level: &Level, groups: Partition, caution: f64, run: &mut Run) -> Partition {
    if run.is_over() {
        return groups;
    }
    let coarse = level.contract(&groups);
    let mut clusters = group(&coarse, caution, run);
    if (clusters.clusters() as f64) < LAST_LEVEL * clusters.vertices() as f64 {
        clusters = cycle(&coarse, clusters, caution, run);
        let mut state = Propagation::new(&coarse, &clusters, caution);
        state.round(run);
        clusters = state.into_partition();
    }
    groups.lift(&clusters)
}

/// Small groups, so that all clusters grow at the same pace.
fn group(level: &Level, caution: f64, run: &mut Run) -> Partition {
    let mut state = Propagation::new(level, &Partition::singletons(level.vertices()), caution);
    let mean_mass = f64::from(level.total_mass()) / level.vertices() as f64;
    state.max_mass = (PROPAGATION_GROUP * mean_mass) as u32;
    for _ in 0..PROPAGATION_ROUNDS {
        state.round(run);
    }
    state.into_partition()
}

/// Moves the active vertices, across plateaus too, and then those near any that has moved.
fn polish(level: &Level, start: &Partition, active: Vec<bool>, run: &mut Run) -> Partition {
    let mut state = Propagation::new(level, start, 0.0);
    state.active = Some(active);
    state.rule.crosses_plateaus = true;
    let mut sweeps = 0.0;
    for _ in 0..POLISH_ROUNDS {
        sweeps += state.round(run) as f64 / level.vertices() as f64;
        if sweeps >= POLISH_SWEEPS {
            break;
        }
    }
    state.into_partition()
}

struct Propagation<'a> {
    level: &'a Level<'a>,
    state: Labelling,
    rule: Rule,
    /// No move makes a cluster heavier than this.
    max_mass: u32,
    /// The vertices that have moved or seen a neighbour move, if only those are to be weighed.
    active: Option<Vec<bool>>,
}

impl<'a> Propagation<'a> {
    fn new(level: &'a Level, start: &Partition, caution: f64) -> Self {
        Self {
            level,
            state: level.labelling(start),
            rule: Rule {
                caution,
                crosses_plateaus: false,
            },
            max_mass: u32::MAX,
            active: None,
        }
    }

    fn into_partition(self) -> Partition {
        Partition::from_raw(self.state.labels)
    }

    /// Offers the vertices one move each, and returns how many it weighed.
    fn round(&mut self, run: &mut Run) -> usize {
        let vertices = self.level.vertices();
        let span = (SPAN_LINKS * vertices / (self.level.volume() + vertices)).max(1);
        let stage = span * (vertices / span / MIN_STAGES).clamp(1, STAGE_SPANS);
        let (seed, mut weighed) = (run.random().next_u64(), 0);
        let spare_scratch = Mutex::new(Vec::<Scratch>::new());
        for first in (0..vertices).step_by(stage) {
            run.progress("propagating labels", first as u64, vertices as u64);
            if run.is_over() {
                break;
            }
            let end = vertices.min(first + stage);
            let weigh = |first: usize| {
                let span = first..end.min(first + span);
                let is_active = |&at: &u32| self.active.as_ref().is_none_or(|all| all[at as usize]);
                let chosen: Vec<u32> = (span.start as u32..span.end as u32)
                    .filter(is_active)
                    .collect();
                let mut scratch = locked(&spare_scratch).pop().unwrap_or_default();
                let random = &mut random::stream(seed, first as u64);
                let proposals = (self.level).propose(
                    &self.state,
                    (span, &chosen),
                    self.rule,
                    random,
                    &mut scratch,
                );
                locked(&spare_scratch).push(scratch);
                (chosen.len(), proposals)
            };
            let spans = parallel::map((first..end).step_by(span), weigh);
            if let Some(active) = &mut self.active {
                active[first..end].fill(false);
            }
            for (chosen, proposals) in spans {
                weighed += chosen;
                proposals.iter().for_each(|step| self.make(step));
            }
        }
        weighed
    }

    #[inline]
    fn make(&mut self, step: &Proposal) {
        let (vertex, state) = (step.vertex as usize, &mut self.state);
        let mass = self.level.mass(vertex);
        let is_full = |&taken: &u32| taken + mass > self.max_mass;
        if state.masses.get(step.to as usize).is_some_and(is_full)
            || self.level.is_outdated(state, step)
        {
            return;
        }
        let mut to = step.to;
        if to == UNPLACED {
            to = state.masses.len() as u32;
            state.masses.push(0);
        }
        state.masses[std::mem::replace(&mut state.labels[vertex], to) as usize] -= mass;
        state.masses[to as usize] += mass;
        if let Some(active) = &mut self.active {
            active[vertex] = true;
            (self.level.neighbours(vertex)).for_each(|neighbour| active[neighbour] = true);
        }
    }
}
