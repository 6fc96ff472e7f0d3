//! Violated triangles, stars and two-set rows at one centre, by noisy greedy growth.
//!
//! For centres S and leaves T, each vertex v has the gain x(v, S) − x(v, T). That is what it adds to
//! the violation as a leaf. As a centre it adds the opposite, less 1.

use super::matrix::{LANES, Matrix, ONE};
use crate::bound::draw::below;
use crate::bound::relaxation::Relaxation;
use crate::random::Random;
use crate::verifier::Inequality;

/// A star of this many leaves has 32,640 pairs.
const MAX_LEAVES: usize = 255;
/// In a sparse graph the limit starts here, and rises by one in each round.
const FIRST_LEAVES: usize = 32;
const MAX_CENTRES: usize = 3;
/// The stars that are grown at each centre of a dense graph.
const STARS: usize = 8;
/// Further centres pay only late, so the share of stars that try them rises over this many rounds.
const RAMP: usize = 50;
/// A fraction this near to 0 or 1 counts as that, and a violation this small as none.
const NEGLIGIBLE: i16 = ONE / 200;
/// Gains are multiplied by random factors within this share of 1, in units of 2⁻¹⁴.
const NOISE: usize = (1 << 14) * 2 / 5;
/// The number of places at which a stretch of noise may start.
const NOISE_STARTS: usize = 256;

#[derive(Default)]
pub(super) struct Sets {
    noise: Vec<i16>,
    gains: Vec<i16>,
    /// All bits set for a member of the matrix that is in neither set, and may join one.
    is_outside: Vec<i16>,
    /// The same before a star is begun.
    is_available: Vec<i16>,
    rounds: usize,
    tries_centres: bool,
    most_leaves: usize,
    centres: Vec<usize>,
    leaves: Vec<usize>,
    violation: i32,
    seeds: Vec<usize>,
    vertices: Vec<u32>,
    /// How many rows of the matrix have been read.
    reads: u64,
}

impl Sets {
    pub(super) fn begin_round(&mut self, tries_centres: bool) {
        (self.rounds, self.tries_centres) = (self.rounds + 1, tries_centres);
    }

    /// A triangle for each neighbour of the centre, and a few stars.
    pub(super) fn separate(
        &mut self,
        matrix: &Matrix,
        centre: usize,
        relaxation: &mut Relaxation,
        random: &mut Random,
    ) {
        let spokes = matrix.row(centre);
        self.prepare(matrix, centre, random);
        self.most_leaves = MAX_LEAVES;
        for at in 0..self.seeds.len() {
            self.triangle(matrix, centre, self.seeds[at], relaxation, random);
        }
        self.seeds
            .retain(|&member| spokes[member] < ONE - NEGLIGIBLE);
        for _ in 0..self.seeds.len().min(STARS) {
            let seed = self.seeds.swap_remove(below(random, self.seeds.len()));
            self.star(matrix, centre, seed, relaxation, random);
        }
        relaxation.work += std::mem::take(&mut self.reads) * (10 + matrix.width as u64 / 10);
    }

    /// Stars around row 0 that have no leaf in common. In a sparse graph they are as good as many
    /// that overlap, and bring in far fewer pairs. They start small, for the same reason.
    pub(super) fn separate_apart(
        &mut self,
        matrix: &Matrix,
        relaxation: &mut Relaxation,
        random: &mut Random,
    ) {
        self.prepare(matrix, 0, random);
        self.most_leaves = MAX_LEAVES.min(FIRST_LEAVES + self.rounds);
        for at in 0..self.seeds.len() {
            if self.is_available[self.seeds[at]] != 0
                && self.star(matrix, 0, self.seeds[at], relaxation, random)
            {
                self.leaves
                    .iter()
                    .for_each(|&leaf| self.is_available[leaf] = 0);
            }
        }
        relaxation.work += std::mem::take(&mut self.reads) * (10 + matrix.width as u64 / 10);
    }

    fn prepare(&mut self, matrix: &Matrix, centre: usize, random: &mut Random) {
        self.is_available.clear();
        self.is_available.resize(matrix.width, -1);
        while self.noise.len() < matrix.width + NOISE_STARTS {
            self.noise
                .push(((1 << 14) - NOISE + below(random, 2 * NOISE)) as i16);
        }
        let spokes = matrix.row(centre);
        self.seeds.clear();
        (self.seeds).extend((0..spokes.len()).filter(|&member| spokes[member] > NEGLIGIBLE));
    }

    /// The most violated triangle, after noise, that has the centre and one given leaf.
    fn triangle(
        &mut self,
        matrix: &Matrix,
        centre: usize,
        leaf: usize,
        relaxation: &mut Relaxation,
        random: &mut Random,
    ) {
        let (spokes, across) = (matrix.row(centre), matrix.row(leaf));
        let slack = ONE - spokes[leaf];
        self.gains.clear();
        let violation =
            |(spoke, across): (&i16, &i16)| spoke.wrapping_sub(*across).wrapping_sub(slack);
        self.gains.extend(spokes.iter().zip(across).map(violation));
        self.gains[leaf] = 0;
        self.reads += 2;
        let noise = &self.noise[below(random, NOISE_STARTS)..];
        if let Some(other) = noisy_best(&self.gains, &self.gains, noise, |gain, _| gain) {
            let vertices = [centre, leaf, other].map(|member| matrix.members[member]);
            relaxation.offer(Inequality::Sets(1), &vertices);
        }
    }

