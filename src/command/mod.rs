//! The `boxfilt-gpu` command. It holds flags and summaries, and computes nothing itself.
//!
//! It is in the library so that the Python package can run it too, and it uses only what the library exports.

mod bench;
mod bifiltration;
mod compare;
mod devices;
mod distance;
mod example;
mod failure;
mod features;
mod flags;
mod input;
mod mapper;
mod output;
mod progress;
mod run;
mod shape;
mod shell;
mod signals;
mod summary;

use std::backtrace::Backtrace;
use std::error::Error;
use std::ffi::OsString;
use std::io::Write;
use std::num::{IntErrorKind, ParseFloatError, ParseIntError};
use std::panic::AssertUnwindSafe;
use std::sync::{Mutex, PoisonError};

use clap::error::ContextKind;
use clap::{CommandFactory, Parser};
use failure::{Failure, Outcome};

/// The exact box filtration of point clouds: their shape, persistence diagrams and mapper graphs.
#[derive(Parser)]
#[command(
    version,
    defer = true,
    max_term_width = 110,
    after_help = "\
Examples:
  boxfilt-gpu shape cloud.csv                        its pieces, loops and voids, with no tuning
  boxfilt-gpu run --pixel-size 2                     the diagrams of a built-in cloud
  boxfilt-gpu run cloud.csv -o report.html           your own, with an interactive page
  boxfilt-gpu run cloud.csv --mass 0.025             many outliers
  boxfilt-gpu mapper scan.ply --skeleton -o graph.html

Exit codes: 0 done; 2 bad input or usage, or a limit; 1 anything else."
)]
enum Command {
    /// Say how many pieces, loops and voids a cloud has, with no tuning
    Shape(shape::Shape),
    /// Compute the box filtration of a cloud and its persistence diagrams
    Run(run::RunCommand),
    /// Summarise a cloud as a box mapper graph
    Mapper(mapper::Mapper),
    /// Show box, Rips and DTM diagrams of one cloud side by side, or for an image its level sets
    Compare(compare::Compare),
    /// Count components and loops over both the step and the mass, so that no mass need be chosen
    Bifiltration(bifiltration::Bifiltration),
    /// Compute the matrix of distances between saved diagrams
    Distance(distance::Distance),
    /// Time the adapter beside the CPU, and check that they agree
    Bench(bench::Bench),
    /// List the built-in clouds, or write one as CSV
    Example(example::Example),
    /// List the GPU adapters, and the one that `auto` would use
    Devices(devices::Devices),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  boxfilt-gpu completions bash > ~/.local/share/bash-completion/completions/boxfilt-gpu"
    )]
    Completions { shell: clap_complete::Shell },
}

fn execute(command: Command) -> Outcome {
    match command {
        Command::Shape(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Mapper(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Bifiltration(command) => command.execute(),
        Command::Distance(command) => command.execute(),
        Command::Bench(command) => command.execute(),
        Command::Example(command) => command.execute(),
        Command::Devices(command) => command.execute(),
        Command::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "boxfilt-gpu", &mut script);
            output::print(|out| Ok(out.write_all(&script)?))
        }
    }
}

/// wgpu panics at a driver's reset, and some decoders at a damaged file. The library turns those into errors of its
/// own, so a panic is reported only if it gets this far.
fn execute_or_report(command: Command) -> Outcome {
    static LATEST: Mutex<String> = Mutex::new(String::new());
    let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    std::panic::set_hook(Box::new(move |panic| *latest() = format!("{panic}\n{}", Backtrace::capture())));
    std::panic::catch_unwind(AssertUnwindSafe(|| execute(command)))
        .unwrap_or_else(|_| Err(Failure { code: 1, message: format!("this is a bug: {}", latest()) }))
}

/// The standard library's own words for a bad number, such as "invalid float literal", name no fix.
fn bad_number(error: &clap::Error) -> Option<Failure> {
    let cause = error.source()?;
    let fix = match cause.downcast_ref::<ParseIntError>().map(ParseIntError::kind) {
        Some(IntErrorKind::PosOverflow) => "give a smaller number",
        Some(_) => "give a whole number in digits, with no sign",
        None if cause.is::<ParseFloatError>() => "give one number, such as 0.5 or 1e-3",
        None => return None,
    };
    let (value, flag) = (error.get(ContextKind::InvalidValue)?, error.get(ContextKind::InvalidArg)?);
    Some(Failure::usage(format!("invalid value '{value}' for '{flag}': {fix}")))
}

/// Runs the command on its arguments, of which the first is its name, and returns its exit code.
///
/// # Safety
/// It may set an environment variable, so the process must have no other thread yet.
pub unsafe fn main(arguments: Vec<OsString>) -> u8 {
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() && std::env::var_os("NODEVICE_SELECT").is_none() {
        // Without a desktop, Mesa's device selection prints errors that do not matter.
        // SAFETY: the caller has no other thread.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    signals::survive_file_size_limit();
    let command =
        Command::try_parse_from(arguments).map_err(|error| bad_number(&error).unwrap_or_else(|| error.exit()));
    let Err(Failure { code, message }) = command.and_then(execute_or_report) else { return 0 };
    if code != 0 {
        let _ = writeln!(std::io::stderr(), "error: {message}");
    }
    code
}
