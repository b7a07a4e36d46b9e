//! Where results and notes go, and the checks that come before the work.

use std::fmt::Display;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use boxfilt_gpu::front_end::{Exported, PICTURES, followed};
use boxfilt_gpu::{ErrorKind, Export, Message, Result, save_with};
use clap::Args;
use same_file::Handle;

use crate::command::failure::{Failure, Outcome, flag, spelled};
use crate::command::signals::{self, Interruptible};

#[derive(Args)]
pub struct Notes {
    /// No notes and no progress bar
    #[arg(long, short)]
    pub quiet: bool,
}

impl Notes {
    pub fn say(&self, notes: impl IntoIterator<Item = impl Display>) {
        for note in notes.into_iter().filter(|_| !self.quiet) {
            // Losing a note is no reason to lose the result.
            let _ = writeln!(std::io::stderr(), "note: {note}");
        }
    }

    /// Says the library's notes.
    pub fn relay<'a>(&self, messages: impl IntoIterator<Item = &'a Message>) {
        self.say(messages.into_iter().map(spelled));
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON document in place of the summary
    #[arg(long)]
    json: bool,
    /// Also save the result, in the format that the extension names; can be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    pub notes: Notes,
}

impl Output {
    /// Checks every output path, with any `extra` one, against the formats offered and the input files.
    pub fn check(&self, offered: &[Export], extra: Option<&Path>, inputs: &[Option<&Path>]) -> Outcome {
        for path in &self.output {
            Export::of_path(path, offered)?;
        }
        let paths: Vec<&Path> = self.output.iter().map(PathBuf::as_path).chain(extra).collect();
        for (index, path) in paths.iter().enumerate() {
            check_path(path, inputs.iter().flatten().copied())?;
            if paths[..index].iter().any(|earlier| resolved(earlier) == resolved(path)) {
                return Err(Failure::usage(format!(
                    "{} is named as two outputs; give each its own file",
                    path.display()
                )));
            }
        }
        Ok(())
    }

    /// Whether anything is written that lists located bars.
    pub fn shows_features(&self) -> bool {
        self.json || self.writes(&[Export::Json, Export::Html])
    }

    /// Whether a file is written in any of some formats.
    pub fn writes(&self, formats: &[Export]) -> bool {
        self.output.iter().any(|path| Export::of_path(path, formats).is_ok())
    }

    /// Delivers a result of the library. Signals are held off while a file is open, so pictures are drawn first.
    pub fn send<T: Exported>(&self, result: &T, summary: impl FnOnce() -> String) -> Outcome {
        let wanted = PICTURES.iter().filter(|&&format| self.writes(&[format]));
        let pictures = wanted.map(|&format| Ok((format, result.draw(format, flag)?))).collect::<Result<Vec<_>>>()?;
        self.notes.relay(pictures.iter().flat_map(|(_, picture)| &picture.notes));
        let write = |format, out: &mut dyn Write| match pictures.iter().find(|(drawn, _)| *drawn == format) {
            Some((_, picture)) => Ok(out.write_all(&picture.bytes)?),
            None => result.export(format, out),
        };
        self.deliver(T::FORMATS, write, summary)
    }

    /// Saves the files, and then prints, so that a closed pipe costs no file.
    pub fn deliver(
        &self,
        offered: &[Export],
        write: impl Fn(Export, &mut dyn Write) -> Result<()>,
        summary: impl FnOnce() -> String,
    ) -> Outcome {
        for path in &self.output {
            let format = Export::of_path(path, offered)?;
            save(path, |out| write(format, out))?;
        }
        print(|out| if self.json { write(Export::Json, out) } else { Ok(out.write_all(summary().as_bytes())?) })
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Outcome {
    let mut out = BufWriter::new(std::io::stdout().lock());
    write(&mut out).and_then(|()| Ok(out.flush()?)).map_err(|error| match error.kind() {
        ErrorKind::Output => Failure { code: 1, message: format!("cannot write to standard output: {error}") },
        _ => error.into(),
    })
}

/// Writes a file whole or not at all. A pipe whose reader has gone is no failure, and costs no other output.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Outcome {
    let save = || save_with(path, |out| write(&mut Interruptible(out)));
    // A pipe can block for ever, and leaves nothing to clean up.
    let is_stream = path.metadata().is_ok_and(|found| !found.is_file());
    match if is_stream { save() } else { signals::deferred(save) } {
        Err(error) if error.kind() != ErrorKind::ClosedPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// A path with its links followed, whether or not the file exists yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).and_then(|path| followed(&path)).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    in_folder().unwrap_or(path)
}

/// Refuses a path that is in use or cannot be written, and leaves any file there as it is.
pub fn check_path<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let refuse = |cause: &dyn Display| {
        Err(Failure::usage(format!("cannot write {}: {cause}; choose another path", path.display())))
    };
    let is = |other: std::io::Result<Handle>| {
        other.is_ok_and(|other| Handle::from_path(path).is_ok_and(|handle| handle == other))
    };
    // Opening a named pipe would wait for, and use up, its other end.
    let is_input = |input: &Path| match input.to_str() {
        Some("/dev/stdin") => is(Handle::stdin()),
        _ => input.is_file() && is(Handle::from_path(input)),
    };
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return refuse(&"it names a folder");
    }
    match path.metadata() {
        Ok(found) if !found.is_file() => return Ok(()),
        Ok(_) if inputs.into_iter().any(is_input) => return refuse(&"it is an input, which is never overwritten"),
        Ok(_) if is(Handle::stdout()) || is(Handle::stderr()) => {
            return refuse(&"standard output or error is redirected to it");
        }
        Ok(found) if found.permissions().readonly() => return refuse(&"it is read-only"),
        // Windows cannot replace a file that another program, such as a spreadsheet, has open.
        Ok(_) if cfg!(windows) && std::fs::File::options().write(true).open(path).is_err() => {
            return refuse(&"another program has it open");
        }
        Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => return refuse(&cause),
        _ => {}
    }
    AtomicWriteFile::open(resolved(path)).map_or_else(|cause| refuse(&cause), |_| Ok(()))
}
