//! Ways to see a result: its clusters by name, how firmly each vertex sits, and a picture.

mod clusters;
mod margins;
mod plot;
mod raster;

use std::cmp::Reverse;

use crate::sort::sort_by_key;

/// The clusters from the largest down, and in order among equals.
fn largest_first(sizes: &[usize]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..sizes.len() as u32).collect();
    sort_by_key(&mut order, |&cluster| Reverse(sizes[cluster as usize]));
    order
}

/// A name on one line and in at most `most` characters, with nothing that a terminal would obey.
fn shortened(name: &str, most: usize) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let name = name.replace(is_unfit, " ");
    match name.chars().count() > most {
        true => name.chars().take(most - 1).chain(['…']).collect(),
        false => name,
    }
}
