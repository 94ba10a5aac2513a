//! `spark --field gf2`.

use serde_json::json;

use crate::support::Folder;

const HAMMING: &str = "1,0,1,0,1,0,1\n0,1,1,0,0,1,1\n0,0,0,1,1,1,1\n";

fn hamming() -> Folder {
    Folder::new().with("H.csv", HAMMING)
}

#[test]
fn the_distance_is_put_in_words() {
    hamming().run("spark H.csv --field gf2").exits(0).says("minimum distance 3: the (7, 4) code detects any 2 errors");
    hamming().run("spark H.csv --field gf2 --generator").exits(0).says("minimum distance 4: the (7, 3) code");
}

#[test]
fn the_field_decides_whether_a_triangle_is_dependent() {
    let folder = Folder::new().with("A.csv", "1,1,0\n0,1,1\n1,0,1\n0,0,0\n1,1,0\n");
    assert_eq!(folder.answer("spark A.csv")["status"], "infeasible");
    let answer = folder.answer("spark A.csv --field gf2");
    assert_eq!((&answer["support"], &answer["exact_values"]), (&json!([1, 2, 3]), &json!(["1", "1", "1"])));
}

#[test]
fn a_code_without_a_nonzero_word_says_so() {
    let folder = Folder::new().with("I.csv", "1,0\n0,1\n").with("Z.csv", "0,2\n");
    folder.run("spark I.csv --field gf2").exits(0).says("the code has no nonzero word");
    assert_eq!(folder.answer("spark Z.csv --field gf2 --generator")["status"], "infeasible");
}

#[test]
fn all_counts_more_words_than_it_lists() {
    let answer = hamming().answer("spark H.csv --field gf2 --max-solutions 2");
    assert_eq!((&answer["words"], &answer["all_words"]), (&json!(7), &json!(true)));
    assert_eq!((&answer["supports"], &answer["all_supports"]), (&json!([[1, 2, 3], [1, 4, 5]]), &json!(false)));
}

#[test]
fn either_method_can_be_chosen_and_writes_a_proof() {
    let folder = hamming();
    for (option, method) in [("--method growth", "growth"), ("--disable circuit-growth", "brouwer-zimmermann")] {
        let answer = folder.answer(&format!("spark H.csv --field gf2 --generator {option} --certificate d.proof"));
        assert_eq!((&answer["method"], answer["objective"].as_f64()), (&json!(method), Some(4.0)));
        folder.run("verify d.proof H.csv").exits(0);
    }
}

#[test]
fn options_and_entries_that_make_no_sense_over_gf2_are_refused() {
    let folder = hamming().with("F.csv", "1,0.5\n");
    folder.run("spark F.csv --field gf2").refuses("row 1, column 2 is not an integer");
    folder.run("spark H.csv --generator").refuses("--generator needs --field gf2");
    folder.run("spark H.csv --field gf2 --tolerance 1e-6").refuses("always exact");
    folder.run("spark H.csv --field gf2 --method pigeonhole").refuses("--method is auto or growth");
}

/// In (P, I) the unit columns look like cheap branches for circuit growth, though the dense ones make it hopeless.
#[test]
fn a_dense_systematic_matrix_is_enumerated() {
    for seed in 1..=6 {
        let folder = Folder::new();
        let signs = format!("generate bernoulli --rows 64 --columns 64 --seed {seed} --output P.csv");
        folder.run(&signs).exits(0);
        let unit = |i| (0..64).map(|j| if i == j { ",1" } else { ",0" }).collect::<String>();
        let parity = folder.read("P.csv").replace("-1", "0");
        folder.write(
            "H.csv",
            parity.lines().zip(0..).map(|(row, i)| row.to_owned() + &unit(i) + "\n").collect::<String>(),
        );
        let answer = folder.run("spark H.csv --field gf2 --node-limit 1 --json").exits(3).json();
        assert_eq!(answer["method"], "brouwer-zimmermann", "seed {seed}");
    }
}
