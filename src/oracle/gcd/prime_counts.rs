//! For each large cluster C and prime p, the number c(C, p) of its multiples of p. The table has a
//! row for the prime, and a column, or *slot*, for the cluster.

use multiversion::multiversion;

use super::concentration::Concentration;
use super::rows::{DISCARD, Rows, is_exact};
use crate::oracle::Weight;

/// Bounds are computed for this many slots at once.
pub(super) const BLOCK: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block([u32; BLOCK]);

pub(super) struct PrimeCounts {
    /// The first block of every row, and then the rest of each row in turn. The first slots tend to
    /// hold the largest clusters, which nearly every question and move touches.
    counts: Vec<Block>,
    rows: usize,
    /// The blocks in the rest of a row.
    stride: usize,
    /// The size of the cluster in each slot, which is zero for a free slot.
    sizes: Vec<Block>,
    slots: Vec<Slot>,
    free: Vec<u32>,
    max_slots: usize,
    /// For each row, the slot that last took in an integer whose first row it is.
    favourites: Vec<u32>,
    /// Of the slots past the first block.
    concentration: Concentration,
}

struct Slot {
    cluster: u32,
    /// The exclusive or of the members, which names the last one.
    members: u32,
    /// At least the largest size in this slot or any later one.
    reach: u32,
}

impl PrimeCounts {
    pub(super) fn new(vertices: usize, rows: usize) -> Self {
        Self {
            counts: vec![Block::default(); rows],
            rows,
            stride: 0,
            sizes: vec![Block::default()],
            slots: Vec::new(),
            free: Vec::new(),
            // The table then takes a few bytes a vertex at most.
            max_slots: 4 * vertices.isqrt(),
            favourites: vec![0; rows],
            concentration: Concentration::new(rows, BLOCK),
        }
    }

