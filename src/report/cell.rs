//! A value in a table, and how programs and readers are shown it.

use serde_json::Value;

use crate::format::csv_text;
use crate::number::Decimal;

/// No column is padded or rounded to more digits after the point.
const MOST_PLACES: i32 = 6;

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    /// A number that is a name, such as a seed or the value of a swept key.
    Literal(Decimal),
    Exact(Decimal),
    /// The lowest total among its rivals.
    Leading(Decimal),
    Difference(Decimal),
    Real(f64),
    /// Never rounded away, however small.
    Probability(f64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() {
            Self::Empty
        } else {
            Self::Text(text.to_owned())
        }
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<Decimal> for Cell {
    fn from(number: Decimal) -> Self {
        Self::Exact(number)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Exact((count as i128).into())
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Cell {
    /// A number if the text is one.
    pub(super) fn literal(text: &str) -> Self {
        text.parse().map_or_else(|_| text.into(), Self::Literal)
    }

    pub(super) fn json(&self) -> String {
        match self {
            Self::Empty => "null".into(),
            Self::Text(text) => Value::from(text.as_str()).to_string(),
            Self::Real(number) | Self::Probability(number) => Value::from(*number).to_string(),
            _ => self.csv(),
        }
    }

    pub(super) fn csv(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => csv_text(text).to_string(),
            Self::Literal(n) | Self::Exact(n) | Self::Leading(n) | Self::Difference(n) => {
                n.to_string()
            }
            Self::Real(number) | Self::Probability(number) => number.to_string(),
        }
    }

    /// With `places` digits after the point, unless an exact number has more.
    pub(super) fn shown(&self, places: usize) -> String {
        let padded = |number: Decimal| match (number.grouped(), number.places() as usize) {
            (text, own) if own >= places || text.contains('e') => text,
            (text, 0) => text + "." + &"0".repeat(places),
            (text, own) => text + &"0".repeat(places - own),
        };
        match *self {
            Self::Empty => String::new(),
            Self::Text(ref text) => one_line(text),
            Self::Literal(number) => number.to_string(),
            Self::Difference(number) if number > Decimal::ZERO => format!("+{}", padded(number)),
            Self::Exact(n) | Self::Leading(n) | Self::Difference(n) => padded(n),
            Self::Probability(p) if p >= 0.001 => format!("{p:.3}"),
            Self::Probability(p) => format!("{p:.1e}"),
            Self::Real(number) => match format!("{number:.places$}").parse() {
                Ok(Decimal::ZERO) if number > 0.0 => {
                    format!("<{}", Decimal::new(1, -(places as i32)))
                }
                Ok(Decimal::ZERO) if number < 0.0 => format!("{number:.1e}"),
                Ok(rounded) if number.abs() < 1e15 => padded(rounded),
                _ => format!("{number:.2e}"),
            },
        }
    }
}

/// The digits after the point that line up a column: those of its exact numbers, or enough for its
/// largest real one.
pub(super) fn places<'a>(column: impl Iterator<Item = &'a Cell>) -> usize {
    let (mut exact, mut largest) = (0, 0.0f64);
    for cell in column {
        match cell {
            Cell::Exact(n) | Cell::Leading(n) | Cell::Difference(n) => {
                exact = exact.max(n.places())
            }
            Cell::Real(number) => largest = largest.max(number.abs()),
            _ => {}
        }
    }
    let places = match largest.log10().floor() as i32 {
        // One instance with long decimals must not hang zeros on all the others.
        _ if largest == 0.0 && exact > 3 => 0,
        _ if largest == 0.0 => exact,
        magnitude @ ..-1 => 2 - magnitude,
        magnitude => (4 - magnitude).clamp(0, 3),
    };
    places.min(MOST_PLACES) as usize
}

/// Control characters would break a row, drive a terminal or make an SVG file invalid.
pub(super) fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_lines_up_and_nothing_rounds_to_zero() {
        let column = |cells: &[Cell]| {
            let shown = cells.iter().map(|cell| cell.shown(places(cells.iter())));
            shown.collect::<Vec<_>>().join(" ")
        };
        assert_eq!(
            column(&[0.0, 1e-5, -1e-5, 12.3456].map(Cell::Real)),
            "0.000 <0.001 -1.0e-5 12.346"
        );
        assert_eq!(column(&[0.0, 0.00125].map(Cell::Real)), "0.00000 0.00125");
        assert_eq!(
            column(&[12_345.6, 3e300].map(Cell::Real)),
            "12,346 3.00e300"
        );
        let exact = [
            Decimal::new(12, 2),
            Decimal::new(5, -1),
            Decimal::new(25, -2),
        ];
        assert_eq!(column(&exact.map(Cell::Exact)), "1,200.00 0.50 0.25");
    }
}
