//! Files as people save them: read rightly, or refused with their cause.

mod archives;
mod binary;
mod codes;
mod delimited;
mod limits;
mod matrix_market;
mod models;
mod mutation;
mod round_trips;
mod system;
mod tables;
mod workbooks;

use formats::{Input, NamedMatrix, ReadOptions};
use problem_data::Matrix;

fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

/// The name gives no hint, so the content decides.
fn input(bytes: impl AsRef<[u8]>) -> Input {
    Input::from_bytes("file", bytes.as_ref())
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> NamedMatrix {
    match input(&bytes).read_matrix(options) {
        Ok(read) => read,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> NamedMatrix {
    read_with(bytes, &ReadOptions::default())
}

fn matrix<const N: usize>(rows: &[[f64; N]]) -> Matrix {
    Matrix::from_rows(rows).unwrap()
}

/// Checks that the message holds each part of `cause`, which `...` separates.
#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, formats::Error>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(cause.split("...").all(|part| message.contains(part)), "expected `{cause}` in `{message}`");
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    assert_fails(input(bytes).read_matrix(&ReadOptions::default()), cause);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
