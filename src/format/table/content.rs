//! What the cells of one column hold, judged by how they are spelt.

use super::sample::is_fraction;
use crate::format::words;
use crate::number::{is_number, is_placeholder, whole_number};

/// What the cells of a column are, apart from those that say they have no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Empty,
    /// Whole numbers, none negative.
    Whole,
    /// Whole numbers, some negative.
    Signed,
    Fractions,
    /// Numbers among other text.
    Mixed,
    SignWords,
    TruthWords,
    Dictionaries,
    Dates,
    Text,
}

impl Content {
    pub(super) fn of(cells: &[&str]) -> Self {
        let filled: Vec<&str> = cells
            .iter()
            .copied()
            .filter(|cell| !is_placeholder(cell) || words::sign(cell).is_some())
            .collect();
        let all = |test: fn(&str) -> bool| filled.iter().all(|cell| test(cell));
        let any = |test: fn(&str) -> bool| filled.iter().any(|cell| test(cell));
        if filled.is_empty() {
            Self::Empty
        } else if all(|cell| {
            whole_number(cell).is_some() || cell.bytes().all(|b| b.is_ascii_digit())
        }) {
            Self::Whole
        } else if all(is_number) {
            if any(is_fraction) {
                Self::Fractions
            } else {
                Self::Signed
            }
        } else if any(is_number) {
            Self::Mixed
        } else if all(|cell| words::sign(cell).is_some()) {
            Self::SignWords
        } else if all(|cell| words::truth(cell).is_some()) {
            Self::TruthWords
        } else if all(is_dictionary) {
            Self::Dictionaries
        } else if all(is_date) {
            Self::Dates
        } else {
            Self::Text
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Whole | Self::Signed | Self::Fractions)
    }

    /// Whether the column could be meant for weights, though some of its cells may be faulty.
    pub fn may_weigh(self) -> bool {
        !matches!(self, Self::Empty | Self::Dates | Self::Text)
    }
}

/// Whether a field could stand among numbers.
pub(crate) fn is_cell(field: &str) -> bool {
    is_number(field) || is_placeholder(field) || words::boolean(field).is_some()
}

pub(crate) fn is_dictionary(field: &str) -> bool {
    field == "{}" || field.starts_with("{'")
}

/// The items of a list of numbers, as Python, NumPy, JSON and SQL print one.
pub(crate) fn list(field: &str) -> Option<impl Iterator<Item = &str>> {
    let inside = field.strip_prefix(['[', '{'])?.strip_suffix([']', '}'])?;
    let items = inside
        .split([',', ' ', '\n'])
        .filter(|item| !item.is_empty());
    // NumPy's scalars print as `np.float32(0.5)`.
    let items = items.filter_map(|item| item.trim_end_matches(')').rsplit('(').next());
    items.clone().next().is_some_and(is_cell).then_some(items)
}

pub(crate) fn is_date(cell: &str) -> bool {
    let is_part = |part: &&str| part.starts_with(|c: char| c.is_ascii_digit());
    cell.split(['-', '/', '.', ':']).filter(is_part).count() >= 3
}
