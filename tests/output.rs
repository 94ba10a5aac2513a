//! Input and output as all solving commands have them.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Finished, Folder};

/// b is twice the second column less the fourth, and no single column fits it.
const NAMED: &str = "first,=second,third,@fourth\n1,0,0,0\n0,1,0,1\n0,0,1,0\n0,3,0,1\n";

fn folder() -> Folder {
    Folder::new().with("A.csv", NAMED).with("b.csv", "0\n1\n0\n5\n")
}

#[test]
fn the_json_object_has_every_promised_key() {
    let answer = folder().answer("recover A.csv b.csv");
    let expected = json!({
        "status": "optimal", "objective": 2, "bound": 2, "support": [2, 4], "values": [2.0, -1.0],
        "exact_values": ["2", "-1"], "names": ["=second", "@fourth"], "arithmetic": "exact", "tolerance": null,
        "format": 1,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(answer.get(key), Some(value), "{key}");
    }
    assert!(answer["nodes"].is_u64() && answer["components"].is_object());
    assert!(answer["read_seconds"].as_f64().unwrap() <= answer["seconds"].as_f64().unwrap());
}

#[test]
fn the_plain_answer_lists_the_solution() {
    folder().run("recover A.csv b.csv").exits(0).says("2       =second  2\n4       @fourth  -1\n").says("optimal");
}

#[test]
fn b_may_be_a_row_and_may_come_from_standard_input() {
    assert_eq!(
        folder().run_with_input("recover A.csv - --json", b"0,1,0,5\n").exits(0).json()["support"],
        json!([2, 4])
    );
    folder().run("recover - -").refuses("standard input");
}

#[test]
fn a_size_mismatch_names_the_option_that_mends_it() {
    let folder = Folder::new().with("A.csv", "1,0\n0,1\n1,1\n").with("b.csv", "2\n2\n");
    folder.run("recover A.csv b.csv").refuses("--transpose");
    assert_eq!(folder.answer("recover A.csv b.csv --transpose")["support"], json!([3]));
}

#[test]
fn each_extension_gives_its_format() {
    let folder = folder();
    for name in ["x.json", "x.csv", "x.mtx", "x.npy"] {
        folder.run(&format!("recover A.csv b.csv --output {name}")).exits(0).says("optimal");
    }
    assert_eq!(folder.read("x.csv"), "column,name,value,exact_value\n2,'=second,2.0,2\n4,'@fourth,-1.0,-1\n");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("x.json")).unwrap()["support"], json!([2, 4]));
    for name in ["x.mtx", "x.npy"] {
        let x = ellzero::formats::Input::open(folder.path(name)).unwrap().read_vector(&Default::default()).unwrap();
        assert_eq!(x.matrix.to_dense(), [0.0, 2.0, 0.0, -1.0], "{name}");
    }
}

#[test]
fn an_unwritable_path_is_refused_before_the_input_is_read() {
    let folder = Folder::new();
    folder.run("spark missing.csv --output nowhere/x.json").refuses("cannot write nowhere/x.json");
    folder.run("spark missing.csv --plot nowhere/x.svg").refuses("cannot write nowhere/x.svg");
    folder.run("spark missing.csv --output x.txt").refuses(".json, .csv, .mtx or .npy");
    folder.run("spark missing.csv").refuses("missing.csv");
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = folder();
    for options in ["--output ./A.csv", "--certificate b.csv", "--output x.json --checkpoint x.json"] {
        folder.run(&format!("recover A.csv b.csv {options}")).refuses("would be overwritten");
    }
    assert_eq!(folder.read("A.csv"), NAMED);
}

#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_old_file_and_prints_the_answer() {
    let folder = folder().with("x.json", "old");
    folder.run_on_full_disk("recover A.csv b.csv --output x.json").exits(1).says("optimal").complains("x.json");
    assert_eq!(folder.read("x.json"), "old");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = folder();
    for line in ["recover A.csv b.csv --output x.csv", "components", "completions bash", "--help"] {
        let output = folder.command(line).stdout(Stdio::from(writer.try_clone().unwrap())).output().unwrap();
        assert_eq!(Finished::from(output).exits(0).stderr, "", "{line}");
    }
    assert!(folder.read("x.csv").contains("second"));
}

#[test]
fn the_plot_shows_both_bounds() {
    let folder = folder();
    folder.run("recover A.csv b.csv --plot bounds.svg").exits(0);
    let svg = folder.read("bounds.svg");
    assert!(svg.starts_with("<svg") && svg.contains("best solution") && svg.contains("proven bound"));
}

#[test]
fn verbose_adds_statistics_and_leaves_the_answer_alone() {
    let finished = folder().run("recover A.csv b.csv --json --verbose");
    assert_eq!(finished.exits(0).complains("calls").json()["objective"], 2);
    assert_eq!(folder().run("recover A.csv b.csv").stderr, "");
}
