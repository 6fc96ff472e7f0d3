//! A grouping genetic algorithm, after Falkenauer, "Genetic Algorithms and Grouping Problems" (1998),
//! in which every child is improved by local search.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::walk::{descend, ensure_fits, step_limit};
use crate::oracle::Erased;
use crate::solver::Pivot;
use crate::solver::ensure_memory;
use crate::solver::search::Scored;
use crate::solver::strangers::without_strangers;
use crate::{Error, Oracle, Partition, Result, Run, Solver, Tally};

/// About how many sweeps it takes to improve and to score a child.
const SWEEPS_PER_CHILD: usize = 20;
const MAX_DEFAULT_CHILDREN: u64 = 1000;

/// Breeds a population of local optima. Two parents are chosen by tournament, and the child is one
/// of them with some whole clusters of the other. It is mutated, improved by
/// [`LocalSearch`](crate::solver::LocalSearch), and replaces the worst member if it is new and no worse.
///
/// A child costs one descent.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Genetic {
    /// How many partitions to make. By default they fill the time limit, or take about a second.
    pub children: Option<u64>,
    /// The most that are kept.
    pub population: usize,
    /// The chance that a child's cluster is dissolved, and that a vertex is put alone.
    pub mutation: f64,
}

impl Default for Genetic {
    fn default() -> Self {
        Self {
            children: None,
            population: 20,
            mutation: 0.1,
        }
    }
}

impl Solver for Genetic {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let best = self.evolve(Erased::new(oracle), start, run)?;
        Ok(without_strangers(oracle, best, run))
    }

    fn check(&self) -> Result<()> {
        if self.population < 2 {
            Err(Error::input("`population` must be at least 2"))
        } else if !(0.0..=1.0).contains(&self.mutation) {
            Err(Error::input("`mutation` must be between 0 and 1"))
        } else {
            Ok(())
        }
    }
}

impl Genetic {
    fn evolve(&self, oracle: Erased, start: Option<Partition>, run: &mut Run) -> Result<Partition> {
        let (vertices, name) = (oracle.vertices(), "the genetic algorithm");
        ensure_fits(oracle, name, 2)?;
        ensure_memory(
            (4 * vertices as u64).saturating_mul(self.population as u64),
            name,
        )?;
        // The best comes first.
        let mut members = vec![descend(oracle, start, run)];
        let cost = SWEEPS_PER_CHILD * vertices * oracle.tally().move_cost();
        let children = step_limit(self.children, cost, MAX_DEFAULT_CHILDREN, run);
        for done in 0..children {
            if members[0].conflicts == 0 || run.is_over() {
                break;
            }
            run.progress("breeding", done, children);
            // Breeding begins before the population is full, in case the time is short.
            let child = match members.len() < self.population && done % 2 == 0 {
                true => Pivot::default().solve(&oracle, None, &mut run.fork())?,
                false => self.breed(tournament(&members, run), tournament(&members, run), run),
            };
            let child = descend(oracle, Some(child), run);
            if !members.contains(&child) {
                let rank = members.partition_point(|member| member.conflicts < child.conflicts);
                members.insert(rank, child);
                members.truncate(self.population);
            }
        }
        Ok(members.swap_remove(0).partition)
    }

    fn breed(&self, mother: &Partition, father: &Partition, run: &mut Run) -> Partition {
        let (random, vertices) = (run.random(), mother.vertices());
        let mut draw = |count, chance| -> Vec<bool> {
            (0..count).map(|_| random.random_bool(chance)).collect()
        };
        let is_injected = draw(father.clusters(), 0.5);
        let is_dissolved = draw(mother.clusters(), self.mutation);
        let is_alone = draw(vertices, self.mutation);
        let label = |vertex| match (mother.cluster_of(vertex), father.cluster_of(vertex)) {
            _ if is_alone[vertex] => vertex,
            (_, his) if is_injected[his] => vertices + his,
            (hers, _) if is_dissolved[hers] => vertex,
            (hers, _) => 2 * vertices + hers,
        };
        Partition::from_labels((0..vertices).map(label))
    }
}

/// The better of two members drawn at random.
fn tournament<'a>(members: &'a [Scored], run: &mut Run) -> &'a Partition {
    let mut draw = || run.random().random_range(0..members.len() as u32);
    &members[draw().min(draw()) as usize].partition
}
