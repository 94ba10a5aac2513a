//! `ellzero maxfs`.

use serde_json::json;

use crate::support::Folder;

const MODEL: &str =
    "Minimize\n obj: x\nSubject To\n small: x + y <= 1\n wide: x >= 2\n tall: 3 y = 7\n sum: x + y = 5\n";

fn folder() -> Folder {
    Folder::new().with("model.lp", format!("{MODEL}End\n"))
}

#[test]
fn names_the_dropped_constraints_and_gives_a_point() {
    let folder = folder();
    folder.run("maxfs model.lp --output point.csv").exits(0).says("dropping 1 of 4 constraints").says("small");
    assert!(folder.read("point.csv").starts_with("variable,value"));
    let answer = folder.answer("maxfs model.lp --arithmetic exact");
    assert_eq!((&answer["support"], &answer["names"]), (&json!([1]), &json!(["small"])));
    assert_eq!((&answer["variables"], &answer["exact_point"]), (&json!(["x", "y"]), &json!(["8/3", "7/3"])));
    assert!((answer["values"][0].as_f64().unwrap() - 4.0).abs() < 1e-12);
}

#[test]
fn kept_constraints_stay() {
    let folder = folder();
    assert_eq!(folder.answer("maxfs model.lp --keep small --all")["supports"], json!([[2, 3, 4]]));
    assert_eq!(folder.answer("maxfs model.lp --keep 1,wide")["status"], "infeasible");
    folder.run("maxfs model.lp --keep smal").refuses("did you mean \"small\"");
}

#[test]
fn integer_variables_need_consent() {
    let folder = Folder::new().with("model.lp", format!("{MODEL}General\n x\nEnd\n"));
    folder.run("maxfs model.lp").refuses("--relax");
    assert_eq!(folder.answer("maxfs model.lp --relax --method chinneck")["objective"], 1);
}
