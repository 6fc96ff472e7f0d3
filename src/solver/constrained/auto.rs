//! `auto` under constraints.
//!
//! Where the constraints leave an easier problem, it solves that: a handful of units, no rules once
//! the must-link pairs are contracted, an assignment, or separate components. Otherwise the
//! unconstrained search makes a draft, which is repaired and improved.

use std::time::Duration;

use petgraph::unionfind::UnionFind;

use super::descent::{descend, move_units};
use super::exchange::reassign;
use super::exhaustive::{self, Verdict};
use super::greedy::place_in_order;
use super::improve::{Effort, improve, join, polish};
use super::problem::{Problem, Source, Stored};
use super::repair::repair;
use super::state::State;
use crate::constraints::Rules;
use crate::exhaustive::MAX_VERTICES;
use crate::solver::search::Scored;
use crate::{Partition, Result, Run, Total};

/// The shares of the work for a first draft, and for a second if the limits do not bind the first.
const FIRST_DRAFT: f64 = 0.2;
const SECOND_DRAFT: f64 = 0.75;
/// If one vertex in this many is over the maximum size in a draft, another is built up from below.
const OVERSIZED: usize = 16;

/// The unconstrained search on a graph, perhaps from a start, with a share of its usual work.
pub(crate) type Unconstrained<'a> =
    &'a (dyn Fn(&Stored, Option<Partition>, f64, &mut Run) -> Result<Partition> + Sync);

pub(super) struct Solved {
    pub best: Scored,
    pub is_optimal: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Auto<'a> {
    pub unconstrained: Unconstrained<'a>,
    pub effort: Effort,
}

