//! The rules for trees of cases, which is what version 3 of a certificate holds.
//!
//! Let x(e) be 1 if the pair e is together, and cost(e, x) its conflict. Every partition satisfies
//! every row a·x ≤ b. So for any multipliers y ≥ 0, with the loads λ = Σ y·a,
//!
//! ```text
//! conflicts ≥ Σ (cost(e, x) + λ(e)·x) − Σ y·b,
//! ```
//!
//! and each term of the first sum is at least the lesser of its two values, or is known where the
//! case fixes the pair. Pairs that are not named are left out, which is safe since none costs less
//! than nothing. A tree proves the least bound of its leaves, and trees that share no pair add up.

use rustc_hash::FxHashMap;

use super::flaw::Flaw;
use super::steps::{Fixing, Inequality, Step};
use crate::{Total, Weight, memory};

// Within the next three limits no sum below passes 2¹²⁶.
const MULTIPLIERS: std::ops::Range<Total> = 1..1 << 90;
const DENOMINATORS: std::ops::RangeInclusive<u64> = 1..=1 << 30;
/// The most pairs in a certificate, and in the rows of one bound, with repeats.
const MAX_PAIRS: usize = u32::MAX as usize;
/// The most vertices in a star or in two sets.
const MAX_MEMBERS: usize = 4096;
/// The most branches above a case.
pub(crate) const MAX_DEPTH: usize = 100_000;

struct Pair {
    /// In the unit of its piece.
    weight: Weight,
    load: Total,
    fixed: Option<bool>,
    is_loaded: bool,
}

#[derive(Clone, Copy, Default)]
struct Case {
    /// What is proved for it so far, in the unit of its piece.
    bound: Total,
    /// The cost of the pairs that it fixes, over the denominator.
    fixed_cost: Total,
}

/// Follows the steps, one at a time. After a flaw its state means nothing.
pub(crate) struct TreeVerifier<'a> {
    vertices: usize,
    weight: &'a dyn Fn(usize, usize) -> Weight,
    given: FxHashMap<[u32; 2], bool>,
    /// By the higher end and then the lower, which keeps the lookups for a row close together.
    numbers: FxHashMap<u32, FxHashMap<u32, u32>>,
    pairs: Vec<Pair>,
    /// What the finished pieces prove.
    total: Total,

    /// The pairs before this one belong to earlier pieces.
    first_pair: usize,
    unit: Total,
    denominator: Total,
    /// The least bound of the piece's closed cases.
    least: Total,
    /// `None` between pieces.
    case: Option<Case>,
    /// The fixed pairs, in order.
    trail: Vec<usize>,
    /// For each branch above: its pair, and the length of the trail and the case before it.
    waiting: Vec<(usize, usize, Case)>,

    /// The pairs of the current rows, how many they are with repeats, and Σ y·b.
    loaded: Vec<usize>,
    entries: usize,
    limits: Total,
    /// The bound of those rows over the denominator, from a `Bound` to the end of its `Fix` steps.
    value: Option<Total>,
    sorted: Vec<u32>,
}

impl<'a> TreeVerifier<'a> {
    /// The caller vouches for the `given` fixings: the bound holds for the partitions that keep them.
    pub(crate) fn new(
        vertices: usize,
        weight: &'a dyn Fn(usize, usize) -> Weight,
        given: &[Fixing],
    ) -> Self {
        let entry = |&Fixing {
                         pair: [a, b],
                         together,
                     }| (ends(a, b), together);
        Self {
            vertices,
            weight,
            given: given.iter().map(entry).collect(),
            numbers: FxHashMap::default(),
            pairs: Vec::new(),
            total: 0,
            first_pair: 0,
            unit: 1,
            denominator: 1,
            least: 0,
            case: None,
            trail: Vec::new(),
            waiting: Vec::new(),
            loaded: Vec::new(),
            entries: 0,
            limits: 0,
            value: None,
            sorted: Vec::new(),
        }
    }

    /// What the steps prove, if they have left no case open.
    pub(crate) fn finish(&self) -> Result<Total, Flaw> {
        self.case.map_or(Ok(self.total), |_| Err(Flaw::MissingLeaf))
    }

