use boxfilt_gpu::Reader;

use crate::{POINTS, assert_note, assert_points, assert_refused, read};

/// A line for each point, with `{}` standing for its coordinates.
pub fn rows(pattern: &str) -> String {
    POINTS.chunks(3).map(|p| pattern.replace("{}", &format!("{} {} {}", p[0], p[1], p[2])) + "\n").collect()
}

fn ply_header(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment a b\nelement face 1\nproperty list uchar short vertex_indices\n\
         element vertex 3\nproperty uchar red\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
    )
}

pub fn text_ply() -> String {
    ply_header("ascii") + "3 0 1 2\n" + &rows("9 {}")
}

pub fn binary_ply(order: &str, bytes: fn(f32) -> [u8; 4]) -> Vec<u8> {
    let mut file = ply_header(&format!("binary_{order}_endian")).into_bytes();
    file.extend([3, 0, 0, 0, 0, 0, 0]);
    for point in POINTS.chunks(3) {
        file.push(9);
        file.extend(point.iter().flat_map(|&x| bytes(x as f32)));
    }
    file
}

pub fn text_stl() -> String {
    let facet = format!("facet normal 0 0 1\n outer loop\n{} endloop\nendfacet\n", rows("  vertex {}"));
    format!("solid a\n{facet}{}endsolid a\n", facet.replace("vertex 0", "vertex -0"))
}

pub fn binary_stl() -> Vec<u8> {
    let corners: Vec<u8> = POINTS.into_iter().flat_map(|x| (x as f32).to_le_bytes()).collect();
    let triangle = [&[0; 12], &corners[..], &[0; 2]].concat();
    [format!("{:80}", "solid a").as_bytes(), &[2, 0, 0, 0], &triangle, &triangle].concat()
}

pub fn text_shapes() -> Vec<String> {
    vec![
        text_ply().replace('\n', "\r\n"),
        text_ply().replace("uchar red", "uchar scan angle"),
        text_stl(),
        format!("# a\nmtllib a.mtl\n{}vn 0 0 1\nf 1//1 2//1 -1//1\n", rows("v {} 1 0 0")),
        format!("OFF\n3 1 0\n{}3 0 1 2\n", rows("{}")),
        format!("OFF\n3, 0, 0\n{}", rows("{}").replace(' ', ", ")),
        format!("OFF3 0 0\n{}", rows("{} # a")),
        format!("COFF\n\n3 0 0\n{}", rows("{} 255 0 0 255")),
        format!("# a\nnOFF\n3\n3 0 0\n{}", rows("{}")),
        format!("3\n\n{}", rows("C {}")),
        format!("OFF\n3 2 0\n{}3\n0 1\n2\n3 2 1\n0 255 0 0\n", rows("{}")),
        format!("OFF\n3 2 0\n{}3 0 1 2 3 2 1 0\n", rows("{}")),
        rows("v {}").replacen(" -2", " \\\n -2", 1) + "f 1 2 \\\n 3\n",
        text_ply().replace("comment a b", "made by a scanner") + "3 2 1 0\n",
        format!("3\nProperties=id:I:1:type:I:1:pos:R:3:q:R:1\n{}", rows("7 2 {} 0.5")),
        format!("3\npbc=\"T T T\" Properties=velo:R:3:Z:I:1:pos:R:3\n{}", rows("0.1 0.2 0.3 8 {}")),
    ]
}

pub fn binary_off() -> Vec<u8> {
    let mut file = b"OFF BINARY\n".to_vec();
    file.extend([3, 1, 0].into_iter().flat_map(u32::to_be_bytes));
    file.extend(POINTS.into_iter().flat_map(|x| (x as f32).to_be_bytes()));
    file.extend([3, 0, 1, 2, 0].into_iter().flat_map(u32::to_be_bytes));
    file
}

#[test]
fn shapes_are_known_by_their_content() {
    for text in text_shapes() {
        assert_points("-", text);
    }
    assert_points("-", binary_stl());
    assert_points("-", binary_off());
    assert_points("-", binary_ply("big", f32::to_be_bytes));
    let cloud = assert_points("-", binary_ply("little", f32::to_le_bytes));
    assert_eq!((cloud.attributes()[0].name(), cloud.attributes()[0].numbers()), ("red", Some(&[9.0; 3][..])));
}

