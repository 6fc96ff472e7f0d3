//! PHYLIP distance matrices.

use corrclust::Format;

use crate::graph_files::encodings;
use crate::support::*;

pub const LAYOUTS: [&str; 8] = [
    "3\nash\nbay\t0.1\nZoë\t0.9\t0.25\n",
    "    3\nash 0\nbay 0.1 0\nZoë 0.9 0.25 0\n",
    "3\nash 0.1 0.9\nbay 0.25\nZoë\n",
    "3\nash 0 0.1 0.9\nbay 0 0.25\nZoë 0\n",
    "\t3\nash\t0\t0.1\t0.9\nbay\t0.1\t0\t0.25\nZoë\t0.9\t0.25\t0\n",
    "3\nash        0.0000 0.1000\n  0.9000\nbay        0.1000 0.0000\n  0.2500\nZoë\n0.9 0.25 0\n",
    "3\nash\nbay 0.1\nZoë 0.9\n 0.25\n",
    "Trees\n\n3\nash\nbay 1e-1\nZoë 9e-1 2.5e-1\n",
];

fn at_a_half(bytes: impl AsRef<[u8]>) -> String {
    pairs(&read_with(bytes, &plain().threshold(0.5)))
}

#[test]
fn every_layout_holds_distances_in_every_encoding() {
    for text in LAYOUTS {
        for bytes in encodings(text) {
            assert_eq!(
                at_a_half(bytes),
                "Zoë-ash:-0.4 Zoë-bay:0.25 ash-bay:0.4",
                "{text}"
            );
        }
    }
    assert_mentions(&notes(&read(LAYOUTS[0])), &["PHYLIP", "threshold"]);
}

#[test]
fn names_may_be_numbers_hold_spaces_or_fill_ten_columns() {
    assert_eq!(at_a_half("2\n7 0 0.1\n9 0.1 0\n"), "7-9:0.4");
    assert_eq!(
        at_a_half("2\nSample 1\nSample 2\t0.1\n"),
        "Sample 1-Sample 2:0.4"
    );
    assert_eq!(
        at_a_half("2\nE. coli   0.0 0.1\nB.subtilis0.1 0.0\n"),
        "B.subtilis-E. coli:0.4"
    );
}

#[test]
fn other_formats_under_a_count_are_left_alone() {
    assert_eq!(pairs(&read("3\n5 -2\n3\n")), "1-2:5 1-3:-2 2-3:3");
    let signed = "3\n\ta\tb\tc\na\t0\t1\t-2\nb\t1\t0\t3\nc\t-2\t3\t0\n";
    assert_eq!(pairs(&read(signed)), "a-b:1 a-c:-2 b-c:3");
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused("5\na\nb 1\nc 1 2\n", &["line 4", "3 rows of 5"]);
    assert_refused("4\na\nb 1\nc 1 2\nd 1 x 3\n", &["line 5", "`x`"]);
    assert_refused("4\na\nb 1\nc 1 2\nc 1 2 3\n", &["line 5", "twice"]);
    let phylip = plain().format(Format::Phylip);
    assert_refused_with("2 4\na ACGT\nb ACGA\n", &phylip, &["alignment"]);
}
