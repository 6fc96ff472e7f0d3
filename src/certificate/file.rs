//! Certificates as CSV, under the instance's names and in its units. docs/certificates.md has the
//! format.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::path::Path;

use crate::format::delimited::{Dialect, Rows};
use crate::format::export;
use crate::format::text::{Text, shown};
use crate::verifier::{Certificate, Flaw, Inequality, Shape, Step};
use crate::{Error, Instance, Oracle, Result, Total};

const HEADER: &str = "corrclust-certificate";

impl Certificate {
    /// Writes the certificate as CSV, in the lowest version of the format that holds it.
    ///
    /// # Errors
    /// If it names a vertex that the instance lacks, or the writer fails.
    pub fn write(&self, instance: &Instance, mut writer: impl Write) -> Result<()> {
        write(self, instance, &mut writer)
    }

    /// Reads a certificate of any version, packed with gzip or not. It proves nothing until it has
    /// been through [`verify`](Self::verify).
    ///
    /// # Errors
    /// If a row is malformed, or names a vertex that the instance lacks.
    pub fn read(instance: &Instance, mut reader: impl Read + Send) -> Result<Self> {
        let mut certificate = Self::default();
        let refusal = for_each_row(instance, &mut reader, &mut |row, vertices| {
            match (row, vertices.len()) {
                (Row::Step(step), _) => certificate.steps.push(step, vertices.iter().copied()),
                (Row::Packed(_, ..=0), _) => return Err(Flaw::NotPositive),
                (Row::Packed(Shape::Star, _), 2) => {}
                (Row::Packed(..), ..3) => return Err(Flaw::TooFewVertices),
                (Row::Packed(shape, multiplicity), _) => match u64::try_from(multiplicity) {
                    Ok(multiplicity) => certificate.push(shape, multiplicity, vertices),
                    Err(_) => return Err(Flaw::PastLimit("the multiplicity")),
                },
            }
            Ok(())
        })?;
        refusal.map_or(Ok(certificate), |cause| Err(Error::input(cause)))
    }
}

impl Instance {
    /// Writes a certificate to a file, whole or not at all, and packs it if its name ends in `.gz`.
    ///
    /// # Errors
    /// As [`Certificate::write`].
    pub fn write_certificate(
        &self,
        certificate: &Certificate,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        export::to_file(path.as_ref(), |out| write(certificate, self, out))
    }
}

fn write(certificate: &Certificate, instance: &Instance, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{HEADER},{}", certificate.version())?;
    let mut finish = |row: &mut Vec<u8>, vertices: &[u32]| {
        for &vertex in vertices {
            if vertex as usize >= instance.vertices() {
                return Err(Error::input("the certificate is of another instance"));
            }
            row.push(b',');
            instance.push_cell(vertex as usize, row);
        }
        row.push(b'\n');
        Ok(out.write_all(row)?)
    };
    let (mut row, mut start, mut last) = (Vec::new(), 0, None);
    for (shape, multiplicity, vertices) in certificate.rows() {
        if last.replace((shape, multiplicity)) != Some((shape, multiplicity)) {
            let word = match shape {
                Shape::Star => "star",
                Shape::Cycle => "cycle",
                Shape::Web => "web",
            };
            row = format!("{word},{}", instance.scale().format(multiplicity.into())).into_bytes();
            start = row.len();
        }
        row.truncate(start);
        finish(&mut row, vertices)?;
    }
    let side = |together| if together { "together" } else { "apart" };
    for (step, vertices) in certificate.steps.iter() {
        row.clear();
        match step {
            Step::Piece { unit, denominator } => {
                write!(
                    row,
                    "piece,{},{denominator}",
                    instance.scale().format(unit.into())
                )
            }
            Step::Given { together } => write!(row, "given,{}", side(together)),
            Step::Row(Inequality::Sets(1), multiplier) => write!(row, "star,{multiplier}"),
            Step::Row(Inequality::Sets(size), multiplier) => {
                write!(row, "sets,{multiplier},{size}")
            }
            Step::Row(Inequality::Cycle, multiplier) => write!(row, "cycle,{multiplier}"),
            Step::Bound => write!(row, "bound"),
            Step::Fix { together } => write!(row, "fix,{}", side(together)),
            Step::Branch => write!(row, "branch"),
            Step::Leaf => write!(row, "leaf"),
        }?;
        finish(&mut row, vertices)?;
    }
    Ok(())
}

