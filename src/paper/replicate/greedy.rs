//! What the paper says of its Algorithm 1, checked by running the generic greedy solver.

use num_integer::gcd;

use super::check::{Check, HOLDS, Settings, listed, unless};
use super::classes::Classes;
use crate::Oracle;
use crate::exhaustive::optimum;
use crate::oracle::Gcd;
use crate::paper::irregular::by_solver;
use crate::paper::{modified_conflicts, spf};
use crate::solver::Greedy;
use crate::{Executor, Outcome, Partition, Result};

const RULE_RANGE: u64 = 2000;
const COROLLARY_RANGE: u64 = 200_000;

fn greedy(n: u64) -> Result<Outcome> {
    Executor::new().run(&Greedy::default(), &Gcd::new(2, n)?)
}

fn written(partition: &Partition) -> String {
    let cluster = |members: Vec<usize>| {
        format!(
            "{{{}}}",
            listed(members.iter().map(|vertex| vertex + 2)).replace(' ', "")
        )
    };
    partition
        .members()
        .into_iter()
        .map(cluster)
        .collect::<Vec<_>>()
        .join(" ")
}

pub(super) fn small_partitions(settings: Settings) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (n, printed) in settings.paper.partitions {
        checks.push(Check::equal(
            format_args!("G({n})"),
            printed,
            &written(greedy(n)?.partition()),
        ));
    }
    let (mut regular, mut optimal) = (Vec::new(), Vec::new());
    for n in 3..=15 {
        let (outcome, integers) = (greedy(n)?, Gcd::new(2, n)?);
        regular.push(unless(*outcome.partition() == spf(&integers)?, || {
            format!("n = {n}")
        }));
        optimal.push(unless(
            outcome.conflicts() == integers.conflicts(&optimum(&integers)),
            || format!("n = {n}"),
        ));
    }
    let regular = Check::for_all(
        "G(3) to G(15) are the classes S(i,n), read with p_j ∤ m",
        regular,
    );
    // As printed, S(2,n) is empty for even n, so 3 is in no class.
    let is_in_a_class = |m: u64, n: u64| {
        let primes = (2..=m).filter(|&p| (2..p).all(|d| p % d != 0));
        primes
            .clone()
            .any(|p| m.is_multiple_of(p) && primes.clone().all(|q| q >= p || !n.is_multiple_of(q)))
    };
    let cases = (2..=15).flat_map(|n| {
        (2..=n).map(move |m| unless(is_in_a_class(m, n), || format!("n = {n}: {m} is in none")))
    });
    let as_printed = Check::for_all(
        "The classes S(i,n), defined with p_j ∤ n as printed, cover 2..n",
        cases,
    );
    checks.push(as_printed.slip_if(regular.is_confirmed()));
    checks.push(regular);
    checks.push(Check::for_all(
        "G(3) to G(15) are optimal, by exact search over subsets",
        optimal,
    ));
    Ok(checks)
}

pub(super) fn theorem(settings: Settings) -> Result<Vec<Check>> {
    let n0 = settings.paper.n0;
    let claims = [
        (
            "Theorem 1: G(m) is spf for every m < n0; the first integer to stray",
            n0.to_string(),
        ),
        (
            "Theorem 1: G(n0) is the modified partition; the class that n0 joins",
            "2".to_owned(),
        ),
        (
            "The modified partition has fewer conflicts than spf at n0; the saving",
            "positive".to_owned(),
        ),
    ];
    if settings.is_quick {
        return Ok(claims
            .map(|(claim, published)| Check::skipped(claim, published))
            .into());
    }
    let ((run, irregular), integers) = (by_solver(n0, Executor::new())?, Gcd::new(2, n0)?);
    let first = irregular.first();
    let or_none = |value: Option<u64>| value.map_or("none".to_owned(), |value| value.to_string());
    let saving = run.saving.unwrap_or(0);
    let is_modified =
        run.conflicts == modified_conflicts(&integers)?.map(|modified| modified.conflicts);
    let [stray, joins, saves] = claims;
    Ok(vec![
        Check::equal(stray.0, stray.1, or_none(first.map(|m| m.integer))),
        Check::equal(
            joins.0,
            joins.1,
            or_none(first.filter(|m| m.integer == n0).map(|m| m.joined)),
        ),
        Check::new(saves.0, saves.1, saving, saving > 0 && is_modified),
    ])
}

pub(super) fn rule_and_corollary(_: Settings) -> Result<Vec<Check>> {
    let outcome = greedy(COROLLARY_RANGE)?;
    let cluster_of = |m: u64| outcome.partition().cluster_of(m as usize - 2);
    let case = |holds: bool, n: u64| unless(holds, || format!("n = {n}"));
    let literal = algorithm_1(RULE_RANGE, true);
    let cases = (2..=RULE_RANGE).map(|n| {
        case(
            literal
                .as_ref()
                .is_some_and(|found| found[n as usize - 2] == cluster_of(n)),
            n,
        )
    });
    let rule = Check::for_all(
        format_args!(
            "Lemma 1: the fewest new conflicts are where |B| − |E| is largest, n ≤ {RULE_RANGE}"
        ),
        cases,
    );
    let ends = algorithm_1(3, false).is_some();
    let computed = if ends {
        HOLDS
    } else {
        "fails first at n = 3: j and m never advance"
    };
    let as_printed = Check::new("Algorithm 1, as printed, ends", HOLDS, computed, ends)
        .slip_if(rule.is_confirmed());

    let classes = Classes::up_to(COROLLARY_RANGE);
    let members = outcome.partition().members();
    let founder = |n: u64| members[cluster_of(n)][0] as u64 + 2;
    let smallest = |n: u64| classes.factors(n)[0];
    let all = || 2..=COROLLARY_RANGE;
    let claim = |part: &str| format!("Corollary {part}, n ≤ {COROLLARY_RANGE}");
    Ok(vec![
        as_printed,
        rule,
        Check::for_all(
            claim("(1): an even n joins the class of 2"),
            all().step_by(2).map(|n| case(founder(n) == 2, n)),
        ),
        Check::for_all(
            claim("(2): a prime opens a class"),
            all()
                .filter(|&n| smallest(n) == n)
                .map(|n| case(founder(n) == n, n)),
        ),
        Check::for_all(
            claim("(3): n joins no class after its own"),
            all().map(|n| case(founder(n) <= smallest(n), n)),
        ),
    ])
}

/// Algorithm 1 line by line, counting conflicts pair by pair. Unless it `advances` its counters,
/// as the printed one does not, it comes back to a state that it was in, and gives `None`.
fn algorithm_1(n: u64, advances: bool) -> Option<Vec<usize>> {
    let (mut labels, mut classes) = (vec![0], 1);
    for m in 3..=n {
        let is_friend: Vec<bool> = (2..m).map(|a| gcd(a, m) > 1).collect();
        let conflicts = |j: usize| {
            labels
                .iter()
                .zip(&is_friend)
                .filter(|&(&class, &friend)| (class == j) != friend)
                .count()
        };
        let (mut best, mut j) = ((conflicts(classes), classes), 0);
        while j < classes {
            let before = (best, j);
            if conflicts(j) < best.0 {
                best = (conflicts(j), j);
            }
            j += usize::from(advances);
            if (best, j) == before {
                return None;
            }
        }
        classes = classes.max(best.1 + 1);
        labels.push(best.1);
    }
    Some(labels)
}
