//! `--checkpoint` and `--resume`.

use serde_json::Value;

use crate::support::Folder;

/// A search of many nodes, whose answer is [`SPARK`].
pub(crate) const SEARCH: &str = "spark A.mtx --disable symmetry";
pub(crate) const SPARK: u64 = 15;

pub(crate) fn folder() -> Folder {
    let folder = Folder::new();
    folder.run("generate rate-half --block 16 --output A.mtx").exits(0);
    folder
}

/// A folder with the unfinished search in `saved`.
fn stopped() -> Folder {
    let folder = folder();
    folder.run(&format!("{SEARCH} --checkpoint saved --node-limit 1000 --threads 1")).exits(3);
    folder
}

#[track_caller]
pub(crate) fn assert_proven(answer: &Value, optimum: u64) {
    let claim = (answer["status"].as_str(), answer["objective"].as_u64(), answer["bound"].as_u64());
    assert_eq!(claim, (Some("optimal"), Some(optimum), Some(optimum)), "{answer}");
}

fn nodes(answer: &Value) -> u64 {
    answer["nodes"].as_u64().unwrap()
}

#[test]
fn a_search_in_slices_gives_the_same_answer_without_starting_over() {
    let folder = folder();
    let slice = nodes(&folder.answer(&format!("{SEARCH} --threads 1"))) / 5;
    let run = |threads: usize| {
        folder.run(&format!("{SEARCH} --checkpoint saved --resume --node-limit {slice} --threads {threads} --json"))
    };
    assert_eq!(run(1).exits(3).json()["status"], "node_limit");
    let mut answers = (1..=10).map(|round| run(1 + round % 3).json());
    let last = answers.find(|answer| {
        assert!(answer["bound"].as_u64().unwrap() <= SPARK, "{answer}");
        answer["status"] != "node_limit"
    });
    let last = last.expect("twice the nodes of one whole run must be enough");
    assert_proven(&last, SPARK);

    let again = folder.answer(&format!("{SEARCH} --resume saved"));
    assert_eq!((&again["support"], &again["values"]), (&last["support"], &last["values"]));
}

#[cfg(unix)]
#[test]
fn kills_at_random_moments_lose_no_saved_work() {
    use rand::{Rng, SeedableRng};

    let (folder, mut random) = (stopped(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
    let mut saved_nodes = 0;
    for round in 0..8 {
        let line = format!("{SEARCH} --resume saved --checkpoint-interval 0.002 --threads {}", 1 + round % 2);
        let before = folder.read("saved");
        let running = folder.start(&line);
        folder.wait_for_change("saved", before.as_bytes());
        std::thread::sleep(std::time::Duration::from_micros(random.random_range(0..10_000)));
        running.signal("KILL");

        let state =
            folder.run(&format!("{SEARCH} --resume saved --checkpoint copy{round} --node-limit 0 --json")).json();
        assert!(nodes(&state) >= saved_nodes && state["bound"].as_u64().unwrap() <= SPARK, "{state}");
        saved_nodes = nodes(&state);
        if state["status"] == "optimal" {
            break;
        }
    }
    assert_proven(&folder.answer(&format!("{SEARCH} --resume saved")), SPARK);
}

#[test]
fn a_foreign_checkpoint_is_refused_and_kept() {
    let folder = stopped();
    let saved = folder.read("saved");
    folder.run("generate rate-half --block 16 --shuffle --output B.mtx").exits(0);
    folder.run("spark B.mtx --disable symmetry --resume saved").refuses("B.mtx is not the file it was made from");
    folder.run("spark A.mtx --resume saved").refuses("made by `spark FILE --disable=symmetry`");
    for change in ["--seed 5", "--arithmetic float", "--transpose", "--set lp.row-age=3"] {
        folder.run(&format!("{SEARCH} {change} --resume saved")).refuses("belongs to another search");
    }
    folder.run(&format!("{SEARCH} --checkpoint saved")).refuses("--resume");
    assert_eq!(folder.read("saved"), saved);
}

#[test]
fn the_input_may_move_and_defaults_may_be_spelt_out() {
    let folder = stopped();
    std::fs::rename(folder.path("A.mtx"), folder.path("moved.mtx")).unwrap();
    folder.run("spark moved.mtx --disable symmetry --arithmetic auto --resume saved --node-limit 0").exits(3);
}

#[test]
fn a_damaged_checkpoint_is_refused_and_kept() {
    let folder = stopped();
    let saved = folder.read("saved");
    for (content, cause) in [
        (saved[..saved.len() / 2].to_owned(), "damaged or cut short"),
        (saved.replacen("\"nodes\":", "\"nodes\":1", 1), "damaged or cut short"),
        (saved.replacen("checkpoint 1", "checkpoint 2", 1), "has format 2"),
        (folder.read("A.mtx"), "not an ellzero checkpoint"),
    ] {
        folder.write("bad", &content);
        folder.run(&format!("{SEARCH} --checkpoint bad --resume")).refuses(cause);
        assert_eq!(folder.read("bad"), content);
    }
    folder.run(&format!("{SEARCH} --resume absent")).refuses("absent");
    folder.run(&format!("{SEARCH} --resume")).refuses("--checkpoint FILE");
}

#[cfg(unix)]
#[test]
fn a_full_disk_destroys_nothing() {
    let folder = stopped();
    let saved = folder.read("saved");
    let finished = folder.run_on_full_disk(&format!("{SEARCH} --resume saved --checkpoint-interval 0.001 --json"));
    assert_proven(&finished.exits(1).complains("saved: cannot be written").json(), SPARK);
    assert_eq!(folder.read("saved"), saved);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2, "a temporary file was left behind");
}

#[test]
fn a_stop_before_the_search_keeps_the_saved_work() {
    let folder = stopped();
    let saved = folder.read("saved");
    folder.run(&format!("{SEARCH} --resume saved --time-limit 0")).exits(3);
    assert_eq!(folder.read("saved"), saved);
}

#[test]
fn a_stored_checkpoint_is_still_resumed() {
    let folder = Folder::new().with_copy_of("tests/samples/checkpoint-1").with_copy_of("tests/samples/matrix.csv");
    let search = "spark matrix.csv --method lp --disable presolvers,heuristics --resume checkpoint-1";
    assert!(nodes(&folder.run(&format!("{search} --node-limit 0 --json")).exits(3).json()) >= 5);
    assert_proven(&folder.answer(search), 5);
}
