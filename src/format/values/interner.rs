//! Turns the names in a file into vertices.

use rustc_hash::FxHashMap;

use super::name_table::{self, BATCH};
use crate::Result;
use crate::format::limits::{check_vertices, out_of_memory};
use crate::format::{NameTable, Names, plain_number, reserve};

/// The names met in one block of a file, in order: first as many as are plain numbers, which
/// need no hashing, and then the rest as text.
#[derive(Default)]
pub(crate) struct Mentions {
    numbers: Vec<u32>,
    /// The other names, end to end, with the end and the hash of each.
    texts: String,
    ends: Vec<usize>,
    hashes: Vec<u32>,
}

impl Mentions {
    #[inline]
    pub fn push_number(&mut self, name: i64) {
        match u32::try_from(name) {
            Ok(number) if self.texts.is_empty() => self.numbers.push(number),
            _ => self.push(itoa::Buffer::new().format(name)),
        }
    }

    #[inline]
    pub fn push(&mut self, name: &str) {
        if self.texts.is_empty()
            && let Some(number) = plain_number(name).and_then(|n| u32::try_from(n).ok())
        {
            self.numbers.push(number);
        } else {
            self.texts.push_str(name);
            self.ends.push(self.texts.len());
            self.hashes.push(name_table::hash(name));
        }
    }
}

#[derive(Default)]
pub(crate) struct Interner {
    /// One entry a mention: the name itself until there is a table, and then its vertex.
    mentions: Vec<u32>,
    table: Option<NameTable>,
}

impl Interner {
    pub fn absorb(&mut self, block: &Mentions) -> Result<()> {
        let mut digits = itoa::Buffer::new();
        if self.table.is_none() && !block.texts.is_empty() {
            let table = self.table.insert(NameTable::default());
            for mention in &mut self.mentions {
                *mention = table.intern(digits.format(*mention))?;
            }
        }
        reserve(&mut self.mentions, block.numbers.len() + block.ends.len())?;
        let Some(table) = &mut self.table else {
            self.mentions.extend_from_slice(&block.numbers);
            return Ok(());
        };
        for &number in &block.numbers {
            self.mentions.push(table.intern(digits.format(number))?);
        }
        let mut start = 0;
        for (ends, hashes) in block.ends.chunks(BATCH).zip(block.hashes.chunks(BATCH)) {
            table.warm(hashes);
            for (&end, &hash) in ends.iter().zip(hashes) {
                self.mentions
                    .push(table.intern_hashed(&block.texts[start..end], hash)?);
                start = end;
            }
        }
        Ok(())
    }

    /// The names, and the vertex of each mention. Numbers are put in ascending order. Names that
    /// `may_be_guarded` are from a file, which may have given them apostrophes.
    pub fn finish(mut self, may_be_guarded: bool) -> Result<(Names, Vec<u32>)> {
        if let Some(table) = self.table {
            return Ok((Names::from_cells(table, may_be_guarded)?, self.mentions));
        }
        let largest = self
            .mentions
            .iter()
            .max()
            .map_or(0, |&largest| largest as usize);
        let numbers = if largest <= 2 * self.mentions.len() {
            rank_by_table(&mut self.mentions, largest)?
        } else {
            rank_by_hashing(&mut self.mentions)?
        };
        check_vertices(numbers.len() as u64)?;
        Ok((Names::Numbers(numbers), self.mentions))
    }
}

/// Replaces each number by its rank among the distinct numbers, which are returned.
fn rank_by_table(mentions: &mut [u32], largest: usize) -> Result<Vec<u32>> {
    let mut ranks = Vec::new();
    reserve(&mut ranks, largest + 1)?;
    ranks.resize(largest + 1, 0u32);
    for &number in mentions.iter() {
        ranks[number as usize] = 1;
    }
    let mut numbers = Vec::new();
    for (number, rank) in ranks.iter_mut().enumerate().filter(|(_, seen)| **seen == 1) {
        *rank = numbers.len() as u32;
        reserve(&mut numbers, 1)?;
        numbers.push(number as u32);
    }
    if numbers.len() <= largest {
        mentions
            .iter_mut()
            .for_each(|number| *number = ranks[*number as usize]);
    }
    Ok(numbers)
}

/// As [`rank_by_table`], with no memory spent on the gaps between the numbers.
fn rank_by_hashing(mentions: &mut [u32]) -> Result<Vec<u32>> {
    let (mut arrivals, mut numbers) = (FxHashMap::default(), Vec::new());
    for mention in mentions.iter_mut() {
        *mention = match arrivals.get(mention) {
            Some(&arrival) => arrival,
            None => {
                let arrival = numbers.len() as u32;
                arrivals.try_reserve(1).map_err(|_| out_of_memory())?;
                arrivals.insert(*mention, arrival);
                reserve(&mut numbers, 1)?;
                numbers.push(*mention);
                arrival
            }
        };
    }
    let mut ranks = Vec::new();
    reserve(&mut ranks, numbers.len())?;
    ranks.resize(numbers.len(), 0);
    numbers.sort_unstable();
    for (number, rank) in numbers.iter().zip(0..) {
        ranks[arrivals[number] as usize] = rank;
    }
    mentions
        .iter_mut()
        .for_each(|arrival| *arrival = ranks[*arrival as usize]);
    Ok(numbers)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn every_mention_keeps_its_name() {
        let mut random = seeded(3);
        for (bound, with_text) in [(40, false), (1 << 31, false), (1 << 40, false), (40, true)] {
            let mut names: Vec<String> = (0..200)
                .map(|_| random.random_range(0u64..bound).to_string())
                .collect();
            if with_text {
                names[120] = "007".to_owned();
            }
            let mut interner = Interner::default();
            for chunk in names.chunks(50) {
                let mut mentions = Mentions::default();
                chunk.iter().for_each(|name| mentions.push(name));
                interner.absorb(&mentions).unwrap();
            }
            let (table, vertices) = interner.finish(true).unwrap();
            for (name, &vertex) in names.iter().zip(&vertices) {
                assert_eq!(&table.name(vertex as usize), name);
                assert_eq!(table.vertex(name), Some(vertex as usize));
            }
        }
    }
}
