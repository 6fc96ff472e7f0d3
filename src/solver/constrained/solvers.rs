//! What each solver does under constraints, and what the executor does around any of them.

use std::ops::Range;

use super::annealing::{Schedule, anneal};
use super::auto::{Auto, Unconstrained};
use super::descent::{descend, refine};
use super::erased::ErasedOracle;
use super::greedy::place_in_order;
use super::improve::{Effort, quench};
use super::problem::Problem;
use super::repair::repair;
use super::state::State;
use crate::number::counted;
use crate::solver::annealing::temperature::affordable_heat;
use crate::solver::search::Scored;
use crate::{ConstraintKind, Constraints, Error, Partition, Result, Run, Stop, memory};

/// What the search keeps for each vertex, in bytes, beyond the oracle's own estimate.
const BYTES_PER_VERTEX: u64 = 200;
/// Annealing's default work in elementary steps, and the most sweeps that it buys.
const ANNEALING_WORK: f64 = 1e9;
const MAX_DEFAULT_SWEEPS: f64 = 2000.0;
/// About how many sweeps a descent from singletons takes.
const DESCENT_SWEEPS: f64 = 10.0;

type Work<'a> = &'a dyn Fn(&Problem, Option<Scored>, &mut Run) -> Result<Partition>;

/// An oracle with constraints on it.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    oracle: &'a dyn ErasedOracle,
    constraints: &'a Constraints,
}

impl<'a> Task<'a> {
    pub fn new(oracle: &'a dyn ErasedOracle, constraints: &'a Constraints) -> Self {
        Self {
            oracle,
            constraints,
        }
    }

    /// Refuses constraints that the solver does not honour, or that contradict each other.
    pub fn admit(self, honours: &dyn Fn(ConstraintKind) -> bool) -> Result<()> {
        self.constraints.ensure_honoured(honours)?;
        let vertices = self.oracle.order();
        memory::ensure(
            BYTES_PER_VERTEX.saturating_mul(vertices as u64),
            format_args!("solving {vertices} vertices under constraints"),
        )?;
        self.constraints
            .check(vertices, &|vertex| vertex.to_string())
    }

