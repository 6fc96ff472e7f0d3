//! `solve`, `evaluate` and `export`, as a user runs them.

use std::fs;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::*;

/// A folder in which commands run, with `example.csv` in it.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::copy(dataset("example.csv"), folder.path().join("example.csv")).unwrap();
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_corrclust"));
        command.current_dir(&self.0).args(line.split(' '));
        command
    }

    fn run(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", text(&output.stderr));
        output
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{line} --json")).stdout).unwrap()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

#[test]
fn a_solved_file_evaluates_to_the_same_total() {
    let folder = Folder::new();
    let solved = folder.json("solve example.csv --output p.csv --conflicts c.csv --seed 1e3");
    for (key, value) in [
        ("vertices", json!(8)),
        ("conflicts", json!(1.5)),
        ("clusters", json!(3)),
        ("solver", json!("auto")),
        ("seed", json!(1000)),
    ] {
        assert_eq!(solved[key], value);
    }
    assert!(solved["seconds"].is_number() && solved["stop"].is_string());
    assert!(
        folder
            .read("p.csv")
            .starts_with("vertex,cluster\nAda,0\nBen,0\nCleo,0\nDara,1\n")
    );
    assert_eq!(
        folder.read("c.csv"),
        "source,target,weight\nCleo,Dara,1\nFinn,Gita,0.5\n"
    );
    let evaluated = folder.json("evaluate example.csv --partition p.csv");
    assert_eq!(
        evaluated,
        json!({"vertices": 8, "conflicts": 1.5, "clusters": 3})
    );
    folder.run("solve example.csv --solver local-search --start p.csv --output p.csv");
}

#[test]
fn the_integers_are_set_beside_the_reference_partitions() {
    let folder = Folder::new();
    let solved = folder.json("solve gcd:500 --solver greedy");
    for key in ["conflicts", "spf_conflicts"] {
        assert_eq!(solved[key], json!(13312));
    }
    assert_eq!(solved.get("modified_conflicts"), Some(&Value::Null));
    assert_mentions(
        text(&folder.run("solve gcd:500 --solver greedy").stdout),
        &["13,312", "level"],
    );
    let modified = folder.json("evaluate gcd:n0 --partition modified");
    assert_eq!(modified["conflicts"], json!(667_390_879_327_783_u64));
}

#[test]
fn the_edit_list_turns_the_graph_into_cliques() {
    let folder = Folder::new();
    folder.run("export planted:n=40,k=4,noise=0.1 --output g.gr");
    let evaluated = folder.json("evaluate g.gr --partition random --edits e.txt --output p.csv");
    let instance = open(folder.0.path().join("g.gr"));
    let partition = instance
        .partition(folder.0.path().join("p.csv").to_str().unwrap(), 0)
        .unwrap();
    let (graph, edits) = (folder.read("g.gr"), folder.read("e.txt"));
    assert_eq!(evaluated["conflicts"], json!(edits.lines().count()));
    for (a, b) in (0..40).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let lists = |text: &str| {
            text.lines()
                .any(|line| line == format!("{} {}", a + 1, b + 1))
        };
        assert_eq!(
            lists(&graph) != lists(&edits),
            partition.cluster_of(a) == partition.cluster_of(b)
        );
    }
}

#[test]
fn the_pairs_in_conflict_add_up_to_the_total() {
    let folder = Folder::new();
    for instance in [
        "gcd:60",
        "er:n=30",
        "ba:n=30",
        "example.csv --missing enemy",
    ] {
        let result = folder.json(&format!(
            "evaluate {instance} --partition random --conflicts c.csv"
        ));
        let weight = |row: &str| {
            row.rsplit(',')
                .next()
                .unwrap()
                .parse::<f64>()
                .unwrap()
                .abs()
        };
        let total: f64 = folder.read("c.csv").lines().skip(1).map(weight).sum();
        assert_eq!(result["conflicts"].as_f64(), Some(total), "{instance}");
    }
}

#[test]
fn an_exported_truth_fits_the_exported_file() {
    let folder = Folder::new();
    for name in ["g.csv.gz", "g.multicut", "g.mtx"] {
        folder.run(&format!(
            "export planted:n=60,k=3,noise=0,degree=12 --output {name} --truth t.csv"
        ));
        let result = folder.json(&format!(
            "evaluate {name} --partition t.csv --against t.csv"
        ));
        assert_eq!(
            (&result["conflicts"], &result["adjusted_rand_index"]),
            (&json!(0), &json!(1.0))
        );
    }
    let apart = folder.json("evaluate planted:n=60,k=3 --partition singletons --against truth");
    assert_eq!(apart["adjusted_rand_index"], json!(0.0));
}

