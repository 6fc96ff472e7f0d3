//! Times whole commands in *sieves*: the time of a plain one-thread smallest-prime-factor sieve to
//! n0 over a 32-bit array, the fastest of five in the same run.
//!
//! `cargo bench --bench sieves [-- WORD]` runs the commands that contain the word.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const N0: usize = 111_546_435;

const COMMANDS: [&str; 17] = [
    "solve gcd:1e7 --solver greedy",
    "solve gcd:1e8 --solver greedy",
    "solve gcd:n0 --solver greedy",
    "solve gcd:1e7 --solver auto",
    "solve gcd:1e8 --solver auto",
    "solve gcd:n0 --solver auto",
    "solve gcd:1e7 --solver local-search",
    "solve gcd:1e8 --solver local-search",
    "solve gcd:n0 --solver local-search",
    "solve gcd:1e7 --solver annealing",
    "solve gcd:1e8 --solver annealing",
    "solve gcd:n0 --solver annealing",
    "solve gcd:1e6 --solver pivot",
    "solve gcd:2e4 --solver contraction",
    "solve gcd:111546434 --solver greedy",
    "evaluate gcd:1e12 --partition spf",
    "run configs/paper.toml --out",
];

fn sieve() -> Duration {
    let started = Instant::now();
    let mut smallest = vec![0u32; N0 + 1];
    for p in 2..=N0 {
        if smallest[p] == 0 {
            smallest[p] = p as u32;
            for multiple in (p * p..=N0).step_by(p) {
                if smallest[multiple] == 0 {
                    smallest[multiple] = p as u32;
                }
            }
        }
    }
    black_box(smallest);
    started.elapsed()
}

/// The most memory that a process has held so far, in KiB, where the system tells.
fn peak_memory(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

fn main() -> std::io::Result<()> {
    let word = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let fastest = (1..5).fold(sieve(), |fastest, _| fastest.min(sieve()));
    println!("one sieve: {fastest:.2?} (the fastest of five)");
    for line in COMMANDS
        .iter()
        .filter(|line| line.contains(word.as_deref().unwrap_or("")))
    {
        let results = tempfile::tempdir()?;
        let started = Instant::now();
        let mut child = Command::new(env!("CARGO_BIN_EXE_corrclust"))
            .args(line.split(' '))
            .args(line.ends_with("--out").then(|| results.path()))
            .stderr(Stdio::null())
            .spawn()?;
        let mut peak = 0;
        let status = loop {
            peak = peak_memory(child.id()).unwrap_or(peak);
            match child.try_wait()? {
                Some(status) => break status,
                None => sleep(Duration::from_millis(5)),
            }
        };
        assert!(status.success(), "{line}: {status}");
        let time = started.elapsed();
        let (sieves, gibibytes) = (time.div_duration_f64(fastest), peak as f64 / 1_048_576.0);
        println!("=> {line}: {time:.2?}, {sieves:.1} sieves, {gibibytes:.2} GiB\n");
    }
    Ok(())
}
