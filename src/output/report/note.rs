//! The small print of a picture.

use crate::base::message::Message;

/// A page shows both parts. A figure, whose reader has no program to run, shows only the fact.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Note {
    pub fact: String,
    pub advice: Message,
}

impl From<String> for Note {
    fn from(fact: String) -> Self {
        Self { fact, ..Self::default() }
    }
}

impl From<&str> for Note {
    fn from(fact: &str) -> Self {
        fact.to_owned().into()
    }
}

/// A message that names an option is advice.
impl From<&Message> for Note {
    fn from(message: &Message) -> Self {
        match message.is_advice() {
            true => Self { advice: message.clone(), ..Self::default() },
            false => message.to_string().into(),
        }
    }
}
