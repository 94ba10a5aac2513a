//! Writing matrices, and replacing files in one step.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::Compression;
use flate2::write::GzEncoder;
use problem_data::{Matrix, Number};

use crate::error::Fault;
use crate::{Error, Format};

/// A spreadsheet takes a cell that begins with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Writes a file so that it holds either all of the new content or, after any failure, the old.
///
/// The content goes to a new file in the same folder, which then takes the path's place. Permissions
/// and symbolic links are kept. A device or a pipe is written directly.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, Box::new(write))
        .map_err(|error| Fault::new(format!("cannot be written: {error}")).in_file(path.display()))
}

type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

fn replace(path: &Path, write: Content) -> io::Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        write(&mut writer).and_then(|()| writer.flush())
    };
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&File::options().write(true).open(path)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let (temporary, file) = create_beside(&target)?;
    let result = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| fill(&file))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, &target));
    if result.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    result
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static COUNTER: AtomicU64 = AtomicU64::new(0);
    loop {
        let name = format!(".ellzero-{}-{}.tmp", std::process::id(), COUNTER.fetch_add(1, Ordering::Relaxed));
        let path = target.with_file_name(name);
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return result.map(|file| (path, file)),
        }
    }
}

/// Writes a matrix atomically, in the format of the extension: `.mtx`, `.csv`, `.tsv`, `.npy` or
/// `.alist`, each with an optional `.gz`. See [`encode_matrix`].
pub fn write_matrix(path: impl AsRef<Path>, matrix: &Matrix) -> Result<(), Error> {
    let path = path.as_ref();
    let unknown = || Fault::new(format!("cannot be written: {WRITABLE}")).in_file(path.display());
    let format = Format::from_path(path).ok_or_else(unknown)?;
    write_atomically(path, |writer| {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            return encode_matrix(writer, matrix, format);
        }
        let mut encoder = BufWriter::new(GzEncoder::new(writer, Compression::default()));
        encode_matrix(&mut encoder, matrix, format)?;
        encoder.into_inner()?.finish().map(drop)
    })
}

const WRITABLE: &str = "a matrix is written as .mtx, .csv, .tsv, .npy or .alist";

/// Writes a matrix in Matrix Market, CSV, TSV, `.npy` or alist form.
///
/// CSV and TSV keep every entry exactly. So does Matrix Market, except that it has no fractions: it
/// takes their nearest `f64`, as `.npy` does for every entry. An alist holds only zeros and ones.
pub fn encode_matrix(writer: &mut dyn Write, matrix: &Matrix, format: Format) -> io::Result<()> {
    match format {
        Format::MatrixMarket => encode_matrix_market(writer, matrix),
        Format::Csv => encode_delimited(writer, matrix, ','),
        Format::Tsv => encode_delimited(writer, matrix, '\t'),
        Format::Npy => encode_npy(writer, matrix),
        Format::Alist => encode_alist(writer, matrix),
        _ => Err(io::Error::new(io::ErrorKind::InvalidInput, WRITABLE)),
    }
}

fn encode_matrix_market(writer: &mut dyn Write, matrix: &Matrix) -> io::Result<()> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let decimal = |number: Number| match number.to_string() {
        text if text.contains('/') => format!("{:?}", number.to_f64()),
        text => text,
    };
    let is_array = matrix.as_dense().is_some() && matrix.nonzeros() * 2 >= rows * columns;
    if is_array {
        writeln!(writer, "%%MatrixMarket matrix array real general\n{rows} {columns}")?;
    } else {
        writeln!(writer, "%%MatrixMarket matrix coordinate real general\n{rows} {columns} {}", matrix.nonzeros())?;
    }
    for column in 0..columns {
        if is_array {
            (0..rows).try_for_each(|row| writeln!(writer, "{}", decimal(matrix.entry(row, column))))?;
        } else {
            for (row, number) in matrix.column_numbers(column) {
                writeln!(writer, "{} {} {}", row + 1, column + 1, decimal(number))?;
            }
        }
    }
    Ok(())
}

fn encode_delimited(writer: &mut dyn Write, matrix: &Matrix, delimiter: char) -> io::Result<()> {
    for row in 0..matrix.rows() {
        for column in 0..matrix.columns() {
            let end = if column + 1 == matrix.columns() { '\n' } else { delimiter };
            // A first row of 0, 1, 2, ... would read like the header that pandas writes.
            let is_guarded = (row, column) == (0, 0) && counts_from_zero(matrix);
            write!(writer, "{}{}{end}", matrix.entry(row, column), if is_guarded { ".0" } else { "" })?;
        }
    }
    Ok(())
}

fn counts_from_zero(matrix: &Matrix) -> bool {
    let counts = |column: usize| matrix.entry(0, column) == Number::from_integer(column as i128);
    matrix.rows() > 1 && matrix.columns() > 1 && (0..matrix.columns()).all(counts)
}

fn encode_npy(writer: &mut dyn Write, matrix: &Matrix) -> io::Result<()> {
    const PREFIX: &[u8] = b"\x93NUMPY\x01\x00";
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let shape = if columns == 1 { format!("({rows},)") } else { format!("({rows}, {columns})") };
    let header = format!("{{'descr': '<f8', 'fortran_order': True, 'shape': {shape}, }}");
    let length = (PREFIX.len() + 2 + header.len() + 1).next_multiple_of(64) - PREFIX.len() - 2;
    writer.write_all(PREFIX)?;
    writer.write_all(&(length as u16).to_le_bytes())?;
    writeln!(writer, "{header:<0$}", length - 1)?;
    let mut bytes = vec![[0; 8]; rows];
    for column in 0..columns {
        bytes.fill([0; 8]);
        matrix.column(column).for_each(|(row, value)| bytes[row] = value.to_le_bytes());
        writer.write_all(bytes.as_flattened())?;
    }
    Ok(())
}

fn encode_alist(writer: &mut dyn Write, matrix: &Matrix) -> io::Result<()> {
    if !(0..matrix.columns()).all(|column| matrix.column_numbers(column).all(|(_, number)| number == Number::ONE)) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "an alist holds only zeros and ones; use .mtx"));
    }
    let lists = |matrix: &Matrix| -> Vec<Vec<usize>> {
        (0..matrix.columns()).map(|column| matrix.column(column).map(|(row, _)| row + 1).collect()).collect()
    };
    let sides = [lists(matrix), lists(&matrix.transposed())];
    let largest = sides.each_ref().map(|lists| lists.iter().map(Vec::len).max().unwrap_or(0));
    let mut write_line = |numbers: &mut dyn Iterator<Item = usize>| {
        writeln!(writer, "{}", numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" "))
    };
    write_line(&mut sides.iter().map(Vec::len))?;
    write_line(&mut largest.into_iter())?;
    sides.iter().try_for_each(|lists| write_line(&mut lists.iter().map(Vec::len)))?;
    for (lists, width) in sides.iter().zip(largest) {
        for list in lists {
            write_line(&mut list.iter().copied().chain(std::iter::repeat(0)).take(width.max(1)))?;
        }
    }
    Ok(())
}

/// A name as a CSV cell that a spreadsheet keeps as text: one that begins with `=`, `+`, `-` or `@`
/// gets a leading apostrophe, which this crate's readers take off again. Quoting is left to the caller.
pub fn spreadsheet_text(name: &str) -> Cow<'_, str> {
    if name.starts_with(FORMULA_STARTS) { format!("'{name}").into() } else { name.into() }
}

/// Undoes [`spreadsheet_text`].
pub(crate) fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(name)
}
