//! Workbooks and NumPy arrays, and the binary formats that are refused.

use std::io::{Cursor, Write};

use corrclust::{ErrorKind, Format, Instance, Missing};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::*;

pub fn npy(kind: &str, by_columns: bool, shape: &str, cells: &[u8]) -> Vec<u8> {
    let order = if by_columns { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), cells].concat()
}

fn zip(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn parts(sheets: &[&[u8]]) -> Vec<(String, Vec<u8>)> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut list, mut links) = (Vec::new(), String::new(), String::new());
    for (at, sheet) in sheets.iter().enumerate() {
        let path = format!("worksheets/{at}.xml");
        list += &format!(r#"<sheet name="S{at}" r:id="r{at}"/>"#);
        links += &format!(r#"<Relationship Id="r{at}" Type="{TYPES}/worksheet" Target="{path}"/>"#);
        parts.push((format!("xl/{path}"), sheet.to_vec()));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{TYPES}/officeDocument" Target="xl/workbook.xml"/>"#);
    let book = format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{list}</sheets></workbook>"#);
    let strings = r##"<sst uniqueCount="2"><si><t>#rust</t></si><si><t>Ng, "A"</t></si></sst>"##;
    let others = [
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
        ("xl/workbook.xml", book),
        ("xl/sharedStrings.xml", strings.into()),
    ];
    parts.extend(others.map(|(name, text)| (name.into(), text.into())));
    parts
}

pub fn xlsx(sheets: &[&[u8]]) -> Vec<u8> {
    zip(&parts(sheets))
}

/// A sheet whose table starts at C3.
pub fn sheet(rows: &[&[&str]]) -> Vec<u8> {
    let mut text = String::from("<worksheet><sheetData>");
    for (row, cells) in (3..).zip(rows) {
        text += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('C'..).zip(*cells).filter(|(_, cell)| !cell.is_empty()) {
            text += &match cell.parse::<f64>() {
                Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                _ => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
            };
        }
        text += "</row>";
    }
    (text + "</sheetData></worksheet>").into()
}

/// The first cell is merged with the one below, as in pandas' index of two levels.
pub const MERGED: &str = r#"<worksheet><sheetData>
<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c><c r="C1"><f>1/8</f><v>0.125</v></c></row>
<row r="2"><c r="B2"><v>12</v></c><c r="C2"><v>-1.1000000000000001</v></c></row>
</sheetData><mergeCells><mergeCell ref="A1:A2"/></mergeCells></worksheet>"#;

#[test]
fn a_sheet_is_a_table() {
    let edges = sheet(&[
        &["from", "to", "weight"],
        &["a b", "c", "1.234"],
        &["c", "7", "-2"],
    ]);
    let matrix = sheet(&[
        &["", "a b", "c", "7"],
        &["a b", "", "1.234", "0"],
        &["c", "1.234", "", "-2"],
        &["7", "0", "-2"],
    ]);
    for file in [xlsx(&[&edges]), gzip(&xlsx(&[&sheet(&[]), &matrix]))] {
        let instance = read(file);
        assert_eq!(pairs(&instance), "7-c:-2 a b-c:1.234");
        assert!(!instance.notes().iter().any(|note| note.is_warning()));
    }
    assert_mentions(
        &notes(&read(xlsx(&[&edges, &matrix]))),
        &["only the first, `S0`"],
    );
    let merged = read(xlsx(&[MERGED.as_bytes()]));
    assert_eq!(pairs(&merged), "#rust-12:-1.1 #rust-Ng, \"A\":0.125");
}

#[test]
fn a_fault_in_a_sheet_has_the_number_of_its_row() {
    let table = sheet(&[
        &["from", "to", "weight"],
        &["a", "b", "1"],
        &["b", "c", "much"],
    ]);
    assert_refused(xlsx(&[&table]), &["line 5", "`much`"]);
    assert_refused(xlsx(&[&sheet(&[])]), &["no data"]);
}

#[test]
fn a_workbook_cannot_claim_memory() {
    let mut file = xlsx(&[MERGED.as_bytes()]);
    let entry = file
        .windows(4)
        .position(|magic| magic == b"PK\x01\x02")
        .unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 31).to_le_bytes());
    let error = Instance::read(&file[..], &plain()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");

    let far = MERGED.replace("C2", "target2");
    assert_refused(xlsx(&[far.as_bytes()]), &["outside the sheet"]);

    let mut parts = parts(&[MERGED.as_bytes()]);
    parts.last_mut().unwrap().1 = br#"<sst uniqueCount="99999999999999"></sst>"#.into();
    assert_refused(zip(&parts), &["damaged"]);
}

#[test]
fn a_matrix_is_the_same_in_every_type_and_order() {
    // A triangle, which a wrong order would not change, is followed by an edge list, which it would.
    let cells: [i8; 9] = [0, 1, -2, 0, 0, 3, 0, 0, 0];
    let halves = cells.map(|cell| [0xC000_u16, 0, 0, 0x3C00, 0, 0x4200][(cell + 2) as usize]);
    let types = [
        ("i1", cells.map(i8::to_le_bytes).concat()),
        (
            "i2",
            cells.map(|cell| i16::from(cell).to_le_bytes()).concat(),
        ),
        (
            "i4",
            cells.map(|cell| i32::from(cell).to_le_bytes()).concat(),
        ),
        (
            "i8",
            cells.map(|cell| i64::from(cell).to_le_bytes()).concat(),
        ),
        ("f2", halves.map(u16::to_le_bytes).concat()),
        (
            "f4",
            cells.map(|cell| f32::from(cell).to_le_bytes()).concat(),
        ),
        (
            "f8",
            cells.map(|cell| f64::from(cell).to_le_bytes()).concat(),
        ),
    ];
    for (kind, little) in types {
        let cells = little.chunks(little.len() / 9);
        let big: Vec<u8> = cells.flat_map(|cell| cell.iter().rev()).copied().collect();
        for (order, bytes) in [('<', little), ('>', big)] {
            let file = npy(&format!("{order}{kind}"), false, "3, 3", &bytes);
            assert_eq!(
                pairs(&read(gzip(&file))),
                "1-2:1 1-3:-2 2-3:3",
                "{order}{kind}"
            );
        }
    }
    let edges = [5_f32, 7.0, 7.0, 9.0, 0.1, -2.0]
        .map(f32::to_le_bytes)
        .concat();
    assert_eq!(
        pairs(&read(npy("<f4", true, "2, 3", &edges))),
        "5-7:0.1 7-9:-2"
    );
    let flags = npy("|b1", false, "3, 3", &[1, 1, 0, 1, 1, 0, 0, 0, 1]);
    assert_eq!(pairs(&read(flags)), "1-2:1 1-3:-1 2-3:-1");
}

#[test]
fn an_array_takes_the_options_and_may_be_a_partition() {
    let cells = [f64::INFINITY, f64::NAN, f64::NAN, 0.0].map(f64::to_le_bytes);
    let file = npy("<f8", false, "2, 2", &cells.concat());
    assert_refused(&file, &["no value for `1` and `2`"]);
    assert_eq!(
        pairs(&read_with(&file, &plain().missing(Missing::Enemy))),
        "1-2:-1"
    );

    let listed = npy("|u1", false, "3, 2", &[2, 0, 3, 1, 4, 0]);
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, listed).unwrap();
    let partition = open("gcd:4").partition(path.path().to_str().unwrap(), 0);
    assert_eq!(partition.unwrap().members(), [vec![0, 2], vec![1]]);
}

