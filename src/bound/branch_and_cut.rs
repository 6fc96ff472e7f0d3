//! Branch and cut on one piece, a round at a time.

use std::sync::Arc;

use super::network::Network;
use super::opening::{FIRST_FRACTION, Opening};
use super::relaxation::{DENOMINATOR, Relaxation};
use super::separation::Separation;
use super::tree::{Start, Tree};
use super::{branching, packing, rounding};
use crate::oracle::{AnyOracle, conflict};
use crate::random::Random;
use crate::sort::sort_by_key;
use crate::verifier::{Certificate, Fixing, MAX_DEPTH, Step, Steps};
use crate::{Oracle, Partition, Run, Total};

/// Improves a partition that was rounded from fractions.
pub(crate) type Polish<'a> = dyn Fn(&AnyOracle, Partition, &mut Run) -> Partition + Sync + 'a;

// These were chosen by the steps taken on PACE 2021 and CP-Lib instances. Halving a step length
// costs the most, at about a quarter more.

/// The step length of the ascent times the size of a multiplier, at the root and below it.
const STEP_LENGTHS: [f64; 2] = [0.8, 1.6];
/// A multiplier is taken to be at most this many times the gap. On small instances of mixed magnitudes
/// 1 took twice as long as this, and 16 a little longer.
const MAX_SCALE_PER_GAP: f64 = 64.0;
/// A case has stalled when so many rounds have closed less than this share of its gap.
const STALLS: [(usize, f64); 2] = [(10, 0.05), (3, 0.3)];
/// A split gains a few multipliers at most, so beside a wider gap than this many, even slow progress
/// beats it.
const WIDE_GAP: f64 = 30.0;
/// A split that has gained less than the gap over this has gained nothing.
const LEVEL: Total = 200;
/// Nor has one that gains less than this, which is noise. The gap itself is no more than that where
/// the bound rests on a whole number.
const NOISE: Total = DENOMINATOR >> 12;
/// Thirty times the error of single precision.
const BLUR: f64 = 3e-6;
/// The root's fractions are rounded once in this many rounds.
const ROUNDING_INTERVAL: usize = 8;
/// Rows with more pairs than this are not tried as a packing, while the gap is open and once it is
/// closed. Rounding them would seldom keep the bound.
const MAX_PACKED: [u64; 2] = [1 << 12, 1 << 18];

pub(super) struct BranchAndCut {
    relaxation: Relaxation,
    separation: Separation,
    opening: Opening,
    tree: Tree,
    given: Vec<Fixing>,
    incumbent: Partition,
    /// Its conflicts, in the network's unit.
    conflicts: Total,
    /// How many of them were on pairs of the network when it was found, and their mean weight.
    known_conflicts: Total,
    mean_conflict: f64,
    /// The best value of the current case after each round, and the rows that gave the last.
    history: Vec<Total>,
    best_rows: Arc<Steps>,
    /// The value of the relaxation as it stands.
    latest: Total,
    random: Random,
}

impl BranchAndCut {
    /// The incumbent must keep the given fixings.
    pub(super) fn new(
        network: Network,
        incumbent: Partition,
        mut given: Vec<Fixing>,
        keeps_proof: bool,
        random: Random,
    ) -> Self {
        // The same pair may be given twice, and a proof fixes it once.
        given
            .iter_mut()
            .for_each(|fixing| fixing.pair.sort_unstable());
        sort_by_key(&mut given, |fixing| fixing.pair);
        given.dedup();
        let mut relaxation = Relaxation::new(network);
        let opening = Opening::of(&relaxation.network);
        if opening.is_on() {
            (relaxation.fractions.iter_mut()).for_each(|fraction| *fraction *= FIRST_FRACTION);
        }
        relaxation.fix(&given);
        let mut search = Self {
            relaxation,
            separation: Separation::default(),
            opening,
            tree: Tree::new(keeps_proof),
            given,
            incumbent: incumbent.clone(),
            conflicts: Total::MAX,
            known_conflicts: 0,
            mean_conflict: 1.0,
            history: Vec::new(),
            best_rows: Arc::default(),
            latest: 0,
            random,
        };
        search.consider(incumbent);
        search
    }

    pub(super) fn graph(&self) -> &AnyOracle {
        &self.relaxation.network.graph
    }

    pub(super) fn incumbent(&self) -> &Partition {
        &self.incumbent
    }

    pub(super) fn work(&self) -> u64 {
        self.relaxation.work
    }

    pub(super) fn bytes(&self) -> u64 {
        self.relaxation.bytes() + self.tree.bytes()
    }

