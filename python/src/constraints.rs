//! Constraints from files and from memory, as one.

use std::path::PathBuf;

use corrclust::{ConstraintOptions, Error, Instance, Note, Oracle, Partition, Result, interop};
use pyo3::prelude::*;

use crate::frame::Frame;

/// The attributes of `corrclust._constraints.Constraints`.
#[derive(FromPyObject)]
pub struct Constraints {
    must_link_file: Option<PathBuf>,
    cannot_link_file: Option<PathBuf>,
    one_per_file: Option<PathBuf>,
    one_per_source: bool,
    clusters: String,
    size: String,
    must_link: Vec<(usize, usize)>,
    cannot_link: Vec<(usize, usize)>,
    one_per: Vec<(usize, usize)>,
    frames: Vec<(String, Frame)>,
}

impl Constraints {
    pub fn of(self, instance: &Instance) -> Result<(corrclust::Constraints, Vec<Note>)> {
        let mut options = ConstraintOptions::default();
        options.must_link = self.must_link_file;
        options.cannot_link = self.cannot_link_file;
        options.one_per = self.one_per_file;
        options.one_per_source = self.one_per_source;
        options.clusters = self.clusters.parse()?;
        options.size = self.size.parse()?;
        let (read, mut notes) = instance.constraints(&options)?;
        let linked = read.must_link(self.must_link).cannot_link(self.cannot_link);
        let mut all = linked.one_per(self.one_per);
        for (argument, frame) in self.frames {
            let more;
            (all, more) = interop::constrain(instance, all, frame.0, &argument)?;
            notes.extend(more);
        }
        all.check(instance.vertices(), &|vertex| instance.name(vertex))?;
        Ok((all, notes))
    }
}

/// A sentence for each constraint that the partition breaks.
pub fn broken(
    constraints: &corrclust::Constraints,
    partition: &Partition,
    instance: &Instance,
) -> Vec<String> {
    let violations = constraints.violations(partition).into_iter();
    (violations.map(|violation| violation.describe(&|vertex| instance.name(vertex)))).collect()
}

/// A bound under constraints says nothing of a partition that breaks them.
pub fn ensure_met(
    constraints: &corrclust::Constraints,
    partition: &Partition,
    instance: &Instance,
) -> Result<()> {
    match broken(constraints, partition, instance).first() {
        Some(first) => Err(Error::input(format!(
            "the partition breaks a constraint: {first}"
        ))),
        None => Ok(()),
    }
}
