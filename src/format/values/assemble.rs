//! From the pairs that a reader found to an oracle, by rules that all formats share.

use super::extra_vertices;
use super::fixed_point::FixedPoint;
use super::scale::Scale;
use super::weights::how_combined;
use crate::format::{
    Graph, Names, Notes, Pairs, ReadOptions, Repeats, Sides, Values, WeightRule, reserve,
};
use crate::number::{Value, counted, grouped};
use crate::oracle::{AnyOracle, Dense, Sparse};
use crate::{Error, Result, Weight, partition};

/// How many vertices a header, or a vertex's number, may call for beyond two for each row. It
/// ties the memory that a file can claim to its length.
pub(crate) const MAX_UNMENTIONED: usize = 10_000_000;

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

impl Kind {
    pub fn of(has_weights: bool) -> Self {
        [Self::Unweighted, Self::Weighted][usize::from(has_weights)]
    }
}

/// A sparse oracle, with every option applied to the values as the file has them.
pub(crate) fn sparse(
    mut names: Names,
    mut pairs: Pairs,
    kind: Kind,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    if require_vertices(&names)? > pairs.ends.len() + MAX_UNMENTIONED {
        return Err(Error::too_large(format!(
            "the file claims {} but lists only {}; the limit on vertices in no pair is {}",
            counted(names.len(), "vertex"),
            counted(pairs.len(), "pair"),
            grouped(MAX_UNMENTIONED as i128)
        )));
    }
    // Added up, the rows of a list without weights are counts.
    let has_values = kind == Kind::Weighted || options.repeats == Some(Repeats::Sum);
    if let Some(option) = options.transforming().filter(|_| !has_values) {
        return Err(Error::input(format!(
            "{option} needs values, and the input has only pairs"
        )));
    }
    let mut sides = std::mem::take(&mut pairs.sides);
    if sides.prefixes.is_empty() && options.two_mode {
        sides = Sides::two_mode();
    }
    if !sides.prefixes.is_empty() {
        sides.separate(&pairs.of_ends, &mut names, &mut pairs.ends, notes)?;
    }
    extra_vertices::add(&mut names, &mut sides, options, notes)?;

    let rule = WeightRule::for_numbers(options);
    let (loops, blanks) = pairs.void_unusable();
    let rows = pairs.len() - loops - blanks;
    if let Some(repeats) = options.repeats {
        pairs = pairs.combine(repeats, rule, &names)?;
    }
    pairs.weigh(rule);

    let vertices = names.len();
    let all_pairs = partition::pairs(vertices as u64) as u64;
    let default = if kind == Kind::Weighted {
        Value::ZERO
    } else {
        Value::MINUS_ONE
    };
    let FixedPoint {
        weights,
        scale,
        unlisted,
        largest_bound,
    } = pairs
        .values
        .into_fixed_point(rule.unlisted().unwrap_or(default), all_pairs, notes)?;
    let mut list = Vec::new();
    reserve(&mut list, weights.len())?;
    let listed = pairs.ends.chunks_exact(2).zip(weights);
    list.extend(
        listed
            .filter(|(ends, _)| ends[0] != ends[1])
            .map(|(e, w)| (e[0], e[1], w)),
    );
    drop(pairs.ends);
    let is_even = is_each_listed_evenly(&list);
    let mut oracle = Sparse::new(vertices, list, unlisted)?;

    let repeats = rows - oracle.listed();
    let is_mirrored =
        options.repeats.is_none() && repeats > 0 && repeats == oracle.listed() && is_even;
    let one = scale.one().unwrap_or(0);
    let counts_once = options.repeats.is_none()
        && match kind {
            Kind::Set => repeats > 0,
            Kind::Unweighted => {
                is_mirrored && oracle.pairs().all(|(_, _, weight)| weight == 2 * one)
            }
            Kind::Weighted => false,
        };
    if counts_once {
        let once = oracle
            .pairs()
            .map(|(a, b, _)| (a as u32, b as u32, one))
            .collect();
        drop(oracle);
        oracle = Sparse::new(vertices, once, unlisted)?;
    }

    let has_unlisted = (oracle.listed() as u64) < all_pairs;
    if has_unlisted {
        notes.note(match (unlisted, options.missing) {
            (0, _) => "unlisted pairs are neutral".into(),
            (_, None) => "there are no weights, so unlisted pairs are enemies; ⟦missing neutral⟧ changes that".into(),
            _ => format!("unlisted pairs are enemies, of weight {}", scale.format(unlisted.into())),
        });
    }
    let how = if counts_once {
        "counted once"
    } else {
        how_combined(options.repeats)
    };
    let changes = [
        (repeats, "repeated pair", how),
        (loops, "loop", "dropped"),
        (blanks, "pair", "with no value taken as unlisted"),
    ];
    let changes = changes.iter().filter(|change| change.0 > 0);
    let changes: Vec<_> = changes
        .map(|&(count, noun, how)| format!("{} {how}", counted(count, noun)))
        .collect();
    if !changes.is_empty() {
        notes.note(changes.join("; "));
    }
    if is_mirrored && !counts_once {
        notes
            .note("every pair is listed twice, and so counts twice; ⟦repeats mean⟧ counts it once");
    }
    if !(has_unlisted && unlisted < 0) {
        warn_if_one_sided(oracle.pairs().map(|pair| pair.2), has_unlisted, notes);
    }
    oracle.largest_bound = largest_bound;
    Ok(Graph {
        oracle: AnyOracle::Sparse(oracle),
        names,
        scale: with_log_odds(scale, options),
        sides,
    })
}

