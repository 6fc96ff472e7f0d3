//! The tuned numbers of the search: of annealing, of `auto`, and of both under constraints.
//!
//! They were chosen on the public and generated instances of docs/performance.md, whose ablation
//! measures what each part is worth. `configs/ablation.toml` repeats it, so run that after a change.
//! Work is in the elementary steps of [`Tally::move_cost`](crate::Tally::move_cost), and a heat is
//! the share of worsening moves that an annealing run accepts at first.

use std::ops::Range;

use crate::oracle::Graph;

/// Whether a graph is so large that copies of it must be few.
pub(super) fn is_huge(graph: &impl Graph) -> bool {
    graph.as_sparse().is_some() && graph.volume() > 4_000_000
}

// Reduction.

/// Each round takes a pass over the graph, and long paths would need one for each vertex.
pub(super) const MAX_REDUCTIONS: u32 = 12;
/// A reduction is worth a copy of the graph if it removes one vertex in this many.
pub(super) const REDUCTION_PAYS: usize = 200;
pub(super) const REDUCTION_PAYS_IF_HUGE: usize = 5;
/// From this many vertices on, a matrix is searched for merges only if a sample has some.
pub(super) const SAMPLED_MATRIX: usize = 400;
/// A larger graph is never turned into a matrix.
pub(super) const MAX_MATRIX: usize = 3000;
/// About one question in this many leads to a move, which costs a matrix a row.
pub(super) const QUESTIONS_PER_MOVE: usize = 20;

// Construction.

/// A level that keeps more than this share of the vertices is the last.
pub(super) const LAST_LEVEL: f64 = 0.9;
/// About how many sweeps it takes to construct a partition.
pub(super) const CONSTRUCTION_SWEEPS: f64 = 40.0;
/// Without a population, further constructions get this share of the work, up to this many. On
/// social networks one construction in five has its largest clusters wrong.
pub(super) const RESTART_SHARE: f64 = 0.15;
pub(super) const MAX_RESTARTS: f64 = 2.0;

/// The moves on one level take at most the work of this many sweeps.
pub(super) const QUEUE_SWEEPS: usize = 12;
/// The work that forms the small groups of one level. Their size is drawn, so that partitions differ.
pub(super) const GROUPING_SWEEPS: usize = 2;
pub(super) const GROUP_SIZES: Range<u32> = 6..17;
/// Weights are graded if a sample has more different ones than this.
pub(super) const GRADES: usize = 16;
/// Agglomeration gives up after this many passes over the links. A grid takes two or three, and a
/// social network up to thirteen.
pub(super) const AGGLOMERATION_SWEEPS: usize = 6;
/// Leiden's passes go on while each saves this share of the total. Without a time limit a huge graph
/// asks for more.
pub(super) const PASS_PAYS: f64 = 3e-4;
pub(super) const PASS_PAYS_IF_HUGE: f64 = 3e-3;
/// The vertices of a level are shuffled in this many spans. Shuffling them singly is no better, and
/// twice as slow on a large grid.
pub(super) const SHUFFLED_SPANS: usize = 1000;

// Label propagation, which constructs the first partition of a huge graph.

/// The rounds that form the groups of one level, and the limit on a group in mean vertices. Every
/// level is a copy of the graph, and a limit of 64 takes twice as many.
pub(super) const PROPAGATION_ROUNDS: usize = 2;
pub(super) const PROPAGATION_GROUP: f64 = 500.0;
/// In the first cycle a group joins a cluster only for this share of its own inner weight. On planted
/// graphs 0.15 to 0.6 do equally well, and 0.05 merges unrelated clusters.
pub(super) const CAUTION: f64 = 0.3;
/// Polishing ends after this many rounds, or when they add up to this many sweeps.
pub(super) const POLISH_ROUNDS: usize = 12;
pub(super) const POLISH_SWEEPS: f64 = 5.0;

// Glassy matrices, such as CP-Lib's random family.

