//! Cutting an instance into pieces whose least conflicts add up.
//!
//! The components of the friend graph are such pieces, since splitting a cluster along them parts no
//! friends. Where unlisted pairs are neutral, so are the blocks of a component, which are what is
//! left when it is cut at every vertex that holds it together.

use petgraph::unionfind::UnionFind;

use super::network::for_each_listed;
use crate::oracle::{AnyOracle, Dense, Graph, Sparse};
use crate::verifier::Fixing;
use crate::{Oracle, Partition, Result, Run, Weight};

/// A graph that stores its pairs.
#[derive(Clone, Copy)]
pub(super) enum Stored<'a> {
    Sparse(&'a Sparse),
    Dense(&'a Dense),
}

pub(super) struct Piece {
    /// Their numbers in the instance, ascending.
    pub(super) vertices: Vec<u32>,
    pub(super) graph: AnyOracle,
    pub(super) given: Vec<Fixing>,
}

/// Clusters of the instance, put together from partitions of its pieces.
#[derive(Clone)]
pub(super) struct Joins(UnionFind<u32>);

impl Joins {
    pub(super) fn new(vertices: usize) -> Self {
        Self(UnionFind::new(vertices))
    }

    pub(super) fn add(&mut self, vertices: &[u32], partition: &Partition) {
        // Clusters are numbered in order of their first vertex.
        let mut firsts = Vec::new();
        for (cluster, &vertex) in partition.labels().zip(vertices) {
            match firsts.get(cluster) {
                Some(&first) => drop(self.0.union(first, vertex)),
                None => firsts.push(vertex),
            }
        }
    }

    pub(super) fn into_partition(self) -> Partition {
        Partition::from_raw(self.0.into_labeling())
    }
}

/// The pieces of three vertices or more, and the pairs that are pieces and go together. It is `None`
/// if the run ends first.
pub(super) fn split(
    graph: Stored,
    given: &[Fixing],
    run: &mut Run,
) -> Result<Option<(Vec<Piece>, Joins)>> {
    let Some(components) = friend_components(graph, given, run) else {
        return Ok(None);
    };
    let mut joins = Joins::new(components.vertices());
    if let Stored::Sparse(sparse) = graph
        && sparse.unlisted() == 0
        && given.is_empty()
    {
        let pieces = blocks(sparse, &components, &mut joins, run)?;
        return Ok(pieces.map(|pieces| (pieces, joins)));
    }
    let (groups, mut positions) = (components.groups(), vec![0; components.vertices()]);
    for (&vertex, position) in groups.iter().flat_map(|members| members.iter().zip(0..)) {
        positions[vertex as usize] = position;
    }
    // Vertices of two components end up apart, so a fixing across them is kept without being told.
    let mut inside = vec![Vec::new(); if given.is_empty() { 0 } else { groups.len() }];
    for &Fixing { pair, together } in given {
        let [first, second] = pair.map(|end| components.cluster_of(end as usize));
        let pair = pair.map(|end| positions[end as usize]);
        inside[first].extend((first == second).then_some(Fixing { pair, together }));
    }
    let mut pieces = Vec::new();
    for (component, members) in groups.iter().enumerate() {
        let given = inside
            .get_mut(component)
            .map(std::mem::take)
            .unwrap_or_default();
        match *members {
            _ if run.should_stop() => return Ok(None),
            [_] => {}
            [a, b] if given.is_empty() => drop(joins.0.union(a, b)),
            _ => {
                let position =
                    |v: usize| (components.cluster_of(v) == component).then(|| positions[v]);
                let graph = match graph {
                    Stored::Sparse(sparse) => AnyOracle::Sparse(sparse.induce(members, position)),
                    Stored::Dense(dense) => match submatrix(dense, members, run)? {
                        Some(matrix) => AnyOracle::Dense(matrix),
                        None => return Ok(None),
                    },
                };
                let vertices = members.to_vec();
                pieces.push(Piece {
                    vertices,
                    graph,
                    given,
                });
            }
        }
    }
    Ok(Some((pieces, joins)))
}

fn submatrix(dense: &Dense, members: &[u32], run: &mut Run) -> Result<Option<Dense>> {
    // A matrix is read along the row of the second vertex.
    let weight = |a: usize, b: usize| dense.weight(members[b] as usize, members[a] as usize);
    Dense::from_fn_until(members.len(), weight, &mut || run.should_stop())
}

/// A pair that is given as together links its ends as friends do. It is `None` if the run ends first.
fn friend_components(graph: Stored, given: &[Fixing], run: &mut Run) -> Option<Partition> {
    let mut components = Joins::new(match graph {
        Stored::Sparse(sparse) => sparse.vertices(),
        Stored::Dense(dense) => dense.vertices(),
    });
    let link = &mut |a: usize, b: usize, weight: Weight| {
        if weight > 0 {
            components.0.union(a as u32, b as u32);
        }
    };
    match graph {
        Stored::Sparse(sparse) => for_each_listed(sparse, run, link)?,
        Stored::Dense(dense) => for_each_listed(dense, run, link)?,
    }
    for Fixing {
        pair: [a, b],
        together,
    } in given
    {
        link(*a as usize, *b as usize, Weight::from(*together));
    }
    Some(components.into_partition())
}

/// The blocks within each component, by the depth-first search of Hopcroft and Tarjan.
fn blocks(
    graph: &Sparse,
    components: &Partition,
    joins: &mut Joins,
    run: &mut Run,
) -> Result<Option<Vec<Piece>>> {
    /// A vertex on the path from the root.
    struct Visit {
        vertex: usize,
        next_link: usize,
        /// The least depth that a link from it or its descendants reaches.
        lowest: u32,
        /// Where the pairs start that were stacked since it was reached.
        first_pair: usize,
    }
    const UNSEEN: u32 = u32::MAX;
    let (mut depths, mut positions) = (vec![UNSEEN; graph.vertices()], vec![0; graph.vertices()]);
    let (mut pieces, mut pairs, mut path) = (Vec::new(), Vec::new(), Vec::new());
    let reach = |vertex, lowest, first_pair| Visit {
        vertex,
        next_link: 0,
        lowest,
        first_pair,
    };
    for root in 0..graph.vertices() {
        if depths[root] == UNSEEN {
            depths[root] = 0;
            path.push(reach(root, 0, 0));
        }
        while let Some(visit) = path.last_mut() {
            if run.should_stop() {
                return Ok(None);
            }
            let (vertex, depth) = (visit.vertex, depths[visit.vertex]);
            if visit.next_link < graph.links(vertex).len() {
                let (other, weight) = graph.link(vertex, visit.next_link);
                visit.next_link += 1;
                if weight == 0 || components.cluster_of(other) != components.cluster_of(vertex) {
                    continue;
                }
                if depths[other] == UNSEEN {
                    depths[other] = depth + 1;
                    path.push(reach(other, depth + 1, pairs.len()));
                } else if depths[other] + 1 < depth {
                    visit.lowest = visit.lowest.min(depths[other]);
                } else {
                    continue;
                }
                pairs.push((vertex as u32, other as u32, weight));
                continue;
            }
            let (lowest, first_pair) = (visit.lowest, visit.first_pair);
            path.pop();
            match path.last_mut() {
                None => {}
                Some(parent) if lowest + 1 < depth => parent.lowest = parent.lowest.min(lowest),
                // Friends link the component, so a pair that is a block by itself is of friends.
                Some(parent) if pairs.len() == first_pair + 1 => {
                    joins.0.union(parent.vertex as u32, vertex as u32);
                    pairs.pop();
                }
                Some(_) => pieces.push(block(pairs.split_off(first_pair), &mut positions)?),
            }
        }
    }
    Ok(Some(pieces))
}

fn block(mut pairs: Vec<(u32, u32, Weight)>, positions: &mut [u32]) -> Result<Piece> {
    let mut vertices = Vec::new();
    for vertex in pairs.iter().flat_map(|&(a, b, _)| [a, b]) {
        // A position that an earlier block has left behind does not lead back to its vertex.
        let position = &mut positions[vertex as usize];
        if vertices.get(*position as usize) != Some(&vertex) {
            *position = vertices.len() as u32;
            vertices.push(vertex);
        }
    }
    vertices.sort_unstable();
    for (position, &vertex) in (0..).zip(&vertices) {
        positions[vertex as usize] = position;
    }
    for (a, b, _) in &mut pairs {
        (*a, *b) = (positions[*a as usize], positions[*b as usize]);
    }
    Ok(Piece {
        graph: AnyOracle::Sparse(Sparse::new(vertices.len(), pairs, 0)?),
        vertices,
        given: Vec::new(),
    })
}