    pub(crate) fn admit(&mut self, step: Step, vertices: &[u32]) -> Result<(), Flaw> {
        self.check(vertices)?;
        if !matches!(step, Step::Fix { .. }) && self.value.take().is_some() {
            self.unload();
        }
        let Some(case) = self.case else {
            return self.open(step);
        };
        match (step, vertices) {
            (Step::Piece { .. }, _) => Err(Flaw::MissingLeaf),
            (Step::Row(inequality, multiplier), _) => self.load(inequality, multiplier, vertices),
            (Step::Bound, []) => {
                let least = |&pair: &usize| self.least_term(pair);
                let value =
                    case.fixed_cost + self.loaded.iter().map(least).sum::<Total>() - self.limits;
                let bound = case.bound.max(self.rounded_up(value));
                (self.case, self.value) = (Some(Case { bound, ..case }), Some(value));
                Ok(())
            }
            (Step::Fix { together }, &[a, b]) => {
                let value = self.value.ok_or(Flaw::FixWithoutBound)?;
                let pair = self.free_pair(a, b)?;
                let other_way = value - self.least_term(pair) + self.term(pair, !together);
                self.least = self.least.min(case.bound.max(self.rounded_up(other_way)));
                self.fix(case, pair, together);
                Ok(())
            }
            _ if self.entries > 0 => Err(Flaw::RowsWithoutBound),
            (Step::Given { together }, &[a, b]) => {
                if self.given.get(&ends(a, b)) != Some(&together) {
                    return Err(Flaw::NotGiven(a as usize, b as usize));
                }
                let pair = self.free_pair(a, b)?;
                self.fix(case, pair, together);
                Ok(())
            }
            (Step::Branch, &[a, b]) if self.waiting.len() < MAX_DEPTH => {
                let pair = self.free_pair(a, b)?;
                self.waiting.push((pair, self.trail.len(), case));
                self.fix(case, pair, true);
                Ok(())
            }
            (Step::Branch, [_, _]) => Err(Flaw::PastLimit("the depth of the tree")),
            (Step::Leaf, []) => self.close(case),
            _ => Err(Flaw::WrongVertices),
        }
    }

    /// What holds for any step: distinct vertices of the instance.
    fn check(&mut self, vertices: &[u32]) -> Result<(), Flaw> {
        self.sorted.clear();
        self.sorted.extend(vertices);
        self.sorted.sort_unstable();
        if let Some(twice) = self.sorted.windows(2).find(|two| two[0] == two[1]) {
            return Err(Flaw::Repeated(twice[0] as usize));
        }
        match self.sorted.last().map(|&last| last as usize) {
            Some(last) if last >= self.vertices => Err(Flaw::Unknown(last)),
            _ => Ok(()),
        }
    }

    fn open(&mut self, step: Step) -> Result<(), Flaw> {
        let Step::Piece { unit, denominator } = step else {
            return Err(Flaw::OutsidePiece);
        };
        if unit == 0 || !DENOMINATORS.contains(&denominator) {
            return Err(Flaw::PastLimit("the unit or the denominator"));
        }
        (self.unit, self.denominator) = (unit.into(), denominator.into());
        (self.first_pair, self.least) = (self.pairs.len(), Total::MAX);
        self.trail.clear();
        self.case = Some(Case::default());
        Ok(())
    }

    /// Goes on to the second half of the nearest branch that has one left, or ends the piece.
    fn close(&mut self, case: Case) -> Result<(), Flaw> {
        self.least = self.least.min(case.bound);
        let Some((pair, kept, before)) = self.waiting.pop() else {
            let total =
                (self.least.checked_mul(self.unit)).and_then(|own| own.checked_add(self.total));
            (self.total, self.case) = (total.ok_or(Flaw::PastLimit("the bound"))?, None);
            return Ok(());
        };
        for freed in self.trail.drain(kept..) {
            self.pairs[freed].fixed = None;
        }
        self.fix(before, pair, false);
        Ok(())
    }

    fn fix(&mut self, case: Case, pair: usize, together: bool) {
        self.pairs[pair].fixed = Some(together);
        self.trail.push(pair);
        let fixed_cost = case.fixed_cost + self.cost(pair, together);
        self.case = Some(Case { fixed_cost, ..case });
    }

