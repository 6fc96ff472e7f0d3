//! Tables as other tools save them, which have more than one plausible reading.

use corrclust::{Instance, Missing, Oracle};

use crate::support::*;

const PATH: &str = "p-q:2 q-r:-1.5";
const SIGNS: &str = "p-q:1 q-r:-1";
const NUMBERED: &str = "1-2:0.5 1-3:-2 1-4:0.25 2-3:3 2-4:-1 3-4:0.75";

#[test]
fn a_first_row_with_a_spelled_weight_is_a_pair() {
    assert_all_mean(
        &[
            "A B {'weight': 2}\nB C {'weight': -1.5}\n",
            "A,B,{'weight': 2, 'sign': 1}\nB,C,{'weight': 1.5, 'sign': -1}\n",
            "A B 0 {'weight': 2}\nB C 0 {'weight': -1.5}\n",
            "A B {'score': np.float64(2)}\nB C {'score': np.float64(-1.5)}\n",
        ],
        "A-B:2 B-C:-1.5",
    );
    assert_all_mean(&["A B trust\nB C distrust\n"], "A-B:1 B-C:-1");
}

#[test]
fn a_p_value_is_never_the_weight() {
    assert_all_mean(
        &[
            "x,y,r,p.value\np,q,2,0.01\nq,r,-1.5,0.2\n",
            "x,y,p,rho,n\np,q,0.01,2,30\nq,r,0.2,-1.5,30\n",
            "gene1,gene2,adj.P.Val,logFC\np,q,0.01,2\nq,r,0.2,-1.5\n",
            "x,y,cor.p,r\np,q,0.01,2\nq,r,0.2,-1.5\n",
            "gene1,gene2,z,p\np,q,2,0.01\nq,r,-1.5,0.2\n",
        ],
        PATH,
    );
    assert_refused("from,to,p_value\np,q,0.01\n", &["`p_value`", "`columns"]);
}

#[test]
fn a_coefficient_outranks_what_is_computed_from_it() {
    assert_all_mean(
        &[
            "x,y,t_value,rho\np,q,7,2\nq,r,-9,-1.5\n",
            "x,y,r,zScore\np,q,2,7\nq,r,-1.5,-9\n",
            "x,y,r,abs_corr\np,q,2,2\nq,r,-1.5,1.5\n",
        ],
        PATH,
    );
}

#[test]
fn other_columns_among_the_vertices_are_no_vertices() {
    assert_all_mean(
        &["actor,relation,partner,weight\np,ally,q,2\nq,rival,r,1.5\n"],
        PATH,
    );
    assert_refused(
        "name,age,partner,score\np,30,q,2\nq,41,r,-1.5\n",
        &["`name` and `partner`"],
    );
    assert_refused(
        "p 1\nq {'weight': 2}\nq 1\nr {'weight': 1}\nr 0\n",
        &["adjacency list"],
    );
    assert_all_mean(
        &["1700000001,1500000001,1500000002,2\n1700000978,1500000002,1500000003,-1.5\n"],
        "1500000001-1500000002:2 1500000002-1500000003:-1.5",
    );
}

#[test]
fn tables_go_by_many_titles() {
    for header in [
        "left_source,left_id,right_source,right_id",
        "system1,id1,system2,id2",
        "datasetA,idA,datasetB,idB",
    ] {
        let text = format!("{header},score\na,1,b,2,2\na,2,b,1,-1\n");
        assert_all_mean(&[&text], "a:1-b:2:2 a:2-b:1:-1");
    }
}

#[test]
fn the_null_of_a_database_dump_is_no_value() {
    let options = plain().missing(Missing::Neutral);
    let instance = read_with("p\tr\t\\N\np\tq\t2\nq\tr\t-1.5\n", &options);
    assert_eq!(pairs(&instance), PATH);
}

#[test]
fn a_trimmed_upper_triangle_is_not_matched_by_position() {
    assert_refused(
        ",q,r,s\np,0.5,-2.5,0.25\nq,,3.5,-1.5\nr,,,0.75\n",
        &["next row"],
    );
}

