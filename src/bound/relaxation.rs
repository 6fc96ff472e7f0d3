//! The Lagrangian relaxation of one case: rows with multipliers, and the bound that they prove.
//!
//! With rows a·x ≤ b and multipliers y ≥ 0, the reduced weights are r = w − Σ y·a, and
//!
//! ```text
//! conflicts ≥ Σ max(0, w) − Σ max(0, r) − Σ y·b.
//! ```
//!
//! Multipliers and reduced weights are integers over [`DENOMINATOR`], so the bound is exact whatever
//! the floating-point ascent does. Pairs that the case fixes are moved into the rows' limits.

use rustc_hash::FxHashSet;

use super::ascent::{self, PASSES, Term, clip};
use super::draw::below;
use super::inequality::{for_each_pair, key, limit};
use super::network::Network;
use super::opening::Demands;
use crate::oracle::conflict;
use crate::random::Random;
use crate::verifier::{Fixing, Inequality, Step, Steps};
use crate::{Run, Total};

pub(super) const DENOMINATOR: Total = 1 << 24;
/// With fewer than 2³² pairs in all rows together, no sum can then overflow.
const MAX_MULTIPLIER: Total = 1 << 88;
/// A pull that no round can bring back between 0 and 1.
const FAR: f64 = 1e9;
/// A new row must be violated by more than this.
const MIN_VIOLATION: f32 = 0.002;
/// A row is dropped when its multiplier has been zero for this many rounds.
const MAX_IDLE: u8 = 2;
/// Where rows are costly to find, a round has up to this many times the usual passes.
const MAX_STRETCH: usize = 8;

#[derive(Clone, Copy)]
struct Row {
    multiplier: Total,
    /// A hash of the inequality, by which it is not added twice.
    key: u64,
    inequality: Inequality,
    /// Where its vertices and its free pairs start, and how many there are.
    vertices: (u32, u32),
    pairs: (u32, u32),
    positive: u32,
    limit: i32,
    /// For how many rounds its multiplier has been zero.
    idle: u8,
}

impl Row {
    /// Whether the fixings alone break it. The case then has no partition, and any bound holds.
    fn is_broken(&self) -> bool {
        self.limit + ((self.pairs.1 - self.positive) as i32) < 0
    }
}

pub(super) struct Relaxation {
    pub(super) network: Network,
    /// By pair: how much it is together.
    pub(super) fractions: Vec<f32>,
    pub(super) pulls: Vec<f32>,
    pub(super) reduced: Vec<Total>,
    pub(super) fixed: Vec<Option<bool>>,
    rows: Vec<Row>,
    keys: FxHashSet<u64>,
    vertices: Vec<u32>,
    pairs: Vec<u32>,
    /// The step length t, for each unit of reduced weight.
    step_length: f64,
    /// It takes no new rows while it has more bytes than this.
    pub(super) most_bytes: u64,
    pub(super) demands: Demands,
    /// The elementary steps so far.
    pub(super) work: u64,
}

impl Relaxation {
    /// Starts with no rows, and with just the friends together.
    pub(super) fn new(network: Network) -> Self {
        let mut relaxation = Self {
            work: 20 * network.pairs() as u64,
            network,
            fractions: Vec::new(),
            pulls: Vec::new(),
            reduced: Vec::new(),
            fixed: Vec::new(),
            rows: Vec::new(),
            keys: FxHashSet::default(),
            vertices: Vec::new(),
            pairs: Vec::new(),
            step_length: 1.0,
            most_bytes: u64::MAX,
            demands: Demands::default(),
        };
        relaxation.meet_new_pairs();
        relaxation
    }

