//! What the log keeps of a run. Fields may be added, with defaults.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::Partition;
use crate::number::Decimal;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RunRecord {
    pub key: String,
    /// When the run ended, in microseconds since 1970.
    pub ended: u64,
    pub status: Status,
    pub seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<Answer>,
    /// Why the run failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Done,
    Interrupted,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// Recounted from the partition.
    pub conflicts: Decimal,
    pub stop: String,
    /// Each cluster size that occurs, ascending, with its number of clusters.
    pub sizes: Vec<(usize, usize)>,
    /// The best total so far against seconds, ending at `conflicts`.
    pub trace: Vec<(f64, Decimal)>,
    /// The saved partition, relative to the results folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partition: Option<String>,
    /// Where the partition is kept for the solvers that start from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept: Option<KeptPartition>,
    /// The lower bound that the solver proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Decimal>,
    /// What the solver counted, by name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counts: Vec<(String, u64)>,
}

/// A place in the `.labels` file beside a log.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KeptPartition {
    pub log: String,
    pub offset: u64,
}

/// A verified lower bound on an instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub key: String,
    pub lower_bound: Decimal,
    /// Whether some partition is known to meet it.
    #[serde(default)]
    pub optimal: bool,
}

impl RunRecord {
    pub(super) fn new(key: &str, status: Status, elapsed: Duration) -> Self {
        let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            key: key.to_owned(),
            ended: since_1970.as_micros() as u64,
            status,
            seconds: seconds(elapsed),
            answer: None,
            error: None,
        }
    }

    /// The answer of a run that was neither cut short nor failed.
    pub(crate) fn finished(&self) -> Option<&Answer> {
        self.answer.as_ref().filter(|_| self.status == Status::Done)
    }

    /// Of two records of one run, a finished one counts before any other, then the later one.
    pub(super) fn supersedes(&self, other: &Self) -> bool {
        let rank = |record: &Self| (record.status == Status::Done, record.ended);
        rank(self) > rank(other)
    }
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Interrupted => "interrupted",
            Self::Failed => "failed",
        }
    }
}

impl Answer {
    /// `trace` must end at `conflicts`.
    pub(super) fn new(
        partition: &Partition,
        conflicts: Decimal,
        stop: String,
        trace: Vec<(f64, Decimal)>,
    ) -> Self {
        // A partition of n vertices has at most √(2n) different sizes.
        let mut sizes: Vec<(usize, usize)> = Vec::new();
        for size in partition.sizes() {
            match sizes.binary_search_by_key(&size, |&(size, _)| size) {
                Ok(found) => sizes[found].1 += 1,
                Err(gap) => sizes.insert(gap, (size, 1)),
            }
        }
        Self {
            conflicts,
            stop,
            sizes,
            trace,
            partition: None,
            kept: None,
            lower_bound: None,
            counts: Vec::new(),
        }
    }

    /// The lower bound that the run proved. Version 0.1.0 recorded one only as the reason to stop.
    pub(crate) fn proved_bound(&self) -> Option<Decimal> {
        self.lower_bound
            .or((self.stop == "optimal").then_some(self.conflicts))
    }

    pub(crate) fn clusters(&self) -> usize {
        self.sizes.iter().map(|&(_, clusters)| clusters).sum()
    }

    pub(crate) fn largest_cluster(&self) -> usize {
        self.sizes.last().map_or(0, |&(size, _)| size)
    }

    pub(crate) fn seconds_to_best(&self) -> f64 {
        self.trace.last().map_or(0.0, |&(seconds, _)| seconds)
    }
}

/// To the microsecond, which keeps the log short.
pub(super) fn seconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1e6
}
