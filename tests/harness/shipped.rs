//! The configs that come with the project.

use corrclust::{Experiment, Registry, Report};

use crate::lab::{Lab, source};

#[test]
fn every_shipped_config_loads() {
    let configs: Vec<_> = source("configs")
        .read_dir()
        .unwrap()
        .map(|e| e.unwrap().path())
        .collect();
    assert!(configs.len() >= 6);
    for config in configs {
        // The suites have tests of their own, since their instances are not shipped.
        if !std::fs::read_to_string(&config)
            .unwrap()
            .contains("\nsuite = ")
        {
            Experiment::open(&config, &Registry::default())
                .map(drop)
                .unwrap();
        }
    }
}

#[test]
fn the_q_sweep_jumps_at_one_half() {
    let lab = Lab::new();
    let experiment =
        Experiment::open(source("configs/q-sweep.toml"), &Registry::default()).unwrap();
    experiment.run(lab.path("out")).unwrap();
    Report::open(lab.path("out")).unwrap().write().unwrap();
    let rows = lab.rows("out/tables/sweeps.csv");
    // Means over ten other graphs, from Aszalós and Bakó's own program.
    for (family, q, conflicts, share) in [
        ("complete", "0.4", 1727.9, 0.20),
        ("complete", "0.5", 2062.3, 0.52),
        ("complete", "0.6", 1950.5, 0.97),
        ("Barabási-Albert", "0.6", 66.8, 0.52),
    ] {
        let wanted = [family, "correction", q];
        let row = rows
            .iter()
            .find(|row| ["family", "solver", "value"].map(|key| &row[key]) == wanted);
        let number = |key: &str| row.unwrap()[key].parse::<f64>().unwrap();
        assert!(
            (number("conflicts") - conflicts).abs() < 5.0 + 0.02 * conflicts,
            "{row:?}"
        );
        assert!(
            (number("largest_cluster_share") - share).abs() < 0.12,
            "{row:?}"
        );
    }
}
