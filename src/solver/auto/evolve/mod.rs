//! The memetic search: a small population of partitions, bred until the budget is spent, and
//! started afresh whenever it stops improving.

mod balance;
pub(super) mod breed;
pub(super) mod crossover;
pub(super) mod perturb;
mod pipeline;
mod population;
pub(super) mod reheat;
mod strategy;
pub(super) mod v_cycle;

use rayon::prelude::*;

use super::construct::construct;
use crate::Run;
use crate::oracle::Graph;
use crate::solver::search::Scored;
use balance::Balance;
use breed::{Breeder, Newcomer, Trial};
use pipeline::Planner;
use population::Population;
pub(super) use strategy::Budget;
use strategy::Strategy;

/// A partition no worse than `start`.
pub(super) fn evolve(graph: &impl Graph, start: Scored, budget: Budget, run: &mut Run) -> Scored {
    let strategy = Strategy::new(graph, budget, run);
    let breeder = Breeder { graph, strategy };
    let forks: Vec<Run> = (0..strategy.restarts).map(|_| run.fork()).collect();
    let restart = |mut run: Run| construct(graph, strategy.parts, &mut run);
    let (first, restarts): (_, Vec<Scored>) = if run.threads() > 1 {
        let restarts = || forks.into_par_iter().map(restart).collect();
        rayon::join(|| construct(graph, strategy.parts, run), restarts)
    } else {
        let first = construct(graph, strategy.parts, run);
        (first, forks.into_iter().map(restart).collect())
    };
    let mut best = start;
    for constructed in [first].into_iter().chain(restarts) {
        best = breeder.join(&best, &constructed, run);
        run.record(best.conflicts);
    }

    let threads = run.threads();
    let mut evolution = Evolution {
        join: &|one, other, run| breeder.join(one, other, run),
        strategy,
        run,
        best,
        population: Population::new(strategy.population),
        founders: 0,
        balance: Balance::new(graph),
        trials: 0,
    };
    let work = |(trial, mut run)| breeder.make(trial, &mut run);
    pipeline::run(&mut evolution, &work, strategy.under_way, threads);
    evolution.best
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
}

impl Planner for Evolution<'_> {
    type Job = (Trial, Run);
    type Output = Newcomer;

    fn plan(&mut self) -> Option<Self::Job> {
        let limit = self.strategy.trials;
        self.run
            .progress("evolving", self.trials, limit.unwrap_or(1));
        if self.best.conflicts == 0 || Some(self.trials) == limit || self.run.is_over() {
            return None;
        }
        let trial = if self.founders < self.strategy.population {
            self.founders += 1;
            // The start may be a user's best effort, so the first founder builds on it.
            Trial::Founder((self.trials == 0).then(|| self.best.clone()))
        } else if self.strategy.population == 1 {
            Trial::Mutant(self.best.clone(), self.balance)
        } else {
            match self.population.draw_parents(self.run) {
                Some(parents) => Trial::Child(parents, self.balance),
                None => Trial::Founder(None),
            }
        };
        self.trials += 1;
        Some((trial, self.run.fork()))
    }

    fn admit(&mut self, newcomer: Newcomer) {
        self.balance.note(newcomer.gains);
        self.best = (self.join)(&self.best, &newcomer.scored, self.run);
        self.run.record(self.best.conflicts);
        if self.strategy.population > 1 && !self.run.is_over() {
            self.population.admit(newcomer.scored);
        }
        if self.population.is_spent() {
            (self.population, self.founders) = (Population::new(self.strategy.population), 0);
        }
    }
}
