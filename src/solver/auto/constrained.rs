//! `auto` under constraints. It drafts without them, and if the draft meets them, it stands.
//! Otherwise the draft is repaired, and the ordinary search goes on from there under the rules.

use super::evolve::Budget;
use super::parts::Part;
use super::stored;
use crate::constraints::{Limits, Lists, Rules};
use crate::oracle::{Erased, Graph, MAX_TOTAL};
use crate::solver::annealing::{Annealing, Effort};
use crate::solver::constrained::{Constrained, Task, is_easy};
use crate::solver::greedy::greedy_under;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, Solved};
use crate::solver::tuning::*;
use crate::{Oracle, Partition, Result, Run, Stop, Total, Weight};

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
        None => match rough_draft(task, draft, start.as_ref(), run)? {
            Some(rough) => rough,
            None => draft(start.clone(), 1.0, run)?,
        },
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
            let improver = Improver {
                task,
                draft: &drafted.partition,
                budget,
            };
            improver.improve(problem, start.as_ref(), run)
        })?;
        improved.with_bound(drafted.lower_bound)
    };
    if run.time_left().is_some() {
        run.end(Stop::TimeLimit);
    }
    Ok(solved)
}

/// A rough draft, if a full one would be no more use: it is optimal, or it has most vertices in
/// clusters of a forbidden size. Only on a graph of middling size is it much quicker than a full one.
fn rough_draft(
    task: &Task,
    draft: Draft,
    start: Option<&Partition>,
    run: &mut Run,
) -> Result<Option<Solved>> {
    let (limits, vertices) = (task.constraints.size_limits(), task.units.vertices());
    let is_middling = |graph| vertices >= ROUGH_DRAFT_VERTICES && !is_huge(graph);
    if limits == Limits::default() || !task.oracle.as_sparse().is_some_and(is_middling) {
        return Ok(None);
    }
    // The full draft must still equal a run without constraints.
    let rough = draft(start.cloned(), 0.0, &mut run.twin())?;
    let sizes = rough.partition.sizes().into_iter();
    let misplaced: usize = sizes.filter(|&size| !limits.contains(size)).sum();
    let is_optimal = rough.lower_bound == Some(task.oracle.conflicts(&rough.partition));
    Ok((is_optimal || 2 * misplaced > vertices).then_some(rough))
}

/// Whether the constraints concern so few vertices that a repair in haste does little harm.
fn needs_little_repair(task: &Task) -> bool {
    let linked = task.units.vertices() - task.units.clusters();
    let named = linked + task.rules.groups().map(<[u32]>::len).sum::<usize>();
    !task.constraints.has_limits() && named <= task.units.vertices() / FEW_CONSTRAINED
}

/// The search that follows a draft which breaks the constraints.
struct Improver<'a> {
    task: &'a Task<'a>,
    draft: &'a Partition,
    budget: Budget,
}

impl Improver<'_> {
    fn improve(
        &self,
        problem: Constrained,
        start: Option<&Partition>,
        run: &mut Run,
    ) -> Result<Solved> {
        let (oracle, draft) = (problem.oracle, self.task.by_majority(self.draft));
        let start = start.map(|start| self.task.units.project(start));
        let repaired = match &start {
            None => Some(problem.repair(draft, run)?),
            Some(_) => {
                Some(problem.approach(&draft, None, run)).filter(|near| problem.rules.allows(near))
            }
        };
        let mut allowed = start.into_iter().chain(repaired);
        let first = allowed
            .next()
            .expect("without a start, the repair has succeeded");
        if run.is_over() {
            return Ok(first.into());
        }
        let first = Scored::start(&oracle, Some(first), run);
        let best = allowed.fold(first, |best, other| {
            best.or_better(Scored::new(&oracle, other))
        });
        Ok(match (oracle.as_sparse(), oracle.as_dense()) {
            (Some(graph), _) => self.improve_stored(graph, problem, best, run),
            (_, Some(matrix)) => self.improve_stored(matrix, problem, best, run),
            _ => {
                let effort = Effort::at_most(self.budget.effort);
                let best = Annealing::default().improve_under(problem, best, effort, run);
                best.partition.into()
            }
        })
    }

    fn improve_stored(
        &self,
        oracle: &impl Graph,
        under: Constrained,
        mut best: Scored,
        run: &mut Run,
    ) -> Solved {
        let rules = Some(under.rules).filter(|rules| !rules.is_empty());
        // Exchanges among all components at once are dear, and each will get its own.
        if !(under.rules.allows_splitting() && under.rules.has_size_limits()) {
            best = Problem { oracle, rules }.descend(best, run);
        }
        if run.is_over() {
            return best.partition.into();
        }
        let total = |partition: &Partition| self.task.oracle.conflicts(partition) as f64;
        let mut budget = self.budget;
        if total(&self.task.units.lift(&best.partition)) <= NEAR_THE_DRAFT * total(self.draft) {
            budget = budget.part(SHARE_NEAR_THE_DRAFT);
            budget.parts = budget
                .parts
                .without(Part::Opening)
                .without(Part::Coarsening);
        }
        let Some(penalised) = penalise(oracle, under.rules) else {
            return stored::solve(under.oracle, rules, best, budget, run);
        };
        let shifted = Scored::new(&penalised, best.partition.clone());
        let offset = best.conflicts - shifted.conflicts;
        let solved = run.shifted(offset, |run| {
            stored::solve(Erased::new(&penalised), None, shifted, budget, run)
        });
        // Only a search that was cut short can end on a partition that pays a penalty.
        if let Ok(repaired) = under.repair(solved.partition, run) {
            best = best.or_better(Scored::new(oracle, repaired));
        }
        Solved::from(best.partition).with_bound(solved.lower_bound.map(|bound| bound + offset))
    }
}

/// A graph that needs no rules, if they are only groups, and it is not much larger.
///
/// Each pair of a group repels by more than all the friends of one of its ends attract, so no local
/// optimum has it together. On all other partitions the totals differ by one constant.
fn penalise<G: Graph>(graph: &G, rules: &Rules) -> Option<G> {
    let (units, has_limits) = (
        0..rules.units(),
        rules.has_size_limits() || !rules.allows_splitting(),
    );
    let grouped: usize = rules.groups().map(|group| group.len().pow(2)).sum();
    if has_limits || !(1..=2 * graph.volume() + 16 * units.len()).contains(&grouped) {
        return None;
    }
    let attraction = |unit| graph.links(unit).map(|link| link.1.max(0)).sum();
    let attractions: Vec<Weight> = units.clone().map(attraction).collect();
    let pairs_of = |unit| rules.kept_from(unit).map(move |other| (unit as u32, other));
    let pairs: Vec<(u32, u32)> = units.clone().flat_map(pairs_of).collect();
    let penalty = |a: usize, b: usize| 1 + attractions[a].min(attractions[b]);
    let penalties = pairs.iter().map(|&(a, b)| penalty(a as usize, b as usize));
    let weights = penalties.chain(units.map(|unit| graph.strength(unit)));
    (weights.map(Total::from).sum::<Total>() <= MAX_TOTAL).then(|| {
        let apart = Lists::new(rules.units(), pairs);
        graph.with_penalties(&|unit| apart.get(unit as u32), &penalty)
    })
}
