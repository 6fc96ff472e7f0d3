//! The list of clusters, the margins and the plot.

use std::sync::atomic::{AtomicUsize, Ordering};

use corrclust::oracle::{Labels, Vectors};
use corrclust::{Instance, Missing, Oracle, Partition};
use quick_xml::events::Event;
use rand::RngExt;

use crate::support::*;

const TRIANGLE: &str = "a,\"<b> & c\",2\n\"<b> & c\",\"d, e\",0.5\na,\"d, e\",-1\n";

#[test]
fn the_best_move_is_the_best_of_all_moves() {
    let mut random = seeded(3);
    for round in 0..300 {
        let mut value = || i64::from(random.random_range(-3..3));
        let ends: Vec<[u32; 2]> = (0..14).map(|at| [at % 9, at * at % 7]).collect();
        let values: Vec<i64> = (0..81).map(|_| value()).collect();
        let instance = match round % 4 {
            0 => Instance::from_pairs(9, &ends, &values[..14], &plain()),
            1 => Instance::from_pairs(9, &ends, &values[..14], &plain().missing(Missing::Enemy)),
            2 => Instance::from_matrix(9, &values, &plain()),
            _ => Instance::open(&format!("gcd:{round}..{}", round + 8), &plain()),
        };
        let instance = instance.unwrap();
        let kinds = random.random_range(1..15);
        let partition = Partition::from_labels((0..9).map(|_| random.random_range(0..kinds)));
        let gain = |vertex: usize, to: usize| {
            let mut labels: Vec<usize> = partition.labels().collect();
            labels[vertex] = to;
            let moved = Partition::from_labels(labels);
            (moved != partition)
                .then(|| instance.conflicts(&partition) - instance.conflicts(&moved))
        };
        for (vertex, best) in instance
            .best_moves(&partition)
            .unwrap()
            .into_iter()
            .enumerate()
        {
            let (best, new) = (best.unwrap(), partition.clusters());
            let most = (0..=new).filter_map(|to| gain(vertex, to)).max();
            assert_eq!(Some(best.gain.into()), most, "round {round}");
            assert_eq!(gain(vertex, best.to.unwrap_or(new)), most, "round {round}");
        }
    }
}

/// An instance of 150 vertices of each kind. Most pairs are enemies, so many vertices are strays.
fn of_each_kind(random: &mut impl RngExt) -> Vec<Instance> {
    let mut cell = |_| {
        random
            .random_ratio(9, 10)
            .then(|| random.random_range(0..4))
    };
    let columns: Vec<Vec<_>> = (0..5).map(|_| (0..150).map(&mut cell).collect()).collect();
    let mut row = |_| [(); 9].map(|()| random.random_range(-1.0..1.0));
    let rows: Vec<[f64; 9]> = (0..150).map(&mut row).collect();
    let first = 10u64.pow(random.random_range(1..13));
    let cells: Vec<i64> = (0..150 * 150)
        .map(|_| random.random_range(-90..9))
        .collect();
    vec![
        Labels::new(columns, 0.7).unwrap().into(),
        Vectors::new(rows.iter().map(|row| &row[..]), 0.8)
            .unwrap()
            .into(),
        Instance::from_matrix(150, &cells, &plain()).unwrap(),
        open("planted:n=150,k=9,degree=3"),
        open("gcd:151"),
        open(format!("gcd:{first}..{}", first + 149)),
    ]
}

#[test]
fn margins_equal_sums_over_pairs_on_every_kind_of_instance() {
    let random = &mut seeded(5);
    for round in 0..24 {
        for instance in of_each_kind(random) {
            // From one vertex alone to all, beside clusters of every size.
            let (alone, kinds) = ([1, 2, 60, 150][round % 4], [1, 4, 15, 50][round / 4 % 4]);
            let shift = random.random_range(0..150);
            let partition = Partition::from_labels((0..150).map(|vertex| {
                match (7 * vertex + shift) % 150 < alone {
                    true => kinds + vertex,
                    false => random.random_range(0..kinds),
                }
            }));
            let (moves, sizes) = (instance.best_moves(&partition).unwrap(), partition.sizes());
            for (vertex, own) in partition.labels().enumerate() {
                let (best, new) = (moves[vertex].unwrap(), sizes.len());
                let mut weights = vec![0; new + 1];
                for other in (0..150).filter(|&other| other != vertex) {
                    weights[partition.cluster_of(other)] += instance.weight(vertex, other);
                }
                let is_move = |&to: &usize| to != own && (to != new || sizes[own] > 1);
                let most = (0..=new).filter(is_move).map(|to| weights[to]).max();
                let to = best.to.unwrap_or(new);
                assert!(is_move(&to) && Some(weights[to]) == most, "round {round}");
                assert_eq!(best.gain, weights[to] - weights[own], "round {round}");
            }
        }
    }
}

