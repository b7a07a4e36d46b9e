//! Groups points into nodes by their labels.

use std::cmp::Ordering;
use std::collections::HashMap;

use crate::cloud::Cloud;
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::mapper::LABELS;
use crate::text::Number;

pub(super) struct Clusters {
    pub labels: Vec<String>,
    /// The points of each cluster, rising. None is empty.
    pub members: Vec<Vec<usize>>,
    pub noise: Vec<usize>,
}

/// A numeric label. Whole numbers are kept as well, since long identifiers can round to the same float.
fn numeric(label: &str) -> Option<(f64, i128)> {
    let value = label.trim().replace('−', "-").parse::<f64>().ok().filter(|value| value.is_finite())?;
    Some((value + 0.0, label.trim().parse().unwrap_or(value as i128)))
}

impl Clusters {
    pub fn from_numbers(numbers: &[u32], count: usize) -> Self {
        let mut members = vec![Vec::new(); count];
        numbers.iter().enumerate().for_each(|(point, &cluster)| members[cluster as usize].push(point));
        Self { labels: (0..count).map(|cluster| cluster.to_string()).collect(), members, noise: Vec::new() }
    }

    pub fn from_labels(cloud: &Cloud, labels: &[String]) -> Result<Self> {
        let rows = cloud.len() + cloud.skipped_rows().len();
        if labels.len() != rows {
            let given = labels.len();
            return Err(Error::input(message![
                "there are {given} labels for {rows} rows; ",
                LABELS,
                " needs one for each row"
            ]));
        }
        let mut by_text: HashMap<&str, Vec<usize>> = HashMap::new();
        (0..cloud.len()).for_each(|point| by_text.entry(&labels[cloud.row(point)]).or_default().push(point));
        let (noise, mut groups): (Vec<_>, Vec<_>) =
            (by_text.into_iter().map(|(text, points)| (numeric(text), text, points)))
                .partition(|(number, ..)| *number == Some((-1.0, -1)));
        if groups.is_empty() {
            return Err(Error::input(message![
                "every label is -1, which marks noise; ",
                LABELS,
                " needs at least one cluster"
            ]));
        }
        if groups.iter().any(|(number, ..)| number.is_none()) {
            groups.iter_mut().for_each(|(number, ..)| *number = None);
        }
        groups.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal).then(a.1.cmp(b.1)));

        let gather = |groups: &[(_, _, Vec<usize>)]| {
            let mut points: Vec<usize> = groups.iter().flat_map(|(_, _, points)| points).copied().collect();
            points.sort_unstable();
            points
        };
        let name = |same: &[(Option<(f64, i128)>, &str, _)]| match same[0] {
            (Some((value, whole)), ..) if value == whole as f64 => whole.to_string(),
            (Some((value, _)), ..) => Number(value).to_string(),
            (None, text, _) => text.to_owned(),
        };
        // 1 and 1.0 are one label.
        let nodes = || groups.chunk_by(|a, b| a.0.is_some() && a.0 == b.0);
        Ok(Self { labels: nodes().map(name).collect(), members: nodes().map(gather).collect(), noise: gather(&noise) })
    }
}