impl Auto<'_> {
    /// An allowed partition that is no worse than the allowed `start`.
    pub fn solve(self, problem: &Problem, start: Option<Scored>, run: &mut Run) -> Result<Solved> {
        let rules = &problem.rules;
        match problem.stored() {
            Some(graph) if rules.allows_splitting() && !rules.is_empty() && !is_easy(rules) => {
                self.solve_components(problem, graph, start, run)
            }
            _ => self.solve_whole(problem, start, run),
        }
    }

    fn part(self, share: f64) -> Self {
        Self {
            effort: self.effort.part(share),
            ..self
        }
    }

    fn solve_whole(
        self,
        problem: &Problem,
        start: Option<Scored>,
        run: &mut Run,
    ) -> Result<Solved> {
        let solved = |partition, is_optimal| Solved {
            best: problem.score(partition),
            is_optimal,
        };
        if problem.units() <= MAX_VERTICES {
            return match exhaustive::search(problem, run) {
                Verdict::Optimum(partition) => Ok(solved(partition, true)),
                _ => Err(exhaustive::infeasible()),
            };
        }
        if let Some(graph) = problem.stored() {
            if problem.rules.is_empty() {
                let (partition, is_optimal) =
                    self.draft(graph, start.map(|start| start.partition), 1.0, run)?;
                return Ok(solved(partition, is_optimal));
            }
            if let Some(group) = assigned_group(&problem.rules) {
                let start = start.unwrap_or_else(|| problem.score(place_in_order(problem, run)));
                run.record(start.conflicts);
                run.progress("assigning", 0, 1);
                let mut state = State::load(problem, &start, run);
                let is_optimal = reassign(&mut state, group, run);
                let best = state.scored();
                return Ok(Solved { best, is_optimal });
            }
        }
        self.search(problem, start, run)
    }

    /// The unconstrained search's result with a share of the work or time, and whether it is optimal.
    fn draft(
        self,
        graph: &Stored,
        start: Option<Partition>,
        share: f64,
        run: &mut Run,
    ) -> Result<(Partition, bool)> {
        let work = |run: &mut Run| {
            let partition = (self.unconstrained)(graph, start, self.effort.share * share, run)?;
            Ok((partition, run.has_reported_optimal()))
        };
        match run.time_left() {
            Some(time) => run.within(time.mul_f64(share), work),
            None => run.at_most(Duration::MAX, work),
        }
    }

    fn search(self, problem: &Problem, start: Option<Scored>, run: &mut Run) -> Result<Solved> {
        let (rules, penalised) = (&problem.rules, problem.penalised());
        let has_limits = rules.has_size_limits() || !rules.allows_splitting();
        let mut best = start;
        let (mut is_slack, mut share_left) = (true, 1.0);
        if let Some(start) = &best {
            run.record(start.conflicts);
        }
        if has_limits || penalised.is_none() {
            // On a fork, since the totals of drafts that break the limits do not belong in the trace.
            let (draft, is_optimal) =
                self.first_draft(problem, penalised.as_ref(), &mut run.fork())?;
            if is_optimal && rules.allows(&draft) {
                let best = problem.score(draft);
                return Ok(Solved { best, is_optimal });
            }
            is_slack = !is_optimal && rules.limits_allow(&draft);
            let is_oversized = rules.overflow(&draft) > rules.total_mass() / OVERSIZED;
            best = Some(adopt(problem, draft, best, run)?);
            if is_oversized && !run.is_over() {
                let draft = bottom_up(problem, &mut run.fork());
                best = Some(adopt(problem, draft, best, run)?);
            }
        }
        if let Some(graph) = penalised.filter(|_| is_slack) {
            let start = best.as_ref().map(|best| best.partition.clone());
            let (draft, is_optimal) = if has_limits {
                self.draft(&graph, start, SECOND_DRAFT, &mut run.fork())?
            } else {
                let apart = problem.score(Partition::singletons(problem.units()));
                let offset = apart.conflicts - graph.conflicts(&apart.partition);
                run.shifted(offset, |run| self.draft(&graph, start, SECOND_DRAFT, run))?
            };
            if is_optimal && rules.allows(&draft) {
                let best = problem.score(draft);
                return Ok(Solved { best, is_optimal });
            }
            best = Some(adopt(problem, draft, best, run)?);
            share_left -= SECOND_DRAFT;
        }
        let best = best.expect("one of the two drafts is always made");
        let best = improve(problem, best, self.effort.part(share_left), run);
        let is_optimal = best.conflicts == 0;
        Ok(Solved { best, is_optimal })
    }

    /// A good partition that may break the limits, and whether none is better even without them.
    fn first_draft(
        self,
        problem: &Problem,
        penalised: Option<&Stored>,
        run: &mut Run,
    ) -> Result<(Partition, bool)> {
        let time = run.time_left().map_or(Duration::MAX, |time| time / 2);
        run.at_most(time, |run| match penalised {
            Some(graph) => self.draft(graph, None, FIRST_DRAFT, run),
            None => Ok((bottom_up(problem, run), false)),
        })
    }

    /// Solves each set of units that friends connect on its own. Those in which no rule applies go
    /// to the unconstrained search together.
    fn solve_components(
        self,
        problem: &Problem,
        graph: &Stored,
        start: Option<Scored>,
        run: &mut Run,
    ) -> Result<Solved> {
        let components = components(problem, graph);
        if components.clusters() == 1 {
            return self.solve_whole(problem, start, run);
        }
        // A share of a short limit may be too short for anything, so all first get a fair answer.
        let start = start.unwrap_or_else(|| problem.score(place_in_order(problem, run)));
        let mut state = State::load(problem, &start, run);
        move_units(&mut state, run);
        let fair = problem.score(state.scored().partition.meet(&components));
        drop(state);
        run.record(fair.conflicts);
        let Some(mut pieces) = cut(problem, graph, &components, &fair.partition, run) else {
            return Ok(Solved {
                best: fair,
                is_optimal: false,
            });
        };

        let sum = |pieces: &[Piece]| -> Total {
            pieces.iter().map(|piece| piece.solved.best.conflicts).sum()
        };
        let between = fair.conflicts - sum(&pieces);
        let others =
            |pieces: &[Piece], at: usize| between + sum(pieces) - pieces[at].solved.best.conflicts;
        let is_open = |pieces: &[Piece]| pieces.iter().any(|piece| !piece.solved.is_optimal);
        let searched = pieces.iter().filter(|piece| !is_easy(&piece.problem.rules));
        let all_work = searched.map(Piece::work).sum::<f64>().max(1.0);
        let solve = |piece: &mut Piece, run: &mut Run| {
            if !piece.solved.is_optimal && !run.is_over() {
                let (auto, start) = (
                    self.part(piece.work() / all_work),
                    piece.solved.best.clone(),
                );
                // With an allowed start, nothing is left to refuse.
                if let Ok(solved) = auto.solve_whole(&piece.problem, Some(start), run) {
                    piece.solved = solved;
                }
            }
        };
        // An easy piece takes the time that it needs.
        run.at_most(Duration::MAX, |run| {
            run.share(&mut pieces, &Piece::work, &others, &|piece, run| {
                if is_easy(&piece.problem.rules) {
                    solve(piece, run);
                }
            });
        });
        // Time is left after a round only if a piece was proved, and then it goes to the others.
        while is_open(&pieces) && !run.is_over() {
            run.share(&mut pieces, &Piece::work, &others, &solve);
            run.record(between + sum(&pieces));
            if run.time_left().is_none() {
                break;
            }
        }

        // Each cluster is labelled by one of its piece's units, so no two pieces share a label.
        let mut labels: Vec<u32> = problem.rules.each_unit().collect();
        for piece in &pieces {
            for (&unit, cluster) in piece.units.iter().zip(piece.solved.best.partition.labels()) {
                labels[unit as usize] = piece.units[cluster];
            }
        }
        Ok(Solved {
            best: problem.score(Partition::from_raw(labels).meet(&components)),
            is_optimal: !is_open(&pieces),
        })
    }
}

