//! How much each vertex would surely lose by any move, so that sweeps need not ask it again.
//!
//! One move changes any weight to a cluster by at most 1, so it takes at most 2 off a margin. A
//! margin M is at most half of the vertex's weight to its own cluster. Moves between clusters of
//! no more than M members therefore take nothing off it, and those are most moves.

use std::ops::Range;

use crate::oracle::Weight;

/// The vertices of a block share one record of the moves.
const BLOCK: usize = 4096;
/// Margins, and the sizes that moves touch, are told apart by their octave. No margin is in the last.
const OCTAVES: usize = 28;
/// The code of a vertex of which nothing is known.
const UNKNOWN: u8 = 0;
/// A sweep is calm while it makes fewer moves than this in a block.
const FEW_MOVES: u64 = BLOCK as u64 / 8;

/// For each octave, the moves whose larger cluster had a size in it.
type Moves = [u64; OCTAVES];

#[derive(Default)]
pub(super) struct Margins {
    /// A byte for each vertex, from the first sweep on.
    codes: Vec<u8>,
    moves: Moves,
    /// The moves that each block's codes allow for.
    allowed_for: Vec<Moves>,
    /// All moves, and their number when the sweep came to its current block.
    count: u64,
    count_before: u64,
    is_calm: bool,
    /// The latest answer of `doubtful`, with its block, its margin and the count of moves.
    latest: Option<((usize, Weight, u64), u8)>,
}

/// The margin plus 1, rounded down to four significant bits. Eight codes make an octave.
#[inline(always)]
pub(super) fn encode(margin: Weight) -> u8 {
    let value = margin.clamp(-1, (1 << (OCTAVES - 2)) - 2) + 1;
    let shift = (value | 8).ilog2() - 3;
    (8 * Weight::from(shift) + (value >> shift)) as u8
}

/// The least margin with this code.
fn decode(code: u8) -> Weight {
    let shift = (code / 8).max(1) - 1;
    (Weight::from(code - 8 * shift) << shift) - 1
}

#[inline(always)]
fn octave(number: u64) -> usize {
    ((number | 1).ilog2() as usize).min(OCTAVES - 1)
}

impl Margins {
    /// Whether the sweep has made few moves of late, so that margins are worth finding.
    #[inline]
    pub(super) fn is_calm(&self) -> bool {
        self.is_calm
    }

    /// Notes a move of a vertex between clusters that have at most `size` members with it.
    #[inline(always)]
    pub(super) fn moved(&mut self, vertex: usize, size: usize) {
        self.moves[octave(size as u64)] += 1;
        self.count += 1;
        self.record(vertex, -1);
    }

    /// Notes so many moves, after which no margin holds.
    #[inline]
    pub(super) fn forget_all(&mut self, moves: usize) {
        self.moves[OCTAVES - 1] += 1 << OCTAVES;
        self.count += moves as u64 + 1;
    }

    /// Notes a vertex's margin. A negative one says that nothing is known.
    #[inline(always)]
    pub(super) fn record(&mut self, vertex: usize, margin: Weight) {
        if let Some(code) = self.codes.get_mut(vertex) {
            *code = encode(margin);
        }
    }

    /// The most that moves may have taken off the margins in a block, for each octave.
    fn losses(&self, block: usize) -> [Weight; OCTAVES] {
        let (mut losses, mut sum) = ([0; OCTAVES], 0);
        for octave in (0..OCTAVES).rev() {
            sum += self.moves[octave] - self.allowed_for[block][octave];
            losses[octave] = 2 * sum as Weight;
        }
        losses
    }

