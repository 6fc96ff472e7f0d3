//! What people call the columns of a table.

use super::sample::counts_from;

/// Words for the two ends of a pair, which may stand anywhere in a name: `FromNodeId`.
const END_WORDS: [(&str, &str); 19] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("head", "tail"),
    ("left", "right"),
    ("first", "second"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("rater", "ratee"),
    ("ego", "alter"),
    ("row", "col"),
    ("row", "column"),
    ("ltable", "rtable"),
];
/// Marks for the two ends, which close a name: `node1`, `gene_a`, `u`.
const END_MARKS: [(&str, &str); 7] = [
    ("1", "2"),
    ("a", "b"),
    ("u", "v"),
    ("i", "j"),
    ("x", "y"),
    ("l", "r"),
    ("0", "1"),
];
/// What such a mark must follow to make a header of a row that could as well be data.
const VERTEX_WORDS: [&str; 16] = [
    "node", "nodeid", "vertex", "id", "name", "item", "user", "userid", "person", "gene",
    "protein", "record", "entity", "var", "v", "level",
];
const WEIGHT_WORDS: [&str; 24] = [
    "weight",
    "weights",
    "w",
    "wt",
    "sign",
    "score",
    "rating",
    "value",
    "similarity",
    "sim",
    "cost",
    "correlation",
    "corr",
    "cor",
    "probability",
    "prob",
    "proba",
    "strength",
    "affinity",
    "sentiment",
    "vote",
    "trust",
    "gewicht",
    "poids",
];
/// Statistics that are weights where they make up the whole name of a column.
const COEFFICIENTS: &str =
    "r rho tau pearson spearman kendall pearsonr pcc estimate coef coefficient";
/// Words for what is computed from a coefficient: `t_value`, `z_score`, `abs_corr`.
const DERIVED_WORDS: &str = "t z f abs absolute squared";
const PROBABILITY_WORDS: &str = "probability probabilities prob proba p";
const DISTANCE_WORDS: &str = "distance distances dist dissimilarity dissim divergence boundary";
/// Distances, unless the rest of the name says that they were turned into similarities.
const METRIC_WORDS: &str =
    "euclidean manhattan mahalanobis hamming levenshtein braycurtis unifrac rmsd km miles";
/// How sure a value is, which says nothing of its sign.
const SIGNIFICANCE_WORDS: &str = "pvalue pvalues pval pvals padj padjust padjusted punc pcorr qvalue qval \
    fdr significance stderr stderror se";
const SIGN_WORDS: &str = "sign signs polarity valence signum signo signe vorzeichen";
/// Names under which ±1, or + and -, beside a weight is its sign.
const KIND_WORDS: &str = "label type kind relation relationship direction effect interaction sentiment mode regulation tie";
/// Names under which `False` beside a weight makes it negative.
const POSITIVE_WORDS: &str = "positive friend friends friendly ally";
/// Names under which `True` means friends.
const MATCH_WORDS: &str = "match matches matched ismatch same duplicate dup friend friends similar \
    agree positive link linked label prediction predicted";
const TABLE_WORDS: &str = "dataset table source file database db system";
const TIME_WORDS: [&str; 14] = [
    "when",
    "time",
    "timestamp",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "ts",
    "t",
    "unixts",
    "epoch",
    "created",
    "updated",
];
const INDEX_WORDS: [&str; 9] = [
    "id", "index", "idx", "key", "no", "nr", "row", "unnamed", "rownum",
];

