//! The one error type of the library.

use std::fmt;

/// The result of anything in this library that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, in the terms a caller can act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data is missing, malformed or ambiguous.
    Input,
    /// An option is out of range, or contradicts another.
    Usage,
    /// The job passes a documented limit, or the memory allowed.
    Limit,
    /// The GPU is absent or failed.
    Gpu,
    /// A result could not be written.
    Output,
    /// The reader at the other end of a pipe has gone.
    ClosedPipe,
    /// The cancellation callback asked to stop.
    Cancelled,
    /// A solver or the operating system failed.
    Internal,
}

/// A failure. Its message names the cause and the fix, with options spelled as command-line flags.
///
/// ```
/// use boxfilt_gpu::{Cloud, ErrorKind};
///
/// let error = Cloud::new(vec![0.0, f64::NAN], 2).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert!(error.to_string().contains("row 0"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self::new(self.kind, reword(&self.message))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A failure to write. Readers word their own errors, with the file and the line.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        Self::new(if closed { ErrorKind::ClosedPipe } else { ErrorKind::Output }, error.to_string())
    }
}
