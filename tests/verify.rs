//! `ellzero verify`, on the certificates that the solving commands write.

use std::fs;

use serde_json::json;

use crate::support::Folder;

const INTEGER_WRAN: &str = "wran.alist wran-k30-integer-b.mtx";

#[test]
fn a_spark_verifies_from_another_file_format() {
    let folder = Folder::new().with_copy_of("instances/array-7-4.alist");
    let solved = folder.answer("spark array-7-4.alist --certificate proof");
    folder.run("generate file array-7-4.alist --output A.csv").exits(0);
    folder.run("verify proof A.csv").exits(0).says("verified: the spark is 8");
    let verdict = folder.run("verify proof array-7-4.alist --json").exits(0).json();
    assert_eq!((&verdict["verified"], &verdict["support"]), (&json!(true), &solved["support"]));
}

#[test]
fn a_recovery_verifies_and_tampering_is_named() {
    let folder = Folder::new().with_copy_of("instances/wran.alist").with_copy_of("instances/wran-k30-integer-b.mtx");
    folder.answer(&format!("recover {INTEGER_WRAN} --certificate proof"));
    let verdict = folder.run(&format!("verify proof {INTEGER_WRAN} --json")).exits(0).json();
    assert_eq!((&verdict["objective"], &verdict["method"]), (&json!(30), &json!("lp-tree")));

    let proof = fs::read(folder.path("proof")).unwrap();
    let rejects = |bytes: &[u8], reason: &str| {
        folder.write("forged", bytes);
        folder.run(&format!("verify forged {INTEGER_WRAN}")).exits(1).says(reason);
    };
    rejects(&proof[..proof.len() / 2], "rejected: the certificate is truncated");
    rejects(b"a plain text file", "not an ellzero certificate");

    // The witness follows the signature, the version, the problem, the shape, two hashes and the claim.
    let witness = 14 + 1 + 1 + 4 + 64 + 1;
    assert!(proof[witness] == 30 && proof[witness + 1] > 0, "the witness has 30 columns, and not the first");
    rejects(&[&proof[..witness], &[31, 0], &proof[witness + 1..]].concat(), "the lower bound fails");
    rejects(&[&proof[..witness], &[30, 0], &proof[witness + 2..]].concat(), "the upper bound fails");

    let folder = folder.with_copy_of("instances/wran-k30-b.mtx").with("A.csv", "1,2\n").with("b.csv", "1\n");
    folder.run("verify proof wran.alist wran-k30-b.mtx").exits(1).says("another right-hand side");
    let verdict = folder.run("verify proof A.csv b.csv --json").exits(1).json();
    assert_eq!(verdict["reason"], "the certificate is for another matrix, of 192 rows and 384 columns");
    folder.run("verify proof wran.alist").refuses("needs the right-hand side");
    folder.run("verify absent wran.alist").refuses("cannot read absent");
}

#[test]
fn infeasibility_verifies() {
    let folder = Folder::new().with("A.csv", "1,0\n0,1\n1,1\n").with("b.csv", "1\n1\n1\n");
    folder.answer("spark A.csv --certificate independent");
    folder.run("verify independent A.csv").exits(0).says("the columns are independent");
    folder.answer("recover A.csv b.csv --certificate outside");
    folder.run("verify outside A.csv b.csv").exits(0).says("Ax = b has no solution");
}
