//! Lists the columns that could hold the weight, and finds any that holds its sign.

use crate::Result;
use crate::format::table::vocabulary::{self, normalised};
use crate::format::{Body, Content, ReadOptions, shown};
use crate::number::is_placeholder;

/// Which of the `others`, the columns that hold no vertices, fit as the weight. With none the list
/// has no weights, and with several the user must choose.
pub(super) fn candidates(
    body: &Body,
    others: &[usize],
    options: &ReadOptions,
) -> Result<Vec<usize>> {
    if body.has_named_columns() {
        by_titles(body, others, options)
    } else {
        by_contents(body, others)
    }
}

fn by_titles(body: &Body, others: &[usize], options: &ReadOptions) -> Result<Vec<usize>> {
    let those = |columns: &[usize], test: &dyn Fn(usize) -> bool| -> Vec<usize> {
        columns.iter().copied().filter(|&at| test(at)).collect()
    };
    let titled =
        |columns: &[usize], test: fn(&str) -> bool| those(columns, &|at| test(body.name(at)));
    // By itself `p` may be a probability, but beside a signed statistic it is a p-value.
    let has_statistic = !options.probabilities
        && (others.iter())
            .any(|&at| body.content(at) == Content::Fractions && !is_unsigned(body, at));
    let p_values = those(others, &|at| {
        let is_terse = ["p", "q", "sig"].contains(&&*normalised(body.name(at)));
        vocabulary::names_significance(body.name(at))
            || has_statistic && is_terse && is_unsigned(body, at)
    });
    let others = those(others, &|at| {
        let name = body.name(at);
        !p_values.contains(&at) && (vocabulary::names_weight(name) || !vocabulary::names_time(name))
    });
    let has_values = |at| {
        let is_flag = body.content(at) == Content::TruthWords;
        body.content(at).may_weigh()
            && !is_flag
            && !body.is_untitled(at)
            && !vocabulary::names_index(body.name(at))
            && !body.is_like_times(at)
    };
    let values = those(&others, &has_values);
    let coefficients = titled(&values, vocabulary::names_coefficient);
    let weights = those(&titled(&others, vocabulary::names_weight), &|at| {
        coefficients.is_empty() || !vocabulary::names_derived(body.name(at))
    });
    let sizes = those(&weights, &|at| !vocabulary::names_sign(body.name(at)));
    let probabilities = titled(&values, vocabulary::names_probability);
    let flags = those(&others, &|at| body.content(at) == Content::TruthWords);

    // From the strongest evidence to the weakest. The first kind that the table has decides.
    let kinds = [
        those(&probabilities, &|at| {
            options.probabilities && normalised(body.name(at)) != "p"
        }),
        those(&titled(&values, vocabulary::names_distance), &|_| {
            options.distances
        }),
        titled(&sizes, |name| normalised(name) == "weight"),
        sizes,
        coefficients,
        weights,
        titled(&values, vocabulary::names_distance),
        those(&probabilities, &|_| options.probabilities),
        titled(&flags, vocabulary::names_match),
        // Beside a sign, the one column of numbers is the size.
        those(&values, &|at| {
            body.content(at) != Content::SignWords
                && values.iter().any(|&sign| is_sign(body, sign, at))
        }),
        values.clone(),
        those(&flags, &|at| body.distinct(at).len() > 1),
    ];
    match (
        kinds.into_iter().find(|kind| !kind.is_empty()),
        p_values.first(),
    ) {
        (None, Some(&at)) => Err(body.refuse(&format!(
            "{} says how sure a value is, and is no weight",
            body.label(at)
        ))),
        (found, _) => Ok(found.unwrap_or_default()),
    }
}

/// The first column that is no time. Years and counts can come before the weights, which then
/// show by a sign or a fraction.
fn by_contents(body: &Body, others: &[usize]) -> Result<Vec<usize>> {
    let mut columns = others
        .iter()
        .copied()
        .filter(|&at| !body.all(at, str::is_empty) && !body.is_like_times(at));
    // A multigraph's key comes before the attributes.
    let attributes = columns
        .clone()
        .find(|&at| body.content(at) == Content::Dictionaries);
    let Some(first) = attributes.or(columns.next()) else {
        return Ok(Vec::new());
    };
    let is_lively = |&at: &usize| matches!(body.content(at), Content::Signed | Content::Fractions);
    Ok(match body.content(first) {
        // NetworkX writes `{}` after each edge of a graph with no weights.
        Content::Dictionaries if body.all(first, |cell| cell == "{}") => Vec::new(),
        Content::Whole => [first].into_iter().chain(columns.find(is_lively)).collect(),
        Content::SignWords => vec![
            columns
                .find(|&at| is_sign(body, first, at))
                .unwrap_or(first),
        ],
        Content::Text if !body.all(first, is_placeholder) => {
            let value = shown(body.rows[0].field(first));
            return Err(body.refuse(&format!("{value} in column {} is no weight", first + 1)));
        }
        _ => vec![first],
    })
}

/// Whether column `at` gives the signs of the weights in column `weight`.
pub(super) fn is_sign(body: &Body, at: usize, weight: usize) -> bool {
    let (name, content) = (body.name(at), body.content(at));
    if at == weight
        || !matches!(
            body.content(weight),
            Content::Whole | Content::Signed | Content::Fractions
        )
    {
        return false;
    }
    if vocabulary::names_sign(name) {
        // Unknown words for signs are refused as the rows are read, lest all pairs pass for friends.
        let has_unknown_words =
            content == Content::Text && body.distinct(at).len() <= 3 && is_unsigned(body, weight);
        return content.may_weigh() || has_unknown_words;
    }
    if is_flag(body, at) {
        return vocabulary::names_positive(name) && is_unsigned(body, weight);
    }
    // A strand is + or - too, and a level of agreement may be -1.
    let is_terse = body.has_unit_signs(at) || body.all(at, |cell| cell.chars().count() < 2);
    is_unsigned(body, weight)
        && (content == Content::SignWords || body.has_unit_signs(at))
        && (!is_terse || body.is_unnamed(at) || vocabulary::names_kind(name))
}

/// Whether a column holds truth values, which GML and many programs write as 1 and 0.
pub(super) fn is_flag(body: &Body, at: usize) -> bool {
    body.content(at) == Content::TruthWords
        || body.all(at, |cell| cell == "0" || cell == "1") && !vocabulary::names_sign(body.name(at))
}

fn is_unsigned(body: &Body, at: usize) -> bool {
    body.numbers(at).iter().all(|number| number.mantissa >= 0)
}
