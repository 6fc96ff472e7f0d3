//! What all readers share: typed cells, and one way to find the header and the names.

use corrclust::{ConstraintOptions, Format, Instance, Oracle, ReadOptions, Result};
use tempfile::NamedTempFile;

use crate::containers::{npy, sheet, xlsx};
use crate::support::*;

pub const LINKED: &str = "match_weight,source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\n\
    2,crm,1,web,1\n-1,crm,2,web,2\n";
pub const PROJECT: &str = "*Vector age\n*Vertices 3\n7\n8\n9\n*Network club\n*Description \"A club\"\n\
    *Vertices 3\n*Arcslist :1 \"likes\"\n1 -2\n*Arcs :2 \"Enemies\"\n1 3 2\n*Edges\n2: 2 3\n";

fn vectors() -> ReadOptions {
    plain().format(Format::Vectors).threshold(0.5)
}

fn labels() -> ReadOptions {
    plain().format(Format::Labels)
}

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

fn names(instance: &Instance) -> String {
    Vec::from_iter((0..instance.vertices()).map(|at| instance.name(at))).join("|")
}

fn warnings(instance: &Instance) -> String {
    let warnings = instance.notes().iter().filter(|note| note.is_warning());
    warnings.map(|note| note.to_string()).collect()
}

/// A workbook in which the text cell `from` has become the XML `to`.
fn with_cell(rows: &[&[&str]], from: &str, to: &str) -> Vec<u8> {
    let text = String::from_utf8(sheet(rows)).unwrap();
    let cell = format!(r#"t="inlineStr"><is><t>{from}</t></is>"#);
    xlsx(&[text.replace(&cell, to).as_bytes()])
}

/// What one cluster of all breaks, under the links or the groups in a table.
fn broken(instance: &Instance, table: &str, are_groups: bool) -> Result<String> {
    let (file, mut options) = (file(table), ConstraintOptions::default());
    match are_groups {
        true => options.one_per = Some(file.path().into()),
        false => options.cannot_link = Some(file.path().into()),
    }
    let all = corrclust::Partition::from_labels(vec![0; instance.vertices()]);
    let violations = instance.constraints(&options)?.0.violations(&all);
    Ok(violations
        .iter()
        .map(|one| one.describe(&|at| instance.name(at)))
        .collect())
}

#[test]
fn a_number_with_a_type_or_a_syntax_is_never_guessed_at() {
    let graph = |weight: &str| {
        format!(
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 weight 4.375 ] \
         edge [ source 2 target 3 weight {weight} ] ]"
        )
    };
    let pajek = "*Vertices 3\n1 \"1\" c \"a 7,5 b\"\n*Edges\n1 2 4.375\n2 3 -0,5\n";
    let texts = [
        &graph("-5.E-01"),
        &graph("\"-0,5\""),
        pajek,
        "1 2 4.375\n2 3 -5.E-01\n",
    ];
    assert_all_mean(&texts, "1-2:4.375 2-3:-0.5");
    let cells = sheet(&[
        &["from", "to", "weight"],
        &["1", "2", "4.375"],
        &["2", "3", "-0,5"],
    ]);
    assert_eq!(pairs(&read(xlsx(&[&cells]))), "1-2:4.375 2-3:-0.5");
}

#[test]
fn truth_values_keep_their_meaning() {
    let flagged = "from,to,weight,is_positive\na,b,4,1\nb,c,5,0\n";
    assert_all_mean(&[flagged], "a-b:4 b-c:-5");
    assert_all_mean(&[",a,b\na,True,False\nb,False,True\n"], "a-b:-1");
    for table in [
        npy("|b1", false, "2, 2", &[1, 0, 0, 1]),
        b"x,y\nTrue,False\nFalse,True\n".into(),
    ] {
        assert_eq!(pairs(&read_with(table, &vectors())), "1-2:-0.5");
    }
}