/// A local optimum that keeps to the separations and the maximum size, and to no other limit.
fn bottom_up(problem: &Problem, run: &mut Run) -> Partition {
    let relaxed = problem.relaxed();
    let greedy = relaxed.score(place_in_order(&relaxed, run));
    descend(&relaxed, greedy, run).partition
}

/// Repairs a draft and polishes it. The result is no worse than `best`.
fn adopt(
    problem: &Problem,
    draft: Partition,
    best: Option<Scored>,
    run: &mut Run,
) -> Result<Scored> {
    let repaired = match (repair(problem, draft, run), &best) {
        (Ok(repaired), _) => problem.score(repaired),
        (Err(_), Some(best)) => best.clone(),
        (Err(error), None) => return Err(error),
    };
    run.record(repaired.conflicts);
    let polished = polish(problem, repaired, run);
    Ok(match best {
        Some(best) => join(problem, polished, best, run),
        None => polished,
    })
}

/// Whether the optimum is found without a search.
fn is_easy(rules: &Rules) -> bool {
    rules.units() <= MAX_VERTICES || assigned_group(rules).is_some()
}

/// A group without which every unit is alone, so that reassigning it solves the problem.
fn assigned_group(rules: &Rules) -> Option<&[u32]> {
    let group = rules.groups().max_by_key(|group| group.len())?;
    let rest: Vec<u32> = rules
        .each_unit()
        .filter(|unit| group.binary_search(unit).is_err())
        .collect();
    let holds_rest = |other: &[u32]| {
        other.len() >= rest.len() && rest.iter().all(|unit| other.binary_search(unit).is_ok())
    };
    (rules.allows_splitting() && (rest.len() <= 1 || rules.groups().any(holds_rest)))
        .then_some(group)
}

fn components(problem: &Problem, graph: &Stored) -> Partition {
    let mut sets = UnionFind::<u32>::new(problem.units());
    for unit in problem.rules.each_unit() {
        graph.links(unit, &mut |other, weight| {
            if weight > 0 && other < unit {
                sets.union(unit, other);
            }
        });
    }
    Partition::from_raw(sets.into_labeling())
}

struct Piece {
    units: Vec<u32>,
    problem: Problem<'static>,
    solved: Solved,
}

impl Piece {
    fn work(&self) -> f64 {
        match self.problem.stored() {
            Some(graph) if !self.solved.is_optimal => {
                (10 * self.units.len() + graph.volume()) as f64
            }
            _ => 0.0,
        }
    }
}

/// The pieces to solve, each with its part of `start`, or `None` if the run stops first.
fn cut(
    problem: &Problem,
    graph: &Stored,
    components: &Partition,
    start: &Partition,
    run: &mut Run,
) -> Option<Vec<Piece>> {
    let members = components.groups();
    let mut positions = vec![0; problem.units()];
    let piece = |units: Vec<u32>, graph, rules| {
        let problem = Problem {
            source: Source::Stored(graph),
            rules,
        };
        let labels = units.iter().map(|&unit| start.cluster_of(unit as usize));
        let best = problem.score(Partition::from_labels(labels));
        let is_optimal = best.conflicts == 0;
        Piece {
            units,
            problem,
            solved: Solved { best, is_optimal },
        }
    };
    let (mut pieces, mut is_free) = (Vec::new(), vec![false; members.len()]);
    for (component, units) in members.iter().enumerate().filter(|entry| entry.1.len() > 1) {
        if run.should_stop() {
            return None;
        }
        for (&unit, position) in units.iter().zip(0..) {
            positions[unit as usize] = position;
        }
        let position = |unit: u32| {
            (components.cluster_of(unit as usize) == component).then(|| positions[unit as usize])
        };
        let rules = problem.rules.induce(units, &position);
        is_free[component] = rules.is_empty();
        if !is_free[component] {
            pieces.push(piece(units.to_vec(), graph.induce(units, &position), rules));
        }
    }
    let is_free = |unit: u32| is_free[components.cluster_of(unit as usize)];
    let free: Vec<u32> = problem
        .rules
        .each_unit()
        .filter(|&unit| is_free(unit))
        .collect();
    for (&unit, position) in free.iter().zip(0..) {
        positions[unit as usize] = position;
    }
    let position = |unit: u32| is_free(unit).then(|| positions[unit as usize]);
    if !free.is_empty() {
        let (graph, rules) = (graph.induce(&free, &position), problem.rules.none_on(&free));
        pieces.push(piece(free, graph, rules));
    }
    Some(pieces)
}
