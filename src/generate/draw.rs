//! The random draws of the generators. They use only the generator's raw bits and `libm`, so that
//! no change in a library or a platform can change an instance.

use std::ops::Range;

use crate::parallel;
use rand::Rng;

use crate::random::{self, Random};
use crate::{Result, Weight, memory};

/// How many rows share one random stream. Changing this changes every sparse instance.
const ROWS_PER_STREAM: usize = 1024;

pub(super) type Edge = (u32, u32, Weight);

/// A number from 0 up to, and not including, 1.
fn unit(random: &mut Random) -> f64 {
    (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

/// A number below `bound`, with a bias of at most `bound / 2^64`.
pub(super) fn below(random: &mut Random, bound: usize) -> usize {
    ((u128::from(random.next_u64()) * bound as u128) >> 64) as usize
}

/// The numbers below `count` in random order.
pub(super) fn permutation(random: &mut Random, count: usize) -> Vec<u32> {
    let mut numbers: Vec<u32> = (0..count as u32).collect();
    for last in 1..count {
        numbers.swap(last, below(random, last + 1));
    }
    numbers
}

/// 1 with the given probability, and otherwise -1.
pub(super) fn sign(random: &mut Random, probability: f64) -> Weight {
    if unit(random) < probability { 1 } else { -1 }
}

/// Picks each of a long run of candidates with one probability, in time proportional to the
/// picks: the gaps between them are geometric, and so can be drawn directly.
pub(super) struct Picker {
    log_miss: f64,
    /// How many candidates to pass over before the next pick.
    gap: u64,
}

impl Picker {
    pub fn new(probability: f64, random: &mut Random) -> Self {
        let mut picker = Self {
            log_miss: libm::log1p(-probability),
            gap: 0,
        };
        picker.draw_gap(random);
        picker
    }

    fn draw_gap(&mut self, random: &mut Random) {
        // The cast saturates, which is right for gaps longer than any run.
        let gap = libm::log(1.0 - unit(random)) / self.log_miss;
        self.gap = if self.log_miss == 0.0 {
            u64::MAX
        } else {
            gap as u64
        };
    }

    /// Continues the run with `candidates`.
    pub fn pick(
        &mut self,
        mut candidates: Range<usize>,
        random: &mut Random,
        mut visit: impl FnMut(usize, &mut Random),
    ) {
        while self.gap < candidates.len() as u64 {
            let picked = candidates.start + self.gap as usize;
            visit(picked, random);
            candidates.start = picked + 1;
            self.draw_gap(random);
        }
        self.gap -= candidates.len() as u64;
    }
}

/// Refuses a graph that would not fit while it is built.
pub(super) fn ensure_fits(vertices: usize, edges: f64) -> Result<()> {
    let bytes = 40.0 * edges + 32.0 * vertices as f64;
    memory::ensure(
        bytes as u64,
        format_args!("a graph of about {edges:.0} edges"),
    )
}

/// The edges of all rows, drawn in parallel with one random stream for each fixed run of rows.
pub(super) fn edges_by_rows(
    rows: usize,
    seed: u64,
    draw: impl Fn(Range<usize>, &mut Random, &mut Vec<Edge>) + Sync,
) -> Vec<Edge> {
    let chunk = |index: usize| {
        let (first, mut edges) = (index * ROWS_PER_STREAM, Vec::new());
        let mut random = stream(seed, 1 + index as u64);
        draw(
            first..rows.min(first + ROWS_PER_STREAM),
            &mut random,
            &mut edges,
        );
        edges
    };
    let chunks = rows.div_ceil(ROWS_PER_STREAM);
    let mut edges = Vec::new();
    // In batches, so that the pieces are never all held beside the whole.
    for first in (0..chunks).step_by(64) {
        for piece in parallel::map(first..chunks.min(first + 64), chunk) {
            edges.extend(piece);
        }
    }
    edges
}

/// A generator's stream, apart from those that solvers and random partitions take from a seed.
pub(super) fn stream(seed: u64, index: u64) -> Random {
    random::stream(seed, (1 << 63) + index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_candidate_is_picked_with_the_probability() {
        for probability in [0.0, 0.02, 0.7, 1.0] {
            let mut random = stream(1, 0);
            let mut picker = Picker::new(probability, &mut random);
            let mut picks = [0; 7];
            for _ in 0..20_000 {
                picker.pick(0..3, &mut random, |at, _| picks[at] += 1);
                picker.pick(3..7, &mut random, |at, _| picks[at] += 1);
            }
            let spread = 4.0 * (20_000.0 * probability * (1.0 - probability)).sqrt();
            for count in picks {
                assert!(
                    (f64::from(count) - 20_000.0 * probability).abs() <= spread,
                    "{picks:?}"
                );
            }
        }
    }
}
