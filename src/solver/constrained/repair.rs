//! From any partition of the units to an allowed one that is near it.
//!
//! Blocked units are moved out. Then the number of clusters is chosen and shared among the draft's
//! clusters: one that gets none is dissolved, and one that gets several is carved up. Last, the sizes
//! are balanced. All of it goes on when the run is over, but then without regard to weights.

use std::collections::BinaryHeap;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::balance::balance;
use super::exhaustive::{self, Verdict};
use super::problem::Problem;
use super::settle::settle;
use super::state::State;
use super::weights::Weights;
use crate::constraints::Rules;
use crate::partition::UNPLACED;
use crate::{Error, Partition, Result, Run, Weight};

/// How often the search starts afresh without a time limit, before it gives up.
const ATTEMPTS: usize = 12;

/// An allowed partition: the draft itself, one near it, or failing that any.
pub(super) fn repair(problem: &Problem, draft: Partition, run: &mut Run) -> Result<Partition> {
    if problem.rules.allows(&draft) {
        return Ok(draft);
    }
    run.progress("meeting the constraints", 0, 1);
    if let Some(partition) = reshape(problem, &draft, None, run) {
        return Ok(partition);
    }
    match exhaustive::search(problem, run) {
        Verdict::Optimum(partition) | Verdict::Found(partition) => return Ok(partition),
        Verdict::Infeasible => return Err(exhaustive::infeasible()),
        Verdict::Unknown => {}
    }
    let mut attempts = 0;
    while attempts == 0 || !run.is_over() && (attempts < ATTEMPTS || run.time_left().is_some()) {
        if let Some(partition) = pack(problem, attempts, run) {
            return Ok(partition);
        }
        attempts += 1;
    }
    Err(Error::solver(match run.is_over() {
        true => {
            "no partition that meets the constraints was found before the run was stopped; one may still exist"
        }
        false => {
            "no partition that meets the constraints was found; one may still exist, and a time limit lets the search go on for longer"
        }
    }))
}

/// An allowed partition near the draft, with about `count` clusters if that is given.
pub(super) fn reshape(
    problem: &Problem,
    draft: &Partition,
    count: Option<usize>,
    run: &mut Run,
) -> Option<Partition> {
    let rules = &problem.rules;
    let halves =
        (rules.counts().most == 2 && rules.has_separations()).then(|| two_camps(rules, draft));
    let draft = halves.as_ref().unwrap_or(draft);
    let mut state = State::unplaced(problem, draft.clusters(), run);
    let mut blocked = Vec::new();
    for (&cluster, unit) in draft.as_slice().iter().zip(0..) {
        state.hurry_if_over(run);
        match state.is_blocked(unit, cluster) {
            true => blocked.push(unit),
            false => state.relabel(unit, cluster),
        }
    }
    for unit in blocked {
        state.hurry_if_over(run);
        state.weigh(unit);
        let best = state
            .best_offer(unit, &|_| true)
            .filter(|offer| offer.1 > 0);
        let cluster = best.map_or_else(|| state.clusters.vacant(), |offer| offer.0);
        state.relabel(unit, cluster);
    }

    let shares = apportion(&state, count);
    let mut dissolved: Vec<(u32, u32)> = (0..shares.len() as u32)
        .filter(|&cluster| shares[cluster as usize] == 0)
        .map(|cluster| (state.clusters.mass(cluster) as u32, cluster))
        .collect();
    dissolved.sort_unstable();
    let members = |&(_, cluster): &(u32, u32)| state.clusters.members(cluster);
    let homeless: Vec<u32> = dissolved.iter().flat_map(members).copied().collect();
    for &unit in &homeless {
        state.hurry_if_over(run);
        state.relabel(unit, UNPLACED);
    }
    let mut attraction = vec![0; rules.units()];
    for (&share, cluster) in shares.iter().zip(0..).filter(|entry| *entry.0 > 1) {
        carve(&mut state, cluster, share - 1, &mut attraction, run);
    }
    finish(state, homeless, run)
}

/// An allowed partition built from nothing, heaviest units first, with no regard to weights.
fn pack(problem: &Problem, attempt: usize, run: &mut Run) -> Option<Partition> {
    let (rules, mut state) = (&problem.rules, State::unplaced(problem, 0, run));
    state.weights = Weights::Ignored;
    let (least, most) = (state.counts.least, state.counts.most.min(rules.units()));
    let count = match attempt {
        0 => most,
        1 => least,
        _ => state.random.random_range(least as u32..=most as u32) as usize,
    };
    let mut order: Vec<u32> = rules.each_unit().collect();
    order.shuffle(&mut state.random);
    let mut ranks: Vec<(u32, u32)> =
        (order.iter().map(|&unit| rules.mass(unit) as u32).zip(0..)).collect();
    ranks.sort_unstable();
    let mut homeless: Vec<u32> = ranks.iter().map(|rank| order[rank.1 as usize]).collect();
    for unit in homeless.split_off(homeless.len() - count) {
        let vacant = state.clusters.vacant();
        state.relabel(unit, vacant);
    }
    finish(state, homeless, run)
}

fn finish(mut state: State, homeless: Vec<u32>, run: &mut Run) -> Option<Partition> {
    if !settle(&mut state, homeless, run) {
        return None;
    }
    if state.clusters.count() < state.counts.least {
        let units: Vec<u32> = state.rules.each_unit().collect();
        for unit in loosest_first(&mut state, &units, run) {
            if state.clusters.count() < state.counts.least && !state.is_alone(unit) {
                let vacant = state.clusters.vacant();
                state.relabel(unit, vacant);
            }
        }
    }
    balance(&mut state, run).then(|| state.scored().partition)
}