    /// Goes to the case with these fixings, and starts it from saved rows and fractions.
    pub(super) fn load(&mut self, fixings: &[Fixing], rows: &Steps, support: &[([u32; 2], f32)]) {
        if self.is_cluttered() {
            self.network.shrink();
        }
        self.fractions.clear();
        self.pulls.clear();
        self.reduced.clear();
        self.fixed.clear();
        self.meet_new_pairs();
        self.fractions.fill(0.0);
        for &(ends, fraction) in support {
            let pair = self.pair(ends);
            self.fractions[pair] = fraction;
        }
        self.fix(fixings);
        self.rows.clear();
        self.keys.clear();
        self.vertices.clear();
        self.pairs.clear();
        for (step, vertices) in rows.iter() {
            if let Step::Row(inequality, multiplier) = step {
                let row = self.compile(inequality, vertices, key(inequality, vertices));
                if row.is_broken() {
                    self.insert(row, MAX_MULTIPLIER);
                } else if row.pairs.1 > 0 {
                    // A row with no free pair would only lower the bound.
                    self.insert(row, multiplier);
                }
            }
        }
        self.work += 4 * (self.network.pairs() + support.len() + fixings.len()) as u64;
    }

    /// Fixes pairs that are in no row yet.
    pub(super) fn fix(&mut self, fixings: &[Fixing]) {
        for fixing in fixings {
            let pair = self.pair(fixing.pair);
            self.fixed[pair] = Some(fixing.together);
            self.fractions[pair] = f32::from(u8::from(fixing.together));
        }
    }

    /// The rows that have a multiplier.
    pub(super) fn rows(&self) -> Steps {
        let mut steps = Steps::default();
        for row in self.rows.iter().filter(|row| row.multiplier > 0) {
            let vertices = span(&self.vertices, row.vertices).iter().copied();
            steps.push(Step::Row(row.inequality, row.multiplier), vertices);
        }
        steps
    }

    /// The pairs that are at all together, with their fractions.
    pub(super) fn support(&self) -> Vec<([u32; 2], f32)> {
        let all = self.network.ends.iter().zip(&self.fractions);
        let together = all.filter(|(_, fraction)| **fraction > 0.0);
        together
            .map(|(ends, fraction)| (*ends, *fraction))
            .collect()
    }

    /// The free pairs of the row that was added last.
    pub(super) fn newest_pairs(&self) -> &[u32] {
        self.rows
            .last()
            .map_or(&[], |row| span(&self.pairs, row.pairs))
    }

    /// How many pairs the rows have, with repeats.
    pub(super) fn entries(&self) -> usize {
        self.pairs.len()
    }

    /// Whether most pairs are there only for rows that are long gone.
    pub(super) fn is_cluttered(&self) -> bool {
        self.network.pairs() > self.network.permanent + self.entries() + (1 << 16)
    }

    /// About how much memory it takes at the height of a round.
    pub(super) fn bytes(&self) -> u64 {
        (100 * self.network.pairs() + 250 * self.rows.len() + 16 * self.entries()) as u64
    }

    /// The bound, over [`DENOMINATOR`].
    pub(super) fn value(&self) -> Total {
        let (mut whole, mut value) = (0, 0);
        let pairs = self.network.weights.iter().zip(&self.reduced);
        for ((&weight, &reduced), fixed) in pairs.zip(&self.fixed) {
            whole += conflict(weight, *fixed == Some(true));
            if fixed.is_none() {
                value -= reduced.max(0);
            }
        }
        let limits = (self.rows.iter()).map(|row| row.multiplier * Total::from(row.limit));
        whole * DENOMINATOR + value - limits.sum::<Total>()
    }

    /// Sets the step length, for each unit of weight, and takes the pulls from the exact values.
    pub(super) fn aim(&mut self, step_length: f64) {
        self.step_length = step_length / DENOMINATOR as f64;
        for pair in 0..self.pulls.len() {
            self.pulls[pair] = self.pull(pair);
        }
        self.work += 4 * self.pulls.len() as u64;
    }

    /// Whether the demands forbid these two vertices as leaves of one star.
    #[inline]
    pub(super) fn is_used_up(&self, a: u32, b: u32) -> bool {
        let is_above =
            |most| (self.network.find(a, b)).is_some_and(|pair| self.pulls[pair as usize] > most);
        self.demands.leaf_pull.is_some_and(is_above)
    }

