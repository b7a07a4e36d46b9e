//! The library's options as flags.

use std::marker::PhantomData;
use std::ops::Deref;

use boxfilt_gpu::Resources;
use boxfilt_gpu::front_end::{FromOptions, Group, Kind, Options, Setting, machine};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::command::failure::{Failure, Outcome, long, spelled};
use crate::command::signals;

/// The library's options that a command takes.
pub trait Groups {
    const GROUPS: &[&[Group]];
}

/// Those of them that were given.
pub struct Flags<C> {
    options: Options,
    command: PhantomData<C>,
}

impl<C> Deref for Flags<C> {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.options
    }
}

impl<C: Groups> Flags<C> {
    fn settings() -> impl Iterator<Item = (&'static str, Setting)> {
        let groups = C::GROUPS.iter().copied().flatten();
        groups.flat_map(|group| group.settings.iter().map(|&setting| (group.title, setting)))
    }

    /// Starts the worker threads. This thread is one of them, which saves starting one and handing each job over.
    pub fn start(&self) -> Outcome<Resources> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.get(machine::THREADS).unwrap_or(0));
        pool.use_current_thread().build_global().map_err(|cause| Failure {
            code: 1,
            message: format!("cannot start threads ({cause}); lower --threads"),
        })?;
        Ok(Resources::from_options(self)?.cancel_when(signals::is_pending))
    }
}

/// The flag that turns a toggle off.
fn negation(setting: Setting) -> &'static str {
    format!("no-{}", long(setting.name)).leak()
}

fn argument(setting: Setting) -> Arg {
    let default = setting.default.map(|value| format!(" [default: {value}]")).unwrap_or_default();
    let help = spelled(&setting.explanation()) + &default;
    let argument = Arg::new(setting.name).long(&*long(setting.name).leak()).help(help);
    let valued = argument.clone().visible_aliases(setting.alias).value_name(setting.placeholder);
    let read = move |text: &str| setting.kind.read(text).map(|_| text.to_owned());
    match setting.kind {
        Kind::Switch | Kind::Toggle(_) => argument.action(ArgAction::SetTrue),
        Kind::Choice(names) => valued.value_parser(PossibleValuesParser::new(names)),
        kind if kind.is_list() => valued.value_parser(read).action(ArgAction::Append).value_delimiter(','),
        _ => valued.value_parser(read),
    }
}

impl<C: Groups> Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        Self::settings().fold(command, |command, (title, setting)| {
            let command = command.arg(argument(setting).help_heading(title));
            let Kind::Toggle(help) = setting.kind else { return command };
            let off = Arg::new(negation(setting)).long(negation(setting)).help(help).help_heading(title);
            command.arg(off.action(ArgAction::SetTrue).conflicts_with(setting.name))
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Groups> FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { options: Options::default(), command: PhantomData };
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (_, setting) in Self::settings() {
            let texts: Option<Vec<&str>> = match setting.kind {
                Kind::Toggle(_) if matches.get_flag(negation(setting)) => Some(vec!["false"]),
                Kind::Switch | Kind::Toggle(_) => matches.get_flag(setting.name).then(|| vec!["true"]),
                _ => matches.get_many::<String>(setting.name).map(|texts| texts.map(String::as_str).collect()),
            };
            if let Some(texts) = texts {
                let invalid =
                    |error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, Failure::from(error).message);
                self.options.set(setting, texts).map_err(invalid)?;
            }
        }
        Ok(())
    }
}
