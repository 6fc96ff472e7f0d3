//! `auto` on an oracle that stores its pairs: reduce it, then share the run among the kernels.

use super::evolve::{Budget, evolve};
use super::implicit::start_or_greedy;
use super::parts::Part;
use super::reduce::{Kernel, Reduction, is_promising};
use super::tuning::{MAX_MATRIX, QUESTIONS_PER_MOVE, is_huge};
use crate::bound::Attempt;
use crate::oracle::{Dense, Graph, Sparse};
use crate::solver::constrained::{Stored, Task};
use crate::solver::local_search::descend;
use crate::solver::search::{Scored, edit};
use crate::{Oracle, Partition, Result, Run, Stop, Total};

// These two are not generic, so that the search is compiled once and not in every crate that calls it.

pub(super) fn solve_sparse(
    graph: &Sparse,
    mut start: Option<Partition>,
    budget: Budget,
    run: &mut Run,
) -> Result<Partition> {
    // Label propagation has a better answer by the time greedy has any.
    if start.is_none() && is_huge(graph) && !is_promising(graph) {
        start = Some(Partition::singletons(graph.vertices()));
    }
    Ok(solve(
        graph,
        start_or_greedy(graph, start, run)?,
        budget,
        run,
    ))
}

pub(super) fn solve_dense(
    graph: &Dense,
    start: Option<Partition>,
    budget: Budget,
    run: &mut Run,
) -> Result<Partition> {
    Ok(solve(
        graph,
        start_or_greedy(graph, start, run)?,
        budget,
        run,
    ))
}

/// The constrained search, which takes its drafts from this one.
pub(super) fn solve_constrained(
    task: Task,
    start: Option<Partition>,
    effort: f64,
    budget: Budget,
    run: &mut Run,
) -> Result<Partition> {
    let unconstrained = |graph: &Stored, start, share, run: &mut Run| {
        let budget = budget.part(share);
        match graph {
            Stored::Sparse(graph) => solve_sparse(graph, start, budget, run),
            Stored::Dense(graph) => solve_dense(graph, start, budget, run),
        }
    };
    task.auto(start, effort, &unconstrained, run)
}

/// A partition no worse than `start`.
fn solve<G: Graph>(graph: &G, start: Scored, budget: Budget, run: &mut Run) -> Partition {
    let mut reduction = Reduction::of(graph, start.clone(), budget.parts, run);
    let reduced = reduction.assemble(graph).conflicts;
    run.record(reduced);
    let kernels = &mut reduction.kernels;
    let settled = reduced - conflicts(kernels);

    let work = |kernel: &Kernel<G>| match kernel.is_open() {
        true => (10 * kernel.graph.vertices() + kernel.graph.volume()) as f64,
        false => 0.0,
    };
    let all_work: f64 = kernels.iter().map(work).sum();
    let others = |kernels: &[Kernel<G>], at: usize| {
        settled + conflicts(kernels) - kernels[at].best.conflicts
    };
    if kernels.len() > 1 && run.time_left().is_some() {
        // A share of a short limit may be too short for anything, so each is first made fair.
        run.at_most(std::time::Duration::MAX, |run| {
            run.share(kernels, &work, &others, &|kernel, run| {
                kernel.best = edit(kernel.graph.tally(), kernel.best.clone(), run, descend);
            });
        });
    }
    // Time is left after a round only if a kernel was proved, and then it goes to the others.
    while kernels.iter().any(Kernel::is_open) && !run.is_over() {
        run.share(kernels, &work, &others, &|kernel, run| {
            if kernel.is_open() && !run.is_over() {
                search(kernel, budget.part(work(kernel) / all_work), run);
            }
        });
        run.record(settled + conflicts(kernels));
        if run.time_left().is_none() {
            break;
        }
    }

    let proved: Total = kernels.iter().map(|kernel| kernel.lower_bound).sum();
    if proved > 0 && !reduction.is_cut_short {
        run.record_bound(settled + proved);
    }
    if !reduction.is_cut_short && !kernels.iter().any(Kernel::is_open) {
        run.report_optimal();
    } else if run.time_left().is_some() {
        run.end(Stop::TimeLimit);
    }
    reduction.assemble(graph).or_better(start).partition
}

fn conflicts<G: Graph>(kernels: &[Kernel<G>]) -> Total {
    kernels.iter().map(|kernel| kernel.best.conflicts).sum()
}

fn search<G: Graph>(kernel: &mut Kernel<G>, budget: Budget, run: &mut Run) {
    let (graph, start) = (&*kernel.graph, kernel.best.clone());
    // A gain table answers in O(clusters) where the links take O(degree), but moves in O(n).
    let vertices = graph.vertices();
    let table_cost = start.partition.clusters() + vertices / QUESTIONS_PER_MOVE;
    let suits_matrix = vertices <= MAX_MATRIX && table_cost < graph.volume() / vertices;
    let (mut attempt, lower_bound) = (Attempt::default(), &mut kernel.lower_bound);
    let prover = &mut |best: &mut Scored, steps, run: &mut Run| {
        if let Some(better) = attempt.advance(graph, (&best.partition, best.conflicts), steps, run)
        {
            *best = Scored::new(graph, better);
        }
        *lower_bound = attempt.lower_bound().max(*lower_bound);
        *lower_bound
    };
    kernel.best = match graph.as_sparse() {
        Some(listed) if suits_matrix && budget.parts.has(Part::Matrix) => {
            evolve(&Dense::expand(listed), start, budget, prover, run)
        }
        _ => evolve(graph, start, budget, prover, run),
    };
}
