//! Matrix Market files, and SciPy's archives.

use boxfilt_gpu::{Frame, Normalization, Reader, Resources, SparseMatrix};

use crate::{arrays, assert_note, assert_points, assert_refused, npy, read};

pub const MARKET: &str = "%%MatrixMarket matrix coordinate real general\n% a remark\n\n3 3 9\n\
    2 2 4.5\n1 1 1\n1 2 -2\n1 3 2.5e-1\n2 1 3\n2 3 -1\n3 2 7\n3 3 2.5\n1 1 0.5\n";
const SHAPE: [usize; 2] = [12, 130];

/// The row, the column and the value of each entry of a wide matrix, row by row.
fn wide() -> impl Iterator<Item = [usize; 3]> + Clone {
    (0..SHAPE[0]).flat_map(|row| (0..20).map(move |at| [row, 6 * at + row % 3, 1 + (row * at + row * row) % 7]))
}

fn wide_market(comment: &str, [row, column]: [usize; 2]) -> String {
    let lines: String =
        wide().map(|entry| format!("{} {} {}\n", entry[row] + 1, entry[column] + 1, entry[2])).collect();
    format!("%%MatrixMarket matrix coordinate integer general\n{comment}{} {} 240\n{lines}", SHAPE[row], SHAPE[column])
}

fn projected(frame: Frame) -> Vec<f64> {
    let part = |at: usize| Vec::from_iter(wide().map(|entry| entry[at] as u32));
    let values = wide().map(|entry| entry[2] as f32).collect();
    let matrix = SparseMatrix::from_entries(&part(0), part(1), values, SHAPE).unwrap();
    frame.apply_sparse(&matrix, &Resources::new()).unwrap().coordinates().to_vec()
}

/// An archive of a layout, and of arrays of whole numbers by name.
pub fn scipy(layout: &str, parts: &[(&str, Vec<usize>)]) -> Vec<u8> {
    let array = |values: &[usize]| {
        npy("'<i4'", false, &format!("({},)", values.len()), values.iter().flat_map(|&x| (x as i32).to_le_bytes()))
    };
    let mut files = Vec::from_iter(parts.iter().map(|(name, values)| (format!("{name}.npy"), array(values))));
    files.push(("format.npy".into(), npy("'|S3'", false, "()", layout.bytes())));
    arrays::zip(&Vec::from_iter(files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]))))
}

pub fn small_scipy(starts: [usize; 3], places: [usize; 3]) -> Vec<u8> {
    scipy(
        "csr",
        &[("shape", vec![2, 3]), ("indptr", starts.into()), ("indices", places.into()), ("data", vec![4, 5, 6])],
    )
}

