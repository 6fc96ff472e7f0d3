//! Finding the clusters that may attract the current vertex, without looking at them all.
//!
//! A weight is at most the cluster's size, so once some weight is known, smaller clusters are out.
//! Large clusters are bounded a block at a time from the prime counts. Small ones are found through
//! the multiples of the vertex's primes, and only when they are large enough to matter.

use super::{DivisorTally, Estimate, form_of};
use crate::oracle::Weight;
use crate::oracle::clusters::Clusters;
use crate::oracle::gcd::multiples::FEW_MULTIPLES;
use crate::oracle::gcd::roster::Form;
use crate::oracle::gcd::rows::is_exact;

/// So few members of listed clusters are quicker to weigh than to find by their primes.
const FEW_LISTED: usize = 64;
/// The multiples of a prime this large are tried in order, whatever the salt. A sweep then pairs
/// neighbouring primes with neighbouring partners, which are in the cache.
const NEAREST_FIRST: usize = 1 << 16;

/// Which of the clusters that may attract a vertex a search must find.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    /// Those that are surely weaker than another may be left out.
    AllBest,
    /// And of those that tie, all but one.
    AnyBest {
        salt: u32,
    },
}

/// Whether one of these primes of a vertex divides another vertex too.
#[inline]
fn shares_any(primes: &[u32], vertex: usize, other: u32) -> bool {
    let gap = other.abs_diff(vertex as u32);
    primes.iter().any(|&prime| gap.is_multiple_of(prime))
}

