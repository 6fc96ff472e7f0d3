//! Vectors as they arrive. How finely they can be rounded is known only once they are all there.

use std::sync::Arc;

use super::rows::Rows;
use crate::number::{counted, grouped};
use crate::oracle::features::{Features, affordable_decimals};
use crate::{Error, Result, memory};

/// Rounding lengthens a vector by up to half the root of this, which the products have room for.
const MAX_DIMENSIONS: usize = 1 << 16;

pub(crate) struct Directions {
    threshold: f64,
    dimensions: usize,
    /// The unit vectors, end to end.
    coordinates: Vec<f32>,
}

impl Directions {
    pub(crate) fn new(threshold: f64) -> Result<Self> {
        if !(-1.0..=1.0).contains(&threshold) {
            return Err(Error::input(format_args!(
                "a threshold on the cosine must lie between -1 and 1, not {threshold}"
            )));
        }
        Ok(Self {
            threshold,
            dimensions: 0,
            coordinates: Vec::new(),
        })
    }

    pub(crate) fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// Adds a vector, and says whether it has a direction. One of zeros has a cosine of 0 with every
    /// other. An error does not say which it was.
    pub(crate) fn push(&mut self, vector: &[f64]) -> Result<bool> {
        if self.coordinates.is_empty() {
            self.dimensions = vector.len();
        }
        let values = || counted(vector.len(), "value");
        if vector.len() > MAX_DIMENSIONS {
            let limit = grouped(MAX_DIMENSIONS as i128);
            return Err(Error::too_large(format!(
                "{} are more than the limit of {limit}",
                values()
            )));
        } else if vector.len() != self.dimensions {
            return Err(Error::input(format!(
                "{}, where those before have {}",
                values(),
                self.dimensions
            )));
        } else if let Some(at) = vector.iter().position(|value| !value.is_finite()) {
            return Err(Error::input(format!("value {} is {}", at + 1, vector[at])));
        }
        // Dividing by the largest first keeps the squares from overflowing or vanishing.
        let largest = vector.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let scaled = vector.iter().map(|x| x / largest.max(f64::from_bits(1)));
        let length = scaled.clone().map(|x| x * x).sum::<f64>().sqrt().max(1.0);
        if self.coordinates.capacity() - self.coordinates.len() < vector.len() {
            memory::ensure(
                2 * size_of_val(&self.coordinates[..]) as u64,
                "reading further",
            )?;
        }
        self.coordinates.extend(scaled.map(|x| (x / length) as f32));
        Ok(largest > 0.0)
    }

    pub(crate) fn round(self) -> Result<Features> {
        let dimensions = self.dimensions.max(1);
        let (vertices, width) = (self.coordinates.len() / dimensions, dimensions.div_ceil(2));
        let decimals = affordable_decimals(vertices)?;
        let one = 10u64.pow(decimals) as f64;
        let (length, mut largest_square) = (one.sqrt(), 0.0);
        let mut pairs = vec![[0; 2]; vertices * width];
        for (row, unit) in pairs
            .chunks_mut(width)
            .zip(self.coordinates.chunks(dimensions))
        {
            let mut square = 0.0;
            for (cell, &coordinate) in row.as_flattened_mut().iter_mut().zip(unit) {
                let exact = f64::from(coordinate) * length;
                *cell = (exact + 0.5f64.copysign(exact)) as i16;
                square += (exact - f64::from(*cell)) * (exact - f64::from(*cell));
            }
            largest_square = f64::max(largest_square, square);
        }
        // Unit vectors that each move by e change their product by at most 2e + e².
        let moved = largest_square.sqrt() / length + f64::from(f32::EPSILON);
        let mut rows = Rows {
            vertices,
            width,
            pairs,
            threshold: (self.threshold * one).round() as i32,
        };
        let mut largest_error = moved * (2.0 + moved) + 0.5 / one;
        // Only so near to 1 could the error make enemies of equal vectors, or friends of any at 1.
        if self.threshold + largest_error >= 1.0 {
            let (shift, shortfall) = rows.make_lengths_exact(one as i64);
            let moved = moved + shift / length;
            largest_error = moved * (2.0 + moved) + (0.5 + shortfall) / one;
        }
        Ok(Features::new(Arc::new(rows), decimals, largest_error))
    }
}
