use formats::{Format, Input, ReadOptions};

use crate::{assert_refused, matrix, options, read, read_with};

pub(crate) const ALIST: &str = "4 2\n2 3\n1 2 1 1\n3 2\n1 0\n1 2\n2 0\n1 0\n1 2 4\n2 3 0\n";
pub(crate) const SHORT_ALIST: &str = "4 2\n2 3\n1\n1 2\n2\n1\n";
pub(crate) const SHIFTS: &str = "2 1 3\n1 -1\n";

#[test]
fn alists_in_every_form_agree() {
    let expected = matrix(&[[1.0, 1.0, 0.0, 1.0], [0.0, 1.0, 1.0, 0.0]]);
    for text in [
        ALIST.into(),
        SHORT_ALIST.into(),
        ALIST.replace(" 0", ""),
        ALIST.replace(' ', "\t").replace('\n', " \r\n"),
        format!("# a code\n\n{ALIST}"),
        ALIST.replace("1 2 1 1", "1 2\n1 1"),
    ] {
        assert_eq!(read(&text).matrix, expected, "{text}");
    }
    let empty_column = "3 1\n1 2\n1 0 1\n2\n1\n\n1\n1 3\n";
    assert_eq!(read(empty_column).matrix, matrix(&[[1.0, 0.0, 1.0]]));
}

#[test]
fn faulty_alists_are_refused() {
    assert_refused(ALIST.replace("2 3 0", "2 4 0"), "line 10...disagree...row 2 lists column 4");
    assert_refused(ALIST.replace("2 0\n1 0", "3 0\n1 0"), "line 7...out of range");
    assert_refused(ALIST.replace("1 2 4", "1 2 2"), "line 9...twice");
    assert_refused(ALIST.replace("1 2 4", "1 2"), "line 9...weight 3");
    assert_refused(format!("{ALIST}1\n"), "line 11");
    for lines in 3..10 {
        assert_refused(ALIST.lines().take(lines).collect::<Vec<_>>().join("\n"), "truncated");
    }
}

#[test]
fn a_shift_moves_the_ones_to_the_right() {
    let expected = [[0.0, 1.0, 0.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]];
    assert_eq!(read(SHIFTS).matrix, matrix(&expected));
    assert!(read(format!("{SHIFTS}\n1 0\n")).notes[0].contains("puncturing"));
    assert_refused("2 1 3\n3 -1\n", "line 2...out of range");
    assert_refused("2 2 3\n1 -1\n", "truncated");
}

#[test]
fn a_rectangle_that_is_also_a_code_needs_an_extension_or_an_option() {
    for (text, name, format, shape) in [
        ("3 1 2\n0 1 -1\n", "qc", Format::QuasiCyclic, (2, 6)),
        ("3 3\n2 2\n1 2\n2 3\n1 3\n", "alist", Format::Alist, (3, 3)),
    ] {
        assert_refused(text, &format!("--format {name} or --format csv"));
        let by_option = read_with(text, &options(|options| options.format = Some(format))).matrix;
        assert_eq!((by_option.rows(), by_option.columns()), shape);
        let by_name = |name: String| Input::from_bytes(name, text).read_matrix(&ReadOptions::default()).unwrap().matrix;
        assert_eq!(by_name(format!("H.{name}")), by_option);
        assert_eq!(by_name("H.CSV".into()).rows(), text.lines().count());
    }
    assert_eq!(read("1 2\n3 4\n5 6\n").matrix.rows(), 3);
}
