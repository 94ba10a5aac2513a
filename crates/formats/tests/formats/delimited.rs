use formats::{DecimalMark, Delimiter};
use problem_data::Matrix;

use crate::{assert_refused, matrix, options, read, read_with};

pub(crate) const PLAIN: &str = "1,0.5,1200\n-2,0,3.25\n";
pub(crate) const NAMED: [&str; 18] = [
    "a,b,c\n1,0.5,1200\n-2,0,3.25\n",
    "a;b;c\n1;0,5;1.200\n-2;0;3,25\n",
    "a;b;c;\n1;0,5;1 200;\n-2;0;3,25;\n;;;\n",
    "\"a\", \"b\" ,c \n\"1\",\"0.5\",\"1,200\"\n(2),0,3.25\n",
    "a,b,c\n1,\"0,5\",1200\n2-,0,\"3,25\"\n",
    "sep=;\na;b;c\n１;1/2;1'200\n−2;0;13/4\n",
    "Results\n\na,b,c\n1,0.5,1200\n\n# remark\n-2,0,3.25\n",
    "Run,7,\nDate,2024-01-02,\n,,\na,b,c\n1,0.5,1200\n-2,0,3.25\n",
    "Group,,Other\na,b,c\n1,0.5,1200\n-2,0,3.25\n",
    "Table 1\n  a    b     c\n  1  5e-1  1.2D3\n -2    0  3.25 # remark\n",
    ",a,b,c\n0,1,0.5,1200\n1,-2,0,3.25\n",
    "\"a\" \"b\" \"c\"\n\"1\" 1 0.5 1200\n\"2\" -2 0 3.25\n",
    "sample\ta\tb\tc\nfirst one\t1\t0.5\t1200\nsecond\t-2\t0\t3.25\n",
    ",,,,\n,,a,b,c\n,,1,0.5,1200\n,,-2,0,3.25\n",
    "Results,,,,\n,,,,\n,,a,b,c\n,,1,0.5,1200\n,,-2,0,3.25\n",
    "# a,b,c\n1,0.5,1200\n-2,0,3.25\n",
    "```csv\na,b,c\n1,0.5,1200\n-2,0,3.25\n```\n",
    "| a | b | c |\n|---|--:|---|\n| 1 | 0.5 | 1200 |\n| -2 | 0 | 3.25 |\n",
];

fn expected() -> Matrix {
    matrix(&[[1.0, 0.5, 1200.0], [-2.0, 0.0, 3.25]])
}

#[test]
fn every_layout_gives_the_same_matrix_and_names() {
    for text in NAMED {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            // A comment names the columns only from the line just above.
            if line_end == "\r\r\n" && (text.starts_with(['#', '"'])) {
                continue;
            }
            let read = read(text.replace('\n', line_end));
            assert_eq!(
                (read.matrix, read.column_names.unwrap_or_default()),
                (expected(), ["a", "b", "c"].map(String::from).into()),
                "{text}"
            );
        }
    }
}

#[test]
fn a_plain_matrix_has_no_names_and_no_notes() {
    for delimiter in [",", ", ", ";", "\t", "   ", "|"] {
        assert_eq!(read(PLAIN.replace(',', delimiter)).matrix, expected());
        let read = read(PLAIN.trim().replace(',', delimiter));
        assert_eq!((read.column_names, read.row_names, read.notes), (None, None, Vec::new()));
    }
    assert_eq!(read("TRUE,FALSE\nFalse,True\n").matrix, matrix(&[[1.0, 0.0], [0.0, 1.0]]));
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = "größe,b,c\n".to_owned() + PLAIN;
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().map(|c| c as u8).collect(),
    ] {
        let read = read(&bytes);
        assert_eq!((read.matrix, read.column_names.unwrap()[0].as_str()), (expected(), "größe"));
    }
    let cyrillic = [b"\xe2\xe5\xf1,b,c\n", PLAIN.as_bytes()].concat();
    assert!(read(&cyrillic).notes[0].contains("--encoding"));
    let named = read_with(&cyrillic, &options(|options| options.encoding = Some("cp1251".into())));
    assert_eq!(named.column_names.unwrap()[0], "вес");
}

#[test]
fn row_names_are_kept_and_follow_a_transposition() {
    let read = read_with("name,a,'=b\n\"x, \"\"y\"\"\",1,2\nz,3,4\n", &options(|options| options.transpose = true));
    assert_eq!(read.matrix, matrix(&[[1.0, 3.0], [2.0, 4.0]]));
    assert_eq!(read.column_names.unwrap(), ["x, \"y\"", "z"]);
    assert_eq!(read.row_names.unwrap(), ["a", "=b"]);
}

