//! A range of counts, as the command line and configs write it.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive, RangeToInclusive};
use std::str::FromStr;

use crate::number::parse_count;
use crate::{Error, Result};

/// The least and the most that a count may be, both included. The default allows any count.
///
/// It converts from `3`, `2..=5`, `2..` and `..=5`, and parses from `3`, `2..5`, `2..` and `..5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Limits {
    /// The lower limit, which is at least 1.
    pub fn least(self) -> usize {
        self.least
    }

    /// The upper limit, if there is one.
    pub fn most(self) -> Option<usize> {
        (self.most != usize::MAX).then_some(self.most)
    }

    /// Whether a count is within the limits.
    #[inline]
    pub fn contains(self, count: usize) -> bool {
        self.least <= count && count <= self.most
    }

    /// How far a count is outside the limits.
    #[inline]
    pub(crate) fn excess(self, count: usize) -> usize {
        self.least.saturating_sub(count) + count.saturating_sub(self.most)
    }

    /// The limits in words: "exactly 3", "at most 5", "2 to 5".
    pub(super) fn in_words(self) -> String {
        match (self.least, self.most()) {
            (least, None) => format!("at least {least}"),
            (least, Some(most)) if least == most => format!("exactly {most}"),
            (1, Some(most)) => format!("at most {most}"),
            (least, Some(most)) => format!("{least} to {most}"),
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::from(1..)
    }
}

impl From<RangeInclusive<usize>> for Limits {
    fn from(range: RangeInclusive<usize>) -> Self {
        Self {
            least: (*range.start()).max(1),
            most: *range.end(),
        }
    }
}

impl From<usize> for Limits {
    fn from(count: usize) -> Self {
        Self::from(count..=count)
    }
}

impl From<RangeFrom<usize>> for Limits {
    fn from(range: RangeFrom<usize>) -> Self {
        Self::from(range.start..=usize::MAX)
    }
}

impl From<RangeToInclusive<usize>> for Limits {
    fn from(range: RangeToInclusive<usize>) -> Self {
        Self::from(1..=range.end)
    }
}

impl FromStr for Limits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |why: &str| Error::input(format_args!("'{text}' {why}"));
        let malformed = || refuse("is not a limit; write K, A..B, A.. or ..B");
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        let end = |text: &str, open: usize| match text.trim() {
            "" => Ok(open),
            text => (parse_count(text).ok())
                .and_then(|count| usize::try_from(count).ok())
                .ok_or_else(malformed),
        };
        if least.trim().is_empty() && most.trim().is_empty() {
            return Err(malformed());
        }
        let most = most.strip_prefix('=').unwrap_or(most);
        match Self::from(end(least, 1)?..=end(most, usize::MAX)?) {
            Self { most: 0, .. } => Err(refuse("allows nothing; a limit is at least 1")),
            limits if limits.least > limits.most => Err(refuse("ends below its start")),
            limits => Ok(limits),
        }
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most()) {
            (least, None) => write!(formatter, "{least}.."),
            (least, Some(most)) if least == most => write!(formatter, "{most}"),
            (1, Some(most)) => write!(formatter, "..{most}"),
            (least, Some(most)) => write!(formatter, "{least}..{most}"),
        }
    }
}
