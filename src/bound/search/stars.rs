//! Local search over stars of multiplicity 1, for weights of ±1.
//!
//! A move takes a pair of friends that no star uses, and makes one of them a leaf of the other: in
//! a star that exists, or in a new triangle. That gains 1, and each leaf that must leave some star
//! to make way loses 1. Level moves are always made, so the search drifts until it finds a gain.
//! Some moves take a pair that is in use instead, and place it elsewhere if that costs nothing;
//! without those the search freezes a few percent short.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::network::{Arc, Network};
use crate::bound::{below, from_anywhere};
use crate::random::Random;
use crate::verifier::{Certificate, Shape};
use crate::{Oracle, Total};

/// Up to this many vertices, the holders of enemy pairs are a matrix, and past it a hash map.
const MAX_MATRIX: usize = 3000;
/// Larger stars gain little, and use very many pairs.
const MAX_LEAVES: usize = 48;
/// A move looks at no more than this many stars, and this many partners for a triangle.
const MAX_OPTIONS: usize = 64;

const FREE: u32 = u32::MAX;
const NOT_ENEMIES: u32 = u32::MAX - 1;

/// The star that holds each pair of enemies.
enum Holders {
    Matrix(Vec<u32>),
    Map(FxHashMap<(u32, u32), u32>),
}

#[derive(Clone, Default)]
struct Star {
    centre: u32,
    leaves: Vec<Arc>,
}

/// Where a new leaf goes, and the one leaf of any star that makes way for it.
#[derive(Clone, Copy)]
enum Move {
    Join { star: u32, blocker: Option<u32> },
    Pair { partner: Arc },
}

pub(super) struct Stars<'a, O> {
    oracle: &'a O,
    network: &'a Network,
    /// Each has two leaves or more, or is vacant and has none.
    stars: Vec<Star>,
    vacant: Vec<u32>,
    centred_at: Vec<Vec<u32>>,
    friend_holders: Vec<u32>,
    enemy_holders: Holders,
    /// All free pairs of friends, and some that were free.
    free: Vec<u32>,
    is_listed: Vec<bool>,
    bound: Total,
    random: Random,
    visited: usize,
}

impl<'a, O: Oracle> Stars<'a, O> {
    pub(super) fn new(oracle: &'a O, network: &'a Network, random: Random) -> Self {
        let vertices = network.vertices();
        let enemy_holders = if vertices <= MAX_MATRIX {
            let holder = |at: usize| match (at / vertices, at % vertices) {
                (a, b) if a != b && oracle.weight(a, b) < 0 => FREE,
                _ => NOT_ENEMIES,
            };
            Holders::Matrix((0..vertices * vertices).map(holder).collect())
        } else {
            Holders::Map(FxHashMap::default())
        };
        Self {
            oracle,
            network,
            stars: Vec::new(),
            vacant: Vec::new(),
            centred_at: vec![Vec::new(); vertices],
            friend_holders: vec![FREE; network.friend_pairs],
            enemy_holders,
            free: (0..network.friend_pairs as u32).collect(),
            is_listed: vec![true; network.friend_pairs],
            bound: 0,
            random,
            visited: 0,
        }
    }

    pub(super) fn bound(&self) -> Total {
        self.bound
    }

    pub(super) fn certificate(&self) -> Certificate {
        let mut certificate = Certificate::default();
        for star in &self.stars {
            let leaves = star.leaves.iter().map(|leaf| leaf.to);
            certificate.push(
                Shape::Star,
                1,
                &[star.centre].into_iter().chain(leaves).collect::<Vec<_>>(),
            );
        }
        certificate
    }

    /// Works on until about `work` pairs are visited. The bound never falls.
    pub(super) fn advance(&mut self, work: usize) {
        let pace = if matches!(self.enemy_holders, Holders::Map(_)) {
            8
        } else {
            1
        };
        self.visited = 0;
        while self.visited * pace < work && self.network.friend_pairs > 0 {
            self.visited += 10;
            let pair = if self.free.is_empty() || self.random.random_ratio(3, 10) {
                below(&mut self.random, self.network.friend_pairs) as u32
            } else {
                let at = below(&mut self.random, self.free.len());
                let pair = self.free[at];
                if self.friend_holders[pair as usize] != FREE {
                    self.is_listed[self.free.swap_remove(at) as usize] = false;
                    continue;
                }
                pair
            };
            let mut ends = self.network.ends[pair as usize];
            ends.rotate_left(below(&mut self.random, 2));
            let (centre, leaf) = (ends[0], Arc { to: ends[1], pair });
            let holder = self.friend_holders[pair as usize];
            if let Some(chosen) = self.choose(centre, leaf, holder == FREE) {
                if holder != FREE {
                    self.release_friends(pair);
                }
                self.make(centre, leaf, chosen);
            }
        }
    }