#[test]
fn titles_in_camel_case_have_words() {
    assert_all_mean(
        &[
            "from,to,nObs,edgeWeight\np,q,30,2\nq,r,31,-1.5\n",
            "from,to,edgeSign,weight\np,q,1,2\nq,r,-1,1.5\n",
            "p q {'edgeWeight': 2}\nq r {'edgeWeight': -1.5}\n",
        ],
        PATH,
    );
    for title in ["cosineDistance", "hamming"] {
        assert_warns(&format!("a,b,{title}\np,q,2\nq,r,1\n"), &["`distances`"]);
    }
}

#[test]
fn fractions_under_a_blank_corner_may_be_names() {
    assert_all_mean(
        &[",0.5,1.5,2.5\n0.5,inf,2,-1\n1.5,2,inf,3\n2.5,-1,3,inf\n"],
        "0.5-1.5:2 0.5-2.5:-1 1.5-2.5:3",
    );
}

#[test]
fn a_separate_sign_goes_with_the_weight() {
    assert_all_mean(
        &[
            "from,to,weight,sign\np,q,2,1\nq,r,1.5,-1\n",
            "from,to,weight,sign\np,q,2,1\nq,r,-1.5,-1\n",
            "from,to,type,strength\np,q,ally,2\nq,r,rival,1.5\n",
            "from,to,label,size\np,q,+,2\nq,r,-,1.5\n",
            "from,to,regulation,weight\np,q,up,2\nq,r,down,1.5\n",
            "from,to,weight,is_positive\np,q,2,True\nq,r,1.5,False\n",
            "p q + 2\nq r - 1.5\n",
            "p q 2 1\nq r 1.5 -1\n",
            "from,to,weight,strand\np,q,2,-\nq,r,-1.5,+\n",
        ],
        PATH,
    );
    assert_refused(
        "from,to,weight,sign\np,q,-2,1\n",
        &["line 2", "contradicts"],
    );
    assert_refused(
        "from,to,weight,sign\np,q,2,P\nq,r,1,N\n",
        &["line 2", "`P`"],
    );
}

#[test]
fn truth_values_are_signs() {
    assert_all_mean(
        &[
            "id1,id2,is_match\np,q,True\nq,r,False\n",
            "who,whom,match\np,q,TRUE\nq,r,FALSE\n",
            "who,whom,same\np,q,yes\nq,r,no\n",
            "p,q,true\nq,r,false\n",
        ],
        SIGNS,
    );
    assert_warns("from,to,paid\np,q,yes\nq,r,no\n", &["`paid`"]);
}

#[test]
fn records_of_linked_tables_stay_apart() {
    let header = "match_weight,match_probability,source_dataset_l,source_dataset_r,\
                  name_l,name_r,unique_id_l,unique_id_r\n";
    let text = format!("{header}3.2,0.9,a,b,Al,Al,1,1\n-3.2,0.1,a,b,Al,Bo,1,2\n");
    assert_refused(
        &text,
        &["`match_weight` or `match_probability`", "`probabilities`"],
    );
    for options in [plain(), plain().columns("unique_id_l,unique_id_r,2")] {
        let instance = read_with(&text, &options.probabilities());
        assert_eq!(pairs(&instance), "a:1-b:1:2.197224577 a:1-b:2:-2.197224577");
        assert_eq!(
            [0, 1, 2].map(|vertex| instance.side(vertex)),
            [0, 1, 1].map(Some)
        );
    }
    assert_warns("id_l,id_r,score\n1,1,2\n1,2,-1\n", &["`two_mode`"]);
    assert_warns("user,film,rating\n1,1,2\n1,3,-1\n2,3,1\n", &["`two_mode`"]);
}

#[test]
fn distances_are_not_taken_for_similarities_in_silence() {
    let matrix = ",p,q,r\np,0,0.1,0.9\nq,0.1,0,0.8\nr,0.9,0.8,0\n";
    for text in ["a,b,distance\np,q,0.1\nq,r,0.8\np,r,0.9\n", matrix] {
        let threshold = plain().threshold(0.5);
        assert_mentions(&warnings(&read_with(text, &threshold)), &["`distances`"]);
        let instance = read_with(text, &threshold.distances());
        assert_eq!(pairs(&instance), "p-q:0.4 p-r:-0.4 q-r:-0.3");
        assert_eq!(warnings(&instance), "");
    }
}

