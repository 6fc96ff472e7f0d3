//! The tuned numbers of `auto` on vectors and labels.

use std::ops::Range;

/// About the most groups in the matrix of a region. An instance this small is one matrix.
pub(super) const REGION: usize = 1000;
/// A region leaves each of its clusters at least this many groups. Few make regions wide, and many
/// make them fine.
pub(super) const DETAIL: Range<f64> = 8.0..250.0;
/// About this many members of a cluster are asked which others attract them.
pub(super) const WITNESSES: usize = 500;
/// The factors on the strength of links, so that the borders of regions differ from round to round.
pub(super) const LINK_NOISE: Range<f64> = 0.1..1.0;
/// A group is halved between a random member and the furthest of this many others.
pub(super) const FAR_PIVOT_DRAWS: usize = 4;
/// The share of the default work that one round gets, and the most rounds without a time limit.
pub(super) const ROUND_SHARE: f64 = 0.05;
pub(super) const MAX_ROUNDS: usize = 6;
/// A round that saves less than this share of the total is the last, or under a time limit doubles
/// the work of the next.
pub(super) const STALLED: f64 = 1e-5;