#[test]
fn standard_input_and_output_make_a_pipeline() {
    let folder = Folder::new();
    let mut command = assert_cmd::Command::from_std(folder.command("solve - --output -"));
    let output = command
        .write_stdin(gzip(b"p q 1\nq r -1\n"))
        .output()
        .unwrap();
    assert_eq!(text(&output.stdout), "vertex,cluster\np,0\nq,0\nr,1\n");
    assert_mentions(
        text(&output.stderr),
        &["note: read as an edge list", "conflicts"],
    );

    let mut command = folder.command("export gcd:3000 --output -");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let folder = Folder::new();
    let before = folder.read("example.csv");
    for (line, part) in [
        ("solve absent.csv -o out", "absent.csv: no such file"),
        ("solve . -o out", "folder"),
        ("solve example.csv -o ./example.csv", "also an input"),
        ("solve example.csv -o out --conflicts out", "another output"),
        ("solve example.csv -o absent/out", "folder does not exist"),
        ("solve example.csv -o out --solver anealing", "anealing"),
        (
            "solve example.csv -o out --solver annealing --set heat=1",
            "heat",
        ),
        ("solve example.csv -o out --time-limit soon", "soon"),
        (
            "solve example.csv -o out --format pace",
            "example.csv: there is no line `p cep",
        ),
        (
            "solve example.csv -o out --start example.csv",
            "example.csv: line 1",
        ),
        ("solve gcd:9 -o out --threshold 0.5", "no file"),
        ("solve gcd:1e12 -o out --start spf", "memory"),
        ("solve gcd:1e6 -o out --conflicts pairs", "too large"),
        ("evaluate gcd:500 --partition modified", "n0"),
        ("evaluate - --partition -", "only one input"),
        ("export example.csv -o out.gr", "PACE holds only"),
        ("export example.csv -o out --truth truth", "planted:"),
    ] {
        let output = folder.command(line).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert_mentions(text(&output.stderr), &[part]);
        assert_eq!(folder.0.path().read_dir().unwrap().count(), 1, "{line}");
    }
    assert_eq!(folder.read("example.csv"), before);
}

/// Runs a command, and presses Ctrl-C as soon as it has a handler for that.
#[cfg(target_os = "linux")]
fn interrupted(mut command: Command) -> Output {
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let catches_interrupt = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
    };
    let is_ready = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        catches_interrupt()
    });
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(is_ready);
    assert_eq!(output.status.code(), Some(130));
    output
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_leaves_no_part_of_an_export() {
    let folder = Folder::new();
    interrupted(folder.command("export gcd:19000 --output pairs.csv.gz"));
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_gives_the_best_partition_so_far() {
    let folder = Folder::new();
    let line = "solve er:n=300 --solver annealing --time-limit 10m --output p.csv --json";
    let output = interrupted(folder.command(line));
    let solved: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(solved["stop"], "cancelled");
    assert_eq!(
        folder.json("evaluate er:n=300 --partition p.csv")["conflicts"],
        solved["conflicts"]
    );
}

#[test]
fn a_result_on_rounded_weights_says_so() {
    let folder = Folder::new();
    let table = "p q 1\nq r 1\np r -1\ns t -1e30\n";
    fs::write(folder.0.path().join("huge.txt"), table).unwrap();
    for command in ["solve", "certify"] {
        let result = folder.json(&format!("{command} huge.txt"));
        assert_eq!(
            (&result["conflicts"], &result["rounded"]),
            (&json!(1), &json!(true))
        );
        let printed = folder.run(&format!("{command} huge.txt"));
        assert_mentions(text(&printed.stdout), &["rounded"]);
    }
}

#[test]
fn the_command_line_names_options_as_flags() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("gap.txt"), "p q 1\nq r NA\n").unwrap();
    let refused = folder.command("solve gap.txt").output().unwrap();
    assert_mentions(text(&refused.stderr), &["--missing neutral"]);
    let warned = folder.run("solve gap.txt --missing 0");
    assert_mentions(text(&warned.stderr), &["--threshold T"]);
    assert_eq!(
        folder.json("solve gap.txt --missing -0.5")["clusters"],
        json!(2)
    );
}
