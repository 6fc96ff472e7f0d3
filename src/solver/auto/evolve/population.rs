//! A few good partitions that are kept different from each other.

use rand::RngExt;

use super::crossover::distance;
use crate::solver::search::Scored;
use crate::solver::tuning::{CROWDING, PATIENCE};
use crate::{Run, Total};

pub(super) struct Population {
    members: Vec<Scored>,
    capacity: usize,
    /// The newcomers since one last beat every member.
    stale: usize,
}

impl Population {
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            members: Vec::new(),
            capacity,
            stale: 0,
        }
    }

    /// Two members at random, once there are two.
    pub(super) fn draw_parents(&self, run: &mut Run) -> Option<[Scored; 2]> {
        let count = Some(self.members.len() as u32).filter(|&count| count > 1)?;
        let first = run.random().random_range(0..count);
        let second = (first + run.random().random_range(1..count)) % count;
        Some([first, second].map(|at| self.members[at as usize].clone()))
    }

    /// Whether starting a new population promises more than breeding this one.
    pub(super) fn is_spent(&self) -> bool {
        self.stale > PATIENCE * self.capacity
    }

    /// Lets a newcomer fill a vacancy, or replace the nearest member that is no better.
    pub(super) fn admit(&mut self, newcomer: Scored) {
        let is_record = self
            .members
            .iter()
            .all(|member| newcomer.conflicts < member.conflicts);
        self.stale = if is_record { 0 } else { self.stale + 1 };
        if self.members.len() < self.capacity {
            return self.members.push(newcomer);
        }
        let from_newcomer = |member: &Scored| distance(&member.partition, &newcomer.partition);
        let distances: Vec<Total> = self.members.iter().map(from_newcomer).collect();
        let no_better =
            (0..self.capacity).filter(|&at| self.members[at].conflicts >= newcomer.conflicts);
        if let Some(at) = no_better.min_by_key(|&at| distances[at])
            && distances
                .iter()
                .all(|&other| CROWDING * other >= distances[at])
        {
            self.members[at] = newcomer;
        }
    }
}
