//! Any result as bytes or as a file. A picture names options as keywords, and its notes become warnings.

use std::ffi::CString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{Exported, PICTURES};
use boxfilt_gpu::{Export, Message, Result, save_with};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::call::{Call, advice, spelled};

fn write(result: &impl Exported, format: Export, out: &mut dyn Write) -> Result<Vec<Message>> {
    if !PICTURES.contains(&format) {
        return result.export(format, out).map(|()| Vec::new());
    }
    let picture = result.draw(format, advice)?;
    out.write_all(&picture.bytes)?;
    Ok(picture.notes)
}

/// Bytes in memory. Unlike a vector, it fails with an exception where memory is short.
struct Buffer(Vec<u8>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .try_reserve(bytes.len())
            .map_err(|_| io::Error::other("the result does not fit in memory; take a sample"))?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn export(py: Python<'_>, call: &Call, result: &Arc<impl Exported>, format: String) -> PyResult<Vec<u8>> {
    let (result, mut bytes) = (result.clone(), Buffer(Vec::new()));
    call.run(py, move || write(&*result, format.parse()?, &mut bytes).map(|_| bytes.0))
}

pub fn save<T: Exported>(py: Python<'_>, call: &Call, result: &Arc<T>, path: PathBuf) -> PyResult<()> {
    let result = result.clone();
    let notes = call.run(py, move || {
        let (format, mut notes) = (Export::of_path(&path, T::FORMATS)?, Vec::new());
        save_with(path, |out| write(&*result, format, out).map(|said| notes = said))?;
        Ok(notes)
    })?;
    // The second frame up is the caller of `Exportable.save`.
    let warn = |note| PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(spelled(note))?, 2);
    notes.iter().try_for_each(warn)
}