    /// A move that costs nothing, or else, if it `may_evict`, a random one that costs one leaf.
    fn choose(&mut self, centre: u32, leaf: Arc, may_evict: bool) -> Option<Move> {
        let (mut level, mut options) = (None, 0);
        let stars = &self.centred_at[centre as usize];
        let own = self.friend_holders[leaf.pair as usize];
        for &star in from_anywhere(stars, &mut self.random)
            .take(MAX_OPTIONS)
            .filter(|&&star| star != own)
        {
            let leaves = &self.stars[star as usize].leaves;
            self.visited += 4;
            let mut blockers = leaves
                .iter()
                .filter(|other| self.holder(leaf.to, other.to) != FREE);
            match (blockers.next(), blockers.next()) {
                (None, _) if leaves.len() < MAX_LEAVES => {
                    return Some(Move::Join {
                        star,
                        blocker: None,
                    });
                }
                (Some(blocker), None) if may_evict => {
                    options += 1;
                    if below(&mut self.random, options) == 0 {
                        level = Some(Move::Join {
                            star,
                            blocker: Some(blocker.to),
                        });
                    }
                }
                _ => {}
            }
        }
        let friends = self.network.friends(centre);
        for &partner in from_anywhere(friends, &mut self.random).take(MAX_OPTIONS) {
            self.visited += 1;
            let (enemies, friends) = (
                self.holder(leaf.to, partner.to),
                self.friend_holders[partner.pair as usize],
            );
            if enemies == FREE && friends == FREE {
                return Some(Move::Pair { partner });
            }
            if may_evict && enemies != NOT_ENEMIES && (enemies == FREE || friends == FREE) {
                options += 1;
                if below(&mut self.random, options) == 0 {
                    level = Some(Move::Pair { partner });
                }
            }
        }
        level
    }

    fn make(&mut self, centre: u32, leaf: Arc, chosen: Move) {
        self.visited += 30;
        match chosen {
            Move::Join {
                star,
                blocker: None,
            } => self.add_leaf(star, leaf),
            Move::Join {
                star,
                blocker: Some(blocker),
            } => {
                if self.holder(leaf.to, blocker) != NOT_ENEMIES && self.random.random_ratio(1, 2) {
                    self.release_enemies(leaf.to, blocker);
                } else {
                    self.remove_leaf(star, blocker);
                }
                self.add_leaf(star, leaf);
            }
            Move::Pair { partner } => {
                self.release_enemies(leaf.to, partner.to);
                self.release_friends(partner.pair);
                let star = self.vacant.pop().unwrap_or_else(|| {
                    self.stars.push(Star::default());
                    self.stars.len() as u32 - 1
                });
                self.stars[star as usize].centre = centre;
                self.centred_at[centre as usize].push(star);
                self.add_leaf(star, partner);
                self.add_leaf(star, leaf);
            }
        }
    }

    fn release_friends(&mut self, pair: u32) {
        let star = self.friend_holders[pair as usize];
        if star != FREE {
            let [a, b] = self.network.ends[pair as usize];
            self.shrink(
                star,
                if a == self.stars[star as usize].centre {
                    b
                } else {
                    a
                },
            );
        }
    }

    fn release_enemies(&mut self, a: u32, b: u32) {
        let star = self.holder(a, b);
        if star != FREE {
            let leaf = if self.random.random() { a } else { b };
            self.shrink(star, leaf);
        }
    }

    /// Removes a leaf, and the whole star if one leaf is left.
    fn shrink(&mut self, star: u32, leaf: u32) {
        self.remove_leaf(star, leaf);
        let Star { centre, ref leaves } = self.stars[star as usize];
        if let [last] = leaves[..] {
            self.remove_leaf(star, last.to);
            self.centred_at[centre as usize].retain(|&other| other != star);
            self.vacant.push(star);
        }
    }

    fn add_leaf(&mut self, star: u32, leaf: Arc) {
        self.mark(star, leaf, star);
        let leaves = &mut self.stars[star as usize].leaves;
        self.bound += Total::from(!leaves.is_empty());
        leaves.push(leaf);
    }

    fn remove_leaf(&mut self, star: u32, vertex: u32) {
        let leaves = &mut self.stars[star as usize].leaves;
        let at = leaves.iter().position(|leaf| leaf.to == vertex);
        let leaf = leaves.swap_remove(at.expect("a star holds only pairs of its own vertices"));
        self.bound -= Total::from(!leaves.is_empty());
        self.mark(star, leaf, FREE);
        if !std::mem::replace(&mut self.is_listed[leaf.pair as usize], true) {
            self.free.push(leaf.pair);
        }
    }

    /// Sets the holder of the pairs that a leaf has with the centre and with the star's leaves.
    fn mark(&mut self, star: u32, leaf: Arc, holder: u32) {
        self.friend_holders[leaf.pair as usize] = holder;
        let vertices = self.centred_at.len();
        for (a, b) in self.stars[star as usize]
            .leaves
            .iter()
            .map(|other| (other.to, leaf.to))
        {
            self.visited += 1;
            match &mut self.enemy_holders {
                Holders::Matrix(matrix) => {
                    matrix[a as usize * vertices + b as usize] = holder;
                    matrix[b as usize * vertices + a as usize] = holder;
                }
                Holders::Map(map) if holder == FREE => drop(map.remove(&(a.min(b), a.max(b)))),
                Holders::Map(map) => drop(map.insert((a.min(b), a.max(b)), holder)),
            }
        }
    }

    #[inline]
    fn holder(&self, a: u32, b: u32) -> u32 {
        match &self.enemy_holders {
            Holders::Matrix(matrix) => matrix[a as usize * self.centred_at.len() + b as usize],
            Holders::Map(_) if a == b || self.oracle.weight(a as usize, b as usize) >= 0 => {
                NOT_ENEMIES
            }
            Holders::Map(map) => map.get(&(a.min(b), a.max(b))).copied().unwrap_or(FREE),
        }
    }
}
