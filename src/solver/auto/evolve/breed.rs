//! The ways in which a new partition is made, from nothing or from others.

use rand::RngExt;

use super::balance::{Balance, Gains};
use super::crossover::partition_crossover;
use super::graft::graft;
use super::perturb::perturb;
use super::reheat::{long_run, reheat};
use super::strategy::Strategy;
use super::v_cycle::v_cycle;
use crate::oracle::Graph;
use crate::random::log_uniform;
use crate::solver::annealing::Length;
use crate::solver::auto::construct::sketch;
use crate::solver::auto::parts::Part;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, edit};
use crate::solver::tuning::*;
use crate::{Partition, Run};

pub(super) enum Trial {
    /// A member for a new population: one long, hot annealing run, from here or from nothing.
    Founder(Option<Scored>),
    /// The same for a population that replaces a spent one.
    Refounder,
    /// A variation on one partition, which is no worse than it.
    Mutant(Scored, Balance),
    Child([Scored; 2], Balance),
}

pub(super) struct Newcomer {
    pub(super) scored: Scored,
    pub(super) gains: Gains,
}

pub(super) struct Breeder<'a, G> {
    pub(super) problem: Problem<'a, G>,
    pub(super) strategy: Strategy,
}

impl<G: Graph> Breeder<'_, G> {
    /// It is `None` for a founder that has found no partition that meets the rules.
    pub(super) fn make(&self, trial: Trial, run: &mut Run) -> Option<Newcomer> {
        let (glass, sweeps) = (self.strategy.glass, self.strategy.sweeps);
        Some(match trial {
            Trial::Founder(start) => self.found(start, glass.map(|glass| glass.length), run)?,
            Trial::Refounder => {
                let sweeps = (REFOUNDER_SWEEPS * self.problem.oracle.vertices() as f64) as u64;
                self.found(None, glass.map(|_| Length::Sweeps(sweeps)), run)?
            }
            Trial::Mutant(parent, balance) => {
                let annealed = self.mutate(parent.clone(), run);
                self.educate(self.join(&parent, &annealed, run), &parent, balance, run)
            }
            Trial::Child([mother, father], balance) => {
                // The groups that both parents keep together move only whole.
                let parent = self.join(&mother, &father, run);
                let groups = (mother.partition.meet(&father.partition)).meet(&parent.partition);
                let (heat, share) = match glass {
                    Some(_) => (GLASS_CHILD_HEAT, GLASS_CROSSOVER_SHARE),
                    None => (CROSSOVER_HEAT, 1.0),
                };
                let crossed = self.problem.on_groups(&parent, &groups, |coarse, start| {
                    reheat(coarse, start, heat, (share * sweeps as f64) as u64, run)
                });
                let child = self.mutate(crossed, run);
                // A child that adds nothing to its parents is still worth more than a copy of them.
                let joined = self.join(&parent, &child, run);
                let is_new = joined.conflicts < parent.conflicts;
                self.educate(if is_new { joined } else { child }, &parent, balance, run)
            }
        })
    }

    /// A partition no worse than either of two.
    pub(super) fn join(&self, one: &Scored, other: &Scored, run: &mut Run) -> Scored {
        if !self.uses(Part::Crossover, run) {
            return other.clone().or_better(one.clone());
        }
        let grafted = (self.problem.oracle.as_sparse().is_some())
            .then(|| graft(self.problem, one, &other.partition, run));
        partition_crossover(
            self.problem,
            grafted.as_ref().unwrap_or(one),
            &other.partition,
        )
    }

    fn found(
        &self,
        start: Option<Scored>,
        length: Option<Length>,
        run: &mut Run,
    ) -> Option<Newcomer> {
        let start = start.unwrap_or_else(|| self.draft(run));
        let scored = match length {
            Some(length) => long_run(self.problem, start, length, run),
            None => {
                let (heat, sweeps) = (
                    log_uniform(FOUNDER_HEAT, run.random()),
                    2 * self.strategy.sweeps,
                );
                let annealed = reheat(self.problem, start.clone(), heat, sweeps, run);
                match self.problem.allows(&start.partition) {
                    true => self.join(&start, &annealed, run),
                    false => annealed,
                }
            }
        };
        let gains = Gains::default();
        (self.problem.allows(&scored.partition)).then_some(Newcomer { scored, gains })
    }

    /// A founder's start, which owes nothing to the other members.
    fn draft(&self, run: &mut Run) -> Scored {
        let graph = self.problem.oracle;
        let Some(glass) = self.strategy.glass else {
            return sketch(self.problem, self.strategy.parts, run);
        };
        let labels = (0..graph.vertices()).map(|_| run.random().random_range(0..glass.clusters));
        let start = Scored::new(graph, Partition::from_raw(labels.collect()));
        self.problem.descend(start, run)
    }

    /// Under a minimum size single moves can hardly found or dissolve a cluster, so now and then a
    /// child is given another number of them.
    fn recount(&self, child: &Partition, run: &mut Run) -> Option<Scored> {
        let problem = self.problem.constrained()?;
        let (counts, count) = (problem.rules.counts(), child.clusters());
        let is_stuck = problem.rules.size.least > 1 && counts.least < counts.most;
        if !is_stuck || !run.random().random_bool(RECOUNT_CHANCE) {
            return None;
        }
        let change = log_uniform(1.0..2.0 + count as f64 / 20.0, run.random()) as usize;
        let count = match run.random().random() {
            true => count + change,
            false => count.saturating_sub(change),
        };
        let partition = problem.approach(child, Some(count), run);
        (problem.rules.allows(&partition)).then(|| Scored::new(self.problem.oracle, partition))
    }

    fn mutate(&self, start: Scored, run: &mut Run) -> Scored {
        let start = self.recount(&start.partition, run).unwrap_or(start);
        let coolest = COOLEST_STIRS / start.partition.vertices() as f64;
        let coolest = coolest.clamp(COOLEST_HEAT.start, COOLEST_HEAT.end);
        let hottest = self
            .strategy
            .glass
            .map_or(MAX_CHILD_HEAT, |_| GLASS_CHILD_HEAT);
        let heat = log_uniform(coolest..hottest, run.random());
        reheat(self.problem, start, heat, self.strategy.sweeps, run)
    }

    /// Improves a child by the compound moves, and notes what each step saved.
    fn educate(
        &self,
        mut child: Scored,
        parent: &Scored,
        balance: Balance,
        run: &mut Run,
    ) -> Newcomer {
        let (graph, sweeps) = (self.problem.oracle, self.strategy.sweeps);
        let annealing = (parent.conflicts - child.conflicts).max(0);
        let has_structure = self.strategy.glass.is_none();
        if has_structure
            && self.uses(Part::VCycles, run)
            && !is_huge(graph)
            && run.random().random_bool(V_CYCLE_CHANCE)
        {
            let heat = log_uniform(V_CYCLE_HEAT, run.random());
            let cycled = v_cycle(self.problem, child, heat, sweeps / 2, run);
            child = self.problem.descend(cycled, run);
        }
        let before = child.conflicts.min(parent.conflicts);
        if has_structure && self.problem.rules.is_none() && self.uses(Part::Perturbation, run) {
            let work = (balance.ratio * (sweeps * self.strategy.sweep_work) as f64) as u64;
            child = edit(graph.tally(), child, run, |search, run| {
                perturb(graph, search, work, run)
            });
        }
        Newcomer {
            gains: Gains {
                annealing,
                perturbation: (before - child.conflicts).max(0),
            },
            scored: child,
        }
    }

    /// Whether a part is switched on, and there is time for it.
    fn uses(&self, part: Part, run: &mut Run) -> bool {
        self.strategy.parts.has(part) && !run.is_over()
    }
}
