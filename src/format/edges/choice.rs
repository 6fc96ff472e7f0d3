//! `--columns`: by position, by name in the header, or as the role of each column in turn.

use super::reading::Reading;
use crate::format::table::body::{find, position};
use crate::format::{Body, Record, Sample, Top, vocabulary};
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
    let top = Top::known(sample)
        .or(named)
        .unwrap_or_else(|| Top::find(sample).without_guess());
    let body = Body::new(sample, &top);
    let place = |word: &&str| body.place(word, are_names);
    // The roles are those of the columns in turn, which is to say of positions.
    let roles = roles.map(|places| {
        places
            .iter()
            .map(|at| place(&&*(at + 1).to_string()))
            .collect()
    });
    let places = roles.unwrap_or_else(|| words.iter().map(place).collect::<Result<Vec<_>>>())?;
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
    Top::headed(sample, &|at| is_header(&sample.rows[at])).or(commented.map(|row| Top {
        header: Some(row),
        ..Top::titled(0)
    }))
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
