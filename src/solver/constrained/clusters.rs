//! Which unit is in which cluster. Unlike a tally's, these clusters may be named while empty, and
//! a unit may be taken out of them all.

use crate::partition::UNPLACED;

pub(super) struct Clusters {
    pub labels: Vec<u32>,
    /// Each unit's index among the members of its cluster.
    seats: Vec<u32>,
    members: Vec<Vec<u32>>,
    masses: Vec<u32>,
    /// Every cluster number, the first `count` of them those with members; and where each is in it.
    order: Vec<u32>,
    ranks: Vec<u32>,
    count: usize,
}

impl Clusters {
    /// No unit is placed, and the numbers below `numbers` are ready for use.
    pub fn new(units: usize, numbers: usize) -> Self {
        Self {
            labels: vec![UNPLACED; units],
            seats: vec![0; units],
            members: vec![Vec::new(); numbers],
            masses: vec![0; numbers],
            order: (0..numbers as u32).collect(),
            ranks: (0..numbers as u32).collect(),
            count: 0,
        }
    }

    #[inline]
    pub fn of(&self, unit: u32) -> u32 {
        self.labels[unit as usize]
    }

    #[inline]
    pub fn mass(&self, cluster: u32) -> usize {
        self.masses[cluster as usize] as usize
    }

    #[inline]
    pub fn members(&self, cluster: u32) -> &[u32] {
        &self.members[cluster as usize]
    }

    /// The clusters that have members.
    #[inline]
    pub fn live(&self) -> &[u32] {
        &self.order[..self.count]
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// One more than the highest number so far.
    pub fn numbers(&self) -> usize {
        self.order.len()
    }

    /// An empty cluster. It has a new number only if all others have members.
    #[inline]
    pub fn vacant(&mut self) -> u32 {
        if self.count == self.order.len() {
            self.order.push(self.count as u32);
            self.ranks.push(self.count as u32);
            self.members.push(Vec::new());
            self.masses.push(0);
        }
        self.order[self.count]
    }

    #[inline]
    pub fn remove(&mut self, unit: u32, mass: usize) {
        let cluster = std::mem::replace(&mut self.labels[unit as usize], UNPLACED);
        let (members, seat) = (
            &mut self.members[cluster as usize],
            self.seats[unit as usize],
        );
        members.swap_remove(seat as usize);
        if let Some(&moved) = members.get(seat as usize) {
            self.seats[moved as usize] = seat;
        }
        self.masses[cluster as usize] -= mass as u32;
        if members.is_empty() {
            self.count -= 1;
            self.rank_at_count(cluster);
        }
    }

    #[inline]
    pub fn insert(&mut self, unit: u32, mass: usize, cluster: u32) {
        let members = &mut self.members[cluster as usize];
        self.labels[unit as usize] = cluster;
        self.seats[unit as usize] = members.len() as u32;
        members.push(unit);
        self.masses[cluster as usize] += mass as u32;
        if members.len() == 1 {
            self.rank_at_count(cluster);
            self.count += 1;
        }
    }

    fn rank_at_count(&mut self, cluster: u32) {
        let other = self.order[self.count];
        self.order
            .swap(self.ranks[cluster as usize] as usize, self.count);
        self.ranks.swap(cluster as usize, other as usize);
    }
}
