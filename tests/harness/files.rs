//! No output harms a file of the user's, and a results folder can be moved.

use std::fs;

use corrclust::{ErrorKind, Experiment, Registry};

use crate::lab::{FRIENDS, Lab};

const GREEDY: &str = "solvers = [{ solver = 'greedy' }]";

#[test]
fn a_redirected_stream_keeps_its_rows_and_what_it_held() {
    let lab = Lab::new();
    lab.expect(0, "solve gcd:40 --solver greedy -o plain.csv");
    let rows = lab.read("plain.csv");
    std::os::unix::fs::symlink("/dev/stdout", lab.path("link")).unwrap();
    let solve = |rest: &str| {
        lab.shell(&format!("\"$0\" solve gcd:40 --solver greedy -o {rest}"))
            .0
    };
    for name in ["/dev/stdout", "/dev/fd/1", "link"] {
        assert_eq!(solve(&format!("{name} > f")), Some(0));
        assert_eq!(lab.read("f"), rows, "{name}");
        solve(&format!("{name} > f 2>&1"));
        assert!(
            lab.read("f").starts_with(&format!("{rows}vertices")),
            "{name}"
        );
    }
    for rest in [
        "/dev/stderr 2>> log",
        "/dev/fd/1 >> log",
        "/dev/fd/7 7>> log",
    ] {
        lab.write("log", "earlier\n");
        assert_eq!(solve(rest), Some(0));
        assert_eq!(lab.read("log"), format!("earlier\n{rows}"), "{rest}");
    }
}

#[test]
fn a_folder_that_no_experiment_made_keeps_its_files() {
    for file in [
        "runs.csv",
        "report.html",
        "resolved.toml",
        "tables/sweeps.csv",
        "figures/a.svg",
        "slurm/submit.sh",
    ] {
        let lab = Lab::new();
        let file = format!("out/{file}");
        lab.write(&file, "mine")
            .write("c.toml", format!("instances = ['gcd:9']\n{GREEDY}"));
        for command in [
            "run",
            "run --dry-run",
            "run --shard 1/2",
            "slurm --shards 1",
        ] {
            let printed = lab.expect(2, &format!("{command} c.toml --out out"));
            assert!(printed.contains("is not from an experiment"), "{printed}");
        }
        assert_eq!(lab.read(&file), "mine");
        assert_eq!(lab.path("out").read_dir().unwrap().count(), 1);
    }
    let lab = Lab::new();
    lab.write("out/notes.txt", "mine")
        .run(&format!("instances = ['gcd:9']\n{GREEDY}"));
    assert_eq!(lab.read("out/notes.txt"), "mine");
}

#[test]
fn an_input_in_a_results_folder_is_not_replaced() {
    let lab = Lab::new();
    lab.run(&format!("instances = ['gcd:9']\n{GREEDY}"));
    let table = "instance,best_known\ngcd:9,1\n";
    for (file, content, keys) in [
        (
            "out/runs.csv",
            FRIENDS,
            "instances = ['out/../out/runs.csv']",
        ),
        (
            "out/tables/summary.csv",
            table,
            "instances = ['gcd:9']\nbest_known = 'out/tables/summary.csv'",
        ),
    ] {
        lab.write(file, content)
            .write("c.toml", format!("{keys}\n{GREEDY}"));
        assert!(
            lab.expect(2, "run c.toml --out out")
                .contains("is an input")
        );
        assert_eq!(lab.read(file), content);
    }
}

#[test]
fn every_name_has_a_default_folder_of_its_own() {
    let lab = Lab::new();
    let run = |name: &str, options: &str| {
        lab.write(
            "c.toml",
            format!("name = '{name}'\ninstances = ['gcd:9']\n{GREEDY}"),
        )
        .expect(0, &format!("run c.toml{options}"))
    };
    // Where version 0.1.0 put it.
    run("старый", " --out results/unnamed");
    let names = [
        "実験",
        "опыт 1",
        "проба 1",
        "🙂",
        "🚀",
        "a+b",
        "a-b",
        "Erdős",
    ];
    for name in names {
        assert!(run(name, "").contains("; 1 to do"), "{name}");
    }
    for name in names.into_iter().chain(["старый"]) {
        assert!(run(name, "").contains("; 0 to do"), "{name}");
    }
    for folder in ["実験", "опыт-1", "a-b", "Erdos"] {
        assert!(lab.path("results").join(folder).is_dir(), "{folder}");
    }
}

#[test]
fn a_results_folder_names_no_absolute_path_and_moves_with_its_project() {
    let lab = Lab::new();
    let partition = "vertex,cluster\nann,0\nbob,0\ncy,0\ndi,0\n";
    lab.write("old/data/f.csv", FRIENDS)
        .write("old/data/best.csv", "file,best_known\nf.csv,0.25\n")
        .write("old/configs/start.csv", partition).write("old/configs/names.txt", "ann\nbob\n")
        .write("old/configs/c.toml", "best_known = '../data/best.csv'
            instances = ['../data/f.csv', { instance = '../data/f.csv', vertices = 'names.txt' }]
            solvers = [{ solver = 'local-search', start = 'start.csv' }, { command = ['cat', 'start.csv'] }]");
    lab.expect(0, "run old/configs/c.toml --out old/results/a");
    let root = lab.path("old").display().to_string();
    for file in [
        "resolved.toml",
        "experiment.json",
        "runs.csv",
        "report.html",
    ] {
        assert!(
            !lab.read(&format!("old/results/a/{file}")).contains(&root),
            "{file}"
        );
    }
    let rows = lab.results("old/results/a");
    fs::rename(lab.path("old"), lab.path("new")).unwrap();
    for config in ["results/a/resolved.toml", "configs/c.toml"] {
        let printed = lab.expect(0, &format!("run new/{config} --out new/results/a"));
        assert!(printed.contains("; 0 to do"), "{printed}");
        assert_eq!(lab.results("new/results/a"), rows);
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_no_fault_of_the_input() {
    let lab = Lab::new();
    let config = format!("instances = ['gcd:9']\n{GREEDY}");
    let experiment = Experiment::from_toml(&config, &Registry::default()).unwrap();
    lab.write("file", "");
    assert_eq!(
        experiment.run(lab.path("file/out")).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_sweep_that_cannot_fit_in_memory_is_refused() {
    let lab = Lab::new();
    for keys in [
        "instances = [{ instance = 'gcd:{n}', n = { from = 3, to = 1e6 } }]",
        "instances = [{ instance = 'gcd:{a}..{b}', a = { from = 2, to = 1e3 }, b = { from = 1e3, to = 2e3 } }]",
        "instances = ['gcd:9']\nseeds = 1900000",
    ] {
        lab.write("c.toml", format!("{keys}\n{GREEDY}"));
        let (status, errors) = lab.shell("ulimit -d 100000; exec \"$0\" run c.toml --threads 1");
        assert_eq!(status, Some(2), "{errors}");
        assert!(errors.contains("of memory"), "{errors}");
    }
}
