//! The Python literal at the start of a `.npy` file.

/// Deeper nesting is no array's type, and would exhaust the stack.
const MAX_DEPTH: usize = 16;

#[derive(Clone)]
pub(super) enum Literal {
    Text(String),
    /// A number, `True`, `False` or `None`.
    Word(String),
    /// A tuple or a list; or a dictionary's keys and values in turn.
    Items(Vec<Literal>),
}

impl Literal {
    pub(super) fn parse(mut text: &str) -> Option<Self> {
        next(&mut text, 0)
    }

    /// The value of a dictionary's key.
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Self::Items(items) = self else { return None };
        let is_wanted = |[own, _]: &&[Self; 2]| matches!(own, Self::Text(own) if own == key);
        items.as_chunks().0.iter().find(is_wanted).map(|[_, value]| value)
    }

    /// A tuple of sizes, or one alone.
    pub(super) fn sizes(&self) -> Option<Vec<usize>> {
        let size =
            |item: &Self| if let Self::Word(word) = item { word.trim_end_matches('L').parse().ok() } else { None };
        match self {
            Self::Items(items) => items.iter().map(size).collect(),
            _ => Some(vec![size(self)?]),
        }
    }
}

fn next(text: &mut &str, depth: usize) -> Option<Literal> {
    // Python 2 marks Unicode text with a u.
    let rest = text.strip_prefix('u').filter(|rest| rest.starts_with(['\'', '"'])).unwrap_or(text);
    let mut characters = rest.chars();
    match characters.next()? {
        '(' | '[' | '{' if depth < MAX_DEPTH => {
            *text = characters.as_str();
            let mut items = Vec::new();
            loop {
                *text = text.trim_start_matches([' ', '\n', ',', ':']);
                if let Some(rest) = text.strip_prefix([')', ']', '}']) {
                    *text = rest;
                    return Some(Literal::Items(items));
                }
                items.push(next(text, depth + 1)?);
            }
        }
        quote @ ('\'' | '"') => {
            let mut content = String::new();
            loop {
                match characters.next()? {
                    '\\' => content.push(characters.next()?),
                    end if end == quote => break,
                    other => content.push(other),
                }
            }
            *text = characters.as_str();
            Some(Literal::Text(content))
        }
        _ => {
            let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric()).filter(|&end| end > 0)?);
            *text = rest;
            Some(Literal::Word(word.to_owned()))
        }
    }
}
