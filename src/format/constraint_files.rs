//! The tables of constraints: pairs of vertices, and `vertex,group`.

use super::table::Input;
use super::table::keyed::{About, Finder, Layout};
use super::values::lookalikes::report_twins;
use super::{Graph, NameTable, Notes, Row, shown};
use crate::Result;
use crate::number::is_placeholder;

pub(crate) fn read_pairs(
    input: &Input,
    graph: &Graph,
    notes: &mut Notes,
) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    read(input, About::Link, graph, notes, &mut |layout, row| {
        let end = |at: usize| layout.vertex(row, &layout.keys[at]);
        pairs.push((end(0)?, end(1)?));
        Ok(())
    })?;
    Ok(pairs)
}

/// The `(vertex, group)` rows. One whose group is empty is left out.
pub(crate) fn read_groups(
    input: &Input,
    graph: &Graph,
    notes: &mut Notes,
) -> Result<Vec<(usize, u32)>> {
    let (mut rows, mut groups) = (Vec::new(), NameTable::default());
    read(input, About::Group, graph, notes, &mut |layout, row| {
        let (vertex, group) = (
            layout.vertex(row, &layout.keys[0])?,
            row.name(layout.value)?,
        );
        if !group.is_empty() {
            rows.push((vertex, groups.intern(&group)?));
        }
        Ok(())
    })?;
    if let Some(group) = groups.iter().find(|group| is_placeholder(group)) {
        let (file, group) = (input.title(), shown(group));
        notes.warn(format!(
            "{file}: {group} is read as a group like any other; leave the cell empty for no group"
        ));
    }
    report_twins(&groups, "groups", notes);
    Ok(rows)
}

fn read(
    input: &Input,
    about: About,
    graph: &Graph,
    notes: &mut Notes,
    visit: &mut dyn FnMut(&Layout, &Row) -> Result<()>,
) -> Result<()> {
    let (mut own, mut is_empty) = (Notes::default(), true);
    input.read(|mut table| {
        let (names, sides) = (&graph.names, &graph.sides);
        let layout = Finder {
            about,
            names,
            sides,
        }
        .layout(&mut table, &mut own)?;
        table.for_each_row(layout.dialect, &mut |row| {
            is_empty = false;
            visit(&layout, row)
        })
    })?;
    if is_empty {
        own.warn("there are no rows below the header, so it constrains nothing");
    }
    notes.append(&input.title(), own);
    Ok(())
}
