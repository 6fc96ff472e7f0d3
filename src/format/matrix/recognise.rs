//! Tells a matrix from an edge list.

use super::layout::{Layout, Shape, WIDE, agree};
use crate::format::table::content::is_cell;
use crate::format::{Record, Sample, plain_number};
use crate::number::whole_number;
use crate::{Error, Result};

/// Whether the sample is a triangle with no names.
pub(in crate::format) fn is_triangle(sample: &Sample) -> bool {
    Layout::by_shape(sample).is_some_and(|layout| {
        layout.header.is_none()
            && !layout.has_row_names
            && matches!(layout.shape, Shape::Lower { .. })
    })
}

/// Whether the sample is a matrix and no edge list.
pub(super) fn fits(sample: &Sample) -> Result<bool> {
    let Some(layout) = Layout::find(sample) else {
        return Ok(false);
    };
    if layout.rows_follow_header {
        return Ok(true);
    }
    let side = layout.side;
    let is_all_cells = layout
        .body
        .iter()
        .all(|row| layout.cells(row).iter().all(|cell| is_cell(cell)));
    if !layout.adds_up(sample.complete) || side < 2 || !is_all_cells {
        return Ok(false);
    }
    let is_full = |row| layout.cells(row).len() + 1 >= side;
    if layout.shape != Shape::Rows || !layout.body.iter().all(is_full) {
        let is_pair = |row: &Record| {
            row.fields == [""]
                || [0, 1]
                    .iter()
                    .all(|&at| plain_number(row.field(at)).is_some())
        };
        let could_be_edges = side < WIDE && layout.body.iter().all(is_pair);
        return Ok((side >= WIDE || !layout.has_edge_header)
            && !could_be_edges
            && side > 2
            && layout.is_sound());
    }
    if !sample.complete || side >= WIDE && (!layout.has_edge_header || layout.is_sound()) {
        return Ok(side >= WIDE);
    }
    is_small_matrix(&layout)
}

/// Whether a small square of numbers is a matrix, though it could be a few edges.
fn is_small_matrix(layout: &Layout) -> Result<bool> {
    let (side, body) = (layout.side, layout.body);
    let is_symmetric = layout.is_symmetric();
    let has_even_diagonal = (1..side).all(|a| agree(layout.value(a, a), layout.value(0, 0)));
    let is_typical = is_symmetric && has_even_diagonal;

    // The cells that would be vertices in an edge list.
    let has_text_names = body.iter().any(|row| !is_cell(&row.fields[0]));
    let count = if has_text_names { 1 } else { 2 };
    let mut ends = body
        .iter()
        .flat_map(|row| layout.cells(row).iter().take(count));
    let could_be_edges = ends.clone().all(|end| whole_number(end).is_some());
    let is_named = layout.header.is_some() || layout.has_row_names;
    let has_floats = ends.any(|end| plain_number(end).is_none());
    let is_regular = is_symmetric || has_even_diagonal;
    let is_pairs = side < 5 && body.iter().all(|row| plain_number(row.field(1)).is_some());
    match side {
        _ if layout.has_bare_index
            && (side < 3 || !layout.is_sound() || is_pairs && !is_typical) =>
        {
            Ok(false)
        }
        _ if layout.has_edge_header => Ok(is_typical && side > 2),
        _ if is_typical && (is_named || has_floats) => Ok(true),
        _ if !could_be_edges && (is_named || is_regular) => Ok(true),
        _ if side > 3 && is_regular => Ok(true),
        2..=4 if could_be_edges && !(side == 3 && is_typical) => Ok(false),
        _ => Err(Error::input(format!(
            "the table is {side} by {side}, and may be a matrix or {side} edges; \
                 settle it with ⟦format matrix⟧ or ⟦format edges⟧"
        ))),
    }
}
