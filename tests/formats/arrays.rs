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
        ("'<f8'", "(300000000, 2)", "limit"),
        ("'<f8'", "(2, 2, 2, 2)", "more axes"),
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
    assert_points("-", zip(&[("faces.npy", &records()), ("vertices.npy", &points)]));
    assert_refused("a.npz", &two, "`array`");
    assert_eq!(Reader::new().array("y").read_from(&two[..], "-").unwrap().coordinates(), [0.0, 1.0, 1.0]);
    assert_refused("a.npz", &two[..two.len() / 2], "truncated");
    assert_refused("a.xlsx", zip(&[("xl/workbook.xml", b"")]), "export CSV");
    let axis = |at: usize| npy("'<f8'", false, "(3,)", POINTS.iter().skip(at).step_by(3).flat_map(|x| x.to_le_bytes()));
    assert_points("a.npz", zip(&[("z.npy", &axis(2)), ("x.npy", &axis(0)), ("y.npy", &axis(1))]));
}

pub fn records() -> Vec<u8> {
    let descr = "[('id', '|u1'), ('', '|V2'), ('x', '<f4'), ('y', '<f4'), ('z', '<f4'), ('rgb', '|u1', (3,)), \
                 ('name', '<U1'), ('when', '<M8[s]')]";
    let record = |(point, id): (&[f64], u8)| {
        let position: Vec<u8> = point.iter().flat_map(|&x| (x as f32).to_le_bytes()).collect();
        [&[id, 0, 0][..], &position, &[255, 9, id], &[b'a' + id, 0, 0, 0], &[id; 8]].concat()
    };
    npy(descr, false, "(3,)", POINTS.chunks(3).zip(0..).flat_map(record))
}

#[test]
fn records_follow_the_rules_of_tables() {
    let cloud = assert_points("-", records());
    let names: Vec<&str> = cloud.attributes().iter().map(|column| column.name()).collect();
    assert_eq!(names, ["id", "rgb_0", "rgb_1", "rgb_2", "name", "when"]);
    assert_eq!(cloud.attributes()[4].texts().unwrap(), ["a", "b", "c"]);
}

fn by_columns() -> Vec<u8> {
    (0..9).flat_map(|at| POINTS[at % 3 * 3 + at / 3].to_le_bytes()).collect()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn matlab_4() -> Vec<u8> {
    [&words(&[0, 3, 3, 0, 2])[..], b"P\0", &by_columns()].concat()
}

/// A structure `s` whose field `P` holds the points.
pub fn matlab_5(compressed: bool) -> Vec<u8> {
    let element = |kind: u32, data: &[u8]| {
        [&words(&[kind, data.len() as u32])[..], data, &vec![0; data.len().next_multiple_of(8) - data.len()]].concat()
    };
    let array = |class: u32, side: u32, name: &[u8], rest: &[u8]| {
        element(
            14,
            &[&element(6, &words(&[class, 0])), &element(5, &words(&[side; 2])), &element(1, name), rest].concat(),
        )
    };
    let matrix = array(6, 3, b"", &element(9, &by_columns()));
    let mut variable = array(2, 1, b"s", &[words(&[4 << 16 | 5, 2]), element(1, b"P\0"), matrix].concat());
    if compressed {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&variable).unwrap();
        let packed = encoder.finish().unwrap();
        variable = [words(&[15, packed.len() as u32]), packed].concat();
    }
    [format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(), b"\0\x01IM", &variable].concat()
}

#[test]
fn matlab_files() {
    for file in [matlab_4(), matlab_5(false), matlab_5(true)] {
        assert_points("-", file);
    }
    assert_eq!(Reader::new().array("s.P").read_from(&matlab_5(true)[..], "-").unwrap().coordinates(), POINTS);
    assert_refused("a.mat", "MATLAB 7.3 MAT-file", "-v7");
}

#[test]
fn vectors_named_as_a_position_are_the_points() {
    let axis = |at: usize| npy("'<f8'", false, "(3,)", POINTS.iter().skip(at).step_by(3).flat_map(|x| x.to_le_bytes()));
    let (x, y, z, small) = (axis(0), axis(1), axis(2), npy("'|u1'", false, "(2, 2)", [1; 4]));
    let beside = |name: &str, matrix: &[u8]| zip(&[("x.npy", &x), ("y.npy", &y), ("z.npy", &z), (name, matrix)]);
    let zeros = npy("'|u1'", false, "(3, 3)", [0; 9]);
    assert_points("-", beside("cell.npy", &small));
    assert_points("-", beside("normals.npy", &zeros));
    let rival = beside("data.npy", &zeros);
    assert_eq!(read("-", &rival).unwrap().coordinates(), [0.0; 9]);
    for reader in [Reader::new().array("x,y,z"), Reader::new().columns(["x", "y", "z"])] {
        assert_eq!(reader.read_from(&rival[..], "-").unwrap().coordinates(), POINTS);
    }
    let error = Reader::new().array("x,data").read_from(&rival[..], "-").unwrap_err();
    assert!(error.to_string().contains("only vectors"), "{error}");
    assert_eq!(read("-", zip(&[("lat.npy", &y), ("lon.npy", &x)])).unwrap().point(0), &POINTS[..2]);
    assert_refused("-", zip(&[("a.npy", &x), ("b.npy", &y)]), "vectors with commas");
}

#[test]
fn a_sparse_matrix_is_not_passed_over_in_silence() {
    let sparse = [&words(&[2, 3, 3, 0, 2])[..], b"S\0", &by_columns()].concat();
    let labels = [&words(&[0, 9, 1, 0, 2])[..], b"g\0", &by_columns()].concat();
    assert_refused("a.mat", [&sparse[..], &labels].concat(), "\"S\" is a sparse matrix");
    assert_note(&assert_points("a.mat", [sparse, matlab_4()].concat()), "passed over \"S\"");
}

#[test]
fn a_field_that_is_empty_is_set_aside_and_one_of_objects_is_named() {
    let values = POINTS.chunks(3).flat_map(|point| [point, &[f64::NAN]].concat()).flat_map(f64::to_le_bytes);
    let fields = |last: &str| format!("[('a', '<f8'), ('b', '<f8'), ('c', '<f8'), ('n', '{last}')]");
    assert_note(&assert_points("-", npy(&fields("<f8"), false, "(3,)", values)), "\"n\" (empty)");
    assert_refused("-", npy(&fields("|O"), false, "(3,)", [0; 96]), "field \"n\"");
}
