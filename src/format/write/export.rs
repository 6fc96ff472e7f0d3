//! Writes an instance in any format.

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::format::options::extension;
use crate::format::{
    Format, Graph, Names, cplib, edges, gml, graphml, matrix, metis, mtx, multicut, pace, pajek,
};

use crate::{Error, Result, files};

/// Writes a file whole or not at all, and packs it if its name ends in `.gz`.
pub(crate) fn to_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    files::write_whole(path, |out| {
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
        {
            return write(out);
        }
        let mut packer = std::io::BufWriter::new(GzEncoder::new(out, Compression::fast()));
        write(&mut packer)?;
        packer.flush()?;
        Ok(packer.get_mut().try_finish()?)
    })
}

/// The separator that a file's name calls for.
pub(crate) fn separator(path: &Path) -> u8 {
    if extension(path).as_deref() == Some("tsv") {
        b'\t'
    } else {
        b','
    }
}

pub(crate) fn instance(
    graph: &Graph,
    format: Format,
    separator: u8,
    out: &mut dyn Write,
) -> Result<()> {
    match format {
        Format::Edges => edges::write(graph, separator, out),
        Format::Matrix => matrix::write(graph, separator, out),
        Format::Pace => pace::write(graph, out),
        Format::Metis => metis::write(graph, out),
        Format::Cplib => cplib::write(graph, out),
        Format::Multicut => multicut::write(graph, out),
        Format::Mtx => mtx::write(graph, out),
        Format::Pajek => pajek::write(graph, out),
        Format::Gml => gml::write(graph, out),
        Format::Graphml => graphml::write(graph, out),
        Format::Phylip => Err(Error::input(
            "PHYLIP holds distances, and an instance has signed weights; matrix holds those",
        )),
        Format::Vectors | Format::Labels => Err(Error::input(format!(
            "{format} can be read and not written; a matrix or an edge list holds their weights"
        ))),
    }
}

/// The number that the format gives to the first vertex, if it cannot keep the names.
pub(crate) fn renumbers_from(names: &Names, format: Format) -> Option<u64> {
    let first = match format {
        Format::Edges | Format::Matrix | Format::Pajek | Format::Gml | Format::Graphml => {
            return None;
        }
        Format::Multicut => 0,
        _ => 1,
    };
    let is_kept = |vertex: usize| names.name(vertex) == (first + vertex as u64).to_string();
    (!(0..names.len()).all(is_kept)).then_some(first)
}
