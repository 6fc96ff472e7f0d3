//! Which instance gets which best-known total, and the suites that rest on them.

use crate::lab::{FRIENDS, Lab, source};

const SUMMARY: &str = "out/tables/summary.csv";

/// The best-known total of each instance, given the rows of the table.
fn assigned(instances: &str, rows: &str) -> Vec<String> {
    let lab = Lab::new();
    for file in ["a/x.csv", "b/x.csv", "q0.5.csv", "q0.csv"] {
        lab.write(file, FRIENDS);
    }
    lab.write("tables/best.csv", format!("instance,best_known,vertices\n{rows}")).run(&format!(
        "instances = [{instances}]\nbest_known = 'tables/best.csv'\nsolvers = [{{ solver = 'pivot' }}]"
    ));
    lab.column("out/runs.csv", "best_known")
}

#[test]
fn a_row_reaches_only_the_instance_that_it_names() {
    for (instances, rows, totals) in [
        ("'gcd:50', 'gcd:50..60'", "gcd:50,1", ["1", ""]),
        (
            "'er:n=9,q=0', 'er:n=9,q=0.5'",
            "\"er:n=9,q=0\",1",
            ["1", ""],
        ),
        ("'a/x.csv', 'b/x.csv'", "a/x.csv,1", ["1", ""]),
        ("'a/x.csv', 'b/x.csv'", "../b/x.csv,1\na/x,2", ["2", "1"]),
        ("'a/x.csv', 'b/x.csv'", "x.csv,1", ["", ""]),
        ("'q0.csv', 'q0.5.csv'", "q0,1", ["1", ""]),
        ("'b/x.csv', 'q0.5.csv'", "x,1\nq0.5,2", ["1", "2"]),
        ("'a/x.csv', 'q0.csv'", "x.csv,1,4\nq0.csv,2,5", ["1", ""]),
        (
            "{ instance = 'q0.csv', format = 'edges' }, { instance = 'q0.csv', threshold = 1 }",
            "q0.csv,1",
            ["1", ""],
        ),
        (
            "{ instance = 'q0.csv', threshold = [1, 2] }",
            "q0.csv,1\nq0.csv (threshold=2),2",
            ["", "2"],
        ),
    ] {
        assert_eq!(assigned(instances, rows), totals, "{instances} with {rows}");
    }
}

#[test]
fn a_proved_optimum_serves_as_the_best_known_and_refutes_a_wrong_row() {
    let lab = Lab::new();
    for file in ["none.csv", "low.csv", "high.csv"] {
        lab.write(file, FRIENDS);
    }
    let printed = lab.write("best.csv", "file,best_known,proved\nlow,0.2,no\nhigh,3,yes\n").run(
        "instances = ['none.csv', 'low.csv', 'high.csv']\nbest_known = 'best.csv'\nsolvers = [{ solver = 'auto' }]",
    );
    assert_eq!(lab.column("out/runs.csv", "run_lower_bound"), ["0.25"; 3]);
    assert_eq!(lab.column(SUMMARY, "best_known"), ["0.25", "0.2", "0.25"]);
    assert_eq!(lab.column(SUMMARY, "proved"), ["yes", "no", "yes"]);
    for warning in [
        "0.2 is below the proved bound 0.25",
        "below the 3 that is listed as optimal",
    ] {
        assert!(
            printed.contains(warning) && lab.read("out/report.html").contains(warning),
            "{printed}"
        );
    }

    // With no time, no run reaches the optimum.
    lab.run("instances = ['none.csv', 'gcd:15']\nlower_bounds = true\nsolvers = [{ solver = 'local-search', time_limit = 0 }]");
    assert_eq!(lab.column(SUMMARY, "best_known"), ["0.25", "10"]);
    assert_eq!(lab.column(SUMMARY, "hits"), ["0", "0"]);

    lab.write("none.csv", FRIENDS.replace("-3", "-1e30"))
        .run("instances = ['none.csv']\nsolvers = [{ solver = 'auto' }]");
    assert_eq!(lab.column("out/runs.csv", "rounded"), ["yes"]);
    assert_eq!(lab.column(SUMMARY, "proved"), ["as rounded"]);
}

