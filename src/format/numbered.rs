//! What the formats with numbered vertices share: counts in a header, and rows of `u v [weight]`.

use super::limits::check_vertices;
use super::{Block, Line, Pairs, Text, WeightRule, at_line, shown};
use crate::number::{Value, counted, grouped, whole_number};
use crate::{Error, Result};

/// Takes the first line that `is_header` accepts off the text, with all before it.
pub(super) fn take_header(
    text: &mut Text,
    is_header: impl Fn(Line) -> bool,
    expected: &str,
) -> Result<Block> {
    let Some(line) = text.head().lines().find(|&line| is_header(line)) else {
        return Err(Error::input(format!("there is no line {expected}")));
    };
    let header = Block {
        text: line.text.to_owned(),
        first_line: line.number,
    };
    text.skip_to(header.first_line + 1);
    Ok(header)
}

/// A count in a header.
pub(super) fn count(word: &str, line: Line) -> Result<u64> {
    whole_number(word).ok_or_else(|| line.error(format!("{} is not a valid count", shown(word))))
}

/// A number of vertices in a header.
pub(super) fn vertex_count(word: &str, line: Line) -> Result<usize> {
    check_vertices(count(word, line)?).map_err(|e| e.context(format!("line {}", line.number)))
}

/// Refuses a file whose body does not hold what its header promises.
pub(super) fn check_count(promised: u64, found: usize, noun: &str, line: u64) -> Result<()> {
    if promised == found as u64 {
        return Ok(());
    }
    let promised = counted(usize::try_from(promised).unwrap_or(usize::MAX), noun);
    let found = grouped(found as i128);
    Err(at_line(
        line,
        format!("the header promises {promised} and the file has {found}"),
    ))
}

/// The numbers that a format gives to vertices.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    pub first: u64,
    pub count: usize,
}

impl Numbering {
    #[inline]
    pub fn vertex(self, word: &str, line: Line) -> Result<u32> {
        let vertex = whole_number(word).and_then(|number| number.checked_sub(self.first));
        vertex
            .filter(|&vertex| vertex < self.count as u64)
            .map(|v| v as u32)
            .ok_or_else(|| {
                let last = grouped(i128::from(self.first) + self.count as i128 - 1);
                line.error(format!(
                    "{} is not a vertex from {} to {last}",
                    shown(word),
                    self.first
                ))
            })
    }
}

/// Reads the remaining rows as `u v weight` or, with no rule, as `u v`. `prepare` gives the part
/// of a line that holds them, or nothing for a comment.
pub(super) fn read_pairs(
    text: &mut Text,
    numbering: Numbering,
    rule: Option<WeightRule>,
    prepare: fn(Line) -> Option<Line>,
) -> Result<Pairs> {
    let parse = |block: &Block| {
        let mut pairs = Pairs::default();
        for line in block.content().filter_map(prepare) {
            let mut words = line.words();
            let (a, b, weight) = match (words.next(), words.next(), words.next(), rule) {
                (Some(a), Some(b), None, None) => (a, b, Ok(Value::ONE)),
                (Some(a), Some(b), Some(value), Some(rule)) if words.next().is_none() => {
                    (a, b, rule.listed(value, line.number))
                }
                _ => {
                    let form = if rule.is_some() { "u v weight" } else { "u v" };
                    return Err(line.error(format!("expected `{form}`, not {}", shown(line.text))));
                }
            };
            let (a, b) = (numbering.vertex(a, line)?, numbering.vertex(b, line)?);
            let is_loop = a == b && rule.is_some_and(WeightRule::has_loops);
            pairs.push(a, b, if is_loop { Value::ZERO } else { weight? })?;
        }
        Ok(pairs)
    };
    let mut pairs = Pairs::default();
    text.parse_blocks(parse, |block| pairs.append(&block))?;
    Ok(pairs)
}
