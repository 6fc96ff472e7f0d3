//! From the pairs that a reader found to an oracle, by rules that all formats share.

use super::weights::Values;
use super::{Graph, Names};
use crate::format::limits::reserve;
use crate::format::notes::Notes;
use crate::format::options::{Missing, ReadOptions};
use crate::number::{Value, counted, grouped};
use crate::oracle::{AnyOracle, Dense, Sparse};
use crate::{Error, Result, Weight, partition};

/// How many vertices a header, or a vertex's number, may call for beyond two for each row. It
/// ties the memory that a file can claim to its length.
const MAX_UNMENTIONED: usize = 10_000_000;

/// What the rows of a file say about their pairs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Each has a weight, and repeats add up.
    Weighted,
    /// Each has weight 1, or counts several such rows, and repeats add up.
    Unweighted,
    /// The pair are friends, however often that is said.
    Set,
}

/// Listed pairs, in the order of the file.
#[derive(Default)]
pub(crate) struct Pairs {
    /// Two vertices for each weight.
    pub ends: Vec<u32>,
    pub weights: Values,
}

impl Pairs {
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub fn push(&mut self, a: u32, b: u32, weight: Value) -> Result<()> {
        reserve(&mut self.ends, 2)?;
        self.ends.extend([a, b]);
        self.weights.push(weight)
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        reserve(&mut self.ends, other.ends.len())?;
        self.ends.extend_from_slice(&other.ends);
        self.weights.append(&other.weights)
    }
}

/// A sparse oracle. Loops must have weight zero, so that they have no say in the scale.
pub(crate) fn sparse(
    names: Names,
    pairs: Pairs,
    kind: Kind,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let vertices = require_vertices(&names)?;
    if vertices > pairs.ends.len() + MAX_UNMENTIONED {
        return Err(Error::too_large(format!(
            "the file claims {} but lists only {}; the limit on vertices in no pair is {}",
            counted(vertices, "vertex"),
            counted(pairs.len(), "pair"),
            grouped(MAX_UNMENTIONED as i128)
        )));
    }
    if let Some(flag) = options
        .transforming_flag()
        .filter(|_| kind != Kind::Weighted)
    {
        return Err(Error::input(format!(
            "{flag} needs values, and the file has only pairs"
        )));
    }
    let default = if kind == Kind::Weighted {
        Missing::Neutral
    } else {
        Missing::Enemy
    };
    let missing = options.missing.unwrap_or(default);
    let all_pairs = partition::pairs(vertices as u64) as u64;
    let enemies = if missing == Missing::Enemy {
        all_pairs
    } else {
        0
    };
    let fixed = pairs.weights.into_fixed_point(enemies, notes);

    let mut list = Vec::new();
    reserve(&mut list, fixed.weights.len())?;
    let rows = pairs.ends.chunks_exact(2).zip(fixed.weights);
    list.extend(
        rows.filter(|(ends, _)| ends[0] != ends[1])
            .map(|(e, w)| (e[0], e[1], w)),
    );
    let (kept, loops) = (list.len(), pairs.ends.len() / 2 - list.len());
    drop(pairs.ends);
    let mut oracle = Sparse::new(vertices, list, fixed.enemy)?;

    let repeats = kept - oracle.listed();
    let is_mirrored = kind == Kind::Unweighted
        && repeats == oracle.listed()
        && oracle.pairs().all(|(_, _, weight)| weight == 2);
    let mut dropped = Vec::new();
    if repeats > 0 && (kind == Kind::Set || is_mirrored) {
        dropped.push(format!(
            "{} counted once",
            counted(repeats, "repeated pair")
        ));
        let once = oracle
            .pairs()
            .map(|(a, b, _)| (a as u32, b as u32, 1))
            .collect();
        drop(oracle);
        oracle = Sparse::new(vertices, once, fixed.enemy)?;
    } else if repeats > 0 {
        dropped.push(format!("{} added up", counted(repeats, "repeated pair")));
    }
    if loops > 0 {
        dropped.push(format!("{} dropped", counted(loops, "loop")));
    }
    let has_unlisted = (oracle.listed() as u64) < all_pairs;
    if has_unlisted {
        notes.note(match (missing, options.missing) {
            (Missing::Enemy, None) => {
                "there are no weights, so unlisted pairs are enemies; \
                 --missing neutral changes that"
            }
            (Missing::Enemy, _) => "unlisted pairs are enemies, of weight -1",
            (Missing::Neutral, _) => "unlisted pairs are neutral",
        });
    }
    if !dropped.is_empty() {
        notes.note(dropped.join("; "));
    }
    if !(has_unlisted && fixed.enemy < 0) {
        warn_if_one_sided(oracle.pairs().map(|pair| pair.2), has_unlisted, notes);
    }
    Ok(Graph {
        oracle: AnyOracle::Sparse(oracle),
        names,
        scale: fixed.scale,
    })
}

/// A dense oracle from the strict upper triangle, row by row.
pub(crate) fn dense(names: Names, upper: Values, notes: &mut Notes) -> Result<Graph> {
    let vertices = require_vertices(&names)?;
    let fixed = upper.into_fixed_point(0, notes);
    warn_if_one_sided(
        fixed.weights.iter().copied(),
        fixed.weights.contains(&0),
        notes,
    );
    let row_start = |a: usize| a * (2 * vertices - a - 1) / 2;
    let oracle = Dense::from_fn(vertices, |a, b| fixed.weights[row_start(a) + (b - a - 1)])?;

    Ok(Graph {
        oracle: AnyOracle::Dense(oracle),
        names,
        scale: fixed.scale,
    })
}

fn require_vertices(names: &Names) -> Result<usize> {
    match names.len() {
        0 => Err(Error::input("the file holds no vertices")),
        count => Ok(count),
    }
}

/// With no enemies one big cluster is optimal, and with no friends singletons are. Neither is often
/// what was meant.
fn warn_if_one_sided(
    mut weights: impl Iterator<Item = Weight> + Clone,
    has_unlisted: bool,
    notes: &mut Notes,
) {
    let has_friends = weights.clone().any(|weight| weight > 0);
    let has_enemies = weights.any(|weight| weight < 0);
    if has_enemies && !has_friends {
        notes.warn("nothing attracts, so no merge can lower the conflicts");
    } else if has_friends && !has_enemies {
        let first_remedy = if has_unlisted {
            "--missing enemy makes unlisted pairs repel, and "
        } else {
            ""
        };
        notes.warn(format!(
            "nothing repels, so no split can lower the conflicts; {first_remedy}\
             --threshold T or --probabilities turns similarities into signed weights"
        ));
    }
}
