//! `ellzero recover` with other norms, restrictions and an analysis operator.

use serde_json::json;

use crate::support::Folder;

fn folder() -> Folder {
    Folder::new().with("A.csv", "1,0,0,-1\n0,1,0,-1\n0,0,1,-1\n").with("b.csv", "2\n2\n2.4\n")
}

#[test]
fn each_norm_has_its_own_threshold() {
    let folder = folder();
    for (norm, least_error) in [("inf", 0.2), ("1", 0.4), ("dantzig", 0.2)] {
        let solve = |delta: f64| folder.answer(&format!("recover A.csv b.csv --norm {norm} --delta {delta}"));
        let answer = solve(least_error + 0.01);
        assert_eq!((&answer["support"], &answer["arithmetic"]), (&json!([4]), &json!("float")));
        assert!((answer["residual"].as_f64().unwrap() - least_error).abs() < 1e-9);
        assert_eq!(solve(least_error - 0.01)["objective"], 2);
    }
    folder.run("recover A.csv b.csv --norm 1 --delta 1 --intercept").refuses("need --norm 2");
    folder.run("recover A.csv b.csv --nonnegative --certificate proof").refuses("--certificate");
}

#[test]
fn restrictions_on_an_exact_fit() {
    let folder = folder();
    let solve = |options: &str| folder.answer(&format!("recover A.csv b.csv {options}"));
    assert_eq!(solve("--nonnegative")["exact_values"], json!(["2", "2", "12/5"]));
    assert_eq!(solve("--force-out 3")["support"], json!([1, 2, 4]));
    assert_eq!(solve("--weights 1,1,1,2 --all")["supports"], json!([[1, 2, 3], [3, 4]]));
    assert_eq!(solve("--groups 1,1,1,2")["objective"], 1);
    assert_eq!(solve("--lower -1 --upper 1")["status"], "infeasible");
}

#[test]
fn analysis_counts_jumps() {
    let folder = Folder::new().with("I.csv", "1,0,0\n0,1,0\n0,0,1\n").with("b.csv", "1\n1.2\n5\n");
    let folder = folder.with("D.csv", "-1,1,0\n0,-1,1\n");
    assert_eq!(folder.answer("recover I.csv b.csv --analysis D.csv")["exact_values"], json!(["1/5", "19/5"]));
    let answer = folder.answer("recover I.csv b.csv --analysis D.csv --delta 0.2 --lower 0,0,4 --weights 1,2");
    assert_eq!((&answer["support"], &answer["objective"]), (&json!([2]), &json!(2)));
    assert!((answer["x"][0].as_f64().unwrap() - 1.1).abs() < 1e-6);
    folder.run("recover I.csv b.csv --analysis b.csv").refuses("the analysis operator has 1");
}
