//! Zip archives, and the arrays and sparse matrices of `.npz` files.

use std::io::{Cursor, Write};

use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::binary::{example, npy, part};
use crate::{assert_fails, assert_refused, gzip, matrix, read};

pub(crate) type Members = Vec<(String, Vec<u8>)>;

fn pack(members: &Members, method: CompressionMethod) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(crate) fn stored(members: &Members) -> Vec<u8> {
    pack(members, CompressionMethod::Stored)
}

pub(crate) fn deflated(members: &Members) -> Vec<u8> {
    pack(members, CompressionMethod::Deflated)
}

fn named(name: &str, array: Vec<u8>) -> (String, Vec<u8>) {
    (format!("{name}.npy"), array)
}

fn floats(shape: &str, is_fortran: bool, values: &[f64]) -> Vec<u8> {
    npy("<f8", shape, is_fortran, &values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())
}

fn integers(values: &[i64]) -> Vec<u8> {
    let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    npy("<i8", &format!("({},)", values.len()), false, &bytes)
}

fn sparse(format: &str, shape: &[i64], data: Vec<u8>, indices: &[(&str, &[i64])]) -> Members {
    let format = npy("|S3", "()", false, format.as_bytes());
    let fixed = [named("format", format), named("shape", integers(shape)), named("data", data)];
    indices.iter().map(|(name, values)| named(name, integers(values))).chain(fixed).collect()
}

fn csr(indices: &[i64], starts: &[i64]) -> Members {
    sparse("csr", &[2, 3], floats("(4,)", false, &[1.0, -2.5, 0.1, 4.0]), &[("indices", indices), ("indptr", starts)])
}

/// [`example`] in every sparse format.
pub(crate) fn sparse_examples() -> Vec<Members> {
    let list = |values: &[f64]| floats(&format!("({},)", values.len()), false, values);
    let blocks: [(&str, &[i64]); 2] = [("indices", &[2, 0, 1]), ("indptr", &[0, 3])];
    let offsets: [(&str, &[i64]); 1] = [("offsets", &[0, 1, 2])];
    let coordinates = named("coords", npy("|u1", "(2, 4)", true, &[0, 0, 0, 2, 1, 1, 1, 2]));
    vec![
        csr(&[0, 2, 1, 2], &[0, 2, 4]),
        sparse("csc", &[2, 3], list(&[1.0, 0.1, 4.0, -2.5]), &[("indices", &[0, 1, 1, 0]), ("indptr", &[0, 1, 2, 4])]),
        sparse(
            "coo",
            &[2, 3],
            list(&[3.0, 1.0, 0.1, -2.5, 1.0]),
            &[("row", &[1, 0, 1, 0, 1]), ("col", &[2, 0, 1, 2, 2])],
        ),
        [sparse("coo", &[2, 3], list(&[1.0, -2.5, 0.1, 4.0]), &[]), vec![coordinates]].concat(),
        sparse("bsr", &[2, 3], floats("(3, 2, 1)", false, &[-2.5, 4.0, 1.0, 0.0, 0.0, 0.1]), &blocks),
        sparse("bsr", &[2, 3], floats("(3, 2, 1)", true, &[-2.5, 1.0, 0.0, 4.0, 0.0, 0.1]), &blocks),
        sparse("dia", &[2, 3], floats("(3, 3)", false, &[1.0, 0.1, 9.0, f64::NAN, 0.0, 4.0, 9.0, 9.0, -2.5]), &offsets),
    ]
}

fn dense() -> (String, Vec<u8>) {
    named("A", floats("(2, 3)", false, &[1.0, 0.0, -2.5, 0.0, 0.1, 4.0]))
}

pub(crate) fn arrays() -> Vec<u8> {
    deflated(&vec![dense(), named("b", integers(&[7, 8]))])
}

#[test]
fn arrays_are_read_by_name() {
    assert_eq!(part(&arrays(), "A").unwrap().matrix, example());
    assert_eq!(part(&gzip(&arrays()), "b").unwrap().matrix, matrix(&[[7.0], [8.0]]));
    assert_refused(arrays(), "\"A\" (2 x 3), \"b\" (2 x 1)...FILE:NAME");
    assert_fails(part(&arrays(), "x"), "nothing is named \"x\"");
    let others = [named("seed", npy("|u1", "()", false, &[1])), named("names", npy("|S1", "(3,)", false, b"abc"))];
    assert_eq!(read(stored(&[&others[..], &[dense()]].concat())).matrix, example());
}