#[test]
fn long_ids_after_an_index_are_no_times() {
    assert_all_mean(
        &["0,1500000001,1600000002,2\n1,1600000002,1700000003,-1\n"],
        "1500000001-1600000002:2 1600000002-1700000003:-1",
    );
}

#[test]
fn a_short_list_is_no_matrix_for_counting_its_rows() {
    assert_all_mean(
        &["1,2,4,1289241911.5\n2,3,-2,1289241941.5\n3,1,1,1289243140.5\n"],
        "1-2:4 1-3:1 2-3:-2",
    );
    assert_all_mean(&["0,1,1\n0,2,-1\n,,\n"], "0-1:1 0-2:-1");
    // As many numbers as CP-Lib has for five vertices.
    assert_eq!(read("5\n1 2\n2 3\n3 4\n4 5\n5 1\n").weight(0, 2), -1);
}

#[test]
fn headers_as_pandas_saves_them() {
    assert_all_mean(
        &[
            ",,0\np,q,2\nq,r,-1.5\n",
            ",,score\np,q,2\nq,r,-1.5\n",
            "who,whom,0\np,q,2.0\nq,r,-1.5\n",
            "rec_id,rec_id,0\np,q,2\nq,r,-1.5\n",
            ",target,weight\np,q,2\nq,r,-1.5\n",
            "#,source,target,weight\n1,p,q,2\n2,q,r,-1.5\n",
            "source,target,2020\np,q,2\nq,r,-1.5\n",
            "source,target,weight\np,q,2\nsource,target,weight\nq,r,-1.5\n",
        ],
        PATH,
    );
    assert_all_mean(&["0,1,2\n5,7,2.0\n7,9,-1.5\n"], "5-7:2 7-9:-1.5");
    let doubtful = "0,1,2\n1,2,-3\n";
    assert_warns(doubtful, &["header or a pair", "0,1,2", "1,2,3"]);
    for (choice, expected) in [("0,1,2", "1-2:-3"), ("1,2,3", "0-1:2 1-2:-3")] {
        let instance = read_with(doubtful, &plain().columns(choice));
        assert_eq!(pairs(&instance), expected);
        assert!(!warnings(&instance).contains("header"));
    }
}

#[test]
fn a_matrix_keeps_its_vertices_whatever_its_diagonal_and_shape() {
    assert_all_mean(
        &[
            "inf .5 -2 .25\n.5 inf 3 -1\n-2 3 inf .75\n.25 -1 .75 inf\n",
            ",.5,-2,.25\n.5,,3,-1\n-2,3,,.75\n.25,-1,.75,\n",
            "1\n.5 1\n-2 3 1\n.25 -1 .75 1\n",
            ".5\n-2 3\n.25 -1 .75\n",
            "1 .5 -2 .25\n1 3 -1\n1 .75\n1\n",
            ".5 -2 .25\n3 -1\n.75\n",
            ",,,\n.5,,,\n-2,3,,\n.25,-1,.75,\n",
            ",.5,-2,.25\n,,3,-1\n,,,.75\n,,,\n",
            "1,2,3,4\n1,.5,-2,.25\n.5,1,3,-1\n-2,3,1,.75\n.25,-1,.75,1\n",
            "1,1,.5,-2,.25\n2,.5,1,3,-1\n3,-2,3,1,.75\n4,.25,-1,.75,1\n",
            "#ID\t1\t2\t3\t4\n1\t1\t.5\t-2\t.25\n2\t.5\t1\t3\t-1\n3\t-2\t3\t1\t.75\n4\t.25\t-1\t.75\t1\n",
        ],
        NUMBERED,
    );
    assert_all_mean(
        &[
            "70,80,90\n1,.5,-2\n.5,1,3\n-2,3,1\n",
            "70,1,.5,-2\n80,.5,1,3\n90,-2,3,1\n",
        ],
        "70-80:0.5 70-90:-2 80-90:3",
    );
    assert_all_mean(
        &[
            "p\nq .5\nr -2 3\n",
            "3\np 0 .5 -2\nq .5 0 3\nr -2 3 0\n",
            "  p q\nq .5\nr -2 3\n",
            "p 1\nq .5 1\nr -2 3 1\n",
            ",p,q,r\np,1,.5,-2\nq,1,3\nr,1\n",
        ],
        "p-q:0.5 p-r:-2 q-r:3",
    );
    for text in [
        "nan nan nan\nnan 1 -.5\nnan -.5 1\n",
        ",,\n,1,-.5\n,-.5,1\n",
    ] {
        assert_refused(text, &["`missing"]);
        let instance = read_with(text, &plain().missing(Missing::Neutral));
        assert_eq!((instance.vertices(), &*pairs(&instance)), (3, "2-3:-0.5"));
    }
}

