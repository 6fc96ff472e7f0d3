//! Reads the first visible sheet with data of an `.xlsx` workbook, whose rows are its lines.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use memchr::memmem;
use zip::ZipArchive;

use super::binary;
use crate::format::table::cell::Kind;
use crate::format::table::frame::{Cells, Column};
use crate::format::{Frame, Heading, reserve};
use crate::number::{Numbers, counted};
use crate::{Error, Result, memory};

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

/// The limit on the unpacked parts together, and on the text of a sheet. A sheet of a million rows
/// and ten columns takes less than half of it.
const MAX_UNPACKED: u64 = 1 << 30;

/// The rows and the columns that a sheet has room for.
const GRID: (u32, u32) = (1 << 20, 1 << 14);
/// The most cells in the rectangle that a table takes up.
const MAX_AREA: usize = 1 << 26;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

#[derive(Default)]
struct Sheet {
    columns: Vec<Cells>,
    /// Whether each row has a cell.
    rows: Vec<bool>,
    /// The length of all texts, of which a sheet may repeat one many times.
    bytes: u64,
    /// How many formulas there are with no saved value, with 0, and with any other.
    formulas: [usize; 3],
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

/// The cells, and the same as tab-separated text.
pub(super) fn read(file: &[u8], warnings: &mut Vec<String>) -> Result<(Frame, Vec<u8>)> {
    check_archive(file)?;
    // calamine trusts some of the numbers in a sheet.
    catch_unwind(AssertUnwindSafe(|| first_sheet(file, warnings)))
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

fn first_sheet(file: &[u8], warnings: &mut Vec<String>) -> Result<(Frame, Vec<u8>)> {
    let mut workbook = Workbook::new(Cursor::new(file)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter();
    let names: Vec<String> = sheets
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    for (at, name) in names.iter().enumerate() {
        let mut sheet = Sheet::read(&mut workbook, name, u64::MAX)?;
        if sheet.rows.is_empty() {
            continue;
        }
        sheet.fill_merged(&mut workbook, name)?;
        let has_cells = |other: &String| {
            Sheet::read(&mut workbook, other, 1).is_ok_and(|sheet| !sheet.rows.is_empty())
        };
        if names[at + 1..].iter().any(has_cells) {
            let name = name.escape_debug();
            warnings.push(format!(
                "of the sheets with data only the first, `{name}`, is read"
            ));
        }
        // XlsxWriter saves 0 as the value of every formula.
        let [unsaved, zeros, others] = sheet.formulas;
        if let count @ 1.. = unsaved + zeros * usize::from(others == 0) {
            let (formulas, remedy) = (
                counted(count, "formula"),
                "open and save it in a spreadsheet",
            );
            warnings.push(format!(
                "the sheet has {formulas} with no saved value, or only 0; {remedy}"
            ));
        }
        return sheet.finish();
    }
    Err(Error::input("the workbook holds no data"))
}

impl Sheet {
    /// Reads cells until they have `most` bytes.
    fn read(workbook: &mut Workbook, name: &str, most: u64) -> Result<Self> {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut sheet = Self::default();
        while sheet.bytes < most
            && let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)?
        {
            let (mut text, mut kind) = typed(&cell.value);
            if cell.formula.is_some() {
                if cell.value == DataRef::Empty {
                    (text, kind) = ("=...".into(), Kind::Error);
                }
                sheet.formulas[["=...", "0"]
                    .iter()
                    .position(|&other| other == text)
                    .unwrap_or(2)] += 1;
            }
            if !text.trim().is_empty() {
                sheet.set(cell.pos, &text, kind)?;
            }
        }
        Ok(sheet)
    }

    fn set(&mut self, (row, column): (u32, u32), text: &str, kind: Kind) -> Result<()> {
        if row >= GRID.0 || column >= GRID.1 {
            return Err(damaged("a cell lies outside the sheet"));
        }
        let (row, column) = (row as usize, column as usize);
        self.rows.resize(self.rows.len().max(row + 1), false);
        self.columns
            .resize_with(self.columns.len().max(column + 1), Cells::default);
        self.rows[row] = true;
        self.bytes += text.len() as u64;
        let area = self.rows.len() * self.columns.len();
        check_size(if area > MAX_AREA {
            u64::MAX
        } else {
            self.bytes
        })?;
        self.columns[column].set(row, text, kind)
    }

    /// Repeats a cell that is merged with those below it, as pandas does to the levels of an index.
    /// A row with no cell of its own stays blank, as it is under a header of two rows' height.
    fn fill_merged(&mut self, workbook: &mut Workbook, name: &str) -> Result<()> {
        for merged in workbook.merge_cells_by_sheet_name(name).map_err(damaged)? {
            let (top, column) = (merged.start.0 as usize, merged.start.1);
            let cells = self
                .columns
                .get_mut(column as usize)
                .filter(|_| merged.end.1 == column);
            if let Some(cells) = cells
                && let Some(code) = cells.code(top)
            {
                for row in top + 1..self.rows.len().min(merged.end.0 as usize + 1) {
                    self.bytes += 1 + cells.get(top).map_or(0, |cell| cell.0.len()) as u64;
                    check_size(self.bytes)?;
                    self.rows[row]
                        .then(|| cells.set_code(row, code))
                        .transpose()?;
                }
            }
        }
        Ok(())
    }

    /// The table, less any empty columns to its left.
    fn finish(mut self) -> Result<(Frame, Vec<u8>)> {
        let left = self
            .columns
            .iter()
            .take_while(|cells| cells.codes.is_empty());
        self.columns.drain(..left.count());
        let mut text = Vec::new();
        for row in 0..self.rows.len() {
            let cells = self
                .columns
                .iter()
                .map(|cells| cells.get(row).map_or("", |cell| cell.0));
            let line = Vec::from_iter(cells.take_while(|_| self.rows[row])).join("\t");
            reserve(&mut text, line.len() + 1)?;
            text.extend(line.trim_end().bytes().chain([b'\n']));
        }
        let columns = self.columns.into_iter().map(Column::Cells).collect();
        Ok((
            Frame::new(columns, self.rows.len(), Heading::Unknown, 1),
            text,
        ))
    }
}

fn typed(cell: &DataRef) -> (String, Kind) {
    let of_text = |text: &str| (text.replace(char::is_control, " "), Kind::Text);
    match cell {
        DataRef::Empty => of_text(""),
        DataRef::Int(number) => (number.to_string(), Kind::Number),
        DataRef::Float(number) => (Numbers::from(&[*number]).text(0), Kind::Number),
        DataRef::Bool(truth) => (truth.to_string(), Kind::Truth),
        DataRef::Error(error) => (error.to_string(), Kind::Error),
        DataRef::SharedString(text) => of_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            of_text(text)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
            of_text(text.trim_end_matches("T00:00:00"))
        }
    }
}
