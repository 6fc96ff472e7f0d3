//! Instances from vectors and labels in memory, which bring their units and notes with them.

use super::Instance;
use crate::format::{Notes, features};
use crate::oracle::{Features, Labels, Vectors};

/// The vertices are named by number, from 1.
impl From<Vectors> for Instance {
    fn from(vectors: Vectors) -> Self {
        of_features(vectors.features)
    }
}

/// The vertices are named by number, from 1.
impl From<Labels> for Instance {
    fn from(labels: Labels) -> Self {
        of_features(labels.features)
    }
}

fn of_features(oracle: Features) -> Instance {
    let mut notes = Notes::default();
    Instance {
        graph: features::graph(oracle, None, &mut notes),
        notes: notes.0,
        truth: None,
    }
}
