//! Limits and signals: each gives a valid bound and never `optimal`.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{Finished, Folder};

/// Searches that would take years, with their optima: Gaussian columns are in general position.
const ENDLESS: [(&str, f64); 2] = [("spark A.mtx", 61.0), ("recover A.mtx b.mtx", 40.0)];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.run("generate gaussian --rows 60 --columns 120 --planted 40 --output A.mtx --rhs b.mtx").exits(0);
    folder
}

#[track_caller]
fn assert_stopped(answer: &Value, status: &str, optimum: f64) {
    assert_eq!(answer["status"], status, "{answer}");
    assert!(answer["bound"].as_f64().is_none_or(|bound| bound <= optimum), "{answer}");
    assert!(answer["objective"].as_f64().is_none_or(|objective| objective >= optimum), "{answer}");
}

#[test]
fn each_limit_stops_the_search() {
    let folder = folder();
    for (search, optimum) in ENDLESS {
        for (limit, status) in [
            ("--time-limit 0.001", "time_limit"),
            ("--time-limit 0.1", "time_limit"),
            ("--node-limit 1", "node_limit"),
            ("--memory-limit 1M", "memory_limit"),
            ("--gap 0.99", "gap_limit"),
        ] {
            assert_stopped(&folder.run(&format!("{search} {limit} --json")).exits(3).json(), status, optimum);
        }
    }
    folder.run("spark A.mtx --node-limit 1").exits(3).says("node limit: best value");
}

#[test]
fn a_limit_stops_every_method_on_a_long_code() {
    let folder = Folder::new();
    folder.run("generate rate-half --block 96 --planted 500 --output A.mtx --rhs b.mtx").exits(0);
    for search in ["spark A.mtx", "spark A.mtx --field gf2", "spark A.mtx --method lp", "recover A.mtx b.mtx"] {
        for seconds in [0.001, 0.2] {
            let answer = folder.run(&format!("{search} --time-limit {seconds} --json")).exits(3).json();
            assert_eq!(answer["status"], "time_limit", "{search}");
            assert!(answer["bound"].as_f64().is_none_or(|bound| bound <= 500.0), "{answer}");
        }
    }
}

#[test]
fn a_limit_holds_while_the_input_is_awaited() {
    let mut child = Folder::new()
        .command("spark - --time-limit 0.05 --json")
        .current_dir(".")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let _open_input = child.stdin.take();
    let answer = Finished::from(child.wait_with_output().unwrap()).exits(3).json();
    assert_eq!((&answer["status"], &answer["bound"]), (&"time_limit".into(), &Value::Null));
}

#[cfg(unix)]
#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = folder();
    let mut command = folder.program("nohup");
    command.arg(crate::support::BINARY).args("spark A.mtx --checkpoint saved --checkpoint-interval 0.01".split(' '));
    let running = crate::support::Running::start(command);
    folder.wait_for_change("saved", b"");
    running.send("HUP");
    for _ in 0..5 {
        folder.wait_for_change("saved", folder.read("saved").as_bytes());
    }
    running.signal("INT").exits(130);
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_answer_and_saves_the_search() {
    let folder = folder();
    for ((search, optimum), signal) in ENDLESS.into_iter().zip(["INT", "TERM"]) {
        let running = folder.start(&format!("{search} --json --checkpoint {signal} --checkpoint-interval 0.01"));
        folder.wait_for_change(signal, b"");
        let answer = running.signal(signal).exits(130).json();
        assert_stopped(&answer, "interrupted", optimum);

        let resumed = folder.run(&format!("{search} --json --resume {signal} --node-limit 0")).exits(3).json();
        assert!(resumed["nodes"].as_u64() >= answer["nodes"].as_u64(), "{answer} {resumed}");
        assert!(resumed["bound"].as_f64() >= answer["bound"].as_f64(), "{answer} {resumed}");
    }
}
