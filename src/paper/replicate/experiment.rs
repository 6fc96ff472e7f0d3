//! The experiment of Bakó and Aszalós that the paper starts from.

use rayon::prelude::*;

use super::check::{Check, Settings};
use crate::oracle::Gcd;
use crate::paper::spf_conflicts;
use crate::solver::{Annealing, Contraction, Greedy, LocalSearch};
use crate::{Executor, Result, Solver};

pub(super) const EXPERIMENT_RANGE: u64 = 500;

pub(super) fn solvers(settings: Settings) -> Result<Vec<Check>> {
    Ok(vec![
        against_spf("greedy", &Greedy::default(), false)?,
        against_spf("local search", &LocalSearch::default(), false)?,
        against_spf("annealing", &Annealing::default(), settings.is_quick)?,
        against_spf("contraction", &Contraction::default(), false)?,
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
