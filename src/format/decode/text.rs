//! The one text decoder. Whatever the encoding and line ends, readers see UTF-8 lines that end
//! in `\n`, a block at a time, so that a file is never held whole.

use std::any::Any;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr_iter, memmem, memrchr, memrchr_iter};

use super::source::{self, Source};
use crate::error::{Error, Result};
use crate::format::{Notes, reserve};
use crate::memory;
use crate::parallel;

/// The longest line. A CP-Lib file of 7,000 vertices on one line takes a third of it.
const MAX_LINE: usize = 256 << 20;
/// The unit of reading and of parallel parsing.
const BLOCK: usize = 1 << 20;
/// The head, from which a format is detected, grows to hold this many rows...
const HEAD_ROWS: usize = 64;
/// ...unless it reaches this size first.
const MAX_HEAD: usize = 16 << 20;
/// The most lines that a quoted field may span and still be kept within one block.
const MAX_QUOTED_LINES: usize = 100;

/// What a reader has made of one block.
type Parsed = Box<dyn Any + Send>;

/// Reads a small text file, such as a config, through the decoder.
pub(crate) fn read_to_string(path: &Path) -> Result<String> {
    let reader = source::open(path)?;
    let read = || {
        let mut text = Text::new(reader)?;
        let mut whole = String::new();
        while let Some(block) = text.next_block()? {
            if whole.len() + block.text.len() > MAX_LINE {
                let limit = memory::describe(MAX_LINE as u64);
                return Err(Error::too_large(format!(
                    "the file is past the limit of {limit}"
                )));
            }
            whole.push_str(&block.text);
        }
        Ok(whole)
    };
    read().map_err(|error| error.context(path.display()))
}

/// The line of a value that comes from no text.
pub(crate) const NO_LINE: u64 = 0;
/// The line of the first row of an array or a data frame, whose rows count from 0.
pub(crate) const FIRST_ROW: u64 = 1 << 62;

/// A line, or a row of an array or a data frame, as a message calls it.
pub(crate) fn place(line: u64) -> String {
    (line.checked_sub(FIRST_ROW)).map_or(format!("line {line}"), |row| format!("row {row}"))
}

/// An error in the given line.
pub(crate) fn at_line(line: u64, cause: impl Display) -> Error {
    match line {
        NO_LINE => Error::input(cause),
        _ => Error::input(format!("{}: {cause}", place(line))),
    }
}

/// A piece of the input as a message shows it: quoted, short and safe for a terminal.
pub(crate) fn shown(text: &str) -> String {
    let mut result = String::from("`");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == 60 => {
                result.push_str("...");
                break;
            }
            '\t' => result.push(' '),
            // These brackets would pass for the name of an option.
            _ if character.is_control() || character == '⟦' => {
                result.extend(character.escape_default())
            }
            _ => result.push(character),
        }
    }
    result + "`"
}

/// One line, without its end.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn words(self) -> impl Iterator<Item = &'a str> + Clone {
        self.text.split_whitespace()
    }

    pub fn is_comment(self) -> bool {
        let text = self.text.trim_start();
        text.starts_with(['#', '%']) || text.starts_with("// ") || text.starts_with("```")
    }

    /// Whether the line is neither blank nor a comment.
    pub fn has_content(self) -> bool {
        !self.text.trim_start().is_empty() && !self.is_comment()
    }

    pub fn error(self, cause: impl Display) -> Error {
        at_line(self.number, cause)
    }
}

/// A run of whole lines.
#[derive(Default)]
pub(crate) struct Block {
    pub text: String,
    pub first_line: u64,
}

impl Block {
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let lines = self.text.split_terminator('\n').zip(self.first_line..);
        lines.map(|(text, number)| Line { number, text })
    }

    /// The whole block as one line.
    pub fn as_line(&self) -> Line<'_> {
        Line {
            number: self.first_line,
            text: &self.text,
        }
    }

    pub fn content(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        self.lines().filter(|line| line.has_content())
    }
}

/// Decoded text, with its first block held back so that it can be inspected before it is read.
pub(crate) struct Text<'a> {
    pub source: Source<'a>,
    utf16: Option<Decoder>,
    /// The encoding that an XML document declares, for the blocks that are not UTF-8.
    declared: Option<&'static Encoding>,
    /// Bytes with `\n` line ends that are not yet part of a block.
    pending: Vec<u8>,
    after_carriage_return: bool,
    ended: bool,
    next_line: u64,
    first_legacy_line: Option<u64>,
    head: Block,
}

