//! Where the cloud comes from.

use std::path::{Path, PathBuf};

use boxfilt_gpu::{Cloud, Example, Format, Normalization, Reader};
use clap::Args;

use crate::flags::{MachineFlags, given, one_of};
use crate::output::Notes;
use crate::{Failure, Outcome};

#[derive(Args)]
#[command(next_help_heading = "Built-in clouds")]
pub struct Draw {
    /// Size of the built-in cloud
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// Standard deviation of the jitter added to it
    #[arg(long, value_name = "SIGMA")]
    noise: Option<f64>,
    /// Seed of built-in clouds, k-means and subsamples
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Draw {
    /// The names of the flags that were given and that only a built-in cloud uses.
    pub fn used(&self) -> Vec<&'static str> {
        [self.points.map(|_| "--points"), self.noise.map(|_| "--noise")].into_iter().flatten().collect()
    }

    /// Refuses a cloud that alone would pass --max-memory, before it is drawn.
    fn afford(&self, example: Example, machine: &MachineFlags) -> Outcome {
        let (Some(points), Some(allowed)) = (self.points, machine.max_memory) else { return Ok(()) };
        let bytes = points as f64 * size_of_val(example.generate(Some(1), None, 0)?.coordinates()) as f64;
        if bytes <= allowed as f64 {
            return Ok(());
        }
        let megabytes = crate::summary::short(bytes / 1e6);
        Err(Failure::usage(format!(
            "{points} points need {megabytes} MB, more than --max-memory allows; lower --points"
        )))
    }

    pub fn of(&self, example: Example) -> Outcome<Cloud> {
        Ok(example.generate(self.points, self.noise, self.seed)?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// A table, .npy, .npz, PLY, OBJ, OFF, STL or .xyz file, gzipped or not; or - for standard input
    #[arg(value_name = "INPUT", conflicts_with_all = ["example", "points", "noise"], help_heading = None)]
    path: Option<PathBuf>,
    /// A built-in cloud in place of INPUT; `boxfilt-gpu example` lists them
    #[arg(long, value_name = "NAME")]
    example: Option<Example>,
    /// Multiply every coordinate by this
    #[arg(long, value_name = "S", default_value_t = 1.0)]
    scale: f64,
    /// Then take z-scores, or principal axes with unit variance
    #[arg(long, default_value = "none", value_parser = one_of::<Normalization>(&["none", "standard", "whiten"]))]
    normalize: Normalization,
    /// The coordinate columns, by name or by position from 0
    #[arg(long, value_name = "C,…", value_delimiter = ',', requires = "path")]
    columns: Option<Vec<String>>,
    /// The first row names the columns
    #[arg(long, requires = "path", conflicts_with = "no_header")]
    header: bool,
    /// The first row is a point
    #[arg(long, requires = "path")]
    no_header: bool,
    /// The character between fields, or `tab` or `space`
    #[arg(long, value_name = "CHAR", value_parser = character, requires = "path")]
    delimiter: Option<char>,
    /// The decimal mark: . or ,
    #[arg(long, value_name = "CHAR", value_parser = character, requires = "path")]
    decimal: Option<char>,
    /// table, npy, npz, ply, obj, off, stl or xyz
    #[arg(long, requires = "path")]
    format: Option<Format>,
    /// Which array of an .npz file to read
    #[arg(long, value_name = "NAME", requires = "path")]
    array: Option<String>,
    /// Skip rows with missing or non-finite values, and count them
    #[arg(long, requires = "path")]
    skip_invalid: bool,
    #[command(flatten)]
    pub draw: Draw,
}

fn character(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" | "whitespace" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        _ => text.parse().map_err(|_| "give one character, or `tab` or `space`"),
    }
}

/// Refuses `-` where a file is needed, which would otherwise be reported as missing.
pub fn named_file<'a>(path: &'a Path, what: &str) -> Outcome<&'a Path> {
    if path == "-" {
        return Err(Failure::usage(format!("{what} cannot come from standard input; give the name of a file")));
    }
    Ok(path)
}

impl Input {
    pub fn is_given(&self) -> bool {
        self.path.is_some() || self.example.is_some()
    }

    /// The file that the cloud is read from, which no output may replace.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().map(|path| if path == "-" { Path::new("/dev/stdin") } else { path })
    }

    /// The cloud before it is scaled and normalised, and its name. `fallback` stands in when none was given.
    pub fn raw(&self, fallback: Example) -> Outcome<(Cloud, String)> {
        let Some(path) = &self.path else {
            let example = self.example.unwrap_or(fallback);
            return Ok((self.draw.of(example)?, format!("{example} (built in)")));
        };
        let mut reader = given(Reader::new().skip_invalid(self.skip_invalid), self.columns.clone(), Reader::columns);
        reader = given(reader, (self.header || self.no_header).then_some(self.header), Reader::header);
        reader = given(reader, self.delimiter, Reader::delimiter);
        reader = given(reader, self.decimal, Reader::decimal);
        reader = given(reader, self.format, Reader::format);
        reader = given(reader, self.array.clone(), Reader::array);
        if path == "-" {
            return Ok((reader.read_from(std::io::stdin(), "standard input")?, "standard input".to_owned()));
        }
        if !path.exists() && path.to_str().is_some_and(|name| name.parse::<Example>().is_ok()) {
            let name = path.display();
            return Err(Failure::usage(format!(
                "there is no file {name}; for the built-in cloud, use --example {name}"
            )));
        }
        Ok((reader.read(path)?, path.display().to_string()))
    }

    pub fn transformed(&self, cloud: Cloud) -> Outcome<Cloud> {
        Ok(cloud.transformed(self.scale, self.normalize)?)
    }

    /// The cloud, and a line that says what it is.
    pub fn load(&self, fallback: Example, machine: &MachineFlags, notes: &Notes) -> Outcome<(Cloud, String)> {
        self.draw.afford(self.example.unwrap_or(fallback), machine)?;
        if !self.is_given() {
            notes.say([format!("no input was given, so this uses the built-in cloud {fallback}")]);
        }
        let (cloud, name) = self.raw(fallback)?;
        let cloud = self.transformed(cloud)?;
        notes.say(cloud.notes().iter().map(|note| format!("{name}: {note}")));
        let mut line = format!("{name}: {} in {}D", crate::summary::counted(cloud.len(), "point"), cloud.dimension());
        if self.scale != 1.0 {
            line += &format!(", scaled by {}", crate::summary::short(self.scale));
        }
        if self.normalize != Normalization::None {
            line += &format!(", normalised ({})", self.normalize);
        }
        Ok((cloud, line))
    }
}
