use std::fmt::Write;

use corrclust::{Instance, Missing, Oracle};

use crate::support::*;

#[test]
fn headers_indexes_and_times_do_not_change_the_pairs() {
    let texts = [
        "p q 2\nq r -1.5\n",
        "p,q,2\nq,r,-1.5",
        "p\tq\t2\nq\tr\t-1.5\n",
        "p q\t2\nq  r -1.5\n",
        "p|q|2\nq|r|-1.5\n",
        "p;q;2\nq;r;-1,5\n",
        "p q 2,0\nq r -1,5\n",
        "p, q, 2,\n\"q\", \"r\", \"-1.5\",\n,,,\n",
        "p,\tq,\t2\nq,\tr,\t-1.5\n",
        "sep=;\np;q;2\nq;r;-1.5\n",
        "# a comment\np q 2 # and one more\n\n% another\nq r -1.5\n",
        "Weight,TARGET,source\n2,q,p\n-1.5,r,q\n",
        "Survey of 2024\nExported,today\n\nfrom,to,sign\np,q,2\nq,r,-1.5\n",
        "who,whom,feeling\np,q,2\nq,r,-1.5\n",
        ",source,target,weight\n0,p,q,2\n1,q,r,-1.5\n",
        ",0,1,2\n0,p,q,2\n1,q,r,-1.5\n",
        "0,1,2\np,q,2\nq,r,-1.5\n",
        "0,p,q,2\n1,q,r,-1.5\n",
        "id,who,whom,feeling\n1,p,q,2\n2,q,r,-1.5\n",
        "\"from\" \"to\" \"w\"\n\"4\" \"p\" \"q\" 2\n\"9\" \"q\" \"r\" -1.5\n",
        "year,id_l,id_r,match_score,remark\n2020,p,q,2,\n2021,q,r,-1.5,fine\n",
        "p,q,2,1407470400\nq,r,-1.5,1376539200\n",
        "p,q,1407470400,2\nq,r,1376539200,-1.5\n",
        "p,q,2020-01-31 10:00,2\nq,r,2021-02-01 11:30,-1.5\n",
        "# weight source target\n2 p q\n-1.5 q r\n",
        "p q {'weight': 2, 'kind': 'x'}\nq r {'weight': -1.5, 'kind': 'y'}\n",
    ];
    assert_all_mean(&texts, "p-q:2 q-r:-1.5");
}

#[test]
fn numbered_vertices_keep_their_numbers() {
    let texts = [
        "5 7 2\n7 9 -1\n",
        "# FromNodeId\tToNodeId\tSign\n5\t7\t2\n7\t9\t-1\n",
        "% sym signed\n% 2 3 3\n5 7\t+2\t1234\n7 9\t-1\t1235\n",
        "5.0,7,2\n7.0,9,-1\n",
        "5.000e+00 7.000e+00 2.000e+00\n7.000e+00 9.000e+00 -1.000e+00\n",
        "0,5,7,2\n1,7,9,-1\n",
        "9 2\n5 7 2\n7 9 -1\n",
    ];
    assert_all_mean(&texts, "5-7:2 7-9:-1");
}

#[test]
fn without_weights_unlisted_pairs_are_enemies() {
    let texts = [
        "p q\nq r\n",
        "source,target\np,q\nq,r\n",
        "node1 node2\np q\nq r\n",
        "u,v\np,q\nq,r\n",
        ",from,to\n0,p,q\n1,q,r\n",
        "id,who,whom\n1,p,q\n2,q,r\n",
        "p q 1407470400\nq r 1376539200\n",
        "from,to,timestamp\np,q,1\nq,r,2\n",
        "p q {}\nq r {}\n",
        "p q\nq p\nq r\nr q\n",
        "% sym unweighted\np q 1 1234\nq r\n",
    ];
    assert_all_mean(&texts, "p-q:1 p-r:-1 q-r:1");
    assert_mentions(&notes(&read(texts[0])), &["unlisted pairs are enemies"]);
    assert_eq!(
        pairs(&read_with(texts[0], &plain().missing(Missing::Neutral))),
        "p-q:1 q-r:1"
    );
    assert_eq!(
        pairs(&read("3 4\n1 2\n2 3\n1 3\n1 2\n")),
        "1-2:2 1-3:1 2-3:1"
    );
}

