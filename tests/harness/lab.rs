//! A scratch folder to run experiments in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub type Row = BTreeMap<String, String>;

/// Two pairs of friends and a doubtful link; the optimum is 0.25.
pub const FRIENDS: &str = "a,b,weight\nann,bob,2\ncy,di,1.5\nann,cy,-3\nbob,di,0.25\n";

pub struct Lab(TempDir);

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), content).unwrap();
        self
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn rows(&self, file: &str) -> Vec<Row> {
        let text = self.read(file);
        csv::Reader::from_reader(text.as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// One column of a CSV file.
    pub fn column(&self, file: &str, key: &str) -> Vec<String> {
        self.rows(file)
            .into_iter()
            .map(|row| row[key].clone())
            .collect()
    }

    /// The rows of a folder's `runs.csv`, times aside.
    pub fn results(&self, folder: &str) -> Vec<Row> {
        let mut rows = self.rows(&format!("{folder}/runs.csv"));
        rows.iter_mut()
            .for_each(|row| row.retain(|key, _| !key.starts_with("seconds")));
        rows
    }

    /// The logs of a results folder, oldest first.
    pub fn logs(&self, folder: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(folder).join("log"))
            .into_iter()
            .flatten();
        let mut logs: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        logs.retain(|path| path.extension().unwrap() == "jsonl");
        logs.sort();
        logs
    }

    /// How many whole records of runs the folder's logs hold, repeats included.
    pub fn recorded(&self, folder: &str) -> usize {
        let is_run = |line: &&str| {
            serde_json::from_str::<serde_json::Value>(line)
                .is_ok_and(|json| json.get("run").is_some())
        };
        let count = |log| {
            fs::read_to_string(log)
                .unwrap()
                .lines()
                .filter(is_run)
                .count()
        };
        self.logs(folder).iter().map(count).sum()
    }
}

/// A path in the repository.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[cfg(feature = "cli")]
impl Lab {
    pub const PROGRAM: &str = env!("CARGO_BIN_EXE_corrclust");

    /// The program, with arguments that are split at spaces.
    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(Self::PROGRAM);
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a command that must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }

    /// The exit status and standard error of a shell script, in which `$0` is the program.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> (Option<i32>, String) {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", script, Self::PROGRAM])
            .current_dir(self.0.path());
        let output = shell.output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    /// Runs a config into `out`.
    #[track_caller]
    pub fn run(&self, config: &str) -> String {
        self.write("config.toml", config)
            .expect(0, "run config.toml --out out")
    }
}

/// Waits for something that another process does.
#[cfg(all(feature = "cli", unix))]
#[track_caller]
pub fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..60_000 {
        if condition() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("it never happened");
}
