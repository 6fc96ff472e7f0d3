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

/// The end of a name in ASCII, made safe as part of a file name, a link or a job name.
pub(crate) fn slug(name: &str) -> String {
    hyphenated(name, |c| c.is_ascii_alphanumeric())
}

/// Like [`slug`], but with the letters of every script.
#[cfg(feature = "cli")]
pub(super) fn folder_name(name: &str) -> String {
    hyphenated(name, |c| c.is_alphanumeric() || is_combining_mark(c))
}

fn hyphenated(name: &str, is_kept: fn(char) -> bool) -> String {
    const LONGEST: usize = 48;
    let mut kept: Vec<char> = Vec::new();
    for c in name.nfd() {
        // Decomposed, an accented Latin letter leaves its plain one behind.
        if is_combining_mark(c) && kept.last().is_none_or(char::is_ascii) {
            continue;
        } else if is_kept(c) || c == '_' {
            kept.push(c);
        } else if kept.last().is_some_and(|&last| last != '-') {
            kept.push('-');
        }
    }
    kept.pop_if(|last| *last == '-');
    let end = kept[kept.len().saturating_sub(LONGEST)..].iter().copied();
    let end: String = end.nfc().collect();
    match end.trim_start_matches('-') {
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
