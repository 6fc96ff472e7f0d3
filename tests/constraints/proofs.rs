//! `exact` and certificates under constraints.

use corrclust::certificate::certify;
use corrclust::solver::{Exact, LocalSearch};
use corrclust::{Executor, Limits, Oracle};

use crate::draw::*;
use crate::support::*;

#[test]
fn proofs_close_under_pairs_and_groups_and_never_claim_more_under_limits() {
    fn check(oracle: &impl Oracle, random: &mut Random, has_limits: bool) {
        let mut constraints = arbitrary(random, oracle.vertices());
        if !has_limits {
            constraints = constraints
                .clusters(Limits::default())
                .size(Limits::default());
        }
        let Some(optimum) = optimum(oracle, &constraints) else {
            return;
        };
        let executor = Executor::new().constraints(constraints.clone());
        // Without heuristics, since `auto` would try every partition of so few vertices.
        let mut exact = Exact::default();
        exact.heuristics = false;
        let outcome = executor.clone().run(&exact, oracle).unwrap();
        assert!(outcome.lower_bound().unwrap() <= optimum, "{constraints:?}");
        assert!(has_limits || outcome.is_optimal(), "{constraints:?}");

        let given = executor
            .clone()
            .run(&LocalSearch::default(), oracle)
            .unwrap();
        let bound = certify(oracle, given.partition(), executor).unwrap();
        assert_eq!(bound.partition(), given.partition());
        let verified = bound
            .certificate()
            .verify_under(oracle, &constraints)
            .unwrap();
        assert!(verified == bound.lower_bound() && verified <= optimum);
        assert!(has_limits || verified == optimum, "{constraints:?}");
        // A bound above the free optimum must not pass without its constraints.
        assert!(
            !(bound.certificate().verify(oracle))
                .is_ok_and(|free| free > exhaustive_optimum(oracle))
        );
    }
    for seed in 0..120 {
        let (random, vertices) = (&mut seeded(seed), 2 + seed as usize % 7);
        check(&random_sparse(random, vertices), random, seed % 4 == 0);
        check(&random_dense(random, vertices), random, seed % 4 == 0);
    }
}
