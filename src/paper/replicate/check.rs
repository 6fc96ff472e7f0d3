//! One claim of the paper, beside what was computed for it.

use std::fmt::Display;

use serde::Serialize;

use super::published::Published;

/// What each group of checks is given.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) paper: &'a Published,
    pub(super) is_quick: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Confirmed,
    /// The paper is wrong as printed, in a way that is known and does not harm its results.
    Slip,
    Mismatch,
    Skipped,
}

/// One claim of the paper, beside what was computed.
#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub(crate) claim: String,
    pub(crate) published: String,
    pub(crate) computed: String,
    pub(crate) verdict: Verdict,
    /// The time taken, where the paper says what it took then.
    pub(crate) seconds: Option<f64>,
}

/// What a claim about all cases prints as.
pub(super) const HOLDS: &str = "holds";

impl Check {
    pub(super) fn new(
        claim: impl Display,
        published: impl Display,
        computed: impl Display,
        agree: bool,
    ) -> Self {
        Self {
            claim: claim.to_string(),
            published: published.to_string(),
            computed: computed.to_string(),
            verdict: if agree {
                Verdict::Confirmed
            } else {
                Verdict::Mismatch
            },
            seconds: None,
        }
    }

    pub(super) fn equal<T: Display + PartialEq>(
        claim: impl Display,
        published: T,
        computed: T,
    ) -> Self {
        Self::new(claim, &published, &computed, published == computed)
    }

    /// A claim about all the cases, which come smallest first. Each yields a description of itself
    /// if it is a counterexample. It is a mismatch to have no case at all.
    pub(super) fn for_all(
        claim: impl Display,
        cases: impl IntoIterator<Item = Option<String>>,
    ) -> Self {
        let mut count = 0;
        match cases.into_iter().inspect(|_| count += 1).flatten().next() {
            Some(first) => Self::new(claim, HOLDS, format_args!("fails first at {first}"), false),
            None => Self::new(
                claim,
                HOLDS,
                format_args!("{HOLDS} in all {count} cases"),
                count > 0,
            ),
        }
    }

    pub(super) fn skipped(claim: impl Display, published: impl Display) -> Self {
        Self {
            verdict: Verdict::Skipped,
            ..Self::new(claim, published, "", true)
        }
    }

    /// Makes a mismatch a slip, provided that the known explanation of it has been seen to hold.
    pub(super) fn slip_if(mut self, is_explained: bool) -> Self {
        if self.verdict == Verdict::Mismatch && is_explained {
            self.verdict = Verdict::Slip;
        }
        self
    }

    pub(super) fn is_confirmed(&self) -> bool {
        self.verdict == Verdict::Confirmed
    }
}

/// `None` if a case holds, and its description if not.
pub(super) fn unless(holds: bool, case: impl FnOnce() -> String) -> Option<String> {
    (!holds).then(case)
}

pub(super) fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_about_all_cases_names_the_first_that_fails() {
        let below = |limit| {
            Check::for_all(
                "",
                (1..10).map(|n| unless(n < limit, || format!("n = {n}"))),
            )
        };
        assert_eq!(below(4).computed, "fails first at n = 4");
        assert!(below(10).is_confirmed() && !below(9).is_confirmed());
        assert!(!Check::for_all("", []).is_confirmed());
    }
}
