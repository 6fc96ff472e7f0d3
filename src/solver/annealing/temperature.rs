//! Temperatures calibrated to an instance, from a sample of what its moves would lose.
//!
//! `libm` gives the same exponentials on every platform, which the standard library does not.

use std::ops::Range;

use rand::{Rng, RngExt};

use super::Layer;
use crate::solver::tuning::{FROZEN, SWEEPS_FOR_FULL_HEAT};
use crate::{Run, Tally, Weight};

const SAMPLE: usize = 400;
/// A sample tells the temperature for a share if that would accept so many of its moves.
const RESOLUTION: f64 = 4.0;
/// A sample grows to at most one vertex in this many.
const SPARSEST_SAMPLE: usize = 100;

/// The share of worsening moves to start from: `acceptance`, or less in a short run.
pub(crate) fn affordable_heat(acceptance: f64, sweeps: f64) -> f64 {
    let length = (sweeps.max(1.0) / SWEEPS_FOR_FULL_HEAT).min(1.0);
    acceptance * length * length
}

/// A geometric fall from one temperature to another, in units of weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    pub(crate) hot: f64,
    pub(crate) cold: f64,
    /// The fall follows this power of the time, so above 1 it stays longer near `hot`.
    pub(crate) linger: f64,
    /// The geometric mean of the losses that set the temperatures.
    pub(crate) typical_loss: f64,
}

impl Cooling {
    /// The temperature when `fraction` of the schedule is done.
    pub(crate) fn at(self, fraction: f64) -> f64 {
        self.hot * libm::pow(self.cold / self.hot, libm::pow(fraction, self.linger))
    }
}

/// What the best moves of some vertices would lose, leaving out those that lose nothing.
pub(crate) struct Losses {
    losses: Vec<f64>,
    /// How many more are too large ever to be accepted.
    prohibitive: usize,
}

impl Losses {
    pub(super) fn sample<T: Tally, L: Layer<T>>(tally: &mut T, run: &mut Run) -> Self {
        Self::draw::<T, L>(tally, SAMPLE, None, run)
    }

    /// A sample large enough to hold some of the few moves that these shares would accept.
    pub(super) fn sample_for<T: Tally, L: Layer<T>>(
        tally: &mut T,
        acceptance: &Range<f64>,
        run: &mut Run,
    ) -> Self {
        let first = Self::sample::<T, L>(tally, run);
        let size = ((RESOLUTION / acceptance.end) as usize).min(tally.vertices() / SPARSEST_SAMPLE);
        if size <= SAMPLE {
            return first;
        }
        // A tally is far quicker when it need not work out a large loss.
        let hot = first.temperature(acceptance.start.max(RESOLUTION / SAMPLE as f64));
        Self::draw::<T, L>(tally, size, Some((f64::from(FROZEN) * hot) as Weight), run)
    }

    fn draw<T: Tally, L: Layer<T>>(
        tally: &mut T,
        size: usize,
        largest: Option<Weight>,
        run: &mut Run,
    ) -> Self {
        let vertices = tally.vertices();
        let min_gain = largest.map_or(Weight::MIN, |loss| -loss);
        let (mut losses, mut prohibitive) = (Vec::new(), 0);
        for index in 0..vertices.min(size) {
            if run.should_stop() {
                break;
            }
            let vertex = match vertices <= size {
                true => index,
                false => run.random().random_range(0..vertices as u32) as usize,
            };
            let loss = L::loss(tally, vertex, min_gain, run.random().next_u32());
            prohibitive += usize::from(loss.is_none() && largest.is_some());
            losses.extend(loss.filter(|&loss| loss > 0).map(|loss| loss as f64));
        }
        Self {
            losses,
            prohibitive,
        }
    }

    /// The cooling from one share of accepted moves to another.
    pub(crate) fn cooling(&self, start_acceptance: f64, end_acceptance: f64) -> Cooling {
        let logarithms: f64 = self.losses.iter().copied().map(libm::log).sum();
        Cooling {
            typical_loss: libm::exp(logarithms / self.losses.len().max(1) as f64),
            hot: self.temperature(start_acceptance),
            cold: self.temperature(end_acceptance),
            linger: 1.0,
        }
    }

    /// The temperature that would accept this share of the moves, by bisection on its logarithm.
    pub(crate) fn temperature(&self, acceptance: f64) -> f64 {
        let losses = if self.losses.is_empty() {
            &[1.0]
        } else {
            &self.losses[..]
        };
        let scale = 1.0 + self.prohibitive as f64 / losses.len() as f64;
        let acceptance = (acceptance * scale).min(acceptance.max(0.9));
        // The answer lies between those for the smallest and the largest loss alone.
        let alone = |loss: f64| loss / -libm::log(acceptance);
        let mut low = alone(losses.iter().copied().fold(f64::MAX, f64::min));
        let mut high = alone(losses.iter().copied().fold(0.0, f64::max));
        while high > 1.02 * low {
            let middle = (low * high).sqrt();
            let accepted: f64 = losses.iter().map(|loss| libm::exp(-loss / middle)).sum();
            if accepted < acceptance * losses.len() as f64 {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }
}