#[test]
fn properties_can_be_chosen() {
    let cloud = Reader::new().columns(["z", "red"]).read_from(text_ply().as_bytes(), "-").unwrap();
    assert_eq!(cloud.point(0), [0.25, 9.0]);
}

#[test]
fn noff_has_any_dimension() {
    assert_eq!(read("a.off", "nOFF\n4 1 0 0\n1 2 3 4\n").unwrap().point(0), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn xyz_in_its_styles() {
    assert_note(&assert_points("a.XYZ", rows("{} 200 30 30")), "set aside");
    assert_points("a.pts", format!("3\n{}", rows("{} 7")));
    assert_points("a.xyz", format!("3\nwater\n{}", rows("8 {}")));
    assert_points("a.xyz", format!("3\n10.0 10.0 10.0\n{}", rows("8 {} -0.5")));
    assert_points("a.xyz", format!("//X Y Z\n3\n{}", rows("{}")));
    let scans = format!("2\n{}", rows("{} 7")).replace("\n0 7", "\n1\n0 7");
    assert_refused("a.txt", &scans, "`format = xyz`");
    assert_note(&assert_points("a.pts", scans), "2 scans");
    let frames = assert_points("a.xyz", format!("3\nE = -1.5\n{}", rows("Si {} 0.1")).repeat(2));
    assert_eq!(frames.attributes()[0].texts().unwrap(), ["Si"; 3]);
    assert_note(&frames, "first frame");
}

#[test]
fn extended_xyz_gives_its_periodic_box() {
    let file = |comment: &str| format!("3\n{comment}\n{}", rows("Ar {}"));
    let (lattice, edges) = ("Lattice=\"9 0 0 1.0 8 0 0 0 7e0\"", [[9.0, 0.0, 0.0], [1.0, 8.0, 0.0], [0.0, 0.0, 7.0]]);
    for (comment, periodic) in [
        (format!("{lattice} Properties=species:S:1:pos:R:3"), &edges[..]),
        (format!("pbc=\"T T F\" {lattice}"), &edges[..2]),
        (format!("{lattice} pbc=\"F F F\""), &[]),
        ("lattice=[[9, 0, 0], [1, 8, 0], [0, 0, 7]] pbc=[False, True, True]".into(), &edges[1..]),
        ("fcc, lattice = 5.26".into(), &[]),
    ] {
        assert_eq!(assert_points("-", file(&comment)).periods(), periodic, "{comment}");
    }
    let plane = Reader::new().columns(["z", "x"]).read_from(file(lattice).as_bytes(), "-").unwrap();
    assert_eq!(plane.periods(), [[0.0, 9.0], [7.0, 0.0]]);
    assert_refused("-", file(&lattice.replace(" 7e0", "")), "nine numbers");
}

#[test]
fn damaged_shapes() {
    for (name, text, cause) in [
        ("a.off", "OFF\n4000000000 0 0\n0 0 0\n".to_owned(), "truncated"),
        ("a.off", format!("OFF\n3 2 0\n{}3 0 1 2\n", rows("{}")), "truncated"),
        ("a.off", format!("OFF\n2 0 0\n{}", rows("{}")), "more lines"),
        ("a.ply", text_ply().replace("vertex 3", "vertex 4000000000"), "truncated"),
        ("a.ply", text_ply().replace("vertex 3", "vertex 2"), "more data"),
        ("a.ply", text_ply().replace("4.5", "nan"), "line 14, column \"y\""),
        ("a.obj", "v 1 2 3\nv 1 2.o 3\n".to_owned(), "line 2"),
        ("a.obj", "v 1 2 3\nv 1 2\n".to_owned(), "line 2"),
        ("a.stl", text_stl().replace("endsolid a\n", ""), "truncated"),
        ("a.xyz", format!("4\nwater\n{}", rows("O {}")), "truncated"),
    ] {
        assert_refused(name, text, cause);
    }
}
