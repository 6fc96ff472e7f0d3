//! The vector loops and the widening of the gain table, against plain sums of weights.

use rand::RngExt;

use super::Dense;
use crate::oracle::{Oracle, Tally, Tolerance, Weight};
use crate::random::seeded;

#[test]
fn the_table_stays_exact_and_skips_just_the_vertices_that_cannot_move() {
    // Mostly friends, so that the sums of a large cluster outgrow each width in turn.
    for (seed, limit) in (0..).zip([3, 120, 700, 30_000, 1 << 25, 1 << 40]) {
        let (random, vertices) = (&mut seeded(seed), [150, 1001][seed as usize % 2]);
        let matrix =
            Dense::from_fn(vertices, |_, _| random.random_range(-limit / 4..=limit)).unwrap();
        let mut tally = matrix.tally();
        for vertex in 0..vertices {
            tally.place(
                vertex,
                (vertex >= 4).then(|| random.random_range(0..12usize).saturating_sub(8)),
            );
        }
        let luck: Vec<f32> = (0..Tolerance::PERIOD).map(|_| random.random()).collect();
        let temperature = (limit * vertices as Weight / 4) as f32;
        let tolerance = Tolerance {
            temperature,
            luck: &luck,
        };
        for _ in 0..12 {
            let moved = random.random_range(4..vertices);
            tally.place(moved, Some(random.random_range(0..4)));
            let first = random.random_range(0..vertices);
            let is_mobile = |&vertex: &usize| {
                let mut sums = [0; 4];
                for other in (0..vertices).filter(|&other| other != vertex) {
                    sums[tally.cluster_of(other).unwrap()] += matrix.weight(vertex, other);
                }
                assert_eq!(
                    [0, 1, 2, 3].map(|cluster| tally.weight_to(vertex, cluster)),
                    sums
                );
                let own = std::mem::take(&mut sums[tally.cluster_of(vertex).unwrap()]);
                own as f32 - sums.into_iter().max().unwrap() as f32 <= tolerance.of(vertex)
            };
            let expected = (first..vertices).find(is_mobile).unwrap_or(vertices);
            assert_eq!(tally.first_mobile(first..vertices, &tolerance), expected);
        }
    }
}
