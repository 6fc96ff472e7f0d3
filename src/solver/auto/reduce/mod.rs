//! Cutting a graph down to its kernels, by reductions that keep the optimum, and putting their
//! partitions back together.

pub(super) mod pieces;
pub(super) mod rules;
pub(super) mod sample;

use std::borrow::Cow;

use crate::parallel;
use petgraph::unionfind::UnionFind;

use super::parts::{Part, Parts};
use crate::constraints::Rules;
use crate::oracle::Graph;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::{
    MAX_REDUCTIONS, REDUCTION_PAYS, REDUCTION_PAYS_IF_HUGE, SAMPLED_MATRIX, is_huge,
};
use crate::{Partition, Run, Total, exhaustive};
use pieces::Pieces;
use rules::{friend_components, safe_merges};

/// Components are dealt to the threads in this many batches.
const BATCHES: usize = 64;

/// Whether any reduction is likely to pay. Only on the largest graphs is it worth asking.
pub(super) fn is_promising(graph: &impl Graph) -> bool {
    if is_huge(graph) {
        let enough = 0.5 / REDUCTION_PAYS_IF_HUGE as f64;
        sample::share_in_small_components(graph) > enough
            || sample::share_with_merges(graph) > enough
    } else if graph.as_dense().is_some() && graph.vertices() >= SAMPLED_MATRIX {
        sample::share_with_merges(graph) > 0.0 || friend_components(graph).clusters() > 1
    } else {
        true
    }
}

/// An independent part of the instance, with the best that is known of it.
pub(super) struct Kernel<'a, G: Graph> {
    pub(super) graph: Cow<'a, G>,
    pub(super) rules: Option<Cow<'a, Rules>>,
    pub(super) best: Scored,
    pub(super) lower_bound: Total,
    /// For each of its vertices, one vertex of the instance among those that it stands for.
    origins: Vec<u32>,
}

impl<G: Graph> Kernel<'_, G> {
    pub(super) fn problem(&self) -> Problem<'_, G> {
        Problem {
            oracle: &self.graph,
            rules: self.rules.as_deref(),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.lower_bound < self.best.conflicts
    }
}

pub(super) struct Reduction<'a, G: Graph> {
    /// What no reduction could settle.
    pub(super) kernels: Vec<Kernel<'a, G>>,
    /// Pairs of the instance's vertices that go together whatever becomes of the kernels.
    joins: Vec<(u32, u32)>,
    /// Whether the run ended before every piece had been looked at.
    pub(super) is_cut_short: bool,
}

impl<'a, G: Graph> Reduction<'a, G> {
    pub(super) fn of(problem: Problem<'a, G>, start: Scored, parts: Parts, run: &mut Run) -> Self {
        let whole = Kernel {
            graph: Cow::Borrowed(problem.oracle),
            rules: problem.rules.map(Cow::Borrowed),
            best: start,
            lower_bound: 0,
            origins: (0..problem.oracle.vertices() as u32).collect(),
        };
        let mut reduction = Self::empty();
        reduction.add(whole, parts, MAX_REDUCTIONS, run);
        reduction
    }

    fn empty() -> Self {
        Self {
            kernels: Vec::new(),
            joins: Vec::new(),
            is_cut_short: false,
        }
    }

    /// The partition of the instance that the kernels' best ones make.
    pub(super) fn assemble(&self, graph: &G) -> Scored {
        if let [only] = &self.kernels[..]
            && matches!(only.graph, Cow::Borrowed(_))
        {
            return only.best.clone();
        }
        let mut clusters = UnionFind::<u32>::new(graph.vertices());
        let of_kernels =
            (self.kernels.iter()).flat_map(|kernel| joins(&kernel.best.partition, &kernel.origins));
        for (a, b) in self.joins.iter().copied().chain(of_kernels) {
            clusters.union(a, b);
        }
        Scored::new(graph, Partition::from_raw(clusters.into_labeling()))
    }

