//! Lists and ranges of values, their combinations, and the `{name}` placeholders that take them.

use toml::{Table, Value};

use super::item::{Item, plain};
use crate::error::{Error, Result};
use crate::memory;
use crate::number::{self, Decimal};

/// The most runs in a plan. More is a slip in a range.
const MOST_RUNS: usize = 2_000_000;

/// What the plan takes for each run and for each instance or solver, at its peak.
const BYTES_FOR_A_RUN: u64 = 600;
const BYTES_FOR_AN_ENTRY: u64 = 3000;

/// The value of one key in one combination.
#[derive(Clone)]
pub(super) struct Setting<'a> {
    pub item: &'a Item,
    pub value: Value,
}

/// Every combination of the values of the entries other than `keys`; the last varies fastest.
pub(super) fn combinations<'a>(table: &'a Item, keys: &'a [&str]) -> Result<Vec<Vec<Setting<'a>>>> {
    let mut combinations = vec![Vec::new()];
    for item in table.others(keys) {
        let values = values(item)?;
        ensure_runs(combinations.len().saturating_mul(values.len()), item)?;
        for earlier in std::mem::take(&mut combinations) {
            for value in values.iter().cloned() {
                combinations.push([&earlier[..], &[Setting { item, value }]].concat());
            }
        }
    }
    Ok(combinations)
}

/// The values of a key: one, a range, or a list of either.
pub(super) fn values(item: &Item) -> Result<Vec<Value>> {
    let mut values = Vec::new();
    for element in item.elements()? {
        if is_range(element) {
            values.extend(range(element)?);
        } else {
            values.push(element.value.clone());
        }
    }
    Ok(values)
}

pub(super) fn is_swept(item: &Item) -> bool {
    item.value.is_array() || is_range(item)
}

fn is_range(item: &Item) -> bool {
    item.get("from").is_some() || item.get("to").is_some()
}

/// `{ from, to }` with a `step` or a `factor`, in decimal so that steps of 0.1 reach 1 exactly.
fn range(item: &Item) -> Result<Vec<Value>> {
    item.allow_only(&["from", "to", "step", "factor"])?;
    let (Some(from), Some(to)) = (item.read("from", decimal)?, item.read("to", decimal)?) else {
        return Err(item.error("a range needs both `from` and `to`"));
    };
    let one = Decimal::from(1);
    let (step, factor) = match (item.read("step", decimal)?, item.read("factor", decimal)?) {
        (step, None) if step.is_none_or(|step| step > Decimal::ZERO) => (step.unwrap_or(one), one),
        (None, Some(factor)) if factor > one && from > Decimal::ZERO => (Decimal::ZERO, factor),
        _ => {
            return Err(item.error(
                "a range takes either a `step` above 0, or a `factor` above 1 with `from` above 0",
            ));
        }
    };
    if from > to {
        return Err(item.error(format!("the range from {from} to {to} is empty")));
    }
    let mut values = Vec::new();
    let mut next = from;
    while next <= to {
        ensure_growth(values.len() + 1, item)?;
        values.push(
            next.to_string()
                .parse()
                .map_or(Value::Float(next.to_f64()), Value::Integer),
        );
        let product = next.checked_mul(factor);
        next = product.ok_or_else(|| item.error("the range's values have too many digits"))? + step;
    }
    Ok(values)
}

fn decimal(item: &Item) -> Result<Decimal> {
    let text = plain(&item.value);
    let count = || {
        number::parse_count(&text)
            .ok()
            .map(|count| i128::from(count).into())
    };
    text.parse()
        .ok()
        .or_else(count)
        .ok_or_else(|| item.expected("a number"))
}

/// Refuses `item` if the runs that it makes are too many.
pub(super) fn ensure_runs(runs: usize, item: &Item) -> Result<()> {
    if runs > MOST_RUNS {
        let most = number::grouped(MOST_RUNS as i128);
        return Err(item.error(format!("this makes more than {most} runs")));
    }
    ensure_memory(runs, runs as u64 * BYTES_FOR_A_RUN, item)
}

