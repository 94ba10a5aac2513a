//! `ellzero solve`.

use serde_json::json;

use crate::support::Folder;

const BIG_M: &str =
    "Minimize\n cost: - x + 3 z\nSubject To\n link: x - 1e7 z <= 0\nBounds\n x <= 10\nBinary\n z\nEnd\n";

const FUND: &str = "Maximize\n gain: 3 stock_a + 2 stock_b + gold\nSubject To\n budget: stock_a + stock_b + gold <= 10\n\
    Bounds\n stock_a <= 4\n stock_b <= 5\nEnd\n";

/// Minimise 5 - x + y with 2 <= x + y <= 6, x <= 9 and y free.
const RANGED: &str = "NAME ranged\nROWS\n N cost\n G sum\nCOLUMNS\n x cost -1 sum 1\n y cost 1 sum 1\n\
    RHS\n rhs sum 2 cost -5\nRANGES\n range sum 4\nBOUNDS\n UP bound x 9\n FR bound y\nENDATA\n";

#[test]
fn a_linear_program_comes_with_its_duals() {
    let answer = Folder::new().with("ranged.mps", RANGED).answer("solve ranged.mps");
    assert_eq!([&answer["objective"], &answer["bound"]], [-11, -11]);
    assert_eq!((&answer["names"], &answer["values"]), (&json!(["x", "y"]), &json!([9.0, -7.0])));
    assert_eq!((&answer["duals"], &answer["reduced_costs"]), (&json!([1.0]), &json!([-2.0, 0.0])));
}

#[test]
fn integer_rounding_does_not_hide_a_violated_row() {
    let folder = Folder::new().with("model.lp", BIG_M);
    folder.run("solve model.lp").exits(0).says("minimum -7\n");
    assert_eq!(folder.answer("solve model.lp --disable presolvers --disable propagators")["objective"], -7);
    assert!(folder.answer("solve model.lp --relax")["objective"].as_f64().unwrap() < -9.99);
}

#[test]
fn cardinality_constraints_name_their_columns() {
    let folder = Folder::new().with("fund.lp", FUND);
    let maximum = |options: &str| folder.answer(&format!("solve fund.lp {options}"))["objective"].clone();
    assert_eq!(maximum(""), 23);
    assert_eq!(maximum("--at-most-nonzero 2"), 22);
    assert_eq!(maximum("--at-most-nonzero 1:stock*"), 18);
    assert_eq!(maximum("--at-most-nonzero 1:stock* --at-most-nonzero 1:stock_a,gold"), 15);
    folder.run("solve fund.lp --at-most-nonzero 1:glod").refuses("did you mean `gold`");
    folder.run("solve fund.lp --at-most-nonzero few").refuses("not a number of columns");
}

#[test]
fn infeasible_and_unbounded_models_are_proven_answers() {
    let folder = Folder::new()
        .with("none.lp", "Minimize\n x\nSubject To\n low: x + y >= 3\nBounds\n x <= 1\n y <= 1\nEnd\n")
        .with("endless.lp", "Maximize\n x\nSubject To\n near: x - y <= 1\nGeneral\n x\nEnd\n");
    let answer = folder.answer("solve none.lp");
    assert_eq!((&answer["status"], &answer["farkas_ray"]), (&json!("infeasible"), &json!([1.0])));
    folder.run("solve endless.lp").exits(0).says("there is no maximum");
}

#[test]
fn a_limit_is_not_a_proof() {
    let folder = Folder::new().with("model.lp", BIG_M).with("ranged.mps", RANGED);
    assert_eq!(folder.run("solve model.lp --node-limit 0 --json").exits(3).json()["status"], "node_limit");
    assert_eq!(folder.run("solve ranged.mps --time-limit 0 --json").exits(3).json()["status"], "time_limit");
}
