//! The elements of an XML document, streamed from decoded text within the limits.

use std::io::{self, BufRead, Read};

use memchr::memchr_iter;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::entities;
use crate::format::limits::{MAX_NESTING, MAX_TOKEN, too_deep, too_long};
use crate::format::{Text, at_line, shown};
use crate::{Error, Result};

/// An opening tag.
pub(crate) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    pub line: u64,
}

impl Tag<'_> {
    /// Whether this is the name, in any namespace.
    pub fn is(&self, name: &str) -> bool {
        self.start.local_name().as_ref() == name
    }

    /// The value of an attribute, which is empty if there is none.
    pub fn get(&self, name: &str) -> Result<String> {
        let found = self.start.try_get_attribute(name);
        let Some(attribute) = found.map_err(|error| malformed(self.line, &error))? else {
            return Ok(String::new());
        };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Ok(value.map_err(|error| malformed(self.line, &error))?.into())
    }
}

pub(crate) enum Item<'a> {
    Open(Tag<'a>),
    /// The end of an element, with the text that it holds outside other elements.
    Close(&'a str),
}

fn malformed(line: u64, cause: &dyn std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    let cause = cause.replace(|c: char| c.is_control() || c == '⟦', " ");
    at_line(line, format!("the XML is malformed: {cause}"))
}

/// The decoded text as bytes, with a count of lines.
struct Feed<'a, 'b> {
    text: &'a mut Text<'b>,
    block: String,
    at: usize,
    line: u64,
    /// The bytes taken since the last event.
    taken: usize,
    failure: Option<Error>,
}

impl BufRead for Feed<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > MAX_TOKEN {
            self.failure = Some(too_long(self.line));
        }
        while self.failure.is_none() && self.at == self.block.len() {
            match self.text.next_block() {
                Ok(Some(block)) => (self.block, self.at) = (block.text, 0),
                Ok(None) => break,
                Err(error) => self.failure = Some(error),
            }
        }
        match self.failure {
            Some(_) => Err(io::ErrorKind::InvalidData.into()),
            None => Ok(&self.block.as_bytes()[self.at..]),
        }
    }

    fn consume(&mut self, count: usize) {
        let bytes = &self.block.as_bytes()[self.at..self.at + count];
        self.line += memchr_iter(b'\n', bytes).count() as u64;
        self.at += count;
        self.taken += count;
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// Gives `visit` the start and the end of each element. No entity is ever declared or fetched.
pub(crate) fn parse(text: &mut Text, visit: &mut dyn FnMut(Item) -> Result<()>) -> Result<()> {
    let first = text.next_block()?.unwrap_or_default();
    // The text is UTF-8 by now, whatever its declaration says.
    let is_declared = first.text.trim_start().starts_with("<?xml");
    let declaration = first.text.find("?>").filter(|_| is_declared);
    let mut feed = Feed {
        text,
        block: first.text,
        at: 0,
        line: first.first_line,
        taken: 0,
        failure: None,
    };
    feed.consume(declaration.map_or(0, |end| end + 2));
    let mut reader = Reader::from_reader(feed);
    reader.config_mut().expand_empty_elements = true;
    // `content` holds the text of each open element, from the place that `starts` has for it.
    let (mut buffer, mut content, mut starts) = (Vec::new(), String::new(), Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().taken = content.len();
        let line = reader.get_ref().line;
        let event = reader.read_event_into(&mut buffer).map_err(|error| {
            let failure = reader.get_mut().failure.take();
            failure.unwrap_or_else(|| malformed(line, &error))
        })?;
        match event {
            Event::Start(_) if starts.len() == MAX_NESTING => return Err(too_deep(line)),
            Event::Start(start) => {
                starts.push(content.len());
                let start = &start;
                visit(Item::Open(Tag { start, line }))?;
            }
            Event::End(_) => {
                let start = starts.pop().unwrap_or(0);
                visit(Item::Close(&content[start..]))?;
                content.truncate(start);
            }
            // Indentation would pile up in the element that holds all the edges.
            Event::Text(text) if content.len() == starts.last().copied().unwrap_or(0) => {
                content.push_str(text.trim_start());
            }
            Event::Text(text) => content.push_str(&text),
            Event::CData(text) => content.push_str(&text),
            Event::GeneralRef(name) => {
                content.push(entities::predefined(&name).ok_or_else(|| {
                    at_line(
                        line,
                        format!("the entity {} is not one of XML's own", shown(&name)),
                    )
                })?)
            }
            Event::DocType(text) if text.contains("<!ENTITY") => {
                return Err(at_line(
                    line,
                    "the XML declares entities, which are not read",
                ));
            }
            Event::Eof if starts.is_empty() => return Ok(()),
            Event::Eof => return Err(at_line(line, "the XML is cut short")),
            _ => {}
        }
    }
}