/// Such a matrix has at least this many vertices, and its first partition keeps at least this share
/// of the conflicts of singletons.
pub(super) const GLASS_VERTICES: usize = 200;
pub(super) const GLASS_CONFLICTS: f64 = 0.8;
/// Under a time limit it is planned for this many times the sweeps that its count of steps allows.
pub(super) const MATRIX_SPEED: f64 = 2.0;
/// With fewer sweeps than this for each vertex there is only one long run. With 40 to 150, a
/// population leaves half to two thirds of the gap that one run does.
pub(super) const POPULATION_SWEEPS: f64 = 20.0;
/// Founders take this share of the work, within these sweeps for each vertex.
pub(super) const FOUNDERS_SHARE: f64 = 0.6;
pub(super) const FOUNDER_SWEEPS: f64 = 5.0;
pub(super) const MAX_FOUNDER_SWEEPS: f64 = 12.0;
/// Long runs keep ending in the widest valley, which may not be the deepest. So the founders of later
/// populations have only this many.
pub(super) const REFOUNDER_SWEEPS: f64 = 1.5;
/// The sweeps for each vertex in a child's annealing run.
pub(super) const CHILD_SWEEPS: f64 = 0.3;
/// A child's first run, on the groups that its parents share, has this share of those sweeps.
pub(super) const GLASS_CROSSOVER_SHARE: f64 = 0.25;
/// Neither run is hotter than this, or the child would keep little of its parents.
pub(super) const GLASS_CHILD_HEAT: f64 = 0.145;
/// Where there is time for only one, it takes this share of it.
pub(super) const LAST_RUN_SHARE: f64 = 0.98;
/// A founder cools through these heats. Its clusters set near the first, and lingering there is worth
/// about as much as twice the time. Ending at 0.07 widens the gap by half or more.
pub(super) const LONG_RUN_HEAT: Range<f64> = 0.21..0.015;
pub(super) const LONG_RUN_LINGER: f64 = 3.0;

// The division of the work.

/// The work of a run without a time limit: a few seconds.
pub(super) const DEFAULT_WORK: f64 = 1e9;
/// About what one core does in a second. It only shapes the search: the clock ends the run.
pub(super) const WORK_PER_SECOND: f64 = 4e8;
/// Without a time limit, a small graph gets no more sweeps than this for each vertex.
pub(super) const SWEEPS_PER_VERTEX: f64 = 60.0;
/// More work buys both longer annealing runs and more of them: a run has this many sweeps for the
/// square root of all there are, within the next three limits.
pub(super) const RUN_LENGTH: f64 = 1.5;
pub(super) const MIN_RUNS: f64 = 8.0;
pub(super) const MAX_RUN_PER_VERTEX: f64 = 2.0;
pub(super) const MIN_RUN: f64 = 4.0;
/// How many trials are under way at once without a time limit. More would keep more threads busy,
/// but breed from older parents.
pub(super) const TRIALS_UNDER_WAY: usize = 4;

// The lower bound.

/// Its share of all the work, which it gets at this many steps for each step of the search.
pub(super) const PROOF_SHARE: f64 = 0.04;
pub(super) const PROOF_PACE: f64 = 2.0;
/// Up to this many vertices the search needs little time and the bound nearly always closes, so
/// under a time limit it gets this share.
pub(super) const EASY_TO_PROVE: usize = 30;
pub(super) const EASY_PROOF_SHARE: f64 = 0.5;

// The population.

/// A population needs about this many trials for each member to converge.
pub(super) const TRIALS_PER_MEMBER: f64 = 10.0;
pub(super) const MAX_POPULATION: f64 = 30.0;
/// A newcomer this many times nearer to a better member than to the one it would replace is refused.
pub(super) const CROWDING: i128 = 3;
/// After this many newcomers for each member without a new best, the members have converged.
pub(super) const PATIENCE: usize = 3;

// Annealing.

