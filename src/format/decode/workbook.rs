//! Turns a sheet of an `.xlsx` workbook into tab-separated text, whose lines are its rows.

use std::fmt::Display;
use std::io::{Cursor, Read, Write};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use memchr::memmem;
use zip::ZipArchive;

use super::binary;
use crate::format::limits::reserve;
use crate::number::Numbers;
use crate::sort::sort_by_key;
use crate::{Error, Result, memory};

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

/// The limit on the unpacked parts together, and on the text of a sheet. A sheet of a million rows
/// and ten columns takes less than half of it.
const MAX_UNPACKED: u64 = 1 << 30;

/// The rows and the columns that a sheet has room for.
const GRID: (u32, u32) = (1 << 20, 1 << 14);

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The first visible sheet that is not empty.
pub(super) struct Sheet {
    pub name: String,
    pub text: Vec<u8>,
    /// Whether a later sheet is visible and not empty, too.
    pub has_rivals: bool,
}

/// The cells that are not empty.
#[derive(Default)]
struct Cells {
    fields: Vec<u8>,
    /// The row and column of each, and where it lies in `fields`.
    places: Vec<((u32, u32), Range<u32>)>,
}

fn damaged(cause: impl Display) -> Error {
    Error::input(format!(
        "the workbook or zip archive is damaged or cut short ({}); save the sheet again, or as CSV",
        cause.to_string().escape_debug()
    ))
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes <= MAX_UNPACKED {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "the workbook is past the limit of {} unpacked; save the sheet as CSV",
        memory::describe(MAX_UNPACKED)
    )))
}

pub(super) fn read(file: &[u8]) -> Result<Sheet> {
    check_archive(file)?;
    // calamine trusts some of the numbers in a sheet.
    catch_unwind(AssertUnwindSafe(|| first_sheet(file)))
        .unwrap_or_else(|_| Err(damaged("a part of it makes no sense")))
}

/// Holds the archive to the limits, since calamine has none.
fn check_archive(file: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let has = |end: &str| (archive.file_names_raw()).any(|name| name.ends_with(end.as_bytes()));
    if !has("workbook.xml") {
        return Err(binary::other_zip(&has));
    }
    let (mut total, mut bytes) = (0_u64, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        total = total.saturating_add(size);
        check_size(total)?;
        bytes.clear();
        reserve(&mut bytes, size as usize + 1)?;
        part.take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        if bytes.len() as u64 != size || overstates_strings(&bytes) {
            return Err(damaged("a part is not of its stated size"));
        }
    }
    Ok(())
}

/// Whether a table of strings claims more than it could hold, for which calamine would allocate.
fn overstates_strings(part: &[u8]) -> bool {
    memmem::find_iter(part, b"uniqueCount").any(|at| {
        let after = part[at + "uniqueCount".len()..].iter();
        let value = after.skip_while(|byte| byte.is_ascii_whitespace() || b"=\"'+".contains(byte));
        let digits = value.take_while(|byte| byte.is_ascii_digit());
        let count = digits.fold(0_usize, |count, digit| {
            count
                .saturating_mul(10)
                .saturating_add((digit - b'0').into())
        });
        count > part.len()
    })
}

