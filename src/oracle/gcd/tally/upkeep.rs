//! Keeping the roster, the counts and the lists of multiples in step with a move.

use super::DivisorTally;
use crate::oracle::Tally;
use crate::oracle::gcd::factors::Primes;
use crate::oracle::gcd::roster::Form;

/// A cluster gets prime counts when it reaches this size.
const COUNTED_SIZE: usize = 16;

impl DivisorTally<'_> {
    /// Follows a vertex out of a cluster whose size has just fallen.
    pub(super) fn leave(&mut self, vertex: usize, cluster: usize) {
        let size = self.size(cluster);
        match self.roster.form(cluster, size + 1) {
            Form::Empty | Form::Single(_) => self.roster.set_alone(vertex..vertex + 1, false),
            Form::Listed(index) => {
                self.roster.remove(index, vertex as u32);
                if size == 1 {
                    let last = self.roster.close_list(index)[0];
                    self.make_single(last as usize, cluster);
                }
            }
            Form::Counted(slot) => {
                let slot = slot as usize;
                self.focus(vertex);
                self.count_out(slot);
                if size == 1 {
                    let last = self.prime_counts.last_member(slot);
                    self.focus(last);
                    self.count_out(slot);
                    self.make_single(last, cluster);
                }
            }
        }
    }

    /// Follows a vertex into a cluster whose size has just risen.
    #[inline(always)]
    pub(super) fn join(&mut self, vertex: usize, cluster: usize) {
        match self.roster.form(cluster, self.size(cluster) - 1) {
            Form::Counted(slot) => {
                self.focus(vertex);
                self.count_in(slot as usize);
            }
            Form::Empty => self.make_single(vertex, cluster),
            Form::Single(member) => {
                let member = member as usize;
                self.roster.set_alone(member..member + 1, false);
                self.margins.record(member, -1);
                let index = self.roster.open_list(cluster);
                self.join_list(member, cluster, index);
                self.join_list(vertex, cluster, index);
            }
            Form::Listed(index) => self.join_list(vertex, cluster, index),
        }
    }

    fn make_single(&mut self, vertex: usize, cluster: usize) {
        self.roster.set_single(cluster, vertex as u32);
        if self.singles.covers(vertex) {
            self.singles.add(vertex, &self.primes_of(vertex));
        }
    }

    /// Adds to a member list, and swaps a long list for prime counts if a slot is left.
    fn join_list(&mut self, vertex: usize, cluster: usize, index: u32) {
        self.roster.add(index, vertex as u32);
        if self.size(cluster) >= COUNTED_SIZE
            && let Some(slot) = self.prime_counts.open(cluster)
        {
            for member in self.roster.close_list(index) {
                self.focus(member as usize);
                self.count_in(slot);
            }
            self.roster.set_counted(cluster, slot);
        } else if self.listed.covers(vertex) {
            self.listed.add(vertex, &self.primes_of(vertex));
        }
    }

    /// Adds the current vertex to a slot's counts.
    #[inline(always)]
    fn count_in(&mut self, slot: usize) {
        self.prime_counts.add(slot, self.vertex, &self.rows);
        if self.divisor_counts.covers(self.vertex) {
            self.count_divisors(slot, 1);
        } else {
            self.divisor_counts.admit(self.vertex, slot);
        }
    }

    fn count_out(&mut self, slot: usize) {
        self.prime_counts.remove(slot, self.vertex, &self.rows);
        if self.divisor_counts.covers(self.vertex) {
            self.count_divisors(slot, -1);
        }
    }

    fn count_divisors(&mut self, slot: usize, by: i32) {
        let mut primes = Primes::default();
        for (&prime, &row) in self.primes().iter().zip(self.rows.all()) {
            if self.is_row_tabled[usize::from(row)] {
                primes.push(prime);
            }
        }
        self.divisor_counts
            .change(self.vertex, &primes, slot as u32, by);
    }
}
