//! The bytes of an input: gunzipped, decoded if they are text, and buffered so that formats can look ahead.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::mem::take;
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use super::budget::Budget;
use super::encoding;
use super::wording::{named, truncated};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::message;

/// How much of an input is enough to tell its format.
pub(super) const HEAD: usize = 16 << 10;
/// The most bytes read at once. A buffer of this size is working space, which the budget leaves out.
const CHUNK: usize = 1 << 20;

pub(super) struct Source<'a> {
    pub(super) budget: &'a Budget,
    stream: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    consumed: usize,
    ended: bool,
}

impl<'a> Source<'a> {
    pub(super) fn new(stream: impl Read + 'a, budget: &'a Budget) -> Result<Self> {
        let mut source = Self::raw(stream, budget);
        if source.fill(HEAD)?.starts_with(b"\x1f\x8b") {
            let packed = BufReader::with_capacity(64 << 10, Cursor::new(source.buffer).chain(source.stream));
            source = Self::raw(Gunzip(Some(GzDecoder::new(packed))), budget);
        }
        source.fill(HEAD)?;
        Ok(source)
    }

    /// Text in UTF-8, without a byte-order mark. If it has none, its bytes stay as they are.
    pub(super) fn decoded(self) -> Result<Self> {
        let bytes = Cursor::new(self.buffer).chain(self.stream);
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
        let mut source = Self::raw(text, self.budget);
        source.fill(HEAD)?;
        Ok(source)
    }

    /// The stream's bytes as they are.
    pub(super) fn raw(stream: impl Read + 'a, budget: &'a Budget) -> Self {
        Self { budget, stream: Box::new(stream), buffer: Vec::new(), consumed: 0, ended: false }
    }

    /// The unconsumed bytes: at least `wanted`, unless the input ends. Memory grows only as bytes arrive.
    pub(super) fn fill(&mut self, wanted: usize) -> Result<&[u8]> {
        while !self.ended && self.buffer.len() < wanted {
            self.budget.check()?;
            let missing = wanted.min(self.buffer.len().saturating_add(CHUNK)) - self.buffer.len();
            let missing = if self.buffer.len() < CHUNK {
                missing.min(CHUNK - self.buffer.len())
            } else {
                self.budget.reserve(&mut self.buffer, missing)?;
                missing
            };
            let read = self.stream.by_ref().take(missing as u64).read_to_end(&mut self.buffer).map_err(unreadable)?;
            self.ended = read < missing;
        }
        Ok(&self.buffer)
    }

    pub(super) fn all(&mut self) -> Result<&[u8]> {
        self.fill(usize::MAX)
    }

    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.all()?;
        Ok(take(&mut self.buffer))
    }

    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer
    }

    /// Those up to the end of the last line that is buffered whole.
    pub(super) fn whole_lines(&self) -> &[u8] {
        if self.ended {
            return &self.buffer;
        }
        // A last CR may be half of a CRLF.
        let text = self.buffer.strip_suffix(b"\r").unwrap_or(&self.buffer);
        &text[..memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)]
    }

    /// Whether nothing follows the buffered bytes.
    pub(super) fn ended(&self) -> bool {
        self.ended
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.buffer.drain(..count);
        self.consumed += count;
    }

    /// How many bytes have been consumed.
    pub(super) fn position(&self) -> usize {
        self.consumed
    }

    /// Consumes `count` records of `size` bytes, and passes them to `take`, a whole number at a time.
    pub(super) fn records(
        &mut self,
        count: usize,
        size: usize,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        while done < count {
            let bytes = self.fill((CHUNK / 4).min(count.saturating_mul(size)).max(size))?;
            let ready = (bytes.len() / size).min(count - done);
            if ready == 0 {
                return Err(truncated(format!("it holds {done} of {count} elements")));
            }
            take(&bytes[..ready * size])?;
            self.consume(ready * size);
            done += ready;
        }
        Ok(())
    }
}

/// The members of a gzip file, one after another. Tapes and block devices pad the last one with zeros.
struct Gunzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let more = skip_padding(member.get_mut())?;
            self.0 = self.0.take().filter(|_| more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Whether anything follows the padding.
fn skip_padding(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stream.fill_buf()?;
        let padding = bytes.iter().take_while(|&&byte| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace()).count();
        if padding == 0 {
            return Ok(!bytes.is_empty());
        }
        stream.consume(padding);
    }
}

/// A file that reports how much of it has been read.
pub(super) struct Reported<'a> {
    file: File,
    done: usize,
    length: usize,
    budget: &'a Budget,
}

impl<'a> Reported<'a> {
    pub(super) fn new(file: File, budget: &'a Budget) -> Self {
        Self { length: file.metadata().map_or(0, |about| about.len() as usize), file, done: 0, budget }
    }
}

impl Read for Reported<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count;
        // A pipe has no length, and the source notices a cancellation by itself.
        if self.done <= self.length {
            let _ = self.budget.progress(self.done, self.length);
        }
        Ok(count)
    }
}

pub(super) fn open(path: &Path) -> Result<File> {
    if path.is_dir() {
        return Err(Error::input(
            "this is a folder; name a file in it, or first join the parts of a partitioned table in one file",
        ));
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

/// The text of a file, gunzipped and decoded.
pub(crate) fn text(path: impl AsRef<Path>) -> Result<String> {
    let (path, budget) = (path.as_ref(), Budget::default());
    let read = || {
        let bytes = Source::new(open(path)?, &budget)?.decoded()?.into_bytes()?;
        String::from_utf8(bytes).or_else(|other| {
            budget.charge(3 * other.as_bytes().len())?;
            Ok(encoding::decode(other.as_bytes()).into_owned())
        })
    };
    read().map_err(|error| named(&path.display().to_string(), error))
}
