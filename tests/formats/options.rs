//! The options that every format shares.

use std::collections::BTreeMap;
use std::fs;

use corrclust::solver::Auto;
use corrclust::{Executor, Missing, Oracle, Repeats};
use rand::RngExt;

use crate::real_tables::warnings;
use crate::support::*;

#[test]
fn a_threshold_on_probabilities_is_in_log_odds() {
    let options = plain().probabilities().threshold(0.9);
    let text = "p q 0.9\nq r 0.5\n";
    assert_eq!(pairs(&read_with(text, &options)), "q-r:-2.197224577");
    assert_eq!(
        pairs(&read_with(text, &options.distances())),
        "q-r:2.197224577"
    );
    assert_refused_with(
        text,
        &plain().probabilities().threshold(1.0),
        &["between 0 and 1"],
    );
}

#[test]
fn any_weight_up_to_zero_can_stand_for_what_is_missing() {
    let options = plain().missing_weight(-0.25);
    for text in [
        "p q 2\nq r 1\n",
        "from,to,weight\np,q,2\nq,r,1\np,r,\n",
        "p q 2\nq r 1\np r NA\n",
        ",p,q,r\np,1,2,\nq,2,1,1\nr,,1,1\n",
    ] {
        assert_eq!(pairs(&read_with(text, &options)), "p-q:2 p-r:-0.25 q-r:1");
    }
    assert_eq!(
        pairs(&read_with("p q\nq p\nq r\nr q\n", &options)),
        "p-q:1 p-r:-0.25 q-r:1"
    );
    assert_refused("p q 2\nq r NA\n", &["line 2", "`missing = \"neutral\"`"]);
    assert_refused_with("p q 2\n", &plain().missing_weight(0.5), &["at most 0"]);
    let instance = read_with("p q 2\nr s NA\n", &plain().missing(Missing::Neutral));
    assert_eq!(instance.vertices(), 4);
}

#[test]
fn repeats_combine_before_the_threshold() {
    let mut random = seeded(4);
    for _ in 0..50 {
        let (mut text, mut values) = (
            String::from("from,to,weight\n"),
            BTreeMap::<_, Vec<f64>>::new(),
        );
        for _ in 0..30 {
            let (a, b) = (random.random_range(0..5), random.random_range(0..5));
            let value = f64::from(random.random_range(-999..999)) / 8.0;
            text += &format!("v{a},v{b},{value}\n");
            if a != b {
                values.entry((a.min(b), a.max(b))).or_default().push(value);
            }
        }
        for repeats in [Repeats::Sum, Repeats::Mean, Repeats::Max, Repeats::Min] {
            let instance = read_with(&text, &plain().repeats(repeats).threshold(3.0));
            for ((a, b), values) in &values {
                let expected = match repeats {
                    Repeats::Sum => values.iter().sum(),
                    Repeats::Mean => values.iter().sum::<f64>() / values.len() as f64,
                    Repeats::Max => values.iter().copied().fold(f64::MIN, f64::max),
                    _ => values.iter().copied().fold(f64::MAX, f64::min),
                };
                let [a, b] = [a, b].map(|end| instance.vertex(&format!("v{end}")).unwrap());
                let weight = instance.scale().to_f64(instance.weight(a, b).into());
                assert!(
                    (weight - (expected - 3.0)).abs() < 1e-9,
                    "{repeats:?}\n{text}"
                );
            }
        }
    }
    let matrix = ",p,q,r\np,0,1,-1\nq,2,0,0\nr,-1,4,0\n";
    assert_eq!(
        pairs(&read_with(matrix, &plain().repeats(Repeats::Max))),
        "p-q:2 p-r:-1 q-r:4"
    );
    assert_mentions(
        &notes(&read("p q 1\nq p 1\n")),
        &["listed twice", "`repeats"],
    );
    assert!(!notes(&read("p q 1\nq p 1\np q 1\nq r 1\n")).contains("listed twice"));
}

#[test]
fn two_modes_are_prefixed_only_where_they_share_a_name() {
    for (text, expected) in [
        (
            "voter,bill,vote\n1,1,1\n1,2,-1\n",
            "bill:1-voter:1:1 bill:2-voter:1:-1",
        ),
        ("1 1 1\n1 2 -1\n", "L1-R1:1 L1-R2:-1"),
        ("p x 1\np y -1\n", "p-x:1 p-y:-1"),
    ] {
        let instance = read_with(text, &plain().two_mode());
        assert_eq!(pairs(&instance), expected);
        assert_eq!(
            [0, 1, 2].map(|vertex| instance.side(vertex)),
            [0, 1, 1].map(Some)
        );
    }
    assert_eq!(read("p q 1\n").side(0), None);
}

#[test]
fn listed_vertices_join_those_in_pairs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vertices");
    let options = plain().vertices(&path).missing(Missing::Enemy);
    for list in [
        "p\nNew York\nq\n",
        "name\nNew York\np\nq\n",
        "0\np\nq\nNew York\n",
        ",town,size\n0,p,3\n1,New York,9\n2,q,1\n",
    ] {
        fs::write(&path, list).unwrap();
        for text in ["p q 2\n", ",p,q\np,1,2\nq,2,1\n"] {
            let instance = read_with(text, &options);
            assert_eq!(
                pairs(&instance),
                "New York-p:-1 New York-q:-1 p-q:2",
                "{list}"
            );
        }
    }
}

#[test]
fn a_start_may_lack_vertices() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.csv");
    fs::write(&path, "vertex,cluster\np,1\nr,1\n").unwrap();
    let (instance, path) = (read("p q 1\nq r 1\nr s 1\n"), path.to_str().unwrap());
    let (start, warning) = instance.start(path, 0).unwrap();
    assert_eq!(start.members(), [vec![0, 2], vec![1], vec![3]]);
    assert_mentions(&warning.unwrap().to_string(), &["2 vertices", "`q`"]);
    assert!(instance.partition(path, 0).is_err());
}

#[test]
fn a_huge_weight_does_not_swamp_the_others() {
    for huge in ["-1e30", "1e30", "-1e300"] {
        let instance = read(format!("p q 0.3\nq r 0.2\np r -0.4\ns t {huge}\n"));
        let outcome = Executor::new().run(&Auto::default(), &instance).unwrap();
        assert_eq!(instance.scale().format(outcome.conflicts()), "0.2");
        assert!(instance.is_rounded());
        assert_mentions(&warnings(&instance), &["1 huge weight"]);
    }
    assert_refused(
        "p q 1\nq r 1\np r -1\ns t 1e30\nt u -1e30\n",
        &["3 others", "zero"],
    );
    assert!(!read("p q 0.3\ns t -1e9\n").is_rounded());
    assert!(read_with("p q 0.3\n", &plain().probabilities()).is_rounded());
}
