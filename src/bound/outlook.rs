//! Whether a search is on course to close its gap.

/// The gap, noted each time that the work has doubled.
#[derive(Default)]
pub(super) struct Outlook {
    gaps: Vec<f64>,
    next_work: u64,
}

impl Outlook {
    pub(super) fn note(&mut self, work: u64, gap: f64) {
        if work >= self.next_work {
            self.gaps.push(gap);
            self.next_work = work.saturating_mul(2);
        }
    }

    /// What the last three quarters of the work have taken off the gap.
    pub(super) fn gain(&self) -> Option<f64> {
        let [earlier, _, now] = self.gaps.last_chunk()?;
        Some(earlier - now)
    }

    /// How many more times the work must double, if each doubling gains what the last two did. That
    /// is about how a tree of cases behaves, and the root does better.
    pub(super) fn doublings(&self) -> f64 {
        match self.gain().zip(self.gaps.last()) {
            Some((gain, gap)) if gain > 0.0 => 2.0 * gap / gain,
            Some(_) => f64::INFINITY,
            None => 0.0,
        }
    }
}
