//! The choices that a user can make about how a file is read.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::number::DecimalMark;

/// A file format for instances. `docs/formats.md` describes each.
///
/// ```
/// use corrclust::Format;
///
/// assert_eq!("mtx".parse::<Format>()?, Format::Mtx);
/// assert_eq!(Format::Pace.to_string(), "pace");
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// One pair a row, with or without a weight: CSV, TSV, SNAP, KONECT
    Edges,
    /// PACE 2021 cluster editing (.gr)
    Pace,
    /// METIS adjacency lists (.graph)
    Metis,
    /// CP-Lib: the number of vertices, then the upper triangle
    Cplib,
    /// MULTICUT, then one weighted pair a row
    Multicut,
    /// Matrix Market (.mtx)
    Mtx,
    /// A square table, as pandas, NumPy and R save one
    Matrix,
}

impl Format {
    const ALL: [Self; 7] = [
        Self::Edges,
        Self::Pace,
        Self::Metis,
        Self::Cplib,
        Self::Multicut,
        Self::Mtx,
        Self::Matrix,
    ];

    /// The name under `--format`, the name in prose, and the extensions that imply the format.
    fn facts(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Edges => ("edges", "an edge list", &["csv", "tsv", "txt", "edges"]),
            Self::Pace => ("pace", "PACE", &["gr", "pace"]),
            Self::Metis => ("metis", "METIS", &["graph", "metis"]),
            Self::Cplib => ("cplib", "CP-Lib", &["cplib"]),
            Self::Multicut => ("multicut", "MULTICUT", &["multicut"]),
            Self::Mtx => ("mtx", "Matrix Market", &["mtx"]),
            Self::Matrix => ("matrix", "a square matrix", &["matrix"]),
        }
    }

    pub(crate) fn title(self) -> &'static str {
        self.facts().1
    }

    /// The format that a file's name suggests.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let extension = extension(path)?;
        Self::ALL
            .into_iter()
            .find(|format| format.facts().2.contains(&extension.as_str()))
    }
}

/// The extension in lower case, looking through `.gz`.
pub(super) fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
    Some(extension.to_owned())
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.facts().0)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|format| format.facts().0 == name);
        found.ok_or_else(|| {
            let known = Self::ALL.map(|format| format.facts().0).join(", ");
            Error::input(format!("unknown format `{name}`; the formats are {known}"))
        })
    }
}

/// What a pair is when the file does not list it.
///
/// ```
/// use corrclust::{Instance, Missing, Oracle, ReadOptions};
///
/// let options = ReadOptions::default().missing(Missing::Enemy);
/// let instance = Instance::read("a b 2\nb c 2\n".as_bytes(), &options)?;
/// assert_eq!(instance.weight(0, 2), -1);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Missing {
    /// Weight 0: the default for files with weights
    Neutral,
    /// Weight -1: the default for files without weights
    Enemy,
}

/// How to read a file. By default everything is detected from its content.
///
/// ```
/// use corrclust::{Instance, Oracle, ReadOptions};
///
/// let table = "left,right,cosine,year\nx,y,0.9,2020\ny,z,0.2,2021\n";
/// let options = ReadOptions::default().columns("left,right,cosine").threshold(0.5);
/// let instance = Instance::read(table.as_bytes(), &options)?;
/// assert_eq!(instance.scale().format(instance.weight(1, 2).into()), "-0.3");
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) format: Option<Format>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) missing: Option<Missing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) columns: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) threshold: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) probabilities: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) decimal: Option<DecimalMark>,
}

impl ReadOptions {
    /// Overrides detection of the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self {
            format: Some(format),
            ..self
        }
    }

    /// Says what an unlisted pair is.
    #[must_use]
    pub fn missing(self, missing: Missing) -> Self {
        Self {
            missing: Some(missing),
            ..self
        }
    }

    /// Picks the columns of an edge list: `SOURCE,TARGET[,WEIGHT]`, each a name in the header or
    /// a position from 1.
    #[must_use]
    pub fn columns(self, columns: impl Into<String>) -> Self {
        Self {
            columns: Some(columns.into()),
            ..self
        }
    }

    /// Turns similarities into weights by subtracting `threshold`.
    #[must_use]
    pub fn threshold(self, threshold: f64) -> Self {
        Self {
            threshold: Some(threshold),
            ..self
        }
    }

    /// Turns match probabilities into weights by taking their log-odds.
    #[must_use]
    pub fn probabilities(self) -> Self {
        Self {
            probabilities: true,
            ..self
        }
    }

    /// Says whether `1,234` has a decimal comma, where the file does not show it.
    #[must_use]
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self {
            decimal: Some(mark),
            ..self
        }
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        let problem = if self
            .threshold
            .is_some_and(|threshold| !threshold.is_finite())
        {
            "--threshold must be a finite number"
        } else if self.threshold.is_some() && self.probabilities {
            "--threshold and --probabilities cannot be combined"
        } else if self.columns.is_some() && self.format.is_some_and(|f| f != Format::Edges) {
            "--columns applies only to edge lists"
        } else {
            return Ok(());
        };
        Err(Error::input(problem))
    }

    /// The flag, if any, that changes the values in the file.
    pub(super) fn transforming_flag(&self) -> Option<&'static str> {
        let threshold = self.threshold.map(|_| "--threshold");
        threshold.or(self.probabilities.then_some("--probabilities"))
    }
}
