//! Any bytes give at least one diagram, whose bars do not end before they start, or an error.

#![no_main]

use std::io::Write;

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    if let Ok(runs) = boxfilt_gpu::Diagram::load(file.path()) {
        assert!((0..3).flat_map(|dimension| runs[0].1.bars(dimension)).all(|bar| bar.birth() <= bar.death()));
    }
});
