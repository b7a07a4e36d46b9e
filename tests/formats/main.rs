//! Reading clouds and labels, through the public API, from files that the tests write.

mod arrays;
mod doubts;
mod labels;
mod matrices;
mod meanings;
mod memory;
mod properties;
mod refusals;
mod scans;
mod shapes;
mod sparse;
mod tables;

use std::io::Write;

use boxfilt_gpu::{Cloud, ErrorKind, Reader, Result};

/// Three points, exact in single precision.
const POINTS: [f64; 9] = [1.5, -2.0, 0.25, 3.0, 4.5, -1.0, 0.0, 7.0, 2.5];

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Cloud> {
    Reader::new().read_from(content.as_ref(), name)
}

#[track_caller]
fn assert_points(name: &str, content: impl AsRef<[u8]>) -> Cloud {
    let shown = String::from_utf8_lossy(content.as_ref());
    let cloud = read(name, &content).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    assert_eq!((cloud.dimension(), cloud.coordinates()), (3, &POINTS[..]), "{shown:?}");
    cloud
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, cause: &str) {
    let shown = String::from_utf8_lossy(&content.as_ref()[..content.as_ref().len().min(200)]);
    let Err(error) = read(name, &content) else { panic!("{shown:?} was read") };
    assert!(matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit));
    let message = error.to_string();
    assert!(message.strip_prefix(name).is_some_and(|rest| rest.contains(cause)), "{shown:?}: {message}");
}

#[track_caller]
fn assert_note(cloud: &Cloud, words: &str) {
    assert!(
        cloud.messages().iter().any(|note| note.to_string().contains(words)),
        "no {words:?} in {:?}",
        cloud.messages()
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn npy(descr: &str, fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let mut bytes = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
    bytes.extend(data);
    bytes
}
