//! The complete graph of how far several clusterings agree, which is never built.

mod counts;
mod rows;
mod table;

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::features::{Features, affordable_decimals};
use super::forward_oracle;
use crate::number::counted;
use crate::{Error, Result, memory};
use rows::Rows;

/// A threshold that is a fraction with a denominator up to this keeps its ties when it is rounded.
const MAX_DENOMINATOR: u32 = 100;

/// Columns of labels, each a clustering or a categorical attribute of the same vertices. A pair
/// weighs the share of columns in which it agrees, less a threshold.
///
/// So of m columns, each adds (1 − threshold) / m where it agrees and takes threshold / m where it
/// differs. One that lacks a label for either vertex abstains, and does neither. With a threshold
/// of 1/2, the best partition is the median partition, or consensus clustering.
///
/// The tally counts each cluster's labels. The first total that is asked for takes one pass over all
/// pairs. [`Instance::from`](crate::Instance) gives totals in the user's units.
///
/// ```
/// use corrclust::{Executor, oracle::Labels, solver::Auto};
///
/// let clusterings = [[0, 0, 1, 1], [5, 5, 5, 7], [1, 1, 0, 0]];
/// let labels = Labels::new(clusterings.map(|column| column.map(Some)), 0.5)?;
/// let outcome = Executor::new().run(&Auto::default(), &labels)?;
/// assert_eq!(outcome.partition().members(), [vec![0, 1], vec![2, 3]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Labels {
    pub(crate) features: Features,
}

forward_oracle!(Labels, features);

impl Labels {
    /// The oracle of these columns, each with a label or `None` for every vertex.
    ///
    /// # Errors
    /// If there is no column, their lengths differ, or the threshold is not between 0 and 1.
    pub fn new<L: Hash + Eq>(
        columns: impl IntoIterator<Item = impl IntoIterator<Item = Option<L>>>,
        threshold: f64,
    ) -> Result<Self> {
        let mut numbered = Vec::new();
        for column in columns {
            let mut numbers = FxHashMap::default();
            let mut number = |label| {
                let next = numbers.len() as u32;
                *numbers.entry(label).or_insert(next)
            };
            let cells = column.into_iter().map(|cell| cell.map(&mut number));
            numbered.push(cells.collect());
        }
        Self::of_numbers(&numbered, threshold)
    }

    /// The same, where each column's labels are numbered from 0 with no gaps.
    fn of_numbers(columns: &[Vec<Option<u32>>], threshold: f64) -> Result<Self> {
        if !(0.0..=1.0).contains(&threshold) {
            return Err(Error::input(format_args!(
                "a threshold on the share of columns must lie between 0 and 1, not {threshold}"
            )));
        }
        let Some(vertices) = columns.first().map(Vec::len) else {
            return Err(Error::input("there is no column of labels"));
        };
        if let Some(at) = columns.iter().position(|column| column.len() != vertices) {
            let labels = counted(columns[at].len(), "label");
            return Err(Error::input(format!(
                "column {at} has {labels}, and column 0 has {vertices}"
            )));
        }
        let width = columns.len();
        let units = Units::new(width, threshold, affordable_decimals(vertices)?);
        let size = (vertices as u64 + 1) * width as u64;
        if units.vote < 1.0 || size >= u32::MAX.into() {
            let (rows, columns) = (counted(vertices, "row"), counted(width, "column"));
            return Err(Error::too_large(format!(
                "{rows} of {columns} are too many to weigh"
            )));
        }
        memory::ensure(4 * size, "the table of labels")?;
        let mut rows = Rows {
            columns: width,
            cells: vec![0; vertices * width],
            blanks: vec![0; vertices],
            labels: width,
            vote: units.vote as i32,
            threshold: units.threshold as i32,
        };
        for (at, column) in columns.iter().enumerate() {
            for (vertex, cell) in column.iter().enumerate() {
                let label = cell.map_or(at as u32, |number| rows.labels as u32 + number);
                rows.cells[vertex * width + at] = label;
                rows.blanks[vertex] += u32::from(cell.is_none());
            }
            rows.labels += column
                .iter()
                .flatten()
                .max()
                .map_or(0, |&last| last as usize + 1);
        }
        let features = Features::new(Arc::new(rows), units.decimals, units.largest_error);
        Ok(Self { features })
    }

    /// Weights and totals are in units of 10 to the minus this: the fewest decimals that make them
    /// exact, and otherwise as many as [`Vectors::decimals`](super::Vectors::decimals).
    pub fn decimals(&self) -> u32 {
        self.features.decimals
    }

    /// No weight is further than this from the unrounded one. It is 0 if nothing was rounded.
    pub fn largest_error(&self) -> f64 {
        self.features.largest_error
    }
}

/// One column's share, and the threshold's part of that, as whole numbers.
struct Units {
    decimals: u32,
    vote: f64,
    threshold: f64,
    largest_error: f64,
}

impl Units {
    fn new(columns: usize, threshold: f64, most_decimals: u32) -> Self {
        let is_whole = |value: f64| (value - value.round()).abs() <= 1e-14 * value;
        let share = |decimals| 10u64.pow(decimals) as f64 / columns as f64;
        let is_exact =
            |&decimals: &u32| is_whole(share(decimals)) && is_whole(share(decimals) * threshold);
        let exact = (0..=most_decimals).find(is_exact);
        let decimals = exact.unwrap_or(most_decimals);
        // A vote that the threshold divides scales all weights alike, and so changes no optimum.
        let mut denominators = (1..=MAX_DENOMINATOR).map(f64::from);
        let step = denominators
            .find(|step| is_whole(step * threshold))
            .unwrap_or(1.0);
        let (share, vote) = (share(decimals), (share(decimals) / step).round() * step);
        let against = (vote * threshold).round();
        let errors = [
            against - share * threshold,
            vote - against - share * (1.0 - threshold),
        ];
        Self {
            decimals,
            vote,
            threshold: against,
            largest_error: exact.map_or(errors[0].abs().max(errors[1].abs()) / share, |_| 0.0),
        }
    }
}
