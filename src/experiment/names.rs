//! Names: their `{placeholders}`, and the forms of them that are safe in a path.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

pub(super) fn mentions(template: &str, key: &str) -> bool {
    template.contains(&format!("{{{key}}}"))
}

/// Replaces each `{key}` that has a value, in one pass; other braces stay.
pub(super) fn fill(template: &str, values: &[(String, String)]) -> String {
    let mut pieces = template.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let replacement = piece.split_once('}').and_then(|(name, rest)| {
            let (_, value) = values.iter().find(|(key, _)| key == name)?;
            Some([value.as_str(), rest])
        });
        filled.extend(replacement.unwrap_or(["{", piece]));
    }
    filled
}

/// A name that shows all of `values`: in its placeholders, and the others in brackets after it.
pub(crate) fn titled(template: &str, values: &[(String, String)]) -> String {
    let others: Vec<String> = values
        .iter()
        .filter(|(key, _)| !mentions(template, key))
        .map(|(key, value)| format!("{key}={value}"))
        .collect();
    let name = fill(template, values);
    if others.is_empty() {
        name
    } else {
        format!("{name} ({})", others.join(", "))
    }
}

/// The end of a name, made safe as part of a file name, a link or a job name.
pub(crate) fn slug(name: &str) -> String {
    const LONGEST: usize = 48;
    // Decomposed, an accented letter leaves its plain one behind.
    let name: String = name.nfd().filter(|&c| !is_combining_mark(c)).collect();
    let words: Vec<_> = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|w| !w.is_empty())
        .collect();
    let slug = words.join("-");
    match slug[slug.len().saturating_sub(LONGEST)..].trim_start_matches('-') {
        "" => "unnamed".into(),
        end => end.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_not_searched_for_placeholders() {
        let values = [("a".into(), "{b}".into()), ("b".into(), "2".into())];
        assert_eq!(fill("{a} {{b}} {c} {", &values), "{b} {2} {c} {");
    }
}
