//! The two counting functions that the proof needs, Φ_p and π, each as a sieved table of bits.

/// The sieve of primes works through this many words at a time, which fit in the cache.
const SEGMENT_WORDS: usize = 1 << 12;
/// The table of primes goes this far past its bound, which leaves room for the next prime after
/// the bound, and for those that test C lists.
const PRIME_MARGIN: u32 = 1 << 12;

/// A set of positive integers, in which bit i stands for i + 1.
struct Bits {
    words: Vec<u64>,
    /// The members before each word, and last of all their total.
    before: Vec<u32>,
}

impl Bits {
    fn new(words: Vec<u64>) -> Self {
        let mut before = Vec::with_capacity(words.len() + 1);
        let mut total = 0;
        for word in &words {
            before.push(total);
            total += word.count_ones();
        }
        before.push(total);
        Self { words, before }
    }

    /// The members among the first `64 · word + bits` integers.
    #[inline]
    fn count(&self, word: u32, bits: u32) -> u32 {
        self.before[word as usize] + (self.words[word as usize] & ((1 << bits) - 1)).count_ones()
    }
}

fn clear_every(words: &mut [u64], first_bit: usize, step: usize) {
    let mut bit = first_bit;
    while let Some(word) = words.get_mut(bit / 64) {
        *word &= !(1 << (bit % 64));
        bit += step;
    }
}

/// Φ_p(x) for x ≤ hi/p: the integers from 1 to x that have no prime factor below p.
pub(super) struct Rough {
    pub(super) p: u32,
    limit: u32,
    /// Whole periods of the set, or else all of it up to the limit.
    bits: Bits,
}

impl Rough {
    /// Φ_2.
    pub(super) fn first(hi: u32) -> Self {
        Self {
            p: 2,
            limit: hi / 2,
            bits: Bits::new(vec![u64::MAX]),
        }
    }

    /// The table of the next prime, for the same `hi`.
    pub(super) fn next(&self, primes: &Primes, hi: u32) -> Self {
        let (p, words) = (primes.after(self.p), &self.bits.words);
        let (limit, step) = (self.limit.min(hi / p), self.p as usize);
        let length = (words.len() * step).min(limit as usize / 64 + 1);
        let mut words: Vec<u64> = words.iter().copied().cycle().take(length).collect();
        clear_every(&mut words, step - 1, step);
        let bits = Bits::new(words);
        Self { p, limit, bits }
    }

    #[inline]
    pub(super) fn phi(&self, x: u32) -> i64 {
        assert!(x <= self.limit);
        let (word, period) = (x / 64, self.bits.words.len() as u32);
        if word < period {
            return self.bits.count(word, x % 64).into();
        }
        let in_whole_periods = word / period * self.bits.before[period as usize];
        (in_whole_periods + self.bits.count(word % period, x % 64)).into()
    }

    /// The size of the class S_p at n.
    pub(super) fn class_size(&self, n: u32) -> i64 {
        self.phi(n / self.p)
    }
}

/// The primes up to a little past hi/2. No larger one has a friend.
pub(super) struct Primes(Bits);

impl Primes {
    pub(super) fn new(hi: u32) -> Self {
        const ODD_INTEGERS: u64 = 0x5555_5555_5555_5555;
        let mut words = vec![ODD_INTEGERS; (hi / 2 + PRIME_MARGIN) as usize / 64];
        let is_prime = |&q: &usize| (2..=q.isqrt()).all(|d| !q.is_multiple_of(d));
        let sieving: Vec<usize> = (3..=(64 * words.len()).isqrt()).filter(is_prime).collect();
        for (index, segment) in words.chunks_mut(SEGMENT_WORDS).enumerate() {
            let first = 64 * SEGMENT_WORDS * index + 1;
            for &q in &sieving {
                let odd_multiple = (first.div_ceil(q).max(q) | 1) * q;
                clear_every(segment, odd_multiple - first, 2 * q);
            }
        }
        // 1 is not a prime, and 2 is.
        words[0] ^= 0b11;
        Self(Bits::new(words))
    }

    /// π(x).
    #[inline]
    pub(super) fn count(&self, x: u32) -> u32 {
        self.0.count(x / 64, x % 64)
    }

    /// The least prime above x.
    #[inline]
    pub(super) fn after(&self, mut x: u32) -> u32 {
        loop {
            match self.0.words[x as usize / 64] >> (x % 64) {
                0 => x = (x / 64 + 1) * 64,
                later => return x + later.trailing_zeros() + 1,
            }
        }
    }

    /// The prime p and those after it. It never ends early: past the table it panics.
    pub(super) fn starting_at(&self, p: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(p), |&q| Some(self.after(q)))
    }
}
