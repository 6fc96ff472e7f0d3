//! Files written by each release, which every later version must open. Never regenerate them: a
//! release that stores anything new adds a folder of its own.

use std::fs;

use crate::lab::{Lab, source};

/// Each version, with the number of its stored runs.
const RELEASES: [(&str, usize); 2] = [("0.1.0", 14), ("0.1.1", 16)];

/// A lab that holds a copy of a release's fixtures.
fn release(version: &str) -> Lab {
    let lab = Lab::new();
    let fixtures = source("tests/harness/fixtures").join(version);
    for folder in ["", "results", "results/log"] {
        for entry in fixtures.join(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_file() {
                let name = path.strip_prefix(&fixtures).unwrap().to_str().unwrap();
                lab.write(name, fs::read(&path).unwrap());
            }
        }
    }
    lab
}

#[test]
fn each_results_folder_reports_the_same_rows() {
    for (version, runs) in RELEASES {
        let lab = release(version);
        let stored = lab.rows("results/runs.csv");
        fs::remove_file(lab.path("results/runs.csv")).unwrap();
        lab.expect(0, "report results");
        let rows = lab.rows("results/runs.csv");
        assert_eq!((stored.len(), rows.len()), (runs, runs));
        for (stored, row) in stored.iter().zip(&rows) {
            assert!(
                stored.iter().all(|(key, value)| row[key] == *value),
                "{stored:?} became {row:?}"
            );
        }
    }
}

#[test]
fn an_experiment_with_constraints_and_bounds_resumes_with_nothing_to_do() {
    let lab = release("0.1.1");
    let before = lab.recorded("results");
    lab.expect(0, "run config.toml --out results");
    assert_eq!(lab.recorded("results"), before);
}

#[test]
fn an_experiment_resumes_from_its_runs_and_their_partitions() {
    let lab = release("0.1.0");
    let before = lab.recorded("results");
    lab.write(
        "config.toml",
        lab.read("config.toml") + "\n[[solvers]]\nsolver = 'annealing'\nstart = 'pivot'\n",
    );
    lab.expect(0, "run config.toml --out results --redo annealing");
    assert_eq!(lab.recorded("results") - before, 4);
    let done = |solver: &str| {
        let rows = lab.results("results");
        rows.iter()
            .filter(|row| row["solver"] == solver && row["status"] == "done")
            .count()
    };
    assert_eq!(["greedy", "pivot", "annealing"].map(done), [4, 4, 4]);
}

#[test]
fn each_partition_and_certificate_prove_the_same_optimum() {
    let arguments =
        "verify friends.csv --partition partition.csv --certificate certificate.csv --json";
    for (version, optimum) in [("0.1.0", "1.25"), ("0.1.1", "4")] {
        let output = release(version).command(arguments).output().unwrap();
        let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let values = ["conflicts", "lower_bound", "optimal"].map(|key| json[key].to_string());
        assert_eq!(values, [optimum, optimum, "true"]);
    }
}
