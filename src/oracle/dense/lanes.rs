//! The loops of the gain table, written so that the compiler gives them vector instructions.
//!
//! Each is compiled twice, for AVX2 and for any processor, and one is chosen at run time. Both do
//! the same exact integer and IEEE arithmetic, so they give the same results.

use std::ops::{BitAnd, BitOr, BitXor};

use multiversion::multiversion;

use crate::oracle::Weight;

/// How many vertices are handled at once.
pub(super) const LANES: usize = 32;

/// An integer type for weights or their sums.
pub(super) trait Lane:
    Copy
    + Default
    + Ord
    + Send
    + Sync
    + Into<Weight>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    const MAX: Weight;

    /// Keeps the low bits.
    fn wrap(value: Weight) -> Self;

    fn to_f32(self) -> f32;
}

macro_rules! lanes {
    ($($lane:ty),*) => {$(
        impl Lane for $lane {
            const MAX: Weight = <$lane>::MAX as Weight;

            #[inline(always)]
            fn wrap(value: Weight) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }
        }
    )*};
}
lanes!(i8, i16, i32, i64);

/// The values of consecutive vertices, on a cache line of their own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Block<S>(pub(super) [S; LANES]);

/// Adds a row of the matrix to one row of sums, and takes it from another if there is one.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn transfer<C: Lane, S: Lane>(
    row: &[[C; LANES]],
    from: Option<&mut [Block<S>]>,
    to: &mut [Block<S>],
) {
    let plus = |sums: &Block<S>, cells: &[C; LANES], sign: Weight| {
        let mut sums = *sums;
        for (sum, &cell) in sums.0.iter_mut().zip(cells) {
            *sum = S::wrap((*sum).into() + sign * cell.into());
        }
        sums
    };
    match from {
        Some(from) => {
            for ((cells, from), to) in row.iter().zip(from).zip(to) {
                (*from, *to) = (plus(from, cells, -1), plus(to, cells, 1));
            }
        }
        None => {
            for (cells, to) in row.iter().zip(to) {
                *to = plus(to, cells, 1);
            }
        }
    }
}

/// The largest absolute value in a row of sums.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn peak<S: Lane>(row: &[Block<S>]) -> Weight {
    let (mut low, mut high) = (Block::<S>::default(), Block::<S>::default());
    for block in row {
        for lane in 0..LANES {
            low.0[lane] = low.0[lane].min(block.0[lane]);
            high.0[lane] = high.0[lane].max(block.0[lane]);
        }
    }
    let sizes = low.0.iter().chain(&high.0).map(|&sum| sum.into().abs());
    sizes.max().unwrap_or(0)
}

/// A bit for each vertex of a block that loses at most `temperature` times its `luck` by going to
/// its best other cluster or alone. The sums of cluster c are `sums[c * stride]`.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn mobile<S: Lane>(
    sums: &[Block<S>],
    stride: usize,
    live: &[u32],
    labels: &Block<S>,
    temperature: f32,
    luck: &[f32; LANES],
) -> u32 {
    let (mut own, mut best) = ([S::default(); LANES], [S::default(); LANES]);
    for &cluster in live {
        let (block, label) = (&sums[cluster as usize * stride].0, S::wrap(cluster.into()));
        for lane in 0..LANES {
            let staying = block[lane] & S::wrap(-Weight::from(labels.0[lane] == label));
            own[lane] = own[lane] | staying;
            best[lane] = best[lane].max(block[lane] ^ staying);
        }
    }
    let mut bits = 0;
    for lane in 0..LANES {
        let loss = own[lane].to_f32() - best[lane].to_f32();
        bits |= u32::from(loss <= temperature * luck[lane]) << lane;
    }
    bits
}
