//! `cospark`, `sparsify`, `nullspace` and `diagnose`.

use serde_json::json;

use crate::support::Folder;

/// The incidence matrix of a square with one diagonal, without its last vertex.
const SQUARE: &str = "1,0,0,-1,1\n-1,1,0,0,0\n0,-1,1,0,-1\n";

#[test]
fn cospark_names_rows_gives_x_and_is_certified() {
    let folder = Folder::new().with("A.csv", "1,0\n0,1\n1,1\n2,2\n1,3\n");
    let answer = folder.answer("cospark A.csv --certificate proof");
    assert_eq!((&answer["objective"], &answer["support"]), (&json!(3), &json!([1, 2, 5])));
    assert_eq!((&answer["exact_x"], &answer["exact_values"]), (&json!(["-1/2", "1/2"]), &json!(["-1/2", "1/2", "1"])));
    folder.run("verify proof A.csv").exits(0);
    folder.run("cospark A.csv").exits(0).says("cospark 3").says("1 wrong value").says("row");
    folder.run("cospark A.csv --transpose").exits(0).says("cospark 0");
}

#[test]
fn the_bases_are_written_and_span_each_others_complement() {
    let folder = Folder::new().with("A.csv", SQUARE);
    let cycles = folder.answer("nullspace A.csv --output B.csv");
    assert_eq!((&cycles["objective"], &cycles["dimension"]), (&json!(6), &json!(2)));
    assert_eq!(cycles["basis"][0]["support"], json!([1, 2, 5]));
    let cuts = folder.answer("nullspace B.csv --transpose");
    assert_eq!((&cuts["objective"], &cuts["dimension"]), (&json!(7), &json!(3)));
    folder.run("sparsify A.csv --output S.mtx").exits(0).says("7 nonzeros in 3 vectors; the input has 8");
    assert_eq!(folder.answer("sparsify S.mtx")["objective"], 7);
    folder.run("nullspace A.csv --transpose --output empty.mtx").exits(0).says("only the zero vector");
}

#[test]
fn diagnose_states_the_guarantees_in_words() {
    let folder = Folder::new().with("A.csv", SQUARE).with("x.csv", "2\n0\n0\n0\n0\n").with("y.csv", "1\n1\n0\n0\n0\n");
    folder
        .run("diagnose A.csv -k 1 --solution x.csv")
        .exits(0)
        .says("every solution with at most 1 nonzero is the unique sparsest one")
        .says("basis pursuit finds every solution with at most 1 nonzero, and can miss one with 2")
        .says("nullspace constant of order 1: 0.333333")
        .says("so basis pursuit finds this x");
    let answer = folder.answer("diagnose A.csv --solution y.csv");
    assert_eq!((&answer["rank"], &answer["objective"]), (&json!(3), &json!(3)));
    assert_eq!(answer["source_condition"]["verdict"], "fails");
    folder.run("diagnose A.csv -k 0").refuses("between 1 and the 5 columns");
}
