//! Weights and rules on the same units, and the smaller problems that are cut from them.

use std::borrow::Cow;

use super::erased::ErasedOracle;
use crate::constraints::{Lists, Rules};
use crate::oracle::{Dense, Graph, MAX_TOTAL, Sparse};
use crate::solver::search::Scored;
use crate::{Constraints, Oracle, Partition, Total, Weight};

/// A graph that stores its pairs, with one vertex for each unit.
pub(crate) enum Stored<'a> {
    Sparse(Cow<'a, Sparse>),
    Dense(Cow<'a, Dense>),
}

pub(super) enum Source<'a> {
    Stored(Stored<'a>),
    /// An oracle that cannot be contracted, and the unit of each of its vertices.
    Implicit(&'a dyn ErasedOracle, Partition),
}

pub(super) struct Problem<'a> {
    pub source: Source<'a>,
    pub rules: Rules,
}

impl Stored<'_> {
    pub(super) fn conflicts(&self, partition: &Partition) -> Total {
        match self {
            Self::Sparse(graph) => graph.conflicts(partition),
            Self::Dense(graph) => graph.conflicts(partition),
        }
    }

    /// Visits the units linked to one, with their weights. All its friends are among them.
    pub(super) fn links(&self, unit: u32, visit: &mut dyn FnMut(u32, Weight)) {
        let visit = |(other, weight): (usize, Weight)| visit(other as u32, weight);
        match self {
            Self::Sparse(graph) => graph.links(unit as usize).for_each(visit),
            Self::Dense(graph) => graph.links(unit as usize).for_each(visit),
        }
    }

    pub(super) fn volume(&self) -> usize {
        match self {
            Self::Sparse(graph) => graph.volume(),
            Self::Dense(graph) => graph.volume(),
        }
    }

    fn strength(&self, unit: u32) -> Weight {
        match self {
            Self::Sparse(graph) => graph.strength(unit as usize),
            Self::Dense(graph) => graph.strength(unit as usize),
        }
    }

    fn borrowed(&self) -> Stored<'_> {
        match self {
            Self::Sparse(graph) => Stored::Sparse(Cow::Borrowed(graph)),
            Self::Dense(graph) => Stored::Dense(Cow::Borrowed(graph)),
        }
    }

    fn contract(&self, larger: &Partition) -> Stored<'static> {
        match self {
            Self::Sparse(graph) => Stored::Sparse(Cow::Owned(graph.contract(larger))),
            Self::Dense(graph) => Stored::Dense(Cow::Owned(graph.contract(larger))),
        }
    }

    pub(super) fn induce(
        &self,
        units: &[u32],
        position: &(dyn Fn(u32) -> Option<u32> + Sync),
    ) -> Stored<'static> {
        let position = |unit: usize| position(unit as u32);
        match self {
            Self::Sparse(graph) => Stored::Sparse(Cow::Owned(graph.induce(units, position))),
            Self::Dense(graph) => Stored::Dense(Cow::Owned(graph.induce(units, position))),
        }
    }
}

impl<'a> Problem<'a> {
    pub fn new(oracle: &'a dyn ErasedOracle, constraints: &Constraints, units: &Partition) -> Self {
        let stored = match oracle.stored() {
            (Some(graph), _) => Some(Stored::Sparse(Cow::Borrowed(graph))),
            (_, graph) => graph.map(|graph| Stored::Dense(Cow::Borrowed(graph))),
        };
        let source = match stored {
            Some(graph) if units.clusters() == units.vertices() => Source::Stored(graph),
            Some(graph) => Source::Stored(graph.contract(units)),
            None => Source::Implicit(oracle, units.clone()),
        };
        let rules = Rules::new(constraints, units);
        Self { source, rules }
    }

    pub fn units(&self) -> usize {
        self.rules.units()
    }

    pub fn stored(&self) -> Option<&Stored<'a>> {
        match &self.source {
            Source::Stored(graph) => Some(graph),
            Source::Implicit(..) => None,
        }
    }

    pub fn sparse(&self) -> Option<&Sparse> {
        match self.stored()? {
            Stored::Sparse(graph) => Some(graph),
            Stored::Dense(_) => None,
        }
    }

    /// A partition of the units with its total, which leaves out a constant if they are contracted.
    pub fn score(&self, partition: Partition) -> Scored {
        let conflicts = match &self.source {
            Source::Stored(graph) => graph.conflicts(&partition),
            Source::Implicit(oracle, units) => oracle.recount(&units.lift(&partition)),
        };
        Scored {
            partition,
            conflicts,
        }
    }

    /// The problem on larger units, none of which may hold two that cannot link.
    pub fn contract(&self, larger: &Partition) -> Problem<'a> {
        let source = match &self.source {
            Source::Stored(graph) => Source::Stored(graph.contract(larger)),
            Source::Implicit(oracle, units) => Source::Implicit(*oracle, units.lift(larger)),
        };
        let rules = self.rules.contract(larger);
        Self { source, rules }
    }

    /// The same weights under [`Rules::relaxed`].
    pub fn relaxed(&self) -> Problem<'_> {
        let source = match &self.source {
            Source::Stored(graph) => Source::Stored(graph.borrowed()),
            Source::Implicit(oracle, units) => Source::Implicit(*oracle, units.clone()),
        };
        let rules = self.rules.relaxed();
        Problem { source, rules }
    }

    /// A graph whose local optima keep apart all that must be, if it is not much larger than this.
    ///
    /// Each such pair repels by more than all the friends of one of its units attract. On the
    /// partitions that keep them apart, totals differ from this problem's by a constant.
    pub fn penalised(&self) -> Option<Stored<'_>> {
        let (graph, rules) = (self.stored()?, &self.rules);
        if !rules.has_separations() {
            return Some(graph.borrowed());
        }
        let grouped: usize = rules.groups().map(|group| group.len().pow(2)).sum();
        if grouped > 2 * graph.volume() + 16 * self.units() {
            return None;
        }
        let (mut attraction, mut pairs, mut total) = (Vec::new(), Vec::new(), 0);
        for unit in rules.each_unit() {
            let mut sum = 0;
            graph.links(unit, &mut |_, weight| sum += weight.max(0));
            attraction.push(sum);
            pairs.extend(rules.kept_from(unit).map(|other| (unit, other)));
            total += Total::from(graph.strength(unit));
        }
        let penalty = |a: usize, b: usize| 1 + attraction[a].min(attraction[b]);
        let penalties = pairs.iter().map(|&(a, b)| penalty(a as usize, b as usize));
        if total + penalties.map(Total::from).sum::<Total>() > MAX_TOTAL {
            return None;
        }
        let apart = Lists::new(self.units(), pairs);
        Some(match graph {
            Stored::Sparse(graph) => {
                let others = |unit: usize| apart.get(unit as u32);
                Stored::Sparse(Cow::Owned(graph.with_penalties(&others, &penalty)))
            }
            Stored::Dense(graph) => {
                let weight =
                    |a: usize, b: usize| match apart.get(a as u32).binary_search(&(b as u32)) {
                        Ok(_) => graph.weight(a, b) - penalty(a, b),
                        Err(_) => graph.weight(a, b),
                    };
                Stored::Dense(Cow::Owned(Dense::from_fn(self.units(), weight).ok()?))
            }
        })
    }
}
