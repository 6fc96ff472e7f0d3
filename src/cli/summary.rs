//! The result of `solve` or `evaluate`, gathered once and shown as text or as JSON.

use std::fmt::Display;

use serde_json::Value;

use super::context::Context;
use crate::number::grouped;
use crate::{Result, Scale, Total};

#[derive(Default)]
pub(super) struct Summary {
    /// Each key with its value as JSON text, since a `Value` cannot hold every digit of a total.
    json: Vec<(String, String)>,
    lines: Vec<(&'static str, String)>,
    /// Text that follows the lines, after a blank one.
    pub(super) appendix: Option<String>,
}

/// A total in the user's units, with commas between the thousands if it is whole.
pub(super) fn shown_total(total: Total, scale: Scale) -> String {
    match scale.decimal(total) {
        whole if whole.places() == 0 => whole.grouped(),
        _ => scale.format(total),
    }
}

impl Summary {
    /// The three figures that every result has.
    pub(super) fn new(vertices: usize, conflicts: Total, clusters: usize, scale: Scale) -> Self {
        let mut summary = Self::default();
        summary
            .key("vertices", vertices)
            .line("vertices", grouped(vertices as i128));
        summary.total("conflicts", Some(conflicts), scale);
        summary.line("conflicts", shown_total(conflicts, scale));
        summary
            .key("clusters", clusters)
            .line("clusters", grouped(clusters as i128));
        if scale.is_rounded {
            let caveat = "rounded; the totals, and any optimum, are those of the rounded weights";
            summary.key("rounded", true).line("weights", caveat);
        }
        summary
    }

    pub(super) fn key(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.set(key, value.into().to_string())
    }

    /// A total as a JSON number with every digit.
    pub(super) fn total(&mut self, key: &str, total: Option<Total>, scale: Scale) -> &mut Self {
        self.set(
            key,
            total.map_or("null".into(), |total| scale.format(total)),
        )
    }

    fn set(&mut self, key: &str, json: String) -> &mut Self {
        match self.json.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = json,
            None => self.json.push((key.to_owned(), json)),
        }
        self
    }

    pub(super) fn line(&mut self, label: &'static str, text: impl Display) -> &mut Self {
        self.lines.push((label, text.to_string()));
        self
    }

    /// Prints on standard output or, if that is taken, on standard error.
    pub(super) fn print(self, json: bool, is_taken: bool, context: &Context) -> Result<()> {
        let text = if json {
            let entry = |(key, json): (String, String)| format!("{}:{json}", Value::from(key));
            let entries: Vec<_> = self.json.into_iter().map(entry).collect();
            format!("{{{}}}", entries.join(","))
        } else {
            let width = self
                .lines
                .iter()
                .map(|line| line.0.len())
                .max()
                .unwrap_or(0);
            let lines = self
                .lines
                .iter()
                .map(|(label, text)| format!("{label:width$}  {text}"));
            let appendix = self.appendix.iter().map(|text| format!("\n{text}"));
            lines.chain(appendix).collect::<Vec<_>>().join("\n")
        };
        if is_taken {
            context.note(text);
            return Ok(());
        }
        context.print(text)
    }
}
