use boxfilt_gpu::{ErrorKind, Reader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{arrays, gzip, read, scans, shapes, sparse};

fn clouds() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let finite = any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |x| x.is_finite());
    let value = prop_oneof![finite, -100.0..100.0, (-9..9).prop_map(f64::from)].boxed();
    (2..6_usize).prop_flat_map(move |width| vec(vec(value.clone(), width), 2..60))
}

fn cells(cloud: &[Vec<f64>]) -> Vec<Vec<String>> {
    cloud.iter().map(|row| row.iter().map(|x| format!("{x:?}")).collect()).collect()
}

fn join(cells: &[Vec<String>], header: bool, delimiter: &str, ending: &str) -> String {
    let names = header.then(|| (0..cells[0].len()).map(|at| format!("v{at}")).collect::<Vec<_>>());
    names.iter().chain(cells).map(|row| row.join(delimiter)).collect::<Vec<_>>().join(ending)
}

/// Each with an extension of its format.
fn binary_files() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("npy", arrays::plain()),
        ("npy", arrays::records()),
        ("npz", arrays::zip(&[("a.npy", &arrays::plain())])),
        ("npz", sparse::small_scipy([0, 2, 3], [2, 0, 1])),
        ("pgm", b"P5 3 2 255\n\0\x01\x02\x09\0\xff".to_vec()),
        ("mat", arrays::matlab_4()),
        ("mat", arrays::matlab_5(false)),
        ("mat", arrays::matlab_5(true)),
        ("stl", shapes::binary_stl()),
        ("ply", shapes::binary_ply("little", f32::to_le_bytes)),
        ("off", shapes::binary_off()),
        ("pcd", scans::pcd("binary")),
        ("pcd", scans::pcd("binary_compressed")),
    ]
}

fn files() -> Vec<(&'static str, Vec<u8>)> {
    let tables = [
        ",x,y\n0,1.5,\"2\"\n1,3,4\n",
        "Title\n\na;b;c\r\n1,5;2;\"d\ne\"\r\n",
        "# x y\n2\n1 2\n3 4\n",
        "#,2000,2010\n#1,1.190,2\n#2,3,4\nTotal,4.190,6\nSource: a survey\n",
        "0\n1,0\n2,3,0\n",
        "ncols 2\nnrows 2\nnodata_value -9\n1 2\n-9 4\n",
        "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 5\n",
        sparse::MARKET,
    ];
    let texts = shapes::text_shapes().into_iter().chain([scans::pdb(), scans::cif()]).chain(tables.map(String::from));
    let others = [("", gzip(b"1,2\n")), ("", scans::pcd("ascii")), ("pts", b"1\n1 2 3 4\n1\n5 6 7 8\n".to_vec())];
    texts.map(|text| ("", text.into_bytes())).chain(binary_files()).chain(others).collect()
}

fn readers() -> Vec<Reader> {
    let new = Reader::new;
    let chosen = [new().columns(["1", "0"]), new().weights("1"), new().distances(true), new().image(true)];
    [new(), new(), new(), new().skip_invalid(true), new().header(true)].into_iter().chain(chosen).collect()
}

#[test]
fn every_truncation_of_a_binary_file_is_refused() {
    for (extension, file) in binary_files() {
        // Cut inside its signature, a MATLAB file is a table of a name and a number.
        let shortest = if file.starts_with(b"MATLAB") { "MATLAB 5.0 MAT".len() } else { 0 };
        for length in shortest..file.len() {
            assert!(read(&format!("a.{extension}"), &file[..length]).is_err(), "{extension} cut to {length} bytes");
        }
    }
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn tables_return_the_numbers_written(
        cloud in clouds(),
        header: bool,
        (delimiter, mark) in select(vec![
            (",", "."), (", ", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", "."), (" ", ","),
        ]),
        ending in select(vec!["\n", "\r\n", "\r", "\n\n"]),
    ) {
        let read = read("-", join(&cells(&cloud), header, delimiter, ending).replace('.', mark)).unwrap();
        prop_assert_eq!((read.dimension(), read.coordinates()), (cloud[0].len(), &cloud.concat()[..]));
    }

    /// A form feed after a number is padding to the general parser only.
    #[test]
    fn the_fast_path_agrees_with_the_general_one(
        rows in vec(("[a1 ,.#%\"\\\\é]{0,4}", "\"?[0-9]{1,2}[.,]?[0-9]\"?"), 1..3),
        delimiter in select(vec![';', ',', ' ']),
        decimal in select(vec!['.', ',']),
    ) {
        let reader = Reader::new().delimiter(delimiter).decimal(decimal).columns(["1"]);
        let outcome = |ending: &str| {
            let tail = rows.iter().map(|(text, number)| format!("{text}{delimiter}{number}{delimiter}1{ending}"));
            let text = format!("a{delimiter}1{delimiter}1\n").repeat(50) + &tail.collect::<String>();
            let cloud = reader.read_from(text.as_bytes(), "-").ok()?;
            Some(format!("{cloud:?}").replace("\\u{c}", ""))
        };
        prop_assert_eq!(outcome("\n"), outcome("\x0c\n"));
    }

    #[test]
    fn a_typo_anywhere_is_reported_on_its_line(
        cloud in clouds(),
        header: bool,
        (row, column, at) in any::<(Index, Index, Index)>(),
        typo in select(vec!['o', 'l', 'x', '_', '/', '!']),
        delimiter in select(vec![",", ";", "\t", " "]),
    ) {
        let mut cells = cells(&cloud);
        let row = row.index(cells.len());
        let cell = &mut cells[row][column.index(cloud[0].len())];
        cell.insert(at.index(cell.len() + 1), typo);
        let message = read("-", join(&cells, header, delimiter, "\n")).unwrap_err().to_string();
        prop_assert!(message.contains(&format!("line {},", row + 1 + usize::from(header))), "{}", message);
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn damaged_files_give_a_cloud_or_a_named_error(
        (extension, mut file) in select(files()),
        edits in vec((any::<Index>(), 0..6, prop_oneof![any::<u8>(), select(&b"\0\xff\n\r\",; 09#"[..])]), 1..5),
        reader in select(readers()),
    ) {
        for (at, kind, byte) in edits {
            let at = at.index(file.len());
            match kind {
                0 => file.insert(at, byte),
                1 if file.len() > 1 => drop(file.remove(at)),
                2 => drop(file.splice(at..at, [byte; 19])),
                _ => file[at] = byte,
            }
        }
        let name = format!("name.{extension}");
        match reader.max_memory(1 << 26).read_from(&file[..], &name) {
            Ok(cloud) => prop_assert!(cloud.len() <= file.len() || cloud.coordinates().contains(&0.0)),
            Err(error) => prop_assert!(error.kind() != ErrorKind::Internal && error.to_string().starts_with(&name)),
        }
    }
}
