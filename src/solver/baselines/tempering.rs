//! Parallel tempering, or replica exchange: Hukushima and Nemoto, Journal of the Physical Society of
//! Japan 65 (1996).

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::walk::{Walk, descend, ensure_fits, step_limit};
use crate::oracle::Erased;
use crate::solver::strangers::without_strangers;
use crate::{Error, Oracle, Partition, Result, Run, Solver, Tally, Weight};

/// The vertices whose moves set the scale of the temperatures.
const SAMPLE: usize = 400;
const MAX_DEFAULT_SWEEPS: u64 = 1000;
const MAX_REPLICAS: usize = 1000;

/// Keeps a partition at each of several fixed temperatures. After a Metropolis sweep of each,
/// neighbours in temperature may change places, so that a partition that is stuck warms up, and a
/// good one cools.
///
/// A sweep costs a question to the tally for each vertex of each replica.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tempering {
    /// How many times each replica goes through the vertices. By default that fills the time limit,
    /// or takes about a second.
    pub sweeps: Option<u64>,
    /// The number of temperatures, which are spaced geometrically.
    pub replicas: usize,
    /// The highest, as a multiple of what the median vertex loses by leaving a first local optimum.
    pub hottest: f64,
    /// The lowest, in the same unit.
    pub coldest: f64,
}

impl Default for Tempering {
    fn default() -> Self {
        Self {
            sweeps: None,
            replicas: 8,
            hottest: 0.7,
            coldest: 0.07,
        }
    }
}

impl Solver for Tempering {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let best = self.search(Erased::new(oracle), start, run)?;
        Ok(without_strangers(oracle, best, run))
    }

    fn check(&self) -> Result<()> {
        if !(2..=MAX_REPLICAS).contains(&self.replicas) {
            Err(Error::input(format!(
                "`replicas` must be from 2 to {MAX_REPLICAS}"
            )))
        } else if !(0.0 < self.coldest && self.coldest <= self.hottest && self.hottest.is_finite())
        {
            Err(Error::input(
                "`coldest` must be positive, and `hottest` finite and no lower",
            ))
        } else {
            Ok(())
        }
    }
}

impl Tempering {
    fn search(&self, oracle: Erased, start: Option<Partition>, run: &mut Run) -> Result<Partition> {
        ensure_fits(oracle, "parallel tempering", self.replicas + 1)?;
        let vertices = oracle.vertices();
        let mut best = descend(oracle, start, run);
        let replicas = (0..self.replicas).map(|_| Walk::new(oracle, &best, run));
        let Some(mut replicas) = replicas.collect::<Option<Vec<Walk>>>() else {
            return Ok(best.partition);
        };
        let coldest = self.coldest * median_loss(&mut replicas[0], vertices, run);
        let ratio = libm::pow(
            self.hottest / self.coldest,
            1.0 / (self.replicas - 1) as f64,
        );
        let temperature = |rung: usize| coldest * libm::pow(ratio, rung as f64);

        let cost = self.replicas * vertices * oracle.tally().move_cost();
        let sweeps = step_limit(self.sweeps, cost, MAX_DEFAULT_SWEEPS, run);
        for done in 1..=sweeps {
            if best.conflicts == 0 || run.is_over() {
                break;
            }
            run.progress("tempering", done, sweeps);
            for (rung, replica) in replicas.iter_mut().enumerate() {
                sweep(replica, vertices, temperature(rung), run);
            }
            for rung in (done as usize % 2..self.replicas - 1).step_by(2) {
                let excess =
                    (replicas[rung].search.conflicts - replicas[rung + 1].search.conflicts) as f64;
                let odds =
                    libm::exp(excess * (1.0 / temperature(rung) - 1.0 / temperature(rung + 1)));
                if run.random().random::<f64>() < odds {
                    replicas.swap(rung, rung + 1);
                }
            }
            // In a large instance some vertex is always astray, so the replicas are quenched now and
            // then: ever more seldom, and each in turn.
            if done.isqrt().pow(2) == done || done == sweeps {
                let rung = if done == sweeps {
                    0
                } else {
                    (done.isqrt() - 1) as usize % self.replicas
                };
                best = best.or_better(descend(
                    oracle,
                    Some(replicas[rung].search.tally.partition()),
                    run,
                ));
            }
        }
        if let Some(luckiest) = replicas
            .into_iter()
            .min_by_key(|replica| replica.best.conflicts)
        {
            best = best.or_better(luckiest.into_best());
        }
        Ok(best.partition)
    }
}

/// Offers each vertex its best other cluster, and accepts a loss Δ with probability exp(−Δ/T).
fn sweep(walk: &mut Walk, vertices: usize, temperature: f64, run: &mut Run) {
    for vertex in 0..vertices {
        if run.should_stop() {
            break;
        }
        let luck = libm::logf(1.0 - run.random().random::<f32>());
        if let Some(step) = walk.best_move(vertex, (temperature * f64::from(luck)) as Weight, run) {
            walk.apply(vertex, step, run);
        }
    }
}

fn median_loss(walk: &mut Walk, vertices: usize, run: &mut Run) -> f64 {
    let sample = (0..vertices).step_by(vertices / SAMPLE + 1);
    let steps = sample.filter_map(|vertex| walk.best_move(vertex, Weight::MIN, run));
    let mut losses: Vec<Weight> = steps
        .map(|step| -step.gain)
        .filter(|&loss| loss > 0)
        .collect();
    losses.sort_unstable();
    losses
        .get(losses.len() / 2)
        .map_or(1.0, |&loss| loss as f64)
}
