//! Pajek, GML and GraphML.

use corrclust::{ErrorKind, Format, Instance, Missing, Oracle};

use crate::support::*;

/// Every one of the files below means this, and has a vertex `alone` as well.
const MEANING: &str = "Ng, A.-Zoë \"Z\" & co:-1.5 Ng, A.-x:2";

pub const PAJEK: [&str; 6] = [
    // As NetworkX writes it, with numbers from a larger network.
    "*vertices 4\n1 \"Zoë \"Z\" & co\" 0.0 0.0 ellipse\n7 x 0.0 0.0 ellipse\n\
     3 \"Ng, A.\" 0.0 0.0 ellipse\n4 alone 0.0 0.0 ellipse\n*edges\n1 3 -1.5 c \"a b\"\n7 3 2.0\n",
    // As igraph writes it.
    "*Vertices 4\n1 \"Zoë &#34;Z&#34; & co\"\n2 \"Ng, A.\"\n3 \"x\"\n4 \"alone\"\n\
     *Edges\n1 2 -1.5\n2 3 2\n",
    "% why\n*Network trust\n*Vertices 4\n4 alone\n1 \"Zoë &#34;Z&#34; & co\" ic \"Red\"\n\
     2 \"Ng, A.\"\n3 x\n*Arcs\n1 2 -1\n2 1 -0.5\n2 3 c Blue\n*Edgeslist\n3 2\n\
     *Partition sides\n*Vertices 4\n1\n1\n2\n2\n",
    "*Vertices 4\n1 \"Zoë &#34;Z&#34; & co\"\n2 \"Ng, A.\"\n3 x\n4 alone\n\
     *Matrix\n0 -1.5 0 0\n-1.5 0 2 0\n0 2 0 0\n0 0 0 0\n",
    "*Vertices 4 1\n1 \"Ng, A.\"\n2 \"Zoë &#34;Z&#34; & co\"\n3 x\n4 alone\n*Matrix\n-1.5 2 0\n",
    "*Vertices 4\n1 \"Zoë &#34;Z&#34; & co\"\n2 \"Ng, A.\"\n3 x\n4 alone\n\
     *Arcs :1 \"likes\"\n2 3 2 [1-5]\n*Arcs\n2: 1 2 -1.5\n",
];

pub const GML: [&str; 3] = [
    // As NetworkX writes it.
    "graph [\n  multigraph 1\n  node [\n    id 0\n    label \"Zo&#235; &#34;Z&#34; &#38; co\"\n  ]\n\
     node [\n id 1\n label \"Ng, A.\"\n ]\n node [ id 2 label \"x\" ] node [ id 3 label \"alone\" ]\n\
     edge [ source 0 target 1 key 0 weight -1.5E0 ]\n edge [ source 1 target 2 key 0 weight 2 ]\n]\n",
    // As igraph writes it.
    "Creator \"igraph\"\nVersion 1\ngraph\n[\n directed 0\n node\n [\n id 0\n\
     name \"Zoë &quot;Z&quot; &amp; co\"\n ]\n node [ id 1 name \"Ng, A.\" ]\n\
     node [ id 2 name \"x\" ] node [ id 3 name \"alone\" ]\n\
     edge [ source 1 target 0 weight 1.5 sign -1 ] edge [ source 2 target 1 weight 2 sign 1 ]\n]\n",
    "# edges first\ngraph[comment \"two\n# lines ]\" edge[source 7 target 9 value -1.5 \
     graphics[weight 4 source 1]]\nedge[value 2 target 5 source 9] # why\n\
     node[id 7 label \"Zo&euml; &quot;Z&quot; & co\" graphics[label \"no\"]]\n\
     node[id 9 label \"Ng, A.\"]node[id 5 label \"x\"]node[id -1 label \"alone\"]]",
];

