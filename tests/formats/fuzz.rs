//! A seeded mutation fuzzer with one test for each parser.
//!
//! By default each runs a fixed, small number of inputs. For a long run, side by side:
//!
//! ```text
//! CORRCLUST_FUZZ_SECONDS=600 cargo test --test formats fuzz -- --test-threads 10 --nocapture
//! ```
//!
//! `CORRCLUST_FUZZ_SEED` picks other inputs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use corrclust::{
    ConstraintOptions, DecimalMark, Format, Instance, Missing, Oracle, Partition, ReadOptions,
    Repeats,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::*;
use crate::{containers, graph_files, phylip, tables};

const SHORT_RUN: u64 = 1500;
/// No input of a few kilobytes may take this long, however busy the machine.
const HANG: Duration = Duration::from_secs(120);
const MAX_LENGTH: usize = 30_000;
/// Longer inputs are not mutated further, which keeps the runs fast.
const MAX_KEPT_LENGTH: usize = 1500;
const MAX_CORPUS: usize = 200;

const TOKENS: [&[u8]; 48] = [
    b"\n",
    b"\n\n",
    b"\r",
    b" ",
    b"\t",
    b",",
    b";",
    b"|",
    b"\"",
    b"\"\"",
    b"'",
    b"#",
    b"%",
    b"-",
    b"+",
    b".",
    b"e",
    b"0",
    b"1",
    b"2",
    b"11",
    b"111",
    b"1,234",
    b"1.0",
    b"4294967295",
    b"4294967296",
    b"999999999",
    b"18446744073709551615",
    b"9223372036854775807",
    b"1407470400",
    b"1e5000",
    b"1e-5000",
    b"1e18",
    b"NaN",
    b"inf",
    b"\0",
    b"\xFF",
    b"\xEF\xBB\xBF",
    b"\xE2\x88\x92",
    b"\xC2\xA0",
    b"\xCC\x88",
    b"{'weight': 1}",
    b"sep=;\n",
    b"source",
    b"target",
    b"weight",
    b"% bip positive\n",
    b"=",
];

fn mutate(input: &mut Vec<u8>, donor: &[u8], random: &mut Random) {
    let mut span = |bytes: &[u8]| {
        let start = random.random_range(0..=bytes.len());
        start..bytes.len().min(start + random.random_range(0..30))
    };
    let (here, there) = (span(input), span(donor));
    let (at, token) = (here.start, *TOKENS.choose(random).unwrap());
    let word = at..at
        + input[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric())
            .count();
    match random.random_range(0..9) {
        0 => drop(input.drain(here)),
        1 => drop(input.splice(at..at, donor[there].iter().copied())),
        2 => drop(input.splice(at..at, token.iter().copied())),
        3..=5 => drop(input.splice(word, token.iter().copied())),
        6 => input.insert(at, random.random()),
        // More rows than detection looks at.
        7 if random.random_bool(0.03) => {
            let last_row = input.split_inclusive(|&byte| byte == b'\n').next_back();
            input.extend(last_row.unwrap_or_default().repeat(2100));
        }
        7 => input.truncate(at),
        _ => {
            let old = input.get(at).copied();
            let replace = |&byte: &u8| {
                if Some(byte) == old {
                    token.to_vec()
                } else {
                    vec![byte]
                }
            };
            *input = input.iter().flat_map(replace).collect();
        }
    }
    input.truncate(MAX_LENGTH);
}

fn setting(name: &str) -> Option<u64> {
    env::var(name)
        .ok()
        .map(|value| value.parse().expect("a whole number"))
}