/// A name without case, spaces or punctuation.
pub(crate) fn normalised(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The words of `edge_weight`, `edge.weight` or `edgeWeight`, in lower case.
fn words_in(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for c in name.chars() {
        if follows_lower && c.is_uppercase() || !c.is_alphabetic() {
            spaced.push(' ');
        }
        if c.is_alphabetic() {
            spaced.extend(c.to_lowercase());
        }
        follows_lower = c.is_lowercase();
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Whether `name`, or any word in it, is one of `words`.
fn mentions(name: &str, words: &[&str]) -> bool {
    let is_listed = |part: &String| part.len() > 1 && words.contains(&part.as_str());
    words.contains(&normalised(name).as_str()) || words_in(name).iter().any(is_listed)
}

fn mentions_any(name: &str, words: &str) -> bool {
    mentions(name, &words.split(' ').collect::<Vec<_>>())
}

pub(crate) fn names_weight(name: &str) -> bool {
    mentions(name, &WEIGHT_WORDS)
}

pub(crate) fn names_coefficient(name: &str) -> bool {
    let name = normalised(name);
    COEFFICIENTS.split(' ').any(|word| word == name)
}

pub(crate) fn names_derived(name: &str) -> bool {
    let is_listed = |part: &String| DERIVED_WORDS.split(' ').any(|word| word == part);
    words_in(name).iter().any(is_listed)
}

pub(crate) fn names_probability(name: &str) -> bool {
    mentions_any(name, PROBABILITY_WORDS)
}

pub(crate) fn names_distance(name: &str) -> bool {
    mentions_any(name, DISTANCE_WORDS)
        || mentions_any(name, METRIC_WORDS) && !mentions_any(name, "sim similarity score ratio")
}

pub(crate) fn names_significance(name: &str) -> bool {
    // `adj.P.Val` and `spearman_p` are p-values, and `edge_gap_value` is none.
    let parts = words_in(name);
    let joins = |two: &[String]| mentions_any(&two.concat(), SIGNIFICANCE_WORDS);
    let is_test =
        |word: &str| names_coefficient(word) || word.starts_with("adj") || word.starts_with("cor");
    let is_of_test = matches!(&parts[..], [test, p] if p == "p" && is_test(test));
    mentions_any(name, SIGNIFICANCE_WORDS) || parts.windows(2).any(joins) || is_of_test
}

pub(crate) fn names_sign(name: &str) -> bool {
    mentions_any(name, SIGN_WORDS)
}

pub(crate) fn names_kind(name: &str) -> bool {
    mentions_any(name, KIND_WORDS)
}

pub(crate) fn names_positive(name: &str) -> bool {
    mentions_any(name, POSITIVE_WORDS) && !mentions_any(name, "not non no false true")
}

pub(crate) fn names_match(name: &str) -> bool {
    mentions_any(name, MATCH_WORDS) && !mentions_any(name, "not non no")
}

/// Whether a column says which table a record is from, as Splink's `source_dataset_l` does.
pub(crate) fn names_table(name: &str) -> bool {
    let last = name
        .rsplit(|c: char| !c.is_alphabetic())
        .find(|part| !part.is_empty());
    // By itself, or before another noun, `source` is an end of the pair.
    let is_end = mentions_any(name, "source")
        && !mentions_any(name, "left right")
        && last.is_some_and(|last| last.len() > 1 && !mentions_any(last, "dataset table"));
    mentions_any(name, TABLE_WORDS) && !names_index(name) && !is_end
}

pub(crate) fn names_time(name: &str) -> bool {
    mentions(name, &TIME_WORDS)
}

/// Whether a column of this name would list vertices.
pub(crate) fn names_vertices(name: &str) -> bool {
    let name = normalised(name);
    let stem = name.strip_suffix('s').unwrap_or(&name);
    let is_id = stem
        .strip_suffix("id")
        .is_some_and(|what| ["rec", "unique"].contains(&what) || VERTEX_WORDS.contains(&what));
    is_id || ["vertice", "label"].contains(&stem) || stem.len() > 1 && VERTEX_WORDS.contains(&stem)
}

pub(crate) fn names_index(name: &str) -> bool {
    normalised(name).is_empty() || mentions(name, &INDEX_WORDS)
}

/// Whether a first column of this name would name the rows.
pub(crate) fn heads_names(name: &str) -> bool {
    let words = "sample samples barcode cell word token doc document subject patient";
    names_index(name)
        || names_vertices(name)
        || words.split(' ').any(|word| word == normalised(name))
}

/// Whether a column of this name would hold ids wherever it stands.
pub(crate) fn heads_ids(name: &str) -> bool {
    let ends_in_id = words_in(name).last().is_some_and(|word| word == "id");
    (names_vertices(name) || ends_in_id) && !names_class(name)
}

pub(crate) fn names_class(name: &str) -> bool {
    mentions_any(name, "label labels level levels class cluster group target")
}

/// Whether these are the titles that pandas and polars give to columns that have none.
pub(crate) fn are_made_up(titles: &[String]) -> bool {
    counts_from(
        0,
        titles
            .iter()
            .map(|title| title.trim_start_matches("column_")),
    )
}

/// Every two columns whose names differ only in a word or a mark for the two ends, the plainest
/// first.
pub(crate) fn endpoints(names: &[String]) -> Vec<(usize, usize)> {
    let mut all = by_word(names);
    for ends in by_mark(names, &|_| true) {
        if !all.contains(&ends) {
            all.push(ends);
        }
    }
    all
}

/// Whether the names are unmistakably those of an edge list.
pub(crate) fn is_edge_header(names: &[String]) -> bool {
    let describes_pair = |name: &String| {
        names_weight(name) || names_time(name) || names_distance(name) || names_significance(name)
    };
    !by_word(names).is_empty() || !endpoints(names).is_empty() && names.iter().any(describes_pair)
}

/// The first of two names such as `node1` and `node2`, or `u` and `v`.
pub(crate) fn plain_source(names: &[String]) -> Option<&str> {
    let name = |(source, _): (usize, usize)| names[source].as_str();
    let letter = by_mark(names, &str::is_empty).first().copied().map(name);
    let word = by_mark(names, &|stem| VERTEX_WORDS.contains(&stem))
        .first()
        .copied()
        .map(name);
    word.or(letter.filter(|letter| ["u", "i"].contains(&&*normalised(letter))))
}

/// The columns for which `partner` makes the name of another. Times and scores come in twos too.
fn partners(
    names: &[String],
    twos: &[(&str, &str)],
    partner: &dyn Fn(&str, &str, &str) -> Option<String>,
) -> Vec<(usize, usize)> {
    let plain: Vec<String> = names.iter().take(64).map(|name| normalised(name)).collect();
    let mut found = Vec::new();
    for (first, second) in twos {
        for (source, name) in plain.iter().enumerate() {
            if let Some(partner) = partner(name, first, second)
                && let Some(target) = plain.iter().position(|other| *other == partner)
                && !names_weight(&names[source])
                && !names_time(&names[source])
            {
                found.push((source, target));
            }
        }
    }
    found
}

fn by_word(names: &[String]) -> Vec<(usize, usize)> {
    partners(names, &END_WORDS, &|name, source, target| {
        name.contains(source)
            .then(|| name.replacen(source, target, 1))
    })
}

fn by_mark(names: &[String], allows: &dyn Fn(&str) -> bool) -> Vec<(usize, usize)> {
    partners(names, &END_MARKS, &|name, source, target| {
        let stem = name.strip_suffix(source).filter(|stem| allows(stem))?;
        Some(format!("{stem}{target}"))
    })
}