#[test]
fn a_suite_takes_the_files_that_it_lists_and_is_reported_by_family() {
    let lab = Lab::new();
    let config = "suite = 'https://example.org/set'
        instances = ['set']
        best_known = 'best.csv'
        seeds = 2
        solvers = [
            { solver = 'auto' },
            { label = 'together', command = ['printf', \"vertex,cluster\\nann,0\\nbob,0\\ncy,0\\ndi,0\\n\"] },
        ]";
    lab.write("config.toml", config).write(
        "best.csv",
        "file,family,best_known,weight_inside\na.csv,mixed,0.25\nb.csv,mixed,,3.5\nc.csv,friendly,0\n",
    );
    let printed = lab.expect(2, "run config.toml");
    assert!(
        printed.contains("git clone https://example.org/set ./set"),
        "{printed}"
    );

    lab.write("set/x/a.csv", FRIENDS)
        .write("set/x/b.csv", FRIENDS)
        .write("set/y/c.csv", FRIENDS.replace("-3", "3"))
        .write("set/y/Optimal/c_opt.txt", "no instance")
        .run(config);
    assert_eq!(
        lab.column(SUMMARY, "best_known"),
        ["0.25", "0.25", "0.25", "0.25", "0", "0"]
    );
    let row = |row: &crate::lab::Row| {
        ["family", "solver", "runs", "hits", "gap_percent"]
            .map(|key| &*row[key])
            .join(" ")
    };
    let rows: Vec<_> = lab
        .rows("out/tables/families.csv")
        .iter()
        .map(row)
        .collect();
    assert_eq!(
        rows,
        [
            "mixed auto 4 4 0",
            "mixed together 4 0 1100",
            "friendly auto 2 2 0",
            "friendly together 2 2 0"
        ]
    );

    // The heights at which the curves end: the axis runs from 255 for none to 43 for all.
    let ends = |figure: &str| {
        let svg = lab.read(&format!("out/figures/time-to-best-known{figure}.svg"));
        let curves = svg.lines().filter(|line| line.contains("stroke-dasharray"));
        let end = |curve: &str| {
            curve
                .rsplit('V')
                .next()
                .unwrap()
                .rsplit_once('H')
                .unwrap()
                .0
                .rsplit(' ')
                .next()
                .unwrap()
                .to_owned()
        };
        curves.map(end).collect::<Vec<_>>()
    };
    assert_eq!(ends(""), ["43", "184.3"]);
    assert_eq!(ends("-1-mixed"), ["43", "255"]);
    assert!(lab.read("out/report.html").contains("nothing repels"));
}

#[test]
fn the_shipped_suites_know_their_instances_in_a_clone() {
    let lab = Lab::new();
    // Stand-ins of the right names and sizes.
    lab.write("pace/exact/exact001.gr", "p cep 10 1\n1 2\n")
        .write("pace/heur/heur001.gr", "p cep 10 1\n1 2\n")
        .write(
            "cplib/ABR/cars.txt",
            format!("33\n{}", "-1 1 ".repeat(33 * 8)),
        )
        .write("cplib/ABR/Optimal/cars_opt.txt", "Optimal value: 1501");
    for (suite, folder, row) in [
        (
            "pace-exact",
            "pace",
            ["exact001.gr", "3", "action sequences"],
        ),
        ("cplib", "cplib", ["cars.txt", "247", "ABR"]),
    ] {
        let table = format!("datasets/{suite}.csv");
        let config = format!("configs/{suite}.toml");
        let shipped = |file: &str| std::fs::read_to_string(source(file)).unwrap();
        lab.write(&table, shipped(&table))
            .write(&config, shipped(&config).replace("\"1s\"", "0"));
        assert!(
            lab.expect(2, &format!("run {config}"))
                .contains("git clone https://github.com/")
        );
        lab.expect(0, &format!("run {config} --instances {folder}"));
        for run in lab.results(&format!("results/{suite}")) {
            assert_eq!(
                ["instance", "best_known", "family"].map(|key| &run[key]),
                row
            );
            assert_eq!(run["status"], "done");
        }
    }
}
