//! Points out names that are probably slips. They are kept as they are, since only the author of
//! the file can tell.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::format::decode::text::shown;
use crate::format::notes::Notes;
use crate::format::values::Names;
use crate::format::values::name_table::NameTable;
use crate::number::counted;

/// Files with more names are not typed by hand, and are spared the search for misspellings.
const MAX_TYPED: usize = 20_000;

pub(super) fn report(names: &Names, notes: &mut Notes) {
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
    if table.len() <= MAX_TYPED
        && let Some((one, other)) = near_twins(table)
    {
        let (one, other) = (shown(one), shown(other));
        notes.warn(format!(
            "{one} and {other} look alike, and are different vertices"
        ));
    }
}

/// Two names that differ only in letter case, width or a full stop at the end.
fn near_twins(table: &NameTable) -> Option<(&str, &str)> {
    let mut seen = FxHashMap::default();
    table.iter().find_map(|name| {
        let plain: String = name
            .trim_end_matches('.')
            .nfkc()
            .flat_map(char::to_lowercase)
            .collect();
        seen.insert(plain, name).map(|earlier| (earlier, name))
    })
}
