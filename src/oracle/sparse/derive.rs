//! Smaller graphs derived from a sparse one, in time linear in its links.

use std::sync::atomic::{AtomicI64, Ordering};

use crate::parallel;

use super::sums::{Fetched, Sums};
use super::{Link, Links, Sparse};
use crate::Partition;
use crate::oracle::{Graph, Weight};

/// Rows are built in batches of this many links, so that small graphs stay on one thread.
const BATCH_LINKS: usize = 1 << 18;

/// Contraction fetches the labels for this many members at a time.
const FETCH_ROWS: usize = 128;

#[derive(Default)]
struct Contracting {
    fetched: Fetched,
    /// Where the fetched members begin, among those of all groups.
    first: usize,
    sums: Sums,
    links: Vec<Link>,
}

impl Sparse {
    /// The graph whose rows `fill(vertex, links)` appends.
    fn with_rows<S>(
        &self,
        masses: Vec<u32>,
        scratch: impl Fn() -> S + Sync + Send,
        fill: impl Fn(&mut S, usize, &mut Links) + Sync,
    ) -> Self {
        let rows = masses.len();
        let batch_rows = (BATCH_LINKS * rows / self.links.len().max(1)).max(1);
        let batch = |scratch: &mut S, first: usize| {
            let (mut ends, mut links) = (Vec::new(), Links::new(rows, 0));
            for row in first..rows.min(first + batch_rows) {
                fill(scratch, row, &mut links);
                ends.push(links.len());
            }
            (ends, links)
        };
        let batches = parallel::map_with((0..rows).step_by(batch_rows), scratch, batch);
        let (mut starts, mut parts) = (vec![0], Vec::new());
        for (ends, links) in batches {
            let before = starts[starts.len() - 1];
            starts.extend(ends.iter().map(|end| before + end));
            parts.push(links);
        }
        let links = Links::concat(rows, parts);
        let total_mass = masses.iter().sum();
        Self {
            starts,
            links,
            masses,
            total_mass,
            unlisted: self.unlisted,
            largest_bound: None,
        }
    }

    /// The graph of the groups, and the bonus inside each. Only a graph whose rows are sorted can be
    /// asked for the weight of a pair.
    pub(super) fn contract_rows(&self, groups: &Partition, sorts: bool) -> (Self, Vec<Weight>) {
        let (labels, members) = (groups.as_slice(), groups.groups());
        let mut masses = vec![0; groups.clusters()];
        for (group, mass) in groups.labels().zip(&self.masses) {
            masses[group] += mass;
        }
        let inside: Vec<AtomicI64> = masses.iter().map(|_| AtomicI64::new(0)).collect();
        let fill = |scratch: &mut Contracting, group: usize, row: &mut Links| {
            let Contracting {
                fetched,
                first,
                sums,
                links,
            } = scratch;
            let positions = members.positions(group);
            let is_fetched = |at: usize, first: usize, len: usize| at.wrapping_sub(first) < len;
            let degree = |&member: &u32| self.row(member as usize).len();
            for at in positions.clone() {
                if !is_fetched(at, *first, fetched.len()) {
                    let ahead = &members.all()[at..];
                    fetched.fetch(self, &ahead[..ahead.len().min(FETCH_ROWS)], labels);
                    *first = at;
                }
                if at == positions.start {
                    sums.open(
                        members.get(group).iter().map(degree).sum(),
                        groups.clusters(),
                    );
                }
                sums.add(fetched.row(at - *first));
            }
            links.clear();
            sums.drain(|to, bonus| {
                if to as usize == group {
                    inside[group].store(bonus / 2, Ordering::Relaxed);
                } else if bonus != 0 {
                    links.push(Link { to, bonus });
                }
            });
            if sorts {
                links.sort_unstable_by_key(|link| link.to);
            }
            links.iter().for_each(|&link| row.push(link));
        };
        let graph = self.with_rows(masses, Contracting::default, fill);
        (
            graph,
            inside.into_iter().map(AtomicI64::into_inner).collect(),
        )
    }
}

impl Graph for Sparse {
    #[inline]
    fn links(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, Weight)> + Clone {
        self.neighbours(vertex)
    }

    fn link(&self, vertex: usize, index: usize) -> (usize, Weight) {
        let link = self.links.get(self.starts[vertex] + index);
        let other = link.to as usize;
        (other, link.bonus + self.background(vertex, other))
    }

    fn visit_cost(&self, vertex: usize) -> usize {
        10 + self.row(vertex).len()
    }

    fn volume(&self) -> usize {
        self.links.len()
    }

    fn strength(&self, vertex: usize) -> Weight {
        let mass = self.masses[vertex];
        let all_unlisted =
            -self.unlisted * Weight::from(mass) * Weight::from(self.total_mass - mass);
        let correction =
            |(other, weight): (usize, Weight)| weight.abs() + self.background(vertex, other);
        all_unlisted + self.neighbours(vertex).map(correction).sum::<Weight>()
    }

    fn same_background(&self, a: usize, b: usize) -> bool {
        self.unlisted == 0 || self.masses[a] == self.masses[b]
    }

    fn inside_weights(&self, partition: &Partition) -> Vec<Weight> {
        let labels = partition.as_slice();
        let mut weights = vec![0; partition.clusters()];
        let mut masses = vec![0; partition.clusters()];
        for (vertex, cluster) in partition.labels().enumerate() {
            let earlier = self
                .row(vertex)
                .take_while(|link| (link.to as usize) < vertex);
            let inside =
                |link: Link| link.bonus * Weight::from(labels[link.to as usize] == labels[vertex]);
            let mass = Weight::from(self.masses[vertex]);
            weights[cluster] +=
                earlier.map(inside).sum::<Weight>() + self.unlisted * mass * masses[cluster];
            masses[cluster] += mass;
        }
        weights
    }

    fn contract(&self, groups: &Partition) -> Self {
        self.contract_rows(groups, true).0
    }

    fn induce(&self, vertices: &[u32], position: impl Fn(usize) -> Option<u32> + Sync) -> Self {
        let masses = vertices
            .iter()
            .map(|&vertex| self.masses[vertex as usize])
            .collect();
        let kept = |link: Link| {
            Some(Link {
                to: position(link.to as usize)?,
                ..link
            })
        };
        self.with_rows(
            masses,
            || (),
            |(), index, row| {
                let links = self.row(vertices[index] as usize);
                links.filter_map(kept).for_each(|link| row.push(link));
            },
        )
    }

    fn with_penalties<'a>(
        &self,
        others: &(dyn Fn(usize) -> &'a [u32] + Sync),
        penalty: &(dyn Fn(usize, usize) -> Weight + Sync),
    ) -> Self {
        let fill = |(): &mut (), vertex: usize, row: &mut Links| {
            let mut links = self.row(vertex).peekable();
            for &to in others(vertex) {
                while let Some(link) = links.next_if(|link| link.to < to) {
                    row.push(link);
                }
                let listed = links
                    .next_if(|link| link.to == to)
                    .map_or(0, |link| link.bonus);
                let bonus = listed - penalty(vertex, to as usize);
                row.push(Link { to, bonus });
            }
            links.for_each(|link| row.push(link));
        };
        self.with_rows(self.masses.clone(), || (), fill)
    }
}
