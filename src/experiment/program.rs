//! An outside program as a solver: export the instance, run the command, read its partition.
//!
//! No shell is involved, and nothing the program says is believed but the partition itself.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::names::fill;
use crate::format::{Names, export, partition_file};
use crate::threads::locked;
use crate::{Error, Format, Instance, Oracle, Partition, Result};

pub(super) const PLACEHOLDERS: [&str; 5] = ["instance", "output", "seed", "time_limit", "threads"];
pub(super) const DEFAULT_GRACE: Duration = Duration::from_secs(5);

/// How numerical libraries are told their number of threads.
const THREAD_VARIABLES: [&str; 4] = [
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "RAYON_NUM_THREADS",
];
const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// How much of the end of standard error is searched for the cause of a failure.
const LAST_WORDS: u64 = 400;

#[derive(Clone)]
pub(super) struct Program {
    /// The program and its arguments, with placeholders.
    pub words: Vec<String>,
    /// It gets the first of these that can hold the instance.
    pub formats: Vec<Format>,
    /// Time beyond the limit, for starting, reading and writing.
    pub grace: Duration,
    pub directory: PathBuf,
}

impl Program {
    /// The program's partition, and the time from its start to its exit.
    pub(super) fn run(
        &self,
        instance: &Instance,
        exports: &Exports,
        limit: Option<Duration>,
        threads: usize,
        seed: u64,
        cancel: &AtomicBool,
    ) -> Result<(Partition, Duration)> {
        let export = exports.first_of(&self.formats, instance)?;
        let scratch = scratch_folder()?;
        let (output, errors) = (
            scratch.path().join("partition.csv"),
            scratch.path().join("errors"),
        );
        let threads = threads.to_string();
        let values = [
            export.path.to_string_lossy().into(),
            output.to_string_lossy().into(),
            seed.to_string(),
            limit.unwrap_or_default().as_secs_f64().to_string(),
            threads.clone(),
        ];
        let values: Vec<_> = PLACEHOLDERS
            .map(String::from)
            .into_iter()
            .zip(values)
            .collect();
        let mut command = self.command(&values);
        let mentions = |placeholder| self.words.iter().any(|word| word.contains(placeholder));
        command
            .envs(THREAD_VARIABLES.map(|variable| (variable, &threads)))
            .stdin(if mentions("{instance}") {
                Stdio::null()
            } else {
                File::open(&export.path)?.into()
            })
            .stdout(if mentions("{output}") {
                Stdio::null()
            } else {
                File::create(&output)?.into()
            })
            .stderr(File::create(&errors)?);

        let began = Instant::now();
        let allowed = limit.map(|limit| limit.saturating_add(self.grace));
        let started = Group::spawn(command);
        let group = started
            .map_err(|error| Error::solver(format!("cannot start {}: {error}", self.words[0])))?;
        let status = group.wait(|| {
            cancel.load(Ordering::Relaxed)
                || allowed.is_some_and(|allowed| began.elapsed() > allowed)
        })?;
        let elapsed = began.elapsed();
        let failure = match status {
            None => "killed, being past its time limit and grace".into(),
            Some(status) if !status.success() => format!("ended with {status}"),
            Some(_) if !output.is_file() => "ended without writing a partition".into(),
            Some(_) => return Ok((export.read_answer(&output, instance)?, elapsed)),
        };
        Err(Error::solver(match last_words(&errors) {
            Some(words) => format!("{failure}: {words}"),
            None => failure,
        }))
    }

    fn command(&self, values: &[(String, String)]) -> Command {
        // A bare name is looked up in PATH; a path is relative to the program's directory.
        let program = Path::new(&self.words[0]);
        let is_path = program.components().count() > 1;
        let mut command = Command::new(if is_path {
            self.directory.join(program)
        } else {
            program.into()
        });
        command
            .args(self.words[1..].iter().map(|word| fill(word, values)))
            .current_dir(&self.directory);
        command
    }
}

/// A child and all that it starts. Dropping it kills whatever is left of them.
struct Group(Child);

impl Group {
    fn spawn(mut command: Command) -> std::io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().map(Self)
    }

    /// The child's exit status, or `None` if it had to be given up on.
    fn wait(mut self, give_up: impl Fn() -> bool) -> Result<Option<ExitStatus>> {
        loop {
            let status = self.0.try_wait()?;
            if status.is_some() || give_up() {
                return Ok(status);
            }
            thread::sleep(POLL_INTERVAL);
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // These fail only when there is nothing left to kill.
        #[cfg(unix)]
        let _ = nix::sys::signal::killpg(
            nix::unistd::Pid::from_raw(self.0.id() as i32),
            nix::sys::signal::SIGKILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The last line that the program wrote to standard error.
fn last_words(errors: &Path) -> Option<String> {
    let mut file = File::open(errors).ok()?;
    let start = file.metadata().ok()?.len().saturating_sub(LAST_WORDS);
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(start))
        .and_then(|_| file.read_to_end(&mut tail))
        .ok()?;
    String::from_utf8_lossy(&tail)
        .trim()
        .lines()
        .next_back()
        .map(Into::into)
}

fn scratch_folder() -> Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("corrclust-").tempdir();
    folder.map_err(|error| Error::io(std::env::temp_dir(), error))
}

/// The files made of one instance, each made once and removed with this.
#[derive(Default)]
pub(super) struct Exports(Mutex<Vec<(Format, Result<Arc<Export>>)>>);

impl Exports {
    fn first_of(&self, formats: &[Format], instance: &Instance) -> Result<Arc<Export>> {
        let mut made = locked(&self.0);
        let mut refusal = Error::input("no format is given");
        for &format in formats {
            let at = made
                .iter()
                .position(|(known, _)| *known == format)
                .unwrap_or_else(|| {
                    made.push((format, Export::new(instance, format).map(Arc::new)));
                    made.len() - 1
                });
            match &made[at].1 {
                Ok(export) => return Ok(Arc::clone(export)),
                Err(error) => refusal = error.clone(),
            }
        }
        Err(refusal.context("cannot export the instance"))
    }
}

struct Export {
    path: PathBuf,
    /// What the file calls the vertices, if the format has numbers of its own for them.
    numbers: Option<Names>,
    _folder: TempDir,
}

impl Export {
    fn new(instance: &Instance, format: Format) -> Result<Self> {
        let folder = scratch_folder()?;
        let path = folder.path().join(format!("instance.{format}"));
        instance.export(format, &path)?;
        let first = export::renumbers_from(&instance.graph().names, format);
        let numbers = first.map(|first| Names::Range {
            first,
            count: instance.vertices(),
        });
        Ok(Self {
            path,
            numbers,
            _folder: folder,
        })
    }

    fn read_answer(&self, answer: &Path, instance: &Instance) -> Result<Partition> {
        let names = self.numbers.as_ref().unwrap_or(&instance.graph().names);
        partition_file::read(File::open(answer)?, names)
            .map_err(|error| error.context("its answer"))
    }
}
