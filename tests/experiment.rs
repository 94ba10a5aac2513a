//! `ellzero experiment`

use crate::support::{Folder, repository_file};

/// Its spark is 4 over the reals and 3 over GF(2).
const MATRIX: &str = "1,1,0,1\n0,1,1,2\n1,0,1,4\n";
const INSTANCE: &str = "[[instances]]\nname = 'small'\ncommand = ['spark', 'A.csv']\n";

fn folder(keys: &str, settings: &[(&str, &str)]) -> Folder {
    let setting = |(name, words): &(&str, &str)| {
        format!("[[settings]]\nname = '{name}'\narguments = {:?}\n", words.split_whitespace().collect::<Vec<_>>())
    };
    let study = format!("time_limit = 60\n{keys}\n{INSTANCE}{}", settings.iter().map(setting).collect::<String>());
    Folder::new().with("A.csv", MATRIX).with("s.toml", study)
}

fn journal_lines(folder: &Folder) -> Vec<String> {
    folder.read("s-results/journal.jsonl").lines().map(str::to_owned).collect()
}

#[test]
fn a_stored_study_runs_and_its_names_stay_text() {
    let folder = Folder::new().with_copy_of("tests/samples/study-1.toml");
    folder.run("experiment study-1.toml --output out --jobs 2").exits(0).says("2 of 2").complains("[4/4]");
    let (table, report) = (folder.read("out/results.csv"), folder.read("out/report.html"));
    assert_eq!(
        table.lines().filter(|line| line.starts_with("\"'=HYPERLINK") && line.contains(",optimal,2,2,")).count(),
        4
    );
    assert!(report.contains("&lt;script&gt;") && !report.contains("<script") && !report.contains("<b>"));
    assert!(report.contains("Solved over time") && report.contains("Performance profile"));
}

#[test]
fn only_missing_runs_are_made() {
    let folder = folder("seeds = [1, 2]", &[("default", ""), ("plain", "--disable heuristics")]);
    folder.run("experiment s.toml").exits(0);
    let first = journal_lines(&folder);
    assert_eq!(first.len(), 4);

    // A crash in the middle of the fourth entry.
    folder.write("s-results/journal.jsonl", format!("{}\n{}", first[..3].join("\n"), &first[3][..30]));
    folder.run("experiment s.toml").exits(0).says("2 of 2");
    assert_eq!(journal_lines(&folder).len(), 5);
    folder.run("experiment s.toml").exits(0);
    assert_eq!(journal_lines(&folder).len(), 5);

    folder.write("A.csv", "1,2\n");
    folder.run("experiment s.toml").exits(0);
    assert_eq!(folder.read("s-results/results.csv").matches(",optimal,2,2,").count(), 4);
    folder.run("experiment s.toml --fresh").exits(0);
    assert_eq!(journal_lines(&folder).len(), 4);
}

#[test]
fn settings_that_disagree_are_flagged() {
    let folder = folder("", &[("real", ""), ("coarse", "--arithmetic float --tolerance 1e-3")]);
    folder.write("A.csv", "1,1,0\n1,1.000001,1\n");
    folder.run("experiment s.toml").exits(1).says("'coarse' has the optimum 2, but 'real' has the optimum 3");
    assert!(folder.read("s-results/report.html").contains("Settings disagree"));
}

#[test]
fn leave_one_out_switches_every_optional_component() {
    let folder = folder("leave_one_out = true", &[]);
    folder.run("experiment s.toml").exits(0).says("without reliability").says("with depth-first");
    let listed = folder.answer("components spark");
    let optional = listed["components"].as_array().unwrap().iter().filter(|entry| entry["optional"] == true);
    assert_eq!(journal_lines(&folder).len(), 1 + optional.count());
    assert!(folder.read("s-results/report.html").contains("Effect of each component"));
}

#[test]
fn mistakes_are_caught_before_the_first_run() {
    for (keys, settings, cause) in [
        ("", &[("a", ""), ("b", "--disable heuristic")][..], "did you mean `heuristics`"),
        ("", &[("a", ""), ("b", "--no-such-option")], "under setting 'b'"),
        ("", &[("a", ""), ("a", "")], "'a' stands twice"),
        ("seeds = []", &[], "empty"),
        ("sedes = [1]", &[], "line 2"),
        ("format = 2", &[], "its format is 2"),
    ] {
        let finished = folder(keys, settings).run("experiment s.toml");
        assert!(!finished.refuses(cause).stderr.contains("[1/"));
    }
}

#[test]
fn a_failed_run_is_reported_and_tried_again() {
    let folder = folder("", &[]).with("A.csv", "1,nan\n1,2\n");
    folder.run("experiment s.toml").exits(1).says("FAILED").says("A.csv");
    assert!(journal_lines(&folder).is_empty());
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_finished_runs() {
    let endless = "[[instances]]\nname = 'endless'\ncommand = ['spark', '{generated}/A.mtx']\n\
        generate = ['gaussian', '--rows', '60', '--columns', '120', '--output', '{generated}/A.mtx']\n";
    let folder = folder("", &[]).with("s.toml", format!("time_limit = 600\n{INSTANCE}{endless}"));
    let running = folder.start("experiment s.toml");
    folder.wait_for_change("s-results/journal.jsonl", b"");
    running.signal("INT").exits(130).complains("not finished");
    assert_eq!(folder.read("s-results/results.csv").lines().count(), 2);
    assert_eq!(journal_lines(&folder).len(), 1);
}

#[test]
fn the_shipped_studies_are_valid() {
    // Every command line is checked, and every instance made, before the missing file of the last one is noticed.
    let last = "\n[[instances]]\nname = 'last'\ngenerate = ['file', 'absent.mtx', '--output', 'A.mtx']\n\
        command = ['recover', 'A.mtx', 'b.mtx']\n";
    for name in ["survey", "leave-one-out"] {
        let study = std::fs::read_to_string(repository_file(&format!("studies/{name}.toml"))).unwrap();
        Folder::new().with("s.toml", study + last).run("experiment s.toml").refuses("cannot generate 'last'");
    }
}
