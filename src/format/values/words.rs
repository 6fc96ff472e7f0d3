//! Weights that are not written as numbers.

pub(crate) const SIGN_WORDS: &str = "the words for signs are friend and enemy, ally and rival, \
    positive and negative, true and false, yes and no, + and -";

const FRIENDLY: &str = "+ positive pos friend friends friendly ally allies alliance trust like agree \
    same match similar attract activation activates activate attractive cooperation support \
    copresence up";
const HOSTILE: &str = "- − negative neg enemy enemies foe hostile rival rivals rivalry distrust dislike \
    disagree different nonmatch non-match non_match mismatch dissimilar repel inhibition inhibits \
    repression inhibit repulsive conflict oppose mutualexclusion down";

fn among(field: &str, yes: &str, no: &str) -> Option<bool> {
    let is_in = |words: &str| {
        words
            .split(' ')
            .any(|word| field.eq_ignore_ascii_case(word))
    };
    if is_in(yes) {
        Some(true)
    } else {
        is_in(no).then_some(false)
    }
}

/// Whether a word for a sign says that the pair are friends.
pub(crate) fn sign(field: &str) -> Option<bool> {
    among(field, FRIENDLY, HOSTILE)
}

/// Whether a word for a truth value says yes.
pub(crate) fn truth(field: &str) -> Option<bool> {
    among(field, "true yes", "false no")
}

/// The same, for the words that programs write and that can be nothing else.
pub(crate) fn boolean(field: &str) -> Option<bool> {
    among(field, "true", "false")
}
