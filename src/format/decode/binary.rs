//! Binary formats that are not read. Each is refused by name, with what to do instead.

use crate::{Error, Result};

const AS_TABLE: &str = "save the table as CSV";
const AS_EITHER: &str = "save a table as CSV, or a matrix as CSV or .npy";
const PARQUET: &str =
    "save it as CSV, or in Python call corrclust.solve(pandas.read_parquet(FILE))";
const FEATHER: &str =
    "save it as CSV, or in Python call corrclust.solve(pandas.read_feather(FILE))";
const UNPACK: &str = "unpack it and name the file inside";

/// The first bytes, which no table of names could start with; the name; and the remedy.
const KNOWN: [(&[u8], &str, &str); 28] = [
    (b"PAR1\x15", "Parquet", PARQUET),
    (b"ARROW1\0", "Arrow or Feather", FEATHER),
    (b"FEA1\0", "Feather", AS_TABLE),
    (b"Obj\x01", "Avro", AS_TABLE),
    (b"SQLite format 3\0", "an SQLite database", AS_TABLE),
    (b"<stata_dta>", "Stata data", AS_TABLE),
    (b"$FL2@(#)", "SPSS data", AS_TABLE),
    (b"MATLAB 5.0 MAT-file", "a MATLAB .mat file", AS_EITHER),
    (b"MATLAB 7.3 MAT-file", "a MATLAB .mat file", AS_EITHER),
    (b"\x89HDF\r\n", "HDF5", AS_EITHER),
    (b"CDF\x01", "NetCDF", AS_EITHER),
    (b"X\n\0\0\0", "R data (.rds)", AS_EITHER),
    (b"RDX2\nX\n", "R data (.RData)", AS_EITHER),
    (b"RDX3\nX\n", "R data (.RData)", AS_EITHER),
    (b"\x80\x02", "a Python pickle", AS_EITHER),
    (b"\x80\x03", "a Python pickle", AS_EITHER),
    (b"\x80\x04", "a Python pickle", AS_EITHER),
    (b"\x80\x05", "a Python pickle", AS_EITHER),
    (
        b"\xE2\x9B\xBE gt",
        "a graph-tool graph",
        "save it as GraphML",
    ),
    (b"%PDF-", "a PDF document", AS_TABLE),
    (b"\x89PNG", "a PNG image", AS_TABLE),
    (
        b"\xD0\xCF\x11\xE0",
        "an old or encrypted Excel workbook",
        "save the sheet as .xlsx with no password, or as CSV",
    ),
    (b"7z\xBC\xAF", "a 7z archive", UNPACK),
    (b"Rar!\x1A", "a RAR archive", UNPACK),
    (
        b"\xFD7zXZ",
        "packed with xz",
        "pipe it in with `xzcat FILE | corrclust solve -`",
    ),
    (
        b"\x28\xB5\x2F\xFD",
        "packed with zstd",
        "pipe it in with `zstdcat FILE | corrclust solve -`",
    ),
    (b"\xFF\xFE\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text", "save it as UTF-8"),
];

fn refusal(name: &str, remedy: &str) -> Error {
    Error::input(format!("the file is {name}; {remedy}"))
}

pub(super) fn refuse(start: &[u8]) -> Result<()> {
    let holds = |at: usize, magic: &[u8]| start.get(at..at + magic.len()) == Some(magic);
    if holds(0, b"BZh") && holds(4, b"1AY&SY") {
        let remedy = "pipe it in with `bzcat FILE | corrclust solve -`";
        return Err(refusal("packed with bzip2", remedy));
    }
    if holds(257, b"ustar") && start[..257].contains(&0) {
        return Err(refusal("a tar archive", UNPACK));
    }
    match KNOWN.iter().find(|(magic, ..)| holds(0, magic)) {
        Some((_, name, remedy)) => Err(refusal(name, remedy)),
        None => Ok(()),
    }
}

/// The refusal of a zip archive that is no `.xlsx`. `has` says whether a name in it ends so.
pub(super) fn other_zip(has: &dyn Fn(&str) -> bool) -> Error {
    let as_sheet = "save the sheet as .xlsx or CSV";
    if has("indptr.npy") || has("row.npy") && has("col.npy") {
        refusal(
            "a SciPy sparse matrix (.npz)",
            "save it with scipy.io.mmwrite",
        )
    } else if has(".npy") {
        refusal(
            "a NumPy archive (.npz)",
            "save the one array with numpy.save",
        )
    } else if has("workbook.bin") {
        refusal("a binary Excel workbook (.xlsb)", as_sheet)
    } else if has("META-INF/manifest.xml") {
        refusal("an OpenDocument file (.ods)", as_sheet)
    } else if has("data.pkl") {
        refusal("PyTorch data", AS_EITHER)
    } else {
        refusal("a zip archive", UNPACK)
    }
}
