//! The pairs that are at all together, as lists of neighbours.

use crate::bound::relaxation::Relaxation;

/// Smaller fractions count as zero.
const NEGLIGIBLE: f32 = 1e-3;

#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub(super) to: u32,
    pub(super) pair: u32,
    /// A copy of the pair's pull, which spares a path search a cache miss for each arc.
    pub(super) pull: f32,
}

pub(super) struct Support {
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    /// By pair: where its two arcs are.
    places: Vec<[u32; 2]>,
}

impl Support {
    pub(super) fn new(relaxation: &Relaxation) -> Self {
        let network = &relaxation.network;
        let pairs = (0..).zip(&network.ends);
        let pairs = pairs.filter(|&(pair, _)| relaxation.fractions[pair as usize] > NEGLIGIBLE);
        let mut starts = vec![0; network.vertices() + 1];
        for &end in pairs.clone().flat_map(|(_, ends)| ends) {
            starts[end as usize] += 1;
        }
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut arcs = vec![Arc::default(); starts[network.vertices()]];
        let mut places = vec![[u32::MAX; 2]; network.pairs()];
        for (pair, &[a, b]) in pairs {
            let pull = relaxation.pulls[pair as usize];
            for (side, (from, to)) in [(a, b), (b, a)].into_iter().enumerate() {
                starts[from as usize] -= 1;
                arcs[starts[from as usize]] = Arc { to, pair, pull };
                places[pair as usize][side] = starts[from as usize] as u32;
            }
        }
        Self {
            starts,
            arcs,
            places,
        }
    }

    /// Brings the copies of these pairs' pulls up to date.
    pub(super) fn refresh(&mut self, pairs: &[u32], pulls: &[f32]) {
        for &pair in pairs {
            for place in self.places[pair as usize] {
                if let Some(arc) = self.arcs.get_mut(place as usize) {
                    arc.pull = pulls[pair as usize];
                }
            }
        }
    }

    pub(super) fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn arcs(&self, vertex: u32) -> &[Arc] {
        &self.arcs[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}
