//! The rows of any vertex. A sweep through the vertices is served from a window, which a sieve
//! fills without the factor table's scattered reads. A spare thread fills the next one meanwhile.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::factors::{Factors, Primes};
use super::rows::{RowMap, Rows};

const WINDOW: usize = 1 << 14;
/// So many requests in a row for the next vertex make a sweep.
const SWEEP: usize = 16;

pub(super) struct RowReader<'a> {
    factors: &'a Factors,
    vertices: usize,
    map: Arc<RowMap>,
    window: Window,
    /// The next window. Whoever comes to it first fills it, so nobody waits for an idle job.
    ahead: Arc<Mutex<Option<Window>>>,
    /// The vertex that would continue the latest requests outside the window, and their number.
    expected: usize,
    streak: usize,
}

/// The rows of the vertices from `start` on. It is empty until it is filled.
#[derive(Default)]
struct Window {
    start: usize,
    rows: Vec<Rows>,
}

impl Window {
    fn move_to(&mut self, start: usize) {
        self.start = start;
        self.rows.clear();
    }
}

impl<'a> RowReader<'a> {
    pub(super) fn new(factors: &'a Factors, vertices: usize) -> Self {
        Self {
            factors,
            vertices,
            map: Arc::new(RowMap::new(vertices)),
            window: Window::default(),
            ahead: Arc::default(),
            expected: 0,
            streak: 0,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.map.rows()
    }

    #[inline(always)]
    pub(super) fn read(&mut self, vertex: usize, rows: &mut Rows) {
        match self.window.rows.get(vertex.wrapping_sub(self.window.start)) {
            Some(found) => *rows = *found,
            None => *rows = self.outside_window(vertex),
        }
    }

    /// The rows of as many of these vertices, from the first on, as the window holds.
    #[inline]
    pub(super) fn at_hand(&self, vertices: Range<usize>) -> &[Rows] {
        let first = vertices.start.wrapping_sub(self.window.start);
        let rows = self.window.rows.get(first..).unwrap_or(&[]);
        &rows[..rows.len().min(vertices.len())]
    }

    /// The primes of a vertex with these rows. Dividing is quicker than the table's scattered reads.
    #[inline(always)]
    pub(super) fn primes(&self, vertex: usize, rows: &Rows) -> Primes {
        let Factors::Table { first, .. } = self.factors else {
            return self.factors.primes(vertex);
        };
        let (mut primes, mut rest) = (Primes::default(), first + vertex as u32);
        for prime in rows
            .all()
            .iter()
            .map_while(|&row| self.map.prime(row.into()))
        {
            primes.push(prime);
            rest /= prime;
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
        // What is left has no factor up to the root of the number of vertices.
        if rest as usize > self.vertices {
            return self.factors.primes(vertex);
        } else if rest > 1 {
            primes.push(rest);
        }
        primes
    }

    fn look_up(&self, vertex: usize) -> Rows {
        self.map.of_primes(&self.factors.primes(vertex))
    }

    fn outside_window(&mut self, vertex: usize) -> Rows {
        self.streak = match vertex == self.expected {
            true => self.streak + 1,
            false => 0,
        };
        self.expected = vertex + 1;
        if self.streak < SWEEP {
            return self.look_up(vertex);
        }
        // Aligned, so that a small instance is sieved once and for all.
        self.slide_to(vertex - vertex % WINDOW);
        self.window.rows[vertex % WINDOW]
    }

    fn slide_to(&mut self, start: usize) {
        let vertices = self.vertices;
        let length = move |start: usize| WINDOW.min(vertices - start);
        let Factors::Table { first, sieving, .. } = self.factors else {
            let span = start..start + length(start);
            let rows = span.map(|vertex| self.look_up(vertex)).collect();
            return self.window = Window { start, rows };
        };
        let (first, sieving, map) = (*first, Arc::clone(sieving), Arc::clone(&self.map));
        let fill = move |Window { start, rows }: &mut Window| {
            if rows.is_empty() {
                map.sieve(first + *start as u32, length(*start), &sieving, rows);
            }
        };
        let is_sweeping = start == self.window.start + WINDOW;
        let ahead = self.ahead.lock().ok().and_then(|mut ahead| ahead.take());
        let mut spare = ahead.unwrap_or_default();
        if spare.start == start {
            std::mem::swap(&mut self.window, &mut spare);
        } else {
            self.window.move_to(start);
        }
        if is_sweeping && start + WINDOW < vertices && rayon::current_num_threads() > 1 {
            spare.move_to(start + WINDOW);
            self.ahead = Arc::new(Mutex::new(Some(spare)));
            let (ahead, fill) = (Arc::clone(&self.ahead), fill.clone());
            rayon::spawn(move || {
                if let Ok(Some(window)) = ahead.lock().as_deref_mut() {
                    fill(window);
                }
            });
        }
        fill(&mut self.window);
    }
}
