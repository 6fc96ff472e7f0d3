//! What annealing asks of the rules that it works under.

use rand::Rng;

use super::Cooling;
use crate::oracle::Move;
use crate::solver::local_search::descend;
use crate::solver::search::Search;
use crate::{Run, Tally, Weight};

pub(crate) enum Response {
    Move(Move),
    Wait,
    /// Every move loses so much that the vertex need not be asked for a while.
    Rest,
}

/// Rules on a tally, which a walk may break at a price. The defaults are for no rules.
pub(crate) trait Layer<T: Tally> {
    /// What a vertex's best move would lose, if it gains `min_gain`. This sets the temperatures.
    fn loss(tally: &mut T, vertex: usize, min_gain: Weight, salt: u32) -> Option<Weight> {
        Some(-tally.best_move(vertex, min_gain, salt)?.gain)
    }

    /// Sets the prices for a walk.
    fn begin(&mut self, _: &T, _: &mut Cooling) {}

    /// Adjusts them before so many more visits, with `fraction` of the walk done.
    fn adjust(&mut self, _: &T, _visits: usize, _temperature: f64, _fraction: f64) {}

    /// Whether prices may reward a move that the tally would pass over.
    fn rewards_moves(&self) -> bool {
        false
    }

    /// Takes a vertex's best move if it loses no more than the tolerance. The vertex rests if the
    /// loss is also above the second number.
    #[inline]
    fn respond(
        &mut self,
        tally: &mut T,
        vertex: usize,
        (tolerance, frozen): (f32, f32),
        run: &mut Run,
    ) -> Response {
        let (bearable, frozen) = (-(tolerance as Weight), -(frozen as Weight));
        match tally.best_move(vertex, frozen.min(bearable), run.random().next_u32()) {
            Some(step) if step.gain >= bearable => Response::Move(step),
            Some(_) => Response::Wait,
            None => Response::Rest,
        }
    }

    fn is_allowed(_: &T) -> bool {
        true
    }

    /// Goes to a local optimum that is allowed, unless it fails to find one.
    fn descend(search: &mut Search<T>, run: &mut Run) {
        descend(search, run);
    }
}

/// No rules.
pub(crate) struct Plain;

impl<T: Tally> Layer<T> for Plain {}
