//! Annealing under constraints. Separations and the number of clusters are hard throughout, and
//! sizes have [`Prices`].

use std::ops::Range;
use std::time::{Duration, Instant};

use rand::Rng;

use super::moves::{Step, step};
use super::prices::Prices;
use super::state::State;
use super::weights::Weights;
use crate::solver::annealing::temperature::Losses;
use crate::{Run, random};

/// How many units' moves set the temperatures.
const SAMPLE: usize = 400;
/// The temperature and the prices change after this many visits, or one for each cluster.
const STAGE: usize = 2048;
/// A unit whose best move loses more than this many temperatures rests for a few sweeps.
const FROZEN: f64 = 9.0;
const REST: u8 = 6;
/// How much colder a run with prices ends, for each factor of e in the units that would still move.
const DEEP_COOLING: f64 = 0.75;

#[derive(Clone)]
pub(super) struct Schedule {
    /// The shares of worsening moves that the first and the last temperature would accept, of those
    /// on offer at the start.
    pub acceptance: Range<f64>,
    /// It ends after this many sweeps or this time, whichever comes first.
    pub sweeps: f64,
    pub time: Option<Duration>,
    /// How far, from 0 to 1, prices press the sizes into their limits. Balancing does the rest.
    pub firmness: f64,
}

/// Walks through the schedule, after which the sizes may be outside their limits. Returns the number
/// of sweeps, and of moves that added conflicts.
pub(super) fn anneal(state: &mut State, schedule: &Schedule, run: &mut Run) -> (u64, u64) {
    let (units, started) = (state.rules.units(), Instant::now());
    let mut cooling =
        sample_losses(state, run).cooling(schedule.acceptance.start, schedule.acceptance.end);
    let mut prices = (state.rules.has_size_limits()).then(|| Prices::new(state.rules, cooling.hot));
    if prices.is_some() {
        // Once sizes are hard again, descent cannot take back the moves that the last temperature
        // still allows. So it must be cold enough to leave hardly any, however many units there are.
        let stirred = units as f64 * schedule.acceptance.end;
        cooling.cold /= 1.0 + DEEP_COOLING * libm::log(stirred.max(1.0));
    }
    let mut resting = vec![0; units];
    let (mut visited, mut uphill) = (0, 0);
    loop {
        let sweeps = visited as f64 / units as f64;
        let by_time = (schedule.time).map_or(0.0, |time| started.elapsed().div_duration_f64(time));
        let fraction = (sweeps / schedule.sweeps).max(by_time);
        run.progress("annealing", (fraction * 1e4) as u64, 10_000);
        if fraction.is_nan() || fraction >= 1.0 || run.should_stop() {
            break;
        }
        let temperature = cooling.at(fraction);
        let first = visited % units;
        let stage = first..units.min(first + STAGE.max(state.clusters.numbers()));
        visited += stage.len();
        if let Some(prices) = &mut prices {
            let share = stage.len() as f64 / units as f64;
            prices.adjust(
                &state.clusters,
                temperature,
                share,
                fraction * schedule.firmness,
            );
        }
        state.salt = state.random.next_u32();
        uphill += sweep(
            state,
            stage,
            &mut resting,
            prices.as_ref(),
            temperature,
            run,
        );
    }
    ((visited / units) as u64, uphill)
}

/// Offers each unit that is not resting its best move. Returns how many moves added conflicts.
fn sweep(
    state: &mut State,
    mut stage: Range<usize>,
    resting: &mut [u8],
    prices: Option<&Prices>,
    temperature: f64,
    run: &mut Run,
) -> u64 {
    let (mut uphill, mut random) = (0, random::seeded(state.random.next_u64()));
    let mut tolerance = || temperature * exponential(random.next_u32());
    loop {
        let next = match (&state.weights, prices) {
            (Weights::Table(table), None) if table.is_exact() => {
                table.first_mobile(&state.clusters.labels, &mut stage, &mut tolerance)
            }
            _ => {
                let is_awake = |&unit: &usize| {
                    let rest = resting[unit];
                    resting[unit] = rest.saturating_sub(1);
                    rest == 0
                };
                stage.find(is_awake).map(|unit| (unit, tolerance()))
            }
        };
        let Some((unit, tolerance)) = next else { break };
        if run.should_stop() {
            break;
        }
        let (before, coins) = (state.conflicts, state.random.next_u32());
        match step(state, unit as u32, prices, tolerance, coins) {
            Step::Moved => uphill += u64::from(state.conflicts > before),
            Step::Stayed(value) if value < -FROZEN * temperature => resting[unit] = REST,
            Step::Stayed(_) => {}
        }
    }
    uphill
}

/// Nearly −ln U for the U in (0, 1) that these bits give, since the bits of a float are nearly its
/// logarithm. Accepting a loss below the temperature times this is the Metropolis rule.
#[inline]
fn exponential(bits: u32) -> f64 {
    let above_half = (f64::from(bits) + 0.5).to_bits() - 0.5f64.to_bits();
    (33.0 - above_half as i64 as f64 / (1u64 << 52) as f64) * std::f64::consts::LN_2
}

/// By how much the best moves of some units would change the total, allowed or not.
fn sample_losses(state: &mut State, run: &mut Run) -> Losses {
    let (units, mut losses) = (state.rules.units(), Vec::new());
    for index in (0..units.min(SAMPLE)).take_while(|_| !run.should_stop()) {
        let unit = if units <= SAMPLE {
            index
        } else {
            state.below(units)
        };
        let own = state.weigh_with_vacancy(unit as u32);
        let best = state.offers.iter().map(|offer| offer.1).max();
        losses.extend(
            best.filter(|&best| best != own)
                .map(|best| best.abs_diff(own) as f64),
        );
    }
    Losses::new(losses)
}
