//! `ellzero spark`.

use serde_json::json;

use crate::support::Folder;

/// The signed incidence matrix of the complete graph on four vertices, whose circuits of 3 are its four triangles.
const K4: &str = "1,1,1,0,0,0\n-1,0,0,1,1,0\n0,-1,0,-1,0,1\n0,0,-1,0,-1,-1\n";

#[test]
fn the_bundled_code_has_spark_15() {
    let folder = Folder::new().with_copy_of("instances/wran.alist");
    folder.run("spark wran.alist").exits(0).says("spark 15: every solution with at most 7 nonzeros is the unique");
}

#[test]
fn the_default_picks_the_method_that_suits_the_matrix() {
    let folder =
        Folder::new().with_copy_of("instances/array-7-4.alist").with_copy_of("instances/identity-hadamard-16.csv");
    for (file, method) in [("array-7-4.alist", "growth"), ("identity-hadamard-16.csv", "pigeonhole")] {
        let answer = folder.answer(&format!("spark {file}"));
        assert_eq!((&answer["objective"], &answer["method"]), (&json!(8), &json!(method)));
    }
}

#[test]
fn every_method_model_and_preset_lists_the_same_circuits() {
    let folder = Folder::new().with("A.csv", K4);
    let presets = (1..=4).map(|number| format!("--preset survey-{number}"));
    let options =
        ["--method growth", "--method pigeonhole", "--method lp", "--model mip", "--model compact", "--tolerance 1e-6"];
    for option in presets.chain(options.map(String::from)) {
        let answer = folder.answer(&format!("spark A.csv --all {option}"));
        assert_eq!(answer["supports"], json!([[1, 2, 4], [1, 3, 5], [2, 3, 6], [4, 5, 6]]), "{option}");
        assert_eq!((&answer["all_supports"], &answer["unique_up_to"]), (&json!(true), &json!(1)), "{option}");
    }
    folder.run("spark A.csv --max-solutions 3").exits(0).says("3 optimal supports; there are more");
}

#[test]
fn independent_columns_have_infinite_spark() {
    let folder = Folder::new().with("A.csv", "1,0\n0,1\n1,1\n");
    folder.run("spark A.csv").exits(0).says("the columns are independent");
    assert_eq!(folder.answer("spark A.csv")["status"], "infeasible");
}

#[test]
fn a_limit_gives_both_bounds_and_no_certificate() {
    let folder = Folder::new().with_copy_of("instances/wran.alist");
    let stopped = folder.run("spark wran.alist --node-limit 10 --certificate proof --json");
    let answer = stopped.exits(3).complains("no certificate was written").json();
    assert!(answer["bound"].as_u64() < Some(15) && answer["objective"].as_u64() >= Some(15), "{answer}");
    assert!(!folder.path("proof").exists());
}

#[test]
fn a_certificate_holds_for_the_matrix_before_presolve() {
    let folder = Folder::new().with("A.csv", K4.replace('\n', ",0\n") + "0,0,0,0,0,0,5\n");
    for method in ["growth", "pigeonhole", "lp"] {
        assert_eq!(folder.answer(&format!("spark A.csv --method {method} --certificate proof"))["objective"], 3);
        folder.run("verify proof A.csv").exits(0);
    }
}

#[test]
fn floating_point_reports_its_residual_and_close_calls() {
    let folder = Folder::new().with("A.csv", "1,1,3\n1,1.00000001,-1\n");
    let answer = folder.run("spark A.csv --arithmetic float --json").exits(0).complains("was close").json();
    assert_eq!((&answer["objective"], &answer["arithmetic"]), (&json!(3), &json!("float")));
    assert!(answer["residual"].as_f64().unwrap() < 1e-12);
}

#[test]
fn a_dependence_lost_to_rounding_names_the_tolerance_that_finds_it() {
    // The third column is a third of the first plus a seventh of the second.
    let folder = Folder::new().with("A.csv", "1,1,0.476190,3\n2,1,0.809524,1\n1,3,0.761905,4\n2,2,0.952381,1\n");
    folder.run("spark A.csv").exits(0).says("infinite spark").complains("use --tolerance 2e-5");
    assert_eq!(folder.answer("spark A.csv --tolerance 2e-5")["support"], json!([1, 2, 3]));
}

#[test]
fn options_that_clash_are_refused() {
    let folder = Folder::new().with("A.csv", K4);
    folder.run("spark A.csv --tolerance 2").refuses("between 0 and 1");
    folder.run("spark A.csv --arithmetic float --certificate proof").refuses("needs exact arithmetic");
    folder.run("spark A.csv --model mip --method growth").refuses("lp method only");
    folder.run("spark A.csv --method growth --disable subtree-solvers --all").refuses("switched off");
}