#[test]
fn a_first_pair_is_never_taken_for_a_header() {
    for first in ["a b", "u v", "v1 v2", "node1 node2", "x y"] {
        let second = first.split(' ').next_back().unwrap();
        assert_eq!(
            read(format!("{first}\n\n{second} z\n")).vertices(),
            3,
            "{first}"
        );
    }
    assert_eq!(read("v1 v2\nv3 v4\n").vertices(), 4);
    assert_eq!(read("g h\ni j\nk l\n").vertices(), 6);
    assert_mentions(
        &notes(&read("parent,child\np,q\n")),
        &["`parent child`", "`columns"],
    );
}

#[test]
fn all_positive_weights_draw_a_warning() {
    let text = "p q 2\nq r 1\n";
    let warning = read(text)
        .notes()
        .iter()
        .find(|note| note.is_warning())
        .unwrap()
        .to_string();
    assert_mentions(&warning, &["nothing repels", "`missing = \"enemy\"`"]);
    let repelling = read_with(text, &plain().missing(Missing::Enemy));
    assert_eq!(pairs(&repelling), "p-q:2 p-r:-1 q-r:1");
    assert!(!repelling.notes().iter().any(|note| note.is_warning()));
}

#[test]
fn repeats_add_up_and_loops_are_dropped() {
    let instance = read("p q 4\nq p -1\np q 2\nr r 1e30\ns s 1\n");
    assert_eq!(
        (instance.vertices(), pairs(&instance).as_str()),
        (4, "p-q:5")
    );
    assert_mentions(
        &notes(&instance),
        &["2 repeated pairs added up", "2 loops dropped"],
    );
}

#[test]
fn names_are_text() {
    assert_all_mean(
        &["3 90000000000000000000 1\n3 4000000000 -1\n"],
        "3-4000000000:-1 3-90000000000000000000:1",
    );
    assert_all_mean(&["042,42,1\n42,4.2e1,-1\n"], "042-42:1 4.2e1-42:-1");
    assert_all_mean(
        &[
            "New York\tLos Angeles\t1\n",
            "\"New York\" \"Los Angeles\" 1\n",
        ],
        "Los Angeles-New York:1",
    );
    assert_all_mean(
        &["Ng, A.;Li, B.;1\n", "\"Ng, A.\" \"Li, B.\" 1\n"],
        "Li, B.-Ng, A.:1",
    );
    assert_all_mean(
        &["# tags\n#go,#rust,1\n#rust,c,-1\n"],
        "#go-#rust:1 #rust-c:-1",
    );
    assert_mentions(&notes(&read("p q 1\n#go q 1\n")), &["1 comment", "line 2"]);
    assert_all_mean(&["from,to\nRoom A 1,5\n"], "5-Room A 1:1");
    assert_eq!(read("Zo\u{eb} p 1\nZoe\u{308} q -1\n").vertices(), 3);
}

#[test]
fn names_that_look_like_slips_draw_a_warning() {
    assert_mentions(
        &notes(&read("Ada Ben 1\nada Cy -1\n")),
        &["`Ada` and `ada`"],
    );
    assert_mentions(
        &notes(&read("1 2 1\n2 3 -1\nNaN 4 1\n3 4 1\n")),
        &["numbers", "`NaN`"],
    );
    assert_mentions(
        &notes(&read("from,to,weight\n#REF!,2,1\n2,3,-1\n")),
        &["line 2"],
    );
}

#[test]
fn signs_may_be_words() {
    assert_all_mean(
        &[
            "p q +\nq r -\n",
            "from,to,type\np,q,Positive\nq,r,negative\n",
        ],
        "p-q:1 q-r:-1",
    );
}

#[test]
fn konect_keeps_the_two_sides_of_a_bipartite_network_apart() {
    assert_all_mean(&["% bip signed\n1 1 1\n1 2 -1\n"], "L1-R1:1 L1-R2:-1");
    assert_mentions(
        &notes(&read("% sym signed\n% 3 2 2\n1 2 -1\n")),
        &["promises 3 edges"],
    );
    assert_refused(
        "% sym dynamic\n1 2 +1 5\n1 2 -1 6\n",
        &["dynamic", "`columns"],
    );
}

#[test]
fn columns_can_be_chosen() {
    let table = "left,right,cosine,jaccard\np,q,0.5,-2\n";
    assert_refused(table, &["`cosine` or `jaccard`", "`columns"]);
    for (text, choice) in [
        (table, "left,RIGHT,jaccard"),
        (table, "1,2,4"),
        ("-2 x p q\n", "3,4,1"),
        ("-2 x p q\n", "weight,_,source,target"),
    ] {
        assert_eq!(
            pairs(&read_with(text, &plain().columns(choice))),
            "p-q:-2",
            "{choice}"
        );
    }
    for (choice, part) in [
        ("left,rihgt", "`rihgt`"),
        ("1,1", "twice"),
        ("1", "SOURCE"),
        ("0,1", "`0`"),
        ("1,2,9", "missing"),
    ] {
        assert_refused_with(table, &plain().columns(choice), &[part]);
    }
}

