use std::fmt::Write;

use corrclust::{ErrorKind, Format, Instance, Missing, Oracle};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::*;

pub const FORMATS: [Format; 10] = [
    Format::Edges,
    Format::Matrix,
    Format::Pace,
    Format::Metis,
    Format::Cplib,
    Format::Multicut,
    Format::Mtx,
    Format::Pajek,
    Format::Gml,
    Format::Graphml,
];

const NAMES: [&str; 16] = [
    "1",
    "2",
    "007",
    "7",
    "=1+1",
    "'=1+1",
    "-x",
    "#tag",
    "% x",
    "Ng, A.",
    "a;b",
    "5\" disk",
    "two\nlines",
    "Zoë",
    "source",
    "0.5",
];

/// A small instance of any kind: weighted or not, with isolated vertices, odd names or neither.
fn random_instance(random: &mut Random) -> Instance {
    let count = random.random_range(1..8);
    let names: Vec<String> = match random.random_range(0..3) {
        0 => NAMES
            .sample(random, count)
            .map(|name| format!("\"{}\"", name.replace('"', "\"\"")))
            .collect(),
        first => (first - 1..)
            .take(count)
            .map(|number: usize| number.to_string())
            .collect(),
    };
    let weights: &[&str] = [
        &["1"][..],
        &["1", "-1"],
        &["3", "-20", "0", "1"],
        &["0.25", "-1e-9", "7"],
    ]
    .choose(random)
    .unwrap();
    let density = *[0.3, 1.0].choose(random).unwrap();
    let mut text = String::from("source,target,weight\n");
    for (at, a) in names.iter().enumerate() {
        writeln!(text, "{a},{a},0").unwrap();
        for b in &names[..at] {
            if random.random_bool(density) {
                writeln!(text, "{a},{b},{}", weights.choose(random).unwrap()).unwrap();
            }
        }
    }
    read_with(
        text,
        &plain().missing(*[Missing::Neutral, Missing::Enemy].choose(random).unwrap()),
    )
}

/// The weights in the user's units, in the order of the vertices.
fn triangle(instance: &Instance) -> Vec<String> {
    let weight = |a, b| instance.scale().format(instance.weight(a, b).into());
    (0..instance.vertices())
        .flat_map(|b| (0..b).map(move |a| weight(a, b)))
        .collect()
}

#[test]
fn every_format_reads_back_with_no_flag_or_refuses_what_it_cannot_hold() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = seeded(11);
    let generated = [
        "gcd:30",
        "gcd:15..21",
        "er:n=12,q=0.3",
        "ba:n=12",
        "planted:n=12,degree=3",
    ];
    let instances = (0..150)
        .map(|_| random_instance(&mut random))
        .chain(generated.map(open));
    for (round, instance) in instances.enumerate() {
        let weights = triangle(&instance);
        let path = folder
            .path()
            .join(["file", "file.tsv", "file.gz"][round % 3]);
        for format in FORMATS {
            let fits = match format {
                Format::Pace => weights.iter().all(|weight| weight == "1" || weight == "-1"),
                Format::Metis | Format::Cplib => weights.iter().all(|weight| !weight.contains('.')),
                _ => true,
            };
            assert_eq!(
                instance.export(format, &path).is_ok(),
                fits,
                "{format}: {weights:?}"
            );
            if !fits {
                assert!(!path.exists());
                continue;
            }
            let copy = read(std::fs::read(&path).unwrap());
            std::fs::remove_file(&path).unwrap();
            assert_eq!(
                copy.vertices(),
                instance.vertices(),
                "{format} in round {round}"
            );
            if matches!(
                format,
                Format::Edges | Format::Matrix | Format::Pajek | Format::Gml | Format::Graphml
            ) {
                assert_eq!(pairs(&copy), pairs(&instance), "{format} in round {round}");
            }
            if format != Format::Edges {
                assert_eq!(triangle(&copy), weights, "{format} in round {round}");
            }
        }
    }
}

#[test]
fn an_instance_too_large_to_write_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for format in FORMATS {
        let error = open("gcd:n0")
            .export(format, folder.path().join("huge"))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
