//! The constraints that a proof may take as given.

use super::steps::Fixing;
use crate::Constraints;

/// One-per groups are spelt out as pairs up to this many. Leaving one out only weakens the bound.
const MAX_GROUP_PAIRS: usize = 1 << 22;

/// Fixings that every partition keeps if it meets the constraints.
pub(crate) fn fixings(constraints: &Constraints) -> Vec<Fixing> {
    let mut fixings = Vec::new();
    let mut fix = |a: usize, b: usize, together| {
        let pair = [a as u32, b as u32];
        fixings.extend((a != b).then_some(Fixing { pair, together }));
    };
    for (pairs, together) in [
        (constraints.must_links(), true),
        (constraints.cannot_links(), false),
    ] {
        pairs.iter().for_each(|&(a, b)| fix(a, b, together));
    }
    let mut room = MAX_GROUP_PAIRS;
    for group in constraints.groups() {
        let pairs = group.len().saturating_mul(group.len() - 1) / 2;
        if pairs <= room {
            room -= pairs;
            for (index, &b) in group.iter().enumerate() {
                group[..index].iter().for_each(|&a| fix(a, b, false));
            }
        }
    }
    fixings
}
