//! Switches, presets, settings files and the list of components.

use crate::support::Folder;

const SEARCH: &str = "spark A.mtx --threads 1 --method lp";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.run("generate array --prime 3 --block-rows 2 --output A.mtx").exits(0);
    folder
}

fn runs(folder: &Folder, options: &str, component: &str) -> bool {
    folder.answer(&format!("{SEARCH} {options}"))["components"].get(component).is_some()
}

#[test]
fn the_last_switch_wins() {
    let folder = folder();
    assert!(runs(&folder, "", "greedy-circuit"));
    assert!(!runs(&folder, "--enable greedy-circuit --disable heuristics", "greedy-circuit"));
    assert!(runs(&folder, "--disable heuristics --enable greedy-circuit", "greedy-circuit"));
}

#[test]
fn options_override_the_settings_file() {
    let folder = folder().with("s.toml", "disable = ['heuristics']\nnode_limit = 0\n");
    assert_eq!(folder.run(&format!("{SEARCH} --settings s.toml --json")).exits(3).json()["status"], "node_limit");
    assert!(!runs(&folder, "--settings s.toml --node-limit 100000", "greedy-circuit"));
    assert!(runs(&folder, "--settings s.toml --node-limit 100000 --enable heuristics", "greedy-circuit"));
}

#[test]
fn a_stored_settings_file_is_still_read() {
    let folder = folder().with_copy_of("tests/samples/settings-1.toml");
    assert!(!runs(&folder, "--settings settings-1.toml", "greedy-circuit"));
}

#[test]
fn an_unknown_name_gets_the_nearest_match() {
    let folder = folder();
    for (options, nearest) in [
        ("--disable heuristic", "`heuristics`?"),
        ("--enable deepth-first", "`depth-first`?"),
        ("--preset survey1", "`survey-1`?"),
        ("--set lp.rowage=3", "`lp.row-age`?"),
        ("--time-limt 3", "--time-limit"),
    ] {
        folder.run(&format!("{SEARCH} {options}")).refuses(nearest);
    }
    folder.run("components sprak").refuses("`spark`?");
}

#[test]
fn a_value_out_of_range_is_refused() {
    let folder = folder();
    for (options, cause) in [
        ("--time-limit -1", "at least 0"),
        ("--time-limit nan", "at least 0"),
        ("--threads 0", "threads"),
        ("--memory-limit 500", "with a unit"),
        ("--set lp.orthogonality=2", "from 0 to 1"),
        ("--set lp.row-age", "KEY=VALUE"),
        ("--disable lp", "cannot be switched off"),
    ] {
        folder.run(&format!("{SEARCH} {options}")).refuses(cause);
    }
}

#[test]
fn a_bad_settings_file_is_refused_with_its_cause() {
    let folder = folder();
    for (content, cause) in [
        ("format = 2\nnovelty = 1", "s.toml: its format is 2"),
        ("seed = 1\ntime_limt = 3", "s.toml: line 2: unknown field `time_limt`"),
        ("seed = 1\n\nthreads = 'two'", "s.toml: line 3"),
        ("seed = ", "s.toml: line 1"),
        ("[set]\nlp.row-age = 'old'", "`lp.row-age` must be a number"),
        ("[set]\nlp.rowage = 3", "`lp.row-age`?"),
    ] {
        folder.write("s.toml", content);
        folder.run(&format!("{SEARCH} --settings s.toml")).refuses(cause);
    }
}

#[test]
fn every_component_that_runs_is_listed() {
    let folder = folder();
    folder.run("components").exits(0).says("lp.row-age").says("survey-4");
    let listed = folder.answer("components spark");
    for name in folder.answer(SEARCH)["components"].as_object().unwrap().keys() {
        assert!(listed["components"].as_array().unwrap().iter().any(|entry| entry["name"] == **name), "{name}");
    }
}