pub const GRAPHML: [&str; 3] = [
    // As NetworkX writes it, with a key for each type.
    "<?xml version='1.0' encoding='utf-8'?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n\
     <key id=\"d1\" for=\"edge\" attr.name=\"weight\" attr.type=\"long\" />\n\
     <key id=\"d0\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\" />\n\
     <graph edgedefault=\"undirected\">\n<node id=\"Zoë &quot;Z&quot; &amp; co\" />\n\
     <node id=\"Ng, A.\" /><node id=\"x\" /><node id=\"alone\" />\n\
     <edge source=\"Zo&#235; &quot;Z&quot; &amp; co\" target=\"Ng, A.\">\n<data key=\"d0\">-1.5</data>\n</edge>\n\
     <edge source=\"Ng, A.\" target=\"x\"><data key=\"d1\">2</data></edge>\n</graph>\n</graphml>\n",
    // As igraph writes it, but with a default.
    "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<graphml>\n<!-- igraph -->\n\
     <key id=\"v\" for=\"node\" attr.name=\"name\"/>\n\
     <key id=\"e\" for=\"edge\" attr.name=\"weight\"><default>2</default></key>\n<graph>\n\
     <node id=\"n0\"><data key=\"v\">Zoë &quot;Z&quot; &amp; co</data></node>\n\
     <node id=\"n1\"><data key=\"v\"><![CDATA[Ng, A.]]></data></node>\n\
     <node id=\"n2\"><data key=\"v\">x</data></node><node id=\"n3\"><data key=\"v\">alone</data></node>\n\
     <edge source=\"n0\" target=\"n1\"><data key=\"e\">\n -1.5\n</data></edge>\n\
     <edge source=\"n2\" target=\"n1\"/></graph></graphml>",
    // Labels and drawings as yEd has them.
    "<graphml xmlns:y=\"y\"><key id=\"g\" for=\"node\"/><key id=\"h\" for=\"edge\"/><graph>\n\
     <node id=\"n0\"><data key=\"g\"><y:S><y:NodeLabel>Zoë \"Z\" &amp; co</y:NodeLabel></y:S></data></node>\n\
     <node id=\"n1\"><data key=\"g\"><y:NodeLabel>Ng, A.<y:M><y:N/></y:M></y:NodeLabel></data></node>\n\
     <node id=\"n2\"><data key=\"g\"><y:NodeLabel>x</y:NodeLabel></data></node>\n\
     <node id=\"n3\"><data key=\"g\"><y:NodeLabel>alone</y:NodeLabel></data></node>\n\
     <edge source=\"n0\" target=\"n1\"><data key=\"h\"><y:L>7</y:L></data><data key=\"score\">-1.5</data></edge>\n\
     <edge source=\"n2\" target=\"n1\"><data key=\"score\">2</data></edge></graph></graphml>",
];

/// The text in each encoding and with each line end.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', end);
        let marked = format!("\u{FEFF}{text}");
        all.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.chars().map(|latin| latin as u8).collect());
        all.extend([gzip(text.as_bytes()), marked.into(), text.into()]);
    }
    all
}

#[test]
fn every_dialect_means_the_same_in_every_encoding() {
    let formats = [
        (Format::Pajek, &PAJEK[..]),
        (Format::Gml, &GML),
        (Format::Graphml, &GRAPHML),
    ];
    for (format, texts) in formats {
        for text in texts {
            for bytes in encodings(text) {
                let instance = read(bytes);
                assert_eq!(pairs(&instance), MEANING, "in:\n{text}");
                assert!(instance.vertices() == 4 && instance.vertex("alone").is_some());
            }
            assert_eq!(pairs(&read_with(text, &plain().format(format))), MEANING);
        }
    }
}

#[test]
fn options_apply_as_in_an_edge_list() {
    for text in [PAJEK[0], PAJEK[3], GML[0], GRAPHML[0]] {
        let instance = read_with(text, &plain().distances().threshold(1.0));
        assert_eq!(pairs(&instance), "Ng, A.-Zoë \"Z\" & co:2.5 Ng, A.-x:-1");
    }
}

#[test]
fn without_weights_unlisted_pairs_are_enemies() {
    assert_all_mean(
        &[
            "*Vertices 3\n*Edges\n1 2\n",
            "*Vertices 3\n2\n*Arcs\n1 2\n2 1\n",
            "*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n0 0 0\n",
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 id 9 ] ]",
            "<graphml><graph><node id='1'><graph><node id='2'/></graph></node><node id='3'/>\
             <edge source='1' target='2'/></graph></graphml>",
        ],
        "1-2:1 1-3:-1 2-3:-1",
    );
}

fn gml(first: &str, second: &str) -> String {
    format!(
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\n\
         edge [ source 1 target 2 {first} ]\nedge [ source 2 target 3 {second} ] ]"
    )
}

