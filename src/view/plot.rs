//! Draws the matrix of a result as SVG. It has no ids or style sheets, so a page may hold several.

use std::collections::BTreeMap;

use super::raster::{Coverage, Raster};
use super::shortened;
use crate::number::{counted, grouped};
use crate::sort::sort_by;
use crate::{Instance, Partition, Result};

/// In the order of [`Raster::cells`], in sixteenths. Pairs that fit are pale and conflicts dark, and
/// the two hues are sky blue and vermilion, which stay apart in every kind of colour blindness.
const KINDS: [(&str, [u8; 3]); 4] = [
    ("friends together", [0x5, 0xB, 0xE]),
    ("enemies apart", [0xC, 0xC, 0xC]),
    ("conflict: friends apart", [0xD, 0x5, 0x0]),
    ("conflict: enemies together", [0x1, 0x1, 0x1]),
];
/// The strength of the colour of the lightest weight.
const FAINTEST: f64 = 0.3;

// Lengths in pixels.
const MATRIX: f64 = 480.0;
const LARGEST_CELL: f64 = 36.0;
const FONT: f64 = 12.0;
/// Names are left out of rows that are lower than this.
const SMALLEST_FONT: f64 = 8.0;
const GAP: f64 = 12.0;
const LEGEND_COLUMN: f64 = 190.0;
const LONGEST_NAME: usize = 24;

impl Instance {
    /// An SVG picture of the weights, with the vertices in the order of their clusters, largest
    /// first. Beyond 120 vertices each cell stands for many pairs, so the picture stays small.
    ///
    /// # Errors
    /// If the partition is of another instance.
    pub fn plot(&self, partition: &Partition) -> Result<String> {
        self.check_covers(partition)?;
        let raster = Raster::new(self, partition);
        let cell = (MATRIX / raster.side as f64).min(LARGEST_CELL);
        let (length, font) = (cell * raster.side as f64, cell.min(FONT));
        let named = raster.vertices.iter().filter(|_| font >= SMALLEST_FONT);
        let names: Vec<_> = named
            .map(|&v| shortened(&self.name(v), LONGEST_NAME))
            .collect();
        let blocks = blocks(&raster, length / partition.vertices() as f64);

        let name_width = names
            .iter()
            .map(|name| width(name, font) + 4.0)
            .fold(0.0, f64::max);
        let (left, top) = ((GAP + name_width).round(), (3.0 * GAP + name_width).round());
        let title = format!(
            "{} in {}",
            counted(partition.vertices(), "vertex"),
            counted(partition.clusters(), "cluster")
        );
        let beside = blocks
            .iter()
            .map(|block| width(&block.caption, FONT))
            .fold(0.0, f64::max);
        let whole_width = (left + length + beside + 2.0 * GAP)
            .max(2.0 * (GAP + LEGEND_COLUMN) + 30.0)
            .max(width(&title, FONT + 1.0) + 2.0 * GAP)
            .ceil();
        let height = (top + length + 7.0 * GAP).ceil();

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{whole_width}\" height=\"{height}\" \
             viewBox=\"0 0 {whole_width} {height}\" font-family=\"sans-serif\" font-size=\"{FONT}\" \
             fill=\"#222\" role=\"img\">\n<title>{title}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <text x=\"{GAP}\" y=\"{}\" font-weight=\"bold\">{title}</text>\n\
             <g transform=\"translate({left} {top})\">\n",
            GAP + FONT - 2.0
        );
        svg += &cells(&raster, cell);
        svg += &outlines(&blocks, length);
        svg += &labels(&names, cell, font);
        svg += "</g>\n";
        svg += &legend(raster.coverage, top + length + GAP);
        Ok(svg + "</svg>\n")
    }
}

/// About how wide a text is. Characters from the CJK scripts on are square.
fn width(text: &str, font: f64) -> f64 {
    let ems = text.chars().map(|c| match c {
        '\u{2E80}'.. | 'm' | 'w' | 'M' | 'W' => 1.0,
        _ if c.is_uppercase() => 0.75,
        _ => 0.64,
    });
    font * ems.sum::<f64>()
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:x}{green:x}{blue:x}")
}

/// The colours of the kinds in a cell, mixed by their weights, and paler the less those are.
fn colour(cell: [f64; 4], heavy: f64) -> Option<[u8; 3]> {
    let total: f64 = cell.iter().sum();
    let strength = FAINTEST + (1.0 - FAINTEST) * (total / heavy).min(1.0);
    let channel = |at: usize| {
        let parts = KINDS.iter().zip(cell);
        let ink = parts.map(|(kind, weight)| f64::from(0xF - kind.1[at]) * weight / total);
        0xF - (strength * ink.sum::<f64>()).round() as u8
    };
    (total > 0.0).then(|| [0, 1, 2].map(channel))
}

