//! Finding rows that the fractions violate.

mod cycles;
mod matrix;
mod neighbourhoods;
mod sets;
mod support;

use super::draw::shuffled;
use super::relaxation::Relaxation;
use crate::Run;
use crate::random::Random;
use crate::sort::sort_by_key;
use cycles::Cycles;
use matrix::Matrix;
use neighbourhoods::Neighbourhoods;
use sets::Sets;
use support::Support;

/// Stars bring in neutral pairs by the square of the degrees, so a neutral graph gets them only if it
/// is small, and is more than a few cycles.
const MAX_NEUTRAL_WITH_STARS: usize = 300;

#[derive(Default)]
pub(super) struct Separation {
    matrix: Matrix,
    sets: Sets,
    cycles: Cycles,
    /// Whether the rows that are costly to find in a sparse graph are sought too.
    is_thorough: bool,
}

impl Separation {
    /// Looks harder from now on. It is false if there is no harder way to look.
    pub(super) fn deepen(&mut self, relaxation: &Relaxation) -> bool {
        let network = &relaxation.network;
        let suits_stars = network.vertices() <= MAX_NEUTRAL_WITH_STARS
            && network.permanent >= 3 * network.vertices();
        !network.is_dense
            && (!network.is_neutral || suits_stars)
            && !std::mem::replace(&mut self.is_thorough, true)
    }

    /// Offers violated rows to the relaxation.
    pub(super) fn separate(
        &mut self,
        relaxation: &mut Relaxation,
        random: &mut Random,
        run: &mut Run,
    ) {
        self.sets
            .begin_round(self.is_thorough || relaxation.network.is_dense);
        let network = &relaxation.network;
        if run.is_over() {
            return;
        }
        if network.is_dense {
            self.matrix.reset(0..network.vertices() as u32);
            for (&[a, b], &fraction) in network.ends.iter().zip(&relaxation.fractions) {
                self.matrix.set(a as usize, b as usize, fraction);
            }
            relaxation.work += 2 * network.pairs() as u64;
            for centre in shuffled(network.vertices(), random) {
                if run.should_stop() {
                    return;
                }
                (self.sets).separate(&self.matrix, centre as usize, relaxation, random);
            }
            return;
        }
        let needs_sets = !network.is_neutral || self.is_thorough;
        let mut support = Support::new(relaxation);
        relaxation.work += 8 * relaxation.network.pairs() as u64;
        if relaxation.network.needs_cycles && !run.is_over() {
            self.cycles.separate(&mut support, relaxation, random, run);
        }
        if needs_sets && !run.is_over() {
            let mut neighbourhoods = Neighbourhoods::new(&support, self.is_thorough);
            // Hubs go first, since the largest stars prove the most for each pair of friends.
            let mut centres = shuffled(support.vertices(), random);
            sort_by_key(&mut centres, |&centre| {
                std::cmp::Reverse(support.arcs(centre).len())
            });
            for centre in centres {
                neighbourhoods.begin(centre, relaxation.network.permanent, random);
                while neighbourhoods.next(&mut self.matrix, relaxation) {
                    if run.should_stop() {
                        return;
                    }
                    self.sets.separate_apart(&self.matrix, relaxation, random);
                }
            }
        }
    }
}
