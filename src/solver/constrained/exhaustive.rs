//! The best allowed partition of a handful of units, by trying each that could still win.

use super::problem::Problem;
use super::state::State;
use crate::constraints::Rules;
use crate::oracle::conflict;
use crate::{Error, Limits, Partition, Run, Total, Weight};

/// The most units that are tried at all. A set of them fits in a word.
const MAX_UNITS: usize = 32;
/// Enough for every partition of [`MAX_VERTICES`](crate::exhaustive::MAX_VERTICES) units.
const MAX_NODES: usize = 1_000_000;

pub(super) enum Verdict {
    Optimum(Partition),
    Infeasible,
    /// The best so far, when the search grew too long.
    Found(Partition),
    Unknown,
}

pub(super) fn infeasible() -> Error {
    Error::input(
        "the constraints contradict each other: every partition was tried, and each breaks one",
    )
}

pub(super) fn search(problem: &Problem, run: &mut Run) -> Verdict {
    let rules = &problem.rules;
    if rules.units() > MAX_UNITS {
        return Verdict::Unknown;
    }
    let mut state = State::unplaced(problem, rules.units(), run);
    let mut rows = Vec::new();
    for unit in rules.each_unit() {
        rows.push(
            (0..unit)
                .map(|other| state.weight_to(unit, other))
                .collect(),
        );
        state.relabel(unit, unit);
    }
    let apart = |unit| rules.kept_from(unit).fold(0, |set, other| set | 1 << other);
    let mut search = Search {
        rules,
        counts: rules.counts(),
        rows,
        apart: rules.each_unit().map(apart).collect(),
        labels: Vec::new(),
        clusters: Vec::new(),
        nodes: 0,
        best: None,
    };
    search.extend(0, rules.total_mass());
    let best = search.best.map(|best| Partition::from_raw(best.1));
    match search.nodes <= MAX_NODES {
        true => best.map_or(Verdict::Infeasible, Verdict::Optimum),
        false => best.map_or(Verdict::Unknown, Verdict::Found),
    }
}

struct Search<'a> {
    rules: &'a Rules,
    counts: Limits,
    /// The weights from each unit to the earlier ones, and the set that it is kept from.
    rows: Vec<Vec<Weight>>,
    apart: Vec<u32>,
    labels: Vec<u32>,
    /// The set and the mass of each cluster.
    clusters: Vec<(u32, usize)>,
    nodes: usize,
    best: Option<(Total, Vec<u32>)>,
}

impl Search<'_> {
    fn extend(&mut self, conflicts: Total, mass_left: usize) {
        let (unit, size, counts) = (self.labels.len(), self.rules.size, self.counts);
        let lacking = |cluster: &(u32, usize)| size.least.saturating_sub(cluster.1);
        let unfounded = counts.least.saturating_sub(self.clusters.len());
        self.nodes += 1;
        if self.nodes > MAX_NODES
            || self.best.as_ref().is_some_and(|best| conflicts >= best.0)
            || unfounded > self.rows.len() - unit
            || self.clusters.iter().map(lacking).sum::<usize>() + unfounded * size.least > mass_left
        {
            return;
        }
        if unit == self.rows.len() {
            self.best = Some((conflicts, self.labels.clone()));
            return;
        }
        let (mass, founded) = (self.rules.mass(unit as u32), self.clusters.len());
        for label in 0..(founded + 1).min(counts.most) {
            if label == founded {
                self.clusters.push((0, 0));
            }
            let (set, held) = self.clusters[label];
            if set & self.apart[unit] == 0 && held + mass <= size.most {
                let pairs = self.rows[unit].iter().zip(0..);
                let added: Total = pairs
                    .map(|(&weight, other)| conflict(weight, set >> other & 1 == 1))
                    .sum();
                self.clusters[label] = (set | 1 << unit, held + mass);
                self.labels.push(label as u32);
                self.extend(conflicts + added, mass_left - mass);
                self.labels.pop();
                self.clusters[label] = (set, held);
            }
        }
        self.clusters.truncate(founded);
    }
}