    /// About how many steps it takes to end a round that is cut short, and to verify the proof.
    pub(super) fn closing_work(&self) -> u64 {
        10 * self.tree.proof_entries + 80 * self.relaxation.network.pairs() as u64
    }

    /// A packing that proves the lower bound, if rounding finds one. `names` gives each vertex's
    /// number in the instance.
    pub(super) fn packing(&mut self, names: &[u32]) -> Option<Certificate> {
        let rows = self.tree.only_rows().filter(|rows| {
            rows.entries() <= MAX_PACKED[usize::from(self.tree.value().is_none())]
        })?;
        let (packing, bound) = packing::round(rows, &mut self.relaxation.network, names);
        (bound >= self.lower_bound()).then_some(packing)
    }

    /// The proof of the lower bound.
    pub(super) fn into_tree(self, names: &[u32]) -> Steps {
        let (unit, denominator) = (self.relaxation.network.unit as u64, DENOMINATOR as u64);
        drop(self.relaxation);
        let mut steps = Steps::default();
        steps.push(Step::Piece { unit, denominator }, []);
        for Fixing { pair, together } in self.given {
            steps.push(
                Step::Given { together },
                pair.map(|end| names[end as usize]),
            );
        }
        self.tree.write(names, &mut steps);
        steps
    }

    /// The conflicts of the incumbent.
    pub(super) fn conflicts(&self) -> Total {
        self.conflicts * Total::from(self.relaxation.network.unit)
    }

    pub(super) fn lower_bound(&self) -> Total {
        let whole = |value: Total| (value + DENOMINATOR - 1).div_euclid(DENOMINATOR);
        let bound = self.tree.value().map_or(self.conflicts, whole);
        bound.min(self.conflicts) * Total::from(self.relaxation.network.unit)
    }

    /// How far the lowest case is from being closed, without rounding.
    pub(super) fn gap(&self) -> f64 {
        let gap = self.tree.value().map_or(0, |value| self.cutoff() - value);
        gap.max(0) as f64 / DENOMINATOR as f64 * self.relaxation.network.unit as f64
    }

    /// Takes the partition as the incumbent if it is better and keeps the given fixings.
    pub(super) fn consider(&mut self, partition: Partition) {
        let network = &self.relaxation.network;
        let together =
            |[a, b]: [u32; 2]| partition.cluster_of(a as usize) == partition.cluster_of(b as usize);
        if (self.given.iter()).any(|fixing| together(fixing.pair) != fixing.together) {
            return;
        }
        let conflicts = network.graph.conflicts(&partition) / Total::from(network.unit);
        if conflicts >= self.conflicts {
            return;
        }
        let pairs = network.ends.iter().zip(&network.weights);
        let costs = pairs.map(|(&ends, &weight)| conflict(weight, together(ends)));
        let (count, sum) =
            (costs.filter(|&cost| cost > 0)).fold((0, 0), |(n, sum), cost| (n + 1, sum + cost));
        // If only unlisted pairs are in conflict, the friends that hold them together are the measure.
        let heaviest = || {
            network
                .weights
                .iter()
                .max()
                .map_or(1, |&weight| conflicts.min(weight.into()))
        };
        self.known_conflicts = count;
        self.mean_conflict = (if count > 0 { sum / count } else { heaviest() }).max(1) as f64;
        (self.incumbent, self.conflicts) = (partition, conflicts);
    }

    /// The least value that closes a case, since totals are whole.
    fn cutoff(&self) -> Total {
        (self.conflicts - 1) * DENOMINATOR + 1
    }

