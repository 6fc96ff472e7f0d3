//! Smaller graphs derived from a sparse one, in time linear in its links.

use rayon::prelude::*;

use super::{Link, Links, Sparse};
use crate::Partition;
use crate::oracle::{Graph, Weight};

/// Rows are built in batches of this many links, so that small graphs stay on one thread.
const BATCH_LINKS: usize = 1 << 18;

impl Sparse {
    /// The graph whose rows `fill(vertex, links)` appends, each in ascending order.
    fn with_rows<S>(
        &self,
        masses: Vec<u32>,
        scratch: impl Fn() -> S + Sync + Send,
        fill: impl Fn(&mut S, usize, &mut Links) + Sync,
    ) -> Self {
        let rows = masses.len();
        let batch_rows = (BATCH_LINKS * rows / self.links.len().max(1)).max(1 << 10);
        let batch = |scratch: &mut S, first: usize| {
            let (mut ends, mut links) = (Vec::new(), Links::new(rows, 0));
            for row in first..rows.min(first + batch_rows) {
                fill(scratch, row, &mut links);
                ends.push(links.len());
            }
            (ends, links)
        };
        let firsts = (0..rows).into_par_iter().step_by(batch_rows);
        let batches: Vec<_> = firsts.map_init(scratch, batch).collect();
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
        }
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
        let labels = partition.raw();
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
        let (labels, members) = (groups.raw(), groups.groups());
        let mass = |members: &[u32]| {
            members
                .iter()
                .map(|&member| self.masses[member as usize])
                .sum()
        };
        let scratch = || (vec![0; groups.clusters()], Vec::new());
        let fill = |(bonuses, relabelled): &mut (Vec<Weight>, Vec<Link>),
                    group: usize,
                    row: &mut Links| {
            // Short loops without branches, so that their cache misses overlap.
            relabelled.clear();
            for &member in members.get(group) {
                self.row(member as usize).for_each(|link| {
                    let to = labels[link.to as usize];
                    relabelled.push(Link { to, ..link });
                });
            }
            let mut count = 0;
            for at in 0..relabelled.len() {
                let link = relabelled[at];
                relabelled[count].to = link.to;
                count += usize::from(bonuses[link.to as usize] == 0);
                bonuses[link.to as usize] += link.bonus;
            }
            bonuses[group] = 0;
            relabelled[..count].sort_unstable_by_key(|link| link.to);
            for &Link { to, .. } in &relabelled[..count] {
                let bonus = std::mem::take(&mut bonuses[to as usize]);
                if bonus != 0 {
                    row.push(Link { to, bonus });
                }
            }
        };
        self.with_rows(members.iter().map(mass).collect(), scratch, fill)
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
}
