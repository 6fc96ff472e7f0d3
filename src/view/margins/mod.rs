//! The best move of each vertex. What it would add to the conflicts is the vertex's margin.
//!
//! A tally finds the clusters that attract a vertex. A *stray* is alone and attracted by none, so its
//! best move is to the cluster that repels it least, which each kind of oracle finds in its own way.

mod integers;
mod strays;

use std::cmp::Reverse;
#[cfg(feature = "cli")]
use std::io::Write;

use crate::oracle::{Move, ensure_run_fits};
use crate::{Instance, Oracle, Partition, Result, Tally, Weight, memory};

/// The weight from a vertex to a cluster, or to none. The greater is the better, and among equal
/// weights that is to be alone, and then the lowest cluster.
type Offer = (Weight, Reverse<Option<usize>>);

type ShouldStop<'a> = dyn Fn() -> bool + Sync + 'a;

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
        let moves = self.best_moves_until(partition, &|| false)?;
        Ok(moves.expect("nothing stops the search"))
    }

    /// The same, or `None` once `should_stop` says so. That is asked for about every vertex.
    ///
    /// # Errors
    /// As [`best_moves`](Self::best_moves).
    pub fn best_moves_until(
        &self,
        partition: &Partition,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Vec<Option<Move>>>> {
        self.check_covers(partition)?;
        ensure_run_fits(self)?;
        let bytes = partition.vertices() as u64 * (size_of::<Option<Offer>>() as u64 + 8);
        memory::ensure(bytes.saturating_add(self.memory()), "finding the margins")?;
        Ok(self.find_best_moves(partition, should_stop))
    }

    fn find_best_moves(
        &self,
        partition: &Partition,
        should_stop: &ShouldStop,
    ) -> Option<Vec<Option<Move>>> {
        let sizes = partition.sizes();
        // An integer may have most others as friends, and a tally would visit each that is alone.
        let is_tallied = |cluster: usize| sizes[cluster] > 1 || self.gcd().is_none();
        let mut tally = Tallied::new(self.tally(), partition, &is_tallied, should_stop)?;
        let mut offers = Vec::with_capacity(partition.vertices());
        for (vertex, own) in partition.labels().enumerate() {
            if should_stop() {
                return None;
            }
            let alone = (sizes[own] > 1).then_some((0, Reverse(None)));
            offers.push(alone.max(tally.best_candidate(vertex)));
        }

        let mut margins = Margins {
            partition,
            sizes: &sizes,
            offers: &mut offers,
            weight_to: &mut |vertex, cluster| tally.weight_to(vertex, cluster),
            should_stop,
        };
        match (self.as_sparse(), self.gcd()) {
            (Some(graph), _) => margins.place_strays_by_neighbours(graph),
            (_, Some(integers)) => margins.complete_by_primes(integers),
            _ => margins.place_strays_by_scanning(self),
        }?;

        let best_move = |(vertex, best): (usize, Option<Offer>)| {
            let staying = tally.weight_to(vertex, partition.cluster_of(vertex));
            let best = best.map(|(weight, Reverse(to))| Move::new(to, weight - staying));
            (!should_stop()).then_some(best)
        };
        offers.into_iter().enumerate().map(best_move).collect()
    }

    /// Writes `vertex,cluster,margin,to`, from the smallest margin up.
    #[cfg(feature = "cli")]
    pub(crate) fn print_margins(
        &self,
        partition: &Partition,
        moves: &[Option<Move>],
        separator: u8,
        out: &mut dyn Write,
    ) -> Result<()> {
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

/// The best offer so far to each vertex, and what it takes to find better ones. Its methods give
/// `None` if they are stopped.
struct Margins<'a> {
    partition: &'a Partition,
    sizes: &'a [usize],
    offers: &'a mut [Option<Offer>],
    weight_to: &'a mut dyn FnMut(usize, usize) -> Weight,
    should_stop: &'a ShouldStop<'a>,
}

impl Margins<'_> {
    fn is_stray(&self, vertex: usize) -> bool {
        self.offers[vertex].is_none_or(|best| best.0 < 0)
    }

    fn consider(&mut self, vertex: usize, offer: Option<Offer>) {
        self.offers[vertex] = self.offers[vertex].max(offer);
    }

    /// Considers a cluster that is in the tally.
    fn weigh(&mut self, vertex: usize, cluster: usize) {
        let weight = (self.weight_to)(vertex, cluster);
        self.consider(vertex, offer(weight, cluster));
    }
}

/// A tally of some clusters of a partition, which answers in the partition's numbers.
struct Tallied<T> {
    tally: T,
    /// By cluster of the partition: its number in the tally.
    numbers: Vec<Option<u32>>,
    /// The other way round.
    clusters: Vec<u32>,
}

impl<T: Tally> Tallied<T> {
    fn new(
        mut tally: T,
        partition: &Partition,
        is_tallied: &dyn Fn(usize) -> bool,
        should_stop: &ShouldStop,
    ) -> Option<Self> {
        let (mut numbers, mut clusters) = (vec![None; partition.clusters()], Vec::new());
        for (vertex, cluster) in partition.labels().enumerate() {
            match numbers[cluster] {
                _ if should_stop() => return None,
                Some(number) => drop(tally.place(vertex, Some(number as usize))),
                None if is_tallied(cluster) => {
                    numbers[cluster] = Some(tally.place(vertex, None) as u32);
                    clusters.push(cluster as u32);
                }
                None => {}
            }
        }
        Some(Self {
            tally,
            numbers,
            clusters,
        })
    }

    fn best_candidate(&mut self, vertex: usize) -> Option<Offer> {
        let mut best = None;
        self.tally.candidates(vertex, |number, weight| {
            best = best.max(offer(weight, self.clusters[number] as usize));
        });
        best
    }

    /// It is 0 for a cluster that is not tallied, which is right for a vertex that is alone in it.
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        self.numbers[cluster].map_or(0, |number| self.tally.weight_to(vertex, number as usize))
    }
}
