//! What people call the columns of an edge list.

/// Words for the two ends of a pair, which may stand anywhere in a name: `FromNodeId`.
const END_WORDS: [(&str, &str); 18] = [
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
const TIME_WORDS: [&str; 13] = [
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

/// Whether `name`, or any word in it, is one of `words`.
fn mentions(name: &str, words: &[&str]) -> bool {
    let parts = name.split(|c: char| !c.is_alphabetic());
    let mut parts = parts.filter(|part| part.len() > 1);
    words.contains(&normalised(name).as_str())
        || parts.any(|part| words.contains(&part.to_lowercase().as_str()))
}

pub(crate) fn names_weight(name: &str) -> bool {
    mentions(name, &WEIGHT_WORDS)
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

/// The two columns whose names differ only in a word or a mark for the two ends.
pub(crate) fn endpoints(names: &[String]) -> Option<(usize, usize)> {
    by_word(names).or_else(|| by_mark(names, |_| true))
}

/// Whether the names are unmistakably those of an edge list.
pub(crate) fn is_edge_header(names: &[String]) -> bool {
    let describes_pair = |name: &String| names_weight(name) || names_time(name);
    by_word(names).is_some() || endpoints(names).is_some() && names.iter().any(describes_pair)
}

/// The first of two names such as `node1` and `node2`, or `u` and `v`.
pub(crate) fn plain_source(names: &[String]) -> Option<&str> {
    let name = |(source, _): (usize, usize)| names[source].as_str();
    let letter = by_mark(names, str::is_empty).map(name);
    let word = by_mark(names, |stem| VERTEX_WORDS.contains(&stem)).map(name);
    word.or(letter.filter(|letter| ["u", "i"].contains(&&*normalised(letter))))
}

/// The first column whose `partner` is a column too. Times and scores come in twos as well.
fn partners(names: &[String], partner: impl Fn(&str) -> Option<String>) -> Option<(usize, usize)> {
    let plain: Vec<String> = names.iter().take(64).map(|name| normalised(name)).collect();
    plain
        .iter()
        .zip(names)
        .enumerate()
        .find_map(|(source, (plain_name, name))| {
            let partner = partner(plain_name)?;
            let target = plain.iter().position(|other| *other == partner)?;
            (!names_weight(name) && !names_time(name)).then_some((source, target))
        })
}

fn by_word(names: &[String]) -> Option<(usize, usize)> {
    END_WORDS.iter().find_map(|(source, target)| {
        partners(names, |name| {
            name.contains(source)
                .then(|| name.replacen(source, target, 1))
        })
    })
}

fn by_mark(names: &[String], allows: impl Fn(&str) -> bool) -> Option<(usize, usize)> {
    END_MARKS.iter().find_map(|(source, target)| {
        partners(names, |name| {
            let stem = name.strip_suffix(source).filter(|stem| allows(stem))?;
            Some(format!("{stem}{target}"))
        })
    })
}