    fn add(&mut self, piece: Kernel<'a, G>, parts: Parts, rounds: u32, run: &mut Run) {
        let (graph, vertices) = (&*piece.graph, piece.graph.vertices());
        if !piece.is_open() {
            return (self.joins).extend(joins(&piece.best.partition, &piece.origins));
        }
        let optimum = match piece.problem().constrained() {
            Some(problem) => problem.solve_exactly(run).unwrap_or_default(),
            None => (vertices <= exhaustive::MAX_VERTICES).then(|| exhaustive::optimum(graph)),
        };
        if let Some(optimum) = optimum {
            return (self.joins).extend(joins(&optimum, &piece.origins));
        }
        let least_saving = match is_huge(graph) {
            true => vertices / REDUCTION_PAYS_IF_HUGE,
            false => vertices / REDUCTION_PAYS,
        };
        let pays = |left: usize| left + least_saving < vertices;
        // A limit on the number of clusters, or a minimum size, ties all components together.
        let is_tied = (piece.rules.as_ref()).is_some_and(|rules| !rules.allows_splitting());
        if rounds == 0 || is_tied || run.is_over() || !is_promising(graph) {
            return self.kernels.push(piece);
        }
        if parts.has(Part::Components) {
            let components = friend_components(graph);
            if components.sizes().into_iter().all(pays) {
                return self.add_apart(&piece, &components, parts, rounds - 1, run);
            }
        }
        if parts.has(Part::Merges) && piece.rules.is_none() && !run.is_over() {
            let groups = safe_merges(graph);
            if pays(groups.clusters()) {
                self.joins.extend(joins(&groups, &piece.origins));
                let coarse = graph.contract(&groups);
                let origin = |members: &[u32]| piece.origins[members[0] as usize];
                let merged = Kernel {
                    best: Scored::new(&coarse, groups.project(&piece.best.partition)),
                    graph: Cow::Owned(coarse),
                    rules: None,
                    lower_bound: 0,
                    origins: groups.groups().iter().map(origin).collect(),
                };
                drop(piece);
                return self.add(merged, parts, rounds - 1, run);
            }
        }
        self.kernels.push(piece);
    }

    fn add_apart(
        &mut self,
        whole: &Kernel<G>,
        components: &Partition,
        parts: Parts,
        rounds: u32,
        run: &mut Run,
    ) {
        let (pieces, start) = (
            Pieces::new(&*whole.graph, components),
            &whole.best.partition,
        );
        let reduce_batch = |(batch, mut run): (usize, Run)| {
            let mut reduction = Self::empty();
            for piece in (batch..components.clusters()).step_by(BATCHES) {
                let members = pieces.members(piece);
                let origins = members.iter().map(|&at| whole.origins[at as usize]);
                let origins: Vec<u32> = origins.collect();
                match origins[..] {
                    [_] => {}
                    [a, b] if whole.rules.is_none() => reduction.joins.push((a, b)),
                    _ if run.should_stop() => {
                        reduction.is_cut_short = true;
                        (reduction.joins).extend(joins(&pieces.restrict(piece, start), &origins));
                    }
                    _ => {
                        let (graph, best) = pieces.cut(piece, start);
                        let rules = whole.rules.as_ref().map(|rules| rules.induce(members));
                        let piece = Kernel {
                            graph: Cow::Owned(graph),
                            rules: rules.filter(|rules| !rules.is_empty()).map(Cow::Owned),
                            best,
                            lower_bound: 0,
                            origins,
                        };
                        reduction.add(piece, parts, rounds, &mut run);
                    }
                }
            }
            reduction
        };
        let batches = 0..components.clusters().min(BATCHES);
        let batches: Vec<_> = batches.map(|batch| (batch, run.fork())).collect();
        for batch in parallel::map(batches, reduce_batch) {
            self.kernels.extend(batch.kernels);
            self.joins.extend(batch.joins);
            self.is_cut_short |= batch.is_cut_short;
        }
    }
}

/// Pairs of origins that link up the clusters of a partition.
fn joins<'p>(
    partition: &'p Partition,
    origins: &'p [u32],
) -> impl Iterator<Item = (u32, u32)> + 'p {
    // Clusters are numbered in order of their first vertex.
    let mut firsts = Vec::new();
    (partition.labels().zip(origins)).filter_map(move |(cluster, &origin)| {
        let first = firsts.get(cluster).copied();
        firsts.extend(first.is_none().then_some(origin));
        Some((first?, origin))
    })
}