    /// Adds a row if it is new and still violated, and takes the first step on its multiplier. So
    /// the next rows are judged by what this one has left to do.
    pub(super) fn offer(&mut self, inequality: Inequality, vertices: &[u32]) -> bool {
        let key = key(inequality, vertices);
        self.work += 16;
        if self.keys.contains(&key) || self.bytes() > self.most_bytes {
            return false;
        }
        let row = self.compile(inequality, vertices, key);
        let (positive, negative) = span(&self.pairs, row.pairs).split_at(row.positive as usize);
        let excess = |step: f32| {
            let sum = |pairs: &[u32], step: f32| -> f32 {
                (pairs
                    .iter()
                    .map(|&pair| clip(self.pulls[pair as usize] + step)))
                .sum()
            };
            sum(positive, -step) - sum(negative, step) - row.limit as f32
        };
        let violation = excess(0.0);
        if violation <= MIN_VIOLATION.max(self.demands.violation) {
            self.vertices.truncate(row.vertices.0 as usize);
            self.pairs.truncate(row.pairs.0 as usize);
            return false;
        }
        if row.is_broken() {
            self.insert(row, MAX_MULTIPLIER);
            return true;
        }
        // This step is never too long. In a sparse graph each row must count, so there it is doubled
        // until the row holds, and then interpolated.
        let mut step = violation / row.pairs.1 as f32;
        if !self.network.is_dense {
            let (mut short, mut long) = ((0.0, violation), (step, excess(step)));
            while long.1 > 0.1 * violation && f64::from(long.0) < FAR {
                (short, long) = (long, (2.0 * long.0, excess(2.0 * long.0)));
                self.work += u64::from(row.pairs.1);
            }
            step = short.0 + (long.0 - short.0) * (short.1 / (short.1 - long.1)).min(1.0);
        }
        (positive.iter()).for_each(|&pair| self.pulls[pair as usize] -= step);
        (negative.iter()).for_each(|&pair| self.pulls[pair as usize] += step);
        let multiplier = to_integer(f64::from(step) / self.step_length);
        self.insert(row, multiplier.min(MAX_MULTIPLIER));
        true
    }

    /// One round of ascent, of at least about `work` steps. The multipliers stay as they are if the
    /// run ends first.
    pub(super) fn ascend(&mut self, work: u64, random: &mut Random, run: &mut Run) {
        if run.is_over() {
            return;
        }
        self.rearrange(random);
        let term = |row: &Row| Term {
            positive: row.positive,
            length: row.pairs.1,
            limit: row.limit as f32,
            floor: (-to_float(row.multiplier) * self.step_length).max(-FAR) as f32,
            change: 0.0,
            mean: 0.0,
        };
        let mut terms: Vec<Term> = self.rows.iter().map(term).collect();
        let pass = self.pairs.len() + 2 * self.rows.len() + self.pulls.len() / 2 + 20;
        let passes = PASSES * (work as usize / (PASSES * pass)).clamp(1, MAX_STRETCH);
        let (pulls, fractions) = (&mut self.pulls, &mut self.fractions);
        if !ascent::ascend(&mut terms, &self.pairs, pulls, fractions, passes, run) {
            return;
        }
        for (row, term) in self.rows.iter_mut().zip(&terms) {
            let change = match term.mean <= 0.99999 * term.floor {
                true => -row.multiplier,
                false => to_integer(f64::from(term.mean) / self.step_length),
            };
            let change = change.clamp(-row.multiplier, MAX_MULTIPLIER - row.multiplier);
            if change != 0 {
                raise(row, change, &self.pairs, &mut self.reduced);
            }
            row.idle = if row.multiplier > 0 { 0 } else { row.idle + 1 };
        }
        self.work += ((passes + 8) * pass) as u64;
    }

