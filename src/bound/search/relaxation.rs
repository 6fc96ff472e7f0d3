//! The packing with fractional multiplicities, by the method of multipliers.
//!
//! Each pair has a price, which rises while the pair is overloaded. A row grows while it proves
//! more than its pairs cost, and shrinks otherwise; `pricing` finds new rows that are worth their
//! cost. Floating point only guides the search here: rounding makes a packing that is exact.

use rand::seq::SliceRandom;

use super::network::Network;
use super::packing::{Packing, value};
use super::pricing::Pricing;
use crate::bound::below;
use crate::random::Random;
use crate::verifier::Shape;

/// The rise in price when a pair is overloaded by its own weight plus the mean weight.
const STIFFNESS: f64 = 1.0;
/// How far a multiplier moves towards its price after each sweep.
const PACE: f64 = 0.7;
/// The most stars that are grown at one centre in a round.
const MAX_SEEDS: usize = 32;
/// A new row must gain this much for each unit of multiplicity.
const MIN_GAIN: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Market {
    /// The price, if this is positive.
    pressure: f64,
    stiffness: f64,
    /// The load less the weight.
    excess: f64,
}

impl Market {
    #[inline]
    pub(super) fn price(&self) -> f64 {
        self.pressure.max(0.0)
    }
}

struct Column {
    shape: Shape,
    /// Its vertices are `entries[start..middle]`, and its pairs `entries[middle..end]`.
    start: usize,
    middle: usize,
    end: usize,
    amount: f64,
    /// The change of amount that cancels a unit of gain if all its pairs have a price.
    step: f64,
    gain: f64,
}

