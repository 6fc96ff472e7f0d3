//! How much of each pair's weight the rows of a packing have used, and what they prove.

use rustc_hash::FxHashMap;

use super::flaw::Flaw;
use crate::{Oracle, Total};

/// Past this many vertices, a bit for every pair would take too much memory.
const MAX_BIT_ROWS: usize = 1 << 19;

/// The account of a packing. After a flaw its state means nothing.
pub(crate) struct Ledger<'a, O> {
    pub(super) oracle: &'a O,
    pub(super) bound: Total,
    /// The multiplicities so far on each pair.
    used: FxHashMap<(usize, usize), u64>,
    /// The same for pairs of weight ±1, at one bit each, where most pairs may come up. The pair
    /// a < b is bit b % 64 of word a in band b / 64, which is allocated when first needed.
    used_bits: Vec<Vec<u64>>,
    sorted: Vec<usize>,
}

impl<'a, O: Oracle> Ledger<'a, O> {
    pub(crate) fn new(oracle: &'a O) -> Self {
        let has_bits = oracle.vertices() <= MAX_BIT_ROWS && oracle.as_sparse().is_none();
        Self {
            oracle,
            bound: 0,
            used: FxHashMap::default(),
            used_bits: vec![
                Vec::new();
                if has_bits {
                    oracle.vertices().div_ceil(64)
                } else {
                    0
                }
            ],
            sorted: Vec::new(),
        }
    }

    /// What holds for any row: a positive multiplicity, and distinct vertices of the instance.
    pub(super) fn check(&mut self, multiplicity: Total, vertices: &[usize]) -> Result<(), Flaw> {
        if multiplicity <= 0 {
            return Err(Flaw::NotPositive);
        }
        self.sorted.clear();
        self.sorted.extend(vertices);
        self.sorted.sort_unstable();
        if let Some(twice) = self.sorted.windows(2).find(|two| two[0] == two[1]) {
            return Err(Flaw::Repeated(twice[0]));
        }
        match self.sorted.last() {
            Some(&last) if last >= self.oracle.vertices() => Err(Flaw::Unknown(last)),
            _ => Ok(()),
        }
    }

    /// Checks the sign of a pair, and that it has `amount` of its weight left, which is then used.
    pub(super) fn spend(
        &mut self,
        a: usize,
        b: usize,
        friends: bool,
        amount: Total,
    ) -> Result<(), Flaw> {
        let weight = self.oracle.weight(a, b);
        if friends && weight <= 0 {
            return Err(Flaw::NotFriends(a, b));
        }
        if !friends && weight >= 0 {
            return Err(Flaw::NotEnemies(a, b));
        }
        let (low, high, capacity) = (a.min(b), a.max(b), weight.unsigned_abs());
        let fits = if let (1, Some(band)) = (capacity, self.used_bits.get_mut(high / 64)) {
            if band.is_empty() {
                *band = vec![0; (high | 63) + 1];
            }
            let was_free = band[low] >> (high % 64) & 1 == 0;
            band[low] |= 1 << (high % 64);
            was_free && amount == 1
        } else {
            let used = self.used.entry((low, high)).or_default();
            let fits = amount <= Total::from(capacity - *used);
            *used += if fits { amount as u64 } else { 0 };
            fits
        };
        fits.then_some(()).ok_or(Flaw::Overused(a, b))
    }
}
