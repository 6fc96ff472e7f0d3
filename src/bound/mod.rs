//! The searches for lower bounds. None needs to be trusted: what they find can go to the verifier.
//!
//! | From the top | Job |
//! |---|---|
//! | [`attempt`] | A cheap try, for a heuristic to make |
//! | [`search`], [`subproblem`], [`pieces`], [`outlook`] | Independent pieces, which take turns |
//! | [`branch_and_cut`], [`tree`], [`branching`] | The cases of one piece |
//! | [`rounding`], [`packing`] | Partitions from fractions, and packings from multipliers |
//! | [`separation`], [`opening`] | Finding violated inequalities, greedily at first |
//! | [`relaxation`], [`ascent`], [`inequality`], [`network`] | The multipliers of one case, and its bound |
//! | [`cover`] | Apart from all those: stars for weights of ±1, at one bit a pair |

mod ascent;
mod attempt;
mod branch_and_cut;
mod branching;
pub(crate) mod cover;
mod draw;
mod inequality;
mod network;
mod opening;
mod outlook;
mod packing;
mod pieces;
mod relaxation;
mod rounding;
mod search;
mod separation;
mod subproblem;
mod tree;

pub(crate) use attempt::Attempt;
pub(crate) use search::{Search, ensure_fits, stored_pairs};
