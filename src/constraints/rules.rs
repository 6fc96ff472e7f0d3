//! The constraints in the form that a search needs.
//!
//! A *unit* is a set of vertices that moves as one, and its *mass* is their number. The units
//! absorb the must-link pairs, and whatever else a search contracts.

use std::collections::VecDeque;

use super::given::Constraints;
use super::limits::Limits;
use super::lists::Lists;
use crate::Partition;

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    masses: Vec<u32>,
    total_mass: usize,
    /// For each unit, those that it cannot link with.
    rivals: Lists,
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
        let unit = |vertex: usize| units.cluster_of(vertex) as u32;
        let rivals = constraints.cannot_links().iter();
        let mut memberships = Vec::new();
        for (group, number) in constraints.groups().iter().zip(0..) {
            memberships.extend(group.iter().map(|&vertex| (number, unit(vertex))));
        }
        Self::build(
            units.sizes().into_iter().map(|size| size as u32).collect(),
            rivals.map(|&(a, b)| (unit(a), unit(b))).collect(),
            memberships,
            (constraints.cluster_limits(), constraints.size_limits()),
        )
    }

    fn build(
        masses: Vec<u32>,
        rivals: Vec<(u32, u32)>,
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
            rivals: Lists::of_neighbours(masses.len(), rivals.into_iter()),
            groups_of: Lists::new(masses.len(), by_unit),
            groups: Lists::new(count as usize, kept),
            masses,
            clusters,
            size,
        }
    }

    /// The rules on `count` new units, where `image` says which of them each of `units` goes into.
    fn map(
        &self,
        units: &mut dyn Iterator<Item = u32>,
        count: usize,
        image: &dyn Fn(u32) -> Option<u32>,
    ) -> Self {
        let (mut masses, mut rivals, mut memberships) = (vec![0; count], Vec::new(), Vec::new());
        for unit in units {
            let Some(new) = image(unit) else { continue };
            masses[new as usize] += self.masses[unit as usize];
            let earlier = self.rivals(unit).iter().filter(|&&rival| rival < unit);
            rivals.extend(earlier.filter_map(|&rival| Some((new, image(rival)?))));
            memberships.extend(self.groups_of(unit).iter().map(|&group| (group, new)));
        }
        Self::build(masses, rivals, memberships, (self.clusters, self.size))
    }

    /// The rules on larger units, none of which may hold two that cannot link.
    pub fn contract(&self, larger: &Partition) -> Self {
        let image = |unit: u32| Some(larger.cluster_of(unit as usize) as u32);
        self.map(&mut self.each_unit(), larger.clusters(), &image)
    }

    /// The rules among some units. `position` gives the index in `units` of each that is there.
    pub fn induce(&self, units: &[u32], position: &dyn Fn(u32) -> Option<u32>) -> Self {
        self.map(&mut units.iter().copied(), units.len(), position)
    }

    /// No rules at all, on some of the units.
    pub fn none_on(&self, units: &[u32]) -> Self {
        let masses = units
            .iter()
            .map(|&unit| self.masses[unit as usize])
            .collect();
        Self::build(masses, Vec::new(), Vec::new(), Default::default())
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

    pub fn each_unit(&self) -> std::ops::Range<u32> {
        0..self.units() as u32
    }

    #[inline]
    pub fn mass(&self, unit: u32) -> usize {
        self.masses[unit as usize] as usize
    }

    pub fn total_mass(&self) -> usize {
        self.total_mass
    }

    #[inline]
    pub fn rivals(&self, unit: u32) -> &[u32] {
        self.rivals.get(unit)
    }

    #[inline]
    pub fn groups_of(&self, unit: u32) -> &[u32] {
        self.groups_of.get(unit)
    }

    pub fn groups(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.groups.iter()
    }

    /// The units that one may not share a cluster with, perhaps with repeats.
    pub fn kept_from(&self, unit: u32) -> impl Iterator<Item = u32> {
        let fellows = (self.groups_of(unit).iter()).flat_map(|&group| self.groups.get(group));
        (self.rivals(unit).iter().chain(fellows).copied()).filter(move |&other| other != unit)
    }

    /// The limits on the number of clusters, with those that the limits on size imply.
    pub fn counts(&self) -> Limits {
        Limits {
            least: (self.clusters.least).max(self.total_mass.div_ceil(self.size.most)),
            most: (self.clusters.most).min(self.total_mass / self.size.least),
        }
    }

    pub fn has_separations(&self) -> bool {
        !(self.rivals.is_empty() && self.groups.is_empty())
    }

    pub fn has_size_limits(&self) -> bool {
        self.size.least > 1 || self.size.most < self.total_mass
    }

    /// Whether any cluster may be split, so that separate components are separate problems.
    pub fn allows_splitting(&self) -> bool {
        self.size.least == 1 && self.clusters.least == 1 && self.clusters.most >= self.units()
    }

    /// Whether every partition of the units is allowed.
    pub fn is_empty(&self) -> bool {
        self.allows_splitting() && !self.has_size_limits() && !self.has_separations()
    }

    fn cluster_masses(&self, partition: &Partition) -> Vec<usize> {
        let mut masses = vec![0; partition.clusters()];
        for (cluster, &mass) in partition.labels().zip(&self.masses) {
            masses[cluster] += mass as usize;
        }
        masses
    }

    /// How many vertices all clusters together have above the maximum size.
    pub fn overflow(&self, partition: &Partition) -> usize {
        let masses = self.cluster_masses(partition).into_iter();
        masses.map(|mass| mass.saturating_sub(self.size.most)).sum()
    }

    /// Whether the number and the sizes of the clusters are within the limits.
    pub fn limits_allow(&self, partition: &Partition) -> bool {
        let masses = self.cluster_masses(partition);
        self.clusters.contains(masses.len()) && masses.iter().all(|&mass| self.size.contains(mass))
    }

    pub fn allows(&self, partition: &Partition) -> bool {
        let cluster = |&unit: &u32| partition.as_slice()[unit as usize];
        let is_clear =
            |unit| (self.rivals(unit).iter()).all(|rival| cluster(rival) != cluster(&unit));
        let mut last_group = vec![u32::MAX; partition.clusters()];
        let is_spread = |(units, group): (&[u32], u32)| {
            (units.iter().map(cluster))
                .all(|cluster| std::mem::replace(&mut last_group[cluster as usize], group) != group)
        };
        self.limits_allow(partition)
            && self.each_unit().all(is_clear)
            && self.groups().zip(0..).all(is_spread)
    }

    /// How two clusters must divide the units, or else a cycle of odd length in which each unit is
    /// kept from the next. No group may have more than two units.
    pub fn two_sides(&self) -> Result<Vec<Sides>, Vec<u32>> {
        // The unit from which each was reached, and its side.
        let mut reached: Vec<Option<(u32, usize)>> = vec![None; self.units()];
        let (mut components, mut queue) = (Vec::new(), VecDeque::new());
        for root in self.each_unit() {
            if reached[root as usize].is_some() || self.kept_from(root).next().is_none() {
                continue;
            }
            let mut sides = Sides::default();
            reached[root as usize] = Some((root, 0));
            queue.push_back((root, 0));
            while let Some((unit, side)) = queue.pop_front() {
                sides[side].push(unit);
                for other in self.kept_from(unit) {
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