/// What a file proves, or why it is refused. It takes one row at a time, so the file may be larger
/// than memory. The outer error is for a file that cannot be read.
#[cfg(feature = "cli")]
pub(crate) fn verify(
    instance: &Instance,
    constraints: &crate::Constraints,
    path: &Path,
) -> Result<std::result::Result<Total, String>> {
    use crate::format::source;
    use crate::oracle::trusted_bound;
    use crate::verifier::{TreeVerifier, Verifier, fixings};

    let weight = |a, b| instance.weight(a, b);
    let mut trees = TreeVerifier::new(instance.vertices(), &weight, &fixings(constraints));
    let (mut packing, mut wide) = (Verifier::new(instance), Vec::new());
    let refusal = for_each_row(
        instance,
        &mut source::open(path)?,
        &mut |row, vertices| match row {
            Row::Step(step) => trees.admit(step, vertices),
            Row::Packed(shape, multiplicity) => {
                wide.clear();
                wide.extend(vertices.iter().map(|&vertex| vertex as usize));
                packing.admit(shape, multiplicity, &wide)
            }
        },
    )
    .map_err(|error| error.context(source::title(path)))?;
    // A file has rows of only one of the two kinds.
    let bound = trees
        .finish()
        .map(|bound| trusted_bound(instance, bound.max(packing.bound())));
    let bound = bound.map_err(|flaw| format!("at the end: {}", describe(flaw, instance)));
    let bound = refusal.map_or(bound, Err);
    Ok(bound.map_err(|cause| format!("{}: {cause}", source::title(path))))
}

#[derive(Clone, Copy)]
enum Row {
    /// Of versions 1 and 2.
    Packed(Shape, Total),
    Step(Step),
}

type Visitor<'a> = dyn FnMut(Row, &[u32]) -> std::result::Result<(), Flaw> + 'a;

/// Hands the rows to `visit`, and returns the reason if one is malformed or has a flaw.
fn for_each_row(
    instance: &Instance,
    reader: &mut (dyn Read + Send),
    visit: &mut Visitor,
) -> Result<Option<String>> {
    let mut parser = Parser {
        instance,
        version: None,
        multiplicity: None,
        vertices: Vec::new(),
    };
    let mut refusal = None;
    let read = for_each_record(reader, |line, fields| {
        let cause = match parser
            .parse(fields)
            .map(|row| row.map(|row| visit(row, &parser.vertices)))
        {
            Ok(None | Some(Ok(()))) => return Ok(()),
            Ok(Some(Err(Flaw::OutOfMemory))) => {
                return Err(Error::too_large(describe(Flaw::OutOfMemory, instance)));
            }
            Ok(Some(Err(flaw))) => describe(flaw, instance),
            Err(cause) => cause,
        };
        Err(Error::input(refusal.insert(format!("row {line}: {cause}"))))
    });
    match read {
        Err(error) if refusal.is_none() => Err(error),
        Ok(()) if parser.version.is_none() => Ok(Some(format!(
            "row 1: expected `{HEADER},1`, and the file is empty"
        ))),
        _ => Ok(refusal),
    }
}

/// Gives `visit` the line and the fields of each row.
fn for_each_record(
    reader: &mut (dyn Read + Send),
    mut visit: impl FnMut(u64, &[Cow<str>]) -> Result<()>,
) -> Result<()> {
    let mut text = Text::new(reader)?;
    // Rows differ too much in length to guess a separator from, but the header has exactly one.
    let header = text.head().content().next().map_or("", |line| line.text);
    let dialect = Dialect {
        separator: header.bytes().find(|byte| b",;\t|".contains(byte)),
        ..Dialect::default()
    };
    while let Some(block) = text.next_block()? {
        let (mut rows, mut fields) = (Rows::new(&block, dialect), Vec::new());
        while let Some(line) = rows.next_fields(&mut fields)? {
            visit(line, &fields)?;
        }
    }
    Ok(())
}

fn describe(flaw: Flaw, instance: &Instance) -> String {
    flaw.describe(|vertex| shown(&instance.name(vertex)))
}

struct Parser<'a> {
    instance: &'a Instance,
    version: Option<u8>,
    /// The last one, with its text. Millions of rows may have the same.
    multiplicity: Option<(String, Total)>,
    /// Those of the last row.
    vertices: Vec<u32>,
}

type Parsed<T> = std::result::Result<T, String>;
type Cells<'a, 'text> = std::slice::Iter<'a, Cow<'text, str>>;

