//! The clusters of a partition, as text.

use super::{largest_first, shortened};
use crate::number::{counted, grouped};
use crate::{Instance, Partition, Result};

/// Up to this many clusters are all listed...
const FEW_CLUSTERS: usize = 20;
/// ...and up to this many vertices in them are all named.
const FEW_VERTICES: usize = 100;
/// Otherwise this many of the largest are listed...
const LARGEST: usize = 10;
/// ...with this many names each.
const EXAMPLES: usize = 5;
const LONGEST_NAME: usize = 40;

impl Instance {
    /// A table of the clusters, largest first, as `corrclust solve` prints it. A few are given in
    /// full, and of many only the largest, with their first members.
    ///
    /// # Errors
    /// If the partition is of another instance.
    pub fn list_clusters(&self, partition: &Partition) -> Result<String> {
        self.check_covers(partition)?;
        let sizes = partition.sizes();
        let order = largest_first(&sizes);
        let are_few = order.len() <= FEW_CLUSTERS;
        let (listed, others) = order.split_at(if are_few { order.len() } else { LARGEST });
        let named = match are_few && partition.vertices() <= FEW_VERTICES {
            true => FEW_VERTICES,
            false => EXAMPLES,
        };
        let size_of = |cluster: u32| sizes[cluster as usize];
        let width = listed
            .first()
            .map_or(0, |&largest| grouped(size_of(largest) as i128).len());
        let width = width.max("size".len());
        let mut lines = vec![format!("cluster  {:>width$}  members", "size")];
        for &cluster in listed {
            let labels = partition.as_slice().iter().enumerate();
            let members = labels.filter(|(_, label)| **label == cluster);
            let members = members.take(named.min(size_of(cluster)));
            let mut names: Vec<_> = members
                .map(|(vertex, _)| self.listed_name(vertex))
                .collect();
            if names.len() < size_of(cluster) {
                names.push("...".into());
            }
            let size = grouped(size_of(cluster) as i128);
            lines.push(format!(
                "{cluster:>7}  {size:>width$}  {}",
                names.join(", ")
            ));
        }
        if let Some(&next) = others.first() {
            let alone = others
                .iter()
                .filter(|&&cluster| size_of(cluster) == 1)
                .count();
            let (more, size) = (
                grouped(others.len() as i128),
                counted(size_of(next), "vertex"),
            );
            lines.push(match alone {
                _ if alone == others.len() => format!("and {more} more, each of one vertex"),
                0 => format!("and {more} more, of up to {size}"),
                _ => format!(
                    "and {more} more, of up to {size}; {} alone",
                    counted(alone, "vertex")
                ),
            });
        }
        Ok(lines.join("\n"))
    }

    fn listed_name(&self, vertex: usize) -> String {
        match shortened(&self.name(vertex), LONGEST_NAME) {
            name if name.contains(',') => format!("\"{name}\""),
            name => name,
        }
    }
}
