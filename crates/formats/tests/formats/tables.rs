use formats::{Cells, ReadOptions, Table};

use crate::{assert_fails, input, options};

pub(crate) const PLAYERS: &str = "name;hits;league;pay\nAl;3;A;\nBo;NA;N;2,5\nCy;5;;7\n";

fn table(text: &str) -> Table {
    input(text).read_table(&ReadOptions::default()).unwrap()
}

fn names(table: &Table) -> Vec<&str> {
    table.columns.iter().map(|column| column.name.as_str()).collect()
}

#[test]
fn columns_hold_numbers_text_and_gaps() {
    let table = table(PLAYERS);
    assert_eq!((table.rows(), names(&table)), (3, vec!["hits", "league", "pay"]));
    assert_eq!(table.columns[0].cells, Cells::Numbers(vec![Some(3.0), None, Some(5.0)]));
    assert_eq!(table.columns[1].cells, Cells::Text(vec![Some("A".into()), Some("N".into()), None]));
    assert_eq!(table.columns[2].cells, Cells::Numbers(vec![None, Some(2.5), Some(7.0)]));
    assert_eq!(table.row_names.unwrap(), ["Al", "Bo", "Cy"]);
    assert_eq!(
        input(PLAYERS).read_table(&options(|options| options.row_names = Some(false))).unwrap().columns.len(),
        4
    );
}

#[test]
fn headers_are_found_in_every_form() {
    for (text, expected) in [
        ("1377,1748,y\n0.5,1,2\n0.7,3,4\n", &["1377", "1748", "y"][..]),
        ("row_names  x  train\n1  0.5  T\n2  0.7  F\n", &["x", "train"]),
        ("\"\",\"x\",\"y\"\n\"3\",1,2\n\"7\",3,4\n", &["x", "y"]),
        ("team,y\nred,1\nred,2\nblue,3\n", &["team", "y"]),
        ("team,x,y\nred,,\nblue,1,2\nred,3,4\n", &["team", "x", "y"]),
        ("5,6\n7,8\n", &["1", "2"]),
        ("%%MatrixMarket matrix array real general\n1 2\n5\n6\n", &["1", "2"]),
    ] {
        assert_eq!(names(&table(text)), expected, "{text}");
    }
    assert_eq!(table("team,x,y\nred,,\nblue,1,2\nred,3,4\n").rows(), 3);
}

#[test]
fn a_slip_among_numbers_does_not_make_categories() {
    let read = |text| input(text).read_table(&ReadOptions::default());
    assert_fails(read("x,y\n1,2\n3,4O\n5,6\n"), "line 3...\"4O\"...row 2, column 2");
    assert_fails(read("x,y\n1,2\n3,inf\n"), "line 3...infinite");
    assert_fails(read("x,y\nkg,cm\n1,2\n3,4\n"), "line 2...units");
    assert!(table("x,y\n1,5%\n3,6%\n").notes[0].contains("read as text"));
}

#[test]
fn names_in_a_later_column_and_a_row_of_sums_leave_a_note() {
    assert!(table("y,who\n1,Al\n2,Bo\n3,Cy\n").notes[0].contains("\"who\" has another text in every row"));
    assert!(table("who,y\nAl,1\nBo,2\nTotal,3\n").notes[0].contains("line 4 (\"Total\") is read as data"));
    assert_eq!(table("y,team\n1,red\n2,blue\n3,red\n").notes, [""; 0]);
}
