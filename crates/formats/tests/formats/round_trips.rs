use std::fs;

use formats::{Format, Input, ReadOptions, encode_matrix, spreadsheet_text, write_atomically, write_matrix};
use problem_data::{Column, LinearModel, Matrix, Number, Row, Sense, Triplets};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_fails, input, matrix, read};

fn matrices(entry: impl Strategy<Value = String> + Clone) -> impl Strategy<Value = Matrix> {
    let entries =
        move |(rows, columns, is_dense)| (Just((rows, is_dense)), prop::collection::vec(entry.clone(), rows * columns));
    (1usize..6, 1usize..7, any::<bool>()).prop_flat_map(entries).prop_map(|((rows, is_dense), texts)| {
        let (columns, numbers) = (texts.len() / rows, texts.iter().map(|text| text.parse::<Number>().unwrap()));
        if is_dense {
            return Matrix::from_numbers(rows, columns, numbers.collect()).unwrap();
        }
        let mut triplets = Triplets::new(rows, columns).unwrap();
        numbers.enumerate().for_each(|(at, number)| triplets.push(at % rows, at / rows, number).unwrap());
        triplets.into_matrix().unwrap()
    })
}

fn through(matrix: &Matrix, extension: &str) -> Matrix {
    let mut bytes = Vec::new();
    encode_matrix(&mut bytes, matrix, extension.parse().unwrap()).unwrap();
    Input::from_bytes(format!("A.{extension}"), bytes).read_matrix(&ReadOptions::default()).unwrap().matrix
}

fn models() -> impl Strategy<Value = LinearModel> {
    let value = || (-40..40).prop_map(|quarters| f64::from(quarters) / 4.0);
    let sides = move || {
        (value(), 0..5, 0..4).prop_map(|(lower, width, kind)| {
            let upper = lower + f64::from(width);
            (if kind == 1 { f64::NEG_INFINITY } else { lower }, if kind == 2 { f64::INFINITY } else { upper })
        })
    };
    let columns = prop::collection::vec((value(), sides(), any::<bool>()), 4);
    let rows = prop::collection::vec((prop::collection::vec((0usize..4, value()), 0..6), sides()), 0..5);
    (columns, rows, value(), any::<bool>()).prop_map(|(columns, rows, constant, maximises)| {
        let mut model = LinearModel::new(if maximises { Sense::Maximize } else { Sense::Minimize });
        model.constant = constant;
        for (j, (cost, (lower, upper), integer)) in columns.into_iter().enumerate() {
            let column = Column::new(format!("x{j}")).cost(cost).bounds(lower, upper);
            model.add_column(if integer { column.integer() } else { column });
        }
        for (i, (entries, (lower, upper))) in rows.into_iter().enumerate() {
            model.add_row(Row::new(format!("r{i}"), entries).bounds(lower, upper));
        }
        model
    })
}

fn as_lp(model: &LinearModel) -> String {
    let terms =
        |entries: &[(usize, f64)]| entries.iter().map(|(j, value)| format!(" {value:+} x{j}")).collect::<String>();
    let costs: Vec<_> = model.columns.iter().map(|column| column.cost).enumerate().collect();
    let mut text = format!("{:?}\n{} {:+}\nst\n", model.sense, terms(&costs), model.constant);
    for row in &model.rows {
        text += &format!("{}: {} <= 0 x0 {} <= {}\n", row.name, row.lower, terms(&row.entries), row.upper);
    }
    for Column { name, lower, upper, integer, .. } in &model.columns {
        text += &format!("bounds\n{lower} <= {name} <= {upper}\ngeneral\n{}\n", if *integer { name } else { "" });
    }
    text + "end\n"
}

