//! The reader's options, and the way from each format to a cloud.

use std::io::Read;
use std::path::Path;

use super::array::dense::Shape;
use super::array::entries::{Entries, Matrix};
use super::array::{market, mat, npy, npz, scipy};
use super::atoms::{cif, pdb, xyz};
use super::budget::Budget;
use super::columns::Rule;
use super::format::Format;
use super::mesh::{obj, off, ply, stl};
use super::picture::{mrc, netpbm, nifti, pixels, text};
use super::points::Points;
use super::request::Request;
use super::scan::pcd;
use super::source::{self, Reported, Source};
use super::wording::{named, shape_text};
use super::{detect, distances, matrix};
use crate::base::error::{Error, Result};
use crate::base::options::filtration::FILTRATION;
use crate::base::options::frame::{DELAY, DISTANCES};
use crate::base::options::mapper::{CATEGORICAL, COLOR};
use crate::base::options::reading::{
    ARRAY, BACKGROUND, COLUMNS, DECIMAL, DELIMITER, EXTRA_ROWS, FORMAT, HEADER, IMAGE, INVERT, SHEET, SKIP_INVALID,
    TRANSPOSE, WEIGHTS,
};
use crate::base::options::{Filtration, FromOptions, Options};
use crate::base::resources::Resources;
use crate::data::cloud::Cloud;
use crate::data::frame::Frame;

/// Reads a point cloud from a file in any [`Format`], gzipped or not.
///
/// Whatever is not set is detected. [`Cloud::messages`] says what was decided, and columns that are not coordinates
/// become [`Cloud::attributes`]. A wide sparse matrix comes on its principal axes, as from [`Frame::apply_sparse`].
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
    request: Request,
    /// That of a sparse matrix, which no cloud can hold as it is.
    frame: Frame,
    resources: Resources,
}

impl FromOptions for Reader {
    fn from_options(options: &Options) -> Result<Self> {
        let request = Request {
            columns: options.list(COLUMNS),
            weights: options.get(WEIGHTS),
            header: options.get(HEADER),
            delimiter: options.get(DELIMITER),
            decimal: options.get(DECIMAL),
            format: options.parsed(FORMAT)?,
            array: options.get(ARRAY),
            sheet: options.get(SHEET),
            skip_invalid: options.is_on(SKIP_INVALID),
            distances: options.is_on(DISTANCES),
            transpose: options.get(TRANSPOSE),
            extra_rows: options.get(EXTRA_ROWS),
            image: options.get(IMAGE),
            invert: options.get(INVERT),
            background: options.get(BACKGROUND),
            levels: matches!(options.get(FILTRATION), Some(Filtration::Sublevel | Filtration::Superlevel)),
            series: options.has(DELAY),
            shown: [COLOR, CATEGORICAL].iter().filter_map(|&option| options.list(option)).flatten().collect(),
            groups: 0,
        };
        Ok(Self { request, frame: Frame::from_options(options)?, resources: Resources::from_options(options)? })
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
        self.request.columns = Some(columns.into_iter().map(Into::into).collect());
        self
    }

    /// Says whether a table has a row of column names.
    pub fn header(mut self, header: bool) -> Self {
        self.request.header = Some(header);
        self
    }

