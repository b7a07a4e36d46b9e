//! What an option is, and how its text is read.

use std::fmt::Display;
use std::num::{IntErrorKind, ParseIntError};
use std::str::FromStr;

use crate::base::message::{Mention, Message};
use crate::base::share::Share;

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Off unless given.
    Switch,
    /// On, off, or left to detection. The text is the help for off.
    Toggle(&'static str),
    /// A whole number in a closed range.
    Whole(u64, u64),
    /// The same, or `auto`.
    WholeOrAuto(u64, u64),
    /// The same, or one of some words.
    WholeOrWord(u64, u64, &'static [&'static str]),
    /// A list of whole numbers in a closed range.
    Wholes(u64, u64),
    /// A float.
    Real,
    /// An exact number from 0 to 1.
    Share,
    /// One or more of those.
    Shares,
    /// One of some names.
    Choice(&'static [&'static str]),
    /// Bytes: `4GB` is 4 × 10⁹, and `4G` and `4GiB` are 4 × 2³⁰.
    Size,
    /// One character, or the name of one.
    Character,
    /// Any text.
    Text,
    /// A name, or a position in a list.
    NameOrPosition,
    /// A list of texts.
    Texts,
    /// A number or a word, or a list of them, which the builder reads.
    Values,
}

impl Kind {
    /// Any `usize`.
    pub const COUNT: Self = Self::Whole(0, usize::MAX as u64);
    /// Any `u32`.
    pub const STEPS: Self = Self::Whole(0, u32::MAX as u64);

    /// Whether the option holds a list.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Wholes(..) | Self::Shares | Self::Texts | Self::Values)
    }

    /// One value in the spelling that [`FromStr`] takes, or the fix for a bad one.
    pub fn read(self, text: &str) -> Result<String, String> {
        let checked = |valid: bool, fix: &str| if valid { Ok(text.to_owned()) } else { Err(fix.to_owned()) };
        match self {
            Self::Switch | Self::Toggle(_) => checked(text.parse::<bool>().is_ok(), "give true or false"),
            Self::WholeOrAuto(..) if text == "auto" => Ok(text.to_owned()),
            Self::WholeOrAuto(low, high) => whole(text, low, high).map_err(|fix| fix + ", or auto"),
            Self::WholeOrWord(.., words) if words.contains(&text) => Ok(text.to_owned()),
            Self::WholeOrWord(low, high, words) => {
                whole(text, low, high).map_err(|fix| fix + ", or " + &words.join(" or "))
            }
            Self::Whole(low, high) | Self::Wholes(low, high) => whole(text, low, high),
            Self::Real => checked(text.parse::<f64>().is_ok(), "give one number, such as 0.5 or 1e-3"),
            Self::Share | Self::Shares => text.parse::<Share>().map(|_| text.to_owned()).map_err(|e| e.to_string()),
            Self::Choice(names) => checked(names.contains(&text), &format!("use one of {}", names.join(", "))),
            Self::Size => bytes(text).map(|size| size.to_string()).ok_or("give a size such as 4G or 500MB".into()),
            Self::Character => {
                character(text).map(String::from).ok_or("give one character, or `tab` or `space`".into())
            }
            Self::Text | Self::NameOrPosition | Self::Texts | Self::Values => Ok(text.to_owned()),
        }
    }
}

fn whole(text: &str, low: u64, high: u64) -> Result<String, String> {
    match text.parse::<u64>().map_err(|error: ParseIntError| *error.kind()) {
        Ok(number) if (low..=high).contains(&number) => Ok(number.to_string()),
        Ok(number) if number < low => Err(format!("give a whole number from {low} to {high}")),
        Ok(_) | Err(IntErrorKind::PosOverflow) => Err(format!("give a smaller number, from {low} to {high}")),
        Err(_) => Err("give a whole number in digits, with no sign".to_owned()),
    }
}

fn bytes(text: &str) -> Option<u64> {
    let text = text.trim();
    let number = if text == "inf" { text } else { text.trim_end_matches(|c: char| c.is_ascii_alphabetic()) };
    let scale = match text[number.len()..].to_ascii_lowercase().as_bytes() {
        [] | [b'b'] => 1.0,
        [prefix, rest @ ..] => {
            let power = b"kmgt".iter().position(|known| known == prefix)? as i32 + 1;
            match rest {
                b"b" => 1000f64.powi(power),
                b"" | b"ib" => 1024f64.powi(power),
                _ => return None,
            }
        }
    };
    let size = number.trim().parse::<f64>().ok()? * scale;
    (size >= 1.0).then_some(size as u64)
}

fn character(text: &str) -> Option<char> {
    match text {
        "tab" | "\\t" => Some('\t'),
        "space" | "whitespace" => Some(' '),
        "comma" => Some(','),
        "semicolon" => Some(';'),
        _ => text.parse().ok(),
    }
}

/// The definition of an option.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// In snake case.
    pub name: &'static str,
    /// Its values.
    pub kind: Kind,
    /// What stands for the value in help.
    pub placeholder: &'static str,
    /// One line. `{name}` and `{name=value}` mention other options.
    pub help: &'static str,
    /// The value when none is given, unless that depends on the data, which the help then says.
    pub default: Option<&'static str>,
    /// A second name.
    pub alias: Option<&'static str>,
}

impl Setting {
    pub(crate) const fn new(name: &'static str, kind: Kind, placeholder: &'static str, help: &'static str) -> Self {
        Self { name, kind, placeholder, help, default: None, alias: None }
    }

    pub(crate) const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(crate) const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    /// The default. Panics if the definition has none of that type.
    pub fn default_value<T: FromStr>(self) -> T {
        self.default.and_then(|text| text.parse().ok()).expect("the setting has a default of this type")
    }

    /// Mentions the option with a value.
    pub fn at(self, value: impl Display) -> Mention {
        Mention::new(self.name, Some(value.to_string()))
    }

    /// The help, with the options in it as data.
    pub fn explanation(self) -> Message {
        let mut parts = self.help.split(['{', '}']);
        let mut message = Message::from(parts.next().unwrap_or_default());
        while let (Some(option), Some(text)) = (parts.next(), parts.next()) {
            let (name, value) = option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
            message = message.then(Mention::new(name, value.map(str::to_owned))).then(text);
        }
        message
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Mention::new(setting.name, None).into()
    }
}

/// Options that belong together.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// Their heading in help.
    pub title: &'static str,
    /// The options, in the order of their help.
    pub settings: &'static [Setting],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_every_spelling() {
        let sizes = [("4G", 4 << 30), (" 4 GiB ", 4 << 30), (".5kb", 500), ("1e9", 1_000_000_000), ("inf", u64::MAX)];
        for (text, size) in sizes {
            assert_eq!(bytes(text), Some(size), "{text}");
        }
        for bad in ["", "0", "-1", "nan", "4X", "4Gx", "G"] {
            assert_eq!(bytes(bad), None, "{bad}");
        }
    }
}
