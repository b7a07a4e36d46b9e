//! Colours for the values of a column, with what a legend needs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::font::shortened;
use super::palette::{self, CATEGORIES, NEUTRAL};
use super::words::{clipped, counted, rounded};
use crate::analysis::mapper::class_order;

/// The widths of a legend's label and of its heading, in ems.
const LABEL: f64 = 28.0;
const NAME: f64 = 44.0;

/// The nodes' colours under one column.
pub(super) struct Colouring {
    pub name: String,
    pub colours: Vec<String>,
    pub values: Vec<String>,
    /// Labels for the low end, the middle and the high end of the ramp, if it is used.
    pub ramp: Option<[String; 3]>,
    /// Colours with their labels.
    pub swatches: Vec<(String, String)>,
    /// Whether the swatches stand for a skeleton's branches.
    pub of_branches: bool,
    /// The class of each of the first swatches.
    classes: Vec<String>,
}

impl Colouring {
    /// The colour and the label of a class, which need be the commonest of no node.
    pub fn swatch_of(&self, class: &str) -> (String, String) {
        let place = self.classes.iter().position(|listed| listed == class);
        place.map_or_else(|| (NEUTRAL.to_owned(), clipped(shown(class), 60)), |place| self.swatches[place].clone())
    }
}

pub(super) fn numeric(name: &str, values: Vec<f64>) -> Colouring {
    let known = || values.iter().copied().filter(|value| value.is_finite());
    let (lo, hi) = (known().fold(f64::MAX, f64::min), known().fold(f64::MIN, f64::max));
    let half = hi.midpoint(-lo);
    // Three digits of the range, however far from zero it lies.
    let digits = if half > 0.0 { 3 + (libm::log10(lo.abs().max(hi.abs()) / half) as usize).min(14) } else { 6 };
    let colour = |&value: &f64| match value.is_finite() {
        true => palette::ramp(if half > 0.0 { value.midpoint(-lo) / half } else { 0.5 }),
        false => NEUTRAL.to_owned(),
    };
    let text = |&value: &f64| if value.is_finite() { rounded(value, digits + 1) } else { "missing".to_owned() };
    let mut swatches = Vec::new();
    if half == 0.0 {
        swatches.push((colour(&lo), text(&lo)));
    }
    if known().count() < values.len() {
        swatches.push((colour(&f64::NAN), text(&f64::NAN)));
    }
    Colouring {
        name: shortened(&[name], NAME).remove(0),
        colours: values.iter().map(colour).collect(),
        values: values.iter().map(text).collect(),
        ramp: (half > 0.0).then(|| [lo, lo.midpoint(hi), hi].map(|value| rounded(value, digits))),
        swatches,
        of_branches: false,
        classes: Vec::new(),
    }
}

/// The categories with the most nodes get the colours, and then the `rarer` ones, which are the commonest of no node.
pub(super) fn categorical(name: &str, values: &[&str], rarer: &[&str]) -> Colouring {
    let mut counts: BTreeMap<&str, usize> = rarer.iter().map(|&value| (value, 0)).collect();
    values.iter().for_each(|&value| *counts.entry(value).or_insert(0) += 1);
    let mut named: Vec<&str> = counts.keys().copied().collect();
    named.sort_by_key(|value| Reverse(counts[value]));
    named.truncate(CATEGORIES.len());
    named.sort_unstable_by(|a, b| class_order(a, b));

    let colour =
        |value: &&str| named.iter().position(|own| own == value).map_or(NEUTRAL, |place| CATEGORIES[place]).to_owned();
    let others: Vec<&str> = counts.keys().copied().filter(|value| !named.contains(value)).collect();
    let listed = [&named[..], if others.len() == 1 { &others } else { &[] }].concat();
    let labels = shortened(&listed.iter().map(|value| shown(value)).collect::<Vec<_>>(), LABEL);
    let mut swatches: Vec<_> = listed.iter().map(colour).zip(labels).collect();
    swatches.extend((others.len() > 1).then(|| (NEUTRAL.to_owned(), counted(others.len(), "other"))));
    Colouring {
        name: shortened(&[name], NAME).remove(0),
        colours: values.iter().map(colour).collect(),
        values: values.iter().map(|value| clipped(shown(value), 200)).collect(),
        ramp: None,
        swatches,
        of_branches: false,
        classes: listed.iter().map(|&class| class.to_owned()).collect(),
    }
}

/// Branches, which take the palette's colours in turn. Those of one colour share their swatch, which lists their
/// numbers. Forks are grey.
pub(super) fn of_branches(groups: impl Iterator<Item = Option<(usize, String)>>) -> Colouring {
    const LISTED: usize = 4;

    let swatch = |group: &Option<(usize, String)>| match group {
        Some((number, label)) => (CATEGORIES[number % CATEGORIES.len()].to_owned(), label.clone()),
        None => (NEUTRAL.to_owned(), "fork".to_owned()),
    };
    let groups: Vec<_> = groups.collect();
    let (colours, values) = groups.iter().map(swatch).unzip();
    let mut by_colour = BTreeMap::<_, BTreeSet<_>>::new();
    for group in &groups {
        by_colour.entry(group.as_ref().map(|(number, _)| number % CATEGORIES.len())).or_default().insert(group);
    }
    let shared = |same: &BTreeSet<&Option<(usize, String)>>| {
        let (colour, label) = swatch(same.first().expect("a colour has a group"));
        let numbers = same.iter().copied().flatten().take(LISTED).map(|(number, _)| number.to_string());
        let numbers: Vec<String> = numbers.chain((same.len() > LISTED).then(|| "…".to_owned())).collect();
        (colour, if same.len() > 1 { numbers.join(", ") } else { label })
    };
    let swatches = by_colour.values().map(shared).collect();
    Colouring {
        name: "branch".to_owned(),
        colours,
        values,
        ramp: None,
        swatches,
        of_branches: true,
        classes: Vec::new(),
    }
}

fn shown(class: &str) -> &str {
    if class.is_empty() { "(empty)" } else { class }
}
