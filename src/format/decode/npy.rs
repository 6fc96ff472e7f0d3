//! NumPy's `.npy`: a magic string, a version, a header in the form of a Python dict, and the cells.
//!
//! The crates for this format parse the header with a general Python grammar, which takes a C
//! compiler to build. An array of numbers has a header of three fixed keys, and needs none.

use crate::format::table::frame::{Array, Column};
use crate::format::{Frame, Heading, reserve};
use crate::number::grouped;
use crate::{Error, Result};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

struct Header<'a> {
    is_big_endian: bool,
    /// NumPy's letter for the type.
    kind: char,
    /// The bytes in a cell.
    size: usize,
    is_by_columns: bool,
    rows: usize,
    columns: usize,
    data: &'a [u8],
}

fn damaged() -> Error {
    Error::input("the header of the NumPy array is damaged or cut short")
}

impl<'a> Header<'a> {
    fn parse(file: &'a [u8]) -> Result<Self> {
        let (length, rest) = match file[MAGIC.len()..] {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return Err(damaged()),
        };
        let (dict, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
        let dict = String::from_utf8_lossy(dict)
            .replace('"', "'")
            .replace(' ', "");
        let after = |key| Some(dict.split_once(key)?.1);
        let descr = after("'descr':").ok_or_else(damaged)?;
        let (is_big_endian, kind, size) = cell_type(descr)?;
        let is_by_columns = match after("'fortran_order':") {
            Some(order) if order.starts_with("True") => true,
            Some(order) if order.starts_with("False") => false,
            _ => return Err(damaged()),
        };
        let shape = after("'shape':(").and_then(|shape| shape.split_once(')'));
        let shape = shape.ok_or_else(damaged)?.0.split_terminator(',');
        // Python 2 wrote an L after a long integer.
        let shape = shape.map(|length| length.trim_end_matches('L').parse().ok());
        let (rows, columns) = match shape.collect::<Option<Vec<_>>>().ok_or_else(damaged)?[..] {
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            ref other => {
                return Err(Error::input(format!(
                    "the NumPy array has {} dimensions, and must have two",
                    other.len()
                )));
            }
        };
        Ok(Self {
            is_big_endian,
            kind,
            size,
            is_by_columns,
            rows,
            columns,
            data,
        })
    }

    /// The cells row by row, each converted from its bits.
    fn cells<T>(&self, convert: fn(u64) -> T) -> Result<Vec<T>> {
        let mut cells = Vec::new();
        reserve(&mut cells, self.rows * self.columns)?;
        let (down, across) = match self.is_by_columns {
            true => (1, self.rows),
            false => (self.columns, 1),
        };
        for row in 0..self.rows {
            cells.extend((0..self.columns).map(|column| {
                let at = (row * down + column * across) * self.size;
                let bytes = self.data[at..at + self.size].iter();
                let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
                convert(match self.is_big_endian {
                    true => bytes.fold(0, shift_in),
                    false => bytes.rev().fold(0, shift_in),
                })
            }));
        }
        Ok(cells)
    }
}

/// The byte order, the letter and the size in a text that starts like `'<f8'`.
fn cell_type(descr: &str) -> Result<(bool, char, usize)> {
    let code = descr.split('\'').nth(1).unwrap_or("");
    let mut plain = code.trim_start_matches(['<', '>', '|', '=']).chars();
    let what = match (plain.next(), plain.as_str().parse()) {
        _ if descr.starts_with('[') => "records",
        (Some(kind @ 'b'), Ok(size @ 1))
        | (Some(kind @ ('i' | 'u')), Ok(size @ (1 | 2 | 4 | 8)))
        | (Some(kind @ 'f'), Ok(size @ (2 | 4 | 8))) => {
            return Ok((code.starts_with('>'), kind, size));
        }
        (Some('f'), _) => "long doubles, whose layout depends on the machine",
        (Some('c'), _) => "complex numbers",
        (Some('O'), _) => "pickled objects",
        (Some('U' | 'S'), _) => "text",
        (Some('M' | 'm'), _) => "times",
        _ => return Err(damaged()),
    };
    Err(Error::input(format!(
        "the NumPy array holds {what}; save it as float64, or as CSV"
    )))
}

fn from_half(bits: u64) -> f32 {
    let (exponent, fraction) = ((bits >> 10 & 0x1F) as i32, (bits & 0x3FF) as f32);
    let size = match exponent {
        0 => libm::ldexpf(fraction, -24),
        0x1F if fraction == 0.0 => f32::INFINITY,
        0x1F => f32::NAN,
        _ => libm::ldexpf(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Reads a file that starts with [`MAGIC`]. An array of one dimension is a column.
pub(super) fn read(file: &[u8]) -> Result<Frame> {
    let header = Header::parse(file)?;
    let (rows, columns) = (header.rows, header.columns);
    if rows == 0 || columns == 0 {
        return Err(Error::input("the NumPy array is empty"));
    }
    if rows.saturating_mul(columns).saturating_mul(header.size) != header.data.len() {
        return Err(Error::input(format!(
            "the NumPy array is {rows} by {columns} at {} bytes a cell, and the file has {} \
                 bytes of cells; it is cut short, or holds more than one array",
            header.size,
            grouped(header.data.len() as i128)
        )));
    }
    // Each type becomes the narrowest that is exact.
    let cells = match (header.kind, header.size) {
        ('b', _) => Array::Truth(header.cells(|bits| if bits == 0 { -1.0 } else { 1.0 })?),
        ('f', 2) => Array::Single(header.cells(from_half)?),
        ('f', 4) => Array::Single(header.cells(|bits| f32::from_bits(bits as u32))?),
        ('f', _) => Array::Double(header.cells(f64::from_bits)?),
        ('i', 1) => Array::Single(header.cells(|bits| (bits as i8).into())?),
        ('i', 2) => Array::Single(header.cells(|bits| (bits as i16).into())?),
        ('i', 4) => Array::Whole(header.cells(|bits| (bits as i32).into())?),
        ('u', 1 | 2) => Array::Single(header.cells(|bits| bits as f32)?),
        (kind, _) => {
            let cells = header.cells(|bits| bits as i64)?;
            if kind == 'u' && cells.iter().any(|&cell| cell < 0) {
                return Err(Error::input(
                    "the NumPy array holds a whole number of 2^63 or more; save it as CSV",
                ));
            }
            Array::Whole(cells)
        }
    };
    Ok(Frame::new(
        Column::all_of(cells, columns),
        rows,
        Heading::Absent,
        1,
    ))
}
