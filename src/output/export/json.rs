//! JSON whose long lists are made as they are written. As a `Value`, each number takes 72 bytes.

use serde::{Serialize, Serializer};
use serde_json::Value;

type Items<'a> = Box<dyn Iterator<Item = Json<'a>> + 'a>;

pub(super) enum Json<'a> {
    Whole(Value),
    Rows(&'a [usize]),
    List(Box<dyn Fn() -> Items<'a> + 'a>),
    Object(Vec<(String, Json<'a>)>),
}

impl<'a> Json<'a> {
    /// A list of which one item is held at a time.
    pub(super) fn list(items: impl Iterator<Item: Into<Self> + 'a> + Clone + 'a) -> Self {
        Self::List(Box::new(move || Box::new(items.clone().map(Into::into))))
    }

    /// This object with one more member. One of the same name gives up its place to it.
    pub(super) fn with(self, name: &str, value: impl Into<Self>) -> Self {
        let mut members = match self {
            Self::Object(members) => members,
            Self::Whole(Value::Object(members)) => members.into_iter().map(|(name, own)| (name, own.into())).collect(),
            _ => unreachable!("only an object has members"),
        };
        match members.iter_mut().find(|member| member.0 == name) {
            Some(member) => member.1 = value.into(),
            None => members.push((name.to_owned(), value.into())),
        }
        Self::Object(members)
    }
}

impl From<Value> for Json<'_> {
    fn from(value: Value) -> Self {
        Self::Whole(value)
    }
}

impl<'a> From<&'a [usize]> for Json<'a> {
    fn from(rows: &'a [usize]) -> Self {
        Self::Rows(rows)
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Whole(value) => value.serialize(out),
            Self::Rows(rows) => rows.serialize(out),
            Self::List(items) => out.collect_seq(items()),
            Self::Object(members) => out.collect_map(members.iter().map(|(name, value)| (name, value))),
        }
    }
}
