//! `ellzero split`, `solve-part` and `merge`.

use crate::checkpoints::{SEARCH, SPARK, assert_proven, folder};
use crate::support::{BINARY, Finished, Folder};

/// A folder with three parts and no input file.
fn split() -> Folder {
    let folder = folder();
    folder.run(&format!("split --parts 3 --nodes-per-part 2 {SEARCH}")).exits(0).says("3 parts");
    std::fs::remove_file(folder.path("A.mtx")).unwrap();
    folder
}

#[test]
fn parts_solved_by_gnu_parallel_give_the_proof() {
    let folder = split();
    let parts = ["parts/1.part", "parts/2.part", "parts/3.part"];
    // Debian's moreutils has another program of this name.
    let version = folder.program("parallel").arg("--version").output();
    if version.is_ok_and(|version| version.stdout.starts_with(b"GNU parallel")) {
        let output =
            folder.program("parallel").args(["-q", BINARY, "solve-part", "--threads", "1", ":::"]).args(parts).output();
        Finished::from(output.unwrap()).exits(0).says("part 3 of 3: finished");
    } else {
        assert!(std::env::var_os("CI").is_none(), "GNU parallel is not installed");
        parts.iter().for_each(|part| _ = folder.run(&format!("solve-part {part}")).exits(0));
    }
    assert_proven(&folder.answer("merge parts"), SPARK);

    folder.run("merge parts/1.part parts/3.part").refuses("part 2 of 3 is missing");
    folder.run("merge parts parts/2.part").refuses("part 2 is given twice");
}

#[test]
fn an_unfinished_part_leaves_the_answer_unproven() {
    let folder = split();
    folder.run("solve-part parts/1.part").exits(0);
    folder.run("solve-part parts/2.part --node-limit 0").exits(3).says("repeat the command");
    folder.run("solve-part parts/3.part").exits(0);
    let answer = folder.run("merge parts --json --checkpoint rest").exits(3).complains("unfinished parts: 2;").json();
    assert!(answer["status"] == "unproven" && answer["bound"].as_u64().unwrap() < SPARK, "{answer}");
    assert_proven(&folder.answer("merge parts --finish"), SPARK);

    folder.run("generate rate-half --block 16 --output A.mtx").exits(0);
    folder.run(&format!("split --parts 2 --into again {SEARCH} --resume rest")).exits(0);
    assert_proven(&folder.answer("merge again --finish"), SPARK);
}

#[test]
fn a_lost_part_can_be_made_again_and_foreign_parts_are_refused() {
    let folder = split();
    folder.run("generate rate-half --block 16 --output A.mtx").exits(0);
    folder.run(&format!("split --parts 3 {SEARCH}")).refuses("may hold finished work");
    folder.run(&format!("split --parts 3 --nodes-per-part 2 --into same {SEARCH}")).exits(0);
    assert_eq!(folder.read("same/2.part"), folder.read("parts/2.part"));

    folder.run(&format!("split --parts 2 --nodes-per-part 2 --into fewer {SEARCH}")).exits(0);
    folder.run("merge parts/1.part fewer/2.part parts/3.part").refuses("different splits");
    folder.run(&format!("split --parts 3 --nodes-per-part 2 --into seeded {SEARCH} --seed 9")).exits(0);
    folder.run("merge parts/1.part seeded/2.part parts/3.part").refuses("different problems or settings");

    folder.write("parts/2.part", &folder.read("same/2.part")[..1000]);
    folder.run("merge parts").refuses("2.part: this part file is damaged");
    folder.run("solve-part parts/2.part").refuses("damaged");
    folder.run(&format!("{SEARCH} --resume parts/1.part")).refuses("a part file, not a checkpoint");
}

#[test]
fn parts_keep_the_options_and_an_input_from_a_pipe() {
    let folder = Folder::new();
    folder.run("generate gaussian --rows 7 --columns 14 --planted 4 --output A.mtx --rhs b.mtx").exits(0);
    let line = "split --parts 2 --nodes-per-part 1 recover A.mtx - --method lp --tolerance 1e-8 --disable heuristics";
    folder.run_with_input(line, folder.read("b.mtx").as_bytes()).exits(0);
    for part in 1..=2 {
        folder.run(&format!("solve-part parts/{part}.part")).exits(0);
    }
    let answer = folder.answer("merge parts");
    assert_proven(&answer, 4);
    assert_eq!(
        (&answer["tolerance"], &answer["support"]),
        (&1e-8.into(), &folder.answer("recover A.mtx b.mtx")["support"])
    );
}

#[test]
fn a_problem_without_a_search_is_answered_at_once() {
    let folder = Folder::new().with("A.csv", "1,0\n0,1\n");
    folder.run("split --parts 2 spark A.csv").exits(0).says("infeasible").complains("no parts are written");
    folder.run("split --parts 2 spark A.csv --certificate proof").refuses("certificate");
    folder.run("split --parts 2 components").refuses("not a command that solves");
}

#[test]
fn a_stored_part_is_still_solved() {
    let folder = Folder::new().with_copy_of("tests/samples/part-1");
    folder.run("merge part-1").exits(3).says("unproven");
    folder.run("solve-part part-1").exits(0);
    assert_proven(&folder.answer("merge part-1"), 5);
}
