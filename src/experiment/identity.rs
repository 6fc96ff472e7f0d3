//! The hashes that decide whether a recorded run is the one that a config asks for.
//!
//! They cover all that can change a result and nothing else: no label, path or order. Changing how
//! they are made orphans every stored run, and so needs a new results format.

use std::fs;

use sha2::{Digest, Sha256};

use super::config::{Method, SolverSpec};
use crate::oracle::AnyOracle;
use crate::sort::sort_by;
use crate::{Constraints, Instance, Oracle, Partition};

/// Larger files among a program's arguments are not read; they are seldom its script.
const LARGEST_SCRIPT: u64 = 256 << 20;

#[derive(Default)]
struct Hasher(Sha256);

impl Hasher {
    fn number(&mut self, number: i64) {
        self.0.update(number.to_le_bytes());
    }

    /// The length goes first, so that no two lists of texts hash alike.
    fn text(&mut self, text: impl AsRef<[u8]>) {
        self.number(text.as_ref().len() as i64);
        self.0.update(text);
    }

    fn finish(self) -> String {
        let digest = self.0.finalize();
        let first = digest
            .iter()
            .take(12)
            .fold(0, |hash: u128, &byte| hash << 8 | u128::from(byte));
        format!("{first:024x}")
    }
}

pub(super) fn of_texts(texts: &[&str]) -> String {
    let mut hasher = Hasher::default();
    texts.iter().for_each(|text| hasher.text(text));
    hasher.finish()
}

/// An instance under constraints, whose order and repeats do not count. Without any it is the
/// instance alone.
pub(super) fn of_problem(instance: &Instance, constraints: &Constraints) -> String {
    let content = of_instance(instance);
    if constraints.is_empty() {
        return content;
    }
    let mut hasher = Hasher::default();
    hasher.text(content);
    hasher.text(of_partition(&constraints.units(instance.vertices())));
    hasher.text(format!(
        "{} {}",
        constraints.cluster_limits(),
        constraints.size_limits()
    ));
    let pairs = constraints.cannot_links().iter();
    let mut apart: Vec<Vec<usize>> = pairs.map(|&(a, b)| vec![a.min(b), a.max(b)]).collect();
    apart.extend_from_slice(constraints.groups());
    sort_by(&mut apart, Ord::cmp);
    apart.dedup();
    for set in apart {
        hasher.number(set.len() as i64);
        set.iter().for_each(|&vertex| hasher.number(vertex as i64));
    }
    hasher.finish()
}

/// The vertices and weights as they were read, so reader options count and line ends do not.
fn of_instance(instance: &Instance) -> String {
    let mut hasher = Hasher::default();
    let vertices = instance.vertices();
    match instance.any() {
        AnyOracle::Gcd(integers) => {
            return of_texts(&[
                "gcd",
                &integers.first().to_string(),
                &integers.last().to_string(),
            ]);
        }
        AnyOracle::Sparse(graph) => {
            hasher.text(format!(
                "sparse {vertices} {} {}",
                graph.listed(),
                graph.unlisted()
            ));
            for (a, b, weight) in graph.pairs() {
                hasher.number(((a as u64) << 32 | b as u64) as i64);
                hasher.number(weight);
            }
        }
        AnyOracle::Features(features) => {
            hasher.text(format!("features {vertices}"));
            features.table().spell(&mut |number| hasher.number(number));
        }
        AnyOracle::Dense(matrix) => {
            hasher.text(format!("dense {vertices}"));
            for a in 0..vertices {
                (a + 1..vertices).for_each(|b| hasher.number(matrix.weight(a, b)));
            }
        }
    }
    hasher.text(instance.scale().decimal(1).to_string());
    (0..vertices).for_each(|vertex| hasher.text(instance.name(vertex).as_bytes()));
    hasher.finish()
}

pub(super) fn of_partition(partition: &Partition) -> String {
    let mut hasher = Hasher::default();
    partition
        .labels()
        .for_each(|label| hasher.number(label as i64));
    hasher.finish()
}

/// A solver apart from its start. An outside program includes the files that its arguments name,
/// so that an edited script runs again.
pub(super) fn of_solver(solver: &SolverSpec) -> String {
    let mut hasher = Hasher::default();
    match &solver.method {
        Method::Registered(name, solver) => {
            hasher.text(name);
            let mut parameters: Vec<_> = solver.parameters().into_iter().collect();
            sort_by(&mut parameters, |a, b| a.0.cmp(&b.0));
            parameters
                .iter()
                .for_each(|(key, value)| hasher.text(format!("{key}={value}")));
        }
        Method::Program(program) => {
            program
                .formats
                .iter()
                .for_each(|format| hasher.text(format.to_string()));
            for word in &program.words {
                hasher.text(word);
                let path = program.directory.join(word);
                if fs::metadata(&path)
                    .is_ok_and(|file| file.is_file() && file.len() <= LARGEST_SCRIPT)
                {
                    hasher.text(fs::read(path).unwrap_or_default());
                }
            }
        }
    }
    let limit = solver
        .conditions
        .time_limit
        .map_or(-1, |limit| limit.as_nanos() as i64);
    hasher.number(limit);
    hasher.number(solver.timed_threads().unwrap_or(0) as i64);
    hasher.finish()
}
