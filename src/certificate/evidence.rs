//! Chooses between a certificate and the inequalities that prove the optimum of the integers.

use super::certify::{Bound, Found, ensure_fits, execute, find};
use crate::oracle::{Gcd, ensure_run_fits};
use crate::paper::{self, signatures::Signatures};
use crate::solver::first_partition;
use crate::{
    Constraints, Executor, Instance, Oracle, Partition, Result, Run, Tally, Total, Weight,
};

/// What [`Instance::certify_by`] may rest its bound on.
///
/// The choice matters only for the integers from 2 on, with no constraints. The inequalities of
/// docs/optimality.md prove their optimum far sooner than a search does, but leave no certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// A certificate, as from [`Instance::certify`].
    Certificate,
    /// A certificate if one would fit in memory, and otherwise the inequalities.
    CertificateIfItFits,
    /// The inequalities wherever they apply, and otherwise a certificate.
    Quickest,
}

impl Instance {
    /// Finds a lower bound as [`certify`](Self::certify) does, with this kind of evidence.
    /// [`Bound::has_certificate`] tells which it gave. A cancellation stops the inequalities, and a
    /// time limit does not.
    ///
    /// ```
    /// use corrclust::{Executor, Instance, ReadOptions, certificate::Evidence};
    ///
    /// let integers = Instance::open("gcd:500", &ReadOptions::default())?;
    /// let bound = integers.certify_by(Evidence::Quickest, Executor::new())?;
    /// assert!(bound.is_optimal() && !bound.has_certificate());
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`certify`](Self::certify).
    pub fn certify_by(&self, evidence: Evidence, executor: Executor) -> Result<Bound> {
        let Some(integers) = self.integers_for(evidence) else {
            return self.certify(executor);
        };
        let prove = |constraints: &Constraints, given: Option<Partition>, run: &mut Run| {
            let is_cancelled = || run.is_cancelled();
            let found = match self.optimum_by_inequalities(constraints, &is_cancelled)? {
                Some(optimum) => Found::by_inequalities(optimum),
                None if constraints.is_empty() && is_cancelled() => Found::default(),
                None => {
                    ensure_fits(self, 0)?;
                    return find(&Signatures::new(integers), constraints, given, run);
                }
            };
            let solve =
                || ensure_run_fits(self).and_then(|()| first_partition(self.any(), None, 1.0, run));
            Ok((given.map_or_else(solve, Ok)?, found))
        };
        execute(&Unmetered(self), executor, &prove)
    }

    /// Refuses now what is sure to be too large, before a partition of it is built.
    #[cfg(feature = "cli")]
    pub(crate) fn ensure_certifiable(&self, evidence: Evidence) -> Result<()> {
        match self.integers_for(evidence) {
            Some(_) => Ok(()),
            None => ensure_fits(self, 0),
        }
    }

    /// The optimum, if the inequalities apply and `should_stop` lets them finish.
    pub(crate) fn optimum_by_inequalities(
        &self,
        constraints: &Constraints,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Total>> {
        match self.gcd().filter(|_| constraints.is_empty()) {
            Some(integers) => paper::optimum(integers, should_stop),
            None => Ok(None),
        }
    }

    /// The integers, if this is an interval of them and the inequalities are to be tried.
    fn integers_for(&self, evidence: Evidence) -> Option<&Gcd> {
        // A certificate has a row for about each conflict of a good partition.
        let fits = |integers| {
            ensure_fits(self, 0)?;
            ensure_fits(self, paper::spf_conflicts(integers)?.conflicts)
        };
        self.gcd().filter(|&integers| match evidence {
            Evidence::Certificate => false,
            Evidence::CertificateIfItFits => fits(integers).is_err(),
            Evidence::Quickest => true,
        })
    }
}

/// An instance for which the executor asks for no memory. A given partition is only recounted, which
/// takes far less than solving, so each stage asks for its own.
struct Unmetered<'a>(&'a Instance);

impl Oracle for Unmetered<'_> {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        self.0.weight(a, b)
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        self.0.conflicts(partition)
    }

    fn tally(&self) -> impl Tally {
        self.0.any().tally()
    }

    fn memory(&self) -> u64 {
        0
    }
}
