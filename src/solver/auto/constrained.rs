//! `auto` under constraints. It drafts without them, and if the draft meets them, it stands.
//! Otherwise the draft is repaired, and the ordinary search goes on from there under the rules.

use super::evolve::Budget;
use super::stored;
use crate::constraints::Lists;
use crate::oracle::{AnyOracle, Dense, Erased, Graph, MAX_TOTAL};
use crate::solver::annealing::{Annealing, Effort};
use crate::solver::constrained::{Constrained, Task, is_easy};
use crate::solver::greedy::greedy_under;
use crate::solver::search::{Scored, Solved};
use crate::solver::tuning::*;
use crate::{Oracle, Partition, Result, Run, Stop, Total};

/// The search without constraints, perhaps from a start, and with a share of its usual work.
pub(super) type Draft<'a> = &'a dyn Fn(Option<Partition>, f64, &mut Run) -> Result<Solved>;

/// An allowed partition that is no worse than the allowed `start`.
pub(super) fn solve(
    task: &Task,
    draft: Draft,
    mut start: Option<Partition>,
    budget: Budget,
    run: &mut Run,
) -> Result<Solved> {
    if is_easy(&task.rules) {
        return task.on_units(run, &|problem, run| {
            let fallback = match &start {
                Some(start) => task.units.project(start),
                None => greedy_under(problem, run)?,
            };
            Ok(match problem.solve_exactly(run)? {
                Some(optimum) => Solved::optimal(&problem.oracle, optimum),
                None => fallback.into(),
            })
        });
    }
    let stands = |draft: &Solved| task.constraints.violations(&draft.partition).is_empty();
    let mut drafted = match run.time_left() {
        None => draft(start.clone(), 1.0, run)?,
        // A short draft tells whether the constraints bind. It is measured in work, so that it is
        // not cut off before its first partition unless the repair would be left too little time.
        Some(time) => {
            let share = DRAFT_SHARE * time.as_secs_f64() * WORK_PER_SECOND / DEFAULT_WORK;
            let most = if needs_little_repair(task) {
                time
            } else {
                time / 2
            };
            run.at_most(most, |run| draft(start.clone(), share.min(1.0), run))?
        }
    };
    if let Some(time) = run
        .time_left()
        .filter(|_| stands(&drafted) && !run.is_over())
    {
        start = Some(drafted.partition);
        let time = time.mul_f64(1.0 - DRAFT_SHARE);
        let longer = run.within(time, |run| draft(start.clone(), 1.0, run))?;
        drafted = longer.with_bound(drafted.lower_bound);
    }
    let solved = if stands(&drafted) {
        drafted
    } else {
        run.clear_trace();
        let improved = task.on_units(run, &|problem, run| {
            let start = start.as_ref().map(|start| task.units.project(start));
            improve(
                problem,
                task.by_majority(&drafted.partition),
                start,
                budget,
                run,
            )
        })?;
        improved.with_bound(drafted.lower_bound)
    };
    if run.time_left().is_some() {
        run.end(Stop::TimeLimit);
    }
    Ok(solved)
}

/// Whether the constraints concern so few vertices that a repair in haste does little harm.
fn needs_little_repair(task: &Task) -> bool {
    let linked = task.units.vertices() - task.units.clusters();
    let named = linked + task.rules.groups().map(<[u32]>::len).sum::<usize>();
    !task.constraints.has_limits() && named <= task.units.vertices() / FEW_CONSTRAINED
}

fn improve(
    problem: Constrained,
    draft: Partition,
    start: Option<Partition>,
    budget: Budget,
    run: &mut Run,
) -> Result<Solved> {
    let Constrained { oracle, rules } = problem;
    let (repaired, start) = match start {
        None => (problem.repair(draft, run)?, None),
        Some(start) => match problem.try_repair(&draft, None, run) {
            Some(repaired) => (repaired, Some(start)),
            None => (start, None),
        },
    };
    if start.is_none() && run.is_over() {
        return Ok(repaired.into());
    }
    let start = start.map(|start| Scored::start(&oracle, Some(start), run));
    let repaired = Scored::start(&oracle, Some(repaired), run);
    let start = start.into_iter().fold(repaired, Scored::or_better);
    if oracle.as_sparse().is_none() && oracle.as_dense().is_none() {
        let effort = Effort::at_most(budget.effort);
        let improved = Annealing::default().improve_under(problem, start, effort, run);
        return Ok(improved.partition.into());
    }
    let has_limits = rules.has_size_limits() || !rules.allows_splitting();
    let mut penalised = None;
    if !has_limits && rules.has_groups() {
        penalised = penalise(problem);
    }
    let Some(graph) = penalised.as_ref() else {
        let rules = Some(rules).filter(|rules| !rules.is_empty());
        return Ok(stored::solve(oracle, rules, start, budget, run));
    };
    let shifted = Scored::new(graph, start.partition.clone());
    let offset = start.conflicts - shifted.conflicts;
    let solved = run.shifted(offset, |run| {
        stored::solve(Erased::new(graph), None, shifted, budget, run)
    });
    // Only a search that was cut short can end on a partition that pays a penalty.
    let repaired = problem.repair(solved.partition, run);
    let repaired = repaired.map(|repaired| Scored::new(&oracle, repaired));
    Ok(Solved {
        partition: repaired
            .into_iter()
            .fold(start, Scored::or_better)
            .partition,
        lower_bound: solved.lower_bound.map(|bound| bound + offset),
    })
}

/// A stored graph that needs no rules to keep its groups apart, if it is not much larger.
///
/// Each pair of a group repels by more than all the friends of one of its ends attract, so no local
/// optimum has it together. On all other partitions the totals differ by one constant.
fn penalise(problem: Constrained) -> Option<AnyOracle> {
    fn sums(graph: &impl Graph) -> (Vec<crate::Weight>, Total, usize) {
        let attraction = |unit| graph.links(unit).map(|link| link.1.max(0)).sum();
        let strengths = (0..graph.vertices()).map(|unit| Total::from(graph.strength(unit)));
        let attractions = (0..graph.vertices()).map(attraction).collect();
        (attractions, strengths.sum(), graph.volume())
    }
    let Constrained { oracle, rules } = problem;
    let (attraction, total, volume) =
        (oracle.as_sparse().map(sums)).or(oracle.as_dense().map(sums))?;
    let grouped: usize = rules.groups().map(|group| group.len().pow(2)).sum();
    if grouped > 2 * volume + 16 * rules.units() {
        return None;
    }
    let pairs_of = |unit| rules.kept_from(unit).map(move |other| (unit as u32, other));
    let pairs: Vec<(u32, u32)> = (0..rules.units()).flat_map(pairs_of).collect();
    let penalty = |a: usize, b: usize| 1 + attraction[a].min(attraction[b]);
    let penalties = pairs.iter().map(|&(a, b)| penalty(a as usize, b as usize));
    if total + penalties.map(Total::from).sum::<Total>() > MAX_TOTAL {
        return None;
    }
    let apart = Lists::new(rules.units(), pairs);
    let others = |unit: usize| apart.get(unit as u32);
    Some(match oracle.as_sparse() {
        Some(graph) => AnyOracle::Sparse(graph.with_penalties(&others, &penalty)),
        None => {
            let is_apart = |a, b: usize| others(a).binary_search(&(b as u32)).is_ok();
            let weight =
                |a, b| oracle.weight(a, b) - if is_apart(a, b) { penalty(a, b) } else { 0 };
            AnyOracle::Dense(Dense::from_fn(rules.units(), weight).ok()?)
        }
    })
}
