//! For each prime that is asked for, its multiples of one kind, such as those that are alone.
//!
//! A vertex is added when it becomes of the kind, and dropped only when a reader finds that it no
//! longer is. So a list may hold repeats and vertices of other kinds, but it misses none. Either all
//! lists are kept from the start, or each is made when first needed, by a walk through the multiples.

use rustc_hash::FxHashMap;

/// So few multiples are quicker to walk than to keep.
pub(super) const FEW_MULTIPLES: usize = 32;

/// What a list costs apart from its entries, in entries.
const LIST_OVERHEAD: usize = 16;

pub(super) struct Multiples {
    lists: FxHashMap<u32, List>,
    /// Every prime below this has a list, unless it would be empty.
    kept_below: usize,
    /// No prime from here on has one.
    listed_below: usize,
    /// No list has looked at this vertex or a later one.
    horizon: usize,
    /// The entries ever added. Past the limit the lists are dropped, to be made again as needed.
    added: usize,
    max_added: usize,
    /// Stands in for the list of a prime with few multiples.
    scratch: Vec<u32>,
}

struct List {
    /// The first multiple that has not been looked at.
    next: usize,
    vertices: Vec<u32>,
}

impl Multiples {
    /// For a kind that few vertices ever are of.
    pub(super) fn kept(vertices: usize) -> Self {
        Self {
            kept_below: vertices / FEW_MULTIPLES,
            horizon: vertices,
            ..Self::on_demand(vertices)
        }
    }

    pub(super) fn on_demand(vertices: usize) -> Self {
        Self {
            lists: FxHashMap::default(),
            kept_below: 0,
            listed_below: vertices / FEW_MULTIPLES,
            horizon: 0,
            added: 0,
            max_added: (vertices / 2).max(1 << 20),
            scratch: Vec::new(),
        }
    }

    /// Whether a list might have to [`add`](Self::add) this vertex.
    #[inline]
    pub(super) fn covers(&self, vertex: usize) -> bool {
        vertex < self.horizon
    }

    /// Notes that a vertex with these primes has become of the kind.
    pub(super) fn add(&mut self, vertex: usize, primes: &[u32]) {
        for prime in primes {
            if *prime as usize >= self.listed_below {
                break;
            }
            if (*prime as usize) < self.kept_below {
                self.open(*prime, usize::MAX);
            }
            if let Some(list) = self.lists.get_mut(prime).filter(|list| vertex < list.next) {
                list.vertices.push(vertex as u32);
                self.added += 1;
            }
        }
        self.keep_within_limit();
    }

    fn open(&mut self, prime: u32, next: usize) {
        self.lists.entry(prime).or_insert_with(|| {
            self.added += LIST_OVERHEAD;
            let vertices = Vec::new();
            List { next, vertices }
        });
    }

    fn keep_within_limit(&mut self) {
        if self.added > self.max_added {
            self.lists.clear();
            (self.kept_below, self.horizon, self.added) = (0, 0, 0);
        }
    }

    /// The list of a prime that divides the vertex `multiple`, complete below the vertex `end`.
    pub(super) fn list(
        &mut self,
        prime: u32,
        multiple: usize,
        end: usize,
        is_of_kind: impl Fn(u32) -> bool,
    ) -> &mut Vec<u32> {
        let step = prime as usize;
        let mut first = (multiple as u32 % prime) as usize;
        let walk = |next: &mut usize, vertices: &mut Vec<u32>| {
            while *next < end {
                if is_of_kind(*next as u32) {
                    vertices.push(*next as u32);
                }
                *next += step;
            }
        };
        if end / FEW_MULTIPLES <= step {
            self.scratch.clear();
            walk(&mut first, &mut self.scratch);
            return &mut self.scratch;
        }
        self.keep_within_limit();
        self.horizon = self.horizon.max(end);
        self.open(
            prime,
            if step < self.kept_below {
                usize::MAX
            } else {
                first
            },
        );
        let Some(list) = self.lists.get_mut(&prime) else {
            unreachable!("the list has just been opened");
        };
        let before = list.vertices.len();
        walk(&mut list.next, &mut list.vertices);
        self.added += list.vertices.len() - before;
        &mut list.vertices
    }

    /// The [`list`](Self::list), with just the vertices that are of the kind, once each.
    pub(super) fn exact_list(
        &mut self,
        prime: u32,
        multiple: usize,
        end: usize,
        is_of_kind: impl Fn(u32) -> bool,
    ) -> &[u32] {
        let vertices = self.list(prime, multiple, end, &is_of_kind);
        vertices.retain(|&vertex| is_of_kind(vertex));
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }
}
