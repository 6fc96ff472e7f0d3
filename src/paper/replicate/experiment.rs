//! The experiment of Bakó and Aszalós that the paper starts from.

use super::check::{Check, Settings};
use crate::oracle::{AnyOracle, Gcd};
use crate::paper::spf_conflicts;
use crate::solver::AnySolver;
use crate::{Executor, Registry, Result, parallel};

pub(super) const EXPERIMENT_RANGE: u64 = 500;

pub(super) fn solvers(settings: Settings) -> Result<Vec<Check>> {
    let (registry, is_quick) = (Registry::default(), settings.is_quick);
    let check = |title, name, parameters: &[(&str, &str)], is_skipped| {
        against_spf(title, &registry.solver(name, parameters)?, is_skipped)
    };
    Ok(vec![
        check("greedy", "greedy", &[], false)?,
        check("local search", "local-search", &[], false)?,
        check("annealing", "annealing", &[], is_quick)?,
        check("contraction", "contraction", &[], false)?,
        // The default work of these four, of up to a second, would be spent 499 times.
        check("tabu search", "tabu", &[("iterations", "100")], is_quick)?,
        check(
            "parallel tempering",
            "tempering",
            &[("sweeps", "10")],
            is_quick,
        )?,
        check(
            "a genetic algorithm",
            "genetic",
            &[("children", "10")],
            is_quick,
        )?,
        check(
            "Kernighan-Lin",
            "kernighan-lin",
            &[("patience", "10")],
            is_quick,
        )?,
        check("Louvain", "louvain", &[], is_quick)?,
        check("mutex watershed", "mutex-watershed", &[], is_quick)?,
    ])
}

/// The solver gets no start, and so no hint of `spf`.
fn against_spf(name: &str, solver: &AnySolver, is_skipped: bool) -> Result<Check> {
    let claim = format!("Bakó and Aszalós: {name} against spf, every n ≤ {EXPERIMENT_RANGE}");
    let published = "never better";
    if is_skipped {
        return Ok(Check::skipped(claim, published));
    }
    let difference = |n: usize| {
        let integers = Gcd::new(2, n as u64)?;
        let spf = spf_conflicts(&integers)?.conflicts;
        Ok(solver
            .run(Executor::new(), &AnyOracle::Gcd(integers))?
            .conflicts()
            - spf)
    };
    let differences = parallel::map(2..EXPERIMENT_RANGE as usize + 1, difference);
    let differences = differences.into_iter().collect::<Result<Vec<_>>>()?;
    let [better, level, worse] =
        [-1, 0, 1].map(|sign| differences.iter().filter(|d| d.signum() == sign).count());
    Ok(Check::new(
        claim,
        published,
        format_args!("{better} better, {level} level, {worse} worse"),
        better == 0,
    ))
}
