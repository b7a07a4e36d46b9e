//! Errors as exit codes, and the library's messages in the command's spelling.

use boxfilt_gpu::{ErrorKind, Mention, Message};

/// Why the command ends early.
pub struct Failure {
    pub code: u8,
    pub message: String,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self { code: 2, message: message.into() }
    }
}

impl From<boxfilt_gpu::Error> for Failure {
    fn from(error: boxfilt_gpu::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::ClosedPipe => 0,
            ErrorKind::Input | ErrorKind::Usage | ErrorKind::Limit => 2,
            _ => 1,
        };
        Self { code, message: spelled(error.message()) }
    }
}

/// The long name of an option.
pub fn long(name: &str) -> String {
    name.replace('_', "-")
}

/// `--pixel-size 2`, `--header` or `--no-header`.
pub fn flag(option: &Mention) -> String {
    let name = long(option.name());
    match option.value() {
        None | Some("true") => format!("--{name}"),
        Some("false") => format!("--no-{name}"),
        Some(value) => format!("--{name} {value}"),
    }
}

pub fn spelled(message: &Message) -> String {
    message.spelled(flag)
}
