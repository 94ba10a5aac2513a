//! A seeded fuzzer for every parser. A mutant that draws a new kind of message is mutated further.
//!
//! `FUZZ_SECONDS=120 cargo test -p ellzero-formats mutation -- --nocapture` runs each for that long, and
//! `FUZZ_SEED=7` draws other mutants.

use std::collections::HashSet;
use std::time::Instant;

use formats::{DecimalMark, Input, ReadOptions};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{archives, binary, codes, delimited, matrix_market, models, options, tables, workbooks};

const PIECES: [&[u8]; 30] = [
    b"\n",
    b"\r",
    b" ",
    b"\t",
    b",",
    b";",
    b"\"",
    b"#",
    b"%",
    b"-",
    b".",
    b"/",
    b":",
    b"<=",
    b"0",
    b"1",
    b"9",
    b"e",
    b"x",
    b"\0",
    b"\xff",
    b"\xc3\xa9",
    b"1e308",
    b"nan",
    b"inf",
    b"18446744073709551615",
    b"4294967296",
    b"\xff\xff\xff\x7f",
    b"\nEnd\n",
    b"\nBOUNDS\n",
];

struct Random(TestRng);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn mutate(&mut self, bytes: &mut Vec<u8>, other: &[u8]) {
        let start = self.below(bytes.len() + 1);
        let end = (start + self.below(12)).min(bytes.len());
        let piece = PIECES[self.below(PIECES.len())];
        match self.below(8) {
            0 => drop(bytes.drain(start..end)),
            1 => drop(bytes.splice(start..start, piece.iter().copied())),
            2 => drop(bytes.splice(start..end, piece.iter().copied())),
            3 => drop(bytes.splice(start..end, other.iter().skip(self.below(other.len() + 1)).take(20).copied())),
            4 if self.below(4) == 0 => bytes.truncate(start),
            5 | 6 => bytes[start..].iter_mut().zip(piece).for_each(|(byte, new)| *byte = *new),
            _ => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << self.below(8)),
        }
    }

    fn options(&mut self) -> ReadOptions {
        options(|options| match self.below(16) {
            0 => options.header = Some(self.below(2) == 0),
            1 => options.row_names = Some(self.below(2) == 0),
            2 => options.decimal = Some(DecimalMark::Comma),
            3 => options.skip_lines = Some(self.below(3)),
            4 => options.format = ["mtx", "alist", "qc", "csv", "mps", "lp"][self.below(6)].parse().ok(),
            5 => options.delimiter = [",", " ", "tab"][self.below(3)].parse().ok(),
            6 => (options.header, options.row_names) = (Some(self.below(2) == 0), Some(true)),
            _ => {}
        })
    }
}

/// Checks what a reader returns, and gives its messages.
type Reader = fn(&Input, &ReadOptions) -> Result<Vec<String>, formats::Error>;

fn as_matrix(input: &Input, options: &ReadOptions) -> Result<Vec<String>, formats::Error> {
    let read = input.read_matrix(options)?;
    let (rows, columns) = (read.matrix.rows(), read.matrix.columns());
    assert!(rows > 0 && columns > 0);
    assert!(read.column_names.is_none_or(|names| names.len() == columns));
    assert!(read.row_names.is_none_or(|names| names.len() == rows));
    assert!(
        (0..columns.min(100)).flat_map(|j| read.matrix.column(j)).all(|(row, value)| row < rows && value.is_finite())
    );
    Ok(read.notes)
}

fn as_table(input: &Input, options: &ReadOptions) -> Result<Vec<String>, formats::Error> {
    let table = input.read_table(options)?;
    assert!(table.rows() > 0 && table.row_names.as_ref().is_none_or(|names| names.len() == table.rows()));
    Ok(table.notes)
}

fn as_model(input: &Input, options: &ReadOptions) -> Result<Vec<String>, formats::Error> {
    let file = input.read_model(options)?;
    assert_eq!(file.model.validate(), Ok(()));
    Ok(file.notes)
}

fn fuzz_matrix(samples: &[impl AsRef<[u8]>], variables: &[&str]) {
    fuzz(samples, variables, as_matrix);
}

