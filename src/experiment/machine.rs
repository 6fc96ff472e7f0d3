//! The program and hardware behind a set of runs.

use std::{env, fmt, fs, thread};

use serde::{Deserialize, Serialize};

use crate::memory;
use crate::number::counted;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Machine {
    /// The version of corrclust.
    pub version: String,
    pub system: String,
    pub processor: Option<String>,
    /// The cores that the process was allowed.
    pub cores: usize,
    /// In bytes.
    pub memory: Option<u64>,
}

impl Machine {
    pub(super) fn this() -> Self {
        let kibibytes = field("/proc/meminfo", "MemTotal")
            .and_then(|total| total.trim_end_matches(" kB").parse::<u64>().ok());
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            system: format!("{} {}", env::consts::OS, env::consts::ARCH),
            processor: field("/proc/cpuinfo", "model name"),
            cores: thread::available_parallelism().map_or(1, usize::from),
            memory: kibibytes.map(|kibibytes| kibibytes * 1024),
        }
    }
}

/// The value on the first `name: value` line of a file.
fn field(path: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields
        .find(|(key, _)| key.trim() == name)
        .map(|(_, value)| value.trim().to_owned())
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "corrclust {} on {}", self.version, self.system)?;
        if let Some(processor) = &self.processor {
            write!(f, ", {processor}")?;
        }
        write!(f, ", {}", counted(self.cores, "core"))?;
        self.memory
            .map_or(Ok(()), |bytes| write!(f, ", {}", memory::describe(bytes)))
    }
}