/// The most and the fewest sweeps that the annealing solver makes by default.
pub(super) const MAX_DEFAULT_SWEEPS: f64 = 2000.0;
pub(super) const MIN_DEFAULT_SWEEPS: u64 = 20;
/// However short its run is, it starts from this heat.
pub(super) const MIN_HEAT: f64 = 0.002;
/// A run of fewer sweeps than this could not repair what the full heat would undo.
pub(super) const SWEEPS_FOR_FULL_HEAT: f64 = 40.0;
/// A vertex whose best move loses more than this many temperatures rests for so many sweeps. At low
/// temperatures such vertices are nearly all.
pub(super) const FROZEN: f32 = 9.0;
pub(super) const REST: u8 = 8;

// Annealing in a population.

pub(super) const FOUNDER_HEAT: Range<f64> = 0.2..0.5;
pub(super) const CROSSOVER_HEAT: f64 = 0.3;
pub(super) const MAX_CHILD_HEAT: f64 = 0.2;
/// The coolest run stirs this many vertices, within these heats, so that a large graph changes in
/// separate places and partition crossover can keep the good ones.
pub(super) const COOLEST_STIRS: f64 = 50.0;
pub(super) const COOLEST_HEAT: Range<f64> = 0.005..0.05;
/// A run ends where only this many vertices would still move at a loss, and at least this many
/// times cooler than it began.
pub(super) const FINAL_STIRS: f64 = 8.0;
pub(super) const MIN_COOLING: f64 = 8.0;

// V-cycles.

/// The share of children that go through one.
pub(super) const V_CYCLE_CHANCE: f64 = 0.25;
pub(super) const V_CYCLE_HEAT: Range<f64> = 0.02..0.3;

// Perturbation.

/// Its work, as a multiple of the work of annealing.
pub(super) const PERTURBATION_RATIO: Range<f64> = 0.15..2.0;
/// In a matrix every vertex is next to every other, so no perturbation is local or cheap.
pub(super) const LEAST_RATIO_IF_DENSE: f64 = 0.02;
/// The factors on that ratio after perturbation has gained more for its work, and less.
pub(super) const RATIO_UP: f64 = 2.0;
pub(super) const RATIO_DOWN: f64 = 0.7;
/// This many moves of a perturbation may leave the total as it is, which lets it cross plateaus.
pub(super) const PLATEAU_MOVES: usize = 30;
/// The work of drawing a pair to perturb.
pub(super) const DRAW_WORK: usize = 30;

// Vectors and labels.

/// About the most groups in the matrix of a region. An instance this small is one matrix.
pub(super) const REGION: usize = 1000;
/// A region leaves each of its clusters at least this many groups. Few make regions wide, and many
/// make them fine.
pub(super) const DETAIL: Range<f64> = 8.0..250.0;
/// About this many members of a cluster are asked which others attract them.
pub(super) const WITNESSES: usize = 500;
/// The factors on the strength of links, so that the borders of regions differ from round to round.
pub(super) const LINK_NOISE: Range<f64> = 0.1..1.0;
/// A group is halved between a random member and the furthest of this many others.
pub(super) const FAR_PIVOT_DRAWS: usize = 4;
/// The share of the default work that one round gets, and the most rounds without a time limit.
pub(super) const ROUND_SHARE: f64 = 0.05;
pub(super) const MAX_ROUNDS: usize = 6;
/// A round that saves less than this share of the total is the last, or under a time limit doubles
/// the work of the next.
pub(super) const STALLED: f64 = 1e-5;

// Constraints.

/// Under a time limit, the first draft gets this share of the work, and as much time is kept for
/// repairing the second.
pub(super) const DRAFT_SHARE: f64 = 0.1;
/// Without a time limit, a rough draft comes first under limits on size, from this many vertices on.
pub(super) const ROUGH_DRAFT_VERTICES: usize = 10_000;
/// Constraints are few if they name at most one vertex in this many.
pub(super) const FEW_CONSTRAINED: usize = 100;
/// Takes the place of [`SWEEPS_PER_VERTEX`]. Under tight rules, most runs on a small graph end far
/// from the optimum.
pub(super) const CONSTRAINED_SWEEPS_PER_VERTEX: f64 = 4000.0;
/// A repaired partition is first annealed for this many sweeps, from this heat.
pub(super) const REPAIRED_SWEEPS: u64 = 16;
pub(super) const REPAIRED_HEAT: f64 = 0.12;
/// If after a descent it has at most this many times the draft's conflicts, little is left to gain, and the
/// search gets this share of its default work.
pub(super) const NEAR_THE_DRAFT: f64 = 1.02;
pub(super) const SHARE_NEAR_THE_DRAFT: f64 = 0.15;
/// Under a minimum size, the share of children that get another number of clusters.
pub(super) const RECOUNT_CHANCE: f64 = 0.3;
/// What prices add to the work of finding a move.
pub(super) const PRICED_MOVE_COST: usize = 30;
/// A group up to this size is scanned, and a larger one is counted by cluster.
pub(super) const SMALL_GROUP: usize = 16;
/// A unit is offered every cluster if there are this few, and otherwise this many of each kind
/// besides those that it is linked to.
pub(super) const FEW_CLUSTERS: usize = 16;
pub(super) const SPARE_OFFERS: usize = 2;