/// Feeds mutations of `corpus` to `parse`, which says whether it accepted its input. Accepted
/// inputs are mutated further, which leads ever deeper into the format.
fn fuzz(
    name: &'static str,
    mut corpus: Vec<Vec<u8>>,
    parse: impl Fn(&[u8], &mut Random) -> bool + Send + 'static,
) {
    let (report, reports) = mpsc::channel();
    let worker = thread::spawn(move || {
        let mut random = seeded(setting("CORRCLUST_FUZZ_SEED").unwrap_or(1));
        let end =
            setting("CORRCLUST_FUZZ_SECONDS").map(|s| Instant::now() + Duration::from_secs(s));
        let (originals, mut runs, mut accepted) = (corpus.len(), 0, 0);
        while end.map_or(runs < SHORT_RUN, |end| Instant::now() < end) {
            let known = if random.random_bool(0.3) {
                originals
            } else {
                corpus.len()
            };
            let mut input = corpus[..known].choose(&mut random).unwrap().clone();
            for _ in 0..random.random_range(1..4) {
                mutate(&mut input, corpus.choose(&mut random).unwrap(), &mut random);
            }
            report.send(input.clone()).unwrap();
            runs += 1;
            let is_accepted = parse(&input, &mut random);
            accepted += u64::from(is_accepted);
            if is_accepted && input.len() <= MAX_KEPT_LENGTH {
                if corpus.len() == MAX_CORPUS {
                    corpus.swap_remove(random.random_range(originals..MAX_CORPUS));
                }
                corpus.push(input);
            }
        }
        println!("{name}: {runs} inputs, {accepted} accepted");
        assert!(0 < accepted && accepted < runs);
    });
    let mut last = Vec::new();
    loop {
        match reports.recv_timeout(HANG) {
            Ok(input) => last = input,
            Err(RecvTimeoutError::Timeout) => {
                panic!("{name} hangs on b\"{}\"", last.escape_ascii())
            }
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(
        worker.join().is_ok(),
        "{name} fails on b\"{}\"",
        last.escape_ascii()
    );
}

fn random_options(format: Option<Format>, random: &mut Random) -> ReadOptions {
    let options = format.map_or(plain(), |format| plain().format(format));
    match random.random_range(0..18) {
        0 => options.missing(Missing::Enemy),
        1 => options.threshold(0.5),
        2 => options.probabilities(),
        3 => options.decimal(DecimalMark::Comma),
        4 => options.columns(
            *[
                "2,1",
                "1,2,4",
                "0,1,2",
                "source,target,weight",
                "_",
                "weight",
            ]
            .choose(random)
            .unwrap(),
        ),
        5 => options.two_mode(),
        6 => options.repeats(Repeats::Mean).missing_weight(-1e-3),
        7 => options
            .distances()
            .probabilities()
            .threshold(0.9)
            .repeats(Repeats::Sum),
        _ => options,
    }
}

/// Reads an instance and, if it is accepted, checks that it holds together.
fn parse_instance(input: &[u8], options: &ReadOptions) -> bool {
    let Ok(instance) = Instance::read(input, options) else {
        return false;
    };
    let count = instance.vertices();
    for vertex in 0..count.min(20) {
        assert_eq!(instance.vertex(&instance.name(vertex)), Some(vertex));
    }
    let total = instance.conflicts(&Partition::random(count, 1));
    assert_eq!(
        instance
            .scale()
            .parse(&instance.scale().format(total))
            .unwrap(),
        total
    );
    // Large instances would slow the search down without widening it.
    count < 1000
}

fn corpus(datasets: &[&str], texts: &[&str]) -> Vec<Vec<u8>> {
    let files = datasets.iter().map(|name| fs::read(dataset(name)).unwrap());
    files
        .chain(texts.iter().map(|text| text.as_bytes().to_vec()))
        .collect()
}

/// Half of the inputs go straight to the parser, and half through detection.
fn fuzz_format(name: &'static str, datasets: &[&str], texts: &[&str]) {
    let format: Format = name.parse().unwrap();
    fuzz(name, corpus(datasets, texts), move |input, random| {
        let format = random.random_bool(0.5).then_some(format);
        parse_instance(input, &random_options(format, random))
    });
}

#[test]
fn edges() {
    let texts = [
        "Title\n\n;from;to;weight\n0;\"a; b\";c;1,5\n1;c;d;-2\n",
        "% sym signed\n% 2 3 3\n1 2 1 1407470400\n2 3 -1 1407470401\n",
        "# from\tto\n1\t2\n2\t3\n",
        "3 2\n1 2 0.5\n2 3 0.25\n",
        "# Nodes: 3 Edges: 2\n0,1,2\n0,5,7,1\n1,7,9,-1e30\n",
        "3\nA B {'weight': 2, 'sign': -1}\nB C {}\n",
        "match_probability,table_l,table_r,id_l,id_r,sign,p\n0.9,a,b,1,1,+,True\nNA,a,b,1,2,-,no\n",
        ",,0\np,q,True\nq,r,False\n",
    ];
    fuzz_format("edges", &["example.csv"], &texts);
}

#[test]
fn matrix() {
    let texts = [
        "0 1 -2\n1 0 3\n-2 3 0\n",
        "\"a\" \"b\"\n\"a\" NA 0.5\n\"b\" 0.25 NA\n",
        ",a,b,c\nb,1\na\nc,0.5,1\n",
        "1\n0.5 1\n2 3 1\n",
        "a,b,c,d\n0.5,1,2\n3,4\n5\n",
        ",,,\n0.5,,,\n2,3,,\n1,4,5,\n",
        "#id 7 8 9\n7 1 2 3\n8 1 4\n9 1\n",
    ];
    fuzz_format("matrix", &["correlations.csv"], &texts);
}

#[test]
fn pace() {
    fuzz_format("pace", &["bridge.gr"], &["p edge 3 1\ne 1 2\n"]);
}

#[test]
fn metis() {
    fuzz_format(
        "metis",
        &["ring.graph"],
        &["3 2\n2\n1 3\n2\n", "2 1 111 2\n1 1 1 2 5\n1 1 1 1 5\n"],
    );
}

#[test]
fn cplib() {
    fuzz_format("cplib", &["votes.cplib"], &["3 0.5 1\n0\n"]);
}

#[test]
fn multicut() {
    fuzz_format("multicut", &["grid.multicut"], &[]);
}

#[test]
fn mtx() {
    let texts = [
        "%%MatrixMarket matrix array real general\n2 2\n0\n1\n0.5\n0\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
    ];
    fuzz_format("mtx", &["trust.mtx"], &texts);
}

#[test]
fn pajek() {
    fuzz_format(
        "pajek",
        &[],
        &[&graph_files::PAJEK[..], &[tables::PROJECT]].concat(),
    );
}

#[test]
fn gml() {
    fuzz_format("gml", &[], &graph_files::GML);
}

#[test]
fn graphml() {
    fuzz_format("graphml", &[], &graph_files::GRAPHML);
}

#[test]
fn phylip() {
    fuzz_format("phylip", &[], &phylip::LAYOUTS);
}

#[test]
fn vectors_and_labels() {
    let texts = [
        "2 2\na 1 0\nb 0.5 -1\n",
        ",0,1\n0,1.0,\n,,\n1,2.0,3.0\n",
        "\"k\"\n\"a\" 1\n",
        "3 2\n# 1 0\n\" 0.5 1\nnew york 1 1\n",
        ",id,text,e\n0,7,a,\"[1, 0.5]\"\n1,9,b,\"[0 2]\"\n",
    ];
    let corpus = corpus(&["animals.csv", "opinions.csv"], &texts);
    fuzz("rows", corpus, |input, random| {
        let format = [Format::Vectors, Format::Labels].choose(random).copied();
        parse_instance(input, &random_options(format, random).threshold(0.5))
    });
}

#[test]
fn npy() {
    let cells: Vec<u8> = (0..36).collect();
    let shapes = [
        ("<f4", "3, 3"),
        (">i2", "6, 3"),
        ("<f2", "9, 2"),
        ("|b1", "6, 6"),
    ];
    let corpus = shapes.map(|(kind, shape)| containers::npy(kind, false, shape, &cells));
    fuzz("npy", corpus.into(), |input, random| {
        let format = *[None, None, Some(Format::Vectors), Some(Format::Labels)]
            .choose(random)
            .unwrap();
        parse_instance(input, &random_options(format, random).threshold(0.5))
    });
}

/// A change to the packed bytes seldom passes the checksum, so most go to the sheet inside.
#[test]
fn workbook() {
    fuzz(
        "workbook",
        corpus(&[], &[containers::MERGED]),
        |input, random| {
            let formats = [
                None,
                None,
                Some(Format::Vectors),
                Some(Format::Labels),
                Some(Format::Matrix),
            ];
            let format = *formats.choose(random).unwrap();
            let mut file = containers::xlsx(&[input]);
            if random.random_bool(0.2) {
                mutate(&mut file, input, random);
            }
            parse_instance(&file, &random_options(format, random).threshold(0.5))
        },
    );
}

#[test]
fn decoder() {
    let text = "\u{FEFF}Zoë,p,1\r\np,q,-1\r\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let corpus = vec![
        gzip(text.as_bytes()),
        gzip(&wide),
        wide,
        b"Zo\xEB p 1\rp q 2".to_vec(),
    ];
    fuzz("decoder", corpus, |input, random| {
        match random.random_bool(0.2) {
            true => parse_instance(&gzip(input), &plain()),
            false => parse_instance(input, &plain()),
        }
    });
}

#[test]
fn partition() {
    let instances = [open("gcd:4"), read("2,3,1\n4,\"#=a\",1\n")];
    let file = tempfile::NamedTempFile::new().unwrap();
    let texts = [
        "vertex,cluster\n2,0\n3,1\n4,0\n",
        "2 x\n3 y\n4 x\n#=a 1.0\n",
        "cluster;node\n1;0;2\n2;0;3\n3;1;4\n",
    ];
    fuzz("partition", corpus(&[], &texts), move |input, random| {
        let instance = instances.choose(random).unwrap();
        fs::write(&file, input).unwrap();
        let partition = instance.partition(file.path().to_str().unwrap(), 0);
        partition
            .inspect(|found| assert_eq!(found.vertices(), instance.vertices()))
            .is_ok()
    });
}

#[test]
fn links_groups_and_vertices() {
    let (linked, file) = (
        read(tables::LINKED),
        tempfile::NamedTempFile::new().unwrap(),
    );
    let texts = [
        "table_l,id_l,table_r,id_r\ncrm,1,web,2\n",
        "Staff\n,source_dataset,unique_id,group\n0,crm,1,x\n1,web,2.0,\n",
        "crm:1 web:2\nweb:1 crm:2\n",
    ];
    fuzz("about", corpus(&[], &texts), move |input, random| {
        fs::write(&file, input).unwrap();
        let (mut options, path) = (ConstraintOptions::default(), Some(file.path().into()));
        match random.random_range(0..3) {
            0 => options.cannot_link = path,
            1 => options.one_per = path,
            _ => return parse_instance(tables::LINKED.as_bytes(), &plain().vertices(file.path())),
        }
        linked.constraints(&options).is_ok()
    });
}