#[test]
fn faulty_rows_are_refused_with_their_line() {
    assert_refused("p q 1\nq r nan\n", &["line 2", "`nan`"]);
    assert_refused("p q inf\nr s 1\nt u 1\n", &["line 1", "`inf`"]);
    assert_refused("p q one\nq r 1\n", &["line 1", "`one`"]);
    assert_refused("p q\nq r 1\nr s 1\n", &["line 1", "missing"]);
    assert_refused("from,to,weight\np,q,1\nq,r,\n", &["line 3", "missing"]);
    assert_refused("from,to,weight\np,q,1\nTotal,,1\n", &["line 3", "column 2"]);
    assert_refused(
        "from,to,weight\np,q,1,5\nq,r,2,5\n",
        &["line 2", "4 fields"],
    );
    assert_refused(
        "p q 1\nq r 1\nNew York r 1\nr s 1\ns t 1\n",
        &["line 3", "quotes"],
    );
    assert_refused("p,q,1\n\"q,r,1\n", &["line 2", "quote"]);
    assert_refused("0.5 p q\n-1 q r\n", &["column 1", "`columns"]);
    assert_refused("0 5 7 2\n1 7 9 1\n", &["column 1", "`columns"]);
    assert_refused(
        "p,q,2020,0.5\nq,r,2021,-1\n",
        &["column 3 or 4", "`columns"],
    );
    assert_refused("source,target,weight\n", &["no pairs"]);
    assert_refused("\n# nothing\n", &["no data"]);
    assert_refused("digraph {\n  a -> b\n}\n", &["Graphviz"]);
}

#[test]
fn a_file_of_many_blocks_reads_alike_on_any_number_of_threads() {
    const ROWS: usize = 150_000;
    // Quoted line ends must survive wherever a block ends, and names may stop being numbers.
    let name = |v: usize| {
        if v < ROWS / 2 {
            v.to_string()
        } else {
            format!("line\nend {v}")
        }
    };
    let mut text = String::from("source,target,weight\r\n");
    for row in 0..ROWS {
        write!(text, "\"{}\",\"{}\",-{row}.5\r\n", name(row), name(row + 1)).unwrap();
    }
    for threads in [1, 3] {
        let instance = on_threads(threads, || read(&text));
        assert_eq!(instance.vertices(), ROWS + 1);
        for row in 0..ROWS {
            assert_eq!(instance.name(row), name(row));
            assert_eq!(instance.weight(row, row + 1), -10 * row as i64 - 5);
        }
    }
    let last_line = text.matches('\n').count() + 1;
    let error = Instance::read((text + "p,q,x\n").as_bytes(), &plain()).unwrap_err();
    assert_mentions(&error.to_string(), &[&format!("line {last_line}:")]);
}

#[test]
fn a_leading_column_of_groups_is_not_taken_for_vertices() {
    let text = "team,employee,colleague,affinity\nsales,p,q,2\nops,q,r,-1.5\n";
    assert_refused(
        text,
        &[
            "`team` and `employee`, or in `employee` and `colleague`",
            "`columns",
        ],
    );
    assert_all_mean(
        &["who,whom,through,feeling\np,q,r,2\nq,r,q,-1.5\n"],
        "p-q:2 q-r:-1.5",
    );
}

#[test]
fn tables_that_were_hardly_meant_as_read_draw_a_warning() {
    let relations = "source,target,relation\np,q,likes\nq,r,dislikes\n";
    for (text, expected) in [
        (relations, "whatever column `relation` says"),
        ("vertex,cluster\np,0\nq,0\nr,1\n", "partition"),
        ("p,q,-2\nq,r,-1.5\n", "nothing attracts"),
    ] {
        let instance = read(text);
        let warning = instance.notes().iter().find(|note| note.is_warning());
        assert_mentions(&warning.unwrap().to_string(), &[expected]);
    }
    assert_refused_with(
        relations,
        &plain().columns("1,2,3"),
        &["`likes`", "friend and enemy"],
    );
    assert_refused("who,feeling\np,2.5\nq,-1.5\n", &["two vertices"]);
}