// Prices.

/// A group's price at first, in typical losses; the share by which it rises in a sweep with a clash;
/// and the least by which it falls in one without, with the most that is added to that.
pub(super) const FIRST_GROUP_PRICE: f64 = 3.0;
pub(super) const GROUP_RISE: f64 = 0.3;
pub(super) const GROUP_DECAY: f64 = 0.003;
pub(super) const GROUP_FALL: f64 = 0.05;
/// How many clashes a run aims at to begin with, for each unit that is in a group.
pub(super) const CLASHING_SHARE: f64 = 0.02;
/// The share of its error that a cluster's price corrects in one sweep.
pub(super) const SHIFT_RATE: f64 = 0.3;
/// The stiffness at first and at least, in temperatures for a unit of mean mass.
pub(super) const FIRST_STIFFNESS: f64 = 2.0;
pub(super) const LEAST_STIFFNESS: f64 = 0.25;
/// The most that one adjustment lowers it by, and half of the most that it raises it by.
pub(super) const STIFFNESS_RATE: f64 = 0.15;
/// How many units a cluster at its limit should stray by on average: at first the square root of
/// its members times this, within these bounds, and at the end hardly any.
pub(super) const STRAY_SCALE: f64 = 0.125;
pub(super) const FIRST_STRAY: Range<f64> = 0.3..2.0;
pub(super) const LAST_STRAY: f64 = 0.02;
/// A run ends this many times colder under rules, and under limits on size.
pub(super) const DEEP_COOLING: f64 = 2.0;
pub(super) const DEEPER_COOLING: f64 = 2.5;
/// A price that outweighs any move.
pub(super) const MAX_PRICE: f64 = 1e20;

// Repair and exchanges.

/// The first penalty of a clash, where a vertex too many or too few has 1.
pub(super) const CLASH_PENALTY: i64 = 3;
/// Balancing gives up after this many rounds, or in a repair after the second number.
pub(super) const BALANCE_ROUNDS: usize = 3;
pub(super) const REPAIR_ROUNDS: usize = 12;
/// A repair then anneals between these heats, for this many sweeps. Many short runs find far more
/// than a few long ones, so only every so many attempts are runs made twice as long.
pub(super) const REPAIR_HEAT: Range<f64> = 0.3..0.01;
pub(super) const REPAIR_SWEEPS: usize = 100;
pub(super) const REPAIRS_OF_ONE_LENGTH: usize = 64;
/// It gives up after this many visits without a time limit, and after the second number more once
/// the run is over.
pub(super) const REPAIR_VISITS: usize = 5_000_000;
pub(super) const LATE_REPAIR_VISITS: usize = 500_000;
/// How many exchanges in a row may gain nothing: the mean size of a cluster, within these bounds.
pub(super) const EXCHANGE_PATIENCE: Range<usize> = 7..100;
/// As many units are drawn in all as there are, or this many. Annealing gains faster from there on.
pub(super) const MIN_EXCHANGE_DRAWS: usize = 20_000;
/// How many of the most restless members of each cluster the draws choose from, in turn.
pub(super) const EXCHANGE_SPREADS: [usize; 7] = [1, 2, 4, 2, 8, 3, usize::MAX];
