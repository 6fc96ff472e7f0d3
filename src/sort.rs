//! Sorts for two needs that the standard one does not meet.

use std::cmp::Ordering;

/// A stable sort for code whose speed does not matter. The standard sort is compiled anew for every
/// call, and is large. This one is compiled once.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (place, other) in swaps.into_iter().enumerate() {
        items.swap(place, other);
    }
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// The items in order. They are sorted only as far as they are read, so a reader that stops early
/// has not paid for the rest.
pub(crate) fn lazily_sorted_by_key<T, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K,
) -> impl Iterator<Item = &T> {
    const RUN: usize = 1 << 16;
    let mut pending = vec![items];
    let next_run = move || {
        let mut least = pending.pop()?;
        while least.len() > RUN {
            least.select_nth_unstable_by_key(least.len() / 2, &key);
            let (lower, upper) = least.split_at_mut(least.len() / 2);
            pending.push(upper);
            least = lower;
        }
        least.sort_unstable_by_key(&key);
        Some(&*least)
    };
    std::iter::from_fn(next_run).flatten()
}

/// For each place in turn, the place to swap it with.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item that stood earlier has been swapped away since.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}

#[test]
fn it_agrees_with_the_standard_stable_sort() {
    for count in 0..60 {
        let mut ours: Vec<_> = (0..count).map(|i| ((i * i + count) * 37 % 11, i)).collect();
        let mut theirs = ours.clone();
        sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
        theirs.sort_by_key(|item| item.0);
        assert_eq!(ours, theirs);
    }
}

#[test]
fn a_lazy_sort_of_several_runs_gives_the_sorted_items() {
    let mut items: Vec<u64> = (0..300_000).map(|i| crate::random::mix(i) % 1000).collect();
    let mut sorted = items.clone();
    sorted.sort_unstable();
    assert!(lazily_sorted_by_key(&mut items, |&item| item).eq(&sorted));
}
