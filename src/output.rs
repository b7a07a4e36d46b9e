//! Writing results: whole files or none, and text that stays text.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};
use crate::options::Export;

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
        let mut out = BufWriter::new(AtomicWriteFile::open(followed(path)?)?);
        write(&mut out)?;
        Ok(out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()?)
    };
    save().map_err(|error: Error| match error.kind() {
        ErrorKind::Output => {
            error.reworded(|cause| format!("cannot write {}: {cause}; choose another path", path.display()))
        }
        _ => error,
    })
}

/// Where a chain of symbolic links ends. `canonicalize` would fail where the file is yet to be written.
fn followed(path: &Path) -> io::Result<PathBuf> {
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

pub(crate) fn write_json(out: &mut dyn Write, document: &impl serde::Serialize) -> Result<()> {
    serde_json::to_writer(&mut *out, document).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// A CSV field that a spreadsheet shows as the same text, and never runs as a formula.
pub(crate) fn csv_text(text: &str) -> Cow<'_, str> {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let formula = !is_number && (text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']));
    if !formula && !text.contains([',', ';', '"', '\t', '\r', '\n']) {
        return text.into();
    }
    format!("\"{}{}\"", if formula { "'" } else { "" }, text.replace('"', "\"\"")).into()
}

/// Text for XML and HTML, in content or in a quoted attribute. XML has no way to write most control characters.
pub(crate) fn xml_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' | '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// The shortest text that reads back as a number, with an exponent only where it is very large or small.
pub(crate) struct Number(pub f64);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// One JSON object with the members of several, in order.
pub(crate) fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let members = |part| if let Value::Object(members) = part { Some(members) } else { None };
    Value::Object(parts.into_iter().filter_map(members).flatten().collect())
}
