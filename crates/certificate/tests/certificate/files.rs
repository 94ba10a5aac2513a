//! Damaged files and failing disks.

use std::{fs, io};

use certificate::{Claim, Input, Method, Rejection, Writer, check_writable, verify};

use crate::{matrix, written};

#[test]
fn damage_is_named_and_never_changes_the_optimum() {
    let a = matrix(&[[1, 0, 1, 1], [0, 1, 1, 2]]);
    let bytes = written(&Input::spark(&a), &Claim::optimum(&[0, 1, 2], Method::Exhaustive));
    for length in 0..bytes.len() {
        assert_eq!(verify(&bytes[..length], &a, None), Err(Rejection::Truncated));
    }
    let changed = |position: usize, value| {
        let mut damaged = bytes.clone();
        damaged[position] = value;
        verify(&damaged[..], &a, None)
    };
    assert_eq!(changed(0, b'x'), Err(Rejection::NotACertificate));
    assert_eq!(changed(14, 9), Err(Rejection::UnknownVersion(9)));
    for (position, value) in (0..bytes.len()).flat_map(|position| [0, 1, 2, 3, 0x80, 0xff].map(|v| (position, v))) {
        assert!(changed(position, value).ok().is_none_or(|verified| verified.optimum() == Some(3)));
    }
    let longer = verify(&[&bytes[..], b"\n"].concat()[..], &a, None);
    assert!(matches!(longer, Err(Rejection::Malformed { what: "end of the proof", .. })));
}

#[test]
fn a_file_appears_only_when_it_is_finished() {
    let (a, folder) = (matrix(&[[1]]), tempfile::tempdir().unwrap());
    let path = folder.path().join("proof");
    let start = || Writer::create(&path, &Input::spark(&a), &Claim::infeasible()).unwrap();
    fs::write(&path, "earlier").unwrap();
    check_writable(&path).unwrap();
    drop(start());
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    let size = start().finish().unwrap();
    assert_eq!(verify(fs::File::open(&path).unwrap(), &a, None).unwrap().bytes(), size);
    assert!(check_writable(folder.path()).unwrap_err().is_bad_input());
    assert!(check_writable(&folder.path().join("missing/proof")).unwrap_err().to_string().contains("missing"));
}

#[test]
fn a_full_disk_is_reported() {
    struct FullDisk;
    impl io::Write for FullDisk {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::Error::new(io::ErrorKind::StorageFull, "no space left"))
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut writer = Writer::new(FullDisk, &Input::spark(&matrix(&[[1]])), &Claim::infeasible());
    for _ in 0..100 {
        writer.section().raw(&[0; 1000]);
    }
    assert!(writer.has_failed());
    let error = writer.finish().unwrap_err();
    assert_eq!(error.to_string(), "cannot write the certificate: no space left");
    assert!(!error.is_bad_input());
}
