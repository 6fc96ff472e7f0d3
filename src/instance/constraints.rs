//! Reading constraints under the names of an instance.

use std::path::PathBuf;

use crate::format::constraint_files::{read_groups, read_pairs};
use crate::format::table::Input;
use crate::format::{Graph, Notes};
use crate::{ConstraintOptions, Constraints, Error, Note, Result};

pub(super) fn read(graph: &Graph, options: &ConstraintOptions) -> Result<(Constraints, Vec<Note>)> {
    let (names, mut notes) = (&graph.names, Notes::default());
    let file = |path: &Option<PathBuf>| path.clone().map(Input::File);
    let mut constraints = Constraints::new()
        .clusters(options.clusters)
        .size(options.size);
    if let Some(input) = file(&options.must_link) {
        constraints = constraints.must_link(read_pairs(&input, graph, &mut notes)?);
    }
    if let Some(input) = file(&options.cannot_link) {
        constraints = constraints.cannot_link(read_pairs(&input, graph, &mut notes)?);
    }
    if let Some(input) = file(&options.one_per) {
        constraints = constraints.one_per(read_groups(&input, graph, &mut notes)?);
    }
    if options.one_per_source {
        if graph.sides.of_vertices.is_empty() {
            return Err(Error::input(
                "⟦one-per-source⟧ needs the source of each vertex: ⟦two-mode⟧ makes the two columns \
                 the sources, and ⟦one-per⟧ takes a `vertex,group` table",
            ));
        }
        let sides = graph.sides.of_vertices.iter().enumerate();
        constraints =
            constraints.one_per(sides.filter_map(|(vertex, side)| Some((vertex, (*side)?))));
    }
    constraints.check(names.len(), &|vertex| names.name(vertex))?;
    Ok((constraints, notes.0))
}
