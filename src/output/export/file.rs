//! Saving a file whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::message;
use crate::base::options::Export;

/// Writes a file whole or not at all: it takes the place of any existing one only after `write` has succeeded.
///
/// A pipe or a device is written to directly, and a symbolic link is followed.
///
/// ```
/// let path = std::env::temp_dir().join("boxfilt-save-with.txt");
/// boxfilt_gpu::save_with(&path, |out| Ok(writeln!(out, "done")?))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "done\n");
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
pub fn save_with(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let path = path.as_ref();
    let save = || {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            let mut out = BufWriter::new(std::fs::OpenOptions::new().write(true).open(path)?);
            write(&mut out)?;
            return Ok(out.flush()?);
        }
        if cfg!(windows) && path.exists() {
            // Windows cannot replace a file that a spreadsheet has open. This error says so, and leaves no spare file.
            std::fs::OpenOptions::new().write(true).open(path)?;
        }
        let mut out = BufWriter::new(AtomicWriteFile::open(followed(path)?)?);
        write(&mut out)?;
        Ok(out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()?)
    };
    save().map_err(|error: Error| match error.kind() {
        ErrorKind::Output => error.reworded(|cause| {
            message!["cannot write ", path.display().to_string(), ": ", cause, "; choose another path"]
        }),
        _ => error,
    })
}

/// Where a chain of symbolic links ends. `canonicalize` would fail where the file is yet to be written.
pub fn followed(path: &Path) -> io::Result<PathBuf> {
    let follow = |link: &PathBuf| Some(link.with_file_name(link.read_link().ok()?));
    let end = std::iter::successors(Some(path.to_owned()), follow).take(64).find(|path| !path.is_symlink());
    end.ok_or_else(|| io::Error::other("its symbolic links form a loop"))
}

impl Export {
    /// The format that a file's extension names, in any letter case, if it is one of those `offered`.
    pub fn of_path(path: impl AsRef<Path>, offered: &[Export]) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = extension.parse().ok().filter(|format| offered.contains(format));
        format.ok_or_else(|| not_offered(path.display(), offered))
    }
}

pub(crate) fn not_offered(what: impl std::fmt::Display, offered: &[Export]) -> Error {
    let extensions: Vec<String> = offered.iter().map(|format| format!(".{format}")).collect();
    Error::usage(format!("this result cannot be written as {what}; end the name in one of {}", extensions.join(", ")))
}
