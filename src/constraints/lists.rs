//! Many short lists of numbers, in two allocations.

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    /// `count` lists from `(list, item)` entries. Each is ascending and has no repeats.
    pub fn new(count: usize, mut entries: Vec<(u32, u32)>) -> Self {
        if entries.is_empty() {
            return Self::default();
        }
        entries.sort_unstable();
        entries.dedup();
        let mut starts = vec![0; count + 1];
        for &(list, _) in &entries {
            starts[list as usize + 1] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        let items = entries.into_iter().map(|entry| entry.1).collect();
        Self { starts, items }
    }

    /// The neighbours of each of `count` vertices, where these pairs are the edges.
    pub fn of_neighbours(count: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Self {
        Self::new(count, pairs.flat_map(|(a, b)| [(a, b), (b, a)]).collect())
    }

    /// Whether every list is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[u32] {
        match self.is_empty() {
            true => &[],
            false => &self.items[self.starts[list as usize]..self.starts[list as usize + 1]],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (self.starts.windows(2)).map(|ends| &self.items[ends[0]..ends[1]])
    }
}
