//! The `&amp;` and `&#235;` of GML and Pajek, where an ampersand may also stand for itself.

use std::borrow::Cow;
use std::fmt::Write;

/// HTML's names for the characters from U+00A0 to U+00FF, which GML adopts.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
    reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
    frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
    Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
    Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
    egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml \
    divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
const LONGEST: usize = "&#1114111;".len();

/// The character of an entity that XML has without a declaration, such as `amp` or `#xEB`.
pub(crate) fn predefined(name: &str) -> Option<char> {
    let code = match name {
        "amp" => '&'.into(),
        "lt" => '<'.into(),
        "gt" => '>'.into(),
        "quot" => '"'.into(),
        "apos" => '\''.into(),
        _ => match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        },
    };
    char::from_u32(code).filter(|&character| character != '\0')
}

pub(crate) fn unescaped(text: &str) -> Cow<'_, str> {
    let mut parts = text.split('&');
    let mut result = Cow::from(parts.next().unwrap_or(""));
    for part in parts {
        let latin = |name| {
            LATIN_1
                .split(' ')
                .zip('\u{A0}'..)
                .find(|known| known.0 == name)
        };
        let entity = part
            .split_once(';')
            .filter(|(name, _)| name.len() < LONGEST);
        let entity = entity.and_then(|(name, rest)| {
            Some((predefined(name).or_else(|| Some(latin(name)?.1))?, rest))
        });
        let (character, rest) = entity.unwrap_or(('&', part));
        result.to_mut().push(character);
        result.to_mut().push_str(rest);
    }
    result
}

/// The text in plain ASCII, fit to stand between quotes in GML or XML.
pub(crate) fn escaped(text: &str) -> String {
    let mut result = String::new();
    for character in text.chars() {
        let _ = match character {
            '&' => write!(result, "&amp;"),
            '"' => write!(result, "&quot;"),
            '<' => write!(result, "&lt;"),
            ' '..='~' => write!(result, "{character}"),
            _ => write!(result, "&#{};", u32::from(character)),
        };
    }
    result
}