    /// Sets the ASCII character between a table's columns. A space stands for any run of spaces and tabs.
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.request.delimiter = Some(delimiter);
        self
    }

    /// Sets a table's decimal mark: `'.'` or `','`.
    pub fn decimal(mut self, decimal: char) -> Self {
        self.request.decimal = Some(decimal);
        self
    }

    /// Sets the format, whatever the name and content suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.request.format = Some(format);
        self
    }

    /// Chooses an array of an `.npz` archive or a MATLAB file by name, or vectors as the coordinates: `lon,lat`.
    pub fn array(mut self, name: impl Into<String>) -> Self {
        self.request.array = Some(name.into());
        self
    }

    /// Skips rows with a missing or non-finite coordinate, and lists them in [`Cloud::skipped_rows`].
    /// Typos and rows of the wrong length remain errors.
    pub fn skip_invalid(mut self, skip: bool) -> Self {
        self.request.skip_invalid = skip;
        self
    }

    /// Chooses a workbook's sheet, by name or by position counted from 0. The default is the first with a table.
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.request.sheet = Some(sheet.into());
        self
    }

    /// Takes each row's weight from a column, by name or by position; see [`Cloud::with_weights`].
    pub fn weights(mut self, column: impl Into<String>) -> Self {
        self.request.weights = Some(column.into());
        self
    }

    /// Reads a square, triangular or condensed distance matrix, as n points in n dimensions for
    /// [`Frame::distances`](crate::Frame::distances).
    pub fn distances(mut self, distances: bool) -> Self {
        self.request.distances = distances;
        self
    }

    /// Says whether each column is a point, or each row. By default a table of up to three very long rows is
    /// transposed, and a symmetric one is refused as a matrix of distances.
    pub fn transpose(mut self, transpose: bool) -> Self {
        self.request.transpose = Some(transpose);
        self
    }

    /// Says whether a table's totals, a scan's withheld points and atoms' alternate locations are points. By default
    /// they are left out, and last rows that may or may not be a summary are refused.
    pub fn extra_rows(mut self, keep: bool) -> Self {
        self.request.extra_rows = Some(keep);
        self
    }

    /// Says whether a table or an array is an image. By default an array of three axes is, and so is a matrix of
    /// whole numbers that looks like a picture.
    ///
    /// Each pixel is a cell of side 1, and its centre a point whose weight is its intensity above the background.
    /// The x axis runs along a row, y down the rows and z through the slices.
    ///
    /// ```
    /// use boxfilt_gpu::Reader;
    ///
    /// let cloud = Reader::new().image(true).read_array(&[2, 3], &[], vec![0.0, 0.0, 7.0, 2.0, 0.0, 0.0])?;
    /// assert_eq!(cloud.coordinates(), [2.5, 0.5, 0.5, 1.5]);
    /// assert_eq!(cloud.weights().unwrap(), [7.0, 2.0]);
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn image(mut self, image: bool) -> Self {
        self.request.image = Some(image);
        self
    }

    /// Says whether an image's shapes are darker than its background. The default is found in the image.
    pub fn invert(mut self, invert: bool) -> Self {
        self.request.invert = Some(invert);
        self
    }

    /// Sets the intensity at which a pixel weighs nothing. The default is found in the image.
    pub fn background(mut self, level: f64) -> Self {
        self.request.background = Some(level);
        self
    }

    /// Refuses an input that needs more than this many bytes. The default is four fifths of the free memory.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.resources = self.resources.max_memory(bytes);
        self
    }

    /// Sets the memory allowed, and the callbacks for progress and cancellation. Text is parsed on the current rayon pool.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    /// Reads a file, and gives the cloud its name without the folder.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Cloud> {
        self.request.check()?;
        let (path, budget) = (path.as_ref(), Budget::new(&self.resources));
        let name = path.display().to_string();
        let read = |file| self.read_stream(Reported::new(file, &budget), &name, Some(path), &budget);
        let cloud = source::open(path).and_then(read).map_err(|error| named(&name, error))?;
        Ok(cloud.with_name(path.file_name().unwrap_or_default().to_string_lossy()))
    }

    /// Reads a stream, such as standard input. `name` appears in messages, and its extension, if it has one,
    /// settles the format where the content does not.
    pub fn read_from(&self, source: impl Read, name: &str) -> Result<Cloud> {
        self.request.check()?;
        self.read_stream(source, name, None, &Budget::new(&self.resources)).map_err(|error| named(name, error))
    }

    fn read_stream(&self, stream: impl Read, name: &str, path: Option<&Path>, budget: &Budget) -> Result<Cloud> {
        let (format, source) = detect::format(Source::new(stream, budget)?, name, &self.request)?;
        self.request.check_applies(format)?;
        let request = self.request.of_format(format);
        match parse(source, format, path, &request)? {
            Parsed::Points(points) => into_cloud(*points, format, &request, budget),
            Parsed::Entries(entries) => self.read_entries(entries),
        }
    }

    /// Reads an array in memory, whose last axis runs fastest: points by rows, an [image](Self::image) or
    /// [distances](Self::distances). It follows the rules of a `.npy` file, and its columns may have `names`.
    pub fn read_array(&self, shape: &[usize], names: &[String], values: Vec<f64>) -> Result<Cloud> {
        let (request, budget) = (&self.request, Budget::new(&self.resources));
        request.check()?;
        request.check_applies(Format::Npy)?;
        let layout = Shape::of(shape, request)?;
        if layout.len() != values.len() || !(names.is_empty() || names.len() == layout.columns) {
            let (values, names, shape) = (values.len(), names.len(), shape_text(shape));
            return Err(Error::usage(format!("{values} values and {names} names do not fit the shape {shape}")));
        }
        let mut grid = layout.grid(values, &budget);
        grid.names = names.to_vec();
        grid.is_in_memory = true;
        let points = grid.into_points(Rule::Numbers, &matrix::before_transposing(request))?;
        into_cloud(points, Format::Npy, request, &budget)
    }

    /// An empty vector with room for `count` numbers, if the memory allowed holds them. It is for the front ends.
    #[doc(hidden)]
    pub fn room(&self, count: usize) -> Result<Vec<f64>> {
        Budget::new(&self.resources).room(count)
    }

    /// The same for the entries of a sparse matrix with so many rows and columns.
    #[doc(hidden)]
    pub fn room_for_entries(&self, shape: [usize; 2], count: usize) -> Result<Entries> {
        self.request.check()?;
        self.request.check_applies(Format::Mtx)?;
        Entries::new(shape, count, &self.request, &Budget::new(&self.resources))
    }

    /// Reads them as it would from a file. It is for the front ends.
    #[doc(hidden)]
    pub fn read_entries(&self, mut entries: Entries) -> Result<Cloud> {
        let (budget, notes) = (Budget::new(&self.resources), std::mem::take(&mut entries.notes));
        let transpose = (entries.is_transposed || self.request.transpose.is_some()).then_some(false);
        let request = Request { transpose, ..self.request.clone() };
        match entries.into_matrix(&request, &budget)? {
            Matrix::Full(shape, values) => {
                let mut grid = Shape::of(&shape, &request)?.grid(values, &budget);
                grid.notes = notes;
                into_cloud(grid.into_points(Rule::Numbers, &request)?, Format::Mtx, &request, &budget)
            }
            Matrix::Sparse(matrix) => {
                request.check_is_no_image()?;
                Ok(self.frame.apply_sparse(&matrix, &self.resources)?.with_provenance(Vec::new(), notes))
            }
        }
    }
}

