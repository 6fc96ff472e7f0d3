//! Dividing the work between annealing and perturbation, by what each has gained of late.
//!
//! Which of them pays differs from graph to graph, and no simple trait of a graph tells.

use crate::Total;
use crate::oracle::Graph;
use crate::solver::tuning::{LEAST_RATIO_IF_DENSE, PERTURBATION_RATIO, RATIO_DOWN, RATIO_UP};

#[derive(Clone, Copy)]
pub(super) struct Balance {
    /// The work of perturbation, as a multiple of the work of annealing.
    pub(super) ratio: f64,
    least: f64,
}

/// The conflicts that the two steps saved for one child.
#[derive(Clone, Copy, Default)]
pub(super) struct Gains {
    pub(super) annealing: Total,
    pub(super) perturbation: Total,
}

impl Balance {
    pub(super) fn new(graph: &impl Graph) -> Self {
        let least = if graph.as_dense().is_some() {
            LEAST_RATIO_IF_DENSE
        } else {
            PERTURBATION_RATIO.start
        };
        Self {
            ratio: RATIO_UP * least,
            least,
        }
    }

    /// Shifts work to the step that gained more for its work.
    pub(super) fn note(&mut self, gains: Gains) {
        let lead = gains.perturbation as f64 - self.ratio * gains.annealing as f64;
        if lead != 0.0 {
            let factor = if lead > 0.0 { RATIO_UP } else { RATIO_DOWN };
            self.ratio = (self.ratio * factor).clamp(self.least, PERTURBATION_RATIO.end);
        }
    }
}
