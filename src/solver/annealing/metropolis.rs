//! The annealing loop.

use std::ops::Range;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use memchr::memchr;
use rand::Rng;
use rand::seq::SliceRandom;

use super::temperature::{Cooling, Losses};
use super::{BestSeen, Layer, Response};
use crate::oracle::Tolerance;
use crate::solver::search::{Scored, Search, stages};
use crate::solver::tuning::{FROZEN, REST};
use crate::{Run, Tally, Total, Weight, random};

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
#[derive(Default)]
pub(super) struct Walk {
    /// The best partition seen, if it beats the last one or that is not allowed.
    pub(super) passed: Option<Scored>,
    pub(super) sweeps: u64,
    pub(super) moves: u64,
    pub(super) uphill_moves: u64,
}

/// The best total of a walk that has not yet met the rules.
const NONE_ALLOWED: Total = Total::MAX / 2;

/// Quantiles of −ln U for U uniform on (0, 1), shuffled and then repeated, so that a stage can read
/// them from a random place on. Accepting a loss Δ when Δ ≤ −T·ln U is the Metropolis rule, with
/// no exponential and no random draw in the loop.
static LUCK: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let quantile = |at| -libm::logf((at as f32 + 0.5) / Tolerance::PERIOD as f32);
    let mut luck: Vec<f32> = (0..Tolerance::PERIOD).map(quantile).collect();
    luck.shuffle(&mut random::seeded(0));
    luck.repeat(2)
});

/// Walks from `start` through the schedule and down to a local optimum. Returns that, and the best
/// partition seen if it is better. If the walk ends outside the rules, the best seen comes first.
/// The start may break the rules, and then so may the result.
pub(crate) fn anneal<T: Tally, L: Layer<T>>(
    tally: T,
    mut layer: L,
    start: Scored,
    schedule: Schedule,
    run: &mut Run,
) -> (Scored, Option<Scored>) {
    let search = &mut match Search::load(tally, start, run) {
        Ok(search) => search,
        Err(start) => return (start, None),
    };
    let Range { start, end } = schedule.acceptance;
    let cooling = Cooling {
        linger: schedule.linger,
        ..Losses::sample::<T, L>(&mut search.tally, run).cooling(start, end)
    };
    match walk(search, &mut layer, cooling, schedule.length, run).passed {
        Some(passed) if !L::is_allowed(&search.tally) => (passed, None),
        passed => (search.scored(), passed),
    }
}

/// Sweeps through the vertices while the temperature falls, and then descends.
pub(super) fn walk<T: Tally, L: Layer<T>>(
    search: &mut Search<T>,
    layer: &mut L,
    mut cooling: Cooling,
    length: Length,
    run: &mut Run,
) -> Walk {
    let vertices = search.tally.vertices();
    layer.begin(&search.tally, &mut cooling);
    let mut walker = Walker {
        best: BestSeen::new(match L::is_allowed(&search.tally) {
            true => search.conflicts,
            false => NONE_ALLOWED,
        }),
        resting: vec![0; vertices],
        is_tally_skipping: false,
        walk: Walk::default(),
    };
    let started = Instant::now();
    let mut visited = 0;
    for stage in stages(vertices).cycle() {
        let fraction = match length {
            Length::Sweeps(sweeps) => visited as f64 / (sweeps as f64 * vertices as f64),
            Length::Time(time) => started.elapsed().div_duration_f64(time),
        };
        run.progress("annealing", (fraction * 1e4) as u64, 10_000);
        if fraction.is_nan() || fraction >= 1.0 || walker.best.conflicts == 0 || run.should_stop() {
            break;
        }
        visited += stage.len() as u64;
        let rests = &walker.resting[stage.clone()];
        if 2 * rests.iter().filter(|&&rest| rest == 0).count() > rests.len() {
            search.tally.prepare(stage.clone());
        }
        let temperature = cooling.at(fraction);
        layer.adjust(&search.tally, stage.len(), temperature, fraction);
        let tolerance = Tolerance {
            temperature: temperature as f32,
            luck: &LUCK[run.random().next_u32() as usize % Tolerance::PERIOD..],
        };
        walker.sweep(search, layer, stage, &tolerance, run);
    }
    drop(walker.resting);
    let (mut best, mut walk) = (walker.best, walker.walk);
    let is_passed = |best, search: &Search<T>| {
        best < search.conflicts || best < NONE_ALLOWED && !L::is_allowed(&search.tally)
    };
    let was_passed = is_passed(best.conflicts, search);
    if was_passed {
        best.write_out(&search.tally);
    }
    if walk.moves > 0 || !L::is_allowed(&search.tally) {
        L::descend(search, run);
    }
    if was_passed && is_passed(best.conflicts, search) {
        walk.passed = Some(best.into_scored(&search.tally));
    }
    walk.sweeps = visited / vertices.max(1) as u64;
    walk
}

struct Walker {
    best: BestSeen,
    /// For how many more sweeps each vertex is passed over.
    resting: Vec<u8>,
    /// Whether the tally passes over vertices itself. If not, resting ones are passed a run at a time.
    is_tally_skipping: bool,
    walk: Walk,
}

impl Walker {
    /// Offers each vertex that is not resting its best move, and accepts by the Metropolis rule.
    #[inline]
    fn sweep<T: Tally, L: Layer<T>>(
        &mut self,
        search: &mut Search<T>,
        layer: &mut L,
        mut stage: Range<usize>,
        tolerance: &Tolerance,
        run: &mut Run,
    ) {
        let (frozen, may_skip) = (FROZEN * tolerance.temperature, !layer.rewards_moves());
        let (resting, min_gain) = (&mut self.resting[..], -(frozen as Weight));
        loop {
            if may_skip {
                let mobile = search.tally.first_mobile(stage.clone(), tolerance);
                self.is_tally_skipping |= mobile > std::mem::replace(&mut stage.start, mobile);
            }
            let Some(vertex) = stage.next() else { break };
            if resting[vertex] > 0 {
                if !self.is_tally_skipping {
                    stage.start += memchr(0, &resting[stage.clone()]).unwrap_or(stage.len());
                }
                resting[vertex..stage.start]
                    .iter_mut()
                    .for_each(|rest| *rest -= 1);
                continue;
            }
            if run.should_stop() {
                break;
            }
            if may_skip {
                let unsettled = search.tally.first_unsettled(vertex..stage.end, min_gain);
                if unsettled > vertex {
                    resting[vertex..unsettled].fill(REST);
                    stage.start = unsettled;
                    continue;
                }
            }
            match layer.respond(
                &mut search.tally,
                vertex,
                (tolerance.of(vertex), frozen),
                run,
            ) {
                Response::Move(step) => {
                    let from = search.tally.cluster_of(vertex).unwrap_or(0);
                    search.apply(vertex, step);
                    let is_allowed = L::is_allowed(&search.tally);
                    self.best.moved(search, vertex, from, is_allowed);
                    self.walk.moves += 1;
                    self.walk.uphill_moves += u64::from(step.gain < 0);
                    if is_allowed {
                        run.record(search.conflicts);
                    }
                }
                Response::Rest => resting[vertex] = REST,
                Response::Wait => {}
            }
        }
    }
}