#[test]
fn margins_stop_at_whatever_point_they_are_told_to() {
    let partition = Partition::from_labels((0..150).map(|vertex| vertex.max(30)));
    for instance in of_each_kind(&mut seeded(6)) {
        let stopped_at = |question: usize| {
            let asked = AtomicUsize::new(0);
            let should_stop = || asked.fetch_add(1, Ordering::Relaxed) >= question;
            let moves = instance.best_moves_until(&partition, &should_stop).unwrap();
            (moves, asked.into_inner())
        };
        let (moves, questions) = stopped_at(usize::MAX);
        assert_eq!(moves, instance.best_moves(&partition).ok());
        assert!(questions > 3 * 150);
        for question in (0..questions).step_by(13) {
            let (moves, asked) = stopped_at(question);
            assert!(moves.is_none() && asked <= question + 12, "{question}");
        }
    }
}

/// These integers have 180 million pairs, which take far longer to list than Ctrl-C allows.
#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
fn ctrl_c_keeps_the_partition_and_leaves_no_part_of_a_slow_file() {
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    let line = "solve gcd:19000 --solver greedy -o p.csv --conflicts c.csv.gz --margins m.csv";
    let mut command = Command::new(env!("CARGO_BIN_EXE_corrclust"));
    command.current_dir(&folder).args(line.split(' '));
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    while !folder.path().join("p.csv").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_mentions(&String::from_utf8_lossy(&output.stdout), &["conflicts"]);
    assert_mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["c.csv.gz", "not written"],
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    let partition = std::fs::read_to_string(folder.path().join("p.csv")).unwrap();
    assert_eq!(partition.lines().count(), 19_000);
}

#[test]
fn few_clusters_are_named_and_many_are_counted() {
    let few = read(TRIANGLE).list_clusters(&Partition::from_labels([0, 1, 1]));
    assert_eq!(
        few.unwrap(),
        "cluster  size  members\n      1     2  <b> & c, \"d, e\"\n      0     1  a"
    );
    let integers = open("gcd:500");
    let many = integers.list_clusters(&integers.partition("spf", 0).unwrap());
    let many = many.unwrap();
    assert_mentions(
        &many,
        &["0   250  2, 4, 6, 8, 10, ...", "and 85 more, each of one"],
    );
    assert_eq!(many.lines().count(), 12);
}

/// The texts of a well-formed document, and how many cells it paints in each hue.
fn parse(svg: &str) -> (Vec<String>, [usize; 3]) {
    let (mut reader, mut texts, mut painted) = (quick_xml::Reader::from_str(svg), vec![], [0; 3]);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().as_ref() == "text" => {
                let text = reader.read_text(tag.name()).unwrap();
                texts.push(quick_xml::escape::unescape(&text).unwrap().into());
            }
            Event::Empty(tag) if tag.starts_with("path stroke") => {
                let parts: Vec<&str> = tag.split('"').collect();
                let (red, blue) = (parts[1].as_bytes()[1], parts[1].as_bytes()[3]);
                let runs = parts[3].split('M').filter_map(|run| run.split_once('h'));
                let cells: usize = runs.map(|run| run.1.parse::<usize>().unwrap()).sum();
                painted[(red.cmp(&blue) as i8 + 1) as usize] += cells;
            }
            Event::Eof => return (texts, painted),
            _ => {}
        }
    }
}

#[test]
fn a_small_plot_has_each_pair_and_keeps_names_as_text() {
    let svg = read(TRIANGLE).plot(&Partition::from_labels([0, 0, 1]));
    let (texts, blue_grey_red) = parse(&svg.unwrap());
    assert_eq!(texts.iter().filter(|text| *text == "<b> & c").count(), 2);
    assert_eq!(blue_grey_red, [2, 2, 2]);
}

#[test]
fn a_large_plot_stays_small() {
    for (spec, partition) in [
        ("gcd:20000", "spf"),
        ("planted:n=5000,k=4,degree=10,noise=0", "truth"),
        ("er:n=130", "random"),
    ] {
        let instance = open(spec);
        let svg = instance.plot(&instance.partition(partition, 1).unwrap());
        let svg = svg.unwrap();
        let [blue, _, red] = parse(&svg).1;
        assert!(svg.len() < 200_000 && blue > 0, "{spec}");
        assert_eq!(red == 0, partition == "truth", "{spec}");
    }
    assert!(open("gcd:5").plot(&Partition::singletons(2)).is_err());
}

#[cfg(feature = "cli")]
#[test]
fn solve_lists_draws_and_writes_margins() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.csv"), TRIANGLE).unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_corrclust"))
        .current_dir(&folder)
        .args(["solve", "in.csv", "--plot", "p.svg", "--margins", "m.csv"])
        .output();
    let printed = String::from_utf8(output.unwrap().stdout).unwrap();
    assert_mentions(&printed, &["\n\ncluster  size", "2  a, <b> & c\n"]);
    let file = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        file("m.csv"),
        "vertex,cluster,margin,to\n\"d, e\",1,0.5,0\n\"<b> & c\",0,1.5,1\na,0,2,new\n"
    );
    assert!(
        parse(&file("p.svg"))
            .0
            .contains(&"3 vertices in 2 clusters".into())
    );
}