    /// Adds rows and improves their multipliers once, then closes or splits the case if it is time.
    pub(super) fn round(&mut self, most_bytes: u64, polish: &Polish, run: &mut Run) {
        self.relaxation.most_bytes = most_bytes.saturating_sub(self.tree.bytes());
        if self.tree.depth().is_none() {
            let Some(start) = self.tree.next(self.cutoff()) else {
                return;
            };
            self.load(&start.rows, &start.support);
            self.history.clear();
            self.latest = self.relaxation.value();
        } else if self.relaxation.is_cluttered() {
            self.load(&self.relaxation.rows(), &self.relaxation.support());
        }
        if self.latest < self.cutoff() {
            let step_length = self.step_length();
            self.relaxation.aim(step_length);
            self.relaxation.demands = self.opening.next_round(step_length * self.scale());
            let before = self.relaxation.work;
            (self.separation).separate(&mut self.relaxation, &mut self.random, run);
            let spent = self.relaxation.work - before;
            self.relaxation.ascend(spent / 4, &mut self.random, run);
            self.latest = self.relaxation.value();
        }
        let best = self.history.last().copied().unwrap_or(Total::MIN);
        // On a tie the rows are replaced too, since a split reads its fixings from the relaxation.
        if self.latest >= best {
            self.best_rows = Arc::new(self.relaxation.rows());
            self.tree.prove(self.latest, &self.best_rows);
        }
        let best = best.max(self.latest);
        self.history.push(best);
        let is_root = self.tree.depth() == Some(0);
        let is_stalled = best < self.cutoff() && self.is_stalled(is_root);
        if best < self.cutoff()
            && (is_stalled || is_root && self.history.len().is_multiple_of(ROUNDING_INTERVAL))
            && !run.is_over()
        {
            self.seek_partition(polish, run);
        }
        if best >= self.cutoff() {
            self.tree.close();
        } else if is_stalled && self.separation.deepen(&self.relaxation) {
            self.history = vec![best];
        } else if is_stalled && self.tree.depth() < Some(MAX_DEPTH) && !run.is_over() {
            self.split(best);
        }
    }

    fn load(&mut self, rows: &Steps, support: &[([u32; 2], f32)]) {
        let mut fixings = self.tree.fixings();
        fixings.extend(&self.given);
        self.relaxation.load(&fixings, rows, support);
    }

    /// About how far the multipliers have to move, in the network's unit.
    ///
    /// Where weights are alike, that is the mean conflict. Where they are not, it follows the gap:
    /// heavy conflicts must be reached in few rounds, and once they are proved, the light ones must
    /// show in single precision.
    fn scale(&self) -> f64 {
        let (gap, network) = (self.case_gap(), &self.relaxation.network);
        let share = (gap / (self.known_conflicts + 1) as f64).min(network.heaviest as f64);
        self.mean_conflict.max(share).min(MAX_SCALE_PER_GAP * gap)
    }

    /// Single precision blurs each pair's reduced weight by 10⁻⁷ over the step length. So among very
    /// many pairs the step grows once the gap is near that blur.
    fn step_length(&self) -> f64 {
        let blur = BLUR * self.relaxation.network.pairs() as f64;
        let usual = STEP_LENGTHS[usize::from(self.tree.depth() != Some(0))] / self.scale();
        (usual * self.opening.stretch()).max(blur / self.case_gap())
    }

    /// What the current case has yet to prove, in the network's unit, and at least 1.
    fn case_gap(&self) -> f64 {
        let best = self.history.last().copied().unwrap_or(self.latest);
        ((self.conflicts * DENOMINATOR - best) as f64 / DENOMINATOR as f64).max(1.0)
    }

    fn is_stalled(&self, is_root: bool) -> bool {
        let (rounds, share) = STALLS[usize::from(!is_root)];
        let Some(&[before, .., now]) = self.history.rchunks_exact(rounds + 1).next() else {
            return false;
        };
        let gap = ((self.cutoff() - now) as f64).min(WIDE_GAP * self.scale() * DENOMINATOR as f64);
        ((now - before) as f64) < share * gap
    }

    fn seek_partition(&mut self, polish: &Polish, run: &mut Run) {
        let rounded = rounding::round(&self.relaxation, &mut self.random);
        if !self.given.is_empty() {
            // Polishing knows nothing of the fixings, and may break them.
            self.consider(rounded.clone());
        }
        self.consider(polish(&self.relaxation.network.graph, rounded, run));
        self.relaxation.work += 30 * self.relaxation.network.pairs() as u64;
    }

    fn split(&mut self, value: Total) {
        let (rows, support) = (Arc::clone(&self.best_rows), self.relaxation.support());
        if self.latest < value {
            self.load(&rows, &support);
            self.latest = self.relaxation.value();
        }
        let gap = self.cutoff() - value;
        let mut fixings = branching::fixings(&self.relaxation, gap);
        // If the rows settle every pair, one of those does as well as any.
        let pair = branching::choose(&self.relaxation, gap).or_else(|| Some(fixings.pop()?.pair));
        if let Some(pair) = pair {
            // Where splits gain nothing there are many optimal fractions, and only going deep finds
            // the whole ones among them.
            let is_together = |pair: u32| self.relaxation.fractions[pair as usize] > 0.5;
            let plunge = self
                .relaxation
                .network
                .find(pair[0], pair[1])
                .map(is_together);
            let plunge = plunge.filter(|_| self.tree.is_level((gap / LEVEL).max(NOISE)));
            self.tree
                .split(fixings, pair, plunge, Start { rows, support });
        }
    }
}
