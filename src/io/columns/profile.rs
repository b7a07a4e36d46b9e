//! What a column's name and first rows suggest that it is.

/// How many rows a [`Profile`] needs.
pub(in crate::io) const SAMPLED_ROWS: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::io) enum Content {
    Numbers,
    Text,
    Nothing,
    /// Numbers that the file declares to be no measurements, with what they are.
    Declared(&'static str),
}

pub(in crate::io) struct Profile<'a> {
    /// Empty if it has none.
    pub(in crate::io) name: &'a str,
    pub(in crate::io) content: Content,
    /// The first values, with NaN for whatever is not a number.
    pub(in crate::io) head: Vec<f64>,
}

const ID_WORDS: [&str; 14] =
    ["id", "ids", "fid", "gid", "oid", "pid", "uid", "index", "idx", "row", "no", "nr", "serial", "#"];
const LABEL_WORDS: [&str; 9] =
    ["label", "labels", "cluster", "class", "target", "group", "category", "species", "type"];
const TIME_WORDS: [&str; 16] = [
    "t",
    "ts",
    "time",
    "times",
    "timestamp",
    "timestep",
    "date",
    "datetime",
    "epoch",
    "utc",
    "unixtime",
    "year",
    "month",
    "day",
    "hour",
    "frame",
];

impl Profile<'_> {
    /// The name's words, in lower case: `PointID`, `point_id` and `Point id` are the same.
    fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        for (previous, next) in std::iter::once(' ').chain(self.name.chars()).zip(self.name.chars()) {
            if previous.is_lowercase() && next.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(next.to_lowercase());
        }
        spaced
            .split(|c: char| !c.is_alphanumeric() && c != '#')
            .filter(|word| !word.is_empty())
            .map(Into::into)
            .collect()
    }

    fn has_word(&self, words: &[&str]) -> bool {
        self.words().iter().any(|word| words.contains(&word.as_str()))
    }

    /// The numbers among the first values. A blank or a summary's label does not spoil a pattern.
    fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.head.iter().copied().filter(|value| !value.is_nan())
    }

    fn are_all(&self, least: usize, test: impl Fn(f64) -> bool) -> bool {
        self.numbers().all(test) && self.numbers().count() >= least
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        self.numbers().zip(self.numbers().skip(1)).map(|(before, after)| after - before)
    }

    /// Whether it reads n, n + 1, n + 2 and so on.
    fn counts(&self) -> bool {
        self.are_all(1, |value| value.fract() == 0.0) && self.steps().all(|step| step == 1.0)
    }

    /// Whether it counts, and perhaps starts again.
    pub(super) fn counts_again(&self) -> bool {
        let follows = |pair: &[f64]| pair[1] == pair[0] + 1.0 || pair[1] == self.head[0];
        self.are_all(3, |value| value.fract() == 0.0) && self.head.windows(2).all(follows)
    }

    /// Whether it holds whole numbers that only rise, and is not named as a height.
    fn is_serial(&self) -> bool {
        self.are_all(10, |value| value.fract() == 0.0) && self.steps().all(|step| step > 0.0) && !self.has_word(&["z"])
    }

    /// Whether it counts from 0 or 1.
    pub(super) fn counts_rows(&self) -> bool {
        self.counts() && matches!(self.head[0], 0.0 | 1.0)
    }

    fn has_id_name(&self) -> bool {
        let glued = |word: &String| {
            word.ends_with("id") && self.are_all(3, |value| value.fract() == 0.0) && self.are_distinct()
        };
        self.has_word(&ID_WORDS) || self.words().iter().any(glued)
    }

    fn are_distinct(&self) -> bool {
        self.numbers().enumerate().all(|(at, value)| self.numbers().take(at).all(|earlier| earlier != value))
    }

    /// Whether both its name and its values say that it tells the rows apart.
    pub(super) fn is_id(&self) -> bool {
        self.has_id_name() && self.are_all(3, |value| value.fract() == 0.0) && self.are_distinct()
    }

    /// Whether the values are dates like 20240131, or Unix times in order, in seconds down to nanoseconds.
    fn holds_dates(&self) -> bool {
        let is_unix = |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (6e8..4e9).contains(&(value / unit)));
        let is_date = |value: f64| {
            let (year, month, day) = (value as u64 / 10_000, value as u64 / 100 % 100, value as u64 % 100);
            value.fract() == 0.0 && (1800..2200).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
        };
        self.are_all(3, is_date) || (self.are_all(3, is_unix) && (self.has_word(&TIME_WORDS) || self.is_in_order()))
    }

    fn is_in_order(&self) -> bool {
        self.numbers().count() >= 5 && self.steps().all(|step| step >= 0.0) && self.steps().any(|step| step > 0.0)
    }

    /// Whether both its name and its values say that it holds dates.
    pub(super) fn is_date(&self) -> bool {
        self.has_word(&TIME_WORDS) && self.holds_dates()
    }

    /// What it may be other than a coordinate, by its name or its values.
    pub(super) fn doubt(&self, beside_position: bool) -> Option<&'static str> {
        if self.holds_dates() || (self.has_word(&TIME_WORDS) && (beside_position || self.is_in_order())) {
            Some("times or dates")
        } else if self.has_id_name()
            || self.has_word(&LABEL_WORDS)
            || (self.head.len() >= 5 && self.counts())
            || (beside_position && self.is_serial())
        {
            Some("an id or a label")
        } else {
            None
        }
    }
}
