//! How each cluster of integers is known: a small one by its members, a large one by its slot in
//! the prime counts.

use std::ops::Range;

use smallvec::SmallVec;

/// Short lists need no allocation, since a sweep from singletons makes millions of pairs.
type Members = SmallVec<[u32; 4]>;

/// What is kept of one cluster.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Empty,
    /// Its only member.
    Single(u32),
    /// An index into the member lists.
    Listed(u32),
    /// Its slot in the prime counts, which it keeps until one member is left.
    Counted(u32),
}

/// Marks the entry of a counted cluster. Fewer than 2³¹ clusters can have several members.
const COUNTED: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Roster {
    /// One bit a vertex, set if it is alone. These stay in the cache, and its cluster's size does not.
    alone: Vec<u64>,
    /// The number in each cluster's form. The size tells which form it is, and so a start from
    /// singletons takes only four bytes a vertex here.
    entries: Vec<u32>,
    /// Each listed cluster, with its members.
    lists: Vec<(u32, Members)>,
    listed_members: usize,
    /// The largest size that a listed cluster has had.
    longest_list: usize,
}

impl Roster {
    pub(super) fn new(vertices: usize) -> Self {
        let alone = vec![0; vertices.div_ceil(64)];
        Self {
            alone,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub(super) fn is_alone(&self, vertex: usize) -> bool {
        self.alone[vertex / 64] >> (vertex % 64) & 1 == 1
    }

    /// How many vertices in a row are alone from this one on, up to 64.
    #[inline(always)]
    pub(super) fn alone_from(&self, vertex: usize) -> usize {
        let word = |at: usize| u128::from(self.alone.get(at).copied().unwrap_or(0));
        let bits = (word(vertex / 64 + 1) << 64 | word(vertex / 64)) >> (vertex % 64);
        (bits as u64).trailing_ones() as usize
    }

    #[inline(always)]
    pub(super) fn set_alone(&mut self, mut vertices: Range<usize>, are_alone: bool) {
        while !vertices.is_empty() {
            let length = vertices.len().min(64 - vertices.start % 64);
            let bits = u64::MAX >> (64 - length) << (vertices.start % 64);
            let word = &mut self.alone[vertices.start / 64];
            *word = *word & !bits | (bits * u64::from(are_alone));
            vertices.start += length;
        }
    }

    /// The form of a cluster, given the size at which the roster last saw it.
    #[inline(always)]
    pub(super) fn form(&self, cluster: usize, size: usize) -> Form {
        if size == 0 {
            return Form::Empty;
        }
        match self.entries[cluster] {
            member if size == 1 => Form::Single(member),
            index if index < COUNTED => Form::Listed(index),
            entry => Form::Counted(entry - COUNTED),
        }
    }

    /// The tables behind the forms, for those who only bring them into the cache.
    pub(super) fn tables(&self) -> (&[u64], &[u32], &[(u32, Members)]) {
        (&self.alone, &self.entries, &self.lists)
    }

    pub(super) fn list(&self, index: u32) -> &[u32] {
        &self.lists[index as usize].1
    }

    /// The listed clusters, with their members.
    pub(super) fn lists(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.lists
            .iter()
            .map(|(cluster, members)| (*cluster as usize, &members[..]))
    }

    pub(super) fn listed_members(&self) -> usize {
        self.listed_members
    }

    /// No uncounted cluster is larger than this.
    #[inline]
    pub(super) fn largest_uncounted(&self) -> usize {
        self.longest_list.max(1)
    }

    /// Gives each of these vertices the next unused cluster.
    pub(super) fn add_singles(&mut self, members: Range<usize>) {
        self.entries
            .extend(members.start as u32..members.end as u32);
        self.set_alone(members, true);
    }

    /// The cluster may be the next unused number.
    #[inline]
    pub(super) fn set_single(&mut self, cluster: usize, member: u32) {
        self.set_alone(member as usize..member as usize + 1, true);
        match self.entries.get_mut(cluster) {
            Some(entry) => *entry = member,
            None => self.entries.push(member),
        }
    }

    pub(super) fn set_counted(&mut self, cluster: usize, slot: usize) {
        self.entries[cluster] = COUNTED + slot as u32;
    }

    /// Gives a cluster an empty list, and returns its index.
    pub(super) fn open_list(&mut self, cluster: usize) -> u32 {
        self.entries[cluster] = self.lists.len() as u32;
        self.lists.push((cluster as u32, Members::new()));
        self.entries[cluster]
    }

    pub(super) fn add(&mut self, index: u32, vertex: u32) {
        let members = &mut self.lists[index as usize].1;
        members.push(vertex);
        self.listed_members += 1;
        self.longest_list = self.longest_list.max(members.len());
    }

    pub(super) fn remove(&mut self, index: u32, vertex: u32) {
        let members = &mut self.lists[index as usize].1;
        members.retain(|member| *member != vertex);
        self.listed_members -= 1;
    }

    /// Drops a list and returns its members. Its cluster must then be given another form.
    pub(super) fn close_list(&mut self, index: u32) -> Members {
        let (_, members) = self.lists.swap_remove(index as usize);
        self.listed_members -= members.len();
        if let Some(&(moved, _)) = self.lists.get(index as usize) {
            self.entries[moved as usize] = index;
        }
        members
    }
}
