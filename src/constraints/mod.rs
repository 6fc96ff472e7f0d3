//! Hard constraints on a partition. `docs/constraints.md` is the manual.
//!
//! [`Constraints`] holds them as they were given. [`contradiction`] finds those that nothing can
//! meet, [`violation`] checks a partition, and [`Rules`] is the form in which they are searched.

mod contradiction;
mod given;
mod limits;
mod lists;
mod options;
mod rules;
mod violation;

pub use given::{ConstraintKind, Constraints};
pub use limits::Limits;
pub(crate) use lists::Lists;
pub use options::ConstraintOptions;
pub(crate) use rules::Rules;
pub use violation::Violation;
