//! Any result as bytes or as a file. A picture names options as keywords, and its notes become warnings.

use std::ffi::CString;
use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{Exported, PICTURES};
use boxfilt_gpu::{Export, Message, Result, save_with};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::call::{Call, keyword, spelled};

fn write(result: &impl Exported, format: Export, out: &mut dyn std::io::Write) -> Result<Vec<Message>> {
    if !PICTURES.contains(&format) {
        return result.export(format, out).map(|()| Vec::new());
    }
    let picture = result.draw(format, keyword)?;
    out.write_all(&picture.bytes)?;
    Ok(picture.notes)
}

pub fn export(py: Python<'_>, call: &Call, result: &Arc<impl Exported>, format: String) -> PyResult<Vec<u8>> {
    let (result, mut bytes) = (result.clone(), Vec::new());
    call.run(py, move || write(&*result, format.parse()?, &mut bytes).map(|_| bytes))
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
