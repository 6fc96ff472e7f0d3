//! Products of integer vectors, with the vector instructions that the processor has. The arithmetic
//! is exact, so every path gives the same results.
//!
//! No vector here is longer than √(2³¹), so by the Cauchy-Schwarz inequality no partial sum of a
//! product overflows 32 bits.

use multiversion::multiversion;

/// Two consecutive coordinates, which one instruction multiplies and adds.
pub(super) type Pair = [i16; 2];

/// The vectors in one panel.
pub(super) const LANES: usize = 16;

/// The rows that are multiplied by a panel at once. Their sums just fill the registers.
pub(super) const ROWS: usize = 4;

/// The products of [`ROWS`] rows with the vectors of a panel.
pub(super) type Tile = [[i32; LANES]; ROWS];

/// The same two coordinates of each vector in a panel.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Slice([Pair; LANES]);

/// A list of vectors, interleaved in panels so that a product needs no sum across lanes.
pub(super) struct Panels {
    /// The pairs in a vector, and so the slices in a panel.
    width: usize,
    len: usize,
    slices: Vec<Slice>,
}

impl Panels {
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            len: 0,
            slices: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, vector: impl Iterator<Item = Pair>) {
        let (first, lane) = (self.len / LANES * self.width, self.len % LANES);
        self.slices.resize(first + self.width, Slice::default());
        for (slice, pair) in self.slices[first..].iter_mut().zip(vector) {
            slice.0[lane] = pair;
        }
        self.len += 1;
    }

    /// The panel of the vectors from `index` × [`LANES`] on. The last is filled up with zeros.
    pub(super) fn panel(&self, index: usize) -> &[Slice] {
        &self.slices[index * self.width..][..self.width]
    }
}

/// Each of the rows times each vector of the panel.
#[inline]
pub(super) fn tile(rows: [&[Pair]; ROWS], panel: &[Slice]) -> Tile {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the function needs AVX2 and nothing else, and the processor has it.
        #[allow(unsafe_code)]
        return unsafe { avx2::tile(rows, panel) };
    }
    portable_tile(rows, panel)
}

pub(super) fn portable_tile(rows: [&[Pair]; ROWS], panel: &[Slice]) -> Tile {
    let mut tile = Tile::default();
    for (sums, row) in tile.iter_mut().zip(rows) {
        for (slice, &[a, b]) in panel.iter().zip(row) {
            for (sum, &[c, d]) in sums.iter_mut().zip(&slice.0) {
                *sum += i32::from(a) * i32::from(c) + i32::from(b) * i32::from(d);
            }
        }
    }
    tile
}

/// The compiler does not find `vpmaddwd` at its full width in the portable loop, which takes over ten
/// times as long on tiles of 128 dimensions, even when compiled for AVX2.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::{
        __m256i, _mm256_add_epi32, _mm256_madd_epi16, _mm256_set1_epi32, _mm256_setzero_si256,
    };
    use std::mem::transmute;

    use super::{LANES, Pair, ROWS, Slice, Tile};

    #[target_feature(enable = "avx2")]
    pub(super) fn tile(rows: [&[Pair]; ROWS], panel: &[Slice]) -> Tile {
        let [a, b, c, d] = rows;
        let width = panel.len();
        let rows = [&a[..width], &b[..width], &c[..width], &d[..width]];
        let mut tile = [[_mm256_setzero_si256(); 2]; ROWS];
        for (at, slice) in panel.iter().enumerate() {
            // SAFETY, here and below: both types are plain integers of one size, with no padding.
            let halves = unsafe { transmute::<[Pair; LANES], [__m256i; 2]>(slice.0) };
            for (sums, row) in tile.iter_mut().zip(rows) {
                let pair = _mm256_set1_epi32(unsafe { transmute::<Pair, i32>(row[at]) });
                sums[0] = _mm256_add_epi32(sums[0], _mm256_madd_epi16(pair, halves[0]));
                sums[1] = _mm256_add_epi32(sums[1], _mm256_madd_epi16(pair, halves[1]));
            }
        }
        unsafe { transmute::<[[__m256i; 2]; ROWS], Tile>(tile) }
    }
}

/// The sum of what the products exceed their lanes' floors by.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn excess(rows: &[[i32; LANES]], floors: &[i32; LANES]) -> i64 {
    let mut sums = [0; LANES];
    for row in rows {
        for lane in 0..LANES {
            sums[lane] += i64::from(row[lane].max(floors[lane]) - floors[lane]);
        }
    }
    sums.iter().sum()
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn product(one: &[i16], other: &[i16]) -> i32 {
    let term = |(&a, &b): (&i16, &i16)| i32::from(a) * i32::from(b);
    one.iter().zip(other).map(term).sum()
}

/// The product with a sum of vectors.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn long_product<T: Copy + Into<i64>>(one: &[T], sum: &[i32]) -> i64 {
    let term = |(&a, &b): (&T, &i32)| a.into() * i64::from(b);
    one.iter().zip(sum).map(term).sum()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn every_path_gives_the_plain_products() {
        let random = &mut seeded(1);
        for width in (1..40).chain([64, 385]) {
            // Many lie at the longest that a vector may be.
            let limit = (32_000.0 / (2.0 * width as f64).sqrt()) as i16;
            let mut coordinate =
                || random.random_range(-3..=3i32) * 20_000 + random.random_range(-9..9);
            let mut pair =
                |_| [(); 2].map(|()| coordinate().clamp((-limit).into(), limit.into()) as i16);
            let vectors: Vec<Vec<Pair>> = (0..LANES + 5)
                .map(|_| (0..width).map(&mut pair).collect())
                .collect();
            let mut panels = Panels::new(width);
            for vector in &vectors {
                panels.push(vector.iter().copied());
            }
            let rows = [0, 7, 16, 20].map(|at| &vectors[at][..]);
            for (index, lanes) in vectors.chunks(LANES).enumerate() {
                let fast = tile(rows, panels.panel(index));
                assert_eq!(fast, portable_tile(rows, panels.panel(index)));
                for (row, products) in rows.iter().zip(fast) {
                    for (vector, fast) in lanes.iter().zip(products) {
                        let (row, vector) = (row.as_flattened(), vector.as_flattened());
                        let long: Vec<i32> = vector.iter().map(|&x| x.into()).collect();
                        let term = |at| i64::from(row[at]) * i64::from(vector[at]);
                        let plain: i64 = (0..2 * width).map(term).sum();
                        assert_eq!(
                            [
                                fast.into(),
                                product(row, vector).into(),
                                long_product(row, &long)
                            ],
                            [plain; 3]
                        );
                    }
                }
            }
        }
    }
}
