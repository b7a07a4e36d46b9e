//! Tables that can be read in two ways: each gets the likelier reading, and a note that names the cause.

use boxfilt_gpu::Reader;

use crate::{assert_note, read};

const ROWS: usize = 30;

fn point(row: usize) -> [f64; 2] {
    [(row * 7 % 11) as f64 + 0.5, (row * 5 % 13) as f64 + 0.25]
}

/// `line` makes a row from its number and its coordinates.
fn table(top: &str, line: impl Fn(usize, String) -> String, bottom: &str) -> String {
    let rows = (0..ROWS).map(|row| line(row, format!("{},{}", point(row)[0], point(row)[1])) + "\n");
    format!("{top}{}{bottom}", rows.collect::<String>())
}

#[test]
fn what_is_surely_no_point_or_coordinate_is_left_out() {
    let [x, y] = [0, 1].map(|axis| (0..ROWS).map(|row| point(row)[axis]).sum::<f64>());
    let named = |row: usize, xy: String| format!("p{row},{xy}");
    for (text, cause) in [
        (table("place,2000,2010\n", named, ""), "as names"),
        (table("timestamp,x,y\n", |row, xy| format!("{},{xy}", 1_700_000_000 + 60 * row), ""), "timestamp"),
        (table("lon,lat,date\n", |row, xy| format!("{xy},{}", 20240101 + row), ""), "date"),
        (table("PointID,x,y\n", |row, xy| format!("{},{xy}", 500 + 3 * row), ""), "PointID"),
        (table("name,x,y\n", named, &format!("Total,{x},{y}\nMean,{},{}\n", x / 30.0, y / 30.0)), "Total"),
        (table("id,x,y\n", |row, xy| format!("{row},{xy}"), &format!("Total,{x},{y}\n")), "Total"),
        (table("x,y\n", |_, xy| xy, "\nSource: a survey of 2020\n"), "Source"),
        (table("30,2\n", |_, xy| xy, ""), "line 1"),
        (table("2\n30\n", |_, xy| xy, ""), "line 1"),
    ] {
        let cloud = read("-", &text).unwrap();
        assert_eq!(cloud.coordinates(), (0..ROWS).flat_map(point).collect::<Vec<_>>(), "{text}");
        assert_note(&cloud, cause);
    }
}

#[test]
fn what_may_be_data_is_kept() {
    let [x, y] = [0, 1].map(|axis| (0..ROWS).map(|row| point(row)[axis]).sum::<f64>());
    for (text, shape, cause) in [
        (table("t,x,y\n", |row, xy| format!("{row}.5,{xy}"), ""), (ROWS, 3), "times"),
        (table("a,b,sample_id\n", |row, xy| format!("{xy},{}", 9 * row), ""), (ROWS, 3), "sample_id"),
        (table("x,y,key\n", |row, xy| format!("{xy},{}", 9 * row), ""), (ROWS, 3), "key"),
        (table("30,2,red,blue\n", |row, xy| format!("{xy},{}", row % 2), ""), (ROWS, 3), "size of the table"),
        (table("30,3,\na,b,c\n", |row, xy| format!("{xy},{}", row % 2), ""), (ROWS, 3), "size of the table"),
        (table("x,y\n", |_, xy| xy, &format!("{:.2},{:.2}\n3,4\n", x / 30.0, y / 30.0)), (ROWS + 2, 2), "mean"),
        (table("x,y\n", |_, xy| xy, &format!("{x},{y}\n")), (ROWS + 1, 2), "total"),
        (table("name,x,y\n", |row, xy| format!("p{row},{xy}"), "Max,3,4\n"), (ROWS + 1, 2), "Max"),
    ] {
        let cloud = read("-", &text).unwrap();
        assert_eq!((cloud.len(), cloud.dimension()), shape, "{text}");
        assert_note(&cloud, cause);
    }
    assert_eq!(read("-", table("x,y\n", |_, xy| xy, "")).unwrap().notes(), [""; 0]);
}

#[test]
fn points_may_part_thousands() {
    let sure = read("-", "x;y\n1.190;2.500\n585;12.000\n3.010;1.234.567\n").unwrap();
    assert_eq!(sure.coordinates(), [1190.0, 2500.0, 585.0, 12_000.0, 3010.0, 1_234_567.0]);
    for text in ["1.234,5;2,25\n7.000;8\n", "\"1,234.5\",2.25\n\"7,000\",8\n", "1\u{a0}234,5;2,25\n7\u{a0}000;8\n"] {
        assert_eq!(read("-", text).unwrap().coordinates(), [1234.5, 2.25, 7000.0, 8.0], "{text}");
    }
    let doubtful = "x;y\n1.191;2.503\n4.585;12.007\n";
    assert_eq!(read("-", doubtful).unwrap().point(0), [1.191, 2.503]);
    assert_note(&read("-", doubtful).unwrap(), "thousands");
    assert_eq!(Reader::new().decimal(',').read_from(doubtful.as_bytes(), "-").unwrap().point(0), [1191.0, 2503.0]);
}
