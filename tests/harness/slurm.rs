//! The Slurm scripts, under a stand-in for `sbatch`. `scripts/one-node-slurm` runs the real one.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::lab::Lab;

/// Notes its arguments and runs the script at once, for each task of its array.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >> calls
for script; do :; done
for task in $(seq "$(sed -n 's/^#SBATCH --array=1-//p' "$script" | grep . || echo 1)"); do
    SLURM_ARRAY_TASK_ID=$task sh "$script" >&2 || exit
done
echo '17;cluster'
"#;

#[test]
fn the_job_array_gives_the_rows_of_a_plain_run_from_any_path() {
    let lab = Lab::new();
    let config = "instances = ['gcd:40', 'gcd:50']\nseeds = 4\nsolvers = [{ solver = 'pivot' }]";
    lab.run(config);
    let odd = "it's a \"$(dir)\" 100%";
    let (copy, out) = (format!("{odd}/c.toml"), format!("{odd}/out"));
    lab.write(&copy, config).write("bin/sbatch", SBATCH);
    fs::set_permissions(lab.path("bin/sbatch"), fs::Permissions::from_mode(0o755)).unwrap();

    let written = lab
        .command("slurm --shards 3")
        .args([&copy, "--out", &out])
        .output()
        .unwrap();
    let submit = format!(
        "{} --array=1-3 --time=5 -a 1-3%2",
        String::from_utf8(written.stdout).unwrap().trim()
    );
    let path = format!(
        "{}:{}",
        lab.path("bin").display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    let submitted = shell
        .args(["-c", &submit])
        .env("PATH", path)
        .current_dir(lab.path(""))
        .output()
        .unwrap();
    assert!(submitted.status.success(), "{submitted:?}");
    assert_eq!(
        lab.read(&format!("{out}/slurm/calls")),
        "--parsable --array=1-3 --time=5 -a 1-3%2 shard.sbatch\n--time=5 --dependency=afterany:17 report.sbatch\n"
    );
    assert_eq!(lab.logs(&out).len(), 3);
    assert_eq!(lab.results(&out), lab.results("out"));
}

#[test]
fn an_array_larger_than_the_work_or_than_slurm_allows_is_named() {
    let lab = Lab::new();
    for (seeds, tasks, warning) in [(3, 3, "only 3 shards"), (2000, 1001, "MaxArraySize")] {
        lab.write(
            "c.toml",
            format!("instances = ['gcd:9']\nseeds = {seeds}\nsolvers = [{{ solver = 'pivot' }}]"),
        );
        let printed = lab.expect(0, "slurm c.toml --shards 1001 --out out");
        assert!(printed.contains(warning), "{printed}");
        let script = lab.read("out/slurm/shard.sbatch");
        assert!(
            script.contains(&format!("--array=1-{tasks}\n"))
                && script.contains(&format!("_ID/{tasks}\""))
        );
    }
}
