//! How each cluster of integers is known: a small one by its members, a large one by its slot in
//! the prime counts.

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
    /// The number in each cluster's form. The size tells which form it is, and so a start from
    /// singletons takes only four bytes a vertex here.
    entries: Vec<u32>,
    /// Each listed cluster, with its members.
    lists: Vec<(u32, Vec<u32>)>,
    listed_members: usize,
    /// The largest size that a listed cluster has had.
    longest_list: usize,
}

impl Roster {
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

    /// The cluster may be the next unused number.
    #[inline]
    pub(super) fn set_single(&mut self, cluster: usize, member: u32) {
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
        self.lists.push((cluster as u32, Vec::new()));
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
        members.retain(|&member| member != vertex);
        self.listed_members -= 1;
    }

    /// Drops a list and returns its members. Its cluster must then be given another form.
    pub(super) fn close_list(&mut self, index: u32) -> Vec<u32> {
        let (_, members) = self.lists.swap_remove(index as usize);
        self.listed_members -= members.len();
        if let Some(&(moved, _)) = self.lists.get(index as usize) {
            self.entries[moved as usize] = index;
        }
        members
    }
}
