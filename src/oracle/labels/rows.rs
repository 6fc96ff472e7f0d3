//! A table of labels, numbered across all columns.
//!
//! A column that labels both vertices of a pair takes `threshold` from its weight, and adds `vote` if
//! the labels are equal. An empty cell is a label too, of the column's own number. Counting the
//! columns that label both by inclusion and exclusion, a pair then weighs the [`worth`](Rows::worth)
//! of each label that it shares, plus a [`baseline`](Rows::baseline) that needs only counts.

use crate::oracle::Weight;

pub(super) struct Rows {
    pub(super) columns: usize,
    /// The rows, end to end.
    pub(super) cells: Vec<u32>,
    /// The number of empty cells in each.
    pub(super) blanks: Vec<u32>,
    /// One more than the highest label.
    pub(super) labels: usize,
    pub(super) vote: i32,
    pub(super) threshold: i32,
}

/// The number of vertices in a group, and of their empty cells.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) size: Weight,
    pub(super) blanks: Weight,
}

impl Rows {
    pub(super) fn row(&self, vertex: usize) -> &[u32] {
        &self.cells[vertex * self.columns..][..self.columns]
    }

    #[inline]
    pub(super) fn is_blank(&self, label: u32) -> bool {
        label < self.columns as u32
    }

    #[inline]
    pub(super) fn worth(&self, label: u32) -> i32 {
        if self.is_blank(label) {
            -self.threshold
        } else {
            self.vote
        }
    }

    pub(super) fn extent(&self, vertex: usize) -> Extent {
        Extent {
            size: 1,
            blanks: self.blanks[vertex].into(),
        }
    }

    /// The weight between two groups that share no label.
    #[inline]
    pub(super) fn baseline(&self, one: Extent, other: Extent) -> Weight {
        let cells = self.columns as Weight * one.size * other.size;
        Weight::from(self.threshold) * (one.blanks * other.size + other.blanks * one.size - cells)
    }
}
