//! Instances from memory, held equal to the same numbers in a file.

use corrclust::{Format, Instance, Missing, Numbers, Oracle, ReadOptions, Repeats};
use rand::RngExt;

use crate::support::*;

const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

fn options() -> [ReadOptions; 5] {
    [
        plain(),
        plain().threshold(0.3).repeats(Repeats::Max),
        plain().probabilities(),
        plain().distances().threshold(0.5),
        plain().missing(Missing::Enemy),
    ]
}

#[test]
fn pairs_are_an_edge_list() {
    let mut random = seeded(1);
    for round in 0..200 {
        let ends: Vec<[u32; 2]> = (0..6).map(|a| [a, random.random_range(0..6)]).collect();
        let doubles: Vec<f64> = (0..6).map(|_| random.random()).collect();
        let singles: Vec<f32> = doubles.iter().map(|&value| value as f32).collect();
        let options = &options()[round % 5];
        let (values, texts): (Numbers, Vec<String>) = match round % 2 {
            0 => (
                (&doubles).into(),
                doubles.iter().map(f64::to_string).collect(),
            ),
            _ => (
                (&singles).into(),
                singles.iter().map(f32::to_string).collect(),
            ),
        };
        let mut file = String::from("source,target,weight\n");
        for (&[a, b], text) in ends.iter().zip(texts) {
            file += &format!("{},{},{text}\n", NAMES[a as usize], NAMES[b as usize]);
        }
        let instance = Instance::from_pairs(&NAMES, &ends, values, options).unwrap();
        assert_eq!(pairs(&instance), pairs(&read_with(file, options)));
    }
}

fn compressed(cells: &[f64], keeps: impl Fn(f64) -> bool) -> (Vec<usize>, Vec<u32>, Vec<f64>) {
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in cells.chunks(cells.len().isqrt()) {
        for (column, &value) in (0..).zip(row).filter(|cell| keeps(*cell.1)) {
            columns.push(column);
            values.push(value);
        }
        starts.push(columns.len());
    }
    (starts, columns, values)
}

#[test]
fn rows_and_cells_are_a_matrix_file() {
    let mut random = seeded(2);
    for round in 0..600 {
        let mut cells = vec![0.0; 36];
        for (a, b) in (0..6).flat_map(|a| (a..6).map(move |b| (a, b))) {
            cells[6 * a + b] = f64::from(random.random_range(-2..3)) / 10.0;
            cells[6 * b + a] = if round % 3 == 0 {
                0.0
            } else {
                cells[6 * a + b]
            };
        }
        if round % 3 == 2 {
            cells[random.random_range(0..36)] = f64::from(random.random_range(0..2));
        }
        let mut file = format!(",{}", NAMES.join(","));
        for (name, row) in NAMES.iter().zip(cells.chunks(6)) {
            file += &format!("\n{name}");
            row.iter().for_each(|cell| file += &format!(",{cell}"));
        }
        let options = options()[round % 5].clone().format(Format::Matrix);
        let dense = Instance::from_matrix(&NAMES, &cells, &options);
        let twin = Instance::read(file.as_bytes(), &options);
        assert_eq!(
            dense.as_ref().map(pairs).ok(),
            twin.as_ref().map(pairs).ok()
        );

        let (starts, columns, values) = compressed(&cells, |cell| cell != 0.0 || round % 2 == 0);
        let sparse = Instance::from_rows(&NAMES, &starts, &columns, &values, &plain()).unwrap();
        let twin = read(&file);
        assert_eq!(pairs(&sparse), pairs(&twin), "{file}");
        let is_warned = |instance| notes(instance).contains("not symmetric");
        assert_eq!(is_warned(&sparse), is_warned(&twin), "{file}");
    }
}

#[test]
fn rows_of_many_chunks_count_each_pair_once() {
    let weight = |a: usize, b: usize| ((a * b + a + b) % 7) as i64 - 3;
    let cells: Vec<f64> = (0..90_000)
        .map(|at| weight(at / 300, at % 300) as f64)
        .collect();
    let (starts, columns, values) = compressed(&cells, |cell| cell != 0.0);
    let instance = Instance::from_rows(300, &starts, &columns, &values, &plain()).unwrap();
    assert!((0..300).all(|a| (0..a).all(|b| instance.weight(a, b) == weight(a, b))));
}

#[test]
fn whole_numbers_keep_every_digit_and_none_mean_friends() {
    let exact = Instance::from_pairs(2, &[[0, 1]], &[-9_007_199_254_740_993_i64], &plain());
    assert_eq!(pairs(&exact.unwrap()), "0-1:-9007199254740993");
    let friends = Instance::from_rows(3, &[0, 1, 2, 2], &[1, 0], Numbers::NONE, &plain());
    assert_eq!(pairs(&friends.unwrap()), "0-1:1 0-2:-1 1-2:-1");
}

#[test]
fn faults_are_refused() {
    let (options, one) = (&plain(), &[1.0_f64]);
    for (result, cause) in [
        (
            Instance::from_pairs(0, &[], Numbers::NONE, options),
            "no vertices",
        ),
        (
            Instance::from_pairs(2, &[[0, 2]], one, options),
            "no vertex 2",
        ),
        (
            Instance::from_pairs(2, &[], one, options),
            "1 value for 0 pairs",
        ),
        (
            Instance::from_pairs(&["a", "a"], &[[0, 1]], one, options),
            "twice",
        ),
        (
            Instance::from_pairs(2, &[[0, 1]], &[f32::NAN], options),
            "missing",
        ),
        (
            Instance::from_pairs(&NAMES, &[[0, 1]], &[f64::INFINITY], options),
            "`a` and `b`",
        ),
        (
            Instance::from_rows(2, &[0, 2, 1], &[1], one, options),
            "ascend",
        ),
        (
            Instance::from_rows(2, &[0, 2, 2], &[1, 1], Numbers::NONE, options),
            "row 0",
        ),
        (Instance::from_matrix(2, one, options), "no square matrix"),
    ] {
        assert_mentions(&result.unwrap_err().to_string(), &[cause]);
    }
}
