//! Fast random draws for the searches.

use rand::seq::SliceRandom;

use crate::random::Random;

/// A random number below `limit`, or 0. Its slight bias is nothing to a search, and its speed is.
#[inline]
pub(super) fn below(random: &mut Random, limit: usize) -> usize {
    ((u128::from(rand::Rng::next_u64(random)) * limit as u128) >> 64) as usize
}

/// All the items, from a random one onwards and round to the start.
#[inline]
pub(super) fn from_anywhere<'a, T>(
    items: &'a [T],
    random: &mut Random,
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let (before, after) = items.split_at(below(random, items.len()));
    after.iter().chain(before)
}

/// The numbers below `count`, in random order.
pub(super) fn shuffled(count: usize, random: &mut Random) -> Vec<u32> {
    let mut numbers: Vec<u32> = (0..count as u32).collect();
    numbers.shuffle(random);
    numbers
}
