//! Stars and cycles with whole multiplicities that fit the weights, and who holds each pair.

use super::network::Network;
use crate::Total;
use crate::verifier::{Certificate, Shape};

pub(super) struct Row {
    pub(super) shape: Shape,
    pub(super) multiplicity: u64,
    pub(super) vertices: Vec<u32>,
    pub(super) pairs: Vec<u32>,
}

pub(super) struct Packing<'a> {
    pub(super) network: &'a Network,
    /// Those of multiplicity 0 are vacant.
    pub(super) rows: Vec<Row>,
    vacant: Vec<u32>,
    /// The weight of each pair that no row uses.
    pub(super) left: Vec<u64>,
    pub(super) holders: Vec<Vec<u32>>,
    pub(super) bound: Total,
    scratch: Vec<u32>,
}

/// What a star or a cycle of that many vertices proves.
pub(super) fn value(shape: Shape, vertices: usize) -> u32 {
    if shape == Shape::Star {
        vertices as u32 - 2
    } else {
        1
    }
}

impl<'a> Packing<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self {
            network,
            rows: Vec::new(),
            vacant: Vec::new(),
            left: network.capacity.clone(),
            holders: vec![Vec::new(); network.pairs()],
            bound: 0,
            scratch: Vec::new(),
        }
    }

    pub(super) fn of(network: &'a Network, certificate: &Certificate) -> Self {
        let mut packing = Self::new(network);
        for (shape, multiplicity, vertices) in certificate.rows() {
            packing.add(shape, vertices, multiplicity);
        }
        packing
    }

    /// Adds a row with as much of the wanted multiplicity as fits.
    pub(super) fn add(&mut self, shape: Shape, vertices: &[u32], wanted: u64) {
        self.scratch.clear();
        self.network.pairs_of(shape, vertices, &mut self.scratch);
        let left = self.scratch.iter().map(|&pair| self.left[pair as usize]);
        let multiplicity = left.fold(wanted, u64::min);
        if multiplicity == 0 {
            return;
        }
        self.bound += Total::from(multiplicity) * Total::from(value(shape, vertices.len()));
        self.scratch
            .iter()
            .for_each(|&pair| self.left[pair as usize] -= multiplicity);
        let mut holders = self.holders[self.scratch[0] as usize].iter().rev().take(16);
        if let Some(&twin) = holders.find(|&&row| self.rows[row as usize].pairs == self.scratch) {
            self.rows[twin as usize].multiplicity += multiplicity;
            return;
        }
        let row = Row {
            shape,
            multiplicity,
            vertices: vertices.to_vec(),
            pairs: self.scratch.clone(),
        };
        let index = self.vacant.pop().unwrap_or(self.rows.len() as u32);
        row.pairs
            .iter()
            .for_each(|&pair| self.holders[pair as usize].push(index));
        match self.rows.get_mut(index as usize) {
            Some(vacant) => *vacant = row,
            None => self.rows.push(row),
        }
    }

    /// Frees `amount` of a pair that the row holds, which lowers the bound by that amount: a cycle
    /// or a triangle shrinks in multiplicity, and a larger star loses a leaf.
    pub(super) fn relieve(&mut self, index: u32, pair: u32, amount: u64) {
        let row = &mut self.rows[index as usize];
        row.multiplicity -= amount;
        row.pairs
            .iter()
            .for_each(|&pair| self.left[pair as usize] += amount);
        let value = value(row.shape, row.vertices.len());
        self.bound -= Total::from(amount) * Total::from(value);
        if row.multiplicity == 0 {
            for &pair in &row.pairs {
                self.holders[pair as usize].retain(|&holder| holder != index);
            }
            self.vacant.push(index);
        }
        if value > 1 {
            let [a, b] = self.network.ends[pair as usize];
            let leaf = if a == row.vertices[0] { b } else { a };
            let rest: Vec<u32> = row
                .vertices
                .iter()
                .copied()
                .filter(|&v| v != leaf)
                .collect();
            self.add(Shape::Star, &rest, amount);
        }
    }

    pub(super) fn certificate(&self) -> Certificate {
        let mut certificate = Certificate::default();
        for row in &self.rows {
            certificate.push(row.shape, row.multiplicity, &row.vertices);
        }
        certificate
    }
}