#[test]
fn bad_cells_are_located() {
    for (text, cause) in [
        ("1,2\n3,NaN\n", "line 2...row 2, column 2...NaN"),
        ("NA,NA\n3,4\n", "line 1...row 1, column 1...missing"),
        ("a,b\n1,2\n3,-Inf\n", "line 3...row 2, column 2 (\"b\")...infinite"),
        ("1,2,3\n4,,6\n", "line 2...row 2, column 2 is empty"),
        ("1,2,\n4,5,6\n", "line 1...row 1, column 3 is empty"),
        ("1,2\n3,\n4,\n", "line 2...row 2, column 2 is empty"),
        (",2,7\n4,5,6\n", "line 1...row 1, column 1 is empty"),
        ("a,b,c\n1,2,\n4,5,\n", "line 2...column 3 (\"c\") is empty"),
        ("r1,1,\nr2,3,4\nr3,5,6\n", "line 1...is empty"),
        ("1\n\"\"\n3\n", "line 2...is empty"),
        ("1,2\n#N/A,4\n5,6\n", "line 2...missing"),
        ("1,2\n#DIV/0!,4\n5,6\n", "line 2...error value"),
        ("about 1,2\n3,4\n", "line 1...\"about 1\"...not a number"),
        ("5%,2\n6%,4\n", "line 1...not a number"),
        ("(1+2j),(3+0j)\n(1+0j),(0+0j)\n", "complex"),
        ("1,1/0\n", "zero denominator"),
        ("0,5;1\n0.5;2\n", "line 2...decimal point"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2...ragged"),
        ("1,2,3\n4,5,6\n7,8", "line 3...truncated"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 1...2 names...4 cells"),
        ("1,\"2\n3,4\n", "line 1...quote"),
        ("1;\"2\n3;4\n", "line 1...quote"),
        ("a,b\n", "no row of numbers"),
        (" \n\n", "empty"),
        ("# nothing\n", "empty"),
        ("1,2\0\0\0\u{1}", "binary"),
    ] {
        assert_refused(text, cause);
    }
}

#[test]
fn an_ambiguity_names_the_option_that_settles_it() {
    type Setter = fn(&mut formats::ReadOptions);
    let cases: [(&str, &str, Setter, &[[f64; 2]]); 9] = [
        ("1.200;3\n", "--decimal", |o| o.decimal = Some(DecimalMark::Comma), &[[1200.0, 3.0]]),
        ("1,200\t3\n", "--decimal", |o| o.decimal = Some(DecimalMark::Comma), &[[1.2, 3.0]]),
        ("0,1\n0.5,1.5\n", "--header", |o| o.header = Some(true), &[[0.5, 1.5]]),
        ("town,2019,2020\nBath,5,3\n", "--header", |o| o.header = Some(true), &[[5.0, 3.0]]),
        ("7,y\n5,3\n", "--header", |o| o.header = Some(true), &[[5.0, 3.0]]),
        ("id,a,b\n1,5,3\n", "--row-names", |o| o.row_names = Some(true), &[[5.0, 3.0]]),
        ("a b\n1 5 3\n", "--row-names", |o| o.row_names = Some(true), &[[5.0, 3.0]]),
        ("left,right\na,b\n5,3\n", "--skip-lines 1", |o| o.skip_lines = Some(1), &[[5.0, 3.0]]),
        (
            "1.5\t\t2\n5\t\t3\n",
            "--delimiter space",
            |o| o.delimiter = Some(Delimiter::Space),
            &[[1.5, 2.0], [5.0, 3.0]],
        ),
    ];
    for (text, option, set, rows) in cases {
        assert_refused(text, option);
        assert_eq!(read_with(text, &options(set)).matrix, matrix(rows), "{text}");
    }
}

#[test]
fn whatever_is_skipped_or_guessed_leaves_a_note() {
    for (text, note) in [
        ("Results\n1,2\n3,4\n", "line 1 (\"Results\") is skipped"),
        ("Results,,\n,,\n,1,2\n,3,4\n", "line 1 (\"Results\") is skipped"),
        ("a,1,2\n#b,3,4\nc,5,6\n", "line 2 is skipped as a comment"),
        ("a,1,2\nb,3,4\n", "row names"),
        ("1,2,3\n0.5,0.5,0.5\n", "--header yes"),
        ("1.200\t3\n", "--decimal comma"),
    ] {
        assert!(read(text).notes.iter().any(|found| found.contains(note)), "{text}");
    }
}

#[test]
fn a_quoted_blank_line_sets_off_the_title_of_a_single_column() {
    let named = read("Report\n\"\"\ny\n1\n2\n");
    assert_eq!((named.matrix, named.column_names.unwrap()), (matrix(&[[1.0], [2.0]]), vec!["y".to_owned()]));
    assert_refused("Report\n\"\"\n1\n2\n", "is empty...--skip-lines 2");
}

#[test]
fn a_stray_byte_does_not_garble_the_other_names() {
    let read = read(["größe,".as_bytes(), b"caf\xe9\n1,2\n"].concat());
    assert_eq!(read.column_names.unwrap(), ["größe", "café"]);
    assert!(read.notes[0].contains("--encoding"));
}

#[test]
fn text_for_other_parsers_is_decoded_but_not_guessed() {
    let utf16: Vec<_> = "\u{feff}a = 'é'\rb = 2".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(crate::input(utf16).read_text().unwrap(), "a = 'é'\nb = 2");
    crate::assert_fails(crate::input(b"a = 1\nb = '\xe9'\n").read_text(), "line 2...save the file as UTF-8");
}

#[test]
fn an_empty_line_is_no_header_for_a_single_column_of_words() {
    let by_commas = options(|options| options.delimiter = Some(Delimiter::Comma));
    crate::assert_fails(crate::input("\"\"\nx\na,\nb,\n").read_matrix(&by_commas), "line 2...\"x\"...not a number");
}
