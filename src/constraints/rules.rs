//! The constraints in the form that a search needs.
//!
//! A *unit* is a set of vertices that moves as one, and its *mass* is their number. The units
//! absorb the must-link pairs, and whatever else a search contracts. A *group* is a set of units of
//! which a cluster may hold one, so a cannot-link pair is a group of two.

use std::collections::VecDeque;

use super::given::Constraints;
use super::limits::Limits;
use super::lists::Lists;
use crate::Partition;

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    masses: Vec<u32>,
    total_mass: usize,
    /// For each unit, its groups; and for each group, its two or more units.
    groups_of: Lists,
    groups: Lists,
    clusters: Limits,
    pub size: Limits,
}

/// The units of a connected set of cannot-link pairs, on the two sides that those force.
pub(crate) type Sides = [Vec<u32>; 2];

impl Rules {
    /// The rules on these units, none of which may hold two vertices that cannot link.
    pub fn new(constraints: &Constraints, units: &Partition) -> Self {
        let unit = |&vertex: &usize| units.cluster_of(vertex) as u32;
        let (mut numbers, mut memberships) = (0.., Vec::new());
        for (group, number) in constraints.groups().iter().zip(&mut numbers) {
            memberships.extend(group.iter().map(|vertex| (number, unit(vertex))));
        }
        for ((a, b), number) in constraints.cannot_links().iter().zip(numbers) {
            memberships.extend([a, b].map(|vertex| (number, unit(vertex))));
        }
        Self::build(
            units.sizes().into_iter().map(|size| size as u32).collect(),
            memberships,
            (constraints.cluster_limits(), constraints.size_limits()),
        )
    }

    fn build(
        masses: Vec<u32>,
        mut memberships: Vec<(u32, u32)>,
        (clusters, size): (Limits, Limits),
    ) -> Self {
        memberships.sort_unstable();
        let (mut kept, mut count) = (Vec::new(), 0);
        for group in memberships.chunk_by(|a, b| a.0 == b.0) {
            if group.len() > 1 {
                kept.extend(group.iter().map(|&(_, unit)| (count, unit)));
                count += 1;
            }
        }
        let by_unit = kept.iter().map(|&(group, unit)| (unit, group)).collect();
        Self {
            total_mass: masses.iter().map(|&mass| mass as usize).sum(),
            groups_of: Lists::new(masses.len(), by_unit),
            groups: Lists::new(count as usize, kept),
            masses,
            clusters,
            size,
        }
    }

    /// The rules on `count` new units, given the old units with the new one that each goes into.
    fn map(&self, count: usize, images: &mut dyn Iterator<Item = (usize, usize)>) -> Self {
        let (mut masses, mut memberships) = (vec![0; count], Vec::new());
        for (unit, new) in images {
            masses[new] += self.masses[unit];
            memberships.extend(self.groups_of(unit).map(|group| (group as u32, new as u32)));
        }
        Self::build(masses, memberships, (self.clusters, self.size))
    }

    /// The rules on larger units, none of which may hold two that cannot link.
    pub fn contract(&self, larger: &Partition) -> Self {
        self.map(larger.clusters(), &mut larger.labels().enumerate())
    }

    /// The rules among some units.
    pub fn induce(&self, units: &[u32]) -> Self {
        let mut images = units.iter().map(|&unit| unit as usize).zip(0..);
        self.map(units.len(), &mut images)
    }

    /// The same without the limits that units on their own could break.
    pub fn relaxed(&self) -> Self {
        Self {
            clusters: Limits::default(),
            size: Limits::from(..=self.size.most),
            ..self.clone()
        }
    }

    pub fn units(&self) -> usize {
        self.masses.len()
    }

    #[inline]
    pub fn mass(&self, unit: usize) -> usize {
        self.masses[unit] as usize
    }

    pub fn total_mass(&self) -> usize {
        self.total_mass
    }

    #[inline]
    pub fn groups_of(&self, unit: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        (self.groups_of.get(unit as u32).iter()).map(|&group| group as usize)
    }