/// Whether every pair is listed an even number of times, going by a hash that such pairs cancel.
fn is_each_listed_evenly(list: &[(u32, u32, Weight)]) -> bool {
    let hash = |&(a, b, _): &(u32, u32, Weight)| {
        let pair = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let product = u128::from(pair) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    list.iter().fold(0, |all, row| all ^ hash(row)) == 0
}

/// A dense oracle from the weights of the strict upper triangle, row by row.
pub(crate) fn dense(
    mut names: Names,
    upper: Values,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    if options.two_mode {
        return Err(Error::input("⟦two-mode⟧ applies only to lists of pairs"));
    }
    let side = require_vertices(&names)?;
    extra_vertices::add(&mut names, &mut Sides::default(), options, notes)?;
    let extra_pairs = partition::pairs(names.len() as u64) - partition::pairs(side as u64);
    let unlisted = WeightRule::for_numbers(options)
        .unlisted()
        .unwrap_or(Value::ZERO);
    let FixedPoint {
        weights,
        scale,
        unlisted,
        largest_bound,
    } = upper.into_fixed_point(unlisted, extra_pairs as u64, notes)?;
    if unlisted == 0 {
        warn_if_one_sided(weights.iter().copied(), weights.contains(&0), notes);
    }
    let oracle = Dense::from_fn(names.len(), |a, b| match b < side {
        true => weights[a * (2 * side - a - 1) / 2 + (b - a - 1)],
        false => unlisted,
    })?;
    Ok(Graph {
        oracle: AnyOracle::Dense(oracle.with_largest_bound(largest_bound)),
        names,
        scale: with_log_odds(scale, options),
        sides: Sides::default(),
    })
}

/// Log-odds are never exact.
fn with_log_odds(scale: Scale, options: &ReadOptions) -> Scale {
    Scale {
        is_rounded: scale.is_rounded || options.probabilities,
        ..scale
    }
}

fn require_vertices(names: &Names) -> Result<usize> {
    match names.len() {
        0 => Err(Error::input("the input holds no vertices")),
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
        notes.warn_unless_constrained("nothing attracts, so no merge can lower the conflicts");
    } else if has_friends && !has_enemies {
        let first_remedy = if has_unlisted {
            "⟦missing enemy⟧ makes unlisted pairs repel, and "
        } else {
            ""
        };
        notes.warn_unless_constrained(format!(
            "nothing repels, so no split can lower the conflicts; {first_remedy}\
             ⟦threshold T⟧ or ⟦probabilities⟧ turns similarities into signed weights, \
             and with ⟦distances⟧ distances too"
        ));
    }
}
