//! Finding constraints that no partition can meet, and saying why in the user's names.
//!
//! These tests take about linear time. They are complete without limits on the number of clusters
//! and minimum sizes; with those, feasibility includes graph colouring and bin packing.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::given::Constraints;
use super::lists::Lists;
use super::rules::Rules;
use crate::number::counted;
use crate::{Error, Partition, Result};

/// A longer list of names is shown by its two ends.
const MAX_NAMES: usize = 12;

impl Constraints {
    /// Refuses constraints that name a vertex outside `0..vertices`, or that plainly contradict
    /// each other. The message has `name(vertex)` for each vertex. An executor makes the same check
    /// with numbers for names.
    pub fn check(&self, vertices: usize, name: &dyn Fn(usize) -> String) -> Result<()> {
        self.check_range(vertices)?;
        if self.is_empty() {
            return Ok(());
        }
        let inquiry = Inquiry {
            constraints: self,
            units: self.units(vertices),
            name,
        };
        match inquiry.separated_unit().or_else(|| inquiry.broken_limit()) {
            Some(cause) => Err(Error::input(format_args!(
                "the constraints contradict each other: {cause}"
            ))),
            None => Ok(()),
        }
    }

    fn check_range(&self, vertices: usize) -> Result<()> {
        let pairs = self.must_links().iter().chain(self.cannot_links());
        let grouped = self.groups().iter().flatten().copied();
        match pairs.map(|&(a, b)| a.max(b)).chain(grouped).max() {
            Some(vertex) if vertex >= vertices => Err(Error::input(format_args!(
                "a constraint names vertex {vertex}, and the instance has {}",
                counted(vertices, "vertex")
            ))),
            _ => Ok(()),
        }
    }
}

struct Inquiry<'a> {
    constraints: &'a Constraints,
    units: Partition,
    name: &'a dyn Fn(usize) -> String,
}

impl Inquiry<'_> {
    /// Two vertices that are kept both together and apart.
    fn separated_unit(&self) -> Option<String> {
        let unit = |vertex| self.units.cluster_of(vertex);
        let chained = |a: usize, b: usize, why: &str| {
            let (ends, chain) = (self.list(&[a, b], " and "), self.chain(a, b));
            let chain = self.list(&chain, " - ");
            format!("{ends} {why}, but must link through {chain}")
        };
        for &(a, b) in self.constraints.cannot_links() {
            if a == b {
                return Some(format!("{} cannot link with itself", self.list(&[a], "")));
            } else if unit(a) == unit(b) {
                return Some(chained(a, b, "cannot link"));
            }
        }
        for group in self.constraints.groups() {
            let mut member_in = FxHashMap::default();
            for &b in group {
                let a = *member_in.entry(unit(b)).or_insert(b);
                if a != b {
                    return Some(chained(a, b, "are of one group"));
                }
            }
        }
        None
    }

    fn broken_limit(&self) -> Option<String> {
        let (clusters, size) = (
            self.constraints.cluster_limits(),
            self.constraints.size_limits(),
        );
        for (limits, what) in [(clusters, "number of clusters"), (size, "size")] {
            if limits.least > limits.most {
                let (least, most) = (limits.least, limits.most);
                return Some(format!(
                    "the {what} must be at least {least} and at most {most}"
                ));
            }
        }
        let (vertices, members) = (self.units.vertices(), self.units.groups());
        let all = counted(vertices, "vertex");
        if let Some(unit) = members.iter().find(|unit| unit.len() > size.most) {
            let unit: Vec<usize> = unit.iter().map(|&vertex| vertex as usize).collect();
            let (count, names, most) = (unit.len(), self.list(&unit, ", "), size.most);
            return Some(format!(
                "must-link pairs join {count} vertices ({names}), and a cluster may have at most {most}"
            ));
        }
        if members.len().max(1) < clusters.least {
            let linked = match members.len() {
                units if units < vertices => {
                    format!(", which must-link pairs join into {units} sets")
                }
                _ => String::new(),
            };
            let count = clusters.in_words();
            return Some(format!(
                "there must be {count} clusters, and the instance has {all}{linked}"
            ));
        }
        if vertices == 0 {
            return None;
        }
        let rules = Rules::new(self.constraints, &self.units);
        let counts = rules.counts();
        if counts.least > counts.most.min(members.len()) {
            let count = match clusters == Default::default() {
                true => String::new(),
                false => clusters.in_words() + " ",
            };
            return Some(format!(
                "{all} cannot form {count}clusters of {} each",
                size.in_words()
            ));
        }
        let cause = self.too_few_clusters(&rules, counts.most)?;
        let room = counted(counts.most, "cluster");
        Some(match counts.most == clusters.most {
            true => format!("{cause}, and there may be only {room}"),
            false => format!("{cause}, and the minimum size leaves room for only {room}"),
        })
    }

    /// Why `most` clusters cannot keep apart all that must be.
    fn too_few_clusters(&self, rules: &Rules, most: usize) -> Option<String> {
        if let Some(group) = (self.constraints.groups().iter()).find(|group| group.len() > most) {
            let (count, names) = (counted(group.len(), "vertex"), self.list(group, ", "));
            return Some(format!("a group has {count} ({names})"));
        }
        match most {
            1 => {
                let &(a, b) = self.constraints.cannot_links().first()?;
                Some(format!("{} cannot link", self.list(&[a, b], " and ")))
            }
            2 => {
                let (cycle, members) = (rules.two_sides().err()?, self.units.groups());
                let members = |&unit: &u32| members.get(unit as usize);
                let firsts: Vec<usize> =
                    cycle.iter().map(|unit| members(unit)[0] as usize).collect();
                let linked = match cycle.iter().any(|unit| members(unit).len() > 1) {
                    true => ", with all that it must link to,",
                    false => "",
                };
                let (count, names) = (cycle.len(), self.list(&firsts, ", "));
                Some(format!(
                    "in a ring of {count} vertices ({names}) each{linked} is kept from the next"
                ))
            }
            _ => None,
        }
    }

    /// A shortest chain of must-link pairs between two vertices of one unit.
    fn chain(&self, from: usize, to: usize) -> Vec<usize> {
        let pairs = self.constraints.must_links().iter();
        let vertices = self.units.vertices();
        let partners = Lists::of_neighbours(vertices, pairs.map(|&(a, b)| (a as u32, b as u32)));
        let (mut next, mut queue) = (vec![None; vertices], VecDeque::from([to]));
        while let Some(vertex) = queue.pop_front() {
            for partner in partners
                .get(vertex as u32)
                .iter()
                .map(|&partner| partner as usize)
            {
                if partner != to && next[partner].is_none() {
                    next[partner] = Some(vertex);
                    queue.push_back(partner);
                }
            }
        }
        std::iter::successors(Some(from), |&vertex| next[vertex]).collect()
    }

    fn list(&self, vertices: &[usize], separator: &str) -> String {
        if vertices.len() > MAX_NAMES {
            let [first, last] = [0, vertices.len() - MAX_NAMES / 2]
                .map(|start| self.list(&vertices[start..][..MAX_NAMES / 2], separator));
            return [first, "...".into(), last].join(separator);
        }
        let quoted =
            |&vertex: &usize| format!("'{}'", crate::error::printable((self.name)(vertex)));
        let names: Vec<String> = vertices.iter().map(quoted).collect();
        names.join(separator)
    }
}
