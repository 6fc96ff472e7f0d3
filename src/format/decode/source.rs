//! The bytes of a file or of standard input, within the size limits. Containers are opened here:
//! gzip is unpacked, and a workbook or a NumPy array becomes a frame.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::{binary, npy, workbook};
use crate::error::{Error, Result};
use crate::format::{Frame, reserve};
use crate::memory;

/// The most text that is read from one input.
const MAX_BYTES: u64 = 64 << 30;
/// Up to this size, gzip may expand by any factor.
const FREELY_UNPACKED: u64 = 512 << 20;
/// Beyond it, by this factor at most. Real instances expand 3 to 20 times.
const MAX_EXPANSION: u64 = 100;

/// How much of a container is read at a time.
const CHUNK: usize = 1 << 20;

type Reader<'a> = Box<dyn Read + Send + 'a>;

/// A reader whose `limit` counts down, and so tells how many packed bytes were taken from it.
type Metered<'a> = io::Take<io::Chain<Cursor<Vec<u8>>, Reader<'a>>>;

enum Stream<'a> {
    Plain(Metered<'a>),
    Gzip(Box<MultiGzDecoder<Metered<'a>>>),
    /// The text of what a container holds.
    Opened(Cursor<Vec<u8>>),
}

pub(crate) struct Source<'a> {
    stream: Stream<'a>,
    delivered: u64,
    /// The table in a container.
    pub frame: Option<Frame>,
    /// What a container holds that its frame does not.
    pub warnings: Vec<String>,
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
            frame: None,
            warnings: Vec::new(),
        })
    }

    /// Appends `wanted` bytes to `bytes`, or all that are left. Returns whether more may follow.
    pub fn read(&mut self, wanted: usize, bytes: &mut Vec<u8>) -> Result<bool> {
        let before = bytes.len();
        let (count, packed) = match &mut self.stream {
            Stream::Opened(text) => {
                return Ok(text.take(wanted as u64).read_to_end(bytes)? == wanted);
            }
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
        let is_start = self.delivered == 0;
        self.delivered += count as u64;
        check_size(self.delivered, packed)?;
        if is_start {
            let start = &bytes[before..];
            binary::refuse(start)?;
            if start.starts_with(npy::MAGIC) || start.starts_with(workbook::MAGIC) {
                self.open_container(bytes.split_off(before), count == wanted)?;
                return self.read(wanted, bytes);
            }
        }
        Ok(count == wanted)
    }

    /// Reads the rest of a file that has to be whole, and goes on with the table in it.
    fn open_container(&mut self, mut file: Vec<u8>, mut has_more: bool) -> Result<()> {
        while has_more {
            reserve(&mut file, 2 * CHUNK)?;
            has_more = self.read(CHUNK, &mut file)?;
        }
        let (frame, text) = match file.starts_with(npy::MAGIC) {
            true => (npy::read(&file)?, Vec::new()),
            false => workbook::read(&file, &mut self.warnings)?,
        };
        (self.frame, self.stream) = (Some(frame), Stream::Opened(Cursor::new(text)));
        Ok(())
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"))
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