impl<'a> Text<'a> {
    pub fn new(reader: impl Read + Send + 'a) -> Result<Self> {
        let mut source = Source::new(Box::new(reader))?;
        let mut start = Vec::new();
        let ended = !source.read(BLOCK, &mut start)?;
        let utf16 = utf16_variant(&start).map(Encoding::new_decoder_with_bom_removal);
        let mut text = Self {
            source,
            utf16,
            declared: declared_encoding(&start),
            pending: Vec::new(),
            after_carriage_return: false,
            ended,
            next_line: 1,
            first_legacy_line: None,
            head: Block {
                text: String::new(),
                first_line: 1,
            },
        };
        text.append(&start)?;
        text.fill_head()?;
        Ok(text)
    }

    /// The first lines that are still unread.
    pub fn head(&self) -> &Block {
        &self.head
    }

    /// Whether nothing follows the head.
    pub fn head_is_all(&self) -> bool {
        self.ended && self.pending.is_empty()
    }

    /// Drops the lines of the head that come before `line`.
    pub fn skip_to(&mut self, line: u64) {
        let skipped = self
            .head
            .lines()
            .take_while(|skipped| skipped.number < line);
        let bytes: usize = skipped.map(|skipped| skipped.text.len() + 1).sum();
        self.head.text.drain(..bytes.min(self.head.text.len()));
        self.head.first_line = self.head.first_line.max(line);
    }

    pub fn next_block(&mut self) -> Result<Option<Block>> {
        if self.head.text.is_empty() {
            self.read_block()
        } else {
            Ok(Some(std::mem::take(&mut self.head)))
        }
    }

    /// Parses the remaining blocks in parallel and hands the results to `absorb` in file order,
    /// so that neither the outcome nor the first error depends on the number of threads.
    pub fn parse_blocks<T: Send + 'static>(
        &mut self,
        parse: impl Fn(&Block) -> Result<T> + Sync,
        mut absorb: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        self.parse_any(&|block| Ok(Box::new(parse(block)?)), &mut |parsed| {
            absorb(*parsed.downcast().expect("`parse` made it"))
        })
    }

    /// With the types erased, the parallel code is compiled once, at one allocation a block.
    fn parse_any(
        &mut self,
        parse: &(dyn Fn(&Block) -> Result<Parsed> + Sync),
        absorb: &mut (dyn FnMut(Parsed) -> Result<()> + Send),
    ) -> Result<()> {
        let width = 2 * rayon::current_num_threads().min(8);
        let (mut blocks, mut failure) = self.next_blocks(width);
        let mut parsed: Vec<Result<Parsed>> = Vec::new();
        while !blocks.is_empty() {
            // While one batch is parsed, the one before is absorbed and the one after is read.
            let (next, now_parsed) = parallel::join(
                || {
                    parsed.into_iter().try_for_each(|result| absorb(result?))?;
                    Ok::<_, Error>(match failure {
                        Some(error) => (Vec::new(), Some(error)),
                        None => self.next_blocks(width),
                    })
                },
                || parallel::map(&blocks, parse),
            );
            (blocks, failure) = next?;
            parsed = now_parsed;
        }
        parsed.into_iter().try_for_each(|result| absorb(result?))?;
        failure.map_or(Ok(()), Err)
    }

    /// Says what the decoder had to assume.
    pub fn report(&self, notes: &mut Notes) {
        self.source
            .warnings
            .iter()
            .for_each(|text| notes.warn(text));
        if let Some(line) = self.first_legacy_line {
            notes.note(format!(
                "line {line} is not UTF-8, so such bytes were read as Windows-1252; \
                 if names look wrong, save the file as UTF-8"
            ));
        }
    }

    /// About `count` blocks' worth of text, and the error that cut it short, if any.
    fn next_blocks(&mut self, count: usize) -> (Vec<Block>, Option<Error>) {
        let (mut blocks, mut bytes) = (Vec::new(), 0);
        while bytes + BLOCK / 2 < count * BLOCK {
            match self.next_block() {
                Ok(Some(block)) => {
                    bytes += block.text.len();
                    blocks.push(block);
                }
                Ok(None) => break,
                Err(error) => return (blocks, Some(error)),
            }
        }
        (blocks, None)
    }

    fn fill_head(&mut self) -> Result<()> {
        let mut rows = 0;
        while rows < HEAD_ROWS && (rows == 0 || self.head.text.len() < MAX_HEAD) {
            let Some(block) = self.read_block()? else {
                break;
            };
            if block.text.bytes().any(|byte| byte > b' ') {
                rows += block.content().take(HEAD_ROWS).count();
            }
            // A preamble that long holds nothing that a reader needs.
            if self.head.text.is_empty() || self.head.text.len() >= MAX_HEAD {
                self.head = block;
            } else {
                self.head.text.push_str(&block.text);
            }
        }
        Ok(())
    }

    fn read_block(&mut self) -> Result<Option<Block>> {
        let mut searched = 0;
        while !self.ended {
            let line_end = memchr(b'\n', &self.pending[searched..]).map(|at| searched + at);
            if line_end.unwrap_or(self.pending.len()) > MAX_LINE {
                return Err(Error::too_large(format!(
                    "line {} is longer than the limit of {}",
                    self.next_line,
                    memory::describe(MAX_LINE as u64)
                )));
            }
            if line_end.is_some() && self.pending.len() >= BLOCK / 2 {
                break;
            }
            searched = line_end.unwrap_or(self.pending.len());
            let mut bytes = Vec::with_capacity(BLOCK);
            self.ended = !self.source.read(BLOCK, &mut bytes)?;
            self.append(&bytes)?;
        }
        // DOS tools end a file with Ctrl-Z, and some exports pad it with NUL.
        while self.ended && matches!(self.pending.last(), Some(0x1A | 0)) {
            self.pending.pop();
        }
        if self.pending.is_empty() {
            return Ok(None);
        }
        let end = if self.ended {
            self.pending.len()
        } else {
            block_end(&self.pending)
        };
        let rest = self.pending.split_off(end);
        let bytes = std::mem::replace(&mut self.pending, rest);
        let first_line = self.next_line;
        let line_of = |at: usize| first_line + memchr_iter(b'\n', &bytes[..at]).count() as u64;
        if let Some(at) = memchr(0, &bytes) {
            return Err(at_line(line_of(at), "a NUL byte; this is not a text file"));
        }
        self.next_line = line_of(bytes.len());
        let mut text = String::from_utf8(bytes).or_else(|error| {
            if let Some(encoding) = self.declared {
                return Ok(encoding
                    .decode_without_bom_handling(error.as_bytes())
                    .0
                    .into());
            }
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = first_line + memchr_iter(b'\n', valid).count() as u64;
            self.first_legacy_line.get_or_insert(line);
            decode_legacy(error.as_bytes())
        })?;
        // Files joined with `cat` have byte-order marks in the middle as well.
        if !text.is_ascii() && text.contains('\u{FEFF}') {
            text.retain(|character| character != '\u{FEFF}');
        }
        Ok(Some(Block { text, first_line }))
    }

    /// Adds raw bytes to `pending`, out of UTF-16 and with every kind of line end as `\n`.
    fn append(&mut self, raw: &[u8]) -> Result<()> {
        let mut transcoded = String::new();
        let mut bytes = raw;
        if let Some(decoder) = &mut self.utf16 {
            transcoded.reserve(2 * raw.len() + 16);
            let (_, _, damaged) = decoder.decode_to_string(raw, &mut transcoded, self.ended);
            if damaged {
                return Err(Error::input("the UTF-16 text is damaged or cut short"));
            }
            bytes = transcoded.as_bytes();
        }
        reserve(&mut self.pending, bytes.len())?;
        while let Some(&first) = bytes.first() {
            if std::mem::take(&mut self.after_carriage_return) && first == b'\n' {
                bytes = &bytes[1..];
            }
            let end = memchr(b'\r', bytes);
            self.pending
                .extend_from_slice(&bytes[..end.unwrap_or(bytes.len())]);
            let Some(end) = end else { break };
            self.pending.push(b'\n');
            self.after_carriage_return = true;
            bytes = &bytes[end + 1..];
        }
        Ok(())
    }
}

