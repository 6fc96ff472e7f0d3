//! Descent from an allowed partition, through allowed partitions only.

use std::collections::VecDeque;

use rand::Rng;

use super::exchange::{exchange_groups, exchange_members};
use super::moves::{Step, step};
use super::problem::Problem;
use super::state::State;
use crate::solver::search::Scored;
use crate::{Partition, Run};

/// Moves and exchanges units, and merges clusters, until no move or merge helps.
pub(super) fn descend(problem: &Problem, mut best: Scored, run: &mut Run) -> Scored {
    while !run.is_over() {
        best = refine(problem, best, run);
        let before = best.conflicts;
        best = merge_clusters(problem, best, run);
        if best.conflicts == before {
            break;
        }
    }
    best
}

/// The same without merging.
pub(super) fn refine(problem: &Problem, start: Scored, run: &mut Run) -> Scored {
    let mut state = State::load(problem, &start, run);
    move_units(&mut state, run);
    let before = state.conflicts;
    run.progress("exchanging", 0, 1);
    exchange_members(&mut state, run);
    let mut is_settled = state.conflicts == before;
    while !run.is_over() {
        let before = state.conflicts;
        exchange_groups(&mut state, run);
        state.record(run);
        if is_settled && state.conflicts == before {
            break;
        }
        move_units(&mut state, run);
        is_settled = true;
    }
    state.scored()
}

/// Moves units until no move helps.
pub(super) fn move_units(state: &mut State, run: &mut Run) {
    let units = state.rules.units();
    let mut is_queued = vec![true; units];
    loop {
        let before = state.conflicts;
        is_queued.fill(true);
        let mut queue: VecDeque<u32> = state.rules.each_unit().collect();
        while let Some(unit) = queue.pop_front() {
            run.progress(
                "moving vertices",
                (units - queue.len()) as u64,
                units as u64,
            );
            if run.should_stop() {
                return;
            }
            is_queued[unit as usize] = false;
            let coins = state.random.next_u32();
            if let Step::Stayed(_) = step(state, unit, None, 0.0, coins) {
                continue;
            }
            state.record(run);
            if let Some(graph) = state.problem.sparse() {
                for (other, _) in graph.bonuses(unit as usize) {
                    if !std::mem::replace(&mut is_queued[other as usize], true) {
                        queue.push_back(other);
                    }
                }
            }
        }
        if state.conflicts == before {
            return;
        }
    }
}

/// Moves whole clusters, as the units of a contracted problem.
fn merge_clusters(problem: &Problem, start: Scored, run: &mut Run) -> Scored {
    let clusters = start.partition.clusters();
    if clusters <= problem.rules.counts().least || clusters == problem.units() || run.is_over() {
        return start;
    }
    let coarse = problem.contract(&start.partition);
    let apart = Scored {
        partition: Partition::singletons(clusters),
        conflicts: start.conflicts,
    };
    let mut state = State::load(&coarse, &apart, run);
    move_units(&mut state, run);
    Scored {
        partition: start.partition.lift(&state.scored().partition),
        conflicts: state.conflicts,
    }
}
