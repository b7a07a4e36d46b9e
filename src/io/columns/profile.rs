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

/// Words that end the name of an id.
const IDS: &[&str] = &["id", "ids", "fid", "gid", "oid", "pid", "uid", "idx", "serial", "#"];
/// Words that do so too, but also those of measurements and counts.
const COUNTERS: &[&str] = &[
    "index",
    "row",
    "no",
    "nr",
    "num",
    "number",
    "key",
    "code",
    "sample",
    "subject",
    "patient",
    "participant",
    "obs",
    "observation",
    "case",
    "record",
    "trial",
    "point",
    "item",
];
/// Words that end as an id's name does.
const SUBSTANCES: &[&str] = &["acid", "lipid", "humid", "fluid", "solid", "liquid", "oid", "grid", "mid", "paid"];
const LABELS: &[&str] = &[
    "label",
    "labels",
    "lbl",
    "cluster",
    "clusters",
    "class",
    "classes",
    "classification",
    "target",
    "group",
    "category",
    "species",
    "type",
    "kind",
    "batch",
    "leiden",
    "louvain",
    "kmeans",
    "digit",
    "outcome",
    "diagnosis",
    "condition",
    "treatment",
    "celltype",
    "truth",
    "segment",
    "region",
    "fold",
];
const TIMES: &[&str] = &[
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
/// Words for a time that also name durations, and so count only where the values are in order.
const DURATIONS: &[&str] = &[
    "sec",
    "secs",
    "second",
    "seconds",
    "ms",
    "millis",
    "minute",
    "minutes",
    "hours",
    "days",
    "week",
    "elapsed",
    "step",
    "iter",
    "iteration",
    "tick",
    "jd",
    "mjd",
];
/// What scanners and cameras record of a point beside its position.
const INTENSITIES: &[&str] = &[
    "intensity",
    "intensities",
    "amplitude",
    "reflectance",
    "reflectivity",
    "brightness",
    "gray",
    "grey",
    "color",
    "colour",
    "opacity",
    "confidence",
    "curvature",
    "return",
    "returns",
    "ring",
    "scalar",
];

impl Profile<'_> {
    /// The name's words, in lower case and without a unit in brackets: `PointID`, `point_id` and `Point id` are the same.
    fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        let name = self.name.split(['(', '[']).next().unwrap_or_default();
        for (previous, next) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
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

    /// Whether it counts from 0 or 1.
    pub(super) fn counts_rows(&self) -> bool {
        self.counts() && matches!(self.head[0], 0.0 | 1.0)
    }

    fn are_distinct(&self) -> bool {
        self.numbers().enumerate().all(|(at, value)| self.numbers().take(at).all(|earlier| earlier != value))
    }

    /// Whether it is an id or a label, by the last word of its name and by being whole.
    pub(super) fn tag(&self, beside_position: bool) -> Option<&'static str> {
        let words = self.words();
        let (last, before) = words.split_last()?;
        let is = |known: &[&str]| known.contains(&last.as_str());
        if !self.are_all(1, |value| value.fract() == 0.0) {
            return (before.is_empty() && is(&["label", "target"])).then_some("labels");
        }
        let is_glued = last.ends_with("id") && !SUBSTANCES.iter().any(|word| last.ends_with(word));
        let rises = self.steps().count() >= 4 && self.steps().all(|step| step > 0.0);
        let is_distinct = self.numbers().count() >= 10 && self.are_distinct();
        let follows = |known: &[&str]| before.last().is_some_and(|word| known.contains(&word.as_str()));
        let is_suffix =
            is(COUNTERS) || is(&["true", "pred", "predicted"]) || last.bytes().all(|byte| byte.is_ascii_digit());
        if is(LABELS) || (is_suffix && follows(LABELS)) {
            Some("labels")
        } else {
            let is_counter = is(COUNTERS) && (rises || is_distinct || beside_position);
            let is_first = before.first().is_some_and(|word| word == "id");
            (is(IDS) || is_first || is_glued || is_counter).then_some("ids")
        }
    }

    /// Whether the values are dates like 20240131, or Unix times in seconds down to nanoseconds.
    fn holds_dates(&self) -> bool {
        let is_unix = |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (6e8..4e9).contains(&(value / unit)));
        let is_date = |value: f64| {
            let (year, month, day) = (value as u64 / 10_000, value as u64 / 100 % 100, value as u64 % 100);
            value.fract() == 0.0 && (1800..2200).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
        };
        self.are_all(3, is_date) || self.are_all(3, is_unix)
    }

    /// Whether it seldom falls, as a time does that starts again for each subject; or never rises.
    fn is_in_order(&self) -> bool {
        let (steps, falls) = (self.steps().count(), self.steps().filter(|&step| step < 0.0).count());
        steps >= 4 && (5 * falls <= steps || falls == steps)
    }

    /// Whether it says when each row was taken. A time out of order may be a measurement, such as a reaction time.
    pub(super) fn is_time(&self, beside_position: bool) -> bool {
        // A capital T is a temperature.
        let is_named = self.has_word(TIMES) || (self.name.starts_with('t') && self.words()[0] == "t");
        let is_rising = self.steps().count() >= 9 && self.steps().all(|step| step > 0.0);
        match is_named {
            true => {
                beside_position || self.is_in_order() || self.holds_dates() || self.has_word(&["timestamp", "frame"])
            }
            false => is_rising && (self.has_word(DURATIONS) || self.holds_dates()),
        }
    }

    pub(super) fn is_intensity(&self) -> bool {
        self.has_word(INTENSITIES) || self.name.eq_ignore_ascii_case("i")
    }

    pub(super) fn holds_bytes(&self) -> bool {
        self.are_all(3, |value| value.fract() == 0.0 && (0.0..=255.0).contains(&value))
    }
}
