//! The best move of each vertex. What it would add to the conflicts is the vertex's margin.

use std::cmp::Reverse;
#[cfg(feature = "cli")]
use std::io::Write;

use super::largest_first;
use crate::oracle::{Move, Sparse, ensure_run_fits};
use crate::{Instance, Oracle, Partition, Result, Tally, Weight, memory};

/// The weight from a vertex to a cluster, or to none. The greater is the better, and among equal
/// weights that is to be alone, and then the lowest cluster.
type Offer = (Weight, Reverse<Option<usize>>);

fn offer(weight: Weight, cluster: usize) -> Option<Offer> {
    Some((weight, Reverse(Some(cluster))))
}

impl Instance {
    /// The best move of each vertex, to another cluster or to a new one, whatever any constraints
    /// say. The vertex's margin is minus the gain: the conflicts that the move would add. Only the
    /// vertex of an instance of one has no move.
    ///
    /// # Errors
    /// If the partition is of another instance, or the moves would not fit in memory.
    pub fn best_moves(&self, partition: &Partition) -> Result<Vec<Option<Move>>> {
        self.check_covers(partition)?;
        ensure_run_fits(self)?;
        let bytes = partition.vertices() as u64 * (size_of::<Option<Move>>() as u64 + 8);
        memory::ensure(bytes.saturating_add(self.memory()), "finding the margins")?;
        // Clusters are numbered in order of their first vertex, both here and in a tally.
        let (mut tally, mut founded) = (self.tally(), 0);
        for (vertex, cluster) in partition.labels().enumerate() {
            tally.place(vertex, Some(cluster).filter(|&cluster| cluster < founded));
            founded = founded.max(cluster + 1);
        }
        let sizes = partition.sizes();
        let smallest_first: Vec<usize> = (largest_first(&sizes).iter().rev())
            .map(|&cluster| cluster as usize)
            .collect();
        let mut even = smallest_first.clone();
        even.retain(|&cluster| sizes[cluster].is_multiple_of(2));

        let best_move = |(vertex, own): (usize, usize)| {
            let mut best = (sizes[own] > 1).then_some((0, Reverse(None)));
            tally.candidates(vertex, |cluster, weight| {
                best = best.max(offer(weight, cluster))
            });
            // A vertex that is alone, and that nothing attracts, has only the least bad cluster.
            if best.is_none_or(|best| best.0 < 0) {
                let mut others = smallest_first.iter().copied().filter(|&other| other != own);
                best = match self.as_sparse() {
                    Some(sparse) => least_bad(sparse, vertex, partition, &sizes, &mut others),
                    None => {
                        let weight_to = &mut |cluster| tally.weight_to(vertex, cluster);
                        scan(&mut others, self.gcd().map(|_| &even[..]), weight_to)
                    }
                };
            }
            let (weight, Reverse(to)) = best?;
            Some(Move::new(to, weight - tally.weight_to(vertex, own)))
        };
        Ok(partition.labels().enumerate().map(best_move).collect())
    }

    /// Writes `vertex,cluster,margin,to`, from the smallest margin up.
    #[cfg(feature = "cli")]
    pub(crate) fn print_margins(
        &self,
        partition: &Partition,
        separator: u8,
        out: &mut dyn Write,
    ) -> Result<()> {
        let moves = self.best_moves(partition)?;
        let mut order: Vec<u32> = (0..moves.len() as u32).collect();
        order.sort_by_key(|&vertex| Reverse(moves[vertex as usize].map(|best| best.gain)));
        let tab = char::from(separator);
        let mut row = format!("vertex{tab}cluster{tab}margin{tab}to\n").into_bytes();
        for vertex in order.into_iter().map(|vertex| vertex as usize) {
            self.push_cell(vertex, &mut row);
            let (margin, to) = moves[vertex].map_or_else(Default::default, |best| {
                let to = best.to.map_or("new".to_owned(), |to| to.to_string());
                (self.scale().format((-best.gain).into()), to)
            });
            let cluster = partition.cluster_of(vertex);
            writeln!(row, "{tab}{cluster}{tab}{margin}{tab}{to}")?;
            out.write_all(&row)?;
            row.clear();
        }
        Ok(())
    }
}

/// Of the clusters that hold no neighbour, none is better than the smallest.
fn least_bad(
    graph: &Sparse,
    vertex: usize,
    partition: &Partition,
    sizes: &[usize],
    mut smallest_first: impl Iterator<Item = usize>,
) -> Option<Offer> {
    let background = |cluster: usize| graph.unlisted() * sizes[cluster] as Weight;
    let mut links: Vec<(usize, Weight)> = (graph.neighbours(vertex))
        .map(|(other, weight)| (partition.cluster_of(other), weight - graph.unlisted()))
        .collect();
    links.sort_unstable();
    let is_strange = |cluster: &usize| links.binary_search_by_key(cluster, |link| link.0).is_err();
    let stranger = smallest_first.find(is_strange);
    let near = links.chunk_by(|a, b| a.0 == b.0).map(|links| {
        let bonus: Weight = links.iter().map(|link| link.1).sum();
        offer(bonus + background(links[0].0), links[0].0)
    });
    let far = stranger.and_then(|cluster| offer(background(cluster), cluster));
    near.fold(far, Option::max)
}

/// The best of clusters to none of which the weight is positive. Where every pair weighs 1 or −1,
/// only the `even` ones can improve on −1.
fn scan(
    clusters: &mut dyn Iterator<Item = usize>,
    even: Option<&[usize]>,
    weight_to: &mut dyn FnMut(usize) -> Weight,
) -> Option<Offer> {
    let mut best = None;
    for cluster in clusters {
        let weight = weight_to(cluster);
        best = best.max(offer(weight, cluster));
        match (weight, even) {
            (0, _) => break,
            (-1, Some(even)) => return best.max(scan(&mut even.iter().copied(), None, weight_to)),
            _ => {}
        }
    }
    best
}
