//! The words of errors and notes, with the options that they mention kept as data.

use std::fmt;

/// An option that a [`Message`] mentions, perhaps with a value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    name: &'static str,
    value: Option<String>,
}

impl Mention {
    pub(crate) fn new(name: &'static str, value: Option<String>) -> Self {
        Self { name, value }
    }

    /// The option's name, such as `pixel_size`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value, as text. A switch has `true` or `false`.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => write!(f, "`{} = {value}`", self.name),
            None => write!(f, "`{}`", self.name),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Mention(Mention),
    /// Text in which a front end has spelled the options already.
    Advice(String),
}

/// An error's or a note's text. Each front end spells the options in it its own way.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Cloud};
///
/// let error = BoxFiltration::new().pixel_size(-1.0).run(&Cloud::new(vec![0.0], 1)?).unwrap_err();
/// assert!(error.to_string().starts_with("`pixel_size` is -1"));
/// assert!(error.message().spelled(|option| option.name().to_uppercase()).starts_with("PIXEL_SIZE is -1"));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    parts: Vec<Part>,
}

impl Message {
    /// The text, with each option as `spell` writes it. Text from the input is never taken for an option.
    pub fn spelled(&self, spell: impl Fn(&Mention) -> String) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) | Part::Advice(text) => text.clone(),
            Part::Mention(mention) => spell(mention),
        };
        self.parts.iter().map(word).collect()
    }

    /// The options that it mentions, in order.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.parts.iter().filter_map(|part| if let Part::Mention(mention) = part { Some(mention) } else { None })
    }

    /// Whether it names an option.
    #[doc(hidden)]
    pub fn is_advice(&self) -> bool {
        self.parts.iter().any(|part| !matches!(part, Part::Text(_)))
    }

    /// A message that a front end has stored as its text.
    #[doc(hidden)]
    pub fn restored((text, is_advice): (String, bool)) -> Self {
        Self { parts: vec![if is_advice { Part::Advice(text) } else { Part::Text(text) }] }
    }

    pub(crate) fn then(mut self, more: impl Into<Message>) -> Self {
        self.parts.append(&mut more.into().parts);
        self
    }

    pub(crate) fn joined(items: impl IntoIterator<Item = impl Into<Message>>, separator: &str) -> Self {
        items.into_iter().map(Into::into).reduce(|all, next| all.then(separator).then(next)).unwrap_or_default()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Mention::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { parts: vec![Part::Text(text)] }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        Self { parts: vec![Part::Mention(mention)] }
    }
}

/// Joins format strings and whatever converts to a [`Message`]: `message!["{n} is too many; lower ", POINTS]`.
macro_rules! message {
    (@part $text:literal) => { std::fmt::format(format_args!($text)) };
    (@part $other:expr) => { $other };
    ($($part:expr),+ $(,)?) => {
        $crate::base::message::Message::default()$(.then($crate::base::message::message!(@part $part)))+
    };
}
pub(crate) use message;

/// Remarks for the user, in the order in which they arose.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<Message>);

impl Notes {
    pub fn push(&mut self, note: impl Into<Message>) {
        self.0.push(note.into());
    }

    pub fn messages(&self) -> &[Message] {
        &self.0
    }
}

impl<T: Into<Message>> Extend<T> for Notes {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notes: I) {
        notes.into_iter().for_each(|note| self.push(note));
    }
}
