//! The options that a user gave.

use std::str::FromStr;

use super::setting::{Kind, Setting};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};

/// Options as checked text. Each builder takes those that concern it, and keeps its defaults for the rest.
#[derive(Clone, Debug, Default)]
pub struct Options {
    given: Vec<(Setting, Vec<String>)>,
}

/// A builder that can be set up from [`Options`].
pub trait FromOptions: Sized {
    /// Refuses options that contradict each other, where that shows without the data.
    fn from_options(options: &Options) -> Result<Self>;
}

impl Options {
    /// Options that the library chose. A list is parted by commas.
    pub(crate) fn of(chosen: &[(Setting, String)]) -> Result<Self> {
        let mut options = Self::default();
        chosen.iter().try_for_each(|(setting, text)| options.set(*setting, text.split(','))).map(|()| options)
    }

    /// The options that were given, in that form.
    pub fn listed(&self) -> Vec<(Setting, String)> {
        self.given.iter().map(|(setting, texts)| (*setting, texts.join(","))).collect()
    }

    /// Gives an option its value, or its list of them.
    pub fn set(&mut self, setting: Setting, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let read = |text: &str| {
            setting.kind.read(text).map_err(|fix| match setting.kind {
                Kind::Share | Kind::Shares => Error::usage(message![setting, ": {fix}"]),
                _ => Error::usage(message![setting, " is {text:?}; {fix}"]),
            })
        };
        let values = texts.into_iter().map(|text| read(text.as_ref())).collect::<Result<Vec<_>>>()?;
        if values.len() != 1 && !setting.kind.is_list() {
            return Err(Error::usage(message![setting, " takes one value, not a list"]));
        }
        self.given.retain(|(other, _)| other.name != setting.name);
        self.given.push((setting, values));
        Ok(())
    }

    fn texts(&self, setting: Setting) -> Option<&[String]> {
        self.given.iter().find(|(other, _)| other.name == setting.name).map(|(_, texts)| &texts[..])
    }

    /// Whether an option was given.
    pub fn has(&self, setting: Setting) -> bool {
        self.texts(setting).is_some()
    }

    /// The values of a list, if it was given. Panics unless `T` holds every value of the setting's kind.
    pub fn list<T: FromStr>(&self, setting: Setting) -> Option<Vec<T>> {
        let parse = |text: &String| text.parse().ok().expect("the type suits the setting's kind");
        self.texts(setting).map(|texts| texts.iter().map(parse).collect())
    }

    /// An option's value, if it was given. Panics unless `T` holds every value of the setting's kind.
    pub fn get<T: FromStr>(&self, setting: Setting) -> Option<T> {
        self.list(setting)?.pop()
    }

    /// An option's value, or its default.
    pub fn value<T: FromStr>(&self, setting: Setting) -> T {
        self.get(setting).unwrap_or_else(|| setting.default_value())
    }

    /// Whether a switch is on.
    pub fn is_on(&self, setting: Setting) -> bool {
        self.get(setting).unwrap_or(false)
    }

    /// A value whose type has rules of its own, if it was given.
    pub fn parsed<T: FromStr<Err = Error>>(&self, setting: Setting) -> Result<Option<T>> {
        self.get::<String>(setting).map(|text| text.parse()).transpose()
    }

    /// Refuses those of some options that were given, so that nobody thinks they had an effect. An option that is
    /// left to its default of `auto`, or a switch that is off, asks for nothing.
    pub fn refuse_unused<'a>(
        &self,
        settings: impl IntoIterator<Item = &'a Setting>,
        reason: impl Into<Message>,
    ) -> Result<()> {
        let asks = |setting: &&Setting| match self.texts(**setting) {
            Some([text]) if text == "auto" => setting.default != Some("auto"),
            Some([text]) if text == "false" => setting.kind != Kind::Switch,
            texts => texts.is_some(),
        };
        let unused: Vec<Setting> = settings.into_iter().filter(asks).copied().collect();
        let them = match unused.len() {
            0 => return Ok(()),
            1 => "it",
            _ => "them",
        };
        Err(Error::usage(message![
            Message::joined(unused, ", "),
            " would have no effect ",
            reason,
            "; leave {them} out"
        ]))
    }
}
