//! The matrix of weights in the order of the clusters, reduced to a grid of bounded size.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::largest_first;
use crate::random::seeded;
use crate::sort::sort_by_key;
use crate::{Instance, Oracle, Partition, Weight};

/// The most cells along a side.
const SIDE: usize = 120;
/// How many vertices stand for each row of cells, where the pairs are not stored.
const SAMPLED: usize = 6;

/// What a cell stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coverage {
    OnePair,
    AllPairs,
    ListedPairs,
    SampledPairs,
}

pub(super) struct Raster {
    pub side: usize,
    pub coverage: Coverage,
    /// Row by row, the absolute weight per pair of friends together, enemies apart, friends apart
    /// and enemies together.
    pub cells: Vec<[f64; 4]>,
    /// The vertex of each row, if it has just one.
    pub vertices: Vec<usize>,
    /// Each cluster and its size, in the order of the rows.
    pub clusters: Vec<(usize, usize)>,
}

impl Raster {
    pub fn new(instance: &Instance, partition: &Partition) -> Self {
        let (count, sizes) = (partition.vertices(), partition.sizes());
        let side = count.min(SIDE);
        let order = largest_first(&sizes)
            .into_iter()
            .map(|cluster| cluster as usize);
        let clusters: Vec<_> = order.map(|cluster| (cluster, sizes[cluster])).collect();
        let (mut next, mut start) = (sizes, 0);
        for &(cluster, size) in &clusters {
            next[cluster] = start;
            start += size;
        }
        let places = partition.labels().map(|cluster| {
            next[cluster] += 1;
            next[cluster] - 1
        });
        let row_of = |place: usize| (place as u64 * side as u64 / count as u64) as usize;
        let first_of = |row: usize| (row as u64 * count as u64).div_ceil(side as u64) as usize;

        let mut cells = vec![[0.0; 4]; side * side];
        let mut add = |(a, row): (usize, usize), (b, column): (usize, usize), weight: Weight| {
            let together = partition.cluster_of(a) == partition.cluster_of(b);
            let kind = 2 * usize::from(together != (weight > 0)) + usize::from(weight <= 0);
            for at in [row * side + column, column * side + row] {
                cells[at][kind] += weight.unsigned_abs() as f64;
            }
        };
        // How many vertices of each row are looked at.
        let mut heights = vec![0.0; side];
        let mut vertices = Vec::new();
        let coverage = if let Some(sparse) = instance.as_sparse().filter(|_| count > side) {
            let rows: Vec<u8> = places.map(|place| row_of(place) as u8).collect();
            rows.iter()
                .for_each(|&row| heights[usize::from(row)] += 1.0);
            for (a, b, weight) in sparse.pairs() {
                add((a, rows[a].into()), (b, rows[b].into()), weight);
            }
            Coverage::ListedPairs
        } else {
            // Even steps through the integers would meet the same divisors again and again.
            let (mut random, mut chosen) = (seeded(1), FxHashMap::default());
            for (row, height) in heights.iter_mut().enumerate() {
                let (first, length) = (first_of(row), first_of(row + 1) - first_of(row));
                let parts = length.min(SAMPLED);
                for part in 0..parts {
                    let range =
                        (part * length / parts) as u64..((part + 1) * length / parts) as u64;
                    chosen.insert(first + random.random_range(range) as usize, row);
                }
                *height = parts as f64;
            }
            let sample = places.enumerate();
            let mut sample: Vec<_> = sample
                .filter_map(|(vertex, place)| Some((vertex, *chosen.get(&place)?)))
                .collect();
            sort_by_key(&mut sample, |&(_, row)| row);
            for (at, &a) in sample.iter().enumerate() {
                (sample[..at].iter()).for_each(|&b| add(a, b, instance.weight(a.0, b.0)));
            }
            if count == side {
                vertices.extend(sample.iter().map(|&(vertex, _)| vertex));
                Coverage::OnePair
            } else if count == sample.len() {
                Coverage::AllPairs
            } else {
                Coverage::SampledPairs
            }
        };
        for (at, cell) in cells.iter_mut().enumerate() {
            let (row, column) = (at / side, at % side);
            let pairs: f64 = heights[row] * (heights[column] - f64::from(u8::from(row == column)));
            *cell = cell.map(|weight| weight / pairs.max(1.0));
        }
        Self {
            side,
            coverage,
            cells,
            vertices,
            clusters,
        }
    }
}
