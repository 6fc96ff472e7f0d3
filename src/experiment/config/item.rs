//! A TOML document that remembers the line of each key, so that every error can name it.

use std::fmt::Display;
use std::time::Duration;

use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use toml::{Spanned, Value};

use crate::error::{Error, Result};
use crate::number;

pub(super) const TOP_KEYS: &[&str] = &[
    "name",
    "description",
    "instances",
    "solvers",
    "seeds",
    "time_limit",
    "threads",
    "memory",
    "best_known",
    "suite",
    "lower_bounds",
    "save_partitions",
];

/// The reader's options, which mean nothing anywhere else in a config.
const READER_KEYS: &[&str] = &[
    "missing",
    "columns",
    "threshold",
    "probabilities",
    "decimal",
    "distances",
    "repeats",
    "two_mode",
    "vertices",
];

/// A value with its key and line. The elements of a list carry the list's key.
pub(super) struct Item {
    pub key: String,
    line: usize,
    pub value: Value,
    pub children: Vec<Item>,
}

impl Item {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let root =
            DeTable::parse(text).map_err(|error| Error::input(error.to_string().trim_end()))?;
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
        Self::convert("", 0, root, &line_ends)
    }

    fn convert(key: &str, at: usize, value: Spanned<DeValue>, line_ends: &[usize]) -> Result<Self> {
        let line = line_ends.partition_point(|&end| end < at) + 1;
        let mut item = Self {
            key: key.into(),
            line,
            value: Value::Boolean(false),
            children: Vec::new(),
        };
        let span = value.span();
        item.value = match value.into_inner() {
            DeValue::Table(table) => {
                for (key, value) in table {
                    let at = key.span().start;
                    item.children
                        .push(Self::convert(key.get_ref(), at, value, line_ends)?);
                }
                let entries = item
                    .children
                    .iter()
                    .map(|c| (c.key.clone(), c.value.clone()));
                Value::Table(entries.collect())
            }
            DeValue::Array(elements) => {
                for element in elements {
                    let at = element.span().start;
                    item.children
                        .push(Self::convert(key, at, element, line_ends)?);
                }
                Value::Array(
                    item.children
                        .iter()
                        .map(|child| child.value.clone())
                        .collect(),
                )
            }
            scalar => Value::deserialize(ValueDeserializer::from(Spanned::new(span, scalar)))
                .map_err(|error| item.error(error.message()))?,
        };
        Ok(item)
    }

    /// The line and key, as a prefix for messages.
    pub(super) fn place(&self) -> String {
        format!("line {}: `{}`", self.line, self.key)
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        Error::input(format!("{}: {message}", self.place()))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", self.value))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.children
            .iter()
            .find(|child| self.value.is_table() && child.key == key)
    }

    /// Reads the value of an optional key of this table.
    pub(super) fn read<'a, T>(
        &'a self,
        key: &str,
        reader: impl FnOnce(&'a Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(reader).transpose()
    }

    /// The entries of this table other than `keys`.
    pub(super) fn others<'a>(&'a self, keys: &'a [&str]) -> impl Iterator<Item = &'a Self> {
        self.children
            .iter()
            .filter(|child| !keys.contains(&child.key.as_str()))
    }

    /// Refuses any entry of this table other than `keys`.
    pub(super) fn allow_only(&self, keys: &[&str]) -> Result<()> {
        self.others(keys)
            .next()
            .map_or(Ok(()), |stray| Err(stray.unknown(keys)))
    }

    /// The error for a key that is not among `valid`.
    pub(super) fn unknown(&self, valid: &[&str]) -> Error {
        let (line, key) = (self.line, self.key.as_str());
        let advice = match key {
            _ if TOP_KEYS.contains(&key) => "it belongs at the top, before the first table".into(),
            _ if READER_KEYS.contains(&key) || super::constraints::KEYS.contains(&key) => {
                format!("it goes with its file, as in {{ instance = \"pairs.csv\", {key} = ... }}")
            }
            _ => suggestion(key, valid),
        };
        Error::input(format!("line {line}: unknown key `{key}`; {advice}"))
    }

    /// The error for a table that lacks `key`, perhaps because it is misspelt.
    pub(super) fn missing(&self, key: &str) -> Error {
        match self
            .children
            .iter()
            .find(|child| nearest(&child.key, &[key]).is_some())
        {
            Some(slip) => slip.unknown(&[key]),
            None => self.error(format!("this entry needs the key `{key}`")),
        }
    }

    /// The elements of a list that is not empty; any other value stands for a list of itself.
    pub(super) fn elements(&self) -> Result<&[Self]> {
        match &self.value {
            Value::Array(list) if list.is_empty() => Err(self.error("the list is empty")),
            Value::Array(_) => Ok(&self.children),
            _ => Ok(std::slice::from_ref(self)),
        }
    }

    pub(super) fn text(&self) -> Result<&str> {
        let text = self.value.as_str().filter(|text| !text.trim().is_empty());
        text.ok_or_else(|| self.expected("text in quotes"))
    }

    pub(super) fn flag(&self) -> Result<bool> {
        self.value
            .as_bool()
            .ok_or_else(|| self.expected("true or false"))
    }

    /// A whole number from zero, which may be written `1e6` or `"n0"`.
    pub(super) fn whole(&self) -> Result<u64> {
        number::parse_count(&plain(&self.value)).map_err(|_| self.expected("a whole number"))
    }

    pub(super) fn positive(&self) -> Result<usize> {
        let count = self
            .whole()
            .ok()
            .and_then(|count| usize::try_from(count).ok());
        count
            .filter(|&count| count > 0)
            .ok_or_else(|| self.expected("a whole number above zero"))
    }

    pub(super) fn duration(&self) -> Result<Duration> {
        number::parse_duration(&plain(&self.value)).map_err(|error| self.error(error))
    }
}

/// A value as it would be typed on a command line.
pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        other => other.to_string(),
    }
}

/// The valid word that `word` is a likely slip for.
fn nearest<'a>(word: &str, valid: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = valid
        .iter()
        .map(|&other| (strsim::jaro_winkler(&word, other), other));
    let (score, best) = likeness.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= 0.8).then_some(best)
}

pub(super) fn suggestion(word: &str, valid: &[&str]) -> String {
    match nearest(word, valid) {
        Some(best) => format!("did you mean `{best}`?"),
        None => format!("the choices are {}", valid.join(", ")),
    }
}