#[test]
fn a_narrow_matrix_is_a_table() {
    assert_points("-", MARKET);
    assert_points("a.txt", MARKET.replace('\n', "\r\n").to_uppercase());
    assert_points("-", "%%MatrixMarket matrix array real general\n3 3\n1.5\n3\n0\n-2\n4.5\n7\n0.25\n-1\n2.5");
    let exact = read("-", "%%MatrixMarket matrix coordinate real general\n2 1 1\n2 1 0.1\n").unwrap();
    assert_eq!(exact.coordinates(), [0.0, 0.1]);
    let pattern = read("-", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n").unwrap();
    assert_eq!(pattern.coordinates(), [0.0, 1.0, 0.0, 0.0]);
    assert_eq!(read("-", small_scipy([0, 2, 3], [2, 0, 1])).unwrap().coordinates(), [5.0, 0.0, 4.0, 0.0, 6.0, 0.0]);
}

#[test]
fn a_wide_matrix_is_projected_in_every_layout() {
    let mut by_columns = Vec::from_iter(wide());
    by_columns.sort_by_key(|entry| entry[1]);
    let compressed = |layout: &str, entries: &[[usize; 3]], outer: usize| {
        let starts = (0..=SHAPE[outer]).map(|line| entries.partition_point(|entry| entry[outer] < line)).collect();
        let part = |at: usize| entries.iter().map(|entry| entry[at]).collect();
        scipy(layout, &[("shape", SHAPE.into()), ("indptr", starts), ("indices", part(1 - outer)), ("data", part(2))])
    };
    let part = |at: usize| wide().map(|entry| entry[at]).collect();
    let expected = projected(Frame::new());
    for file in [
        wide_market("", [0, 1]).into_bytes(),
        compressed("csr", &Vec::from_iter(wide()), 0),
        compressed("csc", &by_columns, 1),
        scipy("coo", &[("shape", SHAPE.into()), ("row", part(0)), ("col", part(1)), ("data", part(2))]),
    ] {
        assert_eq!(read("-", file).unwrap().coordinates(), expected);
    }
    let (cloud, unit) = (read("-", wide_market("", [0, 1])).unwrap(), Frame::new().normalize(Normalization::Unit));
    assert_eq!(unit.apply(cloud, &Resources::new()).unwrap().coordinates(), projected(unit));
    let chosen = Reader::new().columns(["0", "6"]).read_from(wide_market("", [0, 1]).as_bytes(), "-").unwrap();
    assert_eq!((chosen.point(0), chosen.point(1)), (&[1.0, 1.0][..], &[0.0, 0.0][..]));
}

#[test]
fn the_cells_of_10x_genomics_are_columns() {
    let (folder, turned) = (tempfile::tempdir().unwrap(), wide_market("", [1, 0]));
    let (path, expected) = (folder.path().join("day3_matrix.mtx"), projected(Frame::new()));
    std::fs::write(&path, &turned).unwrap();
    assert_eq!(Reader::new().read(&path).unwrap().len(), SHAPE[1]);
    assert_eq!(Reader::new().transpose(true).read(&path).unwrap().coordinates(), expected);
    std::fs::write(folder.path().join("day3_barcodes.tsv"), "ACGT-1\n".repeat(SHAPE[0])).unwrap();
    for cloud in [Reader::new().read(&path), read("-", wide_market("%metadata_json: {}\n", [1, 0]))] {
        assert_eq!(cloud.as_ref().unwrap().coordinates(), expected);
        assert_note(&cloud.unwrap(), "`transpose = false`");
    }
    assert_eq!(Reader::new().transpose(false).read(&path).unwrap().len(), SHAPE[1]);
}

#[test]
fn a_symmetric_matrix_is_of_pairs() {
    let distances = |text: &str| Reader::new().distances(true).read_from(text.as_bytes(), "-");
    let lower = "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n3 1 2\n3 2 3\n";
    for text in [lower, "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n2\n0\n3\n0\n"] {
        assert_refused("-", text, "`distances`");
        assert_eq!(distances(text).unwrap().coordinates(), [0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 2.0, 3.0, 0.0]);
    }
    assert!(distances(&lower.replace("3 3 3\n2 1 1", "3 3 2")).unwrap_err().to_string().contains("missing"));
    assert_refused("-", lower.replace("3 3 3", "300 300 3"), "pairs of points");
}

#[test]
fn damaged_matrices() {
    for (from, to, cause) in [
        ("3 3 9", "3 3 10", "truncated"),
        ("3 3 9", "3 3 8", "line 13"),
        ("3 3 9", "3 3", "line 4"),
        ("3 3 9", "3 99999999999 9", "limit"),
        ("3 2 7", "4 2 7", "line 11"),
        ("3 2 7", "0 2 7", "line 11"),
        ("3 2 7", "3 2 nan", "row 2"),
        ("real", "complex", "complex"),
    ] {
        assert_refused("a.mtx", MARKET.replace(from, to), cause);
    }
    for (starts, places) in [([0, 2, 4], [0, 1, 2]), ([0, 4, 3], [0, 1, 2]), ([0, 2, 3], [0, 3, usize::MAX])] {
        assert_refused("a.npz", small_scipy(starts, places), "not fit");
    }
    assert_refused("a.npz", scipy("dia", &[("shape", vec![2, 3]), ("data", vec![1])]), "tocsr");
}
