//! The bytes of an input: gunzipped, in UTF-8 if they were UTF-16, and buffered so that formats can look ahead.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::encoding;
use crate::error::{Error, ErrorKind, Result};
use crate::message::message;

/// How much of an input is enough to tell its format.
pub(super) const HEAD: usize = 16 << 10;
/// The most bytes held at once. Tables and arrays are streamed, and may be longer.
const MAX_BUFFER: u64 = 8 << 30;

pub(super) struct Source<'a> {
    stream: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    ended: bool,
}

impl<'a> Source<'a> {
    pub(super) fn new(stream: impl Read + 'a) -> Result<Self> {
        let mut source = Self::raw(stream);
        if source.fill(HEAD)?.starts_with(b"\x1f\x8b") {
            source = Self::raw(MultiGzDecoder::new(Cursor::new(source.buffer).chain(source.stream)));
        }
        if let Some(encoding) = encoding::utf16(source.fill(HEAD)?) {
            let (text, _, damaged) = encoding.decode(source.all()?);
            if damaged {
                return Err(Error::input("the UTF-16 text is cut short or damaged; save it again, as UTF-8"));
            }
            source.buffer = text.into_owned().into_bytes();
        } else if source.buffer.starts_with(encoding::BOM) {
            source.consume(encoding::BOM.len());
        }
        Ok(source)
    }

    /// The stream's bytes as they are.
    pub(super) fn raw(stream: impl Read + 'a) -> Self {
        Self { stream: Box::new(stream), buffer: Vec::new(), ended: false }
    }

    /// The unconsumed bytes: at least `wanted`, unless the input ends. Memory grows only as bytes arrive.
    pub(super) fn fill(&mut self, wanted: usize) -> Result<&[u8]> {
        if !self.ended && self.buffer.len() < wanted {
            let missing = (wanted as u64).min(MAX_BUFFER).saturating_sub(self.buffer.len() as u64);
            let read = self.stream.by_ref().take(missing).read_to_end(&mut self.buffer).map_err(unreadable)?;
            self.ended = (read as u64) < missing;
            if self.buffer.len() as u64 >= MAX_BUFFER {
                return Err(Error::limit("the content passes the limit of 8 GiB; save the points as .npy or CSV"));
            }
        }
        Ok(&self.buffer)
    }

    pub(super) fn all(&mut self) -> Result<&[u8]> {
        self.fill(usize::MAX)
    }

    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer
    }

    /// Whether nothing follows the buffered bytes.
    pub(super) fn ended(&self) -> bool {
        self.ended
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.buffer.drain(..count);
    }
}

pub(super) fn open(path: &Path) -> Result<File> {
    if path.is_dir() {
        return Err(Error::input("this is a folder; name a file in it"));
    }
    File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::input("no such file; check the name and the folder"),
        _ => Error::system(ErrorKind::Input, &error).reworded(|cause| message!["cannot open the file: ", cause]),
    })
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            Error::input(format!("the file is truncated or damaged ({error}); copy or save it again"))
        }
        io::ErrorKind::OutOfMemory => Error::limit("the content does not fit in memory; take a sample"),
        _ => Error::system(ErrorKind::Input, &error).reworded(|cause| message!["cannot read the file: ", cause]),
    }
}

/// The error for content that ends before its header says it should.
pub(super) fn truncated(detail: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is truncated: {detail}; copy or save it again"))
}
