//! The complete graph of cosine similarities, which is never built.

mod directions;
mod products;
mod rows;
mod sums;
mod table;

use super::features::Features;
use super::forward_oracle;
use crate::{Error, Result};
pub(crate) use directions::Directions;

/// A vector for each vertex. A pair weighs its cosine similarity less a threshold.
///
/// The vectors are scaled to one length and rounded once, to 16 bits a coordinate, and from there
/// all is exact. The tally keeps the sum of each cluster, so a vertex's best move takes at most
/// O(clusters × dimensions). The first total that is asked for takes one pass over all pairs.
/// [`Instance::from`](crate::Instance) gives totals in the user's units.
///
/// ```
/// use corrclust::{Executor, oracle::Vectors, solver::Auto};
///
/// let vectors = Vectors::new([[1.0, 0.1], [0.0, 2.0], [3.0, 0.0]], 0.5)?;
/// let outcome = Executor::new().run(&Auto::default(), &vectors)?;
/// assert_eq!(outcome.partition().members(), [vec![0, 2], vec![1]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vectors {
    pub(crate) features: Features,
}

forward_oracle!(Vectors, features);

impl Vectors {
    /// The oracle of these rows. For a flat array, pass `values.chunks(dimensions)`.
    ///
    /// # Errors
    /// If the threshold is not between −1 and 1, or a row is zero, not finite or of another length
    /// than the first. The message counts rows from 0, as vertices are.
    pub fn new<T: Copy + Into<f64>>(
        rows: impl IntoIterator<Item = impl AsRef<[T]>>,
        threshold: f64,
    ) -> Result<Self> {
        let (mut directions, mut vector) = (Directions::new(threshold)?, Vec::new());
        for (index, row) in rows.into_iter().enumerate() {
            vector.clear();
            vector.extend(row.as_ref().iter().map(|&value| value.into()));
            let pushed = directions.push(&vector);
            if !pushed.map_err(|error| error.context(format_args!("row {index}")))? {
                let cause = "a zero vector has no direction, and so no cosine";
                return Err(Error::input(format_args!("row {index}: {cause}")));
            }
        }
        let features = directions.round()?;
        Ok(Self { features })
    }

    /// Weights and totals are in units of 10 to the minus this. It is 9 up to 33,954 vertices, and
    /// less beyond, so that totals fit in 64 bits.
    pub fn decimals(&self) -> u32 {
        self.features.decimals
    }

    /// No weight is further than this from the unrounded cosine less the threshold.
    pub fn largest_error(&self) -> f64 {
        self.features.largest_error
    }
}
