use formats::ReadOptions;

use crate::binary::npy;
use crate::{assert_fails, assert_refused, gzip, input, read};

#[test]
fn claims_beyond_the_limits_are_refused() {
    let coordinate = "%%MatrixMarket matrix coordinate real general\n";
    for (text, cause) in [
        (format!("{coordinate}5 5 1000000000000\n1 1 1\n"), "line 2...1000000000000 entries exceed the limit"),
        (format!("{coordinate}5 5 1000000000\n1 1 1\n"), "truncated"),
        (format!("{coordinate}5 3000000000 1\n1 1 1\n"), "line 2...limit"),
        (format!("{coordinate}5 5 1\n1 1 1e999999999\n"), "line 3...out of range"),
        (format!("{coordinate}0 0 0\n"), "empty"),
        (format!("{coordinate}1 1 2\n1 1 1e308\n1 1 1e308\n"), "out of range"),
        ("%%MatrixMarket matrix array real general\n1000000 1000000\n1\n".into(), "limit"),
        ("1,1e-999999999\n".into(), "out of range"),
        (format!("1,{}\n", "7".repeat(5000)), "limit of 2000 characters"),
        ("1000000000000 5\n1 1\n1\n".into(), "limit"),
        ("2 1 1000000000000\n0 0\n".into(), "limit"),
        (format!("12 12 800000\n{}", "0 0 0 0 0 0 0 0 0 0 0 0\n".repeat(12)), "limit"),
    ] {
        assert_refused(text, cause);
    }
    assert_refused(npy("<f8", "(1000000, 1000000)", false, &[0; 8]), "limit");
    assert_refused(npy("<f8", "(30000, 30000)", false, &[0; 8]), "truncated");
    let sparse = format!("{coordinate}1000000 1000000 1\n1 1 1\n");
    assert_fails(input(sparse).read_table(&ReadOptions::default()), "limit");
}

#[test]
fn a_gzip_bomb_is_refused_but_a_repetitive_file_is_read() {
    let member = gzip(&vec![b' '; 1 << 20]);
    assert_refused(member.repeat(10_000), "expands more than 200-fold");
    assert_eq!(read([member.repeat(5), gzip(b"7\n")].concat()).matrix.to_dense(), [7.0]);
}

#[test]
fn a_cut_or_altered_gzip_file_is_refused() {
    let mut bytes = gzip(b"1,2\n3,4\n");
    (2..bytes.len()).for_each(|length| assert_refused(&bytes[..length], "truncated or damaged"));
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert_refused(bytes, "damaged");
}