    /// Drops the idle rows and shuffles the rest. Rows of one length stay side by side, which makes
    /// the loops over their pairs predictable.
    fn rearrange(&mut self, random: &mut Random) {
        const CLASSES: usize = 64;
        let mut classes: [Vec<u32>; CLASSES] = std::array::from_fn(|_| Vec::new());
        for (index, row) in (0..).zip(&self.rows) {
            if row.idle >= MAX_IDLE {
                self.keys.remove(&row.key);
                continue;
            }
            let class = &mut classes[(row.pairs.1 as usize).min(CLASSES - 1)];
            class.push(index);
            let last = class.len() - 1;
            class.swap(last, below(random, last + 1));
        }
        let mut rows = Vec::with_capacity(self.rows.len());
        let mut vertices = Vec::with_capacity(self.vertices.len());
        let mut pairs = Vec::with_capacity(self.pairs.len());
        for &index in classes.iter().flatten() {
            let mut row = self.rows[index as usize];
            let starts = (vertices.len() as u32, pairs.len() as u32);
            vertices.extend_from_slice(span(&self.vertices, row.vertices));
            pairs.extend_from_slice(span(&self.pairs, row.pairs));
            (row.vertices.0, row.pairs.0) = starts;
            rows.push(row);
        }
        (self.rows, self.vertices, self.pairs) = (rows, vertices, pairs);
    }

    /// Stores the vertices and the free pairs of a row that has no multiplier yet.
    fn compile(&mut self, inequality: Inequality, vertices: &[u32], key: u64) -> Row {
        let starts = (self.vertices.len() as u32, self.pairs.len() as u32);
        self.vertices.extend_from_slice(vertices);
        let (mut limit, mut positive) = (limit(inequality, vertices.len()) as i32, 0);
        for_each_pair(inequality, vertices, |a, b, coefficient| {
            let pair = self.network.pair(a, b);
            match self.fixed.get(pair as usize) {
                Some(Some(true)) => limit -= coefficient,
                Some(Some(false)) => {}
                _ => {
                    self.pairs.push(pair);
                    positive += u32::from(coefficient > 0);
                }
            }
        });
        self.meet_new_pairs();
        let length = self.pairs.len() as u32 - starts.1;
        self.work += 8 + 6 * u64::from(length);
        Row {
            multiplier: 0,
            key,
            inequality,
            vertices: (starts.0, vertices.len() as u32),
            pairs: (starts.1, length),
            positive,
            limit,
            idle: 0,
        }
    }

    fn insert(&mut self, mut row: Row, multiplier: Total) {
        raise(&mut row, multiplier, &self.pairs, &mut self.reduced);
        self.keys.insert(row.key);
        self.rows.push(row);
    }

    fn pair(&mut self, [a, b]: [u32; 2]) -> usize {
        let pair = self.network.pair(a, b);
        self.meet_new_pairs();
        pair as usize
    }

    #[inline]
    fn meet_new_pairs(&mut self) {
        for pair in self.fixed.len()..self.network.pairs() {
            let weight = self.network.weights[pair];
            self.fixed.push(None);
            self.fractions.push(f32::from(u8::from(weight > 0)));
            self.reduced.push(Total::from(weight) * DENOMINATOR);
            self.pulls.push(self.pull(pair));
        }
    }

    #[inline]
    fn pull(&self, pair: usize) -> f32 {
        let shift = match self.fixed[pair] {
            Some(true) => FAR,
            Some(false) => -FAR,
            None => (to_float(self.reduced[pair]) * self.step_length).clamp(-FAR, FAR),
        };
        self.fractions[pair] + shift as f32
    }
}

#[inline]
fn raise(row: &mut Row, change: Total, pairs: &[u32], reduced: &mut [Total]) {
    row.multiplier += change;
    let (positive, negative) = span(pairs, row.pairs).split_at(row.positive as usize);
    (positive.iter()).for_each(|&pair| reduced[pair as usize] -= change);
    (negative.iter()).for_each(|&pair| reduced[pair as usize] += change);
}

#[inline]
fn span(items: &[u32], (start, length): (u32, u32)) -> &[u32] {
    &items[start as usize..][..length as usize]
}

/// Conversions of 128 bits are slow library calls, so the two below avoid them where they can.
#[inline]
fn to_float(value: Total) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(value: Total) -> f64 {
        value as f64
    }
    i64::try_from(value).map_or_else(|_| wide(value), |narrow| narrow as f64)
}

#[inline]
fn to_integer(value: f64) -> Total {
    #[cold]
    #[inline(never)]
    fn wide(value: f64) -> Total {
        value as Total
    }
    match value.abs() < 1e18 {
        true => ((value + 0.5f64.copysign(value)) as i64).into(),
        false => wide(value),
    }
}