/// One path for each colour, of a stroke for each run of cells.
fn cells(raster: &Raster, cell: f64) -> String {
    // The scale ends below the heaviest cells, so that one huge weight does not bleach the rest.
    let mut totals: Vec<f64> = raster.cells.iter().map(|cell| cell.iter().sum()).collect();
    totals.retain(|&total| total > 0.0);
    sort_by(&mut totals, f64::total_cmp);
    let heavy = totals.get(totals.len() * 9 / 10).copied().unwrap_or(1.0);
    let mut paths = BTreeMap::<_, String>::new();
    for (row, cells) in raster.cells.chunks(raster.side).enumerate() {
        let colours: Vec<_> = cells.iter().map(|&cell| colour(cell, heavy)).collect();
        let mut column = 0;
        for run in colours.chunk_by(|a, b| a == b) {
            if let Some(colour) = run[0] {
                *paths.entry(colour).or_default() += &format!("M{column} {row}h{}", run.len());
            }
            column += run.len();
        }
    }
    let mut svg = format!(
        "<g transform=\"scale({cell:.5}) translate(0 .5)\" fill=\"none\" shape-rendering=\"crispEdges\">\n"
    );
    for (colour, path) in paths {
        svg += &format!("<path stroke=\"{}\" d=\"{path}\"/>\n", hex(colour));
    }
    svg + "</g>\n"
}

/// The square of a cluster on the diagonal.
struct Block {
    start: f64,
    length: f64,
    /// Empty if there is no room.
    caption: String,
}

fn blocks(raster: &Raster, per_vertex: f64) -> Vec<Block> {
    let mut start = 0.0;
    let block = |&(cluster, size): &(usize, usize)| {
        let length = size as f64 * per_vertex;
        let caption =
            (length >= FONT).then(|| format!("cluster {cluster} ({})", grouped(size as i128)));
        start += length;
        (length >= SMALLEST_FONT).then(|| Block {
            start: start - length,
            length,
            caption: caption.unwrap_or_default(),
        })
    };
    raster.clusters.iter().map_while(block).collect()
}

fn outlines(blocks: &[Block], whole: f64) -> String {
    let square = |at: f64, side: f64| format!("M{at:.1} {at:.1}h{side:.1}v{side:.1}h-{side:.1}z");
    let path: String = blocks
        .iter()
        .map(|block| square(block.start, block.length))
        .collect();
    let frame = square(0.0, whole);
    let mut svg = format!(
        "<path fill=\"none\" stroke=\"#888\" d=\"{frame}\"/>\n\
         <path fill=\"none\" stroke=\"#222\" d=\"{path}\"/>\n"
    );
    for block in blocks.iter().filter(|block| !block.caption.is_empty()) {
        let (x, y) = (whole + 6.0, block.start + block.length / 2.0 + FONT / 3.0);
        svg += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", block.caption);
    }
    svg
}

fn labels(names: &[String], cell: f64, font: f64) -> String {
    let (mut rows, mut columns) = (String::new(), String::new());
    for (at, name) in names.iter().enumerate() {
        let name = name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let y = (at as f64 + 0.5) * cell + font / 3.0;
        rows += &format!("<text x=\"-4\" y=\"{y:.1}\">{name}</text>\n");
        columns += &format!("<text x=\"4\" y=\"{y:.1}\">{name}</text>\n");
    }
    format!(
        "<g font-size=\"{font:.1}\" text-anchor=\"end\">\n{rows}</g>\n\
         <g font-size=\"{font:.1}\" transform=\"rotate(-90)\">\n{columns}</g>\n"
    )
}

fn legend(coverage: Coverage, top: f64) -> String {
    let mut svg = String::new();
    for (at, (meaning, colour)) in KINDS.into_iter().enumerate() {
        let x = GAP + (at / 2) as f64 * LEGEND_COLUMN;
        let y = top + (at % 2) as f64 * 1.5 * FONT;
        svg += &format!(
            "<rect x=\"{x}\" y=\"{y:.1}\" width=\"{FONT}\" height=\"{FONT}\" fill=\"{}\"/>\
             <text x=\"{}\" y=\"{:.1}\">{meaning}</text>\n",
            hex(colour),
            x + 1.5 * FONT,
            y + FONT - 2.0
        );
    }
    let note = match coverage {
        Coverage::OnePair => "Paler is lighter, and white is neutral.",
        Coverage::AllPairs => "Each cell mixes the colours of its pairs.",
        Coverage::ListedPairs => "Each cell mixes the colours of its listed pairs.",
        Coverage::SampledPairs => "Each cell mixes the colours of a sample of its pairs.",
    };
    svg + &format!(
        "<text x=\"{GAP}\" y=\"{:.1}\" fill=\"#555\">{note}</text>\n",
        top + 4.0 * FONT
    )
}