#[test]
fn a_pickled_matrix_is_not_passed_over_for_its_neighbour() {
    let bytes = stored(&vec![named("A", npy("|O", "()", false, &[])), named("b", integers(&[7, 8]))]);
    assert_refused(&bytes, "\"A\"...save_npz...FILE:NAME");
    assert_eq!(part(&bytes, "b").unwrap().matrix.to_dense(), [7.0, 8.0]);
}

#[test]
fn every_sparse_format_is_read_and_stays_sparse() {
    for members in sparse_examples() {
        let matrix = read(deflated(&members)).matrix;
        assert_eq!(matrix, example());
        assert!(matrix.as_dense().is_none());
    }
    let vector = sparse("csr", &[3], integers(&[5]), &[("indices", &[1]), ("indptr", &[0, 1])]);
    assert_eq!(read(stored(&vector)).matrix, matrix(&[[0.0], [5.0], [0.0]]));
    let truths = sparse("coo", &[1, 2], npy("|b1", "(3,)", false, &[1, 1, 0]), &[("row", &[0; 3]), ("col", &[0; 3])]);
    assert_eq!(read(stored(&truths)).matrix, matrix(&[[1.0, 0.0]]));
}

#[test]
fn unusable_sparse_matrices_are_refused() {
    let corner: [(&str, &[i64]); 2] = [("row", &[0]), ("col", &[0])];
    let block: [(&str, &[i64]); 2] = [("indices", &[i64::MAX]), ("indptr", &[0, 1])];
    let mut unlabelled = csr(&[0, 2, 1, 2], &[0, 2, 4]);
    unlabelled.retain(|(name, _)| name != "format.npy");
    for (members, cause) in [
        (csr(&[0, 3, 1, 2], &[0, 2, 4]), "2 x 3"),
        (csr(&[0, -1, 1, 2], &[0, 2, 4]), "-1 is out of range"),
        (csr(&[0, 2, 1, 2], &[0, 5, 4]), "pointers"),
        (unlabelled, "`format`...save_npz"),
        (sparse("lil", &[1, 1], integers(&[1]), &corner), "\"lil\"...tocsr"),
        (sparse("coo", &[1, 1], integers(&[1, 2]), &corner), "do not match"),
        (sparse("coo", &[1, 1, 1], integers(&[1]), &corner), "3 dimensions"),
        (sparse("coo", &[1, 1 << 40], integers(&[1]), &corner), "limit"),
        (sparse("coo", &[1, 1], npy("<c8", "(1,)", false, &[0; 8]), &corner), "complex"),
        (sparse("coo", &[1, 1], floats("(1,)", false, &[f64::NAN]), &corner), "row 1, column 1...NaN"),
        (sparse("bsr", &[1, 4], floats("(1, 0, 1)", false, &[]), &block), "do not tile"),
        (sparse("bsr", &[1, 4], floats("(1, 1, 4)", false, &[1.0; 4]), &block), "out of range"),
        (sparse("dia", &[2, 2], floats("(1, 1000000000000)", false, &[1.0]), &[("offsets", &[0])]), "truncated"),
    ] {
        assert_refused(stored(&members), cause);
    }
}

#[test]
fn other_cut_or_altered_archives_are_refused() {
    assert_refused(stored(&vec![]), "empty");
    assert_refused(stored(&vec![("A.csv".into(), b"1".into())]), "unpack it");
    assert_refused(stored(&vec![("content.xml".into(), vec![])]), "OpenDocument...xlsx");
    let mut bytes = stored(&vec![dense()]);
    (4..bytes.len()).for_each(|length| assert_refused(&bytes[..length], "truncated"));
    let four = bytes.windows(8).position(|window| window == 4f64.to_le_bytes()).unwrap();
    bytes[four] ^= 1;
    assert_refused(bytes, "damaged");
}

/// The archive with another size claimed for its last member.
pub(crate) fn claiming(mut bytes: Vec<u8>, size: u32) -> Vec<u8> {
    for (signature, offset) in [(b"PK\x01\x02", 24), (b"PK\x03\x04", 22)] {
        let header = bytes.windows(4).rposition(|window| window == signature).unwrap();
        bytes[header + offset..][..4].copy_from_slice(&size.to_le_bytes());
    }
    bytes
}

#[test]
fn a_zip_bomb_is_refused_whether_it_admits_its_size_or_not() {
    let zeros = deflated(&vec![named("A", npy("|u1", "(1000, 1000)", false, &vec![0; 1_000_000]))]);
    assert_eq!(read(&zeros).matrix.rows(), 1000);
    assert_refused(claiming(zeros.clone(), 4_000_000_000), "expands more than 200-fold");
    assert_refused(claiming(zeros, 1000), "damaged");
}
