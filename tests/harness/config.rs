//! What a config can say, and how a bad one is refused.

use crate::lab::{FRIENDS, Lab};

const RUNS: &str = "out/runs.csv";

#[test]
fn the_core_config_runs_into_the_default_folder() {
    let lab = Lab::new();
    let config = r#"
name = "small"
instances = ["gcd:500", "gcd:15", "../datasets/example.csv"]   # paths are relative to this file
seeds = [1, 2, 3]
time_limit = "20ms"

[[solvers]]
solver = "greedy"

[[solvers]]
solver = "annealing"
label = "annealing from spf"
start = "spf"
"#;
    lab.write("configs/small.toml", config)
        .write("datasets/example.csv", FRIENDS);
    let printed = lab.expect(0, "run configs/small.toml");
    assert!(
        printed.contains("`annealing from spf` is left out on 1 instance"),
        "{printed}"
    );
    let rows = lab.results("results/small");
    assert_eq!(rows.len(), 15);
    let keys = [
        "instance",
        "solver",
        "seed",
        "conflicts",
        "spf_conflicts",
        "modified_conflicts",
    ];
    assert_eq!(
        keys.map(|key| &rows[5][key]),
        ["gcd:500", "annealing from spf", "3", "13312", "13312", ""]
    );
    assert_eq!(rows[14]["instance"], "../datasets/example.csv");
    assert!(lab.path("results/small/report.html").exists());
}

#[test]
fn sweeps_globs_and_reader_options_expand() {
    let lab = Lab::new();
    for file in [
        "data [1]/b.csv",
        "data [1]/a.csv",
        "data [1]/README.md",
        "data [1]/.hidden",
    ] {
        lab.write(file, FRIENDS);
    }
    lab.run(
        "instances = [
            'data [1]',
            'data*/a.*',
            { instance = 'gcd:{n}', n = { from = 10, to = 100, factor = 10 } },
            { instance = 'data [1]/a.csv', threshold = [0.25, 2] },
        ]
        solvers = [
            { solver = 'annealing', sweeps = [1, 2] },
            { solver = 'local-search', label = 'polish', start = 'annealing' },
        ]",
    );
    let mut instances = lab.column(RUNS, "instance");
    instances.dedup();
    let files = ["data [1]/a.csv", "data [1]/b.csv"];
    let thresholds = [
        "data [1]/a.csv (threshold=0.25)",
        "data [1]/a.csv (threshold=2)",
    ];
    assert_eq!(
        instances,
        [files, ["gcd:10", "gcd:100"], thresholds].concat()
    );
    let labels = [
        "annealing (sweeps=1)",
        "annealing (sweeps=2)",
        "polish (sweeps=1)",
        "polish (sweeps=2)",
    ];
    assert_eq!(lab.column(RUNS, "solver")[..4], labels);
    let last = lab.results("out").pop().unwrap();
    assert_eq!(
        ["conflicts", "instance_threshold", "solver_sweeps"].map(|key| &last[key]),
        ["0", "2", "2"]
    );

    let recorded = lab.recorded("out");
    let keys = lab.column(RUNS, "key");
    lab.expect(0, "run out/resolved.toml --out out");
    assert_eq!(
        (lab.recorded("out"), lab.column(RUNS, "key")),
        (recorded, keys)
    );
}

#[test]
fn the_command_line_can_name_a_folder_and_its_best_known_totals() {
    let lab = Lab::new();
    lab.write("set/tiny/friends.csv", FRIENDS)
        .write(
            "set/best.csv",
            "file,format,best_known\ntiny/friends.csv,edges,0.2\nother,edges,7\n",
        )
        .write(
            "configs/c.toml",
            "instances = ['gcd:9']\nsolvers = [{ solver = 'auto' }]",
        );
    lab.expect(
        0,
        "run configs/c.toml --out out --instances set --best-known set/best.csv",
    );
    let [row] = &lab.rows("out/tables/summary.csv")[..] else {
        panic!("one instance")
    };
    let keys = ["instance", "best_known", "gap_percent", "hits"];
    assert_eq!(
        keys.map(|key| &row[key]),
        ["set/tiny/friends.csv", "0.2", "25", "0"]
    );
}

