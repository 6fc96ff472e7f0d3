//! `replicate`, `prove` and `irregular`.

use serde_json::json;

use crate::support::Folder;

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
        [0, 6, 10]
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
}

#[test]
fn bad_ranges_are_bad_usage() {
    for line in [
        "prove 1",
        "prove 9..3",
        "prove x",
        "prove 1e12",
        "prove 3234846615 --partition greedy",
        "prove 10 --partition modified",
        "prove 1e8 --certificate proof.csv",
        "prove 18446744073709551615",
        "irregular 1",
        "irregular 1e15",
    ] {
        assert_eq!(Folder::new().run(line).status, 2, "{line}");
    }
}

#[test]
fn nothing_strays_early_and_the_even_class_is_half() {
    let result = Folder::new().json("irregular 100001");
    assert_eq!(result["irregular"], json!([]));
    let last = result["even_class"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (&last["n"], &last["size"]),
        (&json!(100_001), &json!(50_000))
    );
}
