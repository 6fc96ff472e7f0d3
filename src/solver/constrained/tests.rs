//! The tallies that constraints bring, against pair counting and the check of a whole partition.

use rand::RngExt;

use super::Constrained;
use crate::constraints::Rules;
use crate::oracle::{Erased, Graph, Grouped, Sparse};
use crate::random::{Random, seeded};
use crate::{Constraints, Oracle, Partition, Tally, Total};

fn random_graph(random: &mut Random, vertices: usize) -> Sparse {
    let pair = |_| {
        let [a, b] = [(); 2].map(|()| random.random_range(0..vertices as u32));
        (a, b, random.random_range(-4..=6))
    };
    let pairs = (0..3 * vertices).map(pair).collect();
    Sparse::new(vertices, pairs, -random.random_range(0..2)).unwrap()
}

/// The partition after a move, if that changes it.
fn after(tally: &impl Tally, vertex: usize, to: Option<usize>) -> Option<Partition> {
    let label = |at| {
        if at == vertex {
            to
        } else {
            tally.cluster_of(at)
        }
    };
    Some(Partition::from_labels((0..tally.vertices()).map(label)))
        .filter(|moved| *moved != tally.partition())
}

/// Wanders in and out of the rules.
fn check(oracle: Erased, twin: &Sparse, rules: &Rules, start: &Partition, random: &mut Random) {
    let (mut tally, mut founded) = (Constrained { oracle, rules }.tally(), 0);
    for (unit, cluster) in start.labels().enumerate() {
        founded = founded.max(1 + tally.place(unit, (cluster < founded).then_some(cluster)));
    }
    for _ in 0..40 {
        let (unit, partition) = (random.random_range(0..rules.units()), tally.partition());
        assert_eq!(tally.is_allowed(), rules.allows(&partition));
        let live = tally.live.members.iter().map(|&at| Some(at as usize));
        let targets: Vec<Option<usize>> = live.chain([None]).collect();
        if tally.is_allowed() {
            let gain = |moved: &Partition| twin.conflicts(&partition) - twin.conflicts(moved);
            let moves = targets.iter().filter_map(|&to| after(&tally, unit, to));
            let best = moves
                .filter(|moved| rules.allows(moved))
                .map(|moved| gain(&moved))
                .max();
            let step = tally.best_move(unit, 1, random.random());
            assert_eq!(
                step.map(|step| Total::from(step.gain)),
                best.filter(|&gain| gain > 0)
            );
            let moved = step.and_then(|step| after(&tally, unit, step.to));
            assert!(moved.is_none_or(|moved| rules.allows(&moved) && Some(gain(&moved)) == best));
            assert!(step.is_none() || tally.first_unsettled(unit..unit + 1, 1) == unit);
        }
        let home = tally.cluster_of(unit).filter(|_| !tally.is_alone(unit));
        tally.place(unit, targets[random.random_range(0..targets.len().min(12))]);
        assert_eq!(tally.is_allowed(), rules.allows(&tally.partition()));
        if !tally.is_allowed() {
            tally.place(unit, home);
        }
    }
}

#[test]
fn the_guarded_tally_offers_the_best_allowed_move() {
    for seed in 0..150 {
        let (random, units) = (&mut seeded(seed), 24 + seed as usize % 20);
        // Groups are scanned or counted by their size, and few clusters get a table.
        let count = [2, 4, 12, 18][seed as usize % 4];
        let start = Partition::from_labels((0..units).map(|unit| unit % count));
        let spare = random.random_range(0..3);
        let mut constraints = Constraints::new()
            .must_link((0..5).map(|unit| (unit, units + unit)))
            .one_per((0..count).map(|unit| (unit, ())))
            .cannot_link((0..units - 1).step_by(5).map(|unit| (unit, unit + 1)));
        if random.random() {
            constraints = constraints.size(units / count - spare.min(1)..=units / count + 4);
        }
        if count <= 12 {
            constraints = constraints.clusters(count - spare..=count + spare);
        }
        let (graph, groups) = (
            random_graph(random, units + 5),
            constraints.units(units + 5),
        );
        let (coarse, rules) = (graph.contract(&groups), Rules::new(&constraints, &groups));
        let grouped = Grouped::new(Erased::new(&graph), &groups);
        for oracle in [Erased::new(&coarse), Erased::new(&grouped)] {
            check(oracle, &coarse, &rules, &start, random);
        }
    }
}
