//! Finds stars and cycles whose pairs cost less than they prove.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::Network;
use super::relaxation::Market;
use crate::bound::from_anywhere;
use crate::random::Random;

/// Added to each step of a path, so that of two free paths the shorter is taken.
const TOLL: f64 = 1e-3;
/// A star grows from a sample of this many of its centre's friends.
const MAX_CANDIDATES: usize = 200;
const MAX_LEAVES: usize = 24;

pub(super) struct Pricing {
    /// Infinite between searches.
    distance: Vec<f64>,
    previous: Vec<u32>,
    is_target: Vec<bool>,
    /// A possible leaf, and what adding it would gain.
    candidates: Vec<(u32, f64)>,
}

impl Pricing {
    pub(super) fn new(vertices: usize) -> Self {
        Self {
            distance: vec![f64::INFINITY; vertices],
            previous: vec![0; vertices],
            is_target: vec![false; vertices],
            candidates: Vec::new(),
        }
    }

    /// The cheapest cycle through each enemy pair that belongs to `source`, if it costs less than 1.
    /// A pair belongs to the end with more enemies, so that few searches serve all. The search
    /// expands `reach` vertices at most.
    pub(super) fn cycles(
        &mut self,
        network: &Network,
        markets: &[Market],
        source: u32,
        mut reach: usize,
        work: &mut usize,
    ) -> Vec<Vec<u32>> {
        let price = |pair: u32| markets[pair as usize].price();
        let rank = |vertex| (network.enemies(vertex).len(), vertex);
        let targets = network
            .enemies(source)
            .iter()
            .filter(|arc| rank(arc.to) < rank(source));
        let (mut waiting, mut radius) = (0, 0.0f64);
        for target in targets.clone().filter(|arc| price(arc.pair) < 1.0) {
            self.is_target[target.to as usize] = true;
            radius = radius.max(1.0 - price(target.pair));
            waiting += 1;
        }
        // The bits of a float that is not negative are in the order of its value.
        let mut heap = BinaryHeap::from([Reverse((0, source))]);
        let mut reached = vec![source];
        self.distance[source as usize] = 0.0;
        while let Some(Reverse((bits, vertex))) = heap.pop().filter(|_| waiting > 0 && reach > 0) {
            let distance = f64::from_bits(bits);
            if distance > self.distance[vertex as usize] {
                continue;
            }
            reach -= 1;
            waiting -= usize::from(self.is_target[vertex as usize]);
            *work += network.friends(vertex).len() + 16;
            for arc in network.friends(vertex) {
                let (further, known) = (
                    distance + price(arc.pair) + TOLL,
                    self.distance[arc.to as usize],
                );
                if further < known.min(radius) {
                    reached.extend(known.is_infinite().then_some(arc.to));
                    self.distance[arc.to as usize] = further;
                    self.previous[arc.to as usize] = vertex;
                    heap.push(Reverse((further.to_bits(), arc.to)));
                }
            }
        }
        let mut cycles = Vec::new();
        for target in targets {
            self.is_target[target.to as usize] = false;
            if self.distance[target.to as usize] + price(target.pair) < 1.0 {
                let back =
                    |&vertex: &u32| (vertex != source).then(|| self.previous[vertex as usize]);
                cycles.push(std::iter::successors(Some(target.to), back).collect());
            }
        }
        *work += network.enemies(source).len() + 30 * cycles.len();
        reached
            .into_iter()
            .for_each(|vertex| self.distance[vertex as usize] = f64::INFINITY);
        cycles
    }

    /// Grows a star from the centre's friend number `seed`, always by the leaf that gains most.
    pub(super) fn star(
        &mut self,
        network: &Network,
        markets: &[Market],
        centre: u32,
        seed: usize,
        random: &mut Random,
        work: &mut usize,
    ) -> Option<Vec<u32>> {
        let price = |pair: u32| markets[pair as usize].price();
        let friends = network.friends(centre);
        let (mut leaf, mut gain) = (friends[seed].to, -price(friends[seed].pair));
        if gain <= -1.0 || network.enemies(leaf).is_empty() {
            return None;
        }
        let sample = from_anywhere(friends, random).take(MAX_CANDIDATES);
        self.candidates.clear();
        self.candidates
            .extend(sample.map(|arc| (arc.to, 1.0 - price(arc.pair))));
        let mut star = vec![centre, leaf];
        while star.len() <= MAX_LEAVES {
            *work += 2 * self.candidates.len();
            let mut best = (0, 0.0);
            self.candidates.retain_mut(|(other, worth)| {
                let Some(pair) = network.enemy_pair(leaf, *other) else {
                    return false;
                };
                *worth -= price(pair);
                if *worth > best.1 {
                    best = (*other, *worth);
                }
                *worth > 0.0
            });
            if self.candidates.is_empty() {
                break;
            }
            (leaf, gain) = (best.0, gain + best.1);
            star.push(leaf);
        }
        (gain > 0.0).then_some(star)
    }
}
