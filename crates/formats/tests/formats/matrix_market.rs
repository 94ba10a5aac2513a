use crate::{assert_refused, gzip, matrix, read};

pub(crate) const GENERAL: &str =
    "%%MatrixMarket matrix coordinate real general\n% remark\n2 3 3\n1 1 1.5\n2 3 -2\n1 2 .1\n";
pub(crate) const SKEW_ARRAY: &str = "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n";
pub(crate) const SYMMETRIC: &str = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n";

#[test]
fn spellings_give_the_same_matrix() {
    let expected = matrix(&[[1.5, 0.1, 0.0], [0.0, 0.0, -2.0]]);
    for text in [
        GENERAL.into(),
        GENERAL.to_uppercase(),
        GENERAL[1..].into(),
        GENERAL.replace('\n', "\r\n\r\n"),
        GENERAL.replace('\n', "\r"),
        GENERAL.replace(' ', " \t "),
        format!("\u{feff}\n{}", GENERAL.trim()),
        GENERAL.replace("1.5", "0.15D+01").replace(".1\n", "1.0-001\n"),
        GENERAL.replace("2 3 -2", "2.0 3.000e+00 -2 % remark"),
        GENERAL.replace("2 3 3", "2 3 6") + "1 2 0.2\n2 1 0\n1 2 -0.2\n",
        "%%MatrixMarket matrix array real general\n2 3\n1.5\n0\n0.1\n0\n0\n-2\n".into(),
    ] {
        assert_eq!(read(&text).matrix, expected, "{text}");
        assert_eq!(read(gzip(text.as_bytes())).matrix, expected);
    }
}

#[test]
fn symmetries_are_expanded() {
    assert_eq!(read(SKEW_ARRAY).matrix, matrix(&[[0.0, -1.0, -2.0], [1.0, 0.0, -3.0], [2.0, 3.0, 0.0]]));
    assert_eq!(read(SYMMETRIC).matrix, matrix(&[[1.0, 1.0], [1.0, 0.0]]));
    assert_eq!(read(SYMMETRIC.replace("2 1\n", "1 2\n")).matrix, read(SYMMETRIC).matrix);
    assert_eq!(
        read("%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2\n3\n").matrix,
        matrix(&[[1.0, 2.0], [2.0, 3.0]])
    );
    let with_diagonal = read("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 2\n2 1 4\n2 2 5\n");
    assert_eq!(with_diagonal.matrix, matrix(&[[0.0, -4.0], [4.0, 5.0]]));
    assert!(with_diagonal.notes[0].contains("diagonal"));
}

#[test]
fn a_huge_sparse_matrix_stays_sparse() {
    let read =
        read("%%MatrixMarket matrix coordinate integer general\n900000 800000 1\n900000 800000 9007199254740993\n");
    assert_eq!(read.matrix.entry(899_999, 799_999).to_string(), "9007199254740993");
}

#[test]
fn faults_name_their_line_and_cause() {
    for (old, new, cause) in [
        ("real", "complex", "line 1...complex"),
        ("real", "quaternion", "line 1...quaternion"),
        ("2 3 -2", "3 3 -2", "line 5...row index 3 is out of range 1 to 2"),
        ("2 3 -2", "2 0 -2", "line 5...counts from 1"),
        ("2 3 -2", "2 3 NaN", "line 5...row 2, column 3...NaN"),
        ("2 3 -2", "2 3 -2,5", "line 5...not a number"),
        ("2 3 -2", "2 3 -2 1", "line 5...more than"),
        ("2 3 -2", "2 3", "line 5...before the value"),
        ("2 3 3", "2 3 4", "truncated...3 of 4"),
        ("2 3 3", "2 3 2", "line 6...more than the 2 entries"),
        ("general", "symmetric", "square"),
        ("%%MatrixMarket", "%", "--format mtx"),
    ] {
        assert_refused(GENERAL.replace(old, new), cause);
    }
    assert_refused(SYMMETRIC.replace("1 1\n", "1 2\n"), "both (2, 1) and (1, 2)");
    assert_refused("%%MatrixMarket matrix array real general\n2 2\n1 2\n3 4\n", "line 3...column by column");
}

#[test]
fn a_banner_behind_other_text_is_not_taken_for_a_title() {
    let body = "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 1.5\n2 2 4\n";
    for (before, line) in [("\u{1b}[32m", "line 1"), ("> ", "line 1"), ("My matrix\n\n", "line 3")] {
        assert_refused(format!("{before}{body}"), &format!("{line}...banner must come first"));
    }
}
