//! `certify` and `verify`, as a user runs them.

use crate::support::Folder;

const HEADER: &str = "corrclust-certificate,1\n";
/// A star at a with leaves b, c and d, and the cycle b, e, f, c.
const GRAPH: &str =
    "source,target,weight\na,b,2\na,c,2\na,d,2\nb,c,-3\nb,d,-2\nc,d,-2\nb,e,1\ne,f,1\nf,c,1\n";
const VERIFY: &str = "verify graph.csv --partition singletons --certificate proof.csv";

fn with_graph() -> Folder {
    let folder = Folder::new();
    folder.write("graph.csv", GRAPH);
    folder
}

#[test]
fn a_certificate_written_by_hand_is_added_up() {
    let (folder, plain) = (
        with_graph(),
        format!("{HEADER}star,2,a,b,c,d\ncycle,1,b,e,f,c\n"),
    );
    let spreadsheet =
        "\u{feff}corrclust-certificate;1;;;;\r\nStar;2;\"a\";b;c;d\r\n;;;;;\r\ncycle;1;b;e;f;c\r\n";
    let utf16 = format!("\u{feff}{plain}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for content in [plain.into_bytes(), spreadsheet.into(), utf16] {
        folder.write("proof.csv", content);
        let result = folder.json(VERIFY);
        assert_eq!(
            (&result["lower_bound"], &result["conflicts"]),
            (&5.into(), &9.into())
        );
        assert_eq!(result["optimal"], false);
    }
}

#[test]
fn each_kind_of_corruption_is_refused_with_its_row() {
    let folder = with_graph();
    for (row, cause) in [
        ("star,1,b,a,c", "wrong sign: `b` and `c` are not friends"),
        ("star,1,b,a,e", "wrong sign: `a` and `e` are not enemies"),
        ("cycle,1,a,b,e", "are not enemies"),
        ("cycle,1,b,f,c", "are not friends"),
        ("star,1,a,b,b", "`b` is repeated"),
        ("cycle,1,b,a,b,e,f,c", "`b` is repeated"),
        ("star,1,a,b,z", "unknown vertex `z`"),
        ("star,0,a,b,c", "not positive"),
        ("star,-1,a,b,c", "not positive"),
        ("star,0.5,a,b,c", "not a multiple of 1"),
        ("star,x,a,b,c", "not a number"),
        ("star,1e60,a,b,c", "too large"),
        ("star,18446744073709551617,a,b,c", "overused"),
        (
            "star,170141183460469231731687303715884105727,a,b,c,d",
            "overused",
        ),
        ("star,2,a,b,c", "the pair of `a` and `b` is overused"),
        ("cycle,2,c,a,b", "overused"),
        ("cycle,1,b,c", "too few"),
        ("star,1,a", "too few"),
        ("web,1,b,c,a", "expected star or cycle"),
    ] {
        folder.write("proof.csv", format!("{HEADER}star,1,a,b,d\n{row}\n"));
        let output = folder.run(&format!("{VERIFY} --json"));
        assert_eq!(output.status, 1, "{row}");
        assert!(
            output.err.contains("row 3") && output.err.contains(cause),
            "{row}: {}",
            output.err
        );
        assert!(
            output.out.contains(r#""lower_bound":null,"optimal":false"#),
            "{}",
            output.out
        );
    }
}

#[test]
fn a_pair_of_weight_one_serves_once() {
    let folder = Folder::new();
    for rows in ["star,1,6,2,3\nstar,1,6,3,4", "star,1,6,2,3\nstar,2,10,2,5"] {
        folder.write("proof.csv", format!("{HEADER}{rows}"));
        let output = folder.run("verify gcd:10 --partition spf --certificate proof.csv");
        assert!(
            output.status == 1 && output.err.contains("row 3: the pair"),
            "{}",
            output.err
        );
    }
}

#[test]
fn a_file_that_is_no_certificate_is_refused_and_a_missing_one_is_bad_usage() {
    let folder = with_graph();
    assert_eq!(folder.run(VERIFY).status, 2);
    for content in ["", "star,1,a,b,c\n", "corrclust-certificate,4\n"] {
        folder.write("proof.csv", content);
        let output = folder.run(VERIFY);
        assert!(
            output.status == 1 && output.err.contains("row 1"),
            "{}",
            output.err
        );
    }
}

#[test]
fn odd_names_and_decimal_weights_go_through_both_commands() {
    let folder = Folder::new();
    let rows = "source,target,weight\n=1+1,\"Smith, J.\",0.75\n=1+1,007,0.5\n\"Smith, J.\",007,-0.25\n007,7,1\n";
    folder.write("graph.csv", rows);
    let certified = folder.json("certify graph.csv --output clusters.csv --certificate proof.csv");
    assert!(
        folder.read("proof.csv").starts_with(HEADER) && folder.read("proof.csv").contains(",0.25,")
    );
    let verified = folder.json("verify graph.csv --partition clusters.csv --certificate proof.csv");
    for result in [certified, verified] {
        assert_eq!(result["lower_bound"].to_string(), "0.25");
        assert_eq!(result["optimal"], true);
    }
}

#[test]
fn a_poor_partition_gets_the_full_bound_and_is_not_called_optimal() {
    for (flag, proof) in [
        ("", "inequalities"),
        (" --certificate proof.csv", "certificate"),
    ] {
        let result = Folder::new().json(&format!("certify gcd:100 --partition singletons{flag}"));
        assert_eq!(
            (&result["conflicts"], &result["lower_bound"]),
            (&1907.into(), &519.into())
        );
        assert!(result["optimal"] == false && result["proof"] == proof);
    }
}

#[test]
fn integers_too_many_for_a_certificate_get_their_optimum() {
    let folder = Folder::new();
    let result = folder.json("certify gcd:1e6 --partition spf");
    assert!(result["optimal"] == true && result["proof"] == "inequalities");
    let config = "instances = ['gcd:1e6']\nlower_bounds = true\n[[solvers]]\nsolver = 'greedy'\n";
    folder.write("config.toml", config);
    assert_eq!(folder.run("run config.toml --out out").status, 0);
    let runs = folder.read("out/runs.csv");
    let mut rows = runs.lines().map(|line| line.split(','));
    let mut cells = rows.next().unwrap().zip(rows.next().unwrap());
    let (_, bound) = cells.find(|&(key, _)| key == "lower_bound").unwrap();
    assert_eq!(bound, result["conflicts"].to_string());
}

#[test]
fn an_interval_that_does_not_start_at_2_needs_a_certificate() {
    let result = Folder::new().json("certify gcd:50..90 --partition spf");
    assert_eq!(result["proof"], "certificate");
}

#[test]
fn certify_refuses_what_is_too_large_or_would_replace_its_input() {
    let folder = with_graph();
    for (line, cause) in [
        ("certify gcd:1e8 --certificate proof.csv", "of memory"),
        ("certify graph.csv --certificate graph.csv", "an input"),
    ] {
        let output = folder.run(line);
        assert!(
            output.status == 2 && output.err.contains(cause),
            "{}",
            output.err
        );
    }
    assert_eq!(folder.read("graph.csv"), GRAPH);
}
