//! Excel workbooks, put together from the XML of their rows.

use formats::{Cells, DecimalMark, ReadOptions};

use crate::archives::{Members, claiming, deflated, stored};
use crate::binary::{example, part};
use crate::{assert_fails, assert_refused, input, matrix, options, read, read_with};

/// A title in B1, names in row 3, and [`example`] below them, partly as text and as a formula.
pub(crate) const NAMED: &str = r#"<row r="1"><c r="B1" t="inlineStr"><is><t>Assay</t></is></c></row>
<row r="3"><c r="B3" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row>
<row><c r="B4" t="b"><v>1</v></c><c><v>0</v></c><c t="str"><v>-5/2</v></c><c r="Z4" s="1"/></row>
<row><c r="B5"><v>0</v></c><c><v>0.10000000000000001</v></c><c><f>2*2</f><v>4</v></c></row>"#;

/// A date, a missing value and an empty cell, under names.
pub(crate) const UNUSUAL: &str = r#"<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>
<row><c s="1"><v>45294</v></c><c t="e"><v>#N/A</v></c></row><row><c s="1"><v>45294.5</v></c></row>"#;

fn members(sheets: &[(&str, &str)], first_string: &str) -> Members {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATION}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut relations, mut worksheets) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        // Every sheet claims the largest size there is.
        let xml = format!(r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{rows}</sheetData></worksheet>"#);
        worksheets.push((format!("xl/worksheets/{id}.xml"), xml));
    }
    let strings = [first_string, "zinc, \"raw\"", "tin\n(mg)"].map(|text| format!("<si><t>{text}</t></si>")).concat();
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    let fixed = [
        ("[Content_Types].xml", "<Types/>".into()),
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{list}</sheets></workbook>"#)),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>")),
        ("xl/styles.xml", styles.into()),
    ];
    let all = fixed.into_iter().map(|(name, xml)| (name.to_owned(), xml)).chain(worksheets);
    all.map(|(name, xml)| (name, xml.into_bytes())).collect()
}

pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    stored(&members(sheets, "#iron"))
}

fn sheet(rows: &str) -> Vec<u8> {
    workbook(&[("Sheet1", rows)])
}

/// Two rows of numbers, with `cell` in B2.
fn with_cell(cell: &str) -> Vec<u8> {
    sheet(&format!("<row><c><v>1.125</v></c><c><v>2</v></c></row><row><c><v>3</v></c>{cell}</row>"))
}

#[test]
fn a_worksheet_is_laid_out_like_delimited_text() {
    let read = read(deflated(&members(&[("Data", NAMED)], "#iron")));
    assert_eq!(read.matrix, example());
    assert!(read.matrix.is_exact());
    assert_eq!(read.column_names.unwrap(), ["#iron", "zinc, \"raw\"", "tin (mg)"]);
    assert!(read.notes[0].contains("Assay"));
}

#[test]
fn worksheets_are_read_by_name_and_empty_ones_do_not_count() {
    let bytes = workbook(&[("A", NAMED), ("right side", "<row><c><v>7</v></c><c><v>8</v></c></row>"), ("spare", "")]);
    assert_eq!(part(&bytes, "A").unwrap().matrix, example());
    assert_eq!(part(&bytes, "right side").unwrap().matrix, matrix(&[[7.0, 8.0]]));
    assert_fails(part(&bytes, "spare"), "\"spare\" is empty");
    assert_refused(bytes, "\"A\"...\"right side\" (1 x 2)...FILE:NAME");
    assert_eq!(read(workbook(&[("spare", ""), ("A", NAMED)])).matrix, example());
}

#[test]
fn cells_without_a_number_are_refused() {
    for (cell, cause) in [
        ("", "line 2...row 2, column 2 is empty"),
        (r#"<c s="1"><v>45294</v></c>"#, "\"2024-01-03\" in row 2, column 2 is not a number"),
        (r#"<c t="e"><v>#DIV/0!</v></c>"#, "cell B2...#DIV/0!"),
        (r#"<c t="e"><v>#N/A</v></c>"#, "row 2, column 2...missing"),
        (r#"<c r="AB2"><f>A1</f><v></v></c>"#, "cell AB2 is a formula without a value"),
        ("<c><v>1e999</v></c>", "cell B2"),
        (r#"<c r="A2"><v>4</v></c>"#, "cell A2 is stored twice"),
    ] {
        assert_refused(with_cell(cell), cause);
    }
    assert_refused(sheet(r#"<row><c><v>1</v></c></row><row r="3"><c><v>2</v></c></row>"#), "line 2...empty");
    assert!(read(with_cell("<c><f>A1</f><v>0</v></c>")).notes[0].contains("recalculate"));
}

#[test]
fn the_decimal_option_settles_numbers_stored_as_text() {
    let bytes = with_cell(r#"<c t="str"><v>1,250</v></c>"#);
    assert_refused(&bytes, "cell B2...--decimal");
    for (mark, value) in [(DecimalMark::Comma, 1.25), (DecimalMark::Point, 1250.0)] {
        let read = read_with(&bytes, &options(|options| options.decimal = Some(mark)));
        assert_eq!(read.matrix, matrix(&[[1.125, 2.0], [3.0, value]]));
    }
}

#[test]
fn a_table_keeps_dates_as_text_and_gaps_as_missing() {
    let bytes = sheet(&format!(r#"{UNUSUAL}<row><c s="1"><v>45294</v></c><c><v>5</v></c></row>"#));
    let table = input(bytes).read_table(&ReadOptions::default()).unwrap();
    let dates = ["2024-01-03", "2024-01-03 12:00:00", "2024-01-03"].map(|date| Some(date.to_owned()));
    assert_eq!(table.columns[0].cells, Cells::Text(dates.into()));
    assert_eq!(table.columns[1].cells, Cells::Numbers(vec![None, None, Some(5.0)]));
}

#[test]
fn a_small_workbook_cannot_stand_for_a_huge_one() {
    let column = "<row><c><v>1</v></c></row>".repeat(100);
    assert_refused(sheet(&format!(r#"{column}<row><c r="XFD1048576"><v>1</v></c></row>"#)), "limit...stray cell");
    let repeated = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(10_000);
    assert_refused(deflated(&members(&[("A", &repeated)], &"x".repeat(30_000))), "expands");
    assert_refused(claiming(deflated(&members(&[("A", &column)], "")), 100), "damaged");
}
