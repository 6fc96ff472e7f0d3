//! The templates. Both escape every value, so users' names stay text.

use minijinja::{AutoEscape, Environment, Value};

use crate::error::{Error, Result};

pub(super) const PAGE: &str = include_str!("page.html");
pub(super) const CHART: &str = include_str!("chart.svg");

pub(super) fn render(template: &str, values: Value) -> Result<String> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_trim_blocks(true);
    environment.set_keep_trailing_newline(true);
    let text = environment.render_str(template, values);
    text.map_err(|error| Error::internal(format!("cannot lay out the report: {error}")))
}