    fn load(
        &mut self,
        inequality: Inequality,
        multiplier: Total,
        vertices: &[u32],
    ) -> Result<(), Flaw> {
        if !MULTIPLIERS.contains(&multiplier) {
            return Err(match multiplier {
                ..=0 => Flaw::NotPositive,
                _ => Flaw::PastLimit("the multiplier"),
            });
        }
        let limit = match (inequality, vertices) {
            (Inequality::Cycle, &[first, _, .., last]) => {
                for step in vertices.windows(2) {
                    self.add_load(step[0], step[1], multiplier)?;
                }
                self.add_load(first, last, -multiplier)?;
                vertices.len() - 2
            }
            (Inequality::Sets(_), _) if vertices.len() > MAX_MEMBERS => {
                return Err(Flaw::PastLimit("the number of vertices"));
            }
            (Inequality::Sets(size), _) if (1..vertices.len()).contains(&(size as usize)) => {
                let size = size as usize;
                for (second, &b) in vertices.iter().enumerate() {
                    for (first, &a) in vertices[..second].iter().enumerate() {
                        let is_across = first < size && size <= second;
                        self.add_load(b, a, if is_across { multiplier } else { -multiplier })?;
                    }
                }
                size.min(vertices.len() - size)
            }
            _ => return Err(Flaw::TooFewVertices),
        };
        self.limits += multiplier * limit as Total;
        Ok(())
    }

    fn add_load(&mut self, a: u32, b: u32, amount: Total) -> Result<(), Flaw> {
        if self.entries == MAX_PAIRS {
            return Err(Flaw::PastLimit("the size of the bound's rows"));
        }
        self.entries += 1;
        let number = self.pair(a, b)?;
        let pair = &mut self.pairs[number];
        pair.load += amount;
        if !std::mem::replace(&mut pair.is_loaded, true) {
            self.loaded.push(number);
        }
        Ok(())
    }

    fn unload(&mut self) {
        for pair in self.loaded.drain(..) {
            (self.pairs[pair].load, self.pairs[pair].is_loaded) = (0, false);
        }
        (self.entries, self.limits) = (0, 0);
    }

    fn cost(&self, pair: usize, together: bool) -> Total {
        let weight = Total::from(self.pairs[pair].weight);
        self.denominator * if together { -weight } else { weight }.max(0)
    }

    fn term(&self, pair: usize, together: bool) -> Total {
        self.cost(pair, together) + if together { self.pairs[pair].load } else { 0 }
    }

    /// The least that a pair's term can be in this case, less the cost that the case has counted.
    fn least_term(&self, pair: usize) -> Total {
        match self.pairs[pair].fixed {
            Some(together) => self.term(pair, together) - self.cost(pair, together),
            None => self.term(pair, true).min(self.term(pair, false)),
        }
    }

    /// The conflicts of a piece are a whole number of its units.
    fn rounded_up(&self, value: Total) -> Total {
        (value + self.denominator - 1).div_euclid(self.denominator)
    }

    fn free_pair(&mut self, a: u32, b: u32) -> Result<usize, Flaw> {
        let pair = self.pair(a, b)?;
        let flaw = Flaw::FixedTwice(a as usize, b as usize);
        self.pairs[pair].fixed.map_or(Ok(pair), |_| Err(flaw))
    }

    /// The number of a pair, which from now on belongs to the current piece.
    fn pair(&mut self, a: u32, b: u32) -> Result<usize, Flaw> {
        let ([low, high], a, b) = (ends(a, b), a as usize, b as usize);
        let numbers = self.numbers.entry(high).or_default();
        match numbers.get(&low).map(|&number| number as usize) {
            Some(number) if number < self.first_pair => return Err(Flaw::InTwoPieces(a, b)),
            Some(number) => return Ok(number),
            None => {}
        }
        let (number, weight) = (self.pairs.len(), Total::from((self.weight)(a, b)));
        if weight % self.unit != 0 {
            return Err(Flaw::NotInUnit(a, b));
        }
        // A short file can name very many pairs.
        let doubled = 64 * number as u64;
        if number == MAX_PAIRS || number.is_power_of_two() && memory::ensure(doubled, "").is_err() {
            return Err(Flaw::OutOfMemory);
        }
        numbers.insert(low, number as u32);
        self.pairs.push(Pair {
            weight: (weight / self.unit) as Weight,
            load: 0,
            fixed: None,
            is_loaded: false,
        });
        Ok(number)
    }
}

fn ends(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
