//! From a list of pairs to sorted rows.
//!
//! Writing each link straight to its row would miss the cache every time. So links go first to one
//! of a few hundred *buckets* of consecutive rows, and each bucket is then sorted within the cache.

use crate::parallel;

use super::{Link, Links, Sparse};
use crate::oracle::{Total, Weight, ensure_fits, ensure_total_fits};
use crate::{Error, Result, partition};

const BUCKETS: usize = 512;
/// A small graph has one bucket for this many pairs.
const BUCKET_PAIRS: usize = 1 << 12;

/// Each thread that deals links into buckets reads every pair, so a few are enough.
const MAX_DEALERS: usize = 4;

/// Less work than this stays on one thread.
const BATCH: usize = 1 << 16;

impl Sparse {
    /// The graph on the vertices `0..vertices` with these `(a, b, weight)` pairs. A pair listed more
    /// than once, in either direction, has the sum of its weights, and loops are dropped.
    ///
    /// It is an error if a vertex is out of range, if `unlisted` is positive, or if the absolute
    /// weights add up to more than 2⁶¹.
    pub fn new(vertices: usize, pairs: Vec<(u32, u32, Weight)>, unlisted: Weight) -> Result<Self> {
        let bytes = (vertices as u64)
            .saturating_mul(20)
            .saturating_add(28 * pairs.len() as u64);
        ensure_fits(vertices, bytes, "a graph of")?;
        if unlisted > 0 {
            return Err(Error::input(
                "unlisted pairs must be neutral or enemies, not friends",
            ));
        }
        let shift = (vertices / BUCKETS.min(1 + pairs.len() / BUCKET_PAIRS))
            .next_power_of_two()
            .ilog2()
            .clamp(4, 16);
        let sizes = check_and_count(vertices, &pairs, unlisted, shift)?;

        let empty = |&size: &usize| Bucket {
            links: Links::new(vertices, size),
            rows: Vec::with_capacity(size),
        };
        let mut buckets: Vec<Bucket> = sizes.iter().map(empty).collect();
        deal(&pairs, &mut buckets, shift);
        drop(pairs);

        let mut starts = vec![0; vertices + 1];
        let jobs = buckets.into_iter().zip(starts[1..].chunks_mut(1 << shift));
        let sort = |scratch: &mut _, (bucket, degrees): (Bucket, _)| {
            bucket.sort(degrees, unlisted, scratch)
        };
        let links = Links::concat(vertices, parallel::map_with(jobs, Vec::new, sort));
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        Ok(Self {
            starts,
            links,
            masses: vec![1; vertices],
            total_mass: vertices as u32,
            unlisted,
            largest_bound: None,
        })
    }
}

/// The number of links that start in each bucket of `1 << shift` rows.
fn check_and_count(
    vertices: usize,
    pairs: &[(u32, u32, Weight)],
    unlisted: Weight,
    shift: u32,
) -> Result<Vec<usize>> {
    let mut sizes = vec![0; vertices.div_ceil(1 << shift)];
    let mut total = -Total::from(unlisted) * partition::pairs(vertices as u64);
    for &(a, b, weight) in pairs {
        if a.max(b) as usize >= vertices {
            return Err(Error::input(format_args!(
                "the pair ({a}, {b}) is outside a graph of {vertices} vertices"
            )));
        }
        if a != b {
            sizes[(a >> shift) as usize] += 1;
            sizes[(b >> shift) as usize] += 1;
            total += Total::from(weight).abs();
        }
    }
    ensure_total_fits(total)?;
    Ok(sizes)
}

fn deal(pairs: &[(u32, u32, Weight)], buckets: &mut [Bucket], shift: u32) {
    let dealers = rayon::current_num_threads()
        .min(MAX_DEALERS)
        .min(1 + pairs.len() / BATCH);
    let share = buckets.len().div_ceil(dealers).max(1);
    parallel::map(
        buckets.chunks_mut(share).enumerate(),
        |(dealer, buckets)| {
            for &(a, b, bonus) in pairs.iter().filter(|(a, b, _)| a != b) {
                for (from, to) in [(a, b), (b, a)] {
                    let index = ((from >> shift) as usize).wrapping_sub(dealer * share);
                    if let Some(bucket) = buckets.get_mut(index) {
                        bucket.links.push(Link { to, bonus });
                        bucket.rows.push((from & ((1 << shift) - 1)) as u16);
                    }
                }
            }
        },
    );
}

struct Bucket {
    links: Links,
    /// The row of each link, counted from the bucket's first.
    rows: Vec<u16>,
}

impl Bucket {
    /// Orders the links by row and neighbour, adds up repeats, and turns weights into bonuses over
    /// `unlisted`. `degrees` starts as zeros and ends as the length of each row.
    fn sort(self, degrees: &mut [usize], unlisted: Weight, scratch: &mut Vec<Link>) -> Links {
        let (Self { mut links, rows }, ends) = (self, degrees);
        rows.iter().for_each(|&row| ends[row as usize] += 1);
        let mut start = 0;
        for end in ends.iter_mut() {
            start += std::mem::replace(end, start);
        }
        scratch.resize(rows.len(), Link::default());
        for (link, &row) in links.range(0..rows.len()).zip(&rows) {
            scratch[ends[row as usize]] = link;
            ends[row as usize] += 1;
        }
        links.clear();
        start = 0;
        for end in ends {
            let row = &mut scratch[std::mem::replace(&mut start, *end)..*end];
            row.sort_unstable_by_key(|link| link.to);
            let before = links.len();
            for repeats in row.chunk_by(|a, b| a.to == b.to) {
                let bonus = repeats.iter().map(|link| link.bonus).sum::<Weight>() - unlisted;
                links.push(Link {
                    bonus,
                    ..repeats[0]
                });
            }
            *end = links.len() - before;
        }
        links
    }
}
