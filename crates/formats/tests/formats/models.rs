use formats::{ModelFile, ReadOptions};
use problem_data::{Column, LinearModel, Row, Sense};

use crate::{assert_fails, assert_refused, gzip, input};

const INFINITY: f64 = f64::INFINITY;

pub(crate) const MPS: &str = "\
* remark
NAME
OBJSENSE
    MAX
ROWS
 N  cost
 L  below
 G  above
 E  up
 E  down
 N  unused
COLUMNS
    x         cost               1.5   below                1
    x         below                2   unused               9
    M         'MARKER'                 'INTORG'
    y         above               -1   up                   1
    z         cost                -2   down               1D1
    M         'MARKER'                 'INTEND'
    w         up                   1
RHS
    R         cost                -7   below                4
    R         above            -1e20   up                   2
    R         down                 3
RANGES
    S         below               -3   up                   5
    S         down                -1
BOUNDS
 UP B         x                   -2
 LO B         z                    1
 FR B         w
ENDATA
";

pub(crate) const LP: &str = "\
\\ remark
MAXIMIZE cost: 1.5x + 0 y - 2 z
  + 7
Subject To
 below: 1 <= x + 2 * x <= 4
 above: -y >= -1e20
 up: 7 >= y + w >= 2
 down: 3 =< 1e1z + 1 < 4
Bounds
 -inf <= x <= -2
 z >= 1
 w Free
Binaries y
Generals
 z
End
";

fn model(text: impl AsRef<[u8]>) -> Result<ModelFile, formats::Error> {
    input(text).read_model(&ReadOptions::default())
}

fn expected() -> LinearModel {
    let mut model = LinearModel::new(Sense::Maximize);
    model.constant = 7.0;
    model.columns = vec![
        Column::new("x").cost(1.5).bounds(-INFINITY, -2.0),
        Column::new("y").binary(),
        Column::new("z").cost(-2.0).bounds(1.0, INFINITY).integer(),
        Column::new("w").bounds(-INFINITY, INFINITY),
    ];
    model.rows = vec![
        Row::new("below", [(0, 3.0)]).bounds(1.0, 4.0),
        Row::new("above", [(1, -1.0)]),
        Row::new("up", [(1, 1.0), (3, 1.0)]).bounds(2.0, 7.0),
        Row::new("down", [(2, 10.0)]).bounds(2.0, 3.0),
    ];
    model
}

#[test]
fn mps_and_lp_in_every_spelling_give_the_same_model() {
    let free: String =
        MPS.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\r\n").collect();
    for text in [
        MPS.into(),
        free,
        MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
        MPS.replace("OBJSENSE\n    MAX", "*SENSE:Maximize"),
        MPS.replace("    R ", "      ").replace("    S ", "      ").replace(" B  ", "    "),
        MPS.replace("    R ", "RHS   "),
        MPS.replace("RANGES", "    other     up                  99\nRANGES"),
        MPS.replace("ROWS\n N  cost", "OBJNAME cost\nROWS\n N  first\n N  cost"),
        LP.into(),
        LP.replace("Subject To", "s.t.").replace("MAXIMIZE", "max\n"),
    ] {
        assert_eq!(model(&text).unwrap().model, expected(), "{text}");
        assert_eq!(model(gzip(text.as_bytes())).unwrap().model, expected());
    }
    let notes = model(MPS).unwrap().notes;
    assert!(notes[0].contains("negative upper bound") && notes[1].contains("binary: \"y\""));
}

#[test]
fn fixed_mps_may_have_blanks_in_names() {
    let read = model(MPS.replace("below", "b 1 2").replace("  x    ", "  x 1  ")).unwrap().model;
    let mut expected = expected();
    (expected.rows[0].name, expected.columns[0].name) = ("b 1 2".into(), "x 1".into());
    assert_eq!(read, expected);
}

#[test]
fn every_type_of_bound_is_read() {
    for (bounds, lower, upper, integer) in [
        ("FX B x 3", 3.0, 3.0, false),
        ("MI B x", -INFINITY, INFINITY, false),
        ("UP B x 3\n PL B x", 0.0, INFINITY, false),
        ("BV B x 1", 0.0, 1.0, true),
        ("LI B x 2", 2.0, INFINITY, true),
        ("UI B x 5", 0.0, 5.0, true),
        ("UP B x 0", 0.0, 0.0, false),
        ("UP B x -1\n LO B x 0", 0.0, -1.0, false),
        ("LO B x -1e30\n UP B x Inf", -INFINITY, INFINITY, false),
    ] {
        let column =
            &model(format!("ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n {bounds}\nENDATA")).unwrap().model.columns[0];
        assert_eq!((column.lower, column.upper, column.integer), (lower, upper, integer), "{bounds}");
    }
}

#[test]
fn a_semicontinuous_variable_gets_a_switch() {
    let mps = "ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO B x 2\n SC B x 5\nENDATA";
    for text in [mps, "min\n x\nbounds\n 2 <= x <= 5\nsemi-continuous\n x\nend"] {
        let read = model(text).unwrap().model;
        assert_eq!(read.columns, [Column::new("x").cost(1.0).bounds(0.0, 5.0), Column::new("x.on").binary()]);
        let row = |name, factor| Row::new(name, [(0, 1.0), (1, factor)]);
        assert_eq!(read.rows, [row("x.lower", -2.0).at_least(0.0), row("x.upper", -5.0).at_most(0.0)]);
    }
}

#[test]
fn lp_rows_need_no_names_and_keywords_can_be_variables() {
    let read =
        model("Minimize\n obj:\nSubject To\n- 2 end +\n bin >= 1\nend - e1\n <= 3\nBounds\nend <= -1\nEnd").unwrap();
    assert_eq!(read.model.rows[0], Row::new("c1", [(0, -2.0), (1, 1.0)]).at_least(1.0));
    assert_eq!(read.model.rows[1], Row::new("c2", [(0, 1.0), (2, -1.0)]).at_most(3.0));
    assert_eq!(read.model.columns[0], Column::new("end").bounds(0.0, -1.0));
    assert!(read.notes[0].contains("infeasible"));
}

#[test]
fn faulty_models_are_refused() {
    for (text, cause) in [
        (MPS.replace("ENDATA", ""), "truncated"),
        (MPS.replace("w         up", "w         no"), "line 19...\"no\" is not declared"),
        (MPS.replace(" E  down", " E  up"), "line 10...twice"),
        (MPS.replace("1.5", "NaN"), "line 13...NaN"),
        (MPS.replace("1.5", "inf"), "line 13...infinite"),
        (MPS.replace("1.5", "1,5"), "line 13...not a number"),
        (MPS.replace(" FR ", " XX "), "line 30"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "line 31...linear"),
        (MPS.replace("MAX", "UP"), "line 4...MIN or MAX"),
        (LP.replace("End", ""), "truncated"),
        (LP.replace("+ 7", "+ [ x^2 ]/2"), "line 3...quadratic"),
        (LP.replace("1.5x", "1,5x"), "line 2...not a number"),
        (LP.replace("-1e20", "2 z"), "line 6...single number"),
        (LP.replace("y + w", "y w"), "line 7"),
        (LP.replace("w >= 2", "w <= 2"), "line 7...same way"),
        (LP.replace("End", "SOS\n s: S1:: x:1\nEnd"), "SOS"),
        ("max: 3x + 2y;\n".into(), "lp_solve"),
        ("1,2\n3,4\n".into(), "not a linear model"),
    ] {
        assert_fails(model(text), cause);
    }
    assert_refused(MPS, "linear model");
}
