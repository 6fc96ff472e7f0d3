//! Writes the pairs that a partition leaves in conflict.

use std::io::Write;

use super::listing::check_pairs;
use crate::format::{Graph, Listing};
use crate::oracle::conflict;
use crate::{Oracle, Partition, Result, Weight};

/// Refuses now an instance whose conflicts could not be listed later.
pub(crate) fn check(graph: &Graph) -> Result<()> {
    if graph.oracle.as_sparse().is_none() {
        Listing::all(graph)?;
    }
    Ok(())
}

/// Visits the pairs in conflict in ascending order, in time proportional to the pairs that are
/// stored or that share a cluster.
fn for_each_conflict(
    graph: &Graph,
    partition: &Partition,
    mut visit: impl FnMut(usize, usize, Weight) -> Result<()>,
) -> Result<()> {
    let together = |a, b| partition.cluster_of(a) == partition.cluster_of(b);
    let Some(sparse) = graph
        .oracle
        .as_sparse()
        .filter(|sparse| sparse.unlisted() != 0)
    else {
        let listing = Listing::weighted(graph)?;
        let mut pairs = listing
            .pairs()
            .filter(|&(a, b, w)| conflict(w, together(a, b)) > 0);
        return pairs.try_for_each(|(a, b, weight)| visit(a, b, weight));
    };
    check_pairs(partition.pairs_inside() - sparse.listed() as i128)?;
    let groups = partition.groups();
    let mut row = Vec::new();
    for a in 0..partition.vertices() {
        let members = groups.get(partition.cluster_of(a));
        let mates = &members[members.partition_point(|&member| member as usize <= a)..];
        row.extend(
            mates
                .iter()
                .map(|&b| (b as usize, sparse.weight(a, b as usize))),
        );
        row.extend(
            sparse
                .neighbours(a)
                .filter(|&(b, _)| a < b && !together(a, b)),
        );
        row.retain(|&(b, weight)| conflict(weight, together(a, b)) > 0);
        row.sort_unstable();
        row.drain(..)
            .try_for_each(|(b, weight)| visit(a, b, weight))?;
    }
    Ok(())
}

/// Writes the pairs in conflict as `source,target,weight`.
pub(crate) fn write_csv(graph: &Graph, partition: &Partition, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "source,target,weight")?;
    write_rows(graph, partition, b',', true, out)
}

/// Writes PACE's solution: one `u v` for each edge to add or to delete.
pub(crate) fn write_edits(graph: &Graph, partition: &Partition, out: &mut dyn Write) -> Result<()> {
    write_rows(graph, partition, b' ', false, out)
}

fn write_rows(
    graph: &Graph,
    partition: &Partition,
    separator: u8,
    with_weights: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let mut row = Vec::new();
    for_each_conflict(graph, partition, |a, b, weight| {
        row.clear();
        graph.names.push_cell(a, &mut row);
        row.push(separator);
        graph.names.push_cell(b, &mut row);
        if with_weights {
            row.push(separator);
            row.extend_from_slice(graph.scale.format(weight.into()).as_bytes());
        }
        row.push(b'\n');
        Ok(out.write_all(&row)?)
    })
}
