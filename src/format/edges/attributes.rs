//! The dictionaries of attributes that NetworkX writes after each edge.

use crate::Result;
use crate::format::{WeightRule, at_line, shown, vocabulary};
use crate::number::Value;

/// What a dictionary says of its pair.
pub(super) struct Attributes<'a> {
    /// The key and the text of the weight.
    pub weight: Option<(&'a str, &'a str)>,
    pub sign: Option<&'a str>,
}

impl<'a> Attributes<'a> {
    pub fn value(dictionary: &str, rule: WeightRule, line: u64) -> Result<Value> {
        let attributes = Attributes::parse(dictionary);
        match (attributes.weight, attributes.sign) {
            (Some((_, size)), Some(sign)) => rule.signed(size.into(), sign.into(), line),
            (Some((_, text)), None) | (None, Some(text)) => rule.spelled(text, line),
            // As in NetworkX itself.
            (None, None) if dictionary == "{}" => Ok(Value::ONE),
            (None, None) => Err(at_line(
                line,
                format!(
                    "there is no weight or sign in {}; ⟦columns 1,2⟧ reads the pairs alone",
                    shown(dictionary)
                ),
            )),
        }
    }

    pub fn parse(dictionary: &'a str) -> Self {
        let entries = dictionary
            .trim_matches(['{', '}'])
            .split(", '")
            .filter_map(|entry| {
                let (key, value) = entry.split_once("':")?;
                // NumPy scalars print as `np.float64(0.5)` and `np.True_`.
                let value = value
                    .rsplit('(')
                    .next()?
                    .trim_matches([' ', '\'', ')', '_']);
                Some((
                    key.trim_start_matches('\''),
                    value.trim_start_matches("np."),
                ))
            });
        let find = |is_named: fn(&str) -> bool| entries.clone().find(|entry| is_named(entry.0));
        let is_value = |key: &str| {
            (vocabulary::names_weight(key)
                || vocabulary::names_distance(key)
                || vocabulary::names_coefficient(key))
                && !vocabulary::names_sign(key)
                && !vocabulary::names_significance(key)
        };
        let weight = find(|key| key == "weight").or_else(|| find(is_value));
        let sign = find(|key| key == "sign").or_else(|| {
            let is_sign =
                |&(key, value): &(&str, &str)| key != "weight" && is_sign_of_weight(key, value);
            entries.clone().find(is_sign)
        });
        Self {
            weight,
            sign: sign.map(|entry| entry.1),
        }
    }
}

fn is_sign_of_weight(key: &str, value: &str) -> bool {
    crate::format::values::words::sign(value).is_some()
        && (vocabulary::names_sign(key) || vocabulary::names_kind(key))
}
