//! `--columns`: by position, by name in the header, or as the role of each column in turn.

use super::body::Body;
use super::reading::Reading;
use super::top::Top;
use crate::format::decode::sample::{Record, Sample};
use crate::format::decode::text::{at_line, shown};
use crate::format::decode::vocabulary;
use crate::format::values::names::plain_number;
use crate::{Error, Result};

/// The top of the table, and the columns that `choice` picks from it.
pub(super) fn resolve<'a>(sample: &'a Sample, choice: &str) -> Result<(Top<'a>, Reading)> {
    let words: Vec<&str> = choice.split(',').map(str::trim).collect();
    let named = header_with(sample, &words);
    let roles = roles(&words).filter(|_| named.is_none());
    // No position is 0, so a 0 makes all the numbers names, as pandas gives them.
    let are_names = named.is_some()
        && words.contains(&"0")
        && words
            .iter()
            .all(|word| position(word).is_some() || *word == "0");
    let top = named.unwrap_or_else(|| Top::find(sample).without_guess());
    let body = Body::new(sample, &top);
    let names = body.names.clone().unwrap_or_default();
    let place = |word: &&str| {
        position(word)
            .filter(|_| !are_names)
            .or_else(|| find(&names, word))
            .ok_or_else(|| {
                let first = top.header.unwrap_or(&sample.rows[0]);
                let (word, row) = (shown(word), first.shown());
                let cause = format!("⟦columns⟧: {word} is no position from 1 and no name in {row}");
                at_line(first.line, cause)
            })
    };
    let places = roles.map_or_else(|| words.iter().map(place).collect(), Ok)?;
    let (source, target, weight) = match places[..] {
        [source, target] => (source, target, None),
        [source, target, weight] => (source, target, Some(weight)),
        _ => {
            return Err(Error::input(
                "⟦columns⟧ takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT",
            ));
        }
    };
    if source == target || weight == Some(source) || weight == Some(target) {
        return Err(Error::input("⟦columns⟧ names one column twice"));
    }
    if body.rows.is_empty() {
        return Ok((top, Reading::plain([source, target], weight)));
    }
    Ok((top, Reading::chosen(&body, [source, target], weight)))
}

fn position(word: &str) -> Option<usize> {
    usize::try_from(plain_number(word)?).ok()?.checked_sub(1)
}

/// The column of that name, in the same letter case if there is a choice.
fn find(names: &[String], name: &str) -> Option<usize> {
    let exact = names.iter().position(|other| other == name);
    exact.or_else(|| {
        names
            .iter()
            .position(|other| other.to_lowercase() == name.to_lowercase())
    })
}

/// The top of the table, if some of `words` are names and one row has them all.
fn header_with<'a>(sample: &'a Sample, words: &[&str]) -> Option<Top<'a>> {
    let names = words.iter().filter(|word| position(word).is_none());
    names.clone().next()?;
    let has = |row: &Record, name: &&str| find(&row.fields, name).is_some();
    if names.clone().all(|name| *name == "0") {
        // Any row of data may hold a 0, so only the first can be the header.
        let first = &sample.rows[0];
        return Top::headed(sample, &|at| {
            at == 0 && words.iter().all(|word| has(first, word))
        });
    }
    let is_header = |row: &Record| names.clone().all(|name| has(row, name));
    let commented = sample
        .commented_header
        .as_ref()
        .filter(|row| is_header(row));
    Top::headed(sample, &|at| is_header(&sample.rows[at]))
        .or(commented.map(|row| Top::bare(Some(row))))
}

/// The places of the source, the target and any weight in a list such as `_,source,target`.
fn roles(words: &[&str]) -> Option<Vec<usize>> {
    let role = |role: &str| {
        words
            .iter()
            .position(|word| word.eq_ignore_ascii_case(role))
    };
    let places: Vec<usize> = [role("source")?, role("target")?]
        .into_iter()
        .chain(role("weight"))
        .collect();
    let is_spare = |word: &str| {
        ["skip", "ignore"].contains(&word)
            || vocabulary::names_index(word)
            || vocabulary::names_time(word)
    };
    let is_known = |at: usize| places.contains(&at) || is_spare(words[at]);
    (0..words.len()).all(is_known).then_some(places)
}
