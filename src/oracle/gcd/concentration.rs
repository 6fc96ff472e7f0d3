//! Which of the many lesser clusters could attract an integer, without a look at each.
//!
//! A cluster is *concentrated* in a row if more than an eighth of its members count there. One that
//! is concentrated in none of an integer's four rows or fewer cannot attract it. Usually one cluster
//! at most is concentrated in a row: its *leader*. Of any others, only their largest count is kept.

use super::rows::Rows;

const MAX_ROWS: usize = 4;

/// A count is noted once it passes this share of the size, which may then halve unnoticed.
const NOTED_SHARE: u32 = 4 * MAX_ROWS as u32;

pub(super) struct Concentration {
    rows: Vec<Row>,
    /// The largest size that each slot has had since it was last empty.
    peaks: Vec<u32>,
    /// At least the size of every cluster that is below half its peak, of which nothing is known.
    largest_shrunk: u32,
}

#[derive(Clone)]
struct Row {
    leader: u32,
    /// At least the count of every other cluster that is concentrated here.
    runner_up: u32,
}

impl Concentration {
    /// For the slots from `first_slot` on.
    pub(super) fn new(rows: usize, first_slot: usize) -> Self {
        let row = Row {
            leader: first_slot as u32,
            runner_up: 0,
        };
        Self {
            rows: vec![row; rows],
            peaks: Vec::new(),
            largest_shrunk: 0,
        }
    }

    /// Notes that a slot has just gained a member with these rows, given `count(slot, row)`.
    pub(super) fn added(
        &mut self,
        slot: usize,
        size: u32,
        rows: &Rows,
        count: impl Fn(usize, usize) -> u32,
    ) {
        if slot >= self.peaks.len() {
            self.peaks.resize(slot + 1, 0);
        }
        self.peaks[slot] = size.max(self.peaks[slot]);
        for row in rows.all().iter().map(|&row| usize::from(row)) {
            let (own, Row { leader, runner_up }) = (count(slot, row), &mut self.rows[row]);
            if own > size / NOTED_SHARE && *leader as usize != slot {
                let leading = count(*leader as usize, row);
                *runner_up = own.min(leading).max(*runner_up);
                *leader = if own > leading { slot as u32 } else { *leader };
            }
        }
    }

    /// Notes that a slot has just lost a member.
    pub(super) fn removed(&mut self, slot: usize, size: u32) {
        if size == 0 {
            self.peaks[slot] = 0;
        } else if size < self.peaks[slot].div_ceil(2) {
            self.largest_shrunk = self.largest_shrunk.max(self.peaks[slot] / 2);
        }
    }

    /// The only slots to which the weight of an integer may reach `floor`, if that is sure, given a
    /// slot's count in a row and its size.
    #[inline]
    pub(super) fn leaders(
        &self,
        rows: &Rows,
        floor: u32,
        share: impl Fn(usize, usize) -> (u32, u32),
    ) -> Option<impl Iterator<Item = usize>> {
        let own_rows = || rows.all().iter().map(|&row| &self.rows[usize::from(row)]);
        let most_friends: u64 = own_rows().map(|row| u64::from(row.runner_up)).sum();
        let is_sure = rows.len() <= MAX_ROWS
            && floor > self.largest_shrunk
            && u64::from(floor) > 2 * most_friends;
        let if_concentrated = move |&row: &u16| {
            let leader = self.rows[usize::from(row)].leader as usize;
            let (count, size) = share(leader, row.into());
            (count > size / (2 * MAX_ROWS as u32)).then_some(leader)
        };
        is_sure.then(|| rows.all().iter().filter_map(if_concentrated))
    }
}
