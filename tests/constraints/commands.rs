//! Constraints as a user gives them: in files, under the names of the instance.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A folder in which commands run, with a path of friends in `path.csv`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("path.csv", "from,to,weight\nAda,Ben,5\nBen,Cy,2\nCy,Di,4\n");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// The exit status, and standard output followed by standard error.
    fn run(&self, line: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_corrclust"));
        let output = command
            .current_dir(&self.0)
            .args(line.split(' '))
            .output()
            .unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        (output.status.code().unwrap(), out, errors)
    }

    fn json(&self, line: &str) -> Value {
        let (status, out, errors) = self.run(&format!("{line} --json"));
        assert_eq!(status, 0, "{line}: {errors}");
        serde_json::from_str(&out).unwrap()
    }

    fn assert_refused(&self, line: &str, cause: &str) {
        let (status, _, errors) = self.run(line);
        assert!(status == 2 && errors.contains(cause), "{line}: {errors}");
    }
}

#[test]
fn tables_are_read_as_their_tools_write_them() {
    let folder = Folder::new();
    for pairs in [
        "Ada,Di\n",
        "Ada Di\n",
        "# rivals\nAda\tDi\r\n",
        "source;target\nAda;Di\n",
        "a,b\nDi,Ada\n",
        "Rivals\nsource,target\nAda,Di\nDi,Ada\n",
        "one,other\nDi,Ada\n",
        ",0,1\n0,Ada,Di\n",
        "\"\",\"x\",\"y\"\n\"1\",\"Ada\",\"Di\"\n",
        "\"x\" \"y\"\n\"1\" \"Ada\" \"Di\"\n",
        "why,id_l,id_r\nfeud,Ada,Di\n",
    ] {
        folder.write("pairs.csv", pairs);
        assert_eq!(
            folder.json("solve path.csv --cannot-link pairs.csv")["conflicts"],
            2,
            "{pairs}"
        );
    }
    for groups in [
        "Ada,x\nBen,\nCy,\nDi,x\n",
        "vertex,group\nAda,1\nDi,1\nBen,2\n",
        "source,id\nx,Ada\nx,Di\n",
        ",name,age,table\n0,Ada,3,x\n1,Di,4,x\n",
    ] {
        folder.write("groups.csv", groups);
        assert_eq!(
            folder.json("solve path.csv --one-per groups.csv")["conflicts"],
            2,
            "{groups}"
        );
    }
}

#[test]
fn bad_constraints_are_refused_and_nothing_is_written() {
    let folder = Folder::new();
    folder.write("chain.csv", "Ada,Ben\nBen,Cy\n");
    for (pairs, cause) in [
        ("Cy,Ada\n", "'Cy' - 'Ben' - 'Ada'"),
        ("Ada,Di\nAda,Zed\n", "line 2: the vertex"),
        ("Ada,Zed\nAda,Di\n", "line 1: the vertex"),
        ("Yan,Zed\n", "line 1: the vertex"),
        ("Ada,Cy,Di\n", "expected two vertices"),
        ("Ada\nDi\n", "expected two vertices"),
    ] {
        folder.write("pairs.csv", pairs);
        let line = "solve path.csv --must-link chain.csv --cannot-link pairs.csv --output out.csv";
        folder.assert_refused(line, cause);
    }
    folder.assert_refused(
        "solve path.csv --must-link chain.csv --output chain.csv",
        "an input",
    );
    folder.assert_refused("solve path.csv --one-per-source", "--two-mode");
    folder.assert_refused("solve path.csv --size 3 --output out.csv", "cannot form");
    folder.assert_refused(
        "solve path.csv --clusters 2 --solver pivot",
        "cannot honour",
    );
    assert!(!folder.0.path().join("out.csv").exists());
}

#[test]
fn one_per_source_links_records_one_to_one() {
    let folder = Folder::new();
    folder.write("scores.csv", "left,right,weight\n1,1,9\n2,1,8\n1,2,7\n");
    let result = folder.json("solve scores.csv --two-mode --one-per-source");
    assert_eq!(
        (&result["conflicts"], &result["optimal"]),
        (&9.into(), &true.into())
    );
}

#[test]
fn evaluate_lists_what_is_broken_and_solve_repairs_it() {
    let folder = Folder::new();
    folder.write("start.csv", "vertex,cluster\nAda,0\nBen,0\nCy,0\nDi,1\n");
    folder.write("pairs.csv", "Ada,Cy\n");
    let flags = "--cannot-link pairs.csv --size 2";
    let (status, out, _) = folder.run(&format!(
        "evaluate path.csv --partition start.csv {flags} --json"
    ));
    let result: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        (status, result["violations"].as_array().unwrap().len()),
        (1, 3)
    );
    assert_eq!(
        result["violations"][0]["vertices"],
        serde_json::json!(["Ada", "Cy"])
    );

    let (status, _, notes) = folder.run(&format!(
        "solve path.csv --start start.csv {flags} --output out.csv"
    ));
    assert!(
        status == 0 && notes.contains("the start breaks 3 constraints"),
        "{notes}"
    );
    let result = folder.json(&format!("evaluate path.csv --partition out.csv {flags}"));
    assert_eq!(
        (&result["conflicts"], &result["feasible"]),
        (&2.into(), &true.into())
    );
}