enum Parsed {
    Points(Box<Points>),
    Entries(Entries),
}

fn parse(mut source: Source, format: Format, path: Option<&Path>, given: &Request) -> Result<Parsed> {
    let (budget, request) = (source.budget, &matrix::before_transposing(given));
    let points = match format {
        Format::Mtx => return market::read(source, path, given).map(Parsed::Entries),
        Format::Npz if given.array.is_none() && scipy::is_sparse(source.all()?) => {
            return scipy::read(source.into_bytes()?, given, budget).map(Parsed::Entries);
        }
        Format::Table => distances::read_text(source, request),
        Format::Xyz => xyz::read(source, request),
        Format::Npy => npy::read(source, request),
        Format::Npz => npz::read(source.all()?, request, budget),
        Format::Mat => mat::read(source.all()?, request, budget),
        Format::Ply => ply::read(source.all()?, request, budget),
        Format::Obj => obj::read(source.all()?, request, budget),
        Format::Off => off::read(source.all()?, request, budget),
        Format::Stl => stl::read(source.all()?, request, budget),
        Format::Pcd => pcd::read(source.all()?, request, budget),
        Format::Pdb => pdb::read(source.all()?, request, budget),
        Format::Cif => cif::read(source.all()?, request, budget),
        Format::Pgm => netpbm::read(source.all()?, budget),
        Format::Nifti => nifti::read(source),
        Format::Mrc => mrc::read(source),
        Format::Esri => text::read_esri(source.all()?, budget),
        Format::Parquet | Format::Sheet | Format::Las | Format::Png | Format::Tiff | Format::Jpeg | Format::Bmp => {
            parse_with_crate(source.into_bytes()?, format, request, budget)
        }
    };
    Ok(Parsed::Points(Box::new(points?)))
}

#[cfg(feature = "formats")]
fn parse_with_crate(bytes: Vec<u8>, format: Format, request: &Request, budget: &Budget) -> Result<Points> {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::picture::{bmp, jpeg, png, tiff};
    use super::scan::las;
    use super::{parquet, sheet, wording};

    let parse = || match format {
        Format::Parquet => parquet::read(bytes, request, budget),
        Format::Sheet => sheet::read(&bytes, request, budget),
        Format::Las => las::read(bytes, request, budget),
        Format::Png => png::read(&bytes, request.invert, budget),
        Format::Jpeg => jpeg::read(&bytes, budget),
        Format::Bmp => bmp::read(bytes, request.invert, budget),
        _ => tiff::read(bytes, request.invert, budget),
    };
    // These crates assert some things that only an intact file makes true.
    catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err(wording::damaged("file", "its decoder gave up")))
}

#[cfg(not(feature = "formats"))]
fn parse_with_crate(_: Vec<u8>, format: Format, _: &Request, _: &Budget) -> Result<Points> {
    Err(Error::input(format!("this build lacks the {format} format; build with the feature formats, or export CSV")))
}

fn into_cloud(mut points: Points, format: Format, request: &Request, budget: &Budget) -> Result<Cloud> {
    if request.distances {
        points = distances::square(points, matches!(format, Format::Table | Format::Sheet), budget)?;
    } else if format.is_matrix() {
        points = matrix::settle(points, request, budget)?;
    }
    if points.is_image {
        return pixels::cloud(points, request, budget);
    }
    request.check_is_no_image()?;
    points.check_decoded(request)?;
    points.has_shared_unit = (points.has_shared_unit || format.is_spatial()) && request.columns.is_none();
    points.into_cloud(budget)
}