impl Parser<'_> {
    /// The row, unless it is the header or blank.
    fn parse(&mut self, fields: &[Cow<str>]) -> Parsed<Option<Row>> {
        // A spreadsheet pads short rows with empty cells.
        let Some(last) = fields.iter().rposition(|field| !field.is_empty()) else {
            return Ok(None);
        };
        let (word, mut cells) = (&fields[0], fields[1..=last].iter());
        let row = match self.version {
            None if word.eq_ignore_ascii_case(HEADER) && last <= 1 => {
                let text = next(&mut cells);
                self.version = text
                    .parse()
                    .ok()
                    .filter(|version| (1..=3).contains(version));
                return (self.version.map(|_| None))
                    .ok_or_else(|| format!("unknown version {}", shown(text)));
            }
            None => return Err(format!("expected `{HEADER},1`")),
            Some(3) => Row::Step(self.step(word, &mut cells)?),
            Some(_) => self.packed(word, next(&mut cells))?,
        };
        self.vertices.clear();
        for name in cells {
            let vertex = self.instance.vertex_in_cell(name);
            let vertex = vertex.and_then(|vertex| u32::try_from(vertex).ok());
            (self.vertices).push(vertex.ok_or_else(|| format!("unknown vertex {}", shown(name)))?);
        }
        Ok(Some(row))
    }

    fn packed(&mut self, word: &str, multiplicity: &str) -> Parsed<Row> {
        let is = |expected: &str| word.eq_ignore_ascii_case(expected);
        let shape = match self.version {
            _ if is("star") => Shape::Star,
            _ if is("cycle") => Shape::Cycle,
            Some(2) if is("web") => Shape::Web,
            _ => return Err(format!("expected star or cycle, not {}", shown(word))),
        };
        let multiplicity = match &self.multiplicity {
            Some((text, value)) if text == multiplicity => *value,
            _ => {
                let value = self.instance.scale().parse(multiplicity);
                let value = value.map_err(|cause| format!("the multiplicity {cause}"))?;
                self.multiplicity.insert((multiplicity.to_owned(), value)).1
            }
        };
        Ok(Row::Packed(shape, multiplicity))
    }

    fn step(&self, word: &str, cells: &mut Cells) -> Parsed<Step> {
        let is = |expected: &str| word.eq_ignore_ascii_case(expected);
        Ok(match () {
            () if is("star") => Step::Row(Inequality::Sets(1), whole(cells, "multiplier")?),
            () if is("cycle") => Step::Row(Inequality::Cycle, whole(cells, "multiplier")?),
            () if is("sets") => {
                let multiplier = whole(cells, "multiplier")?;
                Step::Row(Inequality::Sets(whole(cells, "size")?), multiplier)
            }
            () if is("bound") => Step::Bound,
            () if is("fix") => Step::Fix {
                together: is_together(cells)?,
            },
            () if is("given") => Step::Given {
                together: is_together(cells)?,
            },
            () if is("branch") => Step::Branch,
            () if is("leaf") => Step::Leaf,
            () if is("piece") && cells.len() == 2 => {
                let unit = self.instance.scale().parse(next(cells));
                let unit = unit.map_err(|cause| format!("the unit {cause}"))?;
                Step::Piece {
                    unit: u64::try_from(unit).map_err(|_| "the unit is out of range")?,
                    denominator: whole(cells, "denominator")?,
                }
            }
            () if is("piece") => return Err("expected piece,UNIT,DENOMINATOR".to_owned()),
            () => {
                let words = "piece, star, sets, cycle, bound, fix, given, branch or leaf";
                return Err(format!("expected {words}, not {}", shown(word)));
            }
        })
    }
}

fn next<'a>(cells: &mut Cells<'a, '_>) -> &'a str {
    cells.next().map_or("", |cell| cell)
}

fn whole<T: std::str::FromStr>(cells: &mut Cells, what: &str) -> Parsed<T> {
    let text = next(cells);
    let refuse = |_| {
        format!(
            "the {what} {} is not a whole number within the limits",
            shown(text)
        )
    };
    text.trim().parse().map_err(refuse)
}

fn is_together(cells: &mut Cells) -> Parsed<bool> {
    match next(cells) {
        side if side.eq_ignore_ascii_case("together") => Ok(true),
        side if side.eq_ignore_ascii_case("apart") => Ok(false),
        side => Err(format!("expected together or apart, not {}", shown(side))),
    }
}
