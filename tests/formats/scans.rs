//! Scans and molecules.

use crate::shapes::rows;
use crate::{POINTS, assert_note, assert_points, assert_refused, read};

pub fn pcd(encoding: &str) -> Vec<u8> {
    let header = format!(
        "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z h\nSIZE 4 4 4 1\nTYPE F F F U\nCOUNT 1 1 1 4\nWIDTH 3\nHEIGHT 1\n\
         POINTS 3\nDATA {encoding}\n"
    );
    let floats = |values: Vec<f64>| values.into_iter().flat_map(|x| (x as f32).to_le_bytes()).collect::<Vec<u8>>();
    let data = match encoding {
        "ascii" => rows("{} 9 9 9 9").into_bytes(),
        "binary" => POINTS.chunks(3).flat_map(|point| [floats(point.to_vec()), vec![9; 4]].concat()).collect(),
        _ => {
            // Three runs of 12 literal bytes, one literal 9, and a copy of 11 bytes from one byte back.
            let axis = |at: usize| [vec![11], floats(POINTS.into_iter().skip(at).step_by(3).collect())].concat();
            [vec![44, 0, 0, 0, 48, 0, 0, 0], axis(0), axis(1), axis(2), vec![0, 9, 7 << 5, 2, 0]].concat()
        }
    };
    [header.into_bytes(), data].concat()
}

#[test]
fn pcd_in_its_encodings() {
    for encoding in ["ascii", "binary", "binary_compressed"] {
        let cloud = assert_points("-", pcd(encoding));
        assert_eq!((cloud.attributes()[3].name(), cloud.attributes()[3].numbers()), ("h_3", Some(&[9.0; 3][..])));
    }
}

#[test]
fn only_a_depth_image_may_have_gaps() {
    let gap = String::from_utf8(pcd("ascii")).unwrap().replace("3 4.5 -1", "nan nan nan");
    assert_refused("a.pcd", &gap, "line 12");
    assert_eq!(read("a.pcd", gap.replace("WIDTH 3\nHEIGHT 1", "WIDTH 1\nHEIGHT 3")).unwrap().skipped_rows(), [1]);
}

pub fn pdb() -> String {
    let atom = |p: &[f64]| {
        format!("ATOM      1  CA  GLY A   7    {:8.3}{:8.3}{:8.3}  1.00 20.50           C\n", p[0], p[1], p[2])
    };
    format!("MODEL        1\n{}TER\nENDMDL\n", POINTS.chunks(3).map(atom).collect::<String>()).repeat(2)
}

pub fn cif() -> String {
    let items = ["group_PDB", "label_atom_id", "Cartn_x", "Cartn_y", "Cartn_z", "B_iso_or_equiv", "pdbx_PDB_model_num"];
    let items = items.map(|item| format!("_atom_site.{item}\n")).concat();
    let models = rows("ATOM \"CA\" {} 20.5 1") + &rows("ATOM O5' {}\n? 2");
    format!("data_a\n_struct.title\n;_atom_site.id\nin a text\n;\nloop_\n{items}{models}#\n")
}

#[test]
fn a_structure_gives_the_atoms_of_its_first_model() {
    for text in [pdb(), cif()] {
        let cloud = assert_points("-", text);
        let column = |name: &str| cloud.attributes().iter().find(|column| column.name() == name).unwrap();
        assert_eq!(column("atom").texts().unwrap(), ["CA"; 3]);
        assert_eq!(column("b_factor").numbers().unwrap(), [20.5; 3]);
        assert_note(&cloud, "first model");
    }
}

#[test]
fn an_atom_is_at_its_likeliest_location() {
    let place = |letter: char, x: f64, occupancy: f64| {
        format!("ATOM      1  CA {letter}SER A   7    {x:8.3}   0.000   0.000{occupancy:6.2} 20.50           C\n")
    };
    let text = [place('A', 1.0, 0.3), place('B', 2.0, 0.7), place(' ', 3.0, 1.0).replace("CA", "CB")].concat();
    let cloud = read("a.pdb", &text).unwrap();
    assert_eq!((cloud.point(0)[0], cloud.len(), cloud.skipped_rows()), (2.0, 2, &[0][..]));
    assert_eq!(boxfilt_gpu::Reader::new().extra_rows(true).read_from(text.as_bytes(), "-").unwrap().len(), 3);
}

#[test]
fn a_pcd_field_of_count_0_has_no_values() {
    let text = String::from_utf8(pcd("ascii")).unwrap();
    assert_points("-", text.replace("COUNT 1 1 1 4", "COUNT 1 1 1 0").replace(" 9 9 9 9", ""));
}

#[test]
fn a_stray_value_does_not_end_a_model() {
    assert_refused("a.cif", cif().replacen("20.5 1", "20.5 1 extra", 1), "does not fit");
}

#[test]
fn pdb_coordinates_may_touch_but_not_shift() {
    let touching = pdb().replace("   1.500  -2.000   0.250", "-101.500-102.0001000.250");
    assert_eq!(read("a.pdb", touching).unwrap().point(0), [-101.5, -102.0, 1000.25]);
    assert_refused("a.pdb", pdb().replace("   1.500", "1.500"), "line 2");
}

#[test]
fn tinker_files() {
    let atoms = "  1  C  1.5 -2.0 0.25  1  2  3\n  2  HA  3.0 4.5 -1.0  5  1\n  3  O  0.0 7.0 2.5  6\n";
    for top in ["3 a title\n", "3\n", "3 boxed\n 20.0 20.0 20.0 90.0 90.0 90.0\n"] {
        assert_points("a.xyz", format!("{top}{atoms}"));
        crate::assert_note(&assert_points("-", format!("{top}{atoms}").repeat(2)), "first frame");
    }
}
