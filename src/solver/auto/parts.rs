//! The parts of `auto` that can be switched off.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Components,
    Merges,
    Matrix,
    Opening,
    Coarsening,
    VCycles,
    Population,
    Crossover,
    Perturbation,
    /// There is no such part, but stored configs may name it.
    Splitting,
    Bound,
}

const NAMES: [(Part, &str); 11] = [
    (Part::Components, "components"),
    (Part::Merges, "merges"),
    (Part::Matrix, "matrix"),
    (Part::Opening, "opening"),
    (Part::Coarsening, "coarsening"),
    (Part::VCycles, "cycles"),
    (Part::Population, "population"),
    (Part::Crossover, "splice"),
    (Part::Perturbation, "perturbation"),
    (Part::Splitting, "splitting"),
    (Part::Bound, "bound"),
];

/// Which parts are in use. It is written as the names of those that are not, between commas.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Parts {
    off: u16,
}

impl Parts {
    pub(super) fn has(self, part: Part) -> bool {
        self.off >> part as u16 & 1 == 0
    }

    pub(super) fn without(self, part: Part) -> Self {
        let off = self.off | 1 << part as u16;
        Self { off }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.off == 0
    }
}

impl TryFrom<String> for Parts {
    type Error = String;

    fn try_from(list: String) -> Result<Self, String> {
        let mut off = 0;
        for name in list
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
        {
            let Some(&(part, _)) = NAMES.iter().find(|entry| entry.1 == name) else {
                let known = NAMES.map(|entry| entry.1).join(", ");
                return Err(format!("unknown part '{name}'; the parts are {known}"));
            };
            off |= 1 << part as u16;
        }
        Ok(Self { off })
    }
}

impl From<Parts> for String {
    fn from(parts: Parts) -> Self {
        let off = NAMES.iter().filter(|entry| !parts.has(entry.0));
        off.map(|entry| entry.1).collect::<Vec<_>>().join(",")
    }
}
