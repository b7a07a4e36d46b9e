//! Reading point clouds: one file per format, behind [`Reader`].
//!
//! The formats report failures without the file's name, which is added once, here.

mod cell;
mod encoding;
mod foreign;
mod format;
mod grid;
mod labels;
mod npy;
mod npz;
mod obj;
mod off;
mod ply;
mod points;
mod scalar;
mod source;
mod stl;
mod table;
mod xyz;

use std::io::Read;
use std::path::Path;

pub use self::format::Format;
pub use self::labels::read_labels;
use self::source::Source;
use crate::cloud::Cloud;
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::{ARRAY, COLUMNS, DECIMAL, DELIMITER, FORMAT, HEADER, SKIP_INVALID};
use crate::options::{FromOptions, Options};

/// Reads a point cloud from a table, a NumPy array or a mesh, gzipped or not.
///
/// Whatever is not set is detected. [`Cloud::notes`] lists the guesses that are worth checking, and columns that
/// are not coordinates become [`Cloud::attributes`].
///
/// ```
/// use boxfilt_gpu::Reader;
///
/// let table = "site;east;north\nA;1,5;2\nB;3;4,25\n";
/// let cloud = Reader::new().read_from(table.as_bytes(), "sites.csv")?;
/// assert_eq!(cloud.coordinates(), [1.5, 2.0, 3.0, 4.25]);
/// assert_eq!(cloud.attributes()[0].name(), "site");
///
/// let line = Reader::new().columns(["north"]).read_from(table.as_bytes(), "sites.csv")?;
/// assert_eq!(line.coordinates(), [2.0, 4.25]);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    columns: Option<Vec<String>>,
    header: Option<bool>,
    delimiter: Option<char>,
    decimal: Option<char>,
    format: Option<Format>,
    array: Option<String>,
    skip_invalid: bool,
}

impl FromOptions for Reader {
    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self {
            columns: options.list(COLUMNS),
            header: options.get(HEADER),
            delimiter: options.get(DELIMITER),
            decimal: options.get(DECIMAL),
            format: options.parsed(FORMAT)?,
            array: options.get(ARRAY),
            skip_invalid: options.is_on(SKIP_INVALID),
        })
    }
}

impl Reader {
    /// A reader that detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the coordinates, in order, by name or by position counted from 0. A name wins over a position.
    /// The other columns become attributes.
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.columns = Some(columns.into_iter().map(Into::into).collect());
        self
    }

    /// Says whether a table has a row of column names.
    pub fn header(mut self, header: bool) -> Self {
        self.header = Some(header);
        self
    }

    /// Sets the ASCII character between a table's columns. A space stands for any run of spaces and tabs.
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// Sets a table's decimal mark: `'.'` or `','`.
    pub fn decimal(mut self, decimal: char) -> Self {
        self.decimal = Some(decimal);
        self
    }

    /// Sets the format, whatever the name and content suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Chooses an array of an `.npz` archive by name.
    pub fn array(mut self, name: impl Into<String>) -> Self {
        self.array = Some(name.into());
        self
    }

    /// Skips rows with a missing or non-finite coordinate, and lists them in [`Cloud::skipped_rows`].
    /// Typos and rows of the wrong length remain errors.
    pub fn skip_invalid(mut self, skip: bool) -> Self {
        self.skip_invalid = skip;
        self
    }

    /// Reads a file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Cloud> {
        let path = path.as_ref();
        let name = path.display().to_string();
        self.read_from(source::open(path).map_err(|error| named(&name, error))?, &name)
    }

    /// Reads a stream, such as standard input. `name` appears in messages, and its extension, if it has one,
    /// settles the format where the content does not.
    pub fn read_from(&self, source: impl Read, name: &str) -> Result<Cloud> {
        self.check_options()?;
        Source::new(source).and_then(|source| self.dispatch(source, name)).map_err(|error| named(name, error))
    }

    fn check_options(&self) -> Result<()> {
        if self.columns.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::usage(message![COLUMNS, " needs at least one name or position"]));
        }
        if let Some(mark) = self.decimal.filter(|mark| !matches!(mark, '.' | ',')) {
            return Err(Error::usage(message![DECIMAL, " must be '.' or ',', not {mark:?}"]));
        }
        let unusable = |c: &char| !c.is_ascii() || c.is_ascii_alphanumeric() || "\"\r\n.+-".contains(*c);
        if let Some(delimiter) = self.delimiter.filter(unusable) {
            return Err(Error::usage(message![
                DELIMITER,
                " cannot be {delimiter:?}; give an ASCII character that is no part of a number, such as ';'"
            ]));
        }
        Ok(())
    }

    fn dispatch(&self, mut source: Source, name: &str) -> Result<Cloud> {
        let format = match self.format {
            Some(format) => format,
            None => format::detect(&mut source, name)?,
        };
        self.check_options_apply(format)?;
        let points = match format {
            Format::Table => table::read(source, self, table::Extras::Coordinates)?,
            Format::Xyz => xyz::read(source, self)?,
            Format::Npy => npy::read(source, self)?,
            Format::Npz => npz::read(source.all()?, self)?,
            Format::Ply => ply::read(source.all()?, self)?,
            Format::Obj => obj::read(source.all()?, self)?,
            Format::Off => off::read(source.all()?, self)?,
            Format::Stl => stl::read(source.all()?, self)?,
        };
        points.into_cloud()
    }

    fn check_options_apply(&self, format: Format) -> Result<()> {
        let table = matches!(format, Format::Table | Format::Xyz);
        let misplaced = [
            (self.array.is_some() && format != Format::Npz, ARRAY),
            (self.header == Some(true) && !table, HEADER),
            (self.delimiter.is_some() && !table, DELIMITER),
            (self.decimal == Some(',') && !table, DECIMAL),
        ];
        match misplaced.iter().find(|(given, _)| *given) {
            Some(&(_, option)) => {
                Err(Error::usage(message![option, " does not apply to the {format} format; leave it out"]))
            }
            None => Ok(()),
        }
    }
}

/// The text of a file, gunzipped and decoded.
pub(crate) fn text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let read = || Ok(encoding::decode(Source::new(source::open(path)?)?.all()?).into_owned());
    read().map_err(|error| named(&path.display().to_string(), error))
}

fn named(name: &str, error: Error) -> Error {
    error.reworded(|cause| message!["{name}: ", cause])
}
