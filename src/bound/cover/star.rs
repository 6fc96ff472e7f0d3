//! A small star, stored inline.

use std::ops::Deref;

/// Larger stars are seldom of use to a cover, and this many fill half a cache line.
const MAX_VERTICES: usize = 7;

/// A centre and then its leaves, or nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Star {
    vertices: [u32; MAX_VERTICES],
    length: u32,
}

impl Star {
    pub(super) fn is_full(&self) -> bool {
        self.len() == MAX_VERTICES
    }

    #[inline]
    pub(super) fn push(&mut self, leaf: u32) {
        self.vertices[self.length as usize] = leaf;
        self.length += 1;
    }

    pub(super) fn swap_remove(&mut self, at: usize) {
        self.length -= 1;
        self.vertices[at] = self.vertices[self.length as usize];
    }
}

impl Deref for Star {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.vertices[..self.length as usize]
    }
}

impl FromIterator<u32> for Star {
    #[inline]
    fn from_iter<I: IntoIterator<Item = u32>>(vertices: I) -> Self {
        let mut star = Self::default();
        vertices.into_iter().for_each(|vertex| star.push(vertex));
        star
    }
}
