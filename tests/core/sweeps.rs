//! The divisor tally's sweeps, which skip vertices and move whole runs, against a twin that is asked
//! about one vertex at a time and so remembers no margins.

use corrclust::oracle::Gcd;
use corrclust::{Oracle, Tally, Total, Weight};
use rand::RngExt;

use crate::support::{Random, seeded};

const STAGE: usize = 4096;

/// Makes the moves that gain `min_gain`, and of those that lose only this share. Returns their gain.
fn sweep<T: Tally>(
    [fast, slow]: &mut [T; 2],
    min_gain: Weight,
    share: f64,
    random: &mut Random,
) -> Total {
    let mut total = 0;
    for first in (0..fast.vertices()).step_by(STAGE) {
        let mut stage = first..fast.vertices().min(first + STAGE);
        fast.prepare(stage.clone());
        loop {
            let (moved, mut gain) = fast.move_obvious(stage.clone());
            total += gain;
            for vertex in stage.start..moved {
                let step = slow.best_move(vertex, 1, 0).unwrap();
                assert_eq!(Some(slow.place(vertex, step.to)), fast.cluster_of(vertex));
                gain -= Total::from(step.gain);
            }
            assert_eq!(gain, 0);
            stage.start = fast.first_unsettled(moved..stage.end, min_gain);
            for vertex in moved..stage.start {
                assert_eq!(slow.best_move(vertex, min_gain, 0), None, "{vertex}");
            }
            let Some(vertex) = stage.next() else { break };
            let salt = random.random();
            let [step, twin] = [&mut *fast, slow].map(|t| t.best_move(vertex, min_gain, salt));
            assert_eq!(step.map(|s| s.gain), twin.map(|s| s.gain), "{vertex}");
            if let Some(step) = step.filter(|step| step.gain > 0 || random.random_bool(share)) {
                assert_eq!(fast.place(vertex, step.to), slow.place(vertex, step.to));
                total += Total::from(step.gain);
            }
        }
    }
    total
}

/// Moves some members of one cluster, or some vertices that are evenly spaced, to one place.
fn disturb<T: Tally>(both: &mut [T; 2], random: &mut Random) {
    let vertices = both[0].vertices();
    let mut any = || random.random_range(0..vertices) >> random.random_range(0..12);
    let (from, to, step, most) = (both[0].cluster_of(any()), any(), any() + 1, any());
    let (by_cluster, is_alone) = (random.random_bool(0.5), random.random_bool(0.4));
    let is_chosen = |&vertex: &usize| match by_cluster {
        true => both[0].cluster_of(vertex) == from,
        false => (vertex + 2) % step == 0,
    };
    let chosen: Vec<_> = (0..vertices)
        .rev()
        .filter(is_chosen)
        .take(most + 1)
        .collect();
    for tally in both {
        for &vertex in &chosen {
            tally.place(vertex, tally.cluster_of(to).filter(|_| !is_alone));
        }
    }
}

fn from_singletons(integers: &Gcd) -> [impl Tally; 2] {
    let [mut fast, mut slow] = [integers.tally(), integers.tally()];
    let vertices = integers.vertices();
    assert_eq!(fast.place_alone(0..vertices / 3), vertices / 3);
    assert_eq!(fast.place_alone(vertices / 3..vertices), vertices);
    (0..vertices).for_each(|vertex| _ = slow.place(vertex, None));
    [fast, slow]
}

#[test]
fn no_vertex_that_could_move_is_skipped() {
    for seed in 0..60 {
        let random = &mut seeded(seed);
        let first = [2, 2, 2, 15, 3000, 1 << 40][seed as usize % 6];
        let length = [60, 400, 400, 1500, 9000][seed as usize % 5];
        let integers = Gcd::new(first, first + length).unwrap();
        let both = &mut from_singletons(&integers);
        for round in 0..(40_000 / length).clamp(8, 40) {
            if round > 2 && random.random_bool(0.5) {
                disturb(both, random);
            }
            let min_gain = [1, 1, 1, 0, -3, -40][random.random_range(0..6)];
            sweep(both, if round < 3 { 1 } else { min_gain }, 0.02, random);
        }
        assert_eq!(both[0].partition(), both[1].partition());
    }
}

/// Its largest primes take their nearest partners, and its tables of divisors catch up with runs.
#[test]
fn the_gains_of_a_long_interval_add_up_to_the_recount() {
    let integers = Gcd::new(2, 140_000).unwrap();
    let (both, random) = (&mut from_singletons(&integers), &mut seeded(1));
    let mut conflicts = integers.friend_pairs();
    for min_gain in [1, 1, -30, 1] {
        conflicts -= sweep(both, min_gain, 0.1, random);
        assert_eq!(conflicts, integers.conflicts(&both[0].partition()));
    }
}