    /// Follows a sweep of `all` vertices to the block of this one, and takes the moves so far off
    /// its margins.
    pub(super) fn enter(&mut self, vertex: usize, all: usize) {
        self.is_calm = self.count - self.count_before < FEW_MOVES.min(all as u64 / 8);
        (self.count_before, self.latest) = (self.count, None);
        if self.codes.is_empty() {
            self.codes = vec![UNKNOWN; all];
            self.allowed_for = vec![self.moves; all.div_ceil(BLOCK)];
        }
        let (block, losses) = (vertex / BLOCK, self.losses(vertex / BLOCK));
        let codes = &mut self.codes[block * BLOCK..all.min((block + 1) * BLOCK)];
        self.allowed_for[block] = self.moves;
        if losses[OCTAVES - 1] >= 1 << OCTAVES {
            codes.fill(UNKNOWN);
        } else if losses[0] > 0 {
            let less = |margin: Weight| encode(margin - losses[octave(margin.max(0) as u64)]);
            let aged: [u8; 256] = std::array::from_fn(|code| less(decode(code as u8)));
            codes
                .iter_mut()
                .for_each(|code| *code = aged[usize::from(*code)]);
        }
    }

    /// The part of a span that is in its first block, and the largest code there that may stand for
    /// less than `margin`. There is none before the first sweep.
    #[inline]
    pub(super) fn doubtful(
        &mut self,
        span: Range<usize>,
        margin: Weight,
    ) -> Option<(Range<usize>, u8)> {
        let block = span.start / BLOCK;
        let key = (block, margin, self.count);
        if span.is_empty() || self.codes.is_empty() {
            return None;
        } else if self.latest.is_none_or(|latest| latest.0 != key) {
            self.latest = Some((key, encode(self.least_sure(block, margin) - 1)));
        }
        Some((
            span.start..span.end.min((block + 1) * BLOCK),
            self.latest?.1,
        ))
    }

    /// A recorded margin from which on at least `margin` is left.
    fn least_sure(&self, block: usize, margin: Weight) -> Weight {
        let mut needed = margin;
        for octave in (0..OCTAVES).rev() {
            let moves = self.moves[octave] - self.allowed_for[block][octave];
            needed = needed.saturating_add(2 * moves as Weight);
            if needed > 1 << octave {
                return needed.min((2 << octave).max(margin));
            }
        }
        needed
    }

    #[inline(always)]
    pub(super) fn codes(&mut self, span: Range<usize>) -> &mut [u8] {
        &mut self.codes[span]
    }

    /// The first of these vertices whose code is at most `doubtful`.
    #[inline(always)]
    pub(super) fn first_doubtful(&self, span: Range<usize>, doubtful: u8) -> Option<usize> {
        let codes = &self.codes[span.clone()];
        if *codes.first()? <= doubtful {
            return Some(span.start);
        }
        let mut first = span.start;
        for run in codes.as_chunks::<32>().0 {
            let mut found = 0u32;
            for (at, &code) in run.iter().enumerate() {
                found |= u32::from(code <= doubtful) << at;
            }
            if found != 0 {
                return Some(first + found.trailing_zeros() as usize);
            }
            first += 32;
        }
        (first..span.end).find(|&vertex| self.codes[vertex] <= doubtful)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// The twin keeps each margin exactly, with what the moves have left of it.
    #[test]
    fn no_vertex_is_sure_of_more_than_its_margin_has_left() {
        let (random, all) = (&mut crate::random::seeded(1), BLOCK + 200);
        let mut any = |most: usize| random.random_range(0..most) >> random.random_range(0..14);
        let (mut margins, mut twin, mut sure) = (Margins::default(), vec![(-1, -1); all], 0);
        margins.enter(0, all);
        for _ in 0..20_000 {
            let (vertex, number) = (all - 1 - any(400), any(20_000) as Weight);
            match any(4000) % 8 {
                0..4 => {
                    margins.moved(vertex, number as usize + 1);
                    twin[vertex] = (-1, -1);
                    let touched = twin[all - 400..].iter_mut().filter(|own| number >= own.0);
                    touched.for_each(|own| own.1 -= 2);
                }
                4 => margins.enter(vertex, all),
                5 => {
                    let (span, doubtful) = margins.doubtful(vertex..all, number).unwrap();
                    let end = margins.first_doubtful(span.clone(), doubtful);
                    let skipped = &twin[vertex..end.unwrap_or(span.end)];
                    assert!(skipped.iter().all(|own| own.1 >= number));
                    sure += skipped.len();
                }
                _ => {
                    margins.record(vertex, number);
                    twin[vertex] = (number, number);
                }
            }
        }
        assert!(sure > 20, "{sure}");
    }
}
