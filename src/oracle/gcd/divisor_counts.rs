//! Exact counts c(C, d) of the multiples of d in a counted cluster C, made only for the d that are
//! asked for.
//!
//! Keeping every d up to date would cost each placement 2^ω steps, and bounds settle nearly every
//! choice without them. So a divisor gets a table when it is first needed, and a table catches up
//! with vertices placed beyond its end when it is next read.

use rustc_hash::FxHashMap;

use super::multiples::FEW_MULTIPLES;

/// What a table costs apart from its entries, in entries.
const TABLE_OVERHEAD: usize = 16;
const LEADING: usize = 8;
/// A slot may have this many outliers, which are this far past the other counted vertices.
const MAX_OUTLIERS: usize = 4;
const OUTLYING: usize = 64;

pub(super) struct DivisorCounts {
    /// The products of the first few primes of a tabled divisor are keys too, with no table if they
    /// need none. An update so finds its tables without trying every divisor.
    tables: FxHashMap<u32, Option<Table>>,
    largest_tabled: u64,
    /// No table has counted this vertex or a later one.
    horizon: usize,
    /// Tables count the vertices below this. Those in counted clusters from here on are among their
    /// slot's outliers, so a few early joiners do not make the tables follow all of a first sweep.
    end: usize,
    outliers: Vec<Vec<u32>>,
    entries: usize,
    /// Past this many entries the tables are dropped, to be made again as they are needed.
    max_entries: usize,
}

struct Table {
    /// The first multiple that is not counted yet.
    next: usize,
    /// The counts of the first slots, which tend to hold most of the multiples, and of the others.
    leading: [u32; LEADING],
    others: FxHashMap<u32, u32>,
}

impl Table {
    #[inline]
    fn add(&mut self, slot: u32, by: i32) {
        let count = match self.leading.get_mut(slot as usize) {
            Some(count) => count,
            None => self.others.entry(slot).or_insert(0),
        };
        *count = count.wrapping_add_signed(by);
    }

    fn count(&self, slot: u32) -> u32 {
        let count = self.leading.get(slot as usize);
        count
            .or_else(|| self.others.get(&slot))
            .copied()
            .unwrap_or(0)
    }
}

impl DivisorCounts {
    pub(super) fn new(vertices: usize) -> Self {
        Self {
            tables: FxHashMap::default(),
            largest_tabled: (vertices / FEW_MULTIPLES) as u64,
            horizon: 0,
            end: 0,
            outliers: Vec::new(),
            entries: 0,
            max_entries: (vertices / 8).max(1 << 24),
        }
    }

    /// c(C, d) for the cluster in `slot` and the product of these ascending primes, which divides
    /// the vertex `multiple`.
    pub(super) fn get(
        &mut self,
        primes: impl Iterator<Item = u32> + Clone,
        multiple: usize,
        slot: u32,
        slot_of: impl Fn(usize) -> Option<u32>,
    ) -> u32 {
        let divisor: u64 = primes.clone().map(u64::from).product();
        let first = || (multiple as u64 % divisor) as usize;
        let step = usize::try_from(divisor).unwrap_or(usize::MAX);
        let end = self.end;
        let outliers = self.outliers.get(slot as usize).into_iter().flatten();
        let is_multiple = |&at: &usize| at >= end && at.abs_diff(multiple).is_multiple_of(step);
        let outliers = outliers.map(|&at| at as usize).filter(is_multiple);
        let is_member = |&at: &usize| slot_of(at) == Some(slot);
        let outliers = outliers.filter(is_member).count() as u32;
        if divisor > self.largest_tabled {
            return outliers + (first()..end).step_by(step).filter(is_member).count() as u32;
        }
        if self.entries > self.max_entries {
            self.tables.clear();
            self.entries = 0;
        }
        self.horizon = end;
        let mut is_new = false;
        let entry = self.tables.entry(divisor as u32).or_default();
        let table = entry.get_or_insert_with(|| {
            is_new = true;
            Table {
                next: first(),
                leading: [0; LEADING],
                others: FxHashMap::default(),
            }
        });
        let before = table.others.len();
        while table.next < end {
            if let Some(slot) = slot_of(table.next) {
                table.add(slot, 1);
            }
            table.next += step;
        }
        self.entries += table.others.len() - before;
        let count = table.count(slot);
        if is_new {
            let mut product = 1;
            for prime in primes {
                product *= prime;
                self.tables.entry(product).or_default();
            }
            self.entries += TABLE_OVERHEAD;
        }
        count + outliers
    }

    /// Notes that a vertex that no table [`covers`](Self::covers) has joined a slot.
    #[inline]
    pub(super) fn admit(&mut self, vertex: usize, slot: usize) {
        if vertex >= self.end + OUTLYING {
            self.outliers
                .resize(self.outliers.len().max(slot + 1), Vec::new());
            let outliers = &mut self.outliers[slot];
            outliers.retain(|&at| at as usize >= self.end && at as usize != vertex);
            if outliers.len() < MAX_OUTLIERS {
                return outliers.push(vertex as u32);
            }
        }
        self.extend_to(vertex + 1);
    }

    /// Notes that any uncovered vertex below `end` may have joined a slot.
    #[inline]
    pub(super) fn extend_to(&mut self, end: usize) {
        self.end = self.end.max(end);
    }

    /// Whether a table might have to [`change`](Self::change) for this vertex.
    #[inline]
    pub(super) fn covers(&self, vertex: usize) -> bool {
        vertex < self.horizon
    }

    /// Adds ±1 to a slot's counts, for a vertex with these primes.
    pub(super) fn change(&mut self, vertex: usize, primes: &[u32], slot: u32, by: i32) {
        self.change_multiples_of(1, vertex, primes, slot, by);
    }

    fn change_multiples_of(
        &mut self,
        base: u64,
        vertex: usize,
        primes: &[u32],
        slot: u32,
        by: i32,
    ) {
        for (index, &prime) in primes.iter().enumerate() {
            let divisor = base * u64::from(prime);
            if divisor > self.largest_tabled {
                break;
            }
            let Some(table) = self.tables.get_mut(&(divisor as u32)) else {
                continue;
            };
            if let Some(table) = table.as_mut().filter(|table| vertex < table.next) {
                let before = table.others.len();
                table.add(slot, by);
                self.entries += table.others.len() - before;
            }
            self.change_multiples_of(divisor, vertex, &primes[index + 1..], slot, by);
        }
    }
}