fn first_sheet(file: &[u8]) -> Result<Sheet> {
    let mut workbook = Workbook::new(Cursor::new(file)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter();
    let names: Vec<String> = sheets
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    for (at, name) in names.iter().enumerate() {
        let mut cells = Cells::read(&mut workbook, name, usize::MAX)?;
        if cells.places.is_empty() {
            continue;
        }
        cells.fill_merged(&mut workbook, name)?;
        let has_cells = |other: &String| {
            Cells::read(&mut workbook, other, 1).is_ok_and(|cells| !cells.places.is_empty())
        };
        return Ok(Sheet {
            name: name.clone(),
            text: cells.into_text()?,
            has_rivals: names[at + 1..].iter().any(has_cells),
        });
    }
    Err(Error::input("the workbook holds no data"))
}

impl Cells {
    /// Up to `most` cells, in order.
    fn read(workbook: &mut Workbook, sheet: &str, most: usize) -> Result<Self> {
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
        let (mut cells, mut field) = (Self::default(), Vec::new());
        while cells.places.len() < most
            && let Some(cell) = reader.next_cell().map_err(damaged)?
        {
            field.clear();
            print(cell.get_value(), &mut field)?;
            if field.is_empty() {
                continue;
            }
            let (start, end) = (cells.fields.len(), cells.fields.len() + field.len());
            check_size(end as u64)?;
            reserve(&mut cells.fields, field.len())?;
            cells.fields.extend_from_slice(&field);
            cells.push(cell.get_position(), start as u32..end as u32)?;
        }
        sort_by_key(&mut cells.places, |place| place.0);
        Ok(cells)
    }

    fn push(&mut self, position: (u32, u32), field: Range<u32>) -> Result<()> {
        if position.0 >= GRID.0 || position.1 >= GRID.1 {
            return Err(damaged("a cell lies outside the sheet"));
        }
        check_size(size_of_val(&self.places[..]) as u64)?;
        reserve(&mut self.places, 1)?;
        self.places.push((position, field));
        Ok(())
    }

    /// Repeats a cell that is merged with those below it, as pandas does to the levels of an index.
    fn fill_merged(&mut self, workbook: &mut Workbook, sheet: &str) -> Result<()> {
        let count = self.places.len();
        let last_row = self.places[count - 1].0.0;
        for merged in workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            let (top, column) = merged.start;
            let found = self.places[..count].binary_search_by_key(&merged.start, |place| place.0);
            if let Ok(at) = found
                && merged.end.1 == column
            {
                for above in top..merged.end.0.min(last_row) {
                    self.push((above + 1, column), self.places[at].1.clone())?;
                }
            }
        }
        sort_by_key(&mut self.places, |place| place.0);
        self.places.dedup_by_key(|place| place.0);
        Ok(())
    }

    /// The table, less any empty columns to its left.
    fn into_text(self) -> Result<Vec<u8>> {
        let left = self.places.iter().map(|place| place.0.1).min().unwrap_or(0);
        let (mut text, mut at) = (Vec::new(), (0, left));
        for ((row, column), field) in self.places {
            let tabs = (column - if row == at.0 { at.1 } else { left }) as usize;
            let line_ends = (row - at.0) as usize;
            let growth = line_ends as u64 + tabs as u64 + field.len() as u64;
            check_size(text.len() as u64 + growth)?;
            reserve(&mut text, growth as usize)?;
            text.resize(text.len() + line_ends, b'\n');
            text.resize(text.len() + tabs, b'\t');
            text.extend_from_slice(&self.fields[field.start as usize..field.end as usize]);
            at = (row, column);
        }
        Ok(text)
    }
}

fn print(cell: &DataRef, field: &mut Vec<u8>) -> Result<()> {
    match cell {
        DataRef::Empty => {}
        DataRef::Int(number) => write!(field, "{number}")?,
        DataRef::Float(number) => Numbers::from(&[*number]).print(0, field),
        DataRef::Bool(truth) => write!(field, "{truth}")?,
        DataRef::Error(error) => write!(field, "\"{error}\"")?,
        DataRef::SharedString(text) => print_text(text, field)?,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            print_text(text, field)?;
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            write!(field, "{year:04}-{month:02}-{day:02}")?;
            if (hour, minute, second) != (0, 0, 0) {
                write!(field, "T{hour:02}:{minute:02}:{second:02}")?;
            }
        }
    }
    Ok(())
}

/// Quotes keep a cell whole, and keep a name such as `#rust` from being a comment.
fn print_text(text: &str, field: &mut Vec<u8>) -> Result<()> {
    let text = text.trim().replace(char::is_control, " ");
    if text.starts_with("# ") || text.chars().all(char::is_alphanumeric) {
        field.extend_from_slice(text.as_bytes());
    } else {
        write!(field, "\"{}\"", text.replace('"', "\"\""))?;
    }
    Ok(())
}
