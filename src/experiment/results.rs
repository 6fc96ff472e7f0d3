//! A results folder as a report sees it: the plan, and the record of each planned run.

use std::path::{Path, PathBuf};

use super::machine::Machine;
use super::manifest::{Manifest, PlannedRun};
use super::record::RunRecord;
use super::store::History;
use crate::number::Decimal;
use crate::{Result, memory};

/// What a run's record and its rows in the tables take, with a short trace.
const BYTES_FOR_A_RUN: u64 = 3000;
/// What the statistics of one solver on one instance take.
const BYTES_FOR_A_SAMPLE: u64 = 5000;

pub(crate) struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    /// For each instance.
    pub targets: Vec<Target>,
    history: History,
}

/// What is known of an instance's optimum, from the table of best-known totals and from the runs.
#[derive(Clone, Default)]
pub(crate) struct Target {
    /// The table's total, or an optimum that was proved here if that is lower.
    pub best_known: Option<Decimal>,
    /// Whether `best_known` is optimal.
    pub is_proved: bool,
    /// The least total of any finished run.
    pub best_found: Option<Decimal>,
    /// The highest bound that any run or `lower_bounds` has proved.
    pub lower_bound: Option<Decimal>,
}

/// The highest total that counts as reaching `target`.
pub(crate) fn with_slack(target: Decimal) -> Decimal {
    /// A total with this many places is taken to have been rounded to them.
    const ROUNDED_PLACES: i32 = 6;
    let places = target.places();
    target + Decimal::new(if places >= ROUNDED_PLACES { 5 } else { 0 }, -places - 1)
}

/// Whether `a` lies below `b` by more than the rounding of either.
fn is_below(a: Decimal, b: Decimal) -> bool {
    with_slack(a) < b && a + (with_slack(b) - b) < b
}

impl Results {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        let what = format!("the report of {}", manifest.size());
        let runs = manifest.runs.len() as u64;
        let samples = runs.min(manifest.instances.len() as u64 * manifest.solvers.len() as u64);
        memory::ensure(runs * BYTES_FOR_A_RUN + samples * BYTES_FOR_A_SAMPLE, what)?;
        let mut results = Self {
            folder: folder.to_owned(),
            manifest,
            targets: Vec::new(),
            history: History::read(folder)?,
        };
        results.targets = results.find_targets();
        Ok(results)
    }

    fn find_targets(&self) -> Vec<Target> {
        let mut targets = vec![Target::default(); self.manifest.instances.len()];
        for (run, record) in self.runs() {
            let target = &mut targets[run.instance];
            if let Some(answer) = record.and_then(RunRecord::finished) {
                target.best_found = least(target.best_found, Some(answer.conflicts));
                target.lower_bound = target.lower_bound.max(answer.proved_bound());
            }
        }
        for (index, target) in targets.iter_mut().enumerate() {
            let instance = &self.manifest.instances[index];
            target.lower_bound = target.lower_bound.max(self.lower_bound(index));
            let is_reached = target.best_found == target.lower_bound
                || self.bound(index).is_some_and(|(_, optimal)| optimal);
            let optimum = target.lower_bound.filter(|_| is_reached);
            target.best_known = least(instance.best_known, optimum);
            let is_met = |(bound, known)| !is_below(bound, known) && !is_below(known, bound);
            let is_proved_here = target
                .lower_bound
                .zip(target.best_known)
                .is_some_and(is_met);
            target.is_proved =
                is_proved_here || (instance.proved && self.contradiction(index, target).is_none());
        }
        targets
    }

    /// How the runs refute an instance's row in the table, which then is hardly of that instance.
    fn contradiction(&self, index: usize, target: &Target) -> Option<String> {
        let instance = &self.manifest.instances[index];
        let (name, stated) = (&instance.name, instance.best_known?);
        if let Some(bound) = target.lower_bound.filter(|&bound| is_below(stated, bound)) {
            return Some(format!(
                "{name}: the best-known total {stated} is below the proved bound {bound}"
            ));
        }
        let found = target
            .best_found
            .filter(|&found| instance.proved && is_below(found, stated))?;
        Some(format!(
            "{name}: a run found {found}, below the {stated} that is listed as optimal"
        ))
    }

    /// What the runs show to be wrong with the best-known totals.
    pub(crate) fn contradictions(&self) -> Vec<String> {
        let targets = self.targets.iter().enumerate();
        targets
            .filter_map(|(index, target)| self.contradiction(index, target))
            .collect()
    }

    /// Every planned run, with its record unless it is missing. Records of runs that the plan no
    /// longer holds stay in the logs, unseen.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&PlannedRun, Option<&RunRecord>)> {
        self.manifest.runs.iter().map(|run| (run, self.record(run)))
    }

    pub(crate) fn record(&self, run: &PlannedRun) -> Option<&RunRecord> {
        self.history.records.get(&run.key)
    }

    /// The bound that `lower_bounds` found.
    pub(crate) fn lower_bound(&self, instance: usize) -> Option<Decimal> {
        Some(self.bound(instance)?.0)
    }

    fn bound(&self, instance: usize) -> Option<(Decimal, bool)> {
        let key = self.manifest.instances[instance].bound.as_ref()?;
        self.history.bounds.get(key).copied()
    }

    /// The machines that have written to the folder.
    pub(crate) fn machines(&self) -> impl Iterator<Item = &Machine> {
        self.history.machines.iter()
    }
}

fn least(a: Option<Decimal>, b: Option<Decimal>) -> Option<Decimal> {
    a.into_iter().chain(b).min()
}