#[test]
fn errors_dates_and_formulas_keep_their_meaning() {
    let rows: &[&[&str]] = &[
        &["from", "to", "weight"],
        &["A", "b", "1"],
        &["b", "c", "W"],
    ];
    let weighed: &[&[&str]] = &rows[..2];
    assert_refused(
        with_cell(weighed, "A", r#"t="e"><v>#REF!</v>"#),
        &["line 4", "`#REF!` is no name"],
    );
    assert_refused(with_cell(rows, "W", "><f>1+1</f><v/>"), &["no saved value"]);
    assert_mentions(
        &warnings(&read(with_cell(rows, "W", "><f>1+1</f><v>0</v>"))),
        &["only 0"],
    );
    let dated = with_cell(weighed, "A", r#"t="d"><v>2021-03-01</v>"#);
    assert_mentions(&warnings(&read(dated)), &["`2021-03-01` is a date"]);
    let long = with_cell(weighed, "A", "><v>1.234567890123457e+18</v>");
    assert_mentions(&warnings(&read(long)), &["lost its last digits"]);
}

#[test]
fn a_sheet_of_labels_may_have_a_tall_header_and_blank_cells() {
    let rows = sheet(&[
        &["id", "k", "l"],
        &[],
        &["a", "x", "1"],
        &["b", "x"],
        &["c", "y", "2"],
    ]);
    let merges =
        r#"<mergeCells><mergeCell ref="C3:C4"/><mergeCell ref="D3:D4"/></mergeCells></worksheet>"#;
    let merged = String::from_utf8(rows)
        .unwrap()
        .replace("</worksheet>", merges);
    let instance = read_with(xlsx(&[merged.as_bytes()]), &labels());
    assert_eq!(pairs(&instance), "a-b:0.25 a-c:-0.5 b-c:-0.25");
}

#[test]
fn the_names_of_rows_are_found_wherever_they_stand() {
    for (text, expected) in [
        (",id,x,y\n0,71,1,0\n1,72,0,1\n", "71|72"),
        ("x,y,user_id\n1,0,71\n0,1,72\n", "71|72"),
        ("index,word,x,y\n0,a,1,0\n1,b,0,1\n", "a|b"),
        ("sample,x,y\n71,1,0\n72,0,1\n", "71|72"),
        ("id,2020,2021\n71,1,0\n72,0,1\n", "71|72"),
        ("e,text\n\"[1, 0]\",a\n\"[0.\n 1.]\",b\n", "a|b"),
        ("id,x,y\n,cm,cm\n71,1,0\n72,0,1\n", "71|72"),
        ("id,e\n%,\"[1, 0]\"\nb,\"[0, 1]\"\n", "%|b"),
        ("tag,x,y\n#a,1,0\n# why\n%,0,1\n", "#a|%"),
        ("2 2\n# 1 0\nsan jose 0 1\n", "#|san jose"),
        ("\" 1 0\n\u{A0} 0 1\n", "\"|\u{A0}"),
    ] {
        let instance = read_with(text, &vectors());
        assert_eq!(
            (&*names(&instance), &*warnings(&instance)),
            (expected, ""),
            "{text}"
        );
        assert_eq!(
            instance.scale().format(instance.weight(0, 1).into()),
            "-0.5",
            "{text}"
        );
    }
    let instance = read_with(",k,item,l\n0,1,p,1\n1,1,q,2\n2,1,r,2\n", &labels());
    assert_eq!(
        (&*names(&instance), &*pairs(&instance)),
        ("p|q|r", "q-r:0.5")
    );
    assert_all_mean(
        &[",level_0,level_1,0\n0,4,6,0.5\n1,6,9,-2.0\n"],
        "4-6:0.5 6-9:-2",
    );
    assert_mentions(&warnings(&read("#p,q\n1,-0.5\n-0.5,1\n")), &["mark"]);
    assert_all_mean(&[",who,a,b\n0,a,1,-2\n1,b,-2,1\n"], "a-b:-2");
}

#[test]
fn whole_numbers_that_could_be_names_or_values_draw_a_warning_that_settles_it() {
    let text = "probe,x,y\n71,0.5,0\n72,0,0.5\n";
    assert_mentions(
        &warnings(&read_with(text, &vectors())),
        &["read as values", "columns = 1"],
    );
    for (columns, expected, dimensions) in [
        ("1", "71|72", "2 dim"),
        ("_", "1|2", "3 dim"),
        ("probe,y,x", "71|72", "2 dim"),
    ] {
        let instance = read_with(text, &vectors().columns(columns));
        assert_eq!((&*names(&instance), &*warnings(&instance)), (expected, ""));
        assert_mentions(&notes(&instance), &[dimensions]);
    }
    assert_mentions(
        &warnings(&read_with("k,l\n1,1\n2,1\n", &labels())),
        &["read as names"],
    );
}

#[test]
fn odd_vectors_draw_a_warning() {
    assert_mentions(
        &warnings(&read_with("9 2\na 1 0\nb 0 1\n", &vectors())),
        &["counts 9"],
    );
    let instance = read_with("a,1,0\nnone,0,0\n", &vectors());
    assert_eq!(pairs(&instance), "a-none:-0.5");
    assert_mentions(&warnings(&instance), &["zeros", "`none`"]);
}

#[test]
fn slips_in_a_table_of_labels_draw_a_warning() {
    let text = "Who,Runs,\nid,k,l\na,red,1\nb,Red,#REF!\nTotal,,1\n";
    let instance = read_with(text, &labels());
    assert_eq!(pairs(&instance), "Total-a:0.25 a-b:-0.25");
    assert_mentions(&warnings(&instance), &["look alike", "`Total`"]);
}

#[test]
fn equal_vectors_are_friends_at_any_threshold_below_one() {
    let mut random = seeded(4);
    for dimensions in [2, 3, 50, 700] {
        let mut draw = |_| rand::RngExt::random_range(&mut random, -1.0..1.0);
        let rows: Vec<Vec<f64>> = (0..20)
            .map(|_| (0..dimensions).map(&mut draw).collect())
            .collect();
        for (threshold, weight) in [(0.999_999, 1000), (1.0, 0)] {
            let oracle =
                corrclust::oracle::Vectors::new(rows.iter().chain(&rows), threshold).unwrap();
            assert!((0..20).all(|row| oracle.weight(row, row + 20) == weight));
            assert!((0..20).all(|a| (0..a).all(|b| oracle.weight(a, b) <= weight)));
        }
    }
}

#[test]
fn the_symmetry_of_compressed_rows_is_exact() {
    let mut entries = [
        (268, 485, 1),
        (160, 556, 1),
        (485, 268, -1),
        (556, 160, -1_i64),
    ];
    entries.sort_unstable();
    let starts =
        Vec::from_iter((0..=600).map(|row| entries.partition_point(|entry| entry.0 < row)));
    let (columns, values): (Vec<u32>, Vec<i64>) =
        entries.iter().map(|entry| (entry.1, entry.2)).unzip();
    let instance = Instance::from_rows(600, &starts, &columns, &values, &plain()).unwrap();
    assert_eq!(pairs(&instance), "");
    assert_mentions(&warnings(&instance), &["not symmetric"]);
}

#[test]
fn a_table_of_vertices_adds_its_names_alone() {
    let with =
        |pairs: &str, table: &str| names(&read_with(pairs, &plain().vertices(file(table).path())));
    for table in [
        "Members\nage,name\n4,b\n5,'0042\n",
        ",vertex\n0,0042\n",
        "0042\na\n",
    ] {
        assert_eq!(with("a,b,1\n", table), "a|b|0042", "{table}");
    }
    assert_eq!(with("1,2,1\n", "2.0\n3.0\n"), "1|2|3");
    let records = "unique_id,source_dataset,age\n1,crm,9\n3,web,1\n";
    assert_eq!(with(LINKED, records), "crm:1|web:1|crm:2|web:2|web:3");
    // Only the records show that the tables share an id.
    assert_eq!(
        with(
            "table_l,id_l,table_r,id_r\ncrm,1,web,2\n",
            "id,table\n1,web\n"
        ),
        "crm:1|web:2|web:1"
    );
}

#[test]
fn links_groups_and_partitions_name_records_as_the_pairs_do() {
    let linked = read(LINKED);
    let links = "source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\nweb,2,crm,1\n";
    assert_mentions(&broken(&linked, links, false).unwrap(), &["web:2", "crm:1"]);
    let groups = "table,id,group\nweb,1,Chloé\nweb,2,Chloe\u{301}\ncrm,1,\n";
    assert_mentions(&broken(&linked, groups, true).unwrap(), &["web:1", "web:2"]);
    let clusters =
        file("cluster_id,source_dataset,unique_id\n5,crm,1\n6,crm,2\n6,web,1\n5,web,2\n");
    let partition = linked
        .partition(clusters.path().to_str().unwrap(), 0)
        .unwrap();
    assert_eq!(partition.members(), [[0, 3], [1, 2]]);

    let tagged = read("table_l,id_l,table_r,id_r\ncrm,#a,web,#a\n");
    let groups = "id,table,group\n#a,crm,1\n#a,web,1\n";
    assert_mentions(&broken(&tagged, groups, true).unwrap(), &["web:#a"]);

    let rows = read_with("1,0\n0,1\n1,1\n", &vectors());
    let refusal = broken(&rows, "0,1\n2,3\n", false).unwrap_err().to_string();
    assert_mentions(&refusal, &["line 1", "count from 1"]);
}

#[test]
fn published_graph_files_are_read() {
    assert_all_mean(&[PROJECT], "1-2:1 1-3:-2 2-3:-1");
    let drawn = "<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b'>\
        <data key='d'><y:Line><y:EdgeLabel>-4</y:EdgeLabel></y:Line></data></edge></graph></graphml>";
    assert_all_mean(&[drawn], "a-b:-4");
    let declared = b"<?xml version='1.0' encoding='KOI8-R'?><graphml><graph><node id='\xE1'/></graph></graphml>";
    assert_eq!(names(&read(declared)), "\u{410}");
}

#[test]
fn published_distance_matrices_are_read() {
    let at = |threshold, text: &str| read_with(text, &plain().threshold(threshold));
    assert_eq!(
        pairs(&at(
            0.5,
            "2\np         0.000000 -1.000000\nq        -1.000000  0.000000\n"
        )),
        "p-q:-1"
    );
    let wrapped =
        "3\n71        0.0 0.25\n 0.75\n72        0.25 0.0\n 1.5\n73        0.75 1.5\n 0.0\n";
    assert_eq!(pairs(&at(0.5, wrapped)), "71-72:0.25 71-73:-0.25 72-73:-1");
    assert_eq!(
        pairs(&at(95.0, "2\np.fna\nq.fna\t97.5\n")),
        "p.fna-q.fna:2.5"
    );
    let unsure = "3\np\nq\t97.5\nr\t80\t81\n";
    assert_mentions(&warnings(&at(95.0, unsure)), &["FastANI", "matrix"]);
    let similar = read_with(unsure, &plain().threshold(95.0).format(Format::Matrix));
    assert_eq!(pairs(&similar), "p-q:2.5 p-r:-15 q-r:-14");
}

#[test]
fn an_export_is_written_as_its_format_demands() {
    let (instance, out) = (read("\"a\u{7}\",b,1e-40\n"), file(""));
    let refusal = instance
        .export(Format::Graphml, &out)
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("control character") && !refusal.contains('\u{7}'));
    assert!(
        !broken(&instance, "\"a\u{7}\",b\n", false)
            .unwrap()
            .contains('\u{7}')
    );
    instance.export(Format::Gml, &out).unwrap();
    assert_mentions(&std::fs::read_to_string(&out).unwrap(), &["weight 1.0e-40"]);
}
