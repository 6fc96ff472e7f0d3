//! Distinct names in order of arrival. Names that differ only in how an accent is encoded, as
//! between macOS and other systems, are one name.
//!
//! Finding a name takes three dependent reads from memory: its slot, its place, and its bytes.
//! With a million names each misses the cache, and that is most of the time it takes to load a
//! file. The table is its own, and no `HashMap`, so that [`NameTable::warm`] can overlap them.

use std::hash::BuildHasher;
use std::hint::black_box;

use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

use crate::Result;
use crate::format::limits::check_vertices;
use crate::format::{at_line, reserve, shown};

/// How many names are worth warming at once.
pub(crate) const BATCH: usize = 64;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    vertex: u32,
}

const VACANT: Slot = Slot {
    hash: 0,
    vertex: u32::MAX,
};

#[derive(Clone)]
pub(crate) struct NameTable {
    /// All names, end to end.
    bytes: Vec<u8>,
    /// Name `v` lies between `bounds[v]` and `bounds[v + 1]`.
    bounds: Vec<usize>,
    /// Linear probing. The length is a power of two, and at least half of the slots are vacant.
    slots: Vec<Slot>,
}

impl Default for NameTable {
    fn default() -> Self {
        Self {
            bytes: Vec::new(),
            bounds: vec![0],
            slots: vec![VACANT; 16],
        }
    }
}

pub(crate) fn hash(name: &str) -> u32 {
    let hash = if name.is_ascii() {
        FxBuildHasher.hash_one(name)
    } else {
        FxBuildHasher.hash_one(name.nfc().collect::<String>())
    };
    (hash ^ (hash >> 32)) as u32
}

impl NameTable {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn bytes(&self, vertex: usize) -> &[u8] {
        &self.bytes[self.bounds[vertex]..self.bounds[vertex + 1]]
    }

    pub fn name(&self, vertex: usize) -> &str {
        str::from_utf8(self.bytes(vertex)).expect("only whole strings are stored")
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|vertex| self.name(vertex))
    }

    /// The first slot on the path of `hash` that is vacant or holds a vertex that `accepts`.
    #[inline]
    fn probe(&self, hash: u32, accepts: impl Fn(usize) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot.vertex == VACANT.vertex || slot.hash == hash && accepts(slot.vertex as usize) {
                return at;
            }
            at = (at + 1) & mask;
        }
    }

    #[inline]
    fn slot_of(&self, name: &str, hash: u32) -> usize {
        self.probe(hash, |vertex| {
            self.bytes(vertex) == name.as_bytes() || self.name(vertex).nfc().eq(name.nfc())
        })
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let vertex = self.slots[self.slot_of(name, hash(name))].vertex;
        (vertex != VACANT.vertex).then_some(vertex as usize)
    }

    /// Brings into the cache what finding up to [`BATCH`] names will read. Within each loop the
    /// reads are independent, so the processor waits for them all at once.
    pub(crate) fn warm(&self, hashes: &[u32]) {
        let mask = self.slots.len() - 1;
        for &hash in hashes {
            black_box(self.slots[hash as usize & mask].hash);
        }
        let mut places = [0; BATCH];
        for (place, &hash) in places.iter_mut().zip(hashes) {
            *place = self
                .len()
                .min(self.slots[self.probe(hash, |_| true)].vertex as usize);
        }
        places = places.map(|vertex| self.bounds[vertex]);
        for place in places {
            // A name may run into the next cache line, and comparing it reads 32 bytes at a time.
            black_box([place, place + 31].map(|at| self.bytes.get(at).copied()));
        }
    }

    /// The vertex of that name, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> Result<u32> {
        self.intern_hashed(name, hash(name))
    }

    /// Adds the name of a row or a column, which must be new.
    pub fn add(&mut self, name: &str, line: u64) -> Result<()> {
        let known = self.len();
        if name.is_empty() {
            return Err(at_line(line, "a row or a column has no name"));
        } else if (self.intern(name)? as usize) < known {
            return Err(at_line(
                line,
                format!("the name {} is used twice", shown(name)),
            ));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn intern_hashed(&mut self, name: &str, hash: u32) -> Result<u32> {
        let at = self.slot_of(name, hash);
        if self.slots[at].vertex != VACANT.vertex {
            return Ok(self.slots[at].vertex);
        }
        let vertex = check_vertices(self.len() as u64 + 1)? as u32 - 1;
        reserve(&mut self.bytes, name.len())?;
        reserve(&mut self.bounds, 1)?;
        self.bytes.extend_from_slice(name.as_bytes());
        self.bounds.push(self.bytes.len());
        self.slots[at] = Slot { hash, vertex };
        if 2 * self.len() > self.slots.len() {
            self.grow()?;
        }
        Ok(vertex)
    }

    fn grow(&mut self) -> Result<()> {
        let (mut slots, count) = (Vec::new(), 2 * self.slots.len());
        reserve(&mut slots, count)?;
        slots.resize(count, VACANT);
        let old = std::mem::replace(&mut self.slots, slots);
        for slot in old.into_iter().filter(|slot| slot.vertex != VACANT.vertex) {
            let at = self.probe(slot.hash, |_| false);
            self.slots[at] = slot;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn agrees_with_a_hash_map_even_when_hashes_collide() {
        let mut random = seeded(2);
        for kept_bits in [u32::MAX, 7] {
            let (mut table, mut twin) = (NameTable::default(), HashMap::new());
            for _ in 0..2000 {
                let name = format!("né{}", random.random_range(0..500));
                let (hash, fresh) = (hash(&name) & kept_bits, twin.len() as u32);
                table.warm(&[hash]);
                let vertex = table.intern_hashed(&name, hash).unwrap();
                assert_eq!(table.name(vertex as usize), name);
                assert_eq!(vertex, *twin.entry(name).or_insert(fresh));
            }
        }
    }
}
