//! The fractions among some vertices, in 16 bits, so that a row takes few vector instructions.

/// The fraction 1.
pub(super) const ONE: i16 = 1 << 10;
/// Rows are padded with zeros to a multiple of this.
pub(super) const LANES: usize = 16;

#[derive(Default)]
pub(super) struct Matrix {
    /// The vertex of each row.
    pub(super) members: Vec<u32>,
    pub(super) width: usize,
    cells: Vec<i16>,
}

impl Matrix {
    /// All zeros, on these vertices.
    pub(super) fn reset(&mut self, members: impl Iterator<Item = u32>) {
        self.members.clear();
        self.members.extend(members);
        self.width = self.members.len().next_multiple_of(LANES);
        self.cells.clear();
        self.cells.resize(self.members.len() * self.width, 0);
    }

    #[inline]
    pub(super) fn set(&mut self, a: usize, b: usize, fraction: f32) {
        let cell = (fraction * f32::from(ONE) + 0.5) as i16;
        self.cells[a * self.width + b] = cell;
        self.cells[b * self.width + a] = cell;
    }

    #[inline]
    pub(super) fn row(&self, member: usize) -> &[i16] {
        &self.cells[member * self.width..][..self.width]
    }
}