    /// Grows a star from one leaf, and then tries further centres. It says whether a row was added.
    fn star(
        &mut self,
        matrix: &Matrix,
        centre: usize,
        leaf: usize,
        relaxation: &mut Relaxation,
        random: &mut Random,
    ) -> bool {
        self.gains.clear();
        self.gains.resize(matrix.width, 0);
        self.is_outside.clone_from(&self.is_available);
        let mut is_added = false;
        self.centres.clear();
        self.leaves.clear();
        self.violation = 0;
        self.add_centre(matrix, centre);
        self.add_leaf(matrix, leaf);
        let mut least = i32::from(NEGLIGIBLE);
        let tries_centres = self.tries_centres && below(random, RAMP) < self.rounds;
        loop {
            self.grow(matrix, relaxation, random);
            if self.shed(matrix) {
                self.grow(matrix, relaxation, random);
                self.shed(matrix);
            }
            if self.leaves.len() <= self.centres.len() {
                return is_added;
            }
            if self.violation > least {
                let members = self.centres.iter().chain(&self.leaves);
                self.vertices.clear();
                (self.vertices).extend(members.map(|&member| matrix.members[member]));
                // In this order the network finds its pairs fastest.
                self.vertices[self.centres.len()..].sort_unstable();
                is_added |=
                    relaxation.offer(Inequality::Sets(self.centres.len() as u32), &self.vertices);
                least = self.violation;
            }
            if !tries_centres || self.centres.len() == MAX_CENTRES {
                return is_added;
            }
            let noise = &self.noise[below(random, NOISE_STARTS)..];
            // It may lose up to a half, since new leaves can make up for that.
            let as_centre =
                |gain: i16, is_outside: i16| (-ONE / 2).saturating_sub(gain) & is_outside;
            match noisy_best(&self.gains, &self.is_outside, noise, as_centre) {
                Some(member) => self.add_centre(matrix, member),
                None => return is_added,
            }
        }
    }

    fn grow(&mut self, matrix: &Matrix, relaxation: &Relaxation, random: &mut Random) {
        let clashes = |member: usize, leaves: &[usize]| {
            let is_used_up =
                |&leaf: &usize| relaxation.is_used_up(matrix.members[leaf], matrix.members[member]);
            relaxation.demands.leaf_pull.is_some() && leaves.iter().any(is_used_up)
        };
        while self.leaves.len() < self.most_leaves {
            self.reads += 1;
            let noise = &self.noise[below(random, NOISE_STARTS)..];
            match noisy_best(&self.gains, &self.is_outside, noise, |gain, mask| {
                gain & mask
            }) {
                Some(member) if clashes(member, &self.leaves) => self.is_outside[member] = 0,
                Some(member) => self.add_leaf(matrix, member),
                None => return,
            }
        }
    }

    /// Drops the leaves that no longer add to the violation, and says whether there were any.
    fn shed(&mut self, matrix: &Matrix) -> bool {
        let before = self.leaves.len();
        while let Some(at) = (0..self.leaves.len())
            .min_by_key(|&at| self.gains[self.leaves[at]])
            .filter(|&at| self.gains[self.leaves[at]] <= 0)
        {
            let leaf = self.leaves.swap_remove(at);
            self.violation -= i32::from(self.gains[leaf]);
            self.is_outside[leaf] = -1;
            self.shift(matrix.row(leaf), i16::saturating_add);
        }
        self.leaves.len() < before
    }

    fn add_leaf(&mut self, matrix: &Matrix, member: usize) {
        self.violation += i32::from(self.gains[member]);
        self.leaves.push(member);
        self.is_outside[member] = 0;
        self.shift(matrix.row(member), i16::saturating_sub);
    }

    fn add_centre(&mut self, matrix: &Matrix, member: usize) {
        self.violation -= i32::from(self.gains[member]) + i32::from(ONE);
        self.centres.push(member);
        self.is_outside[member] = 0;
        self.shift(matrix.row(member), i16::saturating_add);
    }

    #[inline]
    fn shift(&mut self, row: &[i16], by: impl Fn(i16, i16) -> i16) {
        self.reads += 1;
        (self.gains.iter_mut().zip(row)).for_each(|(gain, &cell)| *gain = by(*gain, cell));
    }
}

/// Where `score(gain, mask)` times the noise is greatest, if it is anywhere clearly positive.
#[inline]
fn noisy_best(
    gains: &[i16],
    masks: &[i16],
    noise: &[i16],
    score: impl Fn(i16, i16) -> i16,
) -> Option<usize> {
    let noisy =
        |gain, mask, noise| ((i32::from(score(gain, mask)) * i32::from(noise)) >> 16) as i16;
    let mut best = [0; LANES];
    let chunks = gains.as_chunks::<LANES>().0.iter();
    let chunks = chunks.zip(masks.as_chunks::<LANES>().0);
    for ((gains, masks), noise) in chunks.zip(noise.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            best[lane] = best[lane].max(noisy(gains[lane], masks[lane], noise[lane]));
        }
    }
    let most = best.into_iter().fold(0, i16::max);
    if most <= 1 {
        return None;
    }
    let lane = best.iter().position(|&value| value == most)?;
    ((lane..gains.len()).step_by(LANES)).find(|&at| noisy(gains[at], masks[at], noise[at]) == most)
}