#[test]
fn the_weight_is_chosen_among_attributes_as_among_columns() {
    let with_p_value = gml("pvalue 0.01 r 0.5", "pvalue 0.2 r -0.25");
    let with_words = gml(
        "type \"friend\" strength 0.5",
        "type \"enemy\" strength 0.25",
    );
    assert_all_mean(&[&with_p_value, &with_words], "1-2:0.5 2-3:-0.25");

    let open = gml("flow 1.5 load 3.5", "flow -2 load -4");
    assert_refused(&open, &["flow", "load", "columns"]);
    for columns in ["load", "source,target,load"] {
        let instance = read_with(&open, &plain().columns(columns));
        assert_eq!(pairs(&instance), "1-2:3.5 2-3:-4");
    }
    assert_refused_with(&open, &plain().columns("lead"), &["`lead`", "flow load"]);
}

#[test]
fn a_weight_that_is_left_out_is_one_or_missing() {
    let text = gml("weight -2", "");
    assert_eq!(pairs(&read(&text)), "1-2:-2 2-3:1");
    assert_mentions(&notes(&read(&text)), &["1 edge with no weight"]);
    let neutral = plain().missing(Missing::Neutral);
    assert_eq!(pairs(&read_with(&text, &neutral)), "1-2:-2");
    assert_refused(gml("weight -2", "weight NAN"), &["line 3", "missing"]);
}

#[test]
fn doubtful_files_draw_a_warning() {
    for (text, warning) in [
        (PAJEK[5], "2 relations"),
        ("*Vertices 2\n1 a\n2 a\n*Edges\n1 2\n", "by their numbers"),
        ("*Vertices 2\n1 a\n", "cut short"),
        (
            "graph [ node [ id 1 label \"a\" ] node [ id 2 label \"a\" ] ]",
            "by their ids",
        ),
    ] {
        assert_mentions(&notes(&read(text)), &[warning]);
    }
}

#[test]
fn the_modes_of_pajek_are_sides() {
    let instance = read(PAJEK[4]);
    assert_eq!(
        [0, 1, 3].map(|v| instance.side(v)),
        [Some(0), Some(1), Some(1)]
    );
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused("*Vertices 2\n*Edges\n1 3\n", &["line 3", "`3`"]);
    assert_refused("*Vertices 2\n*Edges\n1 2 much\n", &["line 3", "`much`"]);
    assert_refused("*Vertices 2\n*Matrix\n0 1 1\n", &["line 2", "4 entries"]);
    assert_refused("*Vertices 999999999\n1 a\n*Edges\n1 2\n", &["limit"]);
    assert_refused(
        "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]",
        &["line 3", "two nodes"],
    );
    assert_refused(
        "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
        &["line 2", "`2`"],
    );
    assert_refused(
        "graph [ node [ id 1 ] ]\ngraph [ ]",
        &["line 2", "second graph"],
    );
    assert_refused(
        "<graphml><graph>\n<hyperedge/></graph></graphml>",
        &["line 2", "hyperedge"],
    );
    assert_refused("<graphml>\n<graph>\n</graphml>", &["line 3", "malformed"]);
    assert_refused("<?xml version=\"1.0\"?>\n<gexf/>", &["other than GraphML"]);
}

#[test]
fn no_cut_file_passes() {
    for text in GML.iter().chain(&GRAPHML) {
        let format = if GML.contains(text) {
            Format::Gml
        } else {
            Format::Graphml
        };
        for end in 0..text.trim_end().len() {
            assert!(Instance::read(&text.as_bytes()[..end], &plain().format(format)).is_err());
        }
    }
}

#[test]
fn nesting_and_entities_are_limited() {
    let deep = [("<graphml>", "<a>"), ("graph [", " a [")];
    for text in deep.map(|(start, level)| start.to_owned() + &level.repeat(100_000)) {
        let error = Instance::read(text.as_bytes(), &plain()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge);
        assert_mentions(&error.to_string(), &["256 levels"]);
    }
    let body = "<graphml><graph><node id='a'>&b;</node></graph></graphml>";
    assert_refused(body, &["entity `b`"]);
    assert_refused(
        format!("<!DOCTYPE g [<!ENTITY b 'bb'>]>\n{body}"),
        &["declares entities"],
    );
}
