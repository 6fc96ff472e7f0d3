//! The tables, the figures and the page.

use crate::lab::{FRIENDS, Lab};

fn figures(lab: &Lab) -> Vec<String> {
    let entries = lab.path("out/figures").read_dir().unwrap();
    let mut names: Vec<_> = entries
        .map(|e| e.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn the_statistics_follow_from_the_runs() {
    let lab = Lab::new();
    lab.run(
        "instances = [{ instance = 'gcd:{n}', n = { from = 100, to = 600, step = 100 } }]
        seeds = 4
        solvers = [{ solver = 'greedy' }, { solver = 'pivot' }, { solver = 'local-search', start = 'spf' }]",
    );
    let runs = lab.rows("out/runs.csv");
    let summary = lab.rows("out/tables/summary.csv");
    assert_eq!(summary.len(), 18);
    for (runs, row) in runs.chunks(4).zip(&summary) {
        let mut totals: Vec<f64> = runs
            .iter()
            .map(|run| run["conflicts"].parse().unwrap())
            .collect();
        totals.sort_by(f64::total_cmp);
        let spf: f64 = runs[0]["spf_conflicts"].parse().unwrap();
        let (mean, median) = (
            totals.iter().sum::<f64>() / 4.0,
            (totals[1] + totals[2]) / 2.0,
        );
        let variance = totals
            .iter()
            .map(|total| (total - mean).powi(2))
            .sum::<f64>()
            / 3.0;
        for (key, expected) in [
            ("best", totals[0]),
            ("mean", mean),
            ("median", median),
            ("worst", totals[3]),
            ("standard_deviation", variance.sqrt()),
            ("minus_spf", median - spf),
            ("gap_percent", 100.0 * (median - spf) / spf),
            (
                "hits",
                totals.iter().filter(|&&total| total == spf).count() as f64,
            ),
        ] {
            assert!(
                (row[key].parse::<f64>().unwrap() - expected).abs() < 1e-6,
                "{key} in {row:?}"
            );
        }
    }
    // Six wins of six have p = 2 / 2^6, which Holm triples for the first of three tests.
    assert_eq!(
        lab.read("out/tables/comparisons.csv"),
        "solver,rival,wins,ties,losses,p,p_holm\n\
         greedy,pivot,6,0,0,0.03125,0.09375\n\
         greedy,local-search,0,6,0,1,1\n\
         pivot,local-search,0,0,6,0.03125,0.09375\n"
    );
}

#[test]
fn names_stay_text_and_the_page_needs_nothing_else() {
    let lab = Lab::new();
    lab.write("<i>.csv", FRIENDS).run(
        r#"name = "<script>alert(1)</script>"
        instances = ["<i>.csv"]
        solvers = [{ solver = "greedy", label = "=1+<b>{{7*7}}&\\input{x}|\u0007" }]"#,
    );
    let page = lab.read("out/report.html");
    for absent in [
        "<script",
        "<i>",
        "+<b>",
        "src=",
        "url(",
        "href=\"http",
        "\u{7}",
    ] {
        assert!(!page.contains(absent), "{absent}");
    }
    assert!(page.contains("=1+&lt;b&gt;{{7*7}}&amp;"));
    assert_eq!(page.matches("<svg").count(), figures(&lab).len());
    for figure in figures(&lab) {
        assert!(
            page.contains(&lab.read(&format!("out/figures/{figure}"))),
            "{figure}"
        );
    }
    assert!(lab.column("out/runs.csv", "solver")[0].starts_with("'=1+"));
    assert!(
        lab.read("out/tables/summary.tex")
            .contains(r"\&\textbackslash{}input\{x\}")
    );
}

#[test]
fn huge_totals_keep_every_digit() {
    let lab = Lab::new();
    let weight = "123456789012345679";
    lab.write(
        "huge.csv",
        format!("a,b,{weight}\nb,c,{weight}\na,c,-{weight}\n"),
    )
    .run("instances = ['huge.csv']\nseeds = 3\nsolvers = [{ solver = 'greedy' }]");
    assert_eq!(lab.column("out/runs.csv", "conflicts"), [weight; 3]);
    assert!(
        lab.read("out/tables/summary.json")
            .contains(&format!("\"mean\":{weight},"))
    );
    for file in ["report.html", "tables/summary.md", "tables/summary.tex"] {
        assert!(
            lab.read(&format!("out/{file}"))
                .contains("123,456,789,012,345,679"),
            "{file}"
        );
    }
}

#[test]
fn the_figures_follow_the_plan_and_spare_the_users_files() {
    let lab = Lab::new();
    lab.run("instances = ['gcd:20']\nsolvers = [{ solver = 'annealing', sweeps = [1, 2] }]");
    let kinds = [
        "cluster-sizes-1-gcd-20.svg",
        "convergence-1-gcd-20.svg",
        "difference-from-spf.svg",
    ];
    assert_eq!(figures(&lab)[..3], kinds);
    assert!(figures(&lab)[4].starts_with("sweep-1"));
    lab.write(
        "out/figures/mine.svg",
        lab.read("out/figures/difference-from-spf.svg"),
    );
    lab.write("f.csv", FRIENDS)
        .run("instances = ['f.csv']\nsolvers = [{ solver = 'greedy' }]");
    let kinds = [
        "cluster-sizes-1-f-csv.svg",
        "convergence-1-f-csv.svg",
        "mine.svg",
        "performance-profile.svg",
    ];
    assert_eq!(figures(&lab), kinds);
}

#[test]
fn a_proved_optimum_is_drawn_and_is_not_repeated_as_a_bound() {
    for is_proved in [false, true] {
        let lab = Lab::new();
        lab.run(&format!(
            "instances = ['gcd:500']\nlower_bounds = {is_proved}\nsolvers = [{{ solver = 'greedy' }}]"
        ));
        let figure = lab.read("out/figures/difference-from-spf.svg");
        assert_eq!(figure.contains("proved optimum"), is_proved);
        assert!(!lab.read("out/tables/summary.md").contains("lower bound"));
        let bound = if is_proved { "13312" } else { "" };
        assert_eq!(lab.column("out/tables/summary.csv", "lower_bound"), [bound]);
    }
}

#[test]
fn a_foreign_or_later_folder_is_refused_untouched() {
    let lab = Lab::new();
    assert!(
        lab.expect(2, "report .")
            .contains("is not a results folder")
    );
    lab.write("out/experiment.json", "{\"format\": 99}").write(
        "c.toml",
        "instances = ['gcd:9']\nsolvers = [{ solver = 'greedy' }]",
    );
    for command in ["report out", "run c.toml --out out"] {
        assert!(lab.expect(2, command).contains("format 99"));
    }
    assert_eq!(lab.path("out").read_dir().unwrap().count(), 1);
}