#[test]
fn other_arrays_are_refused() {
    for (kind, shape, cause) in [
        ("<c8", "1, 1", "complex"),
        ("|O", "1, 1", "pickled"),
        ("<U2", "1, 1", "text"),
        ("|u1", "2, 2, 2", "3 dimensions"),
        ("|u1", "2, 4", "2 by 4"),
        ("|u1", "3, 3", "cut short"),
        ("|u1", "0, 99999999999", "empty"),
        ("<f8", "99999999999, 99999999999", "cut short"),
    ] {
        assert_refused(npy(kind, false, shape, &[0; 8]), &[cause]);
    }
    let matrix = plain().format(Format::Matrix);
    assert_refused_with(npy("|u1", false, "4, 2", &[0; 8]), &matrix, &["not square"]);
}

#[test]
fn other_binary_formats_are_named() {
    let archive = |name: &str| zip(&[(name.into(), vec![0])]);
    for (file, name) in [
        (b"PAR1\x15\x04".to_vec(), "read_parquet("),
        (b"MATLAB 5.0 MAT-file, Platform".to_vec(), ".mat"),
        (b"\x89HDF\r\n\x1A\n".to_vec(), "HDF5"),
        (b"\x80\x04\x95".to_vec(), "pickle"),
        (gzip(b"X\n\0\0\0\x03"), ".rds"),
        (archive("arr_0.npy"), ".npz"),
        (archive("indptr.npy"), "mmwrite"),
        (archive("META-INF/manifest.xml"), ".ods"),
        (archive("pairs.csv"), "zip archive"),
    ] {
        assert_refused(file, &[name]);
    }
    assert_eq!(pairs(&read("PAR1 PAR2 -1\n")), "PAR1-PAR2:-1");
}