pub(super) struct Relaxation<'a> {
    network: &'a Network,
    markets: Vec<Market>,
    columns: Vec<Column>,
    entries: Vec<u32>,
    pricing: Pricing,
    /// The vertices that are still to be priced in this round.
    unpriced: Vec<u32>,
    rounds: usize,
    /// Sweeps get as much work as pricing does: this is how much they are owed.
    owed: usize,
    random: Random,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(network: &'a Network, random: Random) -> Self {
        // The first prices are those that would be right if the guide's conflicts could all be used.
        let mean = network
            .capacity
            .iter()
            .map(|&weight| weight as f64)
            .sum::<f64>()
            / network.pairs() as f64;
        let market = |(&capacity, &in_conflict): (&u64, &bool)| {
            let (stiffness, excess) = (STIFFNESS / (capacity as f64 + mean), -(capacity as f64));
            Market {
                pressure: f64::from(u8::from(in_conflict)) + stiffness * excess,
                stiffness,
                excess,
            }
        };
        Self {
            network,
            markets: network
                .capacity
                .iter()
                .zip(&network.in_conflict)
                .map(market)
                .collect(),
            columns: Vec::new(),
            entries: Vec::new(),
            pricing: Pricing::new(network.vertices()),
            unpriced: Vec::new(),
            rounds: 0,
            owed: 0,
            random,
        }
    }

    /// Works on until about `work` pairs are visited.
    pub(super) fn advance(&mut self, work: usize) {
        let mut done = 0;
        while done < work {
            let sweep_work = self.entries.len() + self.markets.len();
            if let Some(vertex) = self.unpriced.pop() {
                let spent = self.price(vertex);
                self.owed += spent;
                done += spent;
            } else if self.owed > 0 {
                self.sweep();
                self.owed = self.owed.min(40 * sweep_work).saturating_sub(sweep_work);
                done += sweep_work;
            } else {
                self.drop_idle_columns();
                self.unpriced.extend(0..self.network.vertices() as u32);
                self.unpriced.shuffle(&mut self.random);
                self.rounds += 1;
                self.owed = 4 * sweep_work;
                done += sweep_work + 1;
            }
        }
    }

    /// Whole parts first, then the largest remainders, then whatever still fits.
    pub(super) fn round(&self) -> Packing<'a> {
        let mut packing = Packing::new(self.network);
        let mut order: Vec<&Column> = self.columns.iter().collect();
        let mut add = |column: &Column, wanted: u64| {
            if wanted > 0
                && self.entries[column.middle..column.end]
                    .iter()
                    .all(|&pair| packing.left[pair as usize] > 0)
            {
                packing.add(
                    column.shape,
                    &self.entries[column.start..column.middle],
                    wanted,
                );
            }
        };
        order.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        order
            .iter()
            .for_each(|column| add(column, column.amount as u64));
        order.sort_by(|a, b| b.amount.fract().total_cmp(&a.amount.fract()));
        order.iter().for_each(|column| add(column, 1));
        order.iter().for_each(|column| add(column, u64::MAX));
        packing
    }

    /// Adds the rows at a vertex that are worth their price, and returns the work done.
    fn price(&mut self, vertex: u32) -> usize {
        let mut work = 8;
        // Most cycles are short, so a search that goes twice as far is made half as often.
        let reach = 32 << self.rounds.trailing_zeros().min(16);
        let cycles = self
            .pricing
            .cycles(self.network, &self.markets, vertex, reach, &mut work);
        cycles
            .iter()
            .for_each(|cycle| self.offer(Shape::Cycle, cycle));
        let friends = self.network.friends(vertex).len();
        let first = below(&mut self.random, friends);
        for seed in (first..first + friends.min(MAX_SEEDS)).map(|seed| seed % friends) {
            if let Some(star) = self.pricing.star(
                self.network,
                &self.markets,
                vertex,
                seed,
                &mut self.random,
                &mut work,
            ) {
                self.offer(Shape::Star, &star);
            }
        }
        work
    }

    fn offer(&mut self, shape: Shape, vertices: &[u32]) {
        let start = self.entries.len();
        self.entries.extend(vertices);
        self.network.pairs_of(shape, vertices, &mut self.entries);
        let (middle, end) = (start + vertices.len(), self.entries.len());
        let markets = || {
            self.entries[middle..]
                .iter()
                .map(|&pair| &self.markets[pair as usize])
        };
        let gain =
            f64::from(value(shape, vertices.len())) - markets().map(Market::price).sum::<f64>();
        if gain < MIN_GAIN {
            self.entries.truncate(start);
            return;
        }
        let step = 1.0 / markets().map(|market| market.stiffness).sum::<f64>();
        let mut column = Column {
            shape,
            start,
            middle,
            end,
            amount: 0.0,
            step,
            gain,
        };
        adjust(&mut column, &self.entries, &mut self.markets);
        self.columns.push(column);
    }

    fn sweep(&mut self) {
        for column in &mut self.columns {
            adjust(column, &self.entries, &mut self.markets);
        }
        for market in &mut self.markets {
            let penalty = market.stiffness * market.excess;
            let multiplier = market.pressure - penalty;
            market.pressure += PACE * (market.price() - multiplier);
        }
    }

    fn drop_idle_columns(&mut self) {
        let mut kept = 0;
        self.columns.retain_mut(|column| {
            let is_used = column.amount > 0.0;
            if is_used {
                self.entries.copy_within(column.start..column.end, kept);
                let shift = column.start - kept;
                (column.start, column.middle, column.end) =
                    (kept, column.middle - shift, column.end - shift);
                kept = column.end;
            }
            is_used
        });
        self.entries.truncate(kept);
    }
}

#[inline]
fn adjust(column: &mut Column, entries: &[u32], markets: &mut [Market]) {
    let pairs = &entries[column.middle..column.end];
    let cost: f64 = pairs
        .iter()
        .map(|&pair| markets[pair as usize].price())
        .sum();
    column.gain = f64::from(value(column.shape, column.middle - column.start)) - cost;
    let change = (column.gain * column.step).max(-column.amount);
    if change != 0.0 {
        column.amount += change;
        for &pair in pairs {
            let market = &mut markets[pair as usize];
            market.excess += change;
            market.pressure += change * market.stiffness;
        }
    }
}
