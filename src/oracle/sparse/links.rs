//! A list of links, packed into four bytes each where they fit.

use std::ops::Range;
use std::slice;

use crate::parallel;

use crate::oracle::Weight;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Link {
    pub(super) to: u32,
    pub(super) bonus: Weight,
}

#[derive(Clone, Debug)]
pub(super) enum Links {
    /// The neighbour in the low `bits` of each word, and the bonus in the others.
    Narrow {
        words: Vec<u32>,
        bits: u32,
    },
    Wide(Vec<Link>),
}

#[inline]
fn unpack(word: u32, bits: u32) -> Link {
    Link {
        to: word & !(u32::MAX << bits),
        bonus: (word as i32 >> bits).into(),
    }
}

impl Links {
    /// An empty list for links to this many vertices.
    pub(super) fn new(vertices: usize, capacity: usize) -> Self {
        match vertices.next_power_of_two().ilog2() {
            bits @ ..31 => Self::Narrow {
                words: Vec::with_capacity(capacity),
                bits,
            },
            _ => Self::Wide(Vec::with_capacity(capacity)),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Narrow { words, .. } => words.len(),
            Self::Wide(links) => links.len(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Narrow { words, .. } => size_of_val(&words[..]),
            Self::Wide(links) => size_of_val(&links[..]),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, link: Link) {
        if let Self::Narrow { words, bits } = self {
            let word = (link.bonus as u32) << *bits | link.to;
            if { unpack(word, *bits).bonus } == { link.bonus } {
                return words.push(word);
            }
            self.widen();
        }
        if let Self::Wide(links) = self {
            links.push(link);
        }
    }

    #[cold]
    fn widen(&mut self) {
        if let Self::Narrow { words, bits } = self {
            let mut links = Vec::with_capacity(words.capacity());
            links.extend(words.iter().map(|&word| unpack(word, *bits)));
            *self = Self::Wide(links);
        }
    }

    pub(super) fn clear(&mut self) {
        match self {
            Self::Narrow { words, .. } => words.clear(),
            Self::Wide(links) => links.clear(),
        }
    }

    /// All the parts in one list, copied on all threads. Each part is freed once it is copied.
    pub(super) fn concat(vertices: usize, mut parts: Vec<Self>) -> Self {
        fn join<L: Copy + Default + Send>(parts: Vec<Vec<L>>) -> Vec<L> {
            let mut all = vec![L::default(); parts.iter().map(Vec::len).sum()];
            let mut rest = &mut all[..];
            let with_room = |part: Vec<L>| Some((rest.split_off_mut(..part.len())?, part));
            let jobs: Vec<_> = parts.into_iter().filter_map(with_room).collect();
            parallel::map(jobs, |(room, part)| room.copy_from_slice(&part));
            all
        }
        if parts.iter().any(|part| matches!(part, Self::Wide(_))) {
            parts.iter_mut().for_each(Self::widen);
        }
        let (mut narrow, mut wide) = (Vec::new(), Vec::new());
        for part in parts {
            match part {
                Self::Narrow { words, .. } => narrow.push(words),
                Self::Wide(links) => wide.push(links),
            }
        }
        match Self::new(vertices, 0) {
            Self::Narrow { bits, .. } if wide.is_empty() => Self::Narrow {
                words: join(narrow),
                bits,
            },
            _ => Self::Wide(join(wide)),
        }
    }

    #[inline]
    pub(super) fn get(&self, at: usize) -> Link {
        match self {
            Self::Narrow { words, bits } => unpack(words[at], *bits),
            Self::Wide(links) => links[at],
        }
    }

    /// Appends the neighbours and the bonuses of a range of links to two lists.
    #[inline]
    pub(super) fn unzip(&self, range: Range<usize>, to: &mut Vec<u32>, bonuses: &mut Vec<Weight>) {
        match *self {
            Self::Narrow { ref words, bits } => {
                to.extend(
                    words[range.clone()]
                        .iter()
                        .map(|&word| unpack(word, bits).to),
                );
                bonuses.extend(words[range].iter().map(|&word| unpack(word, bits).bonus));
            }
            Self::Wide(ref links) => {
                to.extend(links[range.clone()].iter().map(|link| link.to));
                bonuses.extend(links[range].iter().map(|link| link.bonus));
            }
        }
    }

    #[inline]
    pub(super) fn range(&self, range: Range<usize>) -> Row<'_> {
        match self {
            Self::Narrow { words, bits } => Row::Narrow(words[range].iter(), *bits),
            Self::Wide(links) => Row::Wide(links[range].iter()),
        }
    }
}

/// Some consecutive links. `for_each`, `sum` and the like look at the packing once, and `next`
/// every time.
#[derive(Clone)]
pub(super) enum Row<'a> {
    Narrow(slice::Iter<'a, u32>, u32),
    Wide(slice::Iter<'a, Link>),
}

impl Iterator for Row<'_> {
    type Item = Link;

    #[inline]
    fn next(&mut self) -> Option<Link> {
        match self {
            Self::Narrow(words, bits) => words.next().map(|&word| unpack(word, *bits)),
            Self::Wide(links) => links.next().copied(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Narrow(words, _) => words.size_hint(),
            Self::Wide(links) => links.size_hint(),
        }
    }

    #[inline(always)]
    fn fold<B, F: FnMut(B, Link) -> B>(self, mut sum: B, mut step: F) -> B {
        match self {
            Self::Narrow(words, bits) => {
                for &word in words {
                    sum = step(sum, unpack(word, bits));
                }
            }
            Self::Wide(links) => {
                for &link in links {
                    sum = step(sum, link);
                }
            }
        }
        sum
    }
}

impl ExactSizeIterator for Row<'_> {}