impl DivisorTally<'_> {
    /// Fills `rivals` with the other clusters whose weight may reach `floor`, which is positive.
    pub(super) fn find_rivals(&mut self, mut floor: Weight, wanted: Wanted) {
        self.rivals.clear();
        // An integer with few friends is quicker to count directly than to bound in every slot.
        if !is_exact(self.rows.get(0)) {
            let (primes, few) = (self.primes(), self.prime_counts.slots() as u64 / 16 + 1);
            if (primes.first()).is_none_or(|&p| u64::from(p) * few >= self.frontier as u64) {
                return self.walk_multiples(&primes, floor, wanted);
            }
        }
        let own = match self.form(self.clusters.labels[self.vertex] as usize) {
            Form::Counted(slot) => slot as usize,
            _ => usize::MAX,
        };
        let mut next = 0;
        while let Ok(least) = u32::try_from(floor)
            && let Some(slot) = self.prime_counts.next_rival(next, own, &self.rows, least)
        {
            next = slot + 1;
            self.admit(self.estimate_counted(slot, 0), &mut floor, wanted);
        }
        if self.roster.largest_uncounted() as Weight >= floor {
            let primes = self.primes();
            self.find_listed(&primes, &mut floor, wanted);
            self.find_alone(&primes, floor, wanted);
        }
    }

    /// Adds the friends that are alone, to which the weight is 1.
    fn find_alone(&mut self, primes: &[u32], floor: Weight, wanted: Wanted) {
        match wanted {
            _ if floor > 1 => {}
            Wanted::AnyBest { salt } => self.find_any_single(primes, salt),
            Wanted::All | Wanted::AllBest => self.find_singles(primes),
        }
    }

    #[inline]
    fn admit(&mut self, estimate: Estimate, floor: &mut Weight, wanted: Wanted) {
        if estimate.high >= *floor {
            if wanted != Wanted::All {
                *floor = estimate.low.max(*floor);
            }
            self.rivals.push(estimate);
        }
    }

    fn find_listed(&mut self, primes: &[u32], floor: &mut Weight, wanted: Wanted) {
        let (vertex, clusters, roster) = (self.vertex, &self.clusters, &self.roster);
        let own = clusters.labels[vertex];
        self.sightings.clear();
        if roster.listed_members() <= FEW_LISTED {
            for (cluster, members) in roster.lists() {
                if members.len() as Weight >= *floor && cluster != own as usize {
                    let friends = members.iter().filter(|&&m| shares_any(primes, vertex, m));
                    self.sightings.extend(friends.map(|_| cluster as u32));
                }
            }
        } else {
            let is_listed = |other: u32| {
                let label = clusters.labels[other as usize];
                matches!(
                    form_of(clusters, roster, other as usize, label),
                    Form::Listed(_)
                )
            };
            for (index, &prime) in primes.iter().enumerate() {
                for &friend in (self.listed).exact_list(prime, vertex, self.frontier, is_listed) {
                    let label = clusters.labels[friend as usize];
                    if label != own
                        && Weight::from(clusters.sizes[label as usize]) >= *floor
                        && !shares_any(&primes[..index], vertex, friend)
                    {
                        self.sightings.push(label);
                    }
                }
            }
        }
        self.weigh_sightings(floor, wanted);
    }

    fn find_singles(&mut self, primes: &[u32]) {
        let (vertex, clusters) = (self.vertex, &self.clusters);
        let is_single = |other| self.roster.is_alone(other as usize);
        for (index, &prime) in primes.iter().enumerate() {
            for &friend in (self.singles).exact_list(prime, vertex, self.frontier, is_single) {
                if friend as usize != vertex && !shares_any(&primes[..index], vertex, friend) {
                    let cluster = clusters.labels[friend as usize] as usize;
                    self.rivals.push(Estimate::exact(cluster, 1));
                }
            }
        }
    }

    /// Finds one friend that is alone, if there is any, and leaves it to `salt` which.
    fn find_any_single(&mut self, primes: &[u32], salt: u32) {
        let (vertex, end, clusters) = (self.vertex, self.frontier, &self.clusters);
        let is_single = |other| self.roster.is_alone(other as usize);
        let is_wanted = |&other: &u32| other as usize != vertex && is_single(other);
        let share_of = |count: usize| ((u64::from(salt) * count as u64) >> 32) as usize;
        // Where many are alone, a short walk finds one, and their list would be long.
        let by_walking = |&prime: &u32| {
            let step = prime as usize;
            let skipped = if step < NEAREST_FIRST {
                share_of(end / step)
            } else {
                0
            };
            let from = vertex % step + skipped * step;
            let multiples = (from..end).step_by(step).take(FEW_MULTIPLES);
            multiples.map(|other| other as u32).find(is_wanted)
        };
        let by_list = |&prime: &u32| {
            let list = self.singles.list(prime, vertex, end, is_single);
            let (mut found, mut was_listed) = (None, false);
            while found.is_none() && !list.is_empty() {
                let at = share_of(list.len());
                found = Some(list[at]).filter(is_wanted);
                was_listed |= found.is_none() && list.swap_remove(at) as usize == vertex;
            }
            list.extend(was_listed.then_some(vertex as u32));
            found
        };
        let found = primes.iter().find_map(by_walking);
        if let Some(friend) = found.or_else(|| primes.iter().rev().find_map(by_list)) {
            let cluster = clusters.labels[friend as usize] as usize;
            self.rivals.push(Estimate::exact(cluster, 1));
        }
    }

    /// Finds the rivals of all forms by visiting every placed friend of the vertex.
    fn walk_multiples(&mut self, primes: &[u32], mut floor: Weight, wanted: Wanted) {
        let (vertex, Clusters { labels, sizes, .. }) = (self.vertex, &self.clusters);
        let multiples = |&prime: &u32| self.frontier as u32 / prime + 1;
        let most_friends: Weight = primes.iter().map(multiples).map(Weight::from).sum();
        let winning_sizes = floor..=2 * most_friends - floor;
        self.sightings.clear();
        for (index, &prime) in primes.iter().enumerate() {
            for friend in (vertex % prime as usize..self.frontier).step_by(prime as usize) {
                if self.roster.is_alone(friend) {
                    continue;
                }
                let label = labels[friend];
                let size = sizes.get(label as usize).map_or(0, |&size| size.into());
                if winning_sizes.contains(&size)
                    && label != labels[vertex]
                    && !shares_any(&primes[..index], vertex, friend as u32)
                {
                    self.sightings.push(label);
                }
            }
        }
        self.weigh_sightings(&mut floor, wanted);
        self.find_alone(primes, floor, wanted);
    }

    /// Makes rivals of the clusters that were sighted, once for each friend in them.
    fn weigh_sightings(&mut self, floor: &mut Weight, wanted: Wanted) {
        let mut sightings = std::mem::take(&mut self.sightings);
        sightings.sort_unstable();
        for friends in sightings.chunk_by(|a, b| a == b) {
            let cluster = friends[0] as usize;
            let weight = 2 * friends.len() as Weight - Weight::from(self.clusters.sizes[cluster]);
            self.admit(Estimate::exact(cluster, weight), floor, wanted);
        }
        self.sightings = sightings;
    }

    /// Drops the rivals that cannot be the strongest or reach `floor`, tightening the others until
    /// all are exact or one is sure to win.
    pub(super) fn narrow_rivals(&mut self, mut floor: Weight) {
        while !matches!(&self.rivals[..], [only] if only.low >= floor) {
            let before = self.rivals.len();
            floor = self
                .rivals
                .iter()
                .map(|rival| rival.low)
                .fold(floor, Weight::max);
            self.rivals.retain(|rival| rival.high >= floor);
            if self.rivals.len() == before && !self.tighten_vaguest_rival() {
                return;
            }
        }
    }

    fn tighten_vaguest_rival(&mut self) -> bool {
        let doubt = |&at: &usize| self.rivals[at].high - self.rivals[at].low;
        let vaguest = (0..self.rivals.len()).max_by_key(doubt);
        let Some(at) = vaguest.filter(|at| doubt(at) > 0) else {
            return false;
        };
        let mut rival = self.rivals[at];
        self.tighten(&mut rival);
        self.rivals[at] = rival;
        true
    }
}
