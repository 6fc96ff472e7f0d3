//! Points out names that are probably slips. They are kept as they are, since only the author of
//! the file can tell.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::format::table::{content::is_date, vocabulary::normalised};
use crate::format::{NameTable, Names, Notes, shown};
use crate::number::{counted, is_placeholder};

/// Files with more names are not typed by hand, and are spared the search for misspellings.
const MAX_TYPED: usize = 20_000;

pub(crate) fn report(names: &Names, notes: &mut Notes) {
    let Names::Texts(table) = names else { return };
    let is_digits = |name: &str| {
        name.trim_start_matches('-')
            .bytes()
            .all(|b| b.is_ascii_digit())
    };
    let mut words = table.iter().filter(|name| !is_digits(name));
    if let Some(first) = words.next() {
        let count = 1 + words.count();
        if 4 * count <= table.len() {
            let (count, first) = (counted(count, "name"), shown(first));
            notes.warn(format!(
                "most vertices are numbers, apart from {count}: {first}"
            ));
        }
    }
    // A spreadsheet turns the gene SEPT2 into a date, and a failed lookup into an error.
    let is_altered = |name: &&str| {
        name.len() == 10 && is_date(name) || name.starts_with('#') && is_placeholder(name)
    };
    let mut altered = table.iter().take(MAX_TYPED).filter(is_altered);
    if let Some(first) = altered.next().map(shown)
        && 1 + altered.count() < table.len().min(MAX_TYPED)
    {
        notes.warn(format!(
            "{first} is a date or an error among names; a spreadsheet may have made it one"
        ));
    }
    report_twins(table, "vertices", notes);
}

/// Warns of two texts that differ only in letter case, width or a full stop at the end.
pub(crate) fn report_twins(table: &NameTable, what: &str, notes: &mut Notes) -> Option<()> {
    let mut seen = FxHashMap::default();
    let mut texts = table.iter().take_while(|_| table.len() <= MAX_TYPED);
    let twins = texts.find_map(|text| {
        let plain = text
            .trim_end_matches('.')
            .nfkc()
            .flat_map(char::to_lowercase);
        Some([seen.insert(plain.collect::<String>(), text)?, text])
    });
    let [one, other] = twins?.map(shown);
    notes.warn(format!(
        "{one} and {other} look alike, and are different {what}"
    ));
    Some(())
}

/// Warns of a last vertex that is more likely a spreadsheet's row of totals.
pub(crate) fn report_total(names: &Names, notes: &mut Notes) {
    let last = names.len().checked_sub(1).map(|last| names.name(last));
    let is_total = |name: &String| ["total", "totals", "grandtotal"].contains(&&*normalised(name));
    if let Some(name) = last.filter(is_total) {
        notes.warn(format!(
            "the last row, {}, is read as a vertex",
            shown(&name)
        ));
    }
}
