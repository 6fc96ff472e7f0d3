//! A results folder as a report sees it: the plan, and the record of each planned run.

use std::path::{Path, PathBuf};

use super::machine::Machine;
use super::manifest::{Manifest, PlannedRun};
use super::record::RunRecord;
use super::store::History;
use crate::error::Result;
use crate::number::Decimal;

pub(crate) struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    history: History,
}

impl Results {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        Ok(Self {
            folder: folder.to_owned(),
            manifest,
            history: History::read(folder)?,
        })
    }

    /// Every planned run, with its record unless it is missing. Records of runs that the plan no
    /// longer holds stay in the logs, unseen.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&PlannedRun, Option<&RunRecord>)> {
        self.manifest.runs.iter().map(|run| (run, self.record(run)))
    }

    pub(crate) fn record(&self, run: &PlannedRun) -> Option<&RunRecord> {
        self.history.records.get(&run.key)
    }

    pub(crate) fn lower_bound(&self, instance: usize) -> Option<Decimal> {
        let key = self.manifest.instances[instance].bound.as_ref()?;
        self.history.bounds.get(key).copied()
    }

    /// The machines that have written to the folder.
    pub(crate) fn machines(&self) -> impl Iterator<Item = &Machine> {
        self.history.machines.iter()
    }
}
