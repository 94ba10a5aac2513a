//! `ellzero recover` without noise.

use serde_json::json;

use crate::support::Folder;

/// With b = (2, 2, 5) the only sparsest solution is 3 times the third column plus 2 times the fourth.
const A: &str = "1,0,0,1\n0,1,0,1\n0,0,1,1\n";

fn folder(b: &str) -> Folder {
    Folder::new().with("A.csv", A).with("b.csv", b)
}

#[test]
fn every_method_model_and_preset_finds_the_same_solution() {
    let folder = folder("2\n2\n5\n");
    let methods = ["classes", "growth", "pigeonhole", "lp"].map(|name| format!("--method {name}"));
    let presets = (1..=4).map(|number| format!("--preset survey-{number}"));
    for option in presets.chain(methods).chain(["--model big-m --big-m 10".into()]) {
        let answer = folder.answer(&format!("recover A.csv b.csv {option}"));
        assert_eq!((&answer["status"], &answer["support"]), (&json!("optimal"), &json!([3, 4])), "{option}");
    }
    assert_eq!(folder.answer("recover A.csv b.csv")["exact_values"], json!(["3", "2"]));
}

#[test]
fn the_survey_presets_use_none_of_our_additions() {
    let folder = Folder::new();
    folder.run("generate rate-half --block 6 --planted 16 --output A.mtx --rhs b.mtx").exits(0);
    for (number, has_propagation, has_pursuit, has_rounding) in
        [(1, false, false, true), (2, true, false, true), (3, true, true, true), (4, true, true, false)]
    {
        let line = format!("recover A.mtx b.mtx --preset survey-{number} --node-limit 1 --json");
        let answer = folder.run(&line).exits(3).json();
        let ran = |name: &str| answer["components"].get(name).is_some();
        assert!(ran("covering") && ran("cycle"), "{answer}");
        assert_eq!(
            [ran("matroid-rules"), ran("l1-circuit"), ran("rounding")],
            [has_propagation, has_pursuit, has_rounding]
        );
        for addition in ["value-classes", "matching-pursuit", "circuit-growth", "pigeonhole", "local-covering"] {
            assert!(!ran(addition), "survey-{number} ran {addition}");
        }
    }
}

#[test]
fn uniqueness_is_claimed_only_when_proven() {
    let alone = folder("2\n2\n5\n");
    assert_eq!(alone.answer("recover A.csv b.csv")["unique"], json!(null));
    alone.run("recover A.csv b.csv --unique").exits(0).says("it is the only sparsest solution");

    let answer = folder("1\n1\n0\n").answer("recover A.csv b.csv --all");
    assert_eq!((&answer["unique"], &answer["supports"]), (&json!(false), &json!([[1, 2], [3, 4]])));
}

#[test]
fn a_small_big_m_misses_the_optimum_and_says_so() {
    let finished = folder("2\n2\n5\n").run("recover A.csv b.csv --big-m 2.75 --json");
    assert_eq!(finished.exits(0).complains("holds only for |x| <= 2.75").json()["objective"], 4);
}

#[test]
fn infeasibility_has_a_certificate() {
    let folder = Folder::new().with("A.csv", "1,2\n2,4\n").with("b.csv", "1\n3\n").with("other.csv", "1\n2\n");
    folder.run("recover A.csv b.csv --certificate proof").exits(0).says("has no solution");
    folder.run("verify proof A.csv b.csv").exits(0);
    folder.run("verify proof A.csv other.csv").exits(1);
}

#[test]
fn a_run_that_stops_before_its_certificate_is_complete_is_not_optimal() {
    let folder = Folder::new().with_copy_of("instances/wran.alist").with_copy_of("instances/wran-k30-integer-b.mtx");
    let line = "recover wran.alist wran-k30-integer-b.mtx --threads 1";
    let nodes = &folder.answer(line)["nodes"];
    let stopped = folder.run(&format!("{line} --node-limit {nodes} --certificate proof --json"));
    let answer = stopped.exits(3).complains("no certificate was written").json();
    assert_eq!((&answer["status"], &answer["bound"]), (&json!("node_limit"), &json!(30)));
    assert!(!folder.path("proof").exists());
}

#[test]
fn a_rounded_right_hand_side_names_the_tolerance_that_accepts_it() {
    let folder =
        Folder::new().with_copy_of("instances/gaussian-15x30.csv").with_copy_of("instances/gaussian-15x30-k5-b.csv");
    for decimals in [4, 7] {
        let round = |line: &str| format!("{:.decimals$e}\n", line.parse::<f64>().unwrap());
        folder.write("b.csv", folder.read("gaussian-15x30-k5-b.csv").lines().map(round).collect::<String>());
        let finished = folder.run("recover gaussian-15x30.csv b.csv --node-limit 1");
        finished.complains("only 5 nonzeros fits");
        let tolerance = finished.stderr.split("--tolerance ").nth(1).unwrap().split_whitespace().next().unwrap();
        assert_eq!(folder.answer(&format!("recover gaussian-15x30.csv b.csv --tolerance {tolerance}"))["objective"], 5);
    }
}

#[test]
fn options_that_would_be_ignored_are_refused() {
    let folder = folder("2\n2\n5\n");
    folder.run("recover A.csv b.csv --delta 1 --certificate proof").refuses("--certificate needs plain Ax = b");
    folder.run("recover A.csv b.csv --big-m 5 --unique").refuses("--unique needs");
    folder.run("recover A.csv b.csv --model big-m").refuses("--big-m");
}