#[test]
fn a_config_saved_by_windows_reads_the_same() {
    let lab = Lab::new();
    let config =
        "\u{feff}instances = ['gcd:500']\r\n[[solvers]]\r\nsolver = 'greedy'\r\nlabel = 'mohó'\r\n";
    lab.write(
        "c.toml",
        config
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    lab.expect(0, "run c.toml --out out");
    assert_eq!(lab.column(RUNS, "solver"), ["mohó"]);
}

#[test]
fn a_bad_config_is_named_by_key_and_line_before_anything_is_written() {
    let lab = Lab::new();
    lab.write("friends.csv", FRIENDS)
        .write("broken.gr", "p cep 3 1\n1 9\n")
        .write("p.csv", "vertex,cluster\n77,0\n");
    let solver = |lines: &str| format!("instances = ['gcd:9']\n[[solvers]]\n{lines}");
    let top = |lines: &str| format!("{lines}\n[[solvers]]\nsolver = 'greedy'");
    for (config, message) in [
        (
            top("instances = ['gcd:9']\nseed = 3"),
            "line 2: unknown key `seed`; did you mean `seeds`?",
        ),
        (
            top("instances = ['gcd:9']\nseeds = [1, 1]"),
            "line 2: `seeds`: the seed 1 is listed twice",
        ),
        (
            top("instances = ['gcd:9']\nseeds = 1e12"),
            "line 2: `seeds`: this makes more than",
        ),
        (
            top("instances = ['gcd:9']\ntime_limit = 'soon'"),
            "line 2: `time_limit`",
        ),
        (
            top("instances = ['gcd:9']\nbest_known = 'none.csv'"),
            "none.csv",
        ),
        (
            top("instances = ['gcd:1e5']\nmemory = '0.1 MB'"),
            "a run on gcd:1e5 needs about",
        ),
        (
            top("instances = ['gcd:1e12']"),
            "a run on gcd:1e12 needs about",
        ),
        (
            top("instances = ['gcd:9',\n'broken.gr']"),
            "line 2: `instances`",
        ),
        (top("instances = ['*.mtx']"), "no instance file matches"),
        (
            top("instances = ['friends.csv']\nthreshold = 1"),
            "it goes with its file",
        ),
        (
            solver("solver = 'greedy'\nlower_bounds = true"),
            "it belongs at the top",
        ),
        (top("instances = []"), "the list is empty"),
        (
            top("instances = [{ instance = 'friends.csv', treshold = 1 }]"),
            "did you mean `threshold`?",
        ),
        (top("instances = ['gcd:9'"), "line 2"),
        (top(""), "`instances` is missing"),
        (
            solver("solver = 'anealing'"),
            "line 3: `solver`: unknown solver `anealing`; did you mean `annealing`?",
        ),
        (
            solver("solvr = 'greedy'"),
            "line 3: unknown key `solvr`; did you mean `solver`?",
        ),
        (
            solver("solver = 'annealing'\nsweep = 3"),
            "line 4: unknown key `sweep`; did you mean `sweeps`?",
        ),
        (
            solver("solver = 'greedy'\nlable = 'x'"),
            "line 4: unknown key `lable`; did you mean `label`?",
        ),
        (
            solver("solver = 'annealing'\nsweeps = [1, 'x']"),
            "line 4: `sweeps`",
        ),
        (
            solver("solver = 'greedy'\nstart = 'spf'"),
            "line 4: `start`: greedy builds its partition from nothing",
        ),
        (
            solver("solver = 'auto'\nstart = 'randon'"),
            "did you mean `random`?",
        ),
        (solver("solver = 'auto'\nstart = 'modified'"), "holds n0"),
        (
            solver("solver = 'auto'\nstart = 'p.csv'"),
            "its start, on gcd:9",
        ),
        (
            solver("solver = 'auto'\n[[solvers]]\nsolver = 'auto'"),
            "two solvers are labelled `auto`",
        ),
        (
            solver("command = 'sh x.sh'"),
            "expected a list of arguments",
        ),
        (
            solver("command = ['x', '{ouput}']"),
            "did you mean {output}?",
        ),
    ] {
        let printed = lab
            .write("c.toml", &config)
            .expect(2, "run c.toml --out out");
        assert!(printed.contains(message), "{config}\n{printed}");
        assert!(!lab.path("out").exists(), "{config}");
    }
}

#[test]
fn a_path_from_the_current_folder_is_explained() {
    let lab = Lab::new();
    let config = "instances = ['friends.csv']\nsolvers = [{ solver = 'greedy' }]";
    lab.write("friends.csv", FRIENDS)
        .write("configs/c.toml", config);
    let printed = lab.expect(2, "run configs/c.toml");
    assert!(printed.contains("relative to the config"), "{printed}");
}

#[test]
fn a_dry_run_lists_the_plan_and_writes_nothing() {
    let lab = Lab::new();
    let solvers = "[{ solver = 'greedy' }, { solver = 'pivot', max_vertices = 50 }]";
    lab.write(
        "c.toml",
        format!("instances = ['gcd:9', 'gcd:99']\nseeds = 4\nsolvers = {solvers}"),
    );
    let printed = lab.expect(0, "run c.toml --dry-run");
    assert!(
        printed.contains("12 runs of 2 solvers on 2 instances; 12 to do"),
        "{printed}"
    );
    assert_eq!(
        printed
            .lines()
            .filter(|line| line.starts_with("gcd:"))
            .count(),
        3
    );
    assert!(!lab.path("results").exists());
    assert!(
        lab.expect(2, "run c.toml --shard 0/2")
            .contains("I from 1 to N")
    );
}

#[test]
fn saved_partitions_recount_to_their_rows_and_bounds_hold() {
    let lab = Lab::new();
    lab.write("friends.csv", FRIENDS).run(
        "instances = ['friends.csv', 'gcd:60']
        save_partitions = true
        lower_bounds = true
        solvers = [{ solver = 'pivot' }, { solver = 'auto' }]",
    );
    for row in lab.results("out") {
        let arguments = format!(
            "evaluate {} --partition out/{} --json",
            row["instance"], row["partition"]
        );
        let json = lab.command(&arguments).output().unwrap().stdout;
        let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
        assert_eq!(json["conflicts"].to_string(), row["conflicts"]);
        if row["solver"] == "auto" {
            assert_eq!(row["lower_bound"], row["conflicts"]);
        }
    }
}

#[test]
fn every_subcommand_has_examples_and_completions() {
    let lab = Lab::new();
    let completions = lab.expect(0, "completions bash");
    let help = lab.expect(0, "--help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.contains(&"slurm"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            lab.expect(0, &format!("{command} --help"))
                .contains("\nExample"),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}