#[test]
fn a_certificate_holds_only_with_its_constraints() {
    let folder = Folder::new();
    folder.write("pairs.csv", "Ada,Di\n");
    let files = "--certificate proof.csv --cannot-link pairs.csv";
    let proved = folder.json(&format!("certify path.csv --output out.csv {files}"));
    let checked = folder.json(&format!("verify path.csv --partition out.csv {files}"));
    for result in [proved, checked] {
        assert_eq!(
            (&result["lower_bound"], &result["optimal"]),
            (&2.into(), &true.into())
        );
    }
    assert_eq!(
        folder
            .run("verify path.csv --partition out.csv --certificate proof.csv")
            .0,
        1
    );
    folder.write("one.csv", "Ada,0\nBen,0\nCy,0\nDi,0\n");
    folder.assert_refused(
        &format!("verify path.csv --partition one.csv {files}"),
        "the partition breaks",
    );
}

#[test]
fn a_config_sweeps_the_number_of_clusters_and_resumes() {
    let folder = Folder::new();
    folder.write("pairs.csv", "Ben,Cy\n");
    let config = |solver: &str| {
        let entry =
            r#"instance = "path.csv", must_link = "pairs.csv", clusters = { from = 1, to = 3 }"#;
        format!("instances = [{{ {entry} }}]\nsolvers = [{{ solver = '{solver}' }}]\n")
    };
    let totals = |config: &str| {
        let (status, _, errors) = folder.run(&format!("run {config} --out results"));
        assert_eq!(status, 0, "{errors}");
        let mut table = csv::Reader::from_path(folder.0.path().join("results/runs.csv")).unwrap();
        let column = table
            .headers()
            .unwrap()
            .iter()
            .position(|title| title == "conflicts")
            .unwrap();
        let totals: Vec<String> = table
            .records()
            .map(|row| row.unwrap()[column].into())
            .collect();
        totals.join(" ")
    };
    folder.write("sweep.toml", &config("auto"));
    assert_eq!(totals("sweep.toml"), "0 4 9");
    assert_eq!(totals("results/resolved.toml"), "0 4 9");
    folder.write("pairs.csv", "Cy,Di\n");
    assert_eq!(totals("sweep.toml"), "0 2 7");
    folder.write("sweep.toml", &config("pivot"));
    folder.assert_refused("run sweep.toml --out results", "cannot honour");
}

#[test]
fn tables_of_unequal_length_get_the_best_matching() {
    let folder = Folder::new();
    let misfits: String = (0..9).map(|row| format!("y,r{row},-2\n")).collect();
    let pairs = format!("left,right,weight\nx,p,9\nx,q,6\ny,p,5\n{misfits}");
    folder.write("scores.csv", &pairs);
    for solver in ["auto", "exact"] {
        let flags = "--two-mode --one-per-source --size ..2";
        let result = folder.json(&format!("solve scores.csv {flags} --solver {solver}"));
        assert_eq!(
            (&result["conflicts"], &result["optimal"]),
            (&9.into(), &true.into())
        );
    }
}

#[test]
fn a_link_does_not_merge_strangers() {
    let folder = Folder::new();
    folder.write("scores.csv", "l,r,p\nu,v,0.8\nw,x,0.7\ny,z,0.97\n");
    folder.write("same.csv", "w,x\n");
    let result = folder.json("solve scores.csv --probabilities --must-link same.csv");
    assert_eq!(result["clusters"], 3);
}

#[test]
fn a_total_with_a_cut_weight_in_it_is_never_optimal() {
    let folder = Folder::new();
    let pairs = "source,target,weight\np,q,-1e28\nq,r,-1e21\np,r,-1e24\nr,s,0.75\ns,p,0.5\n";
    folder.write("pairs.csv", pairs);
    let rows = "p,0,-1e28,-1e24,0.5\nq,-1e28,0,-1e21,0\nr,-1e24,-1e21,0,0.75\ns,0.5,0,0.75,0\n";
    folder.write("matrix.csv", &format!(",p,q,r,s\n{rows}"));
    folder.write("with.csv", "p,q\n");
    for line in [
        "solve pairs.csv --clusters 2",
        "solve matrix.csv --clusters 2",
        "solve pairs.csv --clusters 2 --solver exact",
        "certify pairs.csv --must-link with.csv --certificate proof.csv --output out.csv",
        "verify pairs.csv --must-link with.csv --certificate proof.csv --partition out.csv",
    ] {
        let result = folder.json(line);
        assert!(
            result["optimal"] == false && result["stop"] != "optimal",
            "{line}"
        );
    }
    for line in [
        "solve pairs.csv",
        "solve pairs.csv --clusters 3",
        "certify pairs.csv",
    ] {
        let result = folder.json(line);
        assert_eq!(
            (&result["conflicts"], &result["optimal"]),
            (&0.5.into(), &true.into())
        );
    }
}
