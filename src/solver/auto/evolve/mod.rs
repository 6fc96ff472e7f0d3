//! The memetic search: a small population of partitions, bred until the budget is spent, and
//! started afresh whenever it stops improving.

mod balance;
pub(super) mod breed;
pub(super) mod crossover;
pub(super) mod graft;
pub(super) mod perturb;
mod pipeline;
mod population;
pub(super) mod reheat;
mod strategy;
pub(super) mod v_cycle;

use crate::parallel;

use super::construct::{complete, opening, sketch};
use super::parts::Part;
use crate::oracle::Graph;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::{REPAIRED_HEAT, REPAIRED_SWEEPS, is_huge};
use crate::{Run, Total};
use balance::Balance;
use breed::{Breeder, Newcomer, Trial};
use pipeline::Planner;
use population::Population;
use reheat::reheat;
pub(super) use strategy::Budget;
use strategy::Strategy;

/// Spends this many more steps on proving a partition optimal, and may improve it on the way. It
/// returns the lower bound so far.
pub(super) type Prover<'a> = &'a mut (dyn FnMut(&mut Scored, u64, &mut Run) -> Total + Send);

/// A partition no worse than `start`.
pub(super) fn evolve(
    problem: Problem<impl Graph>,
    start: Scored,
    budget: Budget,
    prover: Prover,
    run: &mut Run,
) -> Scored {
    let strategy = Strategy::new(problem, &start, budget, run);
    let breeder = Breeder { problem, strategy };
    let best = first_partition(&breeder, start, run);
    run.record(best.conflicts);
    let threads = run.threads();
    let mut evolution = Evolution {
        join: &|one, other, run| breeder.join(one, other, run),
        strategy,
        run,
        best,
        population: Population::new(strategy.population),
        founders: 0,
        balance: Balance::new(problem.oracle),
        trials: 0,
        prover,
        proof_work: 0,
        lower_bound: 0,
    };
    evolution.try_proof();
    let work = |(trial, mut run)| breeder.make(trial, &mut run);
    pipeline::run(&mut evolution, &work, strategy.under_way, threads);
    evolution.best
}

fn first_partition<G: Graph>(breeder: &Breeder<G>, start: Scored, run: &mut Run) -> Scored {
    let (problem, Strategy { parts, .. }) = (breeder.problem, breeder.strategy);
    if let Some(rules) = problem.rules {
        // Full clusters bar the moves that would mend a repair, unless sizes are soft for a while.
        let polish = |repaired: Scored, run: &mut Run| {
            let annealed = reheat(
                problem,
                repaired.clone(),
                REPAIRED_HEAT,
                REPAIRED_SWEEPS,
                run,
            );
            run.record(annealed.conflicts);
            repaired.or_better(annealed)
        };
        let best = polish(start, run);
        // Clusters that must be far smaller than a draft's are better built up than cut down.
        let builds_up = rules.has_size_limits() && parts.has(Part::Coarsening) && !run.is_over();
        // A fork keeps the totals under relaxed rules out of the trace.
        let built = builds_up.then(|| sketch(problem, parts, &mut run.fork()));
        return match built.filter(|built| rules.allows(&built.partition)) {
            Some(built) => breeder.join(&best, &polish(built, run), run),
            None => best,
        };
    } else if breeder.strategy.glass.is_some() {
        return problem.descend(start, run);
    }
    let start = match problem.oracle.as_sparse() {
        Some(graph) if parts.has(Part::Opening) => match opening(graph, run) {
            first if is_huge(graph) => first.or_better(start),
            first => breeder.join(&start, &first, run),
        },
        _ => start,
    };
    run.record(start.conflicts);
    let is_clustered = start.partition.clusters() < start.partition.vertices();
    // On a huge graph each further pass takes seconds, and few of them use a second thread.
    if is_huge(problem.oracle) && breeder.strategy.trials == Some(0) && is_clustered {
        return start;
    }
    let mut forks: Vec<Run> = (0..breeder.strategy.restarts).map(|_| run.fork()).collect();
    let is_parallel = run.threads() > 1;
    let mut jobs = vec![(Some(start), &mut *run)];
    jobs.extend(forks.iter_mut().map(|fork| (None, fork)));
    let construct = |(start, run): (Option<Scored>, &mut Run)| {
        let start = start.unwrap_or_else(|| sketch(problem, parts, run));
        complete(problem, start, parts, run)
    };
    let constructed = match is_parallel {
        true => parallel::map(jobs, construct),
        false => jobs.into_iter().map(construct).collect(),
    };
    let joined = (constructed.into_iter()).reduce(|best, other| breeder.join(&best, &other, run));
    joined.expect("the start is among the jobs")
}

struct Evolution<'a> {
    join: &'a (dyn Fn(&Scored, &Scored, &mut Run) -> Scored + Sync),
    strategy: Strategy,
    run: &'a mut Run,
    best: Scored,
    population: Population,
    /// How many have been begun for this population.
    founders: usize,
    balance: Balance,
    trials: u64,
    prover: Prover<'a>,
    /// The steps that the prover has been given.
    proof_work: u64,
    lower_bound: Total,
}

impl Evolution<'_> {
    /// The prover gets its share early, so that an easy instance ends long before its limit.
    fn try_proof(&mut self) {
        let due = self.strategy.proof_work_after(self.trials);
        let steps = due - std::mem::replace(&mut self.proof_work, due);
        if steps > 0 && self.best.conflicts > self.lower_bound && !self.run.is_over() {
            self.lower_bound = (self.prover)(&mut self.best, steps, self.run);
            self.run.record(self.best.conflicts);
        }
    }
}

impl Planner for Evolution<'_> {
    type Job = (Trial, Run);
    type Output = Option<Newcomer>;

    fn plan(&mut self) -> Option<Self::Job> {
        let limit = self.strategy.trials;
        self.run
            .progress("evolving", self.trials, limit.unwrap_or(1));
        if self.best.conflicts <= self.lower_bound
            || Some(self.trials) == limit
            || self.run.is_over()
        {
            return None;
        }
        let trial = if self.founders < self.strategy.population {
            self.founders += 1;
            // The start may be a user's best effort, so the first founder builds on it.
            match self.trials < self.strategy.population as u64 {
                true => Trial::Founder((self.trials == 0).then(|| self.best.clone())),
                false => Trial::Refounder,
            }
        } else if self.strategy.population == 1 {
            Trial::Mutant(self.best.clone(), self.balance)
        } else {
            match self.population.draw_parents(self.run) {
                Some(parents) => Trial::Child(parents, self.balance),
                None => Trial::Mutant(self.best.clone(), self.balance),
            }
        };
        self.trials += 1;
        Some((trial, self.run.fork()))
    }

    fn admit(&mut self, newcomer: Option<Newcomer>) {
        let Some(newcomer) = newcomer else { return };
        self.balance.note(newcomer.gains);
        self.best = (self.join)(&self.best, &newcomer.scored, self.run);
        self.run.record(self.best.conflicts);
        self.try_proof();
        if self.strategy.population > 1 && !self.run.is_over() {
            self.population.admit(newcomer.scored);
        }
        if self.population.is_spent() {
            (self.population, self.founders) = (Population::new(self.strategy.population), 0);
        }
    }
}
