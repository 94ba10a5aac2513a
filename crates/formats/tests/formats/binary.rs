//! The `.mat` files in `data/` were saved by SciPy's `savemat`.

use formats::{NamedMatrix, ReadOptions};
use problem_data::Matrix;

use crate::{assert_fails, assert_refused, gzip, input, matrix, read};

pub(crate) const PLAIN_MAT: &[u8] = include_bytes!("data/plain.mat");
pub(crate) const COMPRESSED_MAT: &[u8] = include_bytes!("data/compressed.mat");

pub(crate) fn example() -> Matrix {
    matrix(&[[1.0, 0.0, -2.5], [0.0, 0.1, 4.0]])
}

pub(crate) fn npy(code: &str, shape: &str, is_fortran: bool, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{code}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub(crate) fn part(bytes: &[u8], name: &str) -> Result<NamedMatrix, formats::Error> {
    input(bytes).with_variable(Some(name.into())).read_matrix(&ReadOptions::default())
}

#[test]
fn npy_is_read_in_both_orders_and_every_type() {
    let by_rows = [1.0, 0.0, -2.5, 0.0, 0.1, 4.0];
    assert_eq!(read(npy("<f8", "(2, 3)", false, by_rows.map(f64::to_le_bytes).as_flattened())).matrix, example());
    assert_eq!(
        read(npy(">f8", "(3, 2)", true, by_rows.map(f64::to_be_bytes).as_flattened())).matrix,
        example().transposed()
    );
    let single = by_rows.map(|value| (value as f32).to_le_bytes());
    assert_eq!(read(gzip(&npy("<f4", "(2L, 3L)", false, single.as_flattened()))).matrix, example());
    for (code, data, expected) in [
        ("|b1", &[1][..], "1"),
        ("|i1", &[255], "-1"),
        ("|u1", &[255], "255"),
        (">i2", &[255, 0], "-256"),
        ("<i4", &[0, 0, 0, 128], "-2147483648"),
        ("<u8", &[255; 8], "18446744073709551615"),
        ("<f2", &[0, 0xc1], "-2.5"),
    ] {
        assert_eq!(read(npy(code, "(1,)", false, data)).matrix.entry(0, 0).to_string(), expected);
    }
}

#[test]
fn unusable_npy_files_are_refused() {
    assert_refused(npy("<c16", "(1,)", false, &[0; 16]), "complex");
    assert_refused(npy("|O", "()", false, &[]), "save_npz");
    assert_refused(npy("<U3", "(1,)", false, &[0; 12]), "<U3");
    assert_refused(npy("|u1", "(1, 1, 1)", false, &[0]), "3 dimensions");
    assert_refused(npy("|u1", "(0, 3)", false, &[]), "empty");
    assert_refused(
        npy("<f8", "(1, 2)", false, [0.0, f64::NAN].map(f64::to_le_bytes).as_flattened()),
        "row 1, column 2...NaN",
    );
    let whole = npy("<i2", "(2,)", false, &[0; 4]);
    (6..whole.len()).for_each(|length| assert_refused(&whole[..length], "truncated"));
}

#[test]
fn matlab_variables_are_read_by_name() {
    for name in ["A", "S", "F"] {
        assert_eq!(part(PLAIN_MAT, name).unwrap().matrix, example(), "{name}");
    }
    assert!(part(PLAIN_MAT, "S").unwrap().matrix.as_dense().is_none());
    assert_eq!(part(PLAIN_MAT, "b").unwrap().matrix, matrix(&[[7.0, 8.0]]));
    assert_eq!(part(PLAIN_MAT, "L").unwrap().matrix, matrix(&[[1.0, 0.0, 0.0], [0.0, 1.0, 1.0]]));
    assert_eq!(read(COMPRESSED_MAT).matrix, example());
    assert_eq!(part(COMPRESSED_MAT, "Problem").unwrap().matrix, example());
    assert_eq!(part(COMPRESSED_MAT, "Problem.id").unwrap().matrix, matrix(&[[5.0]]));
}

#[test]
fn unusable_matlab_files_are_refused() {
    assert_refused(PLAIN_MAT, "\"A\" (2 x 3)...\"b\" (1 x 2)...FILE:NAME");
    assert_fails(part(PLAIN_MAT, "Z"), "complex");
    assert_fails(part(PLAIN_MAT, "T"), "3 dimensions");
    assert_fails(part(PLAIN_MAT, "title"), "not a numeric matrix");
    assert_fails(part(PLAIN_MAT, "x"), "nothing is named \"x\"...\"A\"");
    assert_refused("MATLAB 7.3 MAT-file, Platform: GLNXA64", "v7.3...'-v7'");
    (129..COMPRESSED_MAT.len()).for_each(|length| assert_refused(&COMPRESSED_MAT[..length], "truncated"));
}
