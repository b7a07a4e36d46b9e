//! The one error type of the library.

use crate::base::message::Message;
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

/// A failure. Its message names the cause and the fix, and holds the options that it mentions as data.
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
    message: Message,
    os_error: Option<i32>,
}

impl Error {
    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message, for a front end that spells options its own way.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The operating system's error number, where a file could not be opened, read or written.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.os_error
    }

    /// A failure of the operating system, in its words, with its number kept apart.
    pub(crate) fn system(kind: ErrorKind, cause: &std::io::Error) -> Self {
        let (text, os_error) = (cause.to_string(), cause.raw_os_error());
        let words = os_error.and_then(|number| text.strip_suffix(&format!(" (os error {number})")));
        Self { kind, message: words.unwrap_or(&text).into(), os_error }
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into(), os_error: None }
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(Message) -> Message) -> Self {
        Self { message: reword(self.message), ..self }
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn usage(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn limit(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Error {}

/// A failure to write. Readers word their own errors, with the file and the line.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        Self::system(if closed { ErrorKind::ClosedPipe } else { ErrorKind::Output }, &error)
    }
}
