//! Slow, obvious ways to the optimum, at sizes where the product no longer tries every partition.

use corrclust::{Constraints, Oracle, Partition, Total};

fn all_friendship(oracle: &impl Oracle) -> Total {
    let row = |a| (0..a).map(move |b| Total::from(oracle.weight(a, b).max(0)));
    (0..oracle.vertices()).flat_map(row).sum()
}

/// The fewest conflicts under the constraints, by dynamic programming over subsets, in O(3ⁿ).
pub fn optimum_by_subsets(oracle: &impl Oracle, constraints: &Constraints) -> Option<Total> {
    let (vertices, sets) = (oracle.vertices(), 1usize << oracle.vertices());
    let row = |a| (0..vertices).map(move |b| if a == b { 0 } else { oracle.weight(a, b) });
    let weights: Vec<Vec<i64>> = (0..vertices).map(|a| row(a).collect()).collect();
    let mut inside = vec![0; sets];
    for set in 1..sets {
        let (rest, row) = (set & (set - 1), &weights[set.trailing_zeros() as usize]);
        let added = (0..vertices).filter(|b| rest >> b & 1 == 1).map(|b| row[b]);
        inside[set] = inside[rest] + added.sum::<i64>();
    }
    let is_cluster = |set: usize| {
        let has = |vertex: usize| set >> vertex & 1 == 1;
        constraints
            .size_limits()
            .contains(set.count_ones() as usize)
            && (constraints.must_links().iter()).all(|&(a, b)| has(a) == has(b))
            && (constraints.cannot_links().iter()).all(|&(a, b)| !(has(a) && has(b)))
            && (constraints.groups().iter()).all(|all| all.iter().filter(|&&a| has(a)).count() < 2)
    };
    // The most weight inside clusters, for each set and each number of clusters that it can make.
    let mut best = vec![[None; 16]; sets];
    best[0][0] = Some(0);
    let is_cluster: Vec<bool> = (0..sets).map(is_cluster).collect();
    // Only what is left once vertex 0 has its cluster is needed, and then the whole.
    for set in (2..sets).step_by(2).chain([sets - 1]) {
        let rest = set & (set - 1);
        let lefts =
            std::iter::successors(Some(rest), |&left| (left > 0).then(|| (left - 1) & rest));
        for left in lefts.filter(|left| is_cluster[set ^ left]) {
            for count in 0..=left.count_ones() as usize {
                let total = best[left][count].map(|total| total + inside[set ^ left]);
                best[set][count + 1] = best[set][count + 1].max(total);
            }
        }
    }
    let counts = (1..=vertices).filter(|&count| constraints.cluster_limits().contains(count));
    let most = counts.filter_map(|count| best[sets - 1][count]).max()?;
    Some(all_friendship(oracle) - Total::from(most))
}

/// The fewest conflicts of a matching between the first `left` vertices and the rest, which takes
/// only `allowed` pairs. It augments along the heaviest path, found by Bellman and Ford's method.
pub fn optimum_by_matching(
    oracle: &impl Oracle,
    left: usize,
    allowed: impl Fn(usize, usize) -> bool,
) -> Total {
    let vertices = oracle.vertices();
    let pairs = (0..left).flat_map(|a| (left..vertices).map(move |b| (a, b)));
    let pairs = pairs.map(|(a, b)| (a, b, Total::from(oracle.weight(a, b))));
    let friends: Vec<_> = pairs.filter(|&(a, b, w)| w > 0 && allowed(a, b)).collect();
    let (mut mates, mut matched) = (vec![None; vertices], 0);
    loop {
        let start = |v: usize| (v < left && mates[v].is_none()).then_some(0);
        let mut gains: Vec<Option<Total>> = (0..vertices).map(start).collect();
        let (mut before, mut has_changed) = (vec![0; vertices], true);
        while std::mem::take(&mut has_changed) {
            for &(a, b, weight) in &friends {
                let (from, to, weight) = match mates[a] == Some(b) {
                    true => (b, a, -weight),
                    false => (a, b, weight),
                };
                let gain = gains[from].map(|gain| gain + weight);
                if gain > gains[to] {
                    (gains[to], before[to], has_changed) = (gain, from, true);
                }
            }
        }
        let ends = (left..vertices).filter(|&b| mates[b].is_none());
        let Some((Some(gain @ 1..), end)) = ends.map(|b| (gains[b], b)).max() else {
            return all_friendship(oracle) - matched;
        };
        matched += gain;
        let mut next = Some(end);
        while let Some(b) = next {
            mates[b] = Some(before[b]);
            next = mates[before[b]].replace(b);
        }
    }
}

/// Whether the constraints allow a cluster to be split in two with only neutral pairs between them.
pub fn holds_strangers(oracle: &impl Oracle, constraints: &Constraints, found: &Partition) -> bool {
    let is_linked = |a, b| {
        oracle.weight(a, b) != 0
            || (constraints.must_links().iter()).any(|&pair| pair == (a, b) || pair == (b, a))
    };
    let can_split = |members: Vec<usize>| {
        let (mut unreached, mut sums) = (members.clone(), vec![0]);
        while let Some(first) = unreached.pop() {
            let (mut open, mut size) = (vec![first], 0);
            while let Some(a) = open.pop() {
                open.extend(unreached.extract_if(.., |&mut b| is_linked(a, b)));
                size += 1;
            }
            sums.extend(sums.clone().iter().map(|sum| sum + size));
            sums.sort_unstable();
            sums.dedup();
        }
        let size = constraints.size_limits();
        (sums.iter()).any(|&sum| size.contains(sum) && size.contains(members.len() - sum))
    };
    constraints.cluster_limits().contains(found.clusters() + 1)
        && found.members().into_iter().any(can_split)
}
