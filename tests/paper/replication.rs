//! `replicate`, `prove` and `irregular`.

use corrclust::Oracle;
use corrclust::oracle::Gcd;
use corrclust::paper::{self, Claim, Open, prove};
use serde_json::json;

use crate::support::Folder;

const N0: u64 = 111_546_435;

#[test]
fn the_quick_replication_passes_with_the_known_slips() {
    let result = Folder::new().json("replicate --quick");
    let checks = result["checks"].as_array().unwrap();
    let with = |verdict: &'static str| {
        checks
            .iter()
            .filter(move |check| check["verdict"] == verdict)
    };
    assert_eq!(
        [
            with("mismatch").count(),
            with("slip").count(),
            with("skipped").count()
        ],
        [0, 6, 16]
    );
    assert!(with("slip").any(|check| check["published"] == 90_338 && check["computed"] == 88_798));
    let is_proof = |check: &&serde_json::Value| check["computed"] == "proved";
    assert_eq!(with("confirmed").filter(is_proof).count(), 3);
    assert!(with("skipped").all(|check| check["computed"].is_null()));
}

#[test]
fn the_first_n_that_needs_a_web_is_proved_and_its_certificate_verifies() {
    let folder = Folder::new();
    let result = folder.json("prove 6490..6497 --certificate proof.csv");
    assert_eq!(
        (&result["proved"], &result["open"]),
        (&json!(8), &json!([]))
    );
    assert!(
        folder
            .read("proof.csv")
            .starts_with("corrclust-certificate,2\n")
    );
    let verified = folder.json("verify gcd:6497 --partition spf --certificate proof.csv");
    assert_eq!(verified["optimal"], true);
}

#[test]
fn a_proof_that_runs_out_of_time_claims_only_what_it_reached() {
    let result = Folder::new().json("prove 3000 --time-limit 0");
    assert_eq!(
        (&result["reached"], &result["stop"]),
        (&json!(2), &json!("time-limit"))
    );
    let result = Folder::new().json("prove 1e15..2e15 --partition greedy --time-limit 0");
    assert!(result["reached"].is_null() && result["proved"] == 0);
}

#[test]
fn a_range_is_proved_for_either_partition() {
    for partition in ["spf", "greedy"] {
        let result = Folder::new().json(&format!("prove 20000 --partition {partition}"));
        assert_eq!(
            (&result["proved"], &result["open"], &result["stop"]),
            (&json!(19_999), &json!([]), &json!("finished"))
        );
    }
}

#[test]
fn from_n0_on_spf_is_said_not_to_be_optimal() {
    let output = Folder::new().run("prove n0..2e8");
    assert_eq!(output.status, 1);
    assert!(output.out.contains("not optimal") && output.out.contains("686,785"));
    let output = Folder::new().run("prove 2e8..3e8 --json");
    let result: serde_json::Value = serde_json::from_str(&output.out).unwrap();
    assert_eq!(
        (&result["proved"], &result["not_optimal_from"]),
        (&json!(0), &json!(200_000_000))
    );
    let output = Folder::new().run("prove 1e18");
    assert!(output.status == 2 && output.err.contains("spf is not optimal"));
}

