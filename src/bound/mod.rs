//! The searches for lower bounds. None needs to be trusted: what they find goes to the verifier.

pub(crate) mod cover;
pub(crate) mod search;

use crate::random::Random;

/// A random number below `limit`, or 0. Its slight bias is nothing to a search, and its speed is.
#[inline]
fn below(random: &mut Random, limit: usize) -> usize {
    ((u128::from(rand::Rng::next_u64(random)) * limit as u128) >> 64) as usize
}

/// All the items, from a random one onwards and round to the start.
#[inline]
fn from_anywhere<'a, T>(
    items: &'a [T],
    random: &mut Random,
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let (before, after) = items.split_at(below(random, items.len()));
    after.iter().chain(before)
}
