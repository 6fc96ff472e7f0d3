//! Which pairs are spare: not in conflict, not neutral and in no star.
//!
//! One bit a pair is enough, because a spare pair is of friends if it lies inside a cluster, and of
//! enemies if not. Vertices are renumbered into *seats* so that each cluster is a run of bits.

use std::ops::Range;

use crate::Partition;
use crate::bound::draw::below;
use crate::random::Random;

pub(super) struct Spare {
    /// A square matrix whose bit is set where a pair is *not* spare, so that it starts as zeros.
    /// It is stored in tiles of 64 × 64, so that a column is as cheap to walk as a row.
    taken: Vec<u64>,
    row_words: usize,
    /// The seats that need their pairs for themselves, and help others only as a last resort.
    heavy: Vec<u64>,
    pub(super) seat_of: Vec<u32>,
    pub(super) vertex_at: Vec<u32>,
    cluster_at: Vec<u32>,
    /// The seats of each cluster whose vertices have arrived.
    present: Vec<Range<u32>>,
    pub(super) newest: u32,
    /// For each cluster, the newest seat when it was last looked in, and how far the looks have come.
    cursors: Vec<(u32, u32)>,
}

/// How widely to look for helpers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    /// Beside the last look, which is likely to be in the cache.
    Nearby,
    /// At a few words in a random place.
    Glance,
    /// At enough words to tell how many helpers are left when they are few.
    Survey,
    /// At all, heavy seats included.
    Everywhere,
}

/// The outcome of a look for helpers.
pub(super) struct Helpers {
    pub(super) one: Option<u32>,
    /// How many the whole cluster may hold.
    pub(super) estimate: u32,
}

impl Spare {
    pub(super) fn new(partition: &Partition) -> Self {
        let vertices = partition.vertices();
        let (mut vertex_at, mut cluster_at, mut present) = (Vec::new(), Vec::new(), Vec::new());
        for (cluster, members) in partition.groups().iter().enumerate() {
            present.push(vertex_at.len() as u32..vertex_at.len() as u32);
            vertex_at.extend(members);
            cluster_at.resize(vertex_at.len(), cluster as u32);
        }
        let mut seat_of = vec![0; vertices];
        for (seat, &vertex) in vertex_at.iter().enumerate() {
            seat_of[vertex as usize] = seat as u32;
        }
        let row_words = vertices.div_ceil(64);
        Self {
            taken: vec![0; 64 * row_words * row_words],
            row_words,
            heavy: vec![0; row_words],
            seat_of,
            vertex_at,
            cluster_at,
            present,
            newest: 0,
            cursors: vec![(0, 0); partition.clusters()],
        }
    }

    /// Vertices must arrive in ascending order, which is the order of the seats of a cluster.
    pub(super) fn arrive(&mut self, seat: u32) {
        self.present[self.cluster_at[seat as usize] as usize].end = seat + 1;
        self.newest = seat;
    }

    pub(super) fn mark_heavy(&mut self, seat: u32) {
        self.heavy[seat as usize / 64] |= 1 << (seat % 64);
    }

    pub(super) fn is_heavy(&self, seat: u32) -> bool {
        self.heavy[seat as usize / 64] >> (seat % 64) & 1 == 1
    }

    pub(super) fn cluster(&self, seat: u32) -> usize {
        self.cluster_at[seat as usize] as usize
    }

    /// The seats that have arrived in the cluster of this one.
    pub(super) fn seats_beside(&self, seat: u32) -> Range<u32> {
        self.present[self.cluster(seat)].clone()
    }

    /// How many of a cluster's vertices have arrived.
    pub(super) fn members(&self, cluster: usize) -> usize {
        self.present[cluster].len()
    }

    #[inline]
    pub(super) fn together(&self, a: u32, b: u32) -> bool {
        self.cluster_at[a as usize] == self.cluster_at[b as usize]
    }

    #[inline]
    pub(super) fn contains(&self, a: u32, b: u32) -> bool {
        self.taken[self.word(a, b)] >> (b % 64) & 1 == 0
    }

    #[inline]
    pub(super) fn take(&mut self, a: u32, b: u32) {
        for (a, b) in [(a, b), (b, a)] {
            let word = self.word(a, b);
            self.taken[word] |= 1 << (b % 64);
        }
    }

    pub(super) fn give_back(&mut self, a: u32, b: u32) {
        for (a, b) in [(a, b), (b, a)] {
            let word = self.word(a, b);
            self.taken[word] &= !(1 << (b % 64));
        }
    }

    /// Looks in the cluster of `host` for seats whose pairs with both `host` and `other` are spare.
    /// The pair of those two must be taken.
    #[inline]
    pub(super) fn helpers(
        &mut self,
        host: u32,
        other: u32,
        look: Look,
        random: &mut Random,
    ) -> Helpers {
        let cluster = self.cluster(host);
        let seats = &self.present[cluster];
        let (first, last) = (seats.start / 64, (seats.end - 1) / 64);
        let (cursor, toss) = (
            &mut self.cursors[cluster],
            below(random, seats.len()) as u32,
        );
        // Each use of the cursor moves it two seats, so it leaves a word when half of it is spent.
        *cursor = match *cursor {
            (owner, at) if owner == self.newest => (
                owner,
                if at + 2 < seats.len() as u32 {
                    at + 2
                } else {
                    0
                },
            ),
            _ => (self.newest, toss),
        };
        let (offset, words) = match look {
            Look::Nearby => (cursor.1, 2),
            Look::Glance => (toss, 3),
            Look::Survey => (toss, 48),
            Look::Everywhere => (toss, u32::MAX),
        };
        let shunned = if look == Look::Everywhere {
            0
        } else {
            u64::MAX
        };
        let words = words.min(last - first + 1);
        let (mut at, mut count, mut fullest) = ((seats.start + offset) / 64, 0, (0, 0, 0));
        for _ in 0..words {
            let row = |seat| self.taken[self.word(seat, 64 * at)];
            let mut bits = !(row(host) | row(other) | self.heavy[at as usize] & shunned);
            if at == first {
                bits &= u64::MAX << (seats.start % 64);
            }
            if at == last {
                bits &= u64::MAX >> (63 - (seats.end - 1) % 64);
            }
            let ones = bits.count_ones();
            count += ones;
            // Taking the first helper in sight would open ever longer gaps, as in linear probing.
            if ones > fullest.0 {
                fullest = (ones, at, bits);
            }
            at = if at == last { first } else { at + 1 };
        }
        let (_, at, bits) = fullest;
        Helpers {
            one: (bits != 0)
                .then(|| 64 * at + (bits.rotate_right(toss).trailing_zeros() + toss) % 64),
            estimate: count.saturating_mul(last - first + 1) / words,
        }
    }

    #[inline]
    fn word(&self, a: u32, b: u32) -> usize {
        (a as usize / 64 * self.row_words + b as usize / 64) * 64 + a as usize % 64
    }
}
