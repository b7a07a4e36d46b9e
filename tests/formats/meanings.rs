//! What a table's columns and its shape mean.

use boxfilt_gpu::{Cloud, Reader};

use crate::{assert_note, assert_refused, read};

const ROWS: usize = 48;

/// The points of a ring, in no order.
fn ring(row: usize) -> [f64; 2] {
    let angle = 2.4 * row as f64 + 0.1;
    [angle.cos(), angle.sin()].map(|x| (1e4 * x).round() / 1e3 + 0.0005)
}

fn table(header: &str, line: impl Fn(usize, String) -> String) -> String {
    let rows = (0..ROWS).map(|row| line(row, format!("{},{}", ring(row)[0], ring(row)[1])) + "\n");
    header.to_owned() + &rows.collect::<String>()
}

#[track_caller]
fn assert_ring(text: &str) -> Cloud {
    let cloud = read("-", text).unwrap();
    assert_eq!(cloud.coordinates(), (0..ROWS).flat_map(ring).collect::<Vec<_>>(), "{text}");
    cloud
}

#[test]
fn ids_labels_times_and_colours_are_attributes() {
    for text in [
        table("sample_id,a,b\n", |row, xy| format!("{},{xy}", 900 + 7 * row)),
        table("a,b,Cluster\n", |row, xy| format!("{xy},{}", row % 4)),
        table("time (s),a,b\n", |row, xy| format!("{row}.5,{xy}")),
        table("x,y,intensity\n", |row, xy| format!("{xy},{}.5", row * 37 % 101)),
        table("x,y,red,green,blue\n", |row, xy| format!("{xy},{row},200,7")),
        table("x,y,phase\n", |row, xy| format!("{xy},{}", row * row % 3)),
        table("x0,x1,y\n", |row, xy| format!("{xy},{}", row * row % 3)),
        table("particle,x,y\n", |row, xy| format!("{},{xy}", 900 + row * row)),
        table("Zeit,x,y\n", |row, xy| format!("{row}.5,{xy}")),
        table("", |row, xy| format!("{},{xy}", row + 1)),
        table("", |row, xy| format!("{xy},{}", row * row % 3)),
        table("", |row, xy| format!("{xy},{row},200,7")),
    ] {
        assert_note(&assert_ring(&text), "`columns` overrides this");
    }
}

#[test]
fn plain_measurements_are_all_kept() {
    for name in ["age", "weight", "lipid", "children", "reaction time", "T", "wavelength"] {
        let cloud = read("-", table(&format!("a,b,{name}\n"), |row, xy| format!("{xy},{}", row * 37 % 11))).unwrap();
        assert_eq!((cloud.dimension(), cloud.messages()), (3, &[][..]), "{name}");
    }
    let grid: String = (0..ROWS).map(|row| format!("{},{},{}\n", row % 4, row / 4 % 4, row / 16)).collect();
    assert_eq!(read("-", grid).unwrap().dimension(), 3);
}

#[test]
fn a_few_long_rows_are_the_axes() {
    let line = |axis: usize| Vec::from_iter((0..ROWS).map(|row| ring(row)[axis].to_string())).join(",");
    for text in [format!("{}\n{}\n", line(0), line(1)), format!("x,{}\ny,{}\n", line(0), line(1))] {
        assert_note(&assert_ring(&text), "`transpose = false`");
        assert_eq!(Reader::new().transpose(false).read_from(text.as_bytes(), "-").unwrap().len(), 2);
    }
    let doubtful = format!("{0},{1},{0}\n{1},{0},{0}\n", line(0), line(1)).repeat(3);
    assert_refused("-", &doubtful, "`transpose = true` if each column is a point, or `transpose = false`");
    assert_eq!(Reader::new().transpose(true).read_from(doubtful.as_bytes(), "-").unwrap().dimension(), 6);
}

#[test]
fn a_picture_is_told_from_a_table_of_counts() {
    let dimension = |value: &dyn Fn(usize, usize) -> usize| {
        let values = (0..64 * 64).map(|at| value(at / 64, at % 64) as f64).collect();
        Reader::new().read_array(&[64, 64], &[], values).unwrap().dimension()
    };
    assert_eq!(
        dimension(&|y, x| 200 * usize::from((300..600).contains(&(x.abs_diff(32).pow(2) + y.abs_diff(32).pow(2))))),
        2
    );
    // Four kinds of row in turn, each with its own columns, and with totals that vary.
    assert_eq!(dimension(&|row, column| (3 + row * 7 % 4) * if row / 16 == column / 16 { 20 } else { 1 }), 64);
}

#[test]
fn octave_s_matrices_are_not_joined() {
    let matrix = |name: &str| format!("# name: {name}\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 5\n\n\n");
    assert_eq!(read("a.txt", matrix("A")).unwrap().coordinates(), [1.0, 2.0, 3.0, 5.0]);
    assert_refused("a.txt", matrix("A") + &matrix("B"), "`array`");
}