fn as_mps(model: &LinearModel) -> String {
    let [mut rows, mut columns, mut sides, mut ranges, mut bounds] = [const { String::new() }; 5];
    for Column { name, cost, lower, upper, integer, .. } in &model.columns {
        columns += &format!(" {name} cost {cost}\n");
        bounds += &format!(" {} B {name} {upper}\n LO B {name} {lower}\n", if *integer { "UI" } else { "UP" });
    }
    for Row { name, lower, upper, entries, .. } in &model.rows {
        let (kind, side) = if lower.is_finite() { ('G', lower) } else { ('L', upper) };
        rows += &format!(" {kind} {name}\n");
        sides += &format!(" R {name} {side}\n");
        ranges += &format!(" R {name} {}\n", upper - lower);
        entries.iter().for_each(|(j, value)| columns += &format!(" x{j} {name} {value}\n"));
    }
    let (sense, constant) = (model.sense, -model.constant);
    format!(
        "OBJSENSE {sense:?}\nROWS\n N cost\n{rows}COLUMNS\n{columns}RHS\n R cost {constant}\n{sides}\
         RANGES\n{ranges}BOUNDS\n{bounds}ENDATA\n"
    )
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn text_keeps_decimals_exactly(matrix in matrices("0|[0-3]|-?[0-9]{1,25}|-?[0-9]{1,3}\\.[0-9]{1,22}(e-?[0-9]{1,2})?")) {
        for extension in ["mtx", "csv", "tsv"] {
            let read = through(&matrix, extension);
            prop_assert_eq!((&read, read.is_exact()), (&matrix, matrix.is_exact()));
        }
    }

    #[test]
    fn csv_keeps_fractions_and_other_formats_round_them(matrix in matrices("-?[0-9]{1,3}/[1-9][0-9]?")) {
        prop_assert_eq!(&through(&matrix, "csv"), &matrix);
        prop_assert_eq!(through(&matrix, "mtx").to_dense(), matrix.to_dense());
        prop_assert_eq!(through(&matrix, "npy").to_dense(), matrix.to_dense());
    }

    #[test]
    fn every_format_keeps_zeros_and_ones(matrix in matrices("[01]")) {
        for extension in ["alist", "npy", "mtx", "csv"] {
            prop_assert_eq!(&through(&matrix, extension), &matrix);
        }
    }

    #[test]
    fn a_dialect_is_read_rightly_or_refused_with_an_option(
        matrix in matrices("-?[0-9]{1,4}(\\.[0-9]{1,4})?"),
        delimiter in "[;\t |]",
        (has_commas, has_header, has_quotes) in any::<(bool, bool, bool)>(),
    ) {
        let quote = if has_quotes { "\"" } else { "" };
        let line = |cell: &dyn Fn(usize) -> String| {
            let cells: Vec<_> = (0..matrix.columns()).map(|j| format!("{quote}{}{quote}", cell(j))).collect();
            cells.join(&delimiter) + &delimiter + "\r\n"
        };
        let mut text = if has_header { line(&|j| format!("x{j}")) } else { String::new() };
        for row in 0..matrix.rows() {
            text += &line(&|j| matrix.entry(row, j).to_string().replace('.', if has_commas { "," } else { "." }));
        }
        // One column with decimal commas and no visible delimiter is also a valid file of two columns.
        prop_assume!(matrix.columns() > 1 || delimiter != " ");
        match input(&text).read_matrix(&ReadOptions::default()) {
            Ok(read) => prop_assert_eq!(read.matrix, matrix, "{}", text),
            Err(error) => prop_assert!(error.cause().contains("pass --"), "{error}\n{text}"),
        }
    }

    #[test]
    fn models_come_back_from_mps_and_lp(model in models()) {
        for text in [as_mps(&model), as_lp(&model)] {
            prop_assert_eq!(&input(&text).read_model(&ReadOptions::default()).unwrap().model, &model, "{}", text);
        }
    }
}

#[test]
fn a_first_row_that_counts_is_not_written_like_a_header() {
    let counting = matrix(&[[0.0, 1.0, 2.0, 3.0, 4.0], [0.5; 5]]);
    assert_eq!(through(&counting, "csv"), counting);
}

#[test]
fn the_extension_chooses_the_format() {
    let (folder, written) = (tempfile::tempdir().unwrap(), matrix(&[[1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]));
    for name in ["A.MTX", "A.csv.gz", "A.npy", "A.alist.gz"] {
        write_matrix(folder.path().join(name), &written).unwrap();
        let bytes = fs::read(folder.path().join(name)).unwrap();
        assert_eq!((bytes[0] == 0x1f, read(bytes).matrix), (name.ends_with("gz"), written.clone()));
    }
    assert_eq!(Format::from_path("folder.csv/A"), None);
    assert_fails(write_matrix(folder.path().join("A.xlsx"), &written), ".mtx");
    assert_fails(write_matrix(folder.path().join("B.alist"), &matrix(&[[2.0]])), "zeros and ones");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer");
    write_atomically(&path, |writer| writer.write_all(b"old")).unwrap();
    let failing =
        |writer: &mut dyn std::io::Write| writer.write_all(&[0; 1 << 17]).and(Err(std::io::Error::other("full")));
    assert_fails(write_atomically(&path, failing), "answer...full");
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (b"old".to_vec(), 1));
    assert_fails(write_atomically(folder.path().join("absent/answer"), |_| Ok(())), "cannot be written");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&target, &link).unwrap();
    write_atomically(&link, |writer| writer.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        (fs::read(&target).unwrap(), target.metadata().unwrap().permissions().mode() & 0o777),
        (b"new".to_vec(), 0o600)
    );
}

#[test]
fn names_that_look_like_formulas_are_guarded() {
    assert_eq!(["=A1", "+1", "-x", "@y", "a-b"].map(spreadsheet_text), ["'=A1", "'+1", "'-x", "'@y", "a-b"]);
}
