//! Greedy under constraints: each unit in turn joins the best cluster that may take it.

use std::cmp::Reverse;

use super::problem::Problem;
use super::state::State;
use crate::{Partition, Run};

/// It ignores minimums. A unit that no cluster may take is left alone, as are all that remain when
/// the run stops, so the result may need repair.
pub(super) fn place_in_order(problem: &Problem, run: &mut Run) -> Partition {
    let (rules, mut state) = (&problem.rules, State::unplaced(problem, 0, run));
    for unit in rules.each_unit() {
        run.progress("greedy", unit.into(), rules.units() as u64);
        if run.should_stop() {
            break;
        }
        state.weigh(unit);
        // A new cluster scores 0 and wins a tie. Among the others the oldest has the lowest number.
        let mut best = state.may_found().then_some((0, Reverse(None)));
        for &(cluster, weight) in &state.offers {
            let offer = Some((weight, Reverse(Some(cluster))));
            if offer > best
                && state.clusters.mass(cluster) + rules.mass(unit) <= rules.size.most
                && !state.is_blocked(unit, cluster)
            {
                best = offer;
            }
        }
        if let Some((_, Reverse(cluster))) = best {
            let cluster = cluster.unwrap_or_else(|| state.clusters.vacant());
            state.relabel(unit, cluster);
        }
    }
    state.scored().partition
}