fn fuzz(samples: &[impl AsRef<[u8]>], variables: &[&str], read: Reader) {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let seconds = setting("FUZZ_SECONDS").unwrap_or(0);
    let (start, mut rounds) = (Instant::now(), 0);
    let mut random = Random(match setting("FUZZ_SEED") {
        Some(seed) => TestRng::from_seed(RngAlgorithm::XorShift, [seed, !seed].map(u64::to_le_bytes).as_flattened()),
        None => TestRng::deterministic_rng(RngAlgorithm::XorShift),
    });
    let mut corpus: Vec<Vec<u8>> = samples.iter().map(|sample| sample.as_ref().to_vec()).collect();
    let mut kinds = HashSet::new();
    while rounds < 3000 || start.elapsed().as_secs() < seconds {
        rounds += 1;
        let pool = if random.below(2) == 0 { samples.len() } else { corpus.len() };
        let mut bytes = corpus[random.below(pool)].clone();
        for _ in 0..=random.below(3) {
            let other = random.below(corpus.len());
            random.mutate(&mut bytes, &corpus[other]);
        }
        let variable = variables.get(random.below(variables.len() + 1)).map(|&name| name.to_owned());
        let (input, options) = (Input::from_bytes("file", bytes.clone()).with_variable(variable), random.options());
        let Ok(result) = std::panic::catch_unwind(|| read(&input, &options)) else {
            panic!("b\"{}\" with {:?} and {options:?}", bytes.escape_ascii(), input.variable());
        };
        let message = result.map_or_else(|error| error.cause().to_owned(), |notes| notes.concat());
        let kind: String =
            message.split('"').step_by(2).flat_map(str::chars).filter(char::is_ascii_lowercase).collect();
        if corpus.len() < 2000 && kinds.insert(kind) {
            corpus.push(bytes);
        }
    }
    println!("{rounds} mutants drew {} kinds of message", kinds.len());
    assert!(kinds.len() > 3, "the mutants hardly reach the parser");
}

#[test]
fn matrix_market() {
    fuzz_matrix(&[matrix_market::GENERAL, matrix_market::SKEW_ARRAY, matrix_market::SYMMETRIC], &[]);
}

#[test]
fn alist_and_shift_tables() {
    fuzz_matrix(&[codes::ALIST, codes::SHORT_ALIST, codes::SHIFTS], &[]);
}

#[test]
fn delimited_matrices() {
    fuzz_matrix(&[&delimited::NAMED[..], &[delimited::PLAIN, "y\n1\n2\n"]].concat(), &[]);
}

#[test]
fn delimited_tables() {
    fuzz(&[&delimited::NAMED[..], &[tables::PLAYERS]].concat(), &[], as_table);
}

#[test]
fn npy() {
    fuzz_matrix(&[binary::npy("<f4", "(2, 2)", false, &[1; 16]), binary::npy(">i2", "(3,)", true, &[2; 6])], &[]);
}

#[test]
fn matlab() {
    fuzz_matrix(&[binary::PLAIN_MAT, binary::COMPRESSED_MAT], &["A", "S", "L", "F", "Problem"]);
}

#[test]
fn zip_archives() {
    fuzz_matrix(&[archives::arrays(), workbooks::workbook(&[("A", workbooks::NAMED)])], &["A", "b"]);
}

/// A checksum stops nearly every mutant of an archive, so these are mutated before they are packed.
#[test]
fn sparse_npz() {
    const BOUNDARY: u8 = 0xfa;
    let join = |members: &archives::Members| {
        let pieces = members.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]);
        pieces.collect::<Vec<_>>().join(&BOUNDARY)
    };
    fuzz(&archives::sparse_examples().iter().map(join).collect::<Vec<_>>(), &[], |input, options| {
        let pieces: Vec<_> = input.bytes().unwrap().split(|&byte| byte == BOUNDARY).collect();
        let member = |[name, bytes]: &[&[u8]; 2]| (name.escape_ascii().to_string(), bytes.to_vec());
        let members: std::collections::BTreeMap<_, _> = pieces.as_chunks().0.iter().map(member).collect();
        as_matrix(&crate::input(archives::stored(&members.into_iter().collect())), options)
    });
}

#[test]
fn worksheets() {
    fuzz(&[workbooks::NAMED, workbooks::UNUSUAL], &[], |input, options| {
        let input = crate::input(workbooks::workbook(&[("A", &String::from_utf8_lossy(input.bytes().unwrap()))]));
        as_matrix(&input, options).or_else(|_| as_table(&input, options))
    });
}

#[test]
fn mps() {
    fuzz(&[models::MPS, &models::MPS.replace("below", "b 1 2")], &[], as_model);
}

#[test]
fn lp() {
    fuzz(&[models::LP], &[], as_model);
}
