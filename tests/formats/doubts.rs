//! Tables that can be read in two ways: a plain one is read and says so, and a doubtful one is refused.

use boxfilt_gpu::Reader;

use crate::{assert_note, assert_refused, read};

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
        (table("x,y\n", |_, xy| xy, &format!("{x},{y}\n")), "total"),
        (table("x,y\n", |_, xy| xy, "\nSource: a survey of 2020\n"), "Source"),
        (table("30,2\n", |_, xy| xy, ""), "line 1"),
        (table("30,2,red,blue\n", |row, xy| format!("{xy},{}", row * row % 3), ""), "size of the table"),
        (table("2\n30\n", |_, xy| xy, ""), "line 1"),
    ] {
        let cloud = read("-", &text).unwrap();
        assert_eq!(cloud.coordinates(), (0..ROWS).flat_map(point).collect::<Vec<_>>(), "{text}");
        assert_note(&cloud, cause);
    }
}

#[test]
fn last_rows_that_may_be_a_summary_need_a_choice() {
    let [x, y] = [0, 1].map(|axis| (0..ROWS).map(|row| point(row)[axis]).sum::<f64>());
    for text in [
        table("x,y\n", |_, xy| xy, &format!("{:.2},{:.2}\n", x / 30.0, y / 30.0)),
        table("name,x,y\n", |row, xy| format!("p{row},{xy}"), "Max,3,4\n"),
    ] {
        assert_refused("-", &text, "`extra_rows = false` to leave them out, or `extra_rows = true`");
        let rows = |keep: bool| Reader::new().extra_rows(keep).read_from(text.as_bytes(), "-").unwrap().len();
        assert_eq!([rows(false), rows(true)], [ROWS, ROWS + 1]);
    }
    assert_eq!(read("-", table("x,y\n", |_, xy| xy, "")).unwrap().messages(), []);
}

#[test]
fn points_may_part_thousands() {
    let sure = read("-", "x;y\n1.190;2.500\n585;12.000\n3.010;1.234.567\n").unwrap();
    assert_eq!(sure.coordinates(), [1190.0, 2500.0, 585.0, 12_000.0, 3010.0, 1_234_567.0]);
    for text in ["1.234,5;2,25\n7.000;8\n", "\"1,234.5\",2.25\n\"7,000\",8\n", "1\u{a0}234,5;2,25\n7\u{a0}000;8\n"] {
        assert_eq!(read("-", text).unwrap().coordinates(), [1234.5, 2.25, 7000.0, 8.0], "{text}");
    }
    let doubtful = "x;y\n1.191;2.503\n4.585;12.007\n";
    assert_refused("-", doubtful, "`decimal = .` for decimals, or `decimal = ,` for thousands");
    assert_eq!(Reader::new().decimal(',').read_from(doubtful.as_bytes(), "-").unwrap().point(0), [1191.0, 2503.0]);
}

#[test]
fn only_a_column_that_mixes_lengths_shows_thousands_between_tabs_or_blanks() {
    for gap in ["\t", " "] {
        let text = |rows: &str| format!("x,y\n1.191,2.503\n4.585,12.007\n{rows}").replace(',', gap);
        assert_eq!(read("-", text("")).unwrap().messages(), []);
        assert_refused("-", text("585,3.001\n"), "thousands");
    }
    let quoted = "x,y\n\"40,005\",\"30,027\"\n";
    assert_refused("-", quoted, "`decimal = .` for thousands");
    assert_eq!(Reader::new().decimal('.').read_from(quoted.as_bytes(), "-").unwrap().point(0), [40_005.0, 30_027.0]);
}

#[test]
fn a_first_row_of_rounder_numbers_may_be_a_header() {
    let notes = |top: &str| {
        read("-", table(top, |row, xy| format!("{xy},{}.125", row * 3 % 7), ""))
            .unwrap()
            .messages()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_refused("-", table("5,10,20\n", |row, xy| format!("{xy},{}.125", row % 7), ""), "`header = false`");
    for top in ["3,12,4\n", "0.5,1.0,1.5\n", "0,2,5\n"] {
        assert!(notes(top).concat().contains("if it names the columns"), "{top}");
    }
    for top in ["0,0,0\n", "10,0,0\n", "10,0,2\n", "2.5,1.5,3.5\n", "1.25,2.75,3.125\n"] {
        assert_eq!(notes(top), [""; 0], "{top}");
    }
    assert!(
        !read("-", table("30,2\n", |_, xy| xy, ""))
            .unwrap()
            .messages()
            .iter()
            .any(|note| note.to_string().contains("as a point"))
    );
}

#[test]
fn counts_and_spreads_are_summaries_too() {
    let named = |bottom: &str| read("-", table("name,x,y\n", |row, xy| format!("p{row},{xy}"), bottom)).unwrap();
    let means = [0, 1].map(|axis| (0..ROWS).map(|row| point(row)[axis]).sum::<f64>() / 30.0);
    let squares = |axis: usize| (0..ROWS).map(|row| (point(row)[axis] - means[axis]).powi(2)).sum::<f64>();
    let errors = format!("{:.3},{:.3}", (squares(0) / 29.0 / 30.0).sqrt(), (squares(1) / 29.0 / 30.0).sqrt());
    let all = format!("Mean,{:.3},{:.3}\nSEM,{errors}\nN,30,30\n", means[0], means[1]);
    for bottom in [all, "N,30,30\n".into(), format!("SEM,{errors}\n"), format!("SE,{errors}\n")] {
        assert_eq!(named(&bottom).len(), ROWS, "{bottom}");
        assert_note(&named(&bottom), "skipped the summary");
    }
    assert_note(&named(",30,30\n"), "the count of those above");
    // Nitrogen.
    assert_eq!(named("N,3,4\n").messages().len(), 1);

    let signed = (0..ROWS).map(|row| [0, 1].map(|axis| point(row)[axis] - means[axis] + 0.01));
    let rows: String = signed.map(|[x, y]| format!("{x},{y}\n")).collect();
    assert_note(&read("-", rows + "0.3,0.3\n").unwrap(), "the total of those above");
}

#[test]
fn colours_and_normals_are_known_by_their_usual_names() {
    let cloud = |names: &str| {
        let more = ",0.5".repeat(names.split(',').count() - 2);
        read("-", table(&format!("{names}\n"), |_, xy| xy + &more, "")).unwrap()
    };
    for names in [
        "//X,Y,Z,Rf,Gf,Bf,Nx,Ny,Nz",
        "Points:0,Points:1,Points:2,Normals:0,Normals:1,Normals:2",
        "Points_0,Points_1,Points_2,Points_Magnitude,RGBA_0,RGBA_1,RGBA_2,RGBA_3",
        "p.x,p.y,p.z,normal_0,normal_1,normal_2",
        "vertex.x,vertex.y,vertex.z,vertex.nx,vertex.ny,vertex.nz",
        "X (m),Y (m),Z (m),NormalX,NormalY,NormalZ,diffuse_red,diffuse_green,diffuse_blue",
        "pos[0],pos[1],pos[2],color.r,color.g,color.b,color.a",
    ] {
        assert_eq!(cloud(names).dimension(), 3, "{names}");
        assert_note(&cloud(names), "set aside columns that are not coordinates");
    }
    assert_eq!(cloud("x,y,r,g,b").dimension(), 2);
    for names in ["r,g,b", "x,y,z,vx,vy,vz", "x,y,z,n0,n1,n2"] {
        assert_eq!(cloud(names).messages(), [], "{names}");
    }
}