/// UTF-16 by its byte-order mark or, without one, by the zero halves of ASCII characters.
fn utf16_variant(start: &[u8]) -> Option<&'static Encoding> {
    let units = start.chunks_exact(2).take(64);
    let mostly_ascii = |zero: usize| {
        let ascii = units
            .clone()
            .filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0);
        2 * ascii.count() > units.len()
    };
    match start {
        [0xFF, 0xFE, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] => Some(UTF_16BE),
        _ if mostly_ascii(1) => Some(UTF_16LE),
        _ if mostly_ascii(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding in an XML declaration, unless it is one that is read anyway.
fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let rest = &declaration[memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(rest.split(|byte| b"\"'".contains(byte)).nth(1)?)?;
    (encoding.output_encoding() != UTF_8 && encoding != WINDOWS_1252).then_some(encoding)
}

/// The end of the last whole line that is not inside a quoted field.
fn block_end(bytes: &[u8]) -> usize {
    let mut quotes = memchr_iter(b'"', bytes).count();
    let mut end = bytes.len();
    for line_end in memrchr_iter(b'\n', bytes).take(MAX_QUOTED_LINES) {
        quotes -= memchr_iter(b'"', &bytes[line_end..end]).count();
        if quotes.is_multiple_of(2) {
            return line_end + 1;
        }
        end = line_end;
    }
    // The odd quote is a stray one, as in `5" disk`.
    memrchr(b'\n', bytes).map_or(bytes.len(), |at| at + 1)
}

/// Keeps what is valid UTF-8 and reads the other bytes as Windows-1252, which serves both a file
/// in that code page and a UTF-8 file with a stray byte.
fn decode_legacy(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_HEAD {
        memory::ensure(6 * bytes.len() as u64, "decoding the file")?;
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Ok(text)
}
