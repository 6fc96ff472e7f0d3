//! The experiment of Bakó and Aszalós that the paper starts from.

use rayon::prelude::*;

use super::check::{Check, Settings};
use crate::oracle::Gcd;
use crate::paper::spf_conflicts;
use crate::solver::{
    Annealing, Contraction, Genetic, Greedy, KernighanLin, LocalSearch, Louvain, MutexWatershed,
    Tabu, Tempering,
};
use crate::{Executor, Result, Solver};

pub(super) const EXPERIMENT_RANGE: u64 = 500;

pub(super) fn solvers(settings: Settings) -> Result<Vec<Check>> {
    // Their default work, of up to a second, would be spent 499 times.
    let tabu = Tabu {
        iterations: Some(100),
        ..Tabu::default()
    };
    let tempering = Tempering {
        sweeps: Some(10),
        ..Tempering::default()
    };
    let genetic = Genetic {
        children: Some(10),
        ..Genetic::default()
    };
    let is_quick = settings.is_quick;
    Ok(vec![
        against_spf("greedy", &Greedy::default(), false)?,
        against_spf("local search", &LocalSearch::default(), false)?,
        against_spf("annealing", &Annealing::default(), is_quick)?,
        against_spf("contraction", &Contraction::default(), false)?,
        against_spf("tabu search", &tabu, is_quick)?,
        against_spf("parallel tempering", &tempering, is_quick)?,
        against_spf("a genetic algorithm", &genetic, is_quick)?,
        against_spf("Kernighan-Lin", &KernighanLin::default(), is_quick)?,
        against_spf("Louvain", &Louvain::default(), is_quick)?,
        against_spf("mutex watershed", &MutexWatershed::default(), is_quick)?,
    ])
}

/// The solver gets no start, and so no hint of `spf`.
fn against_spf(name: &str, solver: &impl Solver, is_skipped: bool) -> Result<Check> {
    let claim = format!("Bakó and Aszalós: {name} against spf, every n ≤ {EXPERIMENT_RANGE}");
    let published = "never better";
    if is_skipped {
        return Ok(Check::skipped(claim, published));
    }
    let difference = |n: u64| {
        let integers = Gcd::new(2, n)?;
        Ok(Executor::new().run(solver, &integers)?.conflicts()
            - spf_conflicts(&integers)?.conflicts)
    };
    let differences = (2..=EXPERIMENT_RANGE)
        .into_par_iter()
        .map(difference)
        .collect::<Result<Vec<_>>>()?;
    let [better, level, worse] =
        [-1, 0, 1].map(|sign| differences.iter().filter(|d| d.signum() == sign).count());
    Ok(Check::new(
        claim,
        published,
        format_args!("{better} better, {level} level, {worse} worse"),
        better == 0,
    ))
}
