//! Tables of vectors and of labels, as pandas, NumPy, R and word2vec write them.

use corrclust::{Format, Instance, Missing, Oracle, ReadOptions};

use crate::containers::npy;
use crate::support::*;

fn vectors() -> ReadOptions {
    plain().format(Format::Vectors).threshold(0.5)
}

fn labels() -> ReadOptions {
    plain().format(Format::Labels)
}

/// Each text gives `weights` for the pairs 0-1, 0-2 and 1-2 of three vertices with these names.
#[track_caller]
fn assert_read(texts: &[&str], options: &ReadOptions, names: [&str; 3], weights: [f64; 3]) {
    for text in texts {
        let instance = read_with(text, options);
        let found: Vec<String> = (0..instance.vertices())
            .map(|at| instance.name(at))
            .collect();
        assert_eq!(found, names, "in:\n{text}");
        for ((a, b), expected) in [(0, 1), (0, 2), (1, 2)].into_iter().zip(weights) {
            let weight = instance.scale().to_f64(instance.weight(a, b).into());
            assert!(
                (weight - expected).abs() < 1e-4,
                "{weight} for {a}-{b} in:\n{text}"
            );
        }
    }
}

#[test]
fn vectors_come_with_or_without_a_header_and_names() {
    let weights = [0.1, -0.5, 0.3];
    let named = [
        "a,2,0\nb,0.6,0.8\nc,0,1\n",
        ",0,1\na,2.0,0.0\nb,0.6,0.8\nc,0.0,1.0\n",
        "word,0,1\na,2.0,0.0\nb,0.6,0.8\nc,0.0,1.0\n",
        "Embeddings\n\nword;x;y\na;2;0\nb;0,6;0,8\nc;0;1\n;;\n",
        "\"V1\" \"V2\"\n\"a\" 2 0\n\"b\" 0.6 0.8\n\"c\" 0 1\n",
        "3 2\na 2 0\nb 0.6 0.8\nc 0 1\n",
    ];
    assert_read(&named, &vectors(), ["a", "b", "c"], weights);
    let bare = [
        "2 0\n0.6 0.8\n0 1\n",
        "# x y\n2.0e+00 0.0e+00\n6.0e-01 8.0e-01\n0.0e+00 1.0e+00\n",
        "0,1\n2.0,0.0\n0.6,0.8\n0.0,1.0\n",
        "x,y\n2,0,\n3,4,\n0,1,\n",
        "0,1\n0.8,0.6\n1,0\n",
    ];
    assert_read(&bare, &vectors(), ["1", "2", "3"], weights);
    let numbered = [
        "id,x,y\n7,2,0\n3,3,4\n5,0,1\n",
        ",0,1\n7,2,0\n3,3,4\n5,0,1\n",
    ];
    assert_read(&numbered, &vectors(), ["7", "3", "5"], weights);
    assert_mentions(
        &notes(&read_with(bare[0], &vectors())),
        &["2 dimensions", "off by more than 0.0000"],
    );
}

#[test]
fn a_bad_vector_is_refused_by_name_and_line() {
    let cases = [
        ("a,1,2\nb,nan,1\n", "line 2: vector `b`: value 1 is NaN"),
        (
            "a,1,2\nb,1,\nc,1,1\n",
            "line 2: vector `b`: value 2 is empty",
        ),
        (
            "a,1,2\nb,1\nc,1,1\n",
            "line 2: vector `b`: 1 value, where the others have 2",
        ),
        ("a,1,2,3\nb,1,1\nc,1,1\n", "line 1: vector `a`: 3 values"),
        ("1,2\n3,x\n", "line 2: vector 2: value 2 is `x`"),
        ("x,y\n1,2\n,\n3,4\n", "line 3: vector 2: value 1 is empty"),
        ("a,1,2\na,1,1\n", "line 2: the name `a` is used twice"),
        ("x,y\n", "no row of numbers"),
    ];
    for (text, cause) in cases {
        assert_refused_with(text, &vectors(), &[cause]);
    }
    assert_refused_with("1,2\n", &plain().format(Format::Vectors), &["threshold"]);
    assert_refused_with("1,2\n", &vectors().threshold(2.0), &["between -1 and 1"]);
    assert_refused_with(
        "1,2\n",
        &vectors().missing(Missing::Enemy),
        &["does not apply"],
    );
}

