use boxfilt_gpu::{ErrorKind, Reader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{arrays, gzip, read, shapes};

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

fn binary_files() -> Vec<Vec<u8>> {
    let archive = arrays::zip(&[("a.npy", &arrays::plain())]);
    vec![arrays::plain(), archive, shapes::binary_stl(), shapes::binary_ply("little", f32::to_le_bytes)]
}

fn files() -> Vec<Vec<u8>> {
    let tables = [",x,y\n0,1.5,\"2\"\n1,3,4\n", "Title\n\na;b;c\r\n1,5;2;\"d\ne\"\r\n", "# x y\n1 2\n3 4\n"];
    let texts = shapes::text_shapes().into_iter().chain(tables.map(String::from));
    texts.map(String::into_bytes).chain(binary_files()).chain([gzip(b"1,2\n")]).collect()
}

#[test]
fn every_truncation_of_a_binary_file_is_refused() {
    for (file, name) in binary_files().iter().zip(["a.npy", "a.npz", "a.stl", "a.ply"]) {
        for length in 0..file.len() {
            assert!(read(name, &file[..length]).is_err(), "{name} cut to {length} bytes");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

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

    #[test]
    fn damaged_files_give_a_cloud_or_a_named_error(
        mut file in select(files()),
        edits in vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b"\n\r\",; 09#"[..])]), 1..6),
        skip: bool,
    ) {
        for (at, byte) in edits {
            *at.get_mut(&mut file) = byte;
        }
        match Reader::new().skip_invalid(skip).read_from(&file[..], "name") {
            Ok(cloud) => prop_assert!(cloud.coordinates().len() <= file.len()),
            Err(error) => prop_assert!(error.kind() != ErrorKind::Internal && error.to_string().starts_with("name: ")),
        }
    }
}
