//! `auto` on an oracle that stores its pairs: reduce it, then share the run among the kernels.

use super::construct::{opening, suits_descent};
use super::evolve::{Budget, evolve};
use super::parts::Part;
use super::reduce::{Kernel, Reduction, is_promising};
use crate::bound::Attempt;
use crate::constraints::Rules;
use crate::oracle::{Dense, Erased, Graph};
use crate::solver::Greedy;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, Solved};
use crate::solver::tuning::{MAX_MATRIX, QUESTIONS_PER_MOVE, is_huge};
use crate::{Oracle, Partition, Result, Run, Solver, Stop, Total};

// These two are not generic, so that the search is compiled once and not in every crate that calls it.

/// [`solve`] without rules, from greedy's partition if there is no start.
pub(super) fn solve_from(
    oracle: Erased,
    start: Option<Partition>,
    mut budget: Budget,
    run: &mut Run,
) -> Result<Solved> {
    // Reductions improve nothing while they run, so under a time limit a good partition comes first.
    let is_hurried = run.has_deadline() && budget.parts.has(Part::Opening);
    let before = run.time_left();
    let start = match (start, oracle.as_sparse()) {
        (Some(start), _) => start,
        // Greedy's partition would serve neither as an early answer nor as the start of a kernel.
        (None, Some(graph)) if !is_hurried && is_huge(graph) && !is_promising(graph) => {
            Partition::singletons(graph.vertices())
        }
        (None, Some(graph)) => Greedy::default().solve(graph, None, run)?,
        (None, None) => Greedy::default().solve(&oracle, None, run)?,
    };
    if let Some((before, left)) = before.zip(run.time_left())
        && oracle.as_sparse().is_some_and(is_huge)
    {
        // Winding down an opening that is cut short takes about twice as long as greedy did.
        run.reserve((2 * before.saturating_sub(left)).min(left / 4));
    }
    // The start is counted only afterwards, which leaves the opening more of a short limit.
    let first = (oracle.as_sparse())
        .filter(|graph| is_hurried && !run.is_over() && !suits_descent(graph, &start))
        .map(|graph| opening(graph, run));
    let start = Scored::start(&oracle, Some(start), run);
    let start = match (first, oracle.as_sparse(), oracle.as_dense()) {
        (Some(first), ..) => {
            budget.parts = budget.parts.without(Part::Opening);
            first.or_better(start)
        }
        (_, Some(graph), _) if is_hurried => Problem::free(graph).descend(start, run),
        (.., Some(matrix)) if is_hurried => Problem::free(matrix).descend(start, run),
        _ => start,
    };
    Ok(solve(oracle, None, start, budget, run))
}

/// A partition that meets the rules, as `start` must, and is no worse than that.
pub(super) fn solve(
    oracle: Erased,
    rules: Option<&Rules>,
    start: Scored,
    budget: Budget,
    run: &mut Run,
) -> Solved {
    match (oracle.as_sparse(), oracle.as_dense()) {
        (Some(oracle), _) => solve_graph(Problem { oracle, rules }, start, budget, run),
        (_, Some(oracle)) => solve_graph(Problem { oracle, rules }, start, budget, run),
        _ => unreachable!("the oracle stores its pairs"),
    }
}

fn solve_graph<G: Graph>(
    problem: Problem<G>,
    start: Scored,
    budget: Budget,
    run: &mut Run,
) -> Solved {
    let graph = problem.oracle;
    let mut reduction = Reduction::of(problem, start.clone(), budget.parts, run);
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
        // A share of a short limit may be too short for anything, so each kernel first gets a descent.
        run.at_most(std::time::Duration::MAX, |run| {
            run.share(kernels, &work, &others, &|kernel, run| {
                kernel.best = kernel.problem().descend(kernel.best.clone(), run);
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
    let is_open = kernels.iter().any(Kernel::is_open);
    if run.time_left().is_some() && (is_open || reduction.is_cut_short) {
        run.end(Stop::TimeLimit);
    }
    let has_bound = !reduction.is_cut_short && (proved > 0 || !is_open);
    Solved {
        partition: reduction.assemble(graph).or_better(start).partition,
        lower_bound: has_bound.then_some(settled + proved),
    }
}

fn conflicts<G: Graph>(kernels: &[Kernel<G>]) -> Total {
    kernels.iter().map(|kernel| kernel.best.conflicts).sum()
}

fn search<G: Graph>(kernel: &mut Kernel<G>, budget: Budget, run: &mut Run) {
    let (graph, start) = (&*kernel.graph, kernel.best.clone());
    if let Some(rules) = kernel.rules.as_deref() {
        let problem = Problem {
            oracle: graph,
            rules: Some(rules),
        };
        return kernel.best = evolve(problem, start, budget, &mut |_, _, _| 0, run);
    }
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
        Some(listed) if suits_matrix && budget.parts.has(Part::Matrix) => evolve(
            Problem::free(&Dense::expand(listed)),
            start,
            budget,
            prover,
            run,
        ),
        _ => evolve(Problem::free(graph), start, budget, prover, run),
    };
}
