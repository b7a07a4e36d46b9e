//! `boxfilt-gpu example`.

use std::io::Write;
use std::path::PathBuf;

use boxfilt_gpu::front_end::Group;
use boxfilt_gpu::front_end::reading::{DRAWING, NOISE, POINTS};
use boxfilt_gpu::{Cloud, Example as BuiltIn, Export, Result};
use clap::Args;

use crate::command::failure::Outcome;
use crate::command::flags::{Flags, Groups};
use crate::command::input::draw;
use crate::command::output::{Notes, check_path, print, save};
use crate::command::summary;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  boxfilt-gpu example
  boxfilt-gpu example torus --points 50000 --noise 1 -o torus.csv"
)]
pub struct Example {
    /// The cloud to write
    name: Option<BuiltIn>,
    /// A .csv file to write to, in place of standard output
    #[arg(long, short, value_name = "FILE", requires = "name")]
    output: Option<PathBuf>,
    #[command(flatten)]
    _notes: Notes,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Groups for Example {
    const GROUPS: &[&[Group]] = &[&[DRAWING]];
}

impl Example {
    pub fn execute(self) -> Outcome {
        let Some(example) = self.name else {
            self.flags.refuse_unused(&[POINTS, NOISE], "without the name of a cloud")?;
            let row =
                |e: &BuiltIn| vec![e.to_string(), format!("{} points", e.default_points()), e.description().to_owned()];
            return print(|out| {
                Ok(write!(out, "{}", summary::table(&BuiltIn::ALL.iter().map(row).collect::<Vec<_>>()))?)
            });
        };
        if let Some(path) = &self.output {
            Export::of_path(path, &[Export::Csv])?;
            check_path(path, [])?;
        }
        let cloud = draw(example, &self.flags)?;
        match self.output {
            Some(path) => save(&path, |out| write_csv(&cloud, out)),
            None => print(|out| write_csv(&cloud, out)),
        }
    }
}

/// With no header, so that `numpy.loadtxt` and Ripser read it as it is.
pub fn write_csv(cloud: &Cloud, out: &mut dyn Write) -> Result<()> {
    for point in cloud.coordinates().chunks_exact(cloud.dimension()) {
        point.iter().enumerate().try_for_each(|(axis, x)| write!(out, "{}{x:?}", if axis > 0 { "," } else { "" }))?;
        writeln!(out)?;
    }
    Ok(())
}