#[test]
#[cfg(target_os = "linux")]
fn only_the_search_of_greedy_needs_memory_far_out() {
    for (partition, status) in [("spf", 1), ("greedy", 2)] {
        let output = std::process::Command::new("sh")
            .args(["-c", r#"ulimit -v 2000000 && exec "$@""#, "sh"])
            .arg(env!("CARGO_BIN_EXE_corrclust"))
            .args(["prove", "1e17..1e17", "--threads", "1"])
            .args(["--partition", partition])
            .output();
        assert_eq!(output.unwrap().status.code(), Some(status), "{partition}");
    }
}

#[test]
fn spf_is_refused_from_n0_on_and_greedy_is_not() {
    let proof = |claim, range| prove(claim, range, &|| false, &|_| {}).unwrap();
    let spf = proof(Claim::Spf, N0 - 1..=N0 + 1);
    let described = |case: &Open| {
        (
            case.n(),
            case.test(),
            case.prime(),
            case.gain().unwrap().conflicts,
        )
    };
    let open: Vec<_> = spf.open.iter().map(described).collect();
    assert_eq!(open, [(N0, "B", 3, 686_785), (N0 + 1, "B", 3, 686_784)]);
    let greedy = proof(Claim::Greedy, 2..=10u64.pow(13));
    assert_eq!((greedy.reached, greedy.open), (Some(10u64.pow(13)), vec![]));
}

/// Section 8 of docs/optimality.md needs Φ_p(n/p) > Φ_p(n/p′) for p ≥ 7 and p³ ≤ n ≤ 4·10^9. Past
/// n = p⁴ it follows by multiplying by p.
#[test]
fn integers_without_small_factors_lie_close_enough_to_rule_out_ties() {
    let last = 4_000_000_000;
    let primes: Vec<u64> = primal::Primes::all().take(300).map(|p| p as u64).collect();
    for at in (3..).take_while(|&at| primes[at].pow(3) <= last) {
        let (p, next) = (primes[at], primes[at + 1]);
        let is_rough = |m: &u64| primes[..at].iter().all(|&q| !m.is_multiple_of(q));
        let mut y = p * p;
        while y <= p.pow(3).min(last / p) {
            let further = (y + 1..=y * next / p).rfind(is_rough);
            y = further.unwrap_or_else(|| panic!("a gap after {y} for {p}"));
        }
    }
}

#[test]
fn bad_ranges_are_bad_usage() {
    for line in [
        "prove 1",
        "prove 9..3",
        "prove x",
        "prove 2e17 --partition greedy",
        "prove 10 --partition modified",
        "prove 1e8 --certificate proof.csv",
        "prove 18446744073709551615",
        "irregular 1",
        "irregular 1e15 --run",
        "irregular 2e17",
        "evaluate gcd:1e15 --partition greedy",
        "evaluate er:n=5,q=0.5 --partition greedy",
        "certify gcd:1e14",
    ] {
        assert_eq!(Folder::new().run(line).status, 2, "{line}");
    }
}

#[test]
fn nothing_strays_early_and_the_even_class_is_half() {
    let [mut run, mut formula] =
        [" --run", ""].map(|flag| Folder::new().json(&format!("irregular 100001{flag}")));
    assert_eq!(run["irregular"], json!([]));
    let last = run["even_class"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (&last["n"], &last["size"]),
        (&json!(100_001), &json!(50_000))
    );
    (run["seconds"], formula["seconds"]) = (json!(0), json!(0));
    assert_eq!(run, formula);
}

/// What `irregular 1e9 --run` finds.
const MOVERS: [u64; 14] = [
    111_546_435,
    140_645_505,
    150_345_195,
    179_444_265,
    334_639_305,
    421_936_515,
    451_035_585,
    538_332_795,
    557_732_175,
    703_227_525,
    751_725_975,
    780_825_045,
    897_221_325,
    984_518_535,
];

/// Two movers that lie close together.
const TWINS: (u64, u64) = (13_050_422_385, 13_050_932_895);

#[test]
fn the_movers_are_listed_far_past_memory() {
    let result = Folder::new().json("irregular 1e12");
    let list = result["irregular"].as_array().unwrap();
    let entry = |m| json!({"integer": m, "smallest_factor": 3, "joined": 2});
    assert_eq!(list[..14], MOVERS.map(entry));
    assert!(list.is_sorted_by_key(|entry| entry["integer"].as_u64()));
    assert!(list.len() == 24_322 && result["saving"] == 108_351_365_341_458_u64);
    let last = result["even_class"].as_array().unwrap().last().unwrap();
    assert_eq!(last["size"], 500_000_024_322_u64);
    let counted = Folder::new().json("irregular 1e12 --no-list");
    assert!(counted["irregular"].is_null() && counted["count"] == 24_322);
    let text = Folder::new().run("irregular 1e9").out;
    assert!(text.contains("984,518,535") && text.contains("1,000,000,000: 14"));
}

fn assert_movers_and_saving(rows: &[(&str, u64, i128)]) {
    for (n, count, saving) in rows {
        let json = Folder::new().run(&format!("irregular {n} --no-list --json"));
        let expected = format!(r#""saving":{saving},"count":{count},"#);
        assert!(json.out.contains(&expected), "{n}: {}", json.out);
    }
}

#[test]
fn the_movers_and_savings_are_those_of_the_table() {
    assert_movers_and_saving(&[
        ("111546434", 0, 0),
        ("n0", 1, 686_785),
        ("180000000", 4, 2_175_478),
        ("3234846615", 46, 542_793_620),
        ("1e11", 2555, 1_088_719_466_154),
        ("1e13", 245_273, 11_367_897_484_254_138),
    ]);
}

#[test]
#[ignore = "it lists 24 million movers"]
fn the_movers_and_savings_are_those_of_the_table_up_to_1e15() {
    assert_movers_and_saving(&[
        ("1e14", 2_441_146, 1_133_912_060_802_169_020),
        ("1e15", 24_407_774, 113_380_561_897_795_483_272),
    ]);
}

#[test]
fn the_totals_of_greedy_on_an_interval_are_those_of_a_recount() {
    let around = [(0, 0), (1, 0), (0, 5), (9, 9), (2000, 3000)];
    let intervals = around.map(|(below, above)| (MOVERS[1] - below, MOVERS[1] + above));
    // The last holds two movers.
    for (first, last) in intervals.into_iter().chain([(TWINS.0 - 50, TWINS.1 + 50)]) {
        let integers = Gcd::new(first, last).unwrap();
        let partition = paper::greedy(&integers).unwrap();
        let totals = paper::greedy_conflicts(&integers).unwrap();
        assert_eq!(totals.conflicts, integers.conflicts(&partition), "{first}");
        assert_eq!(totals.clusters, partition.clusters(), "{first}");
        assert_eq!(partition == paper::spf(&integers).unwrap(), first == last);
    }
}

#[test]
fn greedy_is_counted_and_certified_without_being_built() {
    let (folder, optimum) = (Folder::new(), 5_363_760_609_256_898_307_u64);
    let result = folder.json("certify gcd:1e10 --partition greedy");
    assert!(result["conflicts"] == optimum && result["optimal"] == true);
    let result = folder.json("certify gcd:1e10 --partition spf");
    assert!(result["lower_bound"] == optimum && result["gap"] == 9_085_395_328_u64);
}

#[test]
fn the_word_greedy_yields_to_a_file_and_to_a_label() {
    let folder = Folder::new();
    let evaluate = || folder.json("evaluate gcd:4 --partition greedy")["conflicts"].clone();
    assert_eq!(evaluate(), 0);
    let solver = "[[solvers]]\nsolver = 'local-search'\nstart = 'greedy'\n";
    folder.write("word.toml", format!("instances = ['gcd:30']\n{solver}"));
    assert_eq!(folder.run("run word.toml --out word").status, 0);
    let head = "instances = ['er:n=9,q=0.5']\n[[solvers]]\nsolver = 'greedy'\n";
    folder.write("label.toml", format!("{head}{solver}"));
    assert_eq!(folder.run("run label.toml --out label").status, 0);
    assert!(folder.read("label/runs.csv").contains("local-search"));
    folder.write("greedy", "vertex,cluster\n2,0\n3,0\n4,0\n");
    assert_eq!(evaluate(), 2);
    // A config looks for files in its own folder alone.
    folder.write("apart/word.toml", folder.read("word.toml"));
    assert_eq!(folder.run("run apart/word.toml --out again").status, 0);
}

#[test]
#[ignore = "it lists 65 million movers"]
fn the_proof_of_greedy_ends_at_its_first_failure() {
    let output = Folder::new().run("prove 3e15 --partition greedy");
    assert_eq!(output.status, 1);
    for part in [
        "every n from 2 to 2,670,211,268,262,499\n",
        "n = 2,670,211,268,262,500: moving 2,379,871,896,957,555 from the class of 3",
    ] {
        assert!(output.out.contains(part), "{}", output.out);
    }
}