    #[inline]
    pub fn group(&self, group: usize) -> &[u32] {
        self.groups.get(group as u32)
    }

    pub fn groups(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.groups.iter()
    }

    /// The units that one may not share a cluster with, perhaps with repeats.
    pub fn kept_from(&self, unit: usize) -> impl Iterator<Item = u32> {
        let fellows = self.groups_of(unit).flat_map(|group| self.group(group));
        fellows.copied().filter(move |&other| other != unit as u32)
    }

    /// The limits on the number of clusters, with those that the limits on size imply.
    pub fn counts(&self) -> Limits {
        Limits {
            least: (self.clusters.least).max(self.total_mass.div_ceil(self.size.most)),
            most: (self.clusters.most).min(self.total_mass / self.size.least),
        }
    }

    #[inline]
    pub fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    #[inline]
    pub fn has_size_limits(&self) -> bool {
        self.size.least > 1 || self.size.most < self.total_mass
    }

    /// Whether any cluster may be split, so that separate components are separate problems.
    pub fn allows_splitting(&self) -> bool {
        self.size.least == 1 && self.clusters.least == 1 && self.clusters.most >= self.units()
    }

    /// Whether every partition of the units is allowed.
    pub fn is_empty(&self) -> bool {
        self.allows_splitting() && !self.has_size_limits() && !self.has_groups()
    }

    pub fn cluster_masses(&self, partition: &Partition) -> Vec<usize> {
        let mut masses = vec![0; partition.clusters()];
        for (cluster, &mass) in partition.labels().zip(&self.masses) {
            masses[cluster] += mass as usize;
        }
        masses
    }

    pub fn allows(&self, partition: &Partition) -> bool {
        let masses = self.cluster_masses(partition);
        let mut last_group = vec![u32::MAX; partition.clusters()];
        let is_spread = |(units, group): (&[u32], u32)| {
            let mut clusters = units.iter().map(|&at| partition.cluster_of(at as usize));
            clusters.all(|cluster| std::mem::replace(&mut last_group[cluster], group) != group)
        };
        self.clusters.contains(masses.len().max(1))
            && masses.iter().all(|&mass| self.size.contains(mass))
            && self.groups().zip(0..).all(is_spread)
    }

    /// How two clusters must divide the units, or else a cycle of odd length in which each unit is
    /// kept from the next. No group may have more than two units.
    pub fn two_sides(&self) -> Result<Vec<Sides>, Vec<u32>> {
        // The unit from which each was reached, and its side.
        let mut reached: Vec<Option<(u32, usize)>> = vec![None; self.units()];
        let (mut components, mut queue) = (Vec::new(), VecDeque::new());
        for root in 0..self.units() as u32 {
            if reached[root as usize].is_some() || self.groups_of(root as usize).len() == 0 {
                continue;
            }
            let mut sides = Sides::default();
            reached[root as usize] = Some((root, 0));
            queue.push_back((root, 0));
            while let Some((unit, side)) = queue.pop_front() {
                sides[side].push(unit);
                for other in self.kept_from(unit as usize) {
                    match reached[other as usize] {
                        None => {
                            reached[other as usize] = Some((unit, 1 - side));
                            queue.push_back((other, 1 - side));
                        }
                        Some((_, its_side)) if its_side == side => {
                            return Err(cycle_through(unit, other, &reached));
                        }
                        Some(_) => {}
                    }
                }
            }
            components.push(sides);
        }
        Ok(components)
    }
}

/// The cycle of a breadth-first tree that an edge between two units of equal depth closes.
fn cycle_through(mut a: u32, mut b: u32, reached: &[Option<(u32, usize)>]) -> Vec<u32> {
    let parent = |unit: u32| reached[unit as usize].map_or(unit, |entry| entry.0);
    let (mut up, mut down) = (Vec::new(), Vec::new());
    while a != b {
        up.push(a);
        down.push(b);
        (a, b) = (parent(a), parent(b));
    }
    up.push(a);
    up.extend(down.iter().rev());
    up
}