    #[inline]
    pub(super) fn slots(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(super) fn cluster(&self, slot: usize) -> usize {
        self.slots[slot].cluster as usize
    }

    #[inline]
    pub(super) fn size(&self, slot: usize) -> u32 {
        self.sizes[slot / BLOCK].0[slot % BLOCK]
    }

    #[inline(always)]
    pub(super) fn holds(&self, slot: usize, cluster: u32) -> bool {
        self.size(slot) > 0 && self.slots[slot].cluster == cluster
    }

    /// The member of a cluster that has only one.
    pub(super) fn last_member(&self, slot: usize) -> usize {
        self.slots[slot].members as usize
    }

    /// The slot most likely to attract an integer with these rows.
    #[inline]
    pub(super) fn favourite(&self, rows: &Rows) -> usize {
        self.favourites[rows.get(0)] as usize
    }

    #[inline]
    fn reach(&self, slot: usize) -> u32 {
        self.slots.get(slot).map_or(0, |slot| slot.reach)
    }

    /// Where a block of slots lies in the first row, and how far on in each next one.
    #[inline(always)]
    fn column(&self, block: usize) -> (usize, usize) {
        std::hint::select_unpredictable(block == 0, (0, 1), (self.rows + block - 1, self.stride))
    }

    /// c(C, p), or an upper bound on it if the row is shared.
    #[inline(always)]
    pub(super) fn count(&self, slot: usize, row: usize) -> u32 {
        let (first, stride) = self.column(slot / BLOCK);
        self.counts[first + row * stride].0[slot % BLOCK]
    }

    /// Gives a cluster an empty slot, if one is left.
    pub(super) fn open(&mut self, cluster: usize) -> Option<usize> {
        if let Some(slot) = self.free.pop() {
            self.slots[slot as usize].cluster = cluster as u32;
            return Some(slot as usize);
        }
        let slot = self.slots();
        if slot == self.max_slots {
            return None;
        }
        if slot == self.sizes.len() * BLOCK {
            self.widen();
        }
        self.slots.push(Slot {
            cluster: cluster as u32,
            members: 0,
            reach: 0,
        });
        Some(slot)
    }

    fn widen(&mut self) {
        // An odd stride spreads the rows over the cache.
        let stride = (self.stride * 3 / 2 + 1) | 1;
        let mut wider = Vec::with_capacity(self.rows * (1 + stride));
        let (first_blocks, rest) = self.counts.split_at(self.rows);
        wider.extend_from_slice(first_blocks);
        for row in 0..self.rows {
            wider.extend_from_slice(&rest[row * self.stride..][..self.stride]);
            wider.resize(self.rows + (row + 1) * stride, Block::default());
        }
        (self.counts, self.stride) = (wider, stride);
        self.sizes.resize(1 + stride, Block::default());
    }

    /// Adds ±1 to a slot's size and its counts in a vertex's rows, and returns the size.
    #[inline(always)]
    fn change(&mut self, slot: usize, vertex: usize, rows: &Rows, by: i32) -> u32 {
        let ((first, stride), lane) = (self.column(slot / BLOCK), slot % BLOCK);
        let column = &mut self.counts[first..];
        let mut add = |row: usize| {
            let count = &mut column[row.max(DISCARD) * stride].0[lane];
            *count = count.wrapping_add_signed(by);
        };
        rows.head().into_iter().for_each(&mut add);
        if let Some(tail) = rows.tail() {
            tail.iter().for_each(|&row| add(row.into()));
        }
        self.slots[slot].members ^= vertex as u32;
        let size = &mut self.sizes[slot / BLOCK].0[lane];
        *size = size.wrapping_add_signed(by);
        *size
    }

    #[inline(always)]
    pub(super) fn add(&mut self, slot: usize, vertex: usize, rows: &Rows) {
        let size = self.change(slot, vertex, rows, 1);
        self.favourites[rows.get(0)] = slot as u32;
        let earlier = self.slots[..=slot].iter_mut().rev();
        earlier
            .take_while(|slot| slot.reach < size)
            .for_each(|slot| slot.reach = size);
        if slot >= BLOCK {
            let (rest, stride) = (&self.counts[self.rows..], self.stride);
            let count =
                |slot: usize, row: usize| rest[row * stride + slot / BLOCK - 1].0[slot % BLOCK];
            self.concentration.added(slot, size, rows, count);
        }
    }

    /// Removes a member. The slot is freed with its last one.
    pub(super) fn remove(&mut self, slot: usize, vertex: usize, rows: &Rows) {
        let size = self.change(slot, vertex, rows, -1);
        if slot >= BLOCK {
            self.concentration.removed(slot, size);
        }
        if size == 0 {
            self.free.push(slot as u32);
            for slot in (0..self.slots()).rev() {
                self.slots[slot].reach = self.size(slot).max(self.reach(slot + 1));
            }
        }
    }

    /// The sum of the counts in these rows, which no number of friends exceeds.
    #[inline]
    pub(super) fn most_friends(&self, slot: usize, rows: &Rows) -> u64 {
        let count = |&row: &u16| u64::from(self.count(slot, row.into()));
        rows.all().iter().map(count).sum()
    }

    /// The largest exact count in these rows: there are at least so many friends.
    #[inline]
    pub(super) fn fewest_friends(&self, slot: usize, rows: &Rows) -> u32 {
        let count = |&row: &u16| self.count(slot, row.into()) * u32::from(is_exact(row.into()));
        rows.all().iter().map(count).max().unwrap_or(0)
    }

    /// Whether the counts in these rows add up to less than 2³¹ in every slot.
    #[inline(always)]
    fn is_summable(&self, rows: &Rows) -> bool {
        u64::from(self.reach(0)) * (rows.len() as u64 + 1) < 1 << 31
    }

    /// A lower bound on the weight of an integer to a slot, from its smallest prime alone. It is one
    /// too high for a member.
    #[inline(always)]
    pub(super) fn first_bound(&self, slot: usize, rows: &Rows) -> Weight {
        let friends = self.count(slot, rows.get(0)) * u32::from(is_exact(rows.get(0)));
        2 * Weight::from(friends) - Weight::from(self.size(slot))
    }

    /// For each slot of a block, 1 if the weight to it may reach `floor`. The counts must be
    /// summable.
    #[inline(always)]
    fn contenders(&self, block: usize, rows: &Rows, floor: u32) -> [u32; BLOCK] {
        let ((first, stride), mut sums) = (self.column(block), [0u32; BLOCK]);
        let mut add = |row: usize| {
            for (sum, count) in sums.iter_mut().zip(&self.counts[first + row * stride].0) {
                *sum = sum.wrapping_add(*count);
            }
        };
        rows.all().iter().for_each(|&row| add(row.into()));
        for (sum, &size) in sums.iter_mut().zip(&self.sizes[block].0) {
            let is_large = size as i32 >= floor as i32;
            let is_friendly = *sum as i32 > (size.wrapping_add(floor - 1) / 2) as i32;
            *sum = u32::from(is_large & is_friendly);
        }
        sums
    }

    /// Whether the weight of an integer to every slot but this one is surely below `floor`. That is
    /// positive, and at most the slot's [`first_bound`](Self::first_bound).
    #[inline(always)]
    pub(super) fn is_unrivalled(&self, slot: usize, rows: &Rows, floor: u32) -> bool {
        if self.reach(usize::from(slot == 0)) < floor {
            return true;
        }
        // Only the largest cluster is a rival to the second, and one sum is quicker than a block's.
        if slot == 1 && self.reach(2) < floor {
            let tail = rows.tail().unwrap_or(&[]).iter().map(|&row| row.into());
            let count = |row: usize| u64::from(self.counts[row].0[0]);
            let friends =
                rows.head().into_iter().map(count).sum::<u64>() + tail.map(count).sum::<u64>();
            return 2 * friends < u64::from(self.size(0)) + u64::from(floor);
        }
        if !self.is_summable(rows) {
            return self.next_rival(0, slot, rows, floor).is_none();
        }
        self.contenders(0, rows, floor).iter().sum::<u32>() == u32::from(slot < BLOCK)
            && (self.reach(BLOCK) < floor
                || next_contender(self, BLOCK, slot, rows, floor).is_none())
    }

    /// Whether the weight of an integer to a slot may reach `floor`.
    #[inline]
    fn may_reach(&self, slot: usize, rows: &Rows, floor: u32) -> bool {
        let size = self.size(slot);
        size >= floor && 2 * self.most_friends(slot, rows) >= u64::from(size) + u64::from(floor)
    }

    /// The first slot from `from` on, other than `own`, to which the weight of an integer may reach
    /// `floor`, which is positive.
    pub(super) fn next_rival(
        &self,
        from: usize,
        own: usize,
        rows: &Rows,
        floor: u32,
    ) -> Option<usize> {
        if self.is_summable(rows) {
            return next_contender(self, from, own, rows, floor);
        }
        let mut large = (from..).take_while(|&slot| self.reach(slot) >= floor);
        large.find(|&slot| slot != own && self.may_reach(slot, rows, floor))
    }

    /// The clusters, no smaller than the one in `slot`, that might have more friend pairs than
    /// enemy pairs with it. The friend pairs of A and B are at most Σ c(A, p)·c(B, p).
    pub(super) fn merge_candidates(&self, slot: usize) -> Vec<usize> {
        let size = self.size(slot);
        let large = self.slots.partition_point(|slot| slot.reach >= size);
        let mut friends = vec![[0u64; BLOCK]; large.div_ceil(BLOCK)];
        for row in DISCARD + 1..self.rows {
            let own = u64::from(self.count(slot, row));
            for (block, sums) in friends.iter_mut().enumerate().take_while(|_| own > 0) {
                let (first, stride) = self.column(block);
                for (sum, &count) in sums.iter_mut().zip(&self.counts[first + row * stride].0) {
                    *sum = sum.saturating_add(own * u64::from(count));
                }
            }
        }
        let may_gain = |&other: &usize| {
            let pairs = u64::from(size) * u64::from(self.size(other));
            other != slot && self.size(other) >= size && friends.as_flattened()[other] > pairs / 2
        };
        (0..large)
            .filter(may_gain)
            .map(|other| self.cluster(other))
            .collect()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn next_contender(
    counts: &PrimeCounts,
    from: usize,
    own: usize,
    rows: &Rows,
    floor: u32,
) -> Option<usize> {
    let share = |slot, row| (counts.count(slot, row), counts.size(slot));
    let mut slot = from;
    while counts.reach(slot) >= floor {
        if slot == from.max(BLOCK)
            && let Some(leaders) = counts.concentration.leaders(rows, floor, share)
        {
            let is_rival =
                |&at: &usize| at >= slot && at != own && counts.may_reach(at, rows, floor);
            return leaders.filter(is_rival).min();
        }
        let (block, end) = (slot / BLOCK, (slot / BLOCK + 1) * BLOCK);
        let contenders = counts.contenders(block, rows, floor);
        if contenders.iter().fold(0, |any, one| any | one) > 0
            && let Some(found) = (slot..end).find(|&at| contenders[at % BLOCK] == 1 && at != own)
        {
            return Some(found);
        }
        slot = end;
    }
    None
}
