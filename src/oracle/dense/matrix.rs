//! A symmetric matrix, in the narrowest integers that hold its weights.

use std::ops::Range;

use multiversion::multiversion;

use super::lanes::{LANES, Lane};
use crate::oracle::Weight;
use crate::parallel;

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    pub(super) vertices: usize,
    /// The length of a row, which is padded with zeros to whole blocks.
    pub(super) width: usize,
    pub(super) cells: Cells,
    /// The largest absolute weight.
    pub(super) largest: Weight,
    /// The largest absolute sum of some weights of one row.
    pub(super) reach: Weight,
    pub(super) largest_bound: Option<Weight>,
}

#[derive(Clone, Debug)]
pub(super) enum Cells {
    Tiny(Vec<i8>),
    Short(Vec<i16>),
    Medium(Vec<i32>),
    Long(Vec<i64>),
}

/// Evaluates `body` with the padded row of a vertex, whatever its type.
macro_rules! each_width {
    ($matrix:expr, $vertex:expr, $row:ident => $body:expr) => {{
        use $crate::oracle::dense::matrix::Cells;
        let range = $vertex * $matrix.width..($vertex + 1) * $matrix.width;
        match &$matrix.cells {
            Cells::Tiny(cells) => {
                let $row = &cells[range];
                $body
            }
            Cells::Short(cells) => {
                let $row = &cells[range];
                $body
            }
            Cells::Medium(cells) => {
                let $row = &cells[range];
                $body
            }
            Cells::Long(cells) => {
                let $row = &cells[range];
                $body
            }
        }
    }};
}
pub(super) use each_width;

impl Matrix {
    /// The matrix whose rows `fill(vertex, row)` writes over zeros. It must be symmetric with a zero
    /// diagonal, and its total within the limit.
    pub(super) fn from_rows(vertices: usize, fill: &mut dyn FnMut(usize, &mut [Weight])) -> Self {
        let mut matrix = Self::zeros(vertices);
        let mut row = vec![0; vertices];
        for vertex in 0..vertices {
            row.fill(0);
            fill(vertex, &mut row);
            matrix.write(vertex, 0, &row);
        }
        matrix.measure(0..vertices);
        matrix
    }

    pub(super) fn zeros(vertices: usize) -> Self {
        let width = vertices.next_multiple_of(LANES);
        Self {
            vertices,
            width,
            cells: Cells::Tiny(vec![0; vertices * width]),
            largest: 0,
            reach: 0,
            largest_bound: None,
        }
    }

    /// Sets a row from the column `first` on, widening all cells if it must. Rows are written in order.
    pub(super) fn write(&mut self, vertex: usize, first: usize, weights: &[Weight]) {
        #[multiversion(targets("x86_64+avx2"))]
        fn copy<C: Lane>(weights: &[Weight], cells: &mut [C]) {
            for (cell, &weight) in cells.iter_mut().zip(weights) {
                *cell = C::wrap(weight);
            }
        }
        /// Zeros that are never touched take no time.
        fn widen<C: Lane, W: Lane>(cells: &[C], written: usize) -> Vec<W> {
            let mut wider = vec![W::default(); cells.len()];
            for (wide, &cell) in wider.iter_mut().zip(&cells[..written]) {
                *wide = W::wrap(cell.into());
            }
            wider
        }
        #[multiversion(targets("x86_64+avx2"))]
        fn largest(weights: &[Weight]) -> Weight {
            let sizes = weights.iter().map(|weight| weight.unsigned_abs());
            sizes.fold(0, u64::max).min(Weight::MAX as u64) as Weight
        }
        self.largest = self.largest.max(largest(weights));
        let at = vertex * self.width + first;
        loop {
            self.cells = match &mut self.cells {
                Cells::Tiny(cells) if self.largest > i8::MAX.into() => {
                    Cells::Short(widen(cells, at))
                }
                Cells::Short(cells) if self.largest > i16::MAX.into() => {
                    Cells::Medium(widen(cells, at))
                }
                Cells::Medium(cells) if self.largest > i32::MAX.into() => {
                    Cells::Long(widen(cells, at))
                }
                Cells::Tiny(cells) => return copy(weights, &mut cells[at..]),
                Cells::Short(cells) => return copy(weights, &mut cells[at..]),
                Cells::Medium(cells) => return copy(weights, &mut cells[at..]),
                Cells::Long(cells) => return copy(weights, &mut cells[at..]),
            };
        }
    }

    /// Copies the upper triangle to the lower one. It is false if `should_stop` says so first.
    pub(super) fn mirror(&mut self, should_stop: &mut dyn FnMut() -> bool) -> bool {
        fn mirror<C: Copy>(cells: &mut [C], rows: Range<usize>, vertices: usize, width: usize) {
            for b in rows.start..vertices {
                for a in rows.start..b.min(rows.end) {
                    cells[b * width + a] = cells[a * width + b];
                }
            }
        }
        let (vertices, width) = (self.vertices, self.width);
        // A few rows at a time, so that the columns stay in the cache.
        for rows in parallel::ranges(vertices, LANES) {
            if should_stop() {
                return false;
            }
            match &mut self.cells {
                Cells::Tiny(cells) => mirror(cells, rows.clone(), vertices, width),
                Cells::Short(cells) => mirror(cells, rows.clone(), vertices, width),
                Cells::Medium(cells) => mirror(cells, rows.clone(), vertices, width),
                Cells::Long(cells) => mirror(cells, rows.clone(), vertices, width),
            }
            self.measure(rows);
        }
        true
    }

    /// Takes these finished rows into the reach.
    fn measure(&mut self, rows: Range<usize>) {
        let reach = |vertex| {
            let (friends, enemies) = self.split_sum(vertex);
            friends.max(enemies)
        };
        self.reach = rows.map(reach).fold(self.reach, Weight::max);
    }

    /// The sums of a row's positive weights, and of the sizes of its negative ones.
    pub(super) fn split_sum(&self, vertex: usize) -> (Weight, Weight) {
        #[multiversion(targets("x86_64+avx2"))]
        fn split<C: Lane>(row: &[C]) -> (Weight, Weight) {
            let friends: Weight = row.iter().map(|&cell| cell.max(C::default()).into()).sum();
            (
                friends,
                friends - row.iter().map(|&cell| cell.into()).sum::<Weight>(),
            )
        }
        each_width!(self, vertex, row => split(row))
    }

    /// Adds a vertex's weights to `sums`, as far as those go.
    pub(super) fn add_row(&self, vertex: usize, sums: &mut [Weight]) {
        #[multiversion(targets("x86_64+avx2"))]
        fn add<C: Lane>(row: &[C], sums: &mut [Weight]) {
            for (sum, &cell) in sums.iter_mut().zip(row) {
                *sum += cell.into();
            }
        }
        each_width!(self, vertex, row => add(row, sums));
    }

    #[inline]
    pub(super) fn get(&self, row: usize, column: usize) -> Weight {
        let at = row * self.width + column;
        match &self.cells {
            Cells::Tiny(cells) => cells[at].into(),
            Cells::Short(cells) => cells[at].into(),
            Cells::Medium(cells) => cells[at].into(),
            Cells::Long(cells) => cells[at],
        }
    }
}