#[test]
fn a_large_matrix_shows_its_numeric_names_and_its_shape_by_its_first_rows() {
    const SIDE: usize = 700;
    let cell = |a: usize, b: usize| if a == b { 1 } else { ((a * b) % 7) as i64 - 3 };
    let row = |a, length| {
        (0..length)
            .map(|b| format!("{},", cell(a, b)))
            .collect::<String>()
            + "\n"
    };
    let header: String = (0..SIDE).map(|at| format!("{},", 5000 + 3 * at)).collect();
    let full = header + "\n" + &(0..SIDE).map(|a| row(a, SIDE)).collect::<String>();
    let lower: String = (0..SIDE).map(|a| row(a, a + 1)).collect();
    for (text, name) in [(full, "5003"), (lower, "2")] {
        let instance = read(text);
        assert_eq!((instance.vertices(), &*instance.name(1)), (SIDE, name));
        assert_eq!(instance.weight(697, 698), cell(697, 698));
    }
}

#[test]
fn a_count_above_the_pairs_is_checked() {
    assert_all_mean(
        &[
            "3\np q 2\nq r -1.5\n",
            "2\np q 2\nq r -1.5\n",
            "3 2\np q 2\nq r -1.5\n",
        ],
        PATH,
    );
    assert_all_mean(&["3\n1 2 2\n2 3 -1.5\n"], "1-2:2 2-3:-1.5");
    assert_all_mean(&["3 2\np q\nq r\n"], "p-q:1 p-r:-1 q-r:1");
    assert_refused("3 5\np q 2\nq r -1.5\n", &["promises 5 edges"]);
    assert_warns("9\np q 2\nq r -1.5\n", &["cut short"]);
    assert_warns(
        "# Nodes: 90 Edges: 700\n0\t1\t-1\n1\t2\t1\n",
        &["promises 700 edges"],
    );
    assert_eq!(
        warnings(&read("# Nodes: 3 Edges: 2\n0\t1\t-1\n1\t2\t1\n")),
        ""
    );
    let konect = read("% sym signed\n% 2 7 7\n1\t2\t1 1500000001\n2\t3\t-1 1500000002\n");
    assert_eq!((konect.vertices(), &*pairs(&konect)), (3, "1-2:1 2-3:-1"));
    assert_mentions(&notes(&konect), &["4 more vertices"]);
    assert_refused(
        "5 5\n2 5\n1 3\n2 4\n",
        &["promises 5 vertex lines", "METIS"],
    );
}

#[test]
fn comments_that_could_be_pairs_are_named() {
    let text = "from,to,weight\n% off,p,1\np,q,2\n# of days,q,1\nq,r,-1.5\n";
    assert_warns(text, &["line 2", "% off", "line 4", "# of days"]);
    assert_all_mean(&["MULTICUT\nc by hand\n0 1 -1\n"], "0-1:-1");
}

#[track_caller]
fn assert_warns(text: &str, parts: &[&str]) {
    assert_mentions(&warnings(&read(text)), parts);
}

pub fn warnings(instance: &Instance) -> String {
    let warnings = instance.notes().iter().filter(|note| note.is_warning());
    warnings.map(|note| format!("{note}\n")).collect()
}
