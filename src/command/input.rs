//! Where the cloud comes from.

use std::path::{Path, PathBuf};

use boxfilt_gpu::front_end::machine::MAX_MEMORY;
use boxfilt_gpu::front_end::reading::{DRAWING, NOISE, POINTS, READING};
use boxfilt_gpu::front_end::{FromOptions, Group, Options, common};
use boxfilt_gpu::{Cloud, Example, Frame, Reader, Resources};
use clap::Args;

use crate::command::failure::{Failure, Outcome, spelled};
use crate::command::output::Notes;
use crate::command::progress::Progress;
use crate::command::summary::{self, short};

/// The options of a command that takes an [`Input`].
pub const INPUT: &[Group] = &[READING, DRAWING];

/// Draws a built-in cloud. One that alone would pass --max-memory is refused first.
pub fn draw(example: Example, options: &Options) -> Outcome<Cloud> {
    let points: Option<usize> = options.get(POINTS);
    if let (Some(points), Some(allowed)) = (points, options.get::<u64>(MAX_MEMORY)) {
        let bytes = points as f64 * size_of_val(example.generate(Some(1), None, 0)?.coordinates()) as f64;
        if bytes > allowed as f64 {
            let megabytes = short(bytes / 1e6);
            return Err(Failure::usage(format!(
                "{points} points need {megabytes} MB, more than --max-memory allows; lower --points"
            )));
        }
    }
    Ok(example.generate(points, options.get(NOISE), options.value(common::SEED))?)
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// A table, sheet, array, mesh, scan, molecule or image, gzipped or not; or - for standard input
    #[arg(value_name = "INPUT", conflicts_with = "example", help_heading = None)]
    pub path: Option<PathBuf>,
    /// A built-in cloud in place of INPUT; `boxfilt-gpu example` lists them
    #[arg(long, value_name = "NAME")]
    pub example: Option<Example>,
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

    /// The cloud as it is read or drawn, and its name. `fallback` stands in when none was given.
    pub fn raw(&self, fallback: Example, options: &Options) -> Outcome<(Cloud, String)> {
        self.read(fallback, options, Resources::from_options(options)?)
    }

    fn read(&self, fallback: Example, options: &Options, resources: Resources) -> Outcome<(Cloud, String)> {
        let Some(path) = &self.path else {
            options.refuse_unused(READING.settings, "without INPUT")?;
            let example = self.example.unwrap_or(fallback);
            return Ok((draw(example, options)?, format!("{example} (built in)")));
        };
        options.refuse_unused(&[POINTS, NOISE], "with INPUT")?;
        let reader = Reader::from_options(options)?.resources(resources);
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

    /// The cloud in its frame, and a line that says what it is.
    pub fn load(
        &self,
        fallback: Example,
        options: &Options,
        resources: &Resources,
        notes: &Notes,
    ) -> Outcome<(Cloud, String)> {
        self.load_with(fallback, options, resources, notes, |cloud| cloud)
    }

    /// The same, with a change made before the frame is applied.
    pub fn load_with(
        &self,
        fallback: Example,
        options: &Options,
        resources: &Resources,
        notes: &Notes,
        prepare: impl FnOnce(Cloud) -> Cloud,
    ) -> Outcome<(Cloud, String)> {
        let frame = Frame::from_options(options)?;
        let progress = Progress::default();
        let resources = progress.watch(resources.clone(), notes);
        let framed = |(cloud, name)| Ok((frame.apply(prepare(cloud), &resources)?, name));
        let (cloud, name) = progress.end(self.read(fallback, options, resources.clone()).and_then(framed))?;
        if !self.is_given() {
            notes.say([format!("no input was given, so this uses the built-in cloud {fallback}")]);
        }
        notes.say(cloud.messages().iter().map(|note| format!("{name}: {}", spelled(note))));
        let line = summary::cloud(&name, &cloud);
        Ok((cloud, line))
    }
}
