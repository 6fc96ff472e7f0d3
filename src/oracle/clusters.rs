//! The bookkeeping that every tally shares: labels, sizes and free cluster numbers.

use std::ops::Range;

use crate::partition::UNPLACED;

pub(crate) struct Clusters {
    pub(crate) labels: Vec<u32>,
    /// One entry for each number ever used.
    pub(crate) sizes: Vec<u32>,
    /// The free numbers, in the order in which they were emptied. A sweep from singletons empties
    /// long runs of them.
    emptied: Vec<Range<u32>>,
}

impl Clusters {
    pub(crate) fn unplaced(vertices: usize) -> Self {
        Self {
            labels: vec![UNPLACED; vertices],
            sizes: Vec::new(),
            emptied: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn of(&self, vertex: usize) -> Option<usize> {
        let label = self.labels[vertex];
        (label != UNPLACED).then_some(label as usize)
    }

    /// Moves a vertex, and returns the cluster it left and the one it joined. They are the same
    /// if nothing changed.
    #[inline(always)]
    pub(crate) fn place(&mut self, vertex: usize, to: Option<usize>) -> (Option<usize>, usize) {
        let from = self.of(vertex);
        let to = match (to, from) {
            (Some(to), _) => {
                assert!(self.sizes[to] > 0, "cluster {to} has no members");
                to
            }
            (None, Some(from)) if self.sizes[from] == 1 => from,
            (None, _) => self.free_number(),
        };
        self.labels[vertex] = to as u32;
        self.sizes[to] += 1;
        if let Some(from) = from {
            self.sizes[from] -= 1;
            if self.sizes[from] == 0 {
                self.empty(from as u32..from as u32 + 1);
            }
        }
        (from, to)
    }

    #[inline]
    fn free_number(&mut self) -> usize {
        let Some(run) = self.emptied.last_mut() else {
            self.sizes.push(0);
            return self.sizes.len() - 1;
        };
        run.end -= 1;
        let number = run.end as usize;
        self.emptied.pop_if(|run| run.start == run.end);
        number
    }

    /// Frees the numbers of these clusters, whose members have left in this order.
    #[inline(always)]
    pub(crate) fn empty(&mut self, clusters: Range<u32>) {
        self.sizes[clusters.start as usize..clusters.end as usize].fill(0);
        match self.emptied.last_mut() {
            Some(run) if run.end == clusters.start => run.end = clusters.end,
            _ => self.emptied.push(clusters),
        }
    }
}

/// The methods of [`Tally`](super::Tally) that a field `clusters` answers alone.
macro_rules! answer_from_clusters {
    () => {
        #[inline]
        fn vertices(&self) -> usize {
            self.clusters.labels.len()
        }

        #[inline]
        fn cluster_of(&self, vertex: usize) -> Option<usize> {
            self.clusters.of(vertex)
        }

        #[inline]
        fn size(&self, cluster: usize) -> usize {
            self.clusters
                .sizes
                .get(cluster)
                .map_or(0, |&size| size as usize)
        }
    };
}
pub(crate) use answer_from_clusters;
