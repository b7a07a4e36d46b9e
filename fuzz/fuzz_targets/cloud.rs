//! Any bytes give a cloud or an error that names the input. The last two choose the name and the options.

#![no_main]

use boxfilt_gpu::{ErrorKind, Reader};

/// The formats that the project parses itself.
const NAMES: [&str; 18] = [
    "-", "a.csv", "a.npy", "a.npz", "a.mtx", "a.mat", "a.ply", "a.obj", "a.off", "a.stl", "a.xyz", "a.pcd", "a.pdb",
    "a.cif", "a.pgm", "a.nii", "a.mrc", "a.esri",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [content @ .., name, options] = data else { return };
    let name = NAMES[usize::from(*name) % NAMES.len()];
    let reader = Reader::new().skip_invalid(options & 1 == 1).max_memory(1 << 26);
    let reader = match options >> 1 & 15 {
        1 => reader.header(true),
        2 => reader.header(false),
        3 => reader.columns(["1", "0"]),
        4 => reader.decimal(','),
        5 => reader.delimiter(' '),
        6 => reader.weights("1"),
        7 => reader.distances(true),
        8 => reader.image(true),
        9 => reader.transpose(true),
        10 => reader.invert(true),
        _ => reader,
    };
    match reader.read_from(content, name) {
        Ok(cloud) => assert!(cloud.skipped_rows().is_sorted() && cloud.coordinates().iter().all(|x| x.is_finite())),
        Err(error) => assert!(error.kind() != ErrorKind::Internal && error.to_string().starts_with(name)),
    }
});
