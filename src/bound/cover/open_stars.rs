//! The stars that are open to change, and the way from a seat to its stars.
//!
//! Each cluster keeps its own newest stars. Small clusters have little slack and make few stars,
//! so theirs stay open for long, while those of large clusters soon retire.

use std::collections::VecDeque;

use super::star::Star;

/// A cluster keeps this many stars open, and `PER_MEMBER` more for each of its vertices.
const PER_CLUSTER: usize = 1 << 16;
const PER_MEMBER: usize = 16;

/// The most places that a cluster is given at once.
const MAX_BLOCK: usize = 256;

/// A place, and which of its successive stars is meant.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    pub(super) place: u32,
    generation: u16,
}

/// Whether a seat is in the cluster of the star's centre.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Home,
    Away,
}

/// A cluster's places come in blocks and are reused in turn, so its stars are made and retired in
/// the order of memory. The search spends most of its time waiting for memory.
#[derive(Clone, Default)]
struct Places {
    /// Oldest first.
    open: VecDeque<u32>,
    vacant: VecDeque<u32>,
}

pub(super) struct OpenStars {
    /// As seats: the centre, the helper, then the other leaves.
    stars: Vec<Star>,
    generations: Vec<u16>,
    by_cluster: Vec<Places>,
    /// By seat and role. A ticket may outlive the seat's part in the star, or the star itself.
    tickets: Vec<[Vec<Ticket>; 2]>,
    /// The tickets on their way to their seats.
    posted: Vec<(u32, Role, Ticket)>,
}

impl OpenStars {
    /// About how many bytes the open stars take.
    pub(super) fn memory(vertices: u64) -> u64 {
        // About 16 for each vertex are in the clusters that never fill their allowance.
        let open = vertices.saturating_mul(PER_MEMBER as u64 + 16);
        open.saturating_mul(80)
    }

    pub(super) fn new(vertices: usize, clusters: usize) -> Self {
        Self {
            stars: Vec::new(),
            generations: Vec::new(),
            by_cluster: vec![Places::default(); clusters],
            tickets: vec![Default::default(); vertices],
            posted: Vec::new(),
        }
    }

    pub(super) fn stars(&self) -> &[Star] {
        &self.stars
    }

    pub(super) fn edit(&mut self, place: usize) -> &mut Star {
        &mut self.stars[place]
    }

    pub(super) fn tickets(&self, seat: u32, role: Role) -> &[Ticket] {
        &self.tickets[seat as usize][role as usize]
    }

    /// An empty place for a star centred in the cluster.
    pub(super) fn new_place(&mut self, cluster: usize) -> usize {
        let places = &mut self.by_cluster[cluster];
        let place = places.vacant.pop_front().unwrap_or_else(|| {
            let first = self.stars.len();
            let end = first + (places.open.len() / 8).clamp(1, MAX_BLOCK);
            self.stars.resize(end, Star::default());
            self.generations.resize(end, 0);
            places.vacant.extend(first as u32 + 1..end as u32);
            first as u32
        });
        places.open.push_back(place);
        place as usize
    }

    pub(super) fn void_tickets(&mut self, place: usize) {
        self.generations[place] = self.generations[place].wrapping_add(1);
    }

    /// Lists a star at a seat.
    pub(super) fn enrol(&mut self, seat: u32, role: Role, place: usize) {
        self.hand(seat, role, self.ticket(place));
    }

    /// The same, from the next [`deliver`](Self::deliver) on.
    pub(super) fn post(&mut self, seat: u32, role: Role, place: usize) {
        self.posted.push((seat, role, self.ticket(place)));
    }

    /// In one tight loop, the cache misses on the seats' lists overlap.
    pub(super) fn deliver(&mut self) {
        for at in 0..self.posted.len() {
            let (seat, role, ticket) = self.posted[at];
            self.hand(seat, role, ticket);
        }
        self.posted.clear();
    }

    fn ticket(&self, place: usize) -> Ticket {
        Ticket {
            place: place as u32,
            generation: self.generations[place],
        }
    }

    /// A full list first drops its void tickets, which bounds its size.
    #[inline]
    fn hand(&mut self, seat: u32, role: Role, ticket: Ticket) {
        let tickets = &mut self.tickets[seat as usize][role as usize];
        if tickets.len() == tickets.capacity() {
            tickets.retain(|ticket| self.generations[ticket.place as usize] == ticket.generation);
            let room = tickets.len() / 2 + 8;
            tickets.shrink_to(tickets.len() + 2 * room);
            tickets.reserve_exact(room);
        }
        tickets.push(ticket);
    }

    /// Hands over the oldest stars of the clusters that have too many.
    pub(super) fn retire(
        &mut self,
        members: impl Fn(usize) -> usize,
        mut retired: impl FnMut(&Star),
    ) {
        for (cluster, places) in self
            .by_cluster
            .iter_mut()
            .enumerate()
            .filter(|(_, places)| places.open.len() > PER_CLUSTER)
        {
            let allowance = PER_CLUSTER + PER_MEMBER * members(cluster);
            let excess = places.open.len().saturating_sub(allowance);
            for place in places.open.drain(..excess) {
                places.vacant.push_back(place);
                let place = place as usize;
                self.generations[place] = self.generations[place].wrapping_add(1);
                retired(&std::mem::take(&mut self.stars[place]));
            }
        }
    }
}
