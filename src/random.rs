//! Random numbers that are the same on every platform.

use rand::{Rng, RngExt, SeedableRng};

/// The one generator. `StdRng` and `SmallRng` may change between platforms and releases.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// The generator for a seed.
pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// One of many independent generators for a seed, so that parallel work needs no shared state.
pub(crate) fn stream(seed: u64, index: u64) -> Random {
    seeded(seeded(seed).next_u64() ^ index.wrapping_mul(0xd134_2543_de82_ef95))
}

/// A number whose logarithm is uniform: each order of magnitude in the range is equally likely.
pub(crate) fn log_uniform(range: std::ops::Range<f64>, random: &mut impl Rng) -> f64 {
    range.start * libm::pow(range.end / range.start, random.random())
}

/// A hash whose sums tell sets apart, whatever their order.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let spread = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
