//! A line chart, laid out as a small SVG that needs no script, style sheet or particular font.

use minijinja::{Value, context};

use super::axis::{Axis, Scale};
use super::cell::one_line;

const WIDTH: f64 = 480.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 264.0;
const RIGHT: f64 = WIDTH - 16.0;
/// Keeps the data off the frame.
const INSET: f64 = 9.0;
/// A generous mean width of a character, since the reader's font is unknown.
const CHARACTER: f64 = 6.6;
const LEGEND_ROW: f64 = 19.0;
const LONGEST_LABEL: usize = 58;
const MOST_SERIES: usize = 16;
pub(super) const MOST_MARKERS: usize = 24;

/// From Okabe and Ito's palette for colour-blind readers. Its yellow is too faint on white.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
/// Dashes and markers tell the series apart in grey print, and where they coincide.
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "8 3 2 3"];
const MARKERS: [&str; 5] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4l4 4l-4 4l-4-4z",
    "m0 4l4-7h-8z",
];

/// The style of what the solvers are measured against: a black ring, which their markers fit into.
pub(super) const REFERENCE: usize = usize::MAX;
const RING: &str = "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0z";

pub(super) struct Series {
    pub label: String,
    /// Chooses the colour, the dashes and the marker.
    pub style: usize,
    /// By ascending x.
    pub points: Vec<(f64, f64)>,
}

/// How the points of a series are joined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Join {
    Straight,
    /// Not at all, where a line would claim values between the points.
    Apart,
    /// A value holds until the next point, and the last one to the right edge.
    HoldAfter,
    /// A value holds back to the previous point.
    HoldBefore,
}

pub(super) struct Chart {
    /// The file's name, without its extension.
    pub name: String,
    pub title: String,
    pub x: (String, Scale),
    pub y: (String, Scale),
    pub join: Join,
    pub series: Vec<Series>,
}

impl Chart {
    /// What the template `chart.svg` draws, or nothing if there is no point to show.
    pub(super) fn layout(mut self) -> Option<Value> {
        for series in &mut self.series {
            series
                .points
                .retain(|&(x, y)| self.x.1.shows(x) && self.y.1.shows(y));
        }
        self.series.retain(|series| !series.points.is_empty());
        let left_out = self.series.len().saturating_sub(MOST_SERIES);
        self.series.truncate(MOST_SERIES);
        let points = self
            .series
            .iter()
            .flat_map(|series| series.points.iter().copied());
        let (xs, mut ys): (Vec<f64>, Vec<f64>) = points.unzip();
        if xs.is_empty() {
            return None;
        }
        // A linear axis that left out zero would make small differences look large.
        ys.extend((self.y.1 == Scale::Linear).then_some(0.0));
        let (x_axis, y_axis) = (Axis::fitting(self.x.1, &xs), Axis::fitting(self.y.1, &ys));

        let y_ticks = y_axis.ticks(6);
        let left = 36.0 + widest(&y_ticks).max(3.0 * CHARACTER);
        let x_room = (RIGHT - left) / (widest(&x_axis.ticks(7)) + 20.0);
        let x_ticks = x_axis.ticks((x_room as usize).clamp(2, 7));
        let right = RIGHT.min(WIDTH + INSET - widest(&x_ticks) / 2.0);
        let x_at = |share: f64| tenths(left + INSET + share * (right - left - 2.0 * INSET));
        let y_at = |share: f64| tenths(BOTTOM - INSET - share * (BOTTOM - TOP - 2.0 * INSET));

        let mut legend = Legend {
            x: 12.0,
            y: BOTTOM + 62.0,
        };
        let series: Vec<Value> = (self.series.iter())
            .map(|series| {
                let place = |&(x, y): &(f64, f64)| (x_at(x_axis.share(x)), y_at(y_axis.share(y)));
                let mut places: Vec<_> = series.points.iter().map(place).collect();
                places.dedup();
                let label = shortened(&series.label);
                let pick = |all: &[&'static str], reference| match series.style {
                    REFERENCE => reference,
                    style => all[style % all.len()],
                };
                context! {
                    colour => pick(&COLOURS, "#000000"),
                    dash => pick(&DASHES, "none"),
                    marker => pick(&MARKERS, RING),
                    line => line(&places, self.join, x_at(1.0)),
                    marks => marked(&places, self.join),
                    key => legend.place(&label),
                    key_line => self.join != Join::Apart,
                    label,
                }
            })
            .collect();
        let remark = (left_out > 0).then(|| format!("{left_out} more are not drawn"));
        let remark = remark.map(|text| context! { key => legend.place(&text), text });
        Some(context! {
            name => self.name,
            title => shortened(&self.title),
            width => WIDTH,
            height => legend.y + 14.0,
            left => tenths(left), right => tenths(right), top => TOP, bottom => BOTTOM,
            middle => tenths((left + right) / 2.0),
            x_label => shortened(&self.x.0),
            y_label => shortened(&self.y.0),
            x_ticks => x_ticks.iter().map(|(at, label)| (x_at(*at), label)).collect::<Vec<_>>(),
            y_ticks => y_ticks.iter().map(|(at, label)| (y_at(*at), label)).collect::<Vec<_>>(),
            series,
            remark,
        })
    }
}

/// Where the next entry of the legend goes; entries flow like words.
struct Legend {
    x: f64,
    y: f64,
}

impl Legend {
    fn place(&mut self, label: &str) -> (f64, f64) {
        let width = 46.0 + width_of(label);
        if self.x > 12.0 && self.x + width > WIDTH {
            (self.x, self.y) = (12.0, self.y + LEGEND_ROW);
        }
        let at = (tenths(self.x), self.y);
        self.x += width;
        at
    }
}

fn line(places: &[(f64, f64)], join: Join, right: f64) -> String {
    let pieces = places.iter().enumerate().map(|(i, (x, y))| match join {
        Join::Apart => String::new(),
        _ if i == 0 => format!("M{x} {y}"),
        Join::Straight => format!("L{x} {y}"),
        Join::HoldAfter => format!("H{x}V{y}"),
        Join::HoldBefore => format!("V{y}H{x}"),
    });
    pieces
        .chain((join == Join::HoldAfter).then(|| format!("H{right}")))
        .collect()
}

/// The places that get a marker: a sample that includes the last, or for steps only the last.
fn marked(places: &[(f64, f64)], join: Join) -> Vec<(f64, f64)> {
    let wanted = match join {
        Join::Apart => places.len(),
        Join::Straight => MOST_MARKERS,
        Join::HoldAfter | Join::HoldBefore => 1,
    };
    places
        .iter()
        .rev()
        .step_by(places.len().div_ceil(wanted))
        .copied()
        .collect()
}

/// Cuts out the middle, since long names tend to differ at their ends.
fn shortened(text: &str) -> String {
    let characters: Vec<char> = one_line(text).chars().collect();
    if characters.len() <= LONGEST_LABEL {
        return characters.into_iter().collect();
    }
    let (head, tail) = (LONGEST_LABEL / 3, characters.len() - 2 * LONGEST_LABEL / 3);
    characters[..head]
        .iter()
        .chain(&['…'])
        .chain(&characters[tail..])
        .collect()
}

fn width_of(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks
        .iter()
        .map(|(_, label)| width_of(label))
        .fold(0.0, f64::max)
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}
