//! Any bytes give as many labels as were asked for, or an error. The last byte is that number.

#![no_main]

use std::io::Write;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [content @ .., rows] = data else { return };
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    let rows = usize::from(rows % 8);
    if let Ok(labels) = boxfilt_gpu::read_labels(file.path(), rows) {
        assert_eq!(labels.len(), rows);
    }
});