    /// The start to give a solver, which meets the constraints, and whether it had to be repaired.
    pub fn start(
        self,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<(Option<Partition>, bool)> {
        match start {
            Some(start) if !self.constraints.violations(&start).is_empty() => {
                // Singletons stand for no start, and a solver knows better what to do without one.
                if start.clusters() == start.vertices() {
                    return Ok((None, false));
                }
                let units = self.constraints.units(start.vertices());
                let problem = Problem::new(self.oracle, self.constraints, &units);
                let repaired = repair(&problem, by_majority(&units, &start), run)?;
                Ok((Some(units.lift(&repaired)), true))
            }
            start => Ok((start, false)),
        }
    }

    /// Refuses a result that breaks a constraint.
    pub fn verify(self, partition: &Partition) -> Result<()> {
        let violations = self.constraints.violations(partition);
        let Some(first) = violations.first() else {
            return Ok(());
        };
        Err(Error::solver(format_args!(
            "the solver's partition breaks {}: {}",
            counted(violations.len(), "constraint"),
            first.describe(&|vertex| vertex.to_string())
        )))
    }

    /// Does `work` on the problem of the units, from a start that meets the constraints.
    fn on_units(self, start: Option<Partition>, run: &mut Run, work: Work) -> Result<Partition> {
        let units = self.constraints.units(self.oracle.order());
        if units.vertices() == 0 {
            return Ok(units);
        }
        let problem = Problem::new(self.oracle, self.constraints, &units);
        let start = start.map(|start| problem.score(units.project(&start)));
        let offset = match problem.stored() {
            Some(graph) if units.clusters() < units.vertices() => {
                self.oracle.recount(&units)
                    - graph.conflicts(&Partition::singletons(units.clusters()))
            }
            _ => 0,
        };
        let result = run.shifted(offset, |run| work(&problem, start, run))?;
        Ok(units.lift(&result))
    }

    /// Singletons, or what repair makes of them.
    pub fn any_allowed(self, run: &mut Run) -> Result<Partition> {
        self.on_units(None, run, &|problem, _, run| {
            repair(problem, Partition::singletons(problem.units()), run)
        })
    }

    pub fn greedy(self, run: &mut Run) -> Result<Partition> {
        self.on_units(None, run, &|problem, _, run| {
            repair(problem, place_in_order(problem, run), run)
        })
    }

    pub fn local_search(
        self,
        start: Option<Partition>,
        merge: bool,
        run: &mut Run,
    ) -> Result<Partition> {
        let search = if merge { descend } else { refine };
        self.on_units(start, run, &|problem, start, run| {
            Ok(local_optimum(problem, start, search, run)?.partition)
        })
    }

    /// Anneals between two shares of accepted moves, for `sweeps` or else for the default length.
    pub fn annealing(
        self,
        start: Option<Partition>,
        acceptance: Range<f64>,
        sweeps: Option<u64>,
        run: &mut Run,
    ) -> Result<Partition> {
        self.on_units(start, run, &|problem, start, run| {
            let time_before = run.time_left();
            let first = local_optimum(problem, start, descend, run)?;
            if first.conflicts == 0 || run.is_over() {
                return Ok(first.partition);
            }
            let mut state = State::load(problem, &first, run);
            let (expected, time) = match (sweeps, time_before.zip(run.time_left())) {
                (Some(sweeps), _) => (sweeps as f64, None),
                (None, Some((before, left))) => {
                    // The last descent takes no longer than the first.
                    let descent = before.saturating_sub(left);
                    let time = left.saturating_sub(descent.max(left / 50));
                    (DESCENT_SWEEPS * time.div_duration_f64(descent), Some(time))
                }
                (None, None) => {
                    let affordable = ANNEALING_WORK / state.sweep_cost();
                    (affordable.clamp(1.0, MAX_DEFAULT_SWEEPS).ceil(), None)
                }
            };
            let heat = affordable_heat(acceptance.start, expected).max(acceptance.end);
            let schedule = Schedule {
                acceptance: heat..acceptance.end,
                sweeps: if time.is_some() { f64::MAX } else { expected },
                time,
                firmness: 1.0,
            };
            let (sweeps, uphill_moves) = anneal(&mut state, &schedule, run);
            run.count("sweeps", sweeps);
            run.count("uphill_moves", uphill_moves);
            let cooled = quench(state, run);
            if time.is_some() {
                run.end(Stop::TimeLimit);
            }
            Ok(cooled.into_iter().fold(first, Scored::or_better).partition)
        })
    }

    pub fn auto(
        self,
        start: Option<Partition>,
        effort: f64,
        unconstrained: Unconstrained,
        run: &mut Run,
    ) -> Result<Partition> {
        let effort = Effort {
            factor: effort,
            share: 1.0,
        };
        let auto = Auto {
            unconstrained,
            effort,
        };
        self.on_units(start, run, &|problem, start, run| {
            let solved = auto.solve(problem, start, run)?;
            if solved.is_optimal {
                run.report_optimal();
            } else if run.time_left().is_some() {
                run.end(Stop::TimeLimit);
            }
            Ok(solved.best.partition)
        })
    }
}

/// Searches from the start. Without one it searches from singletons, at first without the limits
/// that those break.
fn local_optimum(
    problem: &Problem,
    start: Option<Scored>,
    search: fn(&Problem, Scored, &mut Run) -> Scored,
    run: &mut Run,
) -> Result<Scored> {
    let apart = Partition::singletons(problem.units());
    let start = match start {
        Some(start) => start,
        None if problem.rules.allows(&apart) => problem.score(apart),
        None => {
            let draft = search(&problem.relaxed(), problem.score(apart), &mut run.fork());
            problem.score(repair(problem, draft.partition, run)?)
        }
    };
    run.record(start.conflicts);
    Ok(search(problem, start, run))
}

/// The partition of the units that puts each where most of its vertices are, if there is such a place.
fn by_majority(units: &Partition, partition: &Partition) -> Partition {
    let mut leaders = vec![(0, 0); units.clusters()];
    for (unit, &cluster) in units.labels().zip(partition.as_slice()) {
        leaders[unit] = match leaders[unit] {
            (_, 0) => (cluster, 1),
            (leader, lead) if leader == cluster => (leader, lead + 1),
            (leader, lead) => (leader, lead - 1),
        };
    }
    Partition::from_raw(leaders.into_iter().map(|leader| leader.0).collect())
}
