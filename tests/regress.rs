//! `regress`: goals, tables, restrictions and paths.

use serde_json::{Value, json};

use crate::support::Folder;

/// `y = 1 + 2 age + 10 [team = red]` in the complete rows. The last two rows lack a value.
const TABLE: &str = "age,y,team,noise\n1,3,blue,5\n2,15,red,3\n3,7,green,8\n4,19,red,1\n5,11,blue,9\n\
    6,13,green,2\n7,25,red,7\n8,,red,4\n9,19,NA,6\n";

/// The columns are orthonormal, so each lowers the objective by half the square of its entry of b.
fn identity() -> Folder {
    Folder::new()
        .with("A.csv", "a,b,c,d\n1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n")
        .with("b.csv", "4\n-3\n2\n1\n1\n")
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= 2e-6 * expected.abs() + 1e-12, "{value} is not {expected}");
}

#[test]
fn each_goal_and_restriction_has_its_optimum() {
    let folder = identity()
        .with("upper.txt", "inf\ninf\n1\ninf\n")
        .with("groups.txt", "x\ny\ny\nx\n")
        .with("w.csv", "3\n1\n1\n1\n");
    for (options, objective, names) in [
        ("-k 2", 3.0, json!(["a", "b"])),
        ("-k 9", 0.5, json!(["a", "b", "c", "d"])),
        ("--lambda 1", 4.0, json!(["a", "b", "c"])),
        ("--lambda 1.5 --ridge 0.5", 12.25, json!(["a", "b"])),
        ("-k 2 --nonnegative", 5.5, json!(["a", "c"])),
        ("-k 1 --lower -1 --upper 1", 12.0, json!(["a"])),
        ("-k 2 --lower b=-0.5,d=2", 7.5, json!(["a", "d"])),
        ("-k 3 --upper upper.txt", 1.5, json!(["a", "b", "c"])),
        ("-k 2 --force-in d --force-out 1-2", 13.0, json!(["c", "d"])),
        ("-k 2 --weights w.csv", 9.0, json!(["b", "c"])),
        ("-k 2.5 --weights a=1.5", 3.0, json!(["a", "b"])),
        ("-k 1 --groups groups.txt", 7.0, json!(["a", "d"])),
        ("-k 1 --groups 5,2,2,5 --weights 1,2", 9.0, json!(["b", "c"])),
    ] {
        let answer = folder.answer(&format!("regress A.csv b.csv {options}"));
        assert_eq!((&answer["status"], &answer["names"]), (&json!("optimal"), &names), "{options}");
        assert_near(&answer["objective"], objective);
        assert_near(&answer["bound"], objective);
    }
    assert_eq!(folder.answer("regress A.csv b.csv -k 1 --force-in a,b")["status"], "infeasible");
    folder.run("regress A.csv b.csv -k 0").exits(0).says("the best model with at most 0 columns: RSS 31");
}

#[test]
fn a_table_keeps_its_names_and_drops_rows_only_on_request() {
    let folder = Folder::new().with("t.csv", TABLE);
    let command = "regress t.csv --target y --intercept -k 2";
    folder.run(command).refuses("values are missing in 2 of 9 rows, first \"y\" in data row 8; --drop-missing");
    let finished = folder.run(&format!("{command} --drop-missing --json"));
    let answer = finished.exits(0).complains("dropped 2 of 9 rows").json();
    assert_eq!((&answer["names"], &answer["support"]), (&json!(["age", "team=red"]), &json!([1, 3])));
    assert_eq!((&answer["rows"], &answer["dropped_rows"], &answer["aic"]), (&json!(7), &json!(2), &Value::Null));
    assert_near(&answer["intercept"], 1.0);
    assert_near(&answer["values"][1], 10.0);
    assert_eq!(folder.answer(&format!("{command} --drop-missing --ignore team"))["rows"], 8);
    let grouped = folder.answer(&format!("{command} --drop-missing --group-indicators --force-in team"));
    assert_near(&grouped["objective"], 0.0);
}

#[test]
fn a_path_has_each_size_with_its_criteria_and_a_plot() {
    let folder = identity();
    let answer = folder.answer("regress A.csv b.csv --path 3 --plot path.svg --output path.csv");
    let path = answer["path"].as_array().unwrap();
    assert_eq!((path.len(), &path[2]["names"], &answer["best_bic_size"]), (4, &json!(["a", "b"]), &json!(3)));
    for (size, (entry, rss)) in path.iter().zip([31.0, 15.0, 6.0, 2.0f64]).enumerate() {
        assert_near(&entry["rss"], rss);
        assert_near(&entry["aic"], 5.0 * (rss / 5.0).ln() + 2.0 * size as f64);
        assert_near(&entry["bic"], 5.0 * (rss / 5.0).ln() + 5f64.ln() * size as f64);
    }
    assert!(folder.read("path.svg").contains("BIC"));
    assert!(folder.read("path.csv").starts_with("size,rss,aic,bic,columns"));
    folder.run("regress A.csv b.csv --path 3").exits(0).says("BIC is least at size 3");
}

#[test]
fn mistakes_are_explained() {
    let folder = identity().with("t.csv", TABLE);
    for (arguments, words) in [
        ("A.csv b.csv", "--lambda"),
        ("A.csv b.csv -k 1 --lambda 1", "cannot be used with"),
        ("A.csv b.csv -k 1.5", "-k must be a whole number"),
        ("A.csv b.csv -k -1", "at least 0"),
        ("A.csv b.csv -k 1 --force-in 5", "numbered 1 to 4"),
        ("A.csv b.csv -k 1 --lower 1,2", "2 lower bounds for 4 columns"),
        ("A.csv b.csv -k 1 --lower 1,x,3,4", "\"x\" is not a number"),
        ("A.csv b.csv -k 1 --upper absent.csv", "absent.csv"),
        ("A.csv b.csv -k 1 --nonnegative --upper -1", "above its upper bound"),
        ("t.csv --target agee -k 1", "did you mean \"age\"?"),
        ("t.csv --target team -k 1 --drop-missing", "must hold numbers"),
    ] {
        folder.run(&format!("regress {arguments}")).refuses(words);
    }
}

#[test]
fn ignoring_the_column_of_row_names_is_explained() {
    let folder = Folder::new().with("T.csv", "name,x,y\nann,1,2\nbo,2,4\ncy,3,7\n");
    folder.run("regress T.csv --target y -k 1 --ignore name").refuses("the first column names the rows");
}