#[test]
fn labels_come_with_or_without_a_header_and_names() {
    // The last column abstains on the third vertex.
    let weights = [1.0 / 6.0, 0.0, -1.0 / 3.0];
    let named = [
        "a,0,1,5\nb,0,2,5\nc,1,1,\n",
        ",0,1,2\na,0,1,5.0\nb,0,2,5.0\nc,1,1,\n",
        "fruit,colour,taste,size\na,red,sour,big\nb,red,sweet,big\nc,green,sour,?\n",
        "\"k\" \"l\" \"m\"\n\"a\" 0 1 5\n\"b\" 0 2 5\n\"c\" 1 1 NA\n",
        "Runs\n;Values;;\nid;0.5;1;2\na;+;x;none\nb;+;y;none\nc;-;x;\n;;;\n",
    ];
    assert_read(&named, &labels(), ["a", "b", "c"], weights);
    let bare = [
        "0 1 5\n0 2 5\n1 1 nan\n",
        "cluster_id,leiden,dbscan\n0,1,5\n0,2,5\n1,1,\n",
        "red,sour,big,\nred,sweet,big,\ngreen,sour,,\n",
    ];
    assert_read(&bare, &labels(), ["1", "2", "3"], weights);
    assert_read(
        &["k,l\n1,1\n,\n1,2\n"],
        &labels().threshold(0.25),
        ["1", "2", "3"],
        [0.0, 0.25, 0.0],
    );
    assert!(!read_with("1,1\n1,2\n", &labels()).is_rounded());
    assert_mentions(
        &notes(&read_with("0,1\n0,-1\n0,0\n", &labels())),
        &["noise"],
    );
}

#[test]
fn arrays_have_neither_a_header_nor_names() {
    let cells = [0, 1, 2, 1, 1, 1, 2, 0, 2];
    let array = npy("|i1", false, "3, 3", &cells);
    let text = "a 0 1 2\nb 1 1 1\nc 2 0 2\n";
    for options in [vectors(), labels()] {
        let [array, text] = [&array, text.as_bytes()].map(|bytes| read_with(bytes, &options));
        assert_eq!(array.vertices(), 3);
        assert_eq!(
            [array.weight(0, 1), array.weight(1, 2)],
            [text.weight(0, 1), text.weight(1, 2)]
        );
    }
}

#[test]
fn a_bad_table_of_labels_is_refused_by_line() {
    assert_refused_with(
        "a,1,2\nb,1,2\nc,1\n",
        &labels(),
        &["line 3", "`c` has 2 cells"],
    );
    assert_refused_with(
        "id,k\na,1\nb,1\na,2\n",
        &labels(),
        &["line 4", "`a` is used twice"],
    );
}

#[test]
fn a_threshold_that_leaves_a_large_input_alone_draws_a_warning() {
    let is_warned = |group_size: usize| {
        let column = (0..5000).map(|vertex| Some(vertex / group_size));
        let instance = Instance::from(corrclust::oracle::Labels::new([column], 0.5).unwrap());
        notes(&instance).contains("have no friend")
    };
    assert!(is_warned(1) && !is_warned(2));
}

#[test]
fn they_export_as_their_weights() {
    let (folder, instance) = (
        tempfile::tempdir().unwrap(),
        read_with("a,2,0\nb,3,4\nc,0,1\n", &vectors()),
    );
    let path = folder.path().join("out");
    assert!(instance.export(Format::Vectors, &path).is_err());
    instance.export(Format::Matrix, &path).unwrap();
    assert_eq!(pairs(&open(&path)), pairs(&instance));
}
