//! What is refused, and in which words.

use corrclust::oracle::Sparse;
use corrclust::solver::{Auto, Contraction, Greedy, LocalSearch, Pivot};
use corrclust::{
    ConstraintKind, Constraints, ErrorKind, Executor, Limits, Oracle, Partition, Result, Run,
    Solver,
};

fn empty(vertices: usize) -> Sparse {
    Sparse::new(vertices, Vec::new(), 0).unwrap()
}

#[test]
fn limits_are_read_as_they_are_written() {
    for text in ["3", "2..5", "2..", "..5"] {
        assert_eq!(text.parse::<Limits>().unwrap().to_string(), text);
    }
    assert_eq!("0..=1e3".parse::<Limits>().unwrap(), Limits::from(..=1000));
    for text in [
        "", "..", "0", "..0", "5..2", "-1", "2.5", "2...5", "1..2..3", "two",
    ] {
        assert!(text.parse::<Limits>().is_err(), "{text}");
    }
}

#[test]
fn a_contradiction_is_explained_by_name() {
    let new = Constraints::new;
    let chain = || new().must_link([(0, 1), (2, 1), (2, 3)]);
    let ring = (0..5).map(|vertex| (vertex, (vertex + 1) % 5));
    let cases = [
        (
            chain().cannot_link([(0, 3)]),
            "'a' and 'd' cannot link, but must link through 'a' - 'b' - 'c' - 'd'",
        ),
        (
            chain().one_per([(1, ()), (3, ())]),
            "are of one group, but must link through 'b' - 'c' - 'd'",
        ),
        (new().cannot_link([(4, 4)]), "'e' cannot link with itself"),
        (chain().size(..=3), "join 4 vertices ('a', 'b', 'c', 'd')"),
        (chain().clusters(5), "must-link pairs join into 4 sets"),
        (
            new().clusters(2).size(..=3),
            "7 vertices cannot form exactly 2 clusters of at most 3 each",
        ),
        (
            new().size(4..=5),
            "7 vertices cannot form clusters of 4 to 5 each",
        ),
        (
            new().one_per((0..3).map(|vertex| (vertex, ()))).size(3..),
            "a group has 3 vertices ('a', 'b', 'c')",
        ),
        (
            new().cannot_link([(0, 1)]).clusters(1),
            "'a' and 'b' cannot link, and there may be only 1 cluster",
        ),
        (
            new().cannot_link(ring).clusters(..=2),
            "a ring of 5 vertices",
        ),
        (new().size(0), "at most 0"),
        (new().must_link([(0, 7)]), "names vertex 7"),
    ];
    for (constraints, cause) in cases {
        let error = constraints
            .check(7, &|vertex| "abcdefg"[vertex..=vertex].into())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_hard_search_that_finds_nothing_claims_no_more() {
    // Four vertices that cannot link need four clusters, which no quick test sees.
    let clique = (36..40).flat_map(|a| (36..a).map(move |b| (a, b)));
    let executor = Executor::new().constraints(Constraints::new().cannot_link(clique).clusters(3));
    let error = executor
        .run(&LocalSearch::default(), &empty(40))
        .unwrap_err();
    assert!(
        error.to_string().contains("was found; one may still exist"),
        "{error}"
    );
}

/// Returns its start, or one cluster, whatever the constraints are.
struct Lazy {
    honours: bool,
}

impl Solver for Lazy {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        _: &mut Run,
    ) -> Result<Partition> {
        Ok(start.unwrap_or_else(|| Partition::from_labels(vec![0; oracle.vertices()])))
    }

    fn honours(&self, _: ConstraintKind) -> bool {
        self.honours
    }
}

#[test]
fn a_solver_never_ignores_constraints() {
    let (graph, executor) = (
        empty(6),
        Executor::new().constraints(Constraints::new().size(3)),
    );
    for result in [
        executor.clone().run(&Pivot::default(), &graph),
        executor.clone().run(&Contraction::default(), &graph),
        executor.clone().run(&Greedy::default(), &graph),
        executor.clone().run(&Lazy { honours: false }, &graph),
    ] {
        assert!(
            result
                .unwrap_err()
                .to_string()
                .contains("cannot honour a minimum size")
        );
    }
    let lazy = Lazy { honours: true };
    assert_eq!(
        executor.clone().run(&lazy, &graph).unwrap_err().kind(),
        ErrorKind::Solver
    );
    let repaired = executor
        .start(Partition::from_labels([0; 6]))
        .run(&lazy, &graph);
    assert_eq!(repaired.unwrap().partition().sizes(), [3, 3]);
}

#[test]
fn no_vertices_meet_any_maximum_and_no_minimum() {
    let solve = |constraints| {
        Executor::new()
            .constraints(constraints)
            .run(&Auto::default(), &empty(0))
    };
    assert_eq!(
        solve(Constraints::new().clusters(..=2).size(3))
            .unwrap()
            .conflicts(),
        0
    );
    assert!(solve(Constraints::new().clusters(2)).is_err());
}
