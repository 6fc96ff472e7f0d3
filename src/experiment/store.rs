//! The logs of a results folder.
//!
//! Each process appends to a log of its own and nothing is ever rewritten, so processes need no
//! locks, even on a network file system. A record is one line of JSON handed to the system in one
//! write, which no kill of the process can take back. A line torn by a full disk or a power cut
//! does not parse, and its run is simply done again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};

use super::machine::Machine;
use super::record::{Bound, KeptPartition, RunRecord};
use crate::error::{Error, Result};
use crate::files::create_folder;
use crate::number::Decimal;
use crate::partition::Partition;
use crate::threads::locked;

const FOLDER: &str = "log";
/// Bytes held back against a full disk: room for a few dozen of the longest records.
const RESERVE: usize = 256 << 10;
/// Runs that end closer together than this share one flush to the disk.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Line {
    Machine(Machine),
    Run(Box<RunRecord>),
    Bound(Bound),
}

/// All the logs of a folder, merged.
#[derive(Default)]
pub(super) struct History {
    pub records: HashMap<String, RunRecord>,
    /// Each with whether it is the optimum.
    pub bounds: HashMap<String, (Decimal, bool)>,
    /// Ascending, and each once.
    pub machines: Vec<Machine>,
}

impl History {
    pub(super) fn read(results: &Path) -> Result<Self> {
        let mut history = Self::default();
        let folder = results.join(FOLDER);
        if !folder.exists() {
            return Ok(history);
        }
        let failed = |error| Error::io(&folder, error);
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let path = entry.map_err(failed)?.path();
            if path
                .extension()
                .is_some_and(|extension| extension == "jsonl")
            {
                history
                    .merge(&path)
                    .map_err(|error| Error::io(&path, error))?;
            }
        }
        Ok(history)
    }

    fn merge(&mut self, log: &Path) -> io::Result<()> {
        for line in BufReader::new(File::open(log)?).split(b'\n') {
            match serde_json::from_slice(&line?) {
                Ok(Line::Machine(machine)) => {
                    if let Err(gap) = self.machines.binary_search(&machine) {
                        self.machines.insert(gap, machine);
                    }
                }
                Ok(Line::Run(record)) => {
                    if self
                        .records
                        .get(&record.key)
                        .is_none_or(|held| record.supersedes(held))
                    {
                        self.records.insert(record.key.clone(), *record);
                    }
                }
                Ok(Line::Bound(bound)) => {
                    let found = (bound.lower_bound, bound.optimal);
                    let held = self.bounds.entry(bound.key).or_insert(found);
                    *held = found.max(*held);
                }
                Err(_torn) => {}
            }
        }
        Ok(())
    }
}

/// This process's log, and beside it the partitions that chained solvers start from.
pub(super) struct Log {
    path: PathBuf,
    lines: Mutex<Lines>,
    labels: Mutex<Option<File>>,
}

struct Lines {
    file: File,
    synced: Instant,
    /// A nameless file that holds room on the disk, until it is needed for the last records.
    reserve: Option<File>,
}

impl Lines {
    fn append(&mut self, line: &[u8]) -> io::Result<()> {
        if let Err(error) = self.file.write_all(line) {
            // The error stops the experiment, but this run and those under way can still be saved.
            self.reserve = None;
            let _ = self.file.write_all(&[b"\n", line].concat());
            return Err(error);
        }
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

impl Log {
    pub(super) fn create(results: &Path, machine: &Machine) -> Result<Self> {
        let folder = results.join(FOLDER);
        create_folder(&folder)?;
        // Creation is exclusive, so a clash of names only costs another try.
        let (file, path) = loop {
            let now = humantime::format_rfc3339_micros(SystemTime::now()).to_string();
            let stamp = now.replace([':', '-', '.'], "");
            let path = folder.join(format!("{stamp}-{}.jsonl", std::process::id()));
            match File::create_new(&path) {
                Ok(file) => break (file, path),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(Error::io(&path, error)),
            }
        };
        let lines = Mutex::new(Lines {
            file,
            synced: Instant::now(),
            reserve: None,
        });
        let log = Self {
            path,
            lines,
            labels: Mutex::default(),
        };
        log.append(&Line::Machine(machine.clone()))?;
        let filled = |mut file: File| file.write_all(&vec![0xff; RESERVE]).map(|()| file);
        locked(&log.lines).reserve = tempfile::tempfile_in(&folder).and_then(filled).ok();
        Ok(log)
    }

    pub(super) fn append(&self, line: &Line) -> Result<()> {
        let write = || {
            let mut bytes = serde_json::to_vec(line)?;
            bytes.push(b'\n');
            locked(&self.lines).append(&bytes)
        };
        write().map_err(|error| Error::io(&self.path, error))
    }

    /// Appends a partition as one little-endian `u32` a vertex.
    pub(super) fn keep(&self, partition: &Partition) -> Result<KeptPartition> {
        let path = self.path.with_extension("labels");
        let write = || {
            let mut labels = locked(&self.labels);
            let file = match &mut *labels {
                Some(file) => file,
                none => none.insert(File::create(&path)?),
            };
            let offset = file.stream_position()?;
            let mut writer = BufWriter::new(file);
            for label in partition.as_slice() {
                writer.write_all(&label.to_le_bytes())?;
            }
            writer.flush().map(|()| offset)
        };
        let offset = write().map_err(|error| Error::io(&path, error))?;
        let log = self
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(KeptPartition { log, offset })
    }

    pub(super) fn close(self) -> Result<()> {
        let synced = locked(&self.lines).file.sync_data();
        synced.map_err(|error| Error::io(&self.path, error))
    }
}

impl KeptPartition {
    fn path(&self, results: &Path) -> PathBuf {
        results
            .join(FOLDER)
            .join(&self.log)
            .with_extension("labels")
    }

    pub(super) fn exists(&self, results: &Path, vertices: usize) -> bool {
        let end = self.offset.saturating_add(4 * vertices as u64);
        fs::metadata(self.path(results)).is_ok_and(|file| file.len() >= end)
    }

    /// The partition, unless the file no longer holds one with that many vertices and clusters.
    pub(super) fn read(
        &self,
        results: &Path,
        vertices: usize,
        clusters: usize,
    ) -> Option<Partition> {
        let mut file = BufReader::new(File::open(self.path(results)).ok()?);
        file.seek(SeekFrom::Start(self.offset)).ok()?;
        let mut labels = Vec::with_capacity(vertices);
        for _ in 0..vertices {
            let mut bytes = [0; 4];
            file.read_exact(&mut bytes).ok()?;
            labels.push(Some(u32::from_le_bytes(bytes)).filter(|&l| (l as usize) < clusters)?);
        }
        Some(Partition::from_raw(labels)).filter(|partition| partition.clusters() == clusters)
    }
}
