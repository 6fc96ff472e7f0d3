//! The annealing loop.

use std::ops::Range;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::seq::SliceRandom;

use super::best::BestSeen;
use super::temperature::{Cooling, FROZEN, Losses};
use crate::oracle::Tolerance;
use crate::solver::local_search::descend;
use crate::solver::search::{Scored, Search, stages};
use crate::{Run, Tally, Weight, random};

pub(crate) struct Schedule {
    /// The shares of worsening moves that the first and the last temperature would accept, of those
    /// on offer at the start.
    pub(crate) acceptance: Range<f64>,
    pub(crate) length: Length,
    /// See [`Cooling::linger`].
    pub(crate) linger: f64,
}

/// How long a schedule lasts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    Sweeps(u64),
    Time(Duration),
}

/// What came of a walk through a schedule.
pub(super) struct Walk {
    /// The best partition seen, if it beats the last one.
    pub(super) passed: Option<Scored>,
    pub(super) sweeps: u64,
    pub(super) moves: Moves,
}

#[derive(Default)]
pub(super) struct Moves {
    pub(super) all: u64,
    pub(super) uphill: u64,
}

/// A vertex whose best move loses more than [`FROZEN`] temperatures rests for this many sweeps. At
/// low temperatures such vertices are nearly all.
const REST: u8 = 8;

/// Quantiles of −ln U for U uniform on (0, 1), shuffled and then repeated, so that a stage can read
/// them from a random place on. Accepting a loss Δ when Δ ≤ −T·ln U is the Metropolis rule, with
/// no exponential and no random draw in the loop.
static LUCK: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let quantile = |at| -libm::logf((at as f32 + 0.5) / Tolerance::PERIOD as f32);
    let mut luck: Vec<f32> = (0..Tolerance::PERIOD).map(quantile).collect();
    luck.shuffle(&mut random::seeded(0));
    luck.repeat(2)
});

/// Walks the search through the schedule and down to a local optimum. Returns the best partition
/// seen, if it beats that one.
pub(crate) fn anneal(
    search: &mut Search<impl Tally>,
    schedule: Schedule,
    run: &mut Run,
) -> Option<Scored> {
    let Schedule {
        acceptance,
        length,
        linger,
    } = schedule;
    let cooling = Losses::sample(&mut search.tally, run).cooling(acceptance.start, acceptance.end);
    let passed = walk(search, Cooling { linger, ..cooling }, length, run).passed;
    descend(search, run);
    passed.filter(|passed| passed.conflicts < search.conflicts)
}

/// Sweeps through the vertices while the temperature falls.
pub(super) fn walk(
    search: &mut Search<impl Tally>,
    cooling: Cooling,
    length: Length,
    run: &mut Run,
) -> Walk {
    let vertices = search.tally.vertices();
    let (mut best, mut moves) = (BestSeen::new(search.conflicts), Moves::default());
    let mut resting = vec![0u8; vertices];
    let started = Instant::now();
    let mut visited = 0;
    for stage in stages(vertices).cycle() {
        let fraction = match length {
            Length::Sweeps(sweeps) => visited as f64 / (sweeps as f64 * vertices as f64),
            Length::Time(time) => started.elapsed().div_duration_f64(time),
        };
        run.progress("annealing", (fraction * 1e4) as u64, 10_000);
        if fraction.is_nan() || fraction >= 1.0 || search.conflicts == 0 || run.should_stop() {
            break;
        }
        visited += stage.len() as u64;
        let rests = &mut resting[stage.clone()];
        if 2 * rests.iter().filter(|&&rest| rest == 0).count() > rests.len() {
            search.tally.prepare(stage.clone());
        }
        let tolerance = Tolerance {
            temperature: cooling.at(fraction) as f32,
            luck: &LUCK[run.random().next_u32() as usize % Tolerance::PERIOD..],
        };
        sweep(
            search,
            stage,
            &mut resting,
            &tolerance,
            &mut best,
            &mut moves,
            run,
        );
    }
    Walk {
        passed: best.into_better(search),
        sweeps: visited / vertices.max(1) as u64,
        moves,
    }
}

/// Offers each vertex that is not resting its best move, and accepts by the Metropolis rule.
#[inline]
fn sweep(
    search: &mut Search<impl Tally>,
    mut stage: Range<usize>,
    resting: &mut [u8],
    tolerance: &Tolerance,
    best: &mut BestSeen,
    moves: &mut Moves,
    run: &mut Run,
) {
    let frozen = -((FROZEN * tolerance.temperature) as Weight);
    loop {
        stage.start = search.tally.first_mobile(stage.clone(), tolerance);
        let Some(vertex) = stage.next() else { break };
        if resting[vertex] > 0 {
            resting[vertex] -= 1;
            continue;
        }
        if run.should_stop() {
            break;
        }
        let unsettled = search.tally.first_unsettled(vertex..stage.end, frozen);
        if unsettled > vertex {
            resting[vertex..unsettled].fill(REST);
            stage.start = unsettled;
            continue;
        }
        let bearable = -(tolerance.of(vertex) as Weight);
        let salt = run.random().next_u32();
        match search.tally.best_move(vertex, frozen.min(bearable), salt) {
            Some(step) if step.gain >= bearable => {
                let from = search.tally.cluster_of(vertex).unwrap_or(0);
                search.apply(vertex, step);
                best.moved(search, vertex, from);
                moves.all += 1;
                moves.uphill += u64::from(step.gain < 0);
                run.record(search.conflicts);
            }
            None => resting[vertex] = REST,
            Some(_) => {}
        }
    }
}
