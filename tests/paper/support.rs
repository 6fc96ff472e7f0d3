//! Runs the binary in a folder of its own.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Output {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("corrclust");
        let output = command
            .current_dir(self.0.path())
            .args(line.split(' '))
            .output()
            .unwrap();
        Output {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The JSON of a command that must succeed.
    pub fn json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        assert_eq!(output.status, 0, "{line}: {}{}", output.out, output.err);
        serde_json::from_str(&output.out).unwrap()
    }
}
