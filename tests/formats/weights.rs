use corrclust::solver::{Annealing, Auto, Contraction, LocalSearch};
use corrclust::{DecimalMark, Executor, Instance, Missing, Oracle, Partition, Solver};

use crate::support::*;

fn best(instance: &Instance, solver: &impl Solver) -> String {
    let outcome = Executor::new().run(solver, instance).unwrap();
    instance.scale().format(outcome.conflicts())
}

#[test]
fn decimals_add_up_exactly() {
    let instance = read("p q 0.1\nq r 0.2\np r -0.7\n");
    assert_eq!(
        instance
            .scale()
            .format(instance.conflicts(&Partition::singletons(3))),
        "0.3"
    );
    assert!(!notes(&instance).contains("rounded"));
}

#[test]
fn the_size_of_the_unit_makes_no_difference_to_a_solver() {
    for (power, expected) in [
        (-12, "0.000000000002"),
        (-300, "2e-300"),
        (18, "2000000000000000000"),
        (300, "2e300"),
    ] {
        let instance = read(format!("p q 5e{power}\nq r 2e{power}\np r -7e{power}\n"));
        assert!(!notes(&instance).contains("rounded"));
        assert_eq!(best(&instance, &Annealing::default()), expected);
        assert_eq!(best(&instance, &LocalSearch::default()), expected);
        assert_eq!(best(&instance, &Contraction::default()), expected);
        assert_eq!(best(&instance, &Auto::default()), expected);
    }
}

#[test]
fn rounding_is_reported_and_no_total_overflows() {
    let instance =
        read("p q 9223372036854775807\nq r 9223372036854775807\np r -9223372036854775807\n");
    assert_mentions(&notes(&instance), &["3 weights rounded"]);
    let total = instance
        .scale()
        .to_f64(instance.conflicts(&Partition::singletons(3)));
    assert!((total / 2f64.powi(64) - 1.0).abs() < 1e-15);

    let instance = read("p q 1e40\nq r -1e-40\n");
    let warning = instance
        .notes()
        .iter()
        .find(|note| note.is_warning())
        .unwrap();
    assert_mentions(&warning.to_string(), &["1 weight rounded to zero"]);
    assert_refused("p q 1e6000\n", &["line 1", "exponent"]);
}

#[test]
fn unlisted_enemies_weigh_one_in_the_users_units() {
    let instance = read_with("p q 0.25\nq r 0\n", &plain().missing(Missing::Enemy));
    assert_eq!(pairs(&instance), "p-q:0.25 p-r:-1");
}

#[test]
fn a_threshold_is_subtracted_exactly() {
    let instance = read_with("p q 0.9\nq r 0.3\nr s 0\n", &plain().threshold(0.3));
    assert_eq!(pairs(&instance), "p-q:0.6 r-s:-0.3");
    assert_refused_with("p q\n", &plain().threshold(0.3), &["`threshold"]);
    assert_refused_with("p q 1\n", &plain().threshold(f64::NAN), &["`threshold"]);
}

#[test]
fn probabilities_become_log_odds() {
    let options = plain().probabilities();
    let instance = read_with("p q 0.9\nq r 10%\nr s 0.5\ns t 1\nt u 0\n", &options);
    assert_eq!(
        pairs(&instance),
        "p-q:2.197224577 q-r:-2.197224577 s-t:27.631021116 t-u:-27.631021116"
    );
    assert_refused_with(
        "p q 0.5\nq r 1.01\n",
        &options,
        &["line 2", "1.01", "probability"],
    );
    assert_refused_with("p q -0.1\n", &options, &["line 1", "probability"]);
}

#[test]
fn a_comma_before_three_digits_is_never_guessed() {
    let text = "p\tq\t-1,250\n";
    assert_refused(text, &["line 1", "`-1,250`", "`decimal"]);
    assert_eq!(
        pairs(&read_with(text, &plain().decimal(DecimalMark::Point))),
        "p-q:-1250"
    );
    assert_all_mean(&["p;q;-1,250\n"], "p-q:-1.25");
    assert_all_mean(
        &["p\tq\t-1,250\nq\tr\t0.5\n", "p;q;-1.250\nq;r;0,5\n"],
        "p-q:-1250 q-r:0.5",
    );
}