/// The same for a list that grows one run at a time. It looks at the memory only now and then.
fn ensure_growth(runs: usize, item: &Item) -> Result<()> {
    if runs > MOST_RUNS || runs.is_multiple_of(1 << 13) {
        ensure_runs(runs, item)?;
    }
    Ok(())
}

/// The same for instances or solvers, each of which makes a run or more.
pub(super) fn ensure_entries(count: usize, item: &Item) -> Result<()> {
    ensure_runs(count, item)?;
    ensure_memory(
        count,
        count as u64 * (BYTES_FOR_AN_ENTRY + BYTES_FOR_A_RUN),
        item,
    )
}

fn ensure_memory(runs: usize, bytes: u64, item: &Item) -> Result<()> {
    let what = format!("a plan of {} or more", number::counted(runs, "run"));
    memory::ensure(bytes, what).map_err(|error| error.context(item.place()))
}

/// Builds something from the settings of `entry`, and blames a refusal on the key that caused it.
/// `keys` are the entry's other valid keys, which a stray one may be a slip for.
pub(super) fn apply<T>(
    entry: &Item,
    settings: &[Setting],
    keys: &[&str],
    build: impl Fn(Table) -> Result<T>,
) -> Result<T> {
    build(table(settings))
        .map_err(|error| blame(entry, settings, keys, &error, &|table| build(table).err()))
}

fn blame(
    entry: &Item,
    settings: &[Setting],
    keys: &[&str],
    error: &Error,
    refusal: &dyn Fn(Table) -> Option<Error>,
) -> Error {
    let message = error.to_string();
    let is_refused = |alone: &&[Setting]| {
        refusal(table(alone)).is_some_and(|alone| alone.to_string() == message)
    };
    let Some([Setting { item, .. }]) = settings.chunks(1).find(is_refused) else {
        return entry.error(message);
    };
    // Serde names the stray key and then each valid one, all in backticks.
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.contains("unknown") && quoted.next() == Some(&item.key) {
        item.unknown(&quoted.chain(keys.iter().copied()).collect::<Vec<_>>())
    } else {
        item.error(message.lines().next().unwrap_or_default())
    }
}

fn table(settings: &[Setting]) -> Table {
    let pair = |setting: &Setting| (setting.item.key.clone(), setting.value.clone());
    settings.iter().map(pair).collect()
}

/// The swept keys of a combination, with their values.
pub(super) fn point(settings: &[Setting]) -> Vec<(String, String)> {
    let mut swept = settings.to_vec();
    swept.retain(|setting| is_swept(setting.item));
    named(&swept)
}

pub(super) fn named(settings: &[Setting]) -> Vec<(String, String)> {
    let pair = |setting: &Setting| (setting.item.key.clone(), plain(&setting.value));
    settings.iter().map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(text: &str) -> Result<String> {
        let document = Item::parse(&format!("x = {text}"))?;
        Ok(values(&document.children[0])?
            .iter()
            .map(plain)
            .collect::<Vec<_>>()
            .join(" "))
    }

    #[test]
    fn ranges_hold_both_ends_exactly() {
        assert_eq!(
            expanded("{ from = 0.7, to = 1, step = 0.1 }").unwrap(),
            "0.7 0.8 0.9 1"
        );
        assert_eq!(
            expanded("{ from = 10, to = 1e3, factor = 10 }").unwrap(),
            "10 100 1000"
        );
        assert_eq!(
            expanded("[{ from = 2, to = 4 }, 'n0']").unwrap(),
            "2 3 4 n0"
        );
    }

    #[test]
    fn endless_and_empty_ranges_are_refused() {
        for range in [
            "{ from = 1, to = 2, step = 0 }",
            "{ from = 0, to = 2, factor = 2 }",
            "{ from = 3, to = 2 }",
            "{ from = 1, to = inf }",
            "{ from = 1 }",
            "[]",
        ] {
            assert!(expanded(range).is_err(), "{range}");
        }
    }
}
