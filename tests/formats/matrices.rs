//! Distance matrices and images.

use boxfilt_gpu::{ErrorKind, Reader};

use crate::{assert_note, npy};

const PLACES: [f64; 6] = [0.0, 9.5, 1.0, 20.0, 3.25, 14.0];

/// The entries for which `keep(row, column)` holds.
fn matrix(keep: fn(usize, usize) -> bool, delimiter: &str, ending: &str) -> String {
    let entry = |i: usize, j: usize| (PLACES[i] - PLACES[j]).abs().to_string();
    let row = |i: usize| (0..6).filter(|&j| keep(i, j)).map(|j| entry(i, j)).collect::<Vec<_>>().join(delimiter);
    (0..6).map(|i| row(i) + ending).collect()
}

#[test]
fn every_layout_of_distances_gives_the_square_matrix() {
    let square = matrix(|_, _| true, ",", "\n");
    let named: String = square.lines().zip('a'..).map(|(row, name)| format!("{name},{row}\n")).collect();
    let numbered: String = square.lines().zip(0..).map(|(row, name)| format!("{name},{row}\n")).collect();
    let blank = |keep: fn(usize, usize) -> bool, gap: &str| -> String {
        let cells = |(i, row): (usize, &str)| {
            row.split(',').enumerate().map(|(j, x)| if keep(i, j) { x } else { gap }).collect::<Vec<_>>().join(",")
                + "\n"
        };
        square.lines().enumerate().map(cells).collect()
    };
    let expected: Vec<f64> = PLACES.iter().flat_map(|a| PLACES.map(|b| (a - b).abs())).collect();
    for text in [
        square.clone(),
        square.replace(',', ";").replace('.', ","),
        format!(",a,b,c,d,e,f\n{named}"),
        format!(",0,1,2,3,4,5\n{numbered}"),
        format!("6\n{}", named.replace(',', " ")),
        blank(|i, j| j < i, "0"),
        blank(|i, j| j != i, "-"),
        blank(|i, j| j != i, "NA"),
        blank(|i, j| j != i, ""),
        blank(|i, j| j <= i, ""),
        blank(|i, j| j >= i, "NA"),
        matrix(|i, j| j < i, ",", ",\n"),
        matrix(|i, j| j < i, ";", "\n").replace('.', ","),
        matrix(|i, j| j <= i, " ", "\r\n"),
        matrix(|i, j| j > i, "\t", "\n"),
        matrix(|i, j| j >= i, ", ", "\n"),
        matrix(|i, j| j < i, " ", " "),
        matrix(|i, j| j > i, "\n", "\n"),
        format!(
            "6\n{}",
            matrix(|i, j| j < i, " ", "\n")
                .lines()
                .zip('a'..)
                .map(|(row, name)| format!("{name} {row}\n"))
                .collect::<String>()
        ),
        format!(
            ",a,b,c,d,e,f\n{}",
            blank(|i, j| j < i, "").lines().zip('a'..).map(|(row, name)| format!("{name},{row}\n")).collect::<String>()
        ),
    ] {
        let cloud = Reader::new().distances(true).read_from(text.as_bytes(), "-");
        assert_eq!(cloud.unwrap_or_else(|error| panic!("{text}{error}")).coordinates(), expected, "{text}");
    }
}

#[test]
fn faulty_distances_are_refused() {
    for (text, cause) in [
        ("1\n2,3\n4,5,6\n7,8,9\n", "line 4"),
        ("1\n2,3\n4,5,6\n7,8,x,9\n", "line 4"),
        ("1 2 3 4\n", "4 distances"),
        ("0,1,2\n1,0,3\n2,3,0\n4,4,4\n", "square"),
        ("0,1,2\n1,0,\n2,3,0\n", "line 2"),
    ] {
        let message = Reader::new().distances(true).read_from(text.as_bytes(), "-").unwrap_err().to_string();
        assert!(message.contains(cause), "{text}{message}");
    }
}

#[test]
fn pixels_weigh_what_they_stand_out_by() {
    let weights = |reader: Reader| {
        let cloud = reader.image(true).read_from(&b"0,0,7\n2,9,0\n"[..], "-").unwrap();
        assert_eq!(cloud.pixels(), Some((vec![2, 3], &[0.0, 0.0, 7.0, 2.0, 9.0, 0.0][..])));
        (cloud.coordinates().to_vec(), cloud.weights().unwrap())
    };
    assert_eq!(weights(Reader::new()), (vec![2.5, 0.5, 0.5, 1.5, 1.5, 1.5], vec![7.0, 2.0, 9.0]));
    assert_eq!(weights(Reader::new().background(2.0)), (vec![2.5, 0.5, 1.5, 1.5], vec![5.0, 7.0]));
    assert_eq!(weights(Reader::new().invert(true)).1, [9.0, 9.0, 2.0, 7.0, 9.0]);
    assert_eq!(weights(Reader::new().invert(true).background(1.0)).1, [1.0; 3]);
}

#[test]
fn a_volume_is_the_same_in_either_order() {
    // The one bright voxel is in slice 1, row 0 and column 2 of 2 × 3 × 5.
    for (fortran, bright) in [(false, 15 + 2), (true, 1 + 2 * 6)] {
        let file = npy("'|u1'", fortran, "(2, 3, 5)", (0..30).map(|at| u8::from(at == bright)));
        assert_eq!(Reader::new().image(true).read_from(&file[..], "-").unwrap().coordinates(), [2.5, 0.5, 1.5]);
    }
}

#[test]
fn images_without_a_clear_background() {
    let image = |values: [f64; 4]| Reader::new().image(true).read_array(&[2, 2], &[], values.to_vec());
    assert_note(&image([0.0; 4]).unwrap(), "blank");
    assert_eq!(image([0.0, f64::NAN, 0.0, 1.0]).unwrap().coordinates(), [1.5, 1.5]);
    assert_note(&image([9.0, 9.0, 9.0, 1.0]).unwrap(), "dark shapes on a background of 9");
    assert_eq!(Reader::new().invert(true).read_from(&b"1,2\n"[..], "-").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn only_the_diagonal_of_distances_may_be_missing() {
    let read = |file: &[u8]| Reader::new().distances(true).read_from(file, "-");
    let array = npy("'<f8'", false, "(2, 2)", [f64::NAN, 1.0, 1.0, f64::NAN].into_iter().flat_map(f64::to_le_bytes));
    assert_eq!(read(&array).unwrap().coordinates(), [0.0, 1.0, 1.0, 0.0]);
    assert!(read(b"-,1,2\n1,0,3\n2,3,0\n").is_err());
    assert_eq!(read(b",7,8,9\n7,0,1,2\n8,1,0,3\n9,2,3,0\n").unwrap().point(2), [2.0, 3.0, 0.0]);
    assert!(read(b"-,1,2\n1,-,3\n2,-,0\n").unwrap_err().to_string().contains("row 2, column 1"));
}
