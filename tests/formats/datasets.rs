use corrclust::solver::Auto;
use corrclust::{Executor, Format, Instance, Oracle, Partition, Total};

use crate::support::*;

/// Each file in `datasets/`, with its optimum.
pub const DATASETS: [(&str, &str); 7] = [
    ("example.csv", "1.5"),
    ("correlations.csv", "0.3"),
    ("bridge.gr", "3"),
    ("ring.graph", "4"),
    ("votes.cplib", "5"),
    ("grid.multicut", "0.625"),
    ("trust.mtx", "2"),
];

/// The fewest conflicts among all partitions that begin with `labels`.
fn optimum(instance: &Instance, labels: &mut Vec<usize>) -> Total {
    if labels.len() == instance.vertices() {
        return instance.conflicts(&Partition::from_labels(&*labels));
    }
    let fresh = labels.iter().max().map_or(0, |last| last + 1);
    let with = |label| {
        labels.push(label);
        let best = optimum(instance, labels);
        labels.pop();
        best
    };
    (0..=fresh).map(with).min().unwrap()
}

#[test]
fn the_stated_optima_hold_by_exhaustive_search() {
    let readme = std::fs::read_to_string(dataset("README.md")).unwrap();
    let detected = DATASETS.map(|(name, stated)| (name, stated, plain()));
    let told = [
        (
            "animals.csv",
            "0.364689154",
            plain().format(Format::Vectors).threshold(0.6),
        ),
        ("opinions.csv", "0.25", plain().format(Format::Labels)),
    ];
    for (name, stated, options) in detected.into_iter().chain(told) {
        let instance = read_with(std::fs::read(dataset(name)).unwrap(), &options);
        let best = optimum(&instance, &mut Vec::new());
        assert_eq!(instance.scale().format(best), stated, "{name}");
        let found = Executor::new().run(&Auto::default(), &instance).unwrap();
        assert_eq!(found.conflicts(), best, "{name}");
        let row = readme
            .lines()
            .find(|row| row.starts_with(&format!("| `{name}`")))
            .unwrap();
        assert!(row.ends_with(&format!("| {stated} |")), "{row}");
    }
}
