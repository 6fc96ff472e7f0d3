//! The first rounds on a large sparse graph whose unlisted pairs are enemies.
//!
//! There a star of k leaves brings in k²/2 pairs, and proves all but one of its k pairs of friends.
//! So a good bound needs large stars, and a quick one needs few. The opening packs them greedily: it
//! takes long steps, and only rows that gain much and use no pair that earlier ones have used up.
//! It fades into the usual rounds, which converge where it would not.

use super::network::Network;

/// With fewer pairs rounds are cheap, and fractions that start whole are rounded to better partitions.
const MIN_PAIRS: usize = 1 << 14;
/// The fraction that friends start with. At 1, every star would be raised too far.
pub(super) const FIRST_FRACTION: f32 = 0.1;
/// At full strength, steps are this many times longer, and a row must be violated by this much.
const STRETCH: f64 = 4.0;
const VIOLATION: f64 = 0.9;
/// Used pairs are avoided down to this strength, which is for four rounds.
const AVOIDING: f64 = 0.1;
/// A pair is used up when it has less than this share of a multiplier left.
const USED_UP: f64 = 0.5;

/// Its strength, which starts at 1 and halves with each round, or is 0 if the graph has no opening.
#[derive(Clone, Copy)]
pub(super) struct Opening(f64);

/// What is asked of a new row.
#[derive(Clone, Copy, Default)]
pub(super) struct Demands {
    pub(super) violation: f32,
    /// No two leaves of a star have a pull above this.
    pub(super) leaf_pull: Option<f32>,
}

impl Opening {
    pub(super) fn of(network: &Network) -> Self {
        let is_large = network.permanent >= MIN_PAIRS;
        Self(f64::from(
            is_large && !network.is_dense && !network.is_neutral,
        ))
    }

    pub(super) fn is_on(self) -> bool {
        self.0 > 0.0
    }

    /// The factor on the usual step length.
    pub(super) fn stretch(self) -> f64 {
        1.0 + STRETCH * self.0
    }

    /// Begins a round in which a usual multiplier changes a pull by `step`.
    pub(super) fn next_round(&mut self, step: f64) -> Demands {
        let strength = self.0;
        self.0 /= 2.0;
        Demands {
            violation: (VIOLATION * strength) as f32,
            leaf_pull: (strength > AVOIDING).then_some((-USED_UP * step) as f32),
        }
    }
}
