//! The choices that a user can make about how a file is read.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize};

use super::table::Input;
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
    /// Pajek (.net)
    Pajek,
    /// The Graph Modelling Language (.gml)
    Gml,
    /// GraphML (.graphml)
    Graphml,
    /// A PHYLIP distance matrix, square or triangular
    Phylip,
    /// One vector a row; a pair weighs its cosine similarity less the threshold
    Vectors,
    /// One clustering a column; a pair weighs the share that agree, less the threshold
    Labels,
}

impl Format {
    const ALL: [Self; 13] = [
        Self::Edges,
        Self::Pace,
        Self::Metis,
        Self::Cplib,
        Self::Multicut,
        Self::Mtx,
        Self::Matrix,
        Self::Pajek,
        Self::Gml,
        Self::Graphml,
        Self::Phylip,
        Self::Vectors,
        Self::Labels,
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
            Self::Pajek => ("pajek", "Pajek", &["net", "paj"]),
            Self::Gml => ("gml", "GML", &["gml"]),
            Self::Graphml => ("graphml", "GraphML", &["graphml"]),
            Self::Phylip => ("phylip", "PHYLIP", &[]),
            Self::Vectors => ("vectors", "vectors", &[]),
            Self::Labels => ("labels", "a table of labels", &[]),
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

/// The weight of an unlisted pair, as the user gave it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Unlisted {
    Named(Missing),
    Weight(f64),
}

impl Unlisted {
    pub fn weight(self) -> f64 {
        match self {
            Self::Named(Missing::Neutral) => 0.0,
            Self::Named(Missing::Enemy) => -1.0,
            Self::Weight(weight) => weight,
        }
    }
}

impl FromStr for Unlisted {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            ("neutral", _) => Ok(Self::Named(Missing::Neutral)),
            ("enemy", _) => Ok(Self::Named(Missing::Enemy)),
            (_, Ok(weight)) => Ok(Self::Weight(weight)),
            _ => Err(Error::input(format!(
                "expected `neutral`, `enemy` or a weight of at most 0, not `{text}`"
            ))),
        }
    }
}

impl<'de> Deserialize<'de> for Unlisted {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            other => other.to_string(),
        };
        text.parse().map_err(serde::de::Error::custom)
    }
}

/// How the values of a pair that is listed more than once become one, before any threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Repeats {
    /// Their sum
    Sum,
    /// Their mean
    Mean,
    /// The largest
    Max,
    /// The smallest
    Min,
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
    pub(crate) missing: Option<Unlisted>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) columns: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) threshold: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) probabilities: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) decimal: Option<DecimalMark>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) distances: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) repeats: Option<Repeats>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) two_mode: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) vertices: Option<PathBuf>,
    /// The same from memory.
    #[serde(skip)]
    pub(crate) listed_vertices: Option<Input>,
}

impl ReadOptions {
    /// Overrides detection of the format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Says what an unlisted pair is.
    #[must_use]
    pub fn missing(mut self, missing: Missing) -> Self {
        self.missing = Some(Unlisted::Named(missing));
        self
    }

    /// Gives every unlisted pair this weight, which must be at most 0.
    #[must_use]
    pub fn missing_weight(mut self, weight: f64) -> Self {
        self.missing = Some(Unlisted::Weight(weight));
        self
    }

    /// Picks the columns of an edge list: `SOURCE,TARGET[,WEIGHT]`, each a name in the header or
    /// a position from 1. Of vectors and labels it picks `NAMES[,VALUE...]`, with `_` for no names.
    #[must_use]
    pub fn columns(mut self, columns: impl Into<String>) -> Self {
        self.columns = Some(columns.into());
        self
    }

    /// Turns similarities into weights by subtracting `threshold`.
    #[must_use]
    pub fn threshold(mut self, threshold: f64) -> Self {
        self.threshold = Some(threshold);
        self
    }

    /// Turns match probabilities into weights by taking their log-odds, less those of any
    /// [`threshold`](Self::threshold).
    #[must_use]
    pub fn probabilities(mut self) -> Self {
        self.probabilities = true;
        self
    }

    /// Says whether `1,234` has a decimal comma, where the file does not show it.
    #[must_use]
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Makes larger values repel: a weight is the threshold less the value, and a probability is
    /// that of the two being different.
    #[must_use]
    pub fn distances(mut self) -> Self {
        self.distances = true;
        self
    }

    /// Says how the values of a repeated pair combine. Without it, each becomes a weight by itself
    /// and the weights add up.
    #[must_use]
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.repeats = Some(repeats);
        self
    }

    /// Takes the two vertex columns as separate sets of names, such as voters and bills.
    #[must_use]
    pub fn two_mode(mut self) -> Self {
        self.two_mode = true;
        self
    }

    /// Includes the vertices named in this file, even if they are in no pair.
    #[must_use]
    pub fn vertices(mut self, file: impl Into<PathBuf>) -> Self {
        self.vertices = Some(file.into());
        self
    }

    pub(super) fn extra_vertices(&self) -> Option<Input> {
        (self.vertices.clone().map(Input::File)).or(self.listed_vertices.clone())
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        use Format::{Edges, Gml, Graphml, Labels, Vectors};
        let problem = if self
            .threshold
            .is_some_and(|threshold| !threshold.is_finite())
        {
            "⟦threshold⟧ must be a finite number"
        } else if self.probabilities && self.threshold.is_some_and(|t| t <= 0.0 || t >= 1.0) {
            "with ⟦probabilities⟧, ⟦threshold⟧ must lie between 0 and 1"
        } else if self
            .missing
            .is_some_and(|m| !(f64::MIN..=0.0).contains(&m.weight()))
        {
            "⟦missing⟧ must be neutral, enemy or a weight of at most 0"
        } else if self.columns.is_some()
            && self
                .format
                .is_some_and(|f| !matches!(f, Edges | Gml | Graphml | Vectors | Labels))
        {
            "⟦columns⟧ applies only to edge lists, GML, GraphML, vectors and labels"
        } else {
            return Ok(());
        };
        Err(Error::input(problem))
    }

    /// The option, if any, that changes the values in the file.
    pub(super) fn transforming(&self) -> Option<&'static str> {
        let threshold = self.threshold.map(|_| "⟦threshold⟧");
        threshold
            .or(self.probabilities.then_some("⟦probabilities⟧"))
            .or(self.distances.then_some("⟦distances⟧"))
    }
}
