//! Small matrices around each vertex of a sparse graph, in which its stars are sought.

use rand::seq::SliceRandom;

use super::matrix::Matrix;
use super::support::{Arc, Support};
use crate::bound::ascent::clip;
use crate::bound::relaxation::Relaxation;
use crate::random::Random;

const OUTSIDE: u32 = u32::MAX;
/// The most neighbours in one matrix.
const MAX_GROUP: usize = 127;
/// Large stars leave a trace of a fraction on very many unlisted pairs. Those lead to no good star
/// unless they are at least this much together.
const MIN_SPOKE: f32 = 0.3;
/// The most vertices two steps from the centre that join a matrix.
const MAX_SECOND: usize = 24;

pub(super) struct Neighbourhoods<'a> {
    support: &'a Support,
    /// Whether vertices two steps away are brought in, as further centres.
    is_wide: bool,
    centre: u32,
    /// The centre's neighbours that have been in no matrix yet.
    waiting: Vec<u32>,
    /// By vertex: its row in the matrix.
    positions: Vec<u32>,
    /// By vertex: its fractions to the neighbours, added up.
    attachment: Vec<f32>,
}

impl<'a> Neighbourhoods<'a> {
    pub(super) fn new(support: &'a Support, is_wide: bool) -> Self {
        Self {
            support,
            is_wide,
            centre: 0,
            waiting: Vec::new(),
            positions: vec![OUTSIDE; support.vertices()],
            attachment: vec![0.0; support.vertices()],
        }
    }

    pub(super) fn begin(&mut self, centre: u32, permanent: usize, random: &mut Random) {
        self.centre = centre;
        self.waiting.clear();
        let arcs = self.support.arcs(centre).iter();
        let is_spoke =
            |arc: &&Arc| self.is_wide || (arc.pair as usize) < permanent || arc.pull > MIN_SPOKE;
        self.waiting.extend(arcs.filter(is_spoke).map(|arc| arc.to));
        self.waiting.shuffle(random);
    }

    /// Fills the matrix with the centre, in row 0, and a group of its neighbours, if any are left.
    pub(super) fn next(&mut self, matrix: &mut Matrix, relaxation: &mut Relaxation) -> bool {
        if self.waiting.len() < 2 {
            return false;
        }
        let groups = self.waiting.len().div_ceil(MAX_GROUP);
        let mut members = vec![self.centre];
        let kept = self.waiting.len() - self.waiting.len() / groups;
        members.extend(self.waiting.drain(kept..));
        for (position, &member) in (0..).zip(&members) {
            self.positions[member as usize] = position;
        }
        // Walking a hub's neighbours would cost more than looking up its pairs with other hubs.
        let most_arcs = 4 * members.len() + 16;
        if self.is_wide {
            self.widen(&mut members, most_arcs, relaxation);
        }
        matrix.reset(members.iter().copied());
        let mut hubs: Vec<usize> = Vec::new();
        for (position, &member) in members.iter().enumerate() {
            let arcs = self.support.arcs(member);
            if arcs.len() > most_arcs {
                for &hub in &hubs {
                    if let Some(pair) = relaxation.network.find(member, members[hub]) {
                        matrix.set(position, hub, clip(relaxation.pulls[pair as usize]));
                    }
                }
                relaxation.work += 10 * hubs.len() as u64;
                hubs.push(position);
                continue;
            }
            relaxation.work += 10 + arcs.len() as u64;
            for arc in arcs {
                let other = self.positions[arc.to as usize];
                if other != OUTSIDE {
                    let fraction = clip(relaxation.pulls[arc.pair as usize]);
                    matrix.set(position, other as usize, fraction);
                }
            }
        }
        for member in members {
            self.positions[member as usize] = OUTSIDE;
        }
        true
    }

    /// Adds the outsiders that are most attached to the neighbours.
    fn widen(&mut self, members: &mut Vec<u32>, most_arcs: usize, relaxation: &mut Relaxation) {
        let mut reached = Vec::new();
        let lists = members[1..].iter().map(|&member| self.support.arcs(member));
        for arc in lists.filter(|arcs| arcs.len() <= most_arcs).flatten() {
            let attachment = &mut self.attachment[arc.to as usize];
            if *attachment == 0.0 {
                reached.push(arc.to);
            }
            *attachment += relaxation.fractions[arc.pair as usize];
            relaxation.work += 2;
        }
        let mut outsiders = Vec::new();
        for vertex in reached {
            let attachment = std::mem::take(&mut self.attachment[vertex as usize]);
            if attachment > 1.0 && self.positions[vertex as usize] == OUTSIDE {
                // The bits of a positive float are in the order of its value.
                outsiders.push((attachment.to_bits(), vertex));
            }
        }
        outsiders.sort_unstable();
        for &(_, vertex) in outsiders.iter().rev().take(MAX_SECOND) {
            self.positions[vertex as usize] = members.len() as u32;
            members.push(vertex);
        }
    }
}
