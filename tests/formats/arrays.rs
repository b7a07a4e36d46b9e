use std::io::{Cursor, Write};

use boxfilt_gpu::Reader;

use crate::{POINTS, assert_note, assert_points, assert_refused, gzip, npy, read};

pub fn plain() -> Vec<u8> {
    npy("'<f8'", false, "(3, 3)", POINTS.into_iter().flat_map(f64::to_le_bytes))
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn orders_and_types() {
    assert_points("-", plain());
    assert_points("a.npy.gz", gzip(&plain()));
    assert_points("-", npy("'>f4'", false, "(1, 3, 3)", POINTS.into_iter().flat_map(|x| (x as f32).to_be_bytes())));
    let values = |descr: &str, fortran: bool, shape: &str, data: &[u8]| {
        read("-", npy(descr, fortran, shape, data.iter().copied())).unwrap().coordinates().to_vec()
    };
    assert_eq!(values("'|i1'", true, "(3, 2)", &[1, 2, 3, 4, 5, 255]), [1.0, 4.0, 2.0, 5.0, 3.0, -1.0]);
    assert_eq!(values("'>i2'", false, "(2,)", &[255, 254, 1, 0]), [-2.0, 256.0]);
    assert_eq!(values("'<u2'", false, "(1L,)", &[254, 255]), [65534.0]);
    assert_eq!(values("'<f2'", false, "(2,)", &[0, 0xbe, 1, 0]), [-1.5, 1.0 / 16_777_216.0]);
}

#[test]
fn records_name_their_columns() {
    let bytes = npy("[('a', '|u1'), ('b', '<i2')]", false, "(2,)", [1, 2, 0, 3, 4, 0]);
    let cloud = Reader::new().columns(["b"]).read_from(&bytes[..], "-").unwrap();
    assert_eq!((cloud.coordinates(), cloud.attributes()[0].numbers()), (&[2.0, 4.0][..], Some(&[1.0, 3.0][..])));
}

#[test]
fn missing_values() {
    let bytes = npy("'<f8'", false, "(2, 2)", [1.0, f64::NAN, 3.0, 4.0].into_iter().flat_map(f64::to_le_bytes));
    assert_refused("a.npy", &bytes, "row 0, column 1");
    let cloud = Reader::new().skip_invalid(true).read_from(&bytes[..], "-").unwrap();
    assert_eq!((cloud.coordinates(), cloud.row(0)), (&[3.0, 4.0][..], 1));
}

#[test]
fn unusable_arrays() {
    for (descr, shape, cause) in [
        ("'<f8'", "(200000000, 100)", "truncated"),
        ("'<f8'", "(2, 10000)", "limit"),
        ("'<f8'", "(2, 2, 2)", "reshape"),
        ("'<f8'", "(0, 3)", "no points"),
        ("'<c16'", "(1,)", "astype"),
        ("'|O'", "(1,)", "astype"),
    ] {
        assert_refused("a.npy", npy(descr, false, shape, [0; 64]), cause);
    }
}

#[test]
fn archives() {
    let (points, labels) = (plain(), npy("'|u1'", false, "(3,)", [0, 1, 1]));
    assert_points("-", zip(&[("arr_0.npy", &points)]));
    assert_note(&assert_points("a.npz", zip(&[("y.npy", &labels), ("X.npy", &points)])), "\"X\"");
    let two = zip(&[("a.npy", &points), ("b.npy", &points), ("y.npy", &labels)]);
    assert_refused("a.npz", &two, "`array`");
    assert_eq!(Reader::new().array("y").read_from(&two[..], "-").unwrap().coordinates(), [0.0, 1.0, 1.0]);
    assert_refused("a.npz", &two[..two.len() / 2], "truncated");
    assert_refused("a.xlsx", zip(&[("xl/workbook.xml", b"")]), "save the sheet as CSV");
}