/// The draft's largest cluster against the rest, as far as the separations allow.
fn two_camps(rules: &Rules, draft: &Partition) -> Partition {
    let sizes = draft.sizes();
    let largest = (0..sizes.len()).max_by_key(|&cluster| sizes[cluster]);
    let mut camps: Vec<u32> = draft
        .labels()
        .map(|cluster| u32::from(Some(cluster) != largest))
        .collect();
    for mut sides in rules.two_sides().unwrap_or_default() {
        let leaning = |side: &[u32]| -> i64 {
            side.iter()
                .map(|&unit| 2 * i64::from(camps[unit as usize]) - 1)
                .sum()
        };
        if leaning(&sides[0]) > leaning(&sides[1]) {
            sides.swap(0, 1);
        }
        for (side, camp) in sides.iter().zip(0..) {
            side.iter().for_each(|&unit| camps[unit as usize] = camp);
        }
    }
    Partition::from_raw(camps)
}

/// How many clusters each is to become, by the Sainte-Laguë method.
fn apportion(state: &State, count: Option<usize>) -> Vec<usize> {
    let (size, clusters) = (state.rules.size, &state.clusters);
    let masses = || {
        clusters
            .live()
            .iter()
            .map(|&cluster| clusters.mass(cluster))
    };
    let needed = |mass: usize| mass.div_ceil(size.most);
    // Too many clusters can be merged later, while too few are hard to split.
    let scraps: usize = masses().filter(|&mass| mass < size.least).sum();
    let whole: usize = masses()
        .filter(|&mass| mass >= size.least)
        .map(needed)
        .sum();
    let count = count.unwrap_or(whole + (scraps + size.least / 2) / size.least);

    let mut shares = vec![0; clusters.numbers()];
    let claim = |cluster: u32, share: usize| {
        let mass = clusters.mass(cluster);
        let priority = ((mass << 16) / (2 * share + 1)) as Weight;
        // One that is within the limits gives up only pieces of the least size, as a last resort.
        // Where those are single units, the loosest of all are taken instead.
        match share < needed(mass) {
            true => Some((priority, cluster)),
            false => (size.least > 1).then(|| {
                (
                    mass as Weight - (share * size.least) as Weight - (1 << 32),
                    cluster,
                )
            }),
        }
    };
    let mut claims: BinaryHeap<(Weight, u32)> = (clusters.live().iter())
        .filter_map(|&cluster| claim(cluster, 0))
        .collect();
    for _ in 0..count.clamp(state.counts.least, state.counts.most) {
        let Some((_, cluster)) = claims.pop() else {
            break;
        };
        shares[cluster as usize] += 1;
        claims.extend(claim(cluster, shares[cluster as usize]));
    }
    shares
}

fn loosest_first(state: &mut State, units: &[u32], run: &mut Run) -> Vec<u32> {
    let mut held: Vec<(Weight, u32)> = Vec::with_capacity(units.len());
    for &unit in units {
        state.hurry_if_over(run);
        held.push((state.weight_to(unit, state.clusters.of(unit)), unit));
    }
    held.sort_unstable();
    held.into_iter().map(|entry| entry.1).collect()
}

/// Cuts pieces from a cluster until what is left is within the limits. Each grows from the loosest
/// member, by the one that it attracts most. `attraction` is scratch space, and is left at zero.
fn carve(state: &mut State, parent: u32, pieces: usize, attraction: &mut [Weight], run: &mut Run) {
    let size = state.rules.size;
    let members = state.clusters.members(parent).to_vec();
    let mut seeds = loosest_first(state, &members, run).into_iter();
    let (mut frontier, mut touched) = (BinaryHeap::<(Weight, u32)>::new(), Vec::new());
    for left in (1..=pieces).rev() {
        let surplus = state.clusters.mass(parent).saturating_sub(size.most);
        let wanted = surplus.div_ceil(left).clamp(size.least, size.most);
        let piece = state.clusters.vacant();
        while state.clusters.mass(piece) < wanted && state.clusters.members(parent).len() > 1 {
            let is_left = |unit: u32| state.clusters.of(unit) == parent;
            if frontier.len() > 2 * members.len() {
                frontier.retain(|&(weight, unit)| weight == attraction[unit as usize]);
            }
            let nearest = std::iter::from_fn(|| frontier.pop())
                .find(|&(weight, unit)| is_left(unit) && weight == attraction[unit as usize]);
            let Some(unit) = nearest
                .map(|entry| entry.1)
                .or_else(|| seeds.find(|&unit| is_left(unit)))
            else {
                break;
            };
            state.relabel(unit, piece);
            if let Some(graph) = state.problem.stored()
                && !run.should_stop()
            {
                graph.links(unit, &mut |other, weight| {
                    if weight != 0 && state.clusters.of(other) == parent {
                        let sum = &mut attraction[other as usize];
                        touched.extend((*sum == 0).then_some(other));
                        *sum += weight;
                        frontier.extend((*sum > 0).then_some((*sum, other)));
                    }
                });
            }
        }
        frontier.clear();
        touched
            .drain(..)
            .for_each(|unit| attraction[unit as usize] = 0);
    }
}
