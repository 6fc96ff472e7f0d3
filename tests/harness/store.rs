//! However an experiment is disturbed, resuming it gives the rows of an undisturbed one.

use std::fs;
use std::process::{Child, Command, Stdio};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::lab::{FRIENDS, Lab, Row, wait_until};

const CONFIG: &str = "
    instances = ['gcd:120', 'er:n=60,p=0.5,q=0.4,seed=1', 'friends.csv']
    seeds = 20
    solvers = [{ solver = 'pivot' }, { solver = 'annealing', start = 'pivot', sweeps = 40 }]";
const RUNS: usize = 120;
const RESUME: &str = "run config.toml --out out";

/// A lab with the config in it, and the rows of an undisturbed run.
fn prepared() -> (Lab, Vec<Row>) {
    let lab = Lab::new();
    lab.write("config.toml", CONFIG)
        .write("friends.csv", FRIENDS);
    lab.expect(0, "run config.toml --out calm --threads 1");
    let rows = lab.results("calm");
    assert_eq!(rows.len(), RUNS);
    (lab, rows)
}

fn start(lab: &Lab, arguments: &str) -> Child {
    lab.command(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

#[test]
fn kills_at_random_moments_lose_and_repeat_nothing() {
    let (lab, calm) = prepared();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
    for _ in 0..8 {
        let goal = (lab.recorded("out") + random.random_range(0..12)).min(RUNS);
        let mut child = start(&lab, RESUME);
        std::thread::sleep(std::time::Duration::from_micros(
            random.random_range(0..5000),
        ));
        wait_until(|| lab.recorded("out") >= goal);
        child.kill().unwrap();
        child.wait().unwrap();
    }
    lab.expect(0, RESUME);
    assert_eq!(lab.results("out"), calm);
    assert_eq!(lab.recorded("out"), RUNS);
}

#[test]
fn concurrent_shards_share_out_the_runs_and_the_report_names_a_missing_one() {
    let (lab, calm) = prepared();
    let shards = [1, 2, 3].map(|shard| start(&lab, &format!("{RESUME} --shard {shard}/3")));
    shards
        .into_iter()
        .for_each(|mut shard| assert!(shard.wait().unwrap().success()));
    lab.expect(0, "report out");
    assert_eq!(lab.results("out"), calm);
    assert_eq!(lab.recorded("out"), RUNS);

    lab.expect(0, "run config.toml --out part --shard 2/3");
    let printed = lab.expect(0, "report part");
    assert!(
        printed.contains("80 missing; shards with work left: 1/3, 3/3"),
        "{printed}"
    );
    assert_eq!(lab.results("part").len(), 40);
    assert_eq!(
        lab.column("part/tables/unfinished.csv", "seed")[..3],
        ["1", "3", "4"]
    );
}

#[test]
fn two_processes_on_one_folder_do_no_harm() {
    let (lab, calm) = prepared();
    for mut process in [start(&lab, RESUME), start(&lab, RESUME)] {
        assert!(process.wait().unwrap().success());
    }
    assert_eq!(lab.results("out"), calm);
}

#[test]
fn a_torn_record_and_lost_starts_cost_only_their_own_runs() {
    let (lab, calm) = prepared();
    let tear = |log| {
        let file = fs::File::options().write(true).open(log).unwrap();
        file.set_len(file.metadata().unwrap().len() - 30).unwrap();
    };
    lab.expect(0, &format!("{RESUME} --threads 1"));
    tear(lab.logs("out").remove(0));
    assert!(lab.expect(0, RESUME).contains("1 to do"));
    assert_eq!(lab.results("out"), calm);

    tear(lab.logs("out").remove(1));
    fs::remove_file(lab.logs("out")[0].with_extension("labels")).unwrap();
    assert!(lab.expect(0, RESUME).contains("2 to do"));
    assert_eq!(lab.results("out"), calm);
}

#[test]
fn a_full_disk_stops_the_experiment_and_loses_no_recorded_run() {
    let (lab, calm) = prepared();
    // A limit on the size of files fails a write halfway, as a full disk does, and needs no mount.
    let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {RESUME}");
    let (status, errors) = lab.shell(&script);
    assert_eq!(status, Some(2));
    assert!(errors.contains("the same command resumes"));
    let recorded = lab.recorded("out");
    assert!((1..RUNS).contains(&recorded));
    assert!(
        lab.expect(0, RESUME)
            .contains(&format!("; {} to do", RUNS - recorded))
    );
    assert_eq!(lab.results("out"), calm);
}

#[test]
fn ctrl_c_keeps_the_best_so_far_marked_and_the_run_stays_to_do() {
    let lab = Lab::new();
    let solvers = "[{ solver = 'annealing', time_limit = '1h' }, { solver = 'greedy' }]";
    lab.write(
        "config.toml",
        format!("instances = ['gcd:300']\nsolvers = {solvers}"),
    );
    let mut child = start(&lab, &format!("{RESUME} --threads 1"));
    wait_until(|| !lab.logs("out").is_empty());
    std::thread::sleep(std::time::Duration::from_millis(500));
    let interrupt = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &interrupt])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let [row] = &lab.results("out")[..] else {
        panic!("greedy never started")
    };
    assert_eq!([&row["status"], &row["stop"]], ["interrupted", "cancelled"]);
    assert!(row["conflicts"].parse::<u64>().is_ok());
    assert!(
        lab.expect(0, &format!("{RESUME} --dry-run"))
            .contains("2 to do")
    );
}

#[test]
fn only_what_changed_runs_again() {
    let (lab, _) = prepared();
    let runs = |config: &str, options: &str| {
        let before = lab.recorded("out");
        lab.write("config.toml", config)
            .expect(0, &format!("{RESUME}{options}"));
        lab.recorded("out") - before
    };
    assert_eq!(runs(CONFIG, ""), RUNS);
    assert_eq!(
        runs(&CONFIG.replace("sweeps", "label = 'renamed', sweeps"), ""),
        0
    );
    assert_eq!(runs(&CONFIG.replace("seeds = 20", "seeds = 21"), ""), 6);
    assert_eq!(runs(&CONFIG.replace("sweeps = 40", "sweeps = 4"), ""), 60);
    assert_eq!(
        runs(&CONFIG.replace("}]", "}, { solver = 'greedy' }]"), ""),
        60
    );
    assert_eq!(runs(CONFIG, " --redo annealing"), 60);
    lab.write("friends.csv", FRIENDS.replace('\n', "\r\n"));
    assert_eq!(runs(CONFIG, ""), 0);
    lab.write("friends.csv", FRIENDS.replace("0.25", "0.5"));
    assert_eq!(runs(CONFIG, ""), 40);
    let rows = lab.results("out");
    assert_eq!((rows.len(), &*rows[RUNS - 1]["conflicts"]), (RUNS, "0.5"));
}
