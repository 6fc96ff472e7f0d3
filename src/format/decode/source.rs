//! The bytes of a file or of standard input, unpacked if they are gzip, within the size limits.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};
use crate::memory;

/// The most text that is read from one input.
const MAX_BYTES: u64 = 64 << 30;
/// Up to this size, gzip may expand by any factor.
const FREELY_UNPACKED: u64 = 512 << 20;
/// Beyond it, by this factor at most. Real instances expand 3 to 20 times.
const MAX_EXPANSION: u64 = 100;

/// Containers that people take for text, by their first bytes, and what to do about each.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (
        b"PK\x03\x04",
        "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an Excel workbook; save the sheet as CSV",
    ),
    (
        b"\xFD7zXZ",
        "packed with xz; pipe it in with `xzcat FILE | corrclust solve -`",
    ),
    (
        b"\x28\xB5\x2F\xFD",
        "packed with zstd; pipe it in with `zstdcat FILE | corrclust solve -`",
    ),
    (b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
];

type Reader<'a> = Box<dyn Read + Send + 'a>;

/// A reader whose `limit` counts down, and so tells how many packed bytes were taken from it.
type Metered<'a> = io::Take<io::Chain<Cursor<Vec<u8>>, Reader<'a>>>;

enum Stream<'a> {
    Plain(Metered<'a>),
    Gzip(Box<MultiGzDecoder<Metered<'a>>>),
}

pub(crate) struct Source<'a> {
    stream: Stream<'a>,
    delivered: u64,
}

/// Opens a file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Reader<'static>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        return Err(Error::input(format!(
            "{} is a folder, not a file",
            path.display()
        )));
    }
    Ok(Box::new(
        File::open(path).map_err(|error| Error::io(path, error))?,
    ))
}

/// What messages call the input.
pub(crate) fn title(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

impl<'a> Source<'a> {
    pub fn new(mut reader: Reader<'a>) -> Result<Self> {
        let mut magic = Vec::new();
        reader
            .by_ref()
            .take(2)
            .read_to_end(&mut magic)
            .map_err(unreadable)?;
        let is_gzip = magic == b"\x1F\x8B";
        let metered = Cursor::new(magic).chain(reader).take(u64::MAX);
        let stream = if is_gzip {
            Stream::Gzip(Box::new(MultiGzDecoder::new(metered)))
        } else {
            Stream::Plain(metered)
        };
        Ok(Self {
            stream,
            delivered: 0,
        })
    }

    /// Appends `wanted` bytes to `bytes`, or all that are left. Returns whether more may follow.
    pub fn read(&mut self, wanted: usize, bytes: &mut Vec<u8>) -> Result<bool> {
        let before = bytes.len();
        let (count, packed) = match &mut self.stream {
            Stream::Plain(reader) => {
                let count = reader
                    .take(wanted as u64)
                    .read_to_end(bytes)
                    .map_err(unreadable)?;
                (count, u64::MAX - reader.limit())
            }
            Stream::Gzip(reader) => {
                let count = reader
                    .take(wanted as u64)
                    .read_to_end(bytes)
                    .map_err(|error| {
                        Error::input(format!("the gzip data is damaged or cut short ({error})"))
                    })?;
                (count, u64::MAX - reader.get_ref().limit())
            }
        };
        if self.delivered == 0 {
            refuse_containers(&bytes[before..])?;
        }
        self.delivered += count as u64;
        check_size(self.delivered, packed)?;
        Ok(count == wanted)
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"))
}

fn refuse_containers(start: &[u8]) -> Result<()> {
    let holds = |at: usize, magic: &[u8]| start.get(at..at + magic.len()) == Some(magic);
    let what = if holds(0, b"BZh") && holds(4, b"1AY&SY") {
        Some("packed with bzip2; pipe it in with `bzcat FILE | corrclust solve -`")
    } else if holds(257, b"ustar") && start[..257].contains(&0) {
        Some("a tar archive; unpack it and name the file inside")
    } else {
        NOT_TEXT
            .iter()
            .find(|(magic, _)| holds(0, magic))
            .map(|&(_, what)| what)
    };
    what.map_or(Ok(()), |what| {
        Err(Error::input(format!("the file is {what}")))
    })
}

fn check_size(unpacked: u64, packed: u64) -> Result<()> {
    if unpacked > MAX_BYTES {
        let limit = memory::describe(MAX_BYTES);
        return Err(Error::too_large(format!(
            "the text is past the limit of {limit}"
        )));
    }
    if unpacked > FREELY_UNPACKED && unpacked / MAX_EXPANSION > packed {
        return Err(Error::too_large(format!(
            "the gzip data is past the limit on unpacked size: more than {}, and more than \
             {MAX_EXPANSION} times its packed size; if it is genuine, unpack it first",
            memory::describe(FREELY_UNPACKED)
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_limits_spare_real_files() {
        assert!(check_size(20 << 30, 1 << 30).is_ok());
        assert!(check_size(FREELY_UNPACKED, 1).is_ok());
        assert!(check_size(FREELY_UNPACKED + 1, 1 << 20).is_err());
        assert!(check_size(MAX_BYTES + 1, MAX_BYTES + 1).is_err());
    }
}
