use corrclust::{Format, Missing};

use crate::support::*;

#[test]
fn named_matrices_as_pandas_and_r_save_them() {
    let texts = [
        ",p,q,r\np,1,0.5,-2\nq,0.5,1,3\nr,-2,3,1\n",
        "name,p,q,r\np,1,0.5,-2\nq,0.5,1,3\nr,-2,3,1\n",
        "p,q,r\n1,0.5,-2\n0.5,1,3\n-2,3,1\n",
        "p,1,0.5,-2\nq,0.5,1,3\nr,-2,3,1\n",
        ",p,q,r\n0,1,0.5,-2\n1,0.5,1,3\n2,-2,3,1\n",
        "\"p\" \"q\" \"r\"\n\"p\" NA 0.5 -2\n\"q\" 0.5 NA 3\n\"r\" -2 3 NA\n",
        "\"\";\"p\";\"q\";\"r\"\n\"p\";Inf;0,5;-2\n\"q\";0,5;Inf;3\n\"r\";-2;3;Inf\n",
        "\"\",\"X1\",\"X2\",\"X3\"\n\"p\",1,0.5,-2\n\"q\",0.5,1,3\n\"r\",-2,3,1\n",
        "Correlations\n\n\tp\tq\tr\np\tX\t0.5\t-2\nq\t0.5\tX\t3\nr\t-2\t3\tX\n",
        ",p,q,r\nr,-2,3,1\np,1,0.5,-2\nq,0.5,1,3\n",
        ",p,q,r\np,,,\nq,0.5,,\nr,-2,3,\n",
        ",p,q,r\np,1,0.5,-2\nq,0,1,3\nr,0,0,1\n",
        ",p,q,r\np,1,0.5,-2\nq,0.5000000000000001,1,3\nr,-2,3,1\n",
        "# p q r\n1 0.5 -2\n0.5 1 3\n-2 3 1\n",
    ];
    assert_all_mean(&texts, "p-q:0.5 p-r:-2 q-r:3");
}

#[test]
fn unnamed_matrices_are_numbered_from_one_and_pandas_keeps_its_numbers() {
    let texts = [
        "0 1 -2\n1 0 3\n-2 3 0\n",
        "1.0e+00,1.0e+00,-2.0e+00\n1.0,1.0,3.0\n-2.0,3.0,1.0\n",
    ];
    assert_all_mean(&texts, "1-2:1 1-3:-2 2-3:3");
    let texts = [
        ",0,1,2\n0,0,1,-2\n1,1,0,3\n2,-2,3,0\n",
        "0,1,2\n0,1,-2\n1,0,3\n-2,3,0\n",
    ];
    assert_all_mean(&texts, "0-1:1 0-2:-2 1-2:3");
}

#[test]
fn three_rows_of_three_numbers_are_edges_unless_they_look_like_a_matrix() {
    assert_all_mean(&["1 2 1\n2 3 1\n1 3 -1\n"], "1-2:1 1-3:-1 2-3:1");
    let text = "0 1 2\n1 0 3\n2 3 0\n";
    assert_refused(text, &["`format = \"matrix\"`", "`format = \"edges\"`"]);
    assert_eq!(
        pairs(&read_with(text, &plain().format(Format::Matrix))),
        "1-2:1 1-3:2 2-3:3"
    );
    assert_eq!(
        pairs(&read_with(text, &plain().format(Format::Edges))),
        "0-1:5"
    );
}

#[test]
fn the_two_values_of_an_asymmetric_pair_add_up() {
    let instance = read(",p,q,r\np,0,1,-1\nq,2,0,0\nr,-1,4,0\n");
    assert_eq!(pairs(&instance), "p-q:3 p-r:-2 q-r:4");
    assert!(
        instance
            .notes()
            .iter()
            .any(|n| n.is_warning() && n.to_string().contains("symmetric"))
    );
}

#[test]
fn noise_near_zero_is_no_asymmetry() {
    let text = ",p,q,r\np,1,0.5,1e-8\nq,0.5,1,-1\nr,-1e-8,-1,1\n";
    assert_all_mean(&[text], "p-q:0.5 p-r:0.00000001 q-r:-1");
}

#[test]
fn options_apply_to_each_pair_once() {
    let text = ",p,q,r\np,1,0.9,0\nq,0.9,1,0.2\nr,0,0.2,1\n";
    assert_eq!(
        pairs(&read_with(text, &plain().threshold(0.5))),
        "p-q:0.4 p-r:-0.5 q-r:-0.3"
    );
    assert_eq!(
        pairs(&read_with(text, &plain().missing(Missing::Enemy))),
        "p-q:0.9 p-r:-1 q-r:0.2"
    );
    let triangle = ",p,q,r\np,1,0,0\nq,0.9,1,0\nr,0,0.2,1\n";
    assert_eq!(
        pairs(&read_with(triangle, &plain().threshold(0.5))),
        "p-q:0.4 p-r:-0.5 q-r:-0.3"
    );
}

#[test]
fn a_pair_with_no_value_needs_a_decision() {
    let text = ",p,q,r\np,1,-1,\nq,-1,1,2\nr,NaN,2,1\n";
    assert_refused(text, &["line 2", "`p` and `r`", "`missing"]);
    assert_eq!(
        pairs(&read_with(text, &plain().missing(Missing::Neutral))),
        "p-q:-1 q-r:2"
    );
}

#[test]
fn a_matrix_larger_than_the_sample_is_recognised() {
    let cell = |a: usize, b: usize| ((a * b) % 7) as i64 - 3;
    let row = |a| {
        (0..600)
            .map(|b| cell(a, b).to_string())
            .collect::<Vec<_>>()
            .join(" ")
            + "\n"
    };
    let instance = read((0..600).map(row).collect::<String>());
    assert_eq!(
        corrclust::Oracle::weight(&instance, 598, 599),
        cell(598, 599)
    );
    assert_refused((0..599).map(row).collect::<String>(), &["599 rows of 600"]);
}

#[test]
fn damaged_matrices_are_refused() {
    assert_refused(",p,q,r\np,1,2,3\nq,2,1,4\n", &["line 3", "2 rows of 3"]);
    assert_refused(",p,q,r\np,1,2,3\nq,2,1,x\nr,3,4,1\n", &["line 3", "`x`"]);
    assert_refused(
        ",p,q,p\np,1,2,3\nq,2,1,4\np,3,4,1\n",
        &["line 1", "`p`", "twice"],
    );
    assert_refused("1 0 1 1 0 1 1\n0 1 1 0 0 1 1\n", &["no square matrix"]);
    assert_refused(
        "1 0.5 0.2 0.1\n0.5 1 0.3 0.4\n0.2 0.3 1 0.6\n",
        &["fractions"],
    );
}
