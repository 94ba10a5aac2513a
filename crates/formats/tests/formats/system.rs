use formats::{Input, ReadOptions, read_system};

use crate::{assert_fails, input, matrix, options};

const A: &str = "1,2,3\n4,5,6\n";

fn right_hand_side(a: &str, b: &str, options: &ReadOptions) -> Result<Vec<f64>, formats::Error> {
    read_system(&input(a), &input(b), options).map(|(_, b)| b.matrix.to_dense())
}

#[test]
fn b_may_be_a_row_or_a_column() {
    for b in
        ["7\n8.5\n", "7,8.5\n", "7 8.5", "total cost\n7\n8.5\n", ",0\n0,7\n1,8.5\n", "7;\n8,5;\n", "\"7\"\n\"8,5\"\n"]
    {
        assert_eq!(right_hand_side(A, b, &ReadOptions::default()), Ok(vec![7.0, 8.5]), "{b}");
    }
}

#[test]
fn a_column_of_decimal_commas_needs_the_matrix_or_an_option_to_say_so() {
    for b in ["7,25\n8,5\n", "y\n7,25\n8,5\n"] {
        assert_fails(right_hand_side(A, b, &ReadOptions::default()), "--decimal comma");
        assert_eq!(right_hand_side("1;2\n3;4\n", b, &ReadOptions::default()), Ok(vec![7.25, 8.5]));
        let comma = options(|options| options.decimal = Some(formats::DecimalMark::Comma));
        assert_eq!(right_hand_side("1 2\n3 4\n", b, &comma), Ok(vec![7.25, 8.5]));
    }
}

#[test]
fn a_header_option_meant_for_the_matrix_does_not_cut_b() {
    let header = options(|options| options.header = Some(true));
    assert_eq!(right_hand_side("9,9\n1,2\n3,4\n", "7\n8\n", &header), Ok(vec![7.0, 8.0]));
}

#[test]
fn a_mismatch_says_what_would_mend_it() {
    let transpose = options(|options| options.transpose = true);
    assert_fails(right_hand_side(A, "1\n2\n3\n", &ReadOptions::default()), "3 entries...2 rows...with --transpose");
    assert_fails(right_hand_side(A, "1\n2\n", &transpose), "without --transpose");
    assert_eq!(right_hand_side(A, "1\n2\n3\n", &transpose), Ok(vec![1.0, 2.0, 3.0]));
    assert_fails(right_hand_side(A, A, &ReadOptions::default()), "a row or a column...2 x 3");
}

#[test]
fn a_colon_chooses_a_variable_unless_the_file_has_that_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("A.csv"), "1\n").unwrap();
    assert_eq!(Input::open(path("A.csv:x")).unwrap().variable(), Some("x"));
    assert_fails(Input::open(path("A.csv:x")).unwrap().read_matrix(&ReadOptions::default()), "named parts");
    assert_fails(Input::open(path("B.csv")), "B.csv...cannot be read");
    if cfg!(unix) {
        std::fs::write(path("A.csv:x"), "2\n").unwrap();
        let read = Input::open(path("A.csv:x")).unwrap().read_matrix(&ReadOptions::default());
        assert_eq!(read.unwrap().matrix, matrix(&[[2.0]]));
    }
}

/// A diagonal matrix of half a megabyte, with `last` as its last entry.
fn large_diagonal(last: &str) -> String {
    let entries: String = (1..40_000).map(|index| format!("{index} {index} 3\n")).collect();
    format!("%%MatrixMarket matrix coordinate real general\n40000 40000 40000\n{entries}40000 40000 {last}\n")
}

#[test]
fn a_large_file_reads_as_its_bytes_do() {
    let folder = tempfile::tempdir().unwrap();
    let (path, plain) = (folder.path().join("A.mtx"), large_diagonal("0.5"));
    let texts = [plain.replace('\n', "\r"), format!("\u{feff}{plain}"), large_diagonal("nan"), plain];
    for (text, is_valid) in texts.into_iter().zip([true, true, false, true]) {
        std::fs::write(&path, &text).unwrap();
        let inputs = [Input::open(&path).unwrap(), Input::from_bytes(path.display().to_string(), text)];
        let table = inputs[0].read_table(&ReadOptions::default()).err();
        assert!(table.is_some() && table == inputs[1].read_table(&ReadOptions::default()).err());
        let [opened, given] = inputs.map(|input| input.read_matrix(&ReadOptions::default()).map(|read| read.matrix));
        assert!(opened == given && opened.is_ok() == is_valid);
    }
}

#[test]
fn the_bytes_that_were_asked_for_are_the_ones_that_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.mtx");
    std::fs::write(&path, large_diagonal("5")).unwrap();
    let (seen, unseen) = (Input::open(&path).unwrap(), Input::open(&path).unwrap());
    assert!(seen.bytes().unwrap().ends_with(b" 5\n"));
    std::fs::write(&path, large_diagonal("7")).unwrap();
    assert_eq!(seen.read_matrix(&ReadOptions::default()).unwrap().matrix.entry(39_999, 39_999).to_f64(), 5.0);
    std::fs::remove_file(&path).unwrap();
    assert_fails(unseen.read_matrix(&ReadOptions::default()), "A.mtx...cannot be read");
}
