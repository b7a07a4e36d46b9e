//! Groups points into nodes, by k-means or by their labels.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};

use super::kmeans::{Fit, check_clusters, distinct, kmeans};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::mapper::LABELS;
use crate::base::resources::Context;
use crate::base::text::Number;
use crate::boxes::cover::Subject;
use crate::data::cloud::Cloud;

pub(super) struct Clusters {
    pub labels: Vec<String>,
    /// The points of each cluster, rising. None is empty.
    pub members: Vec<Vec<usize>>,
    pub noise: Vec<usize>,
    /// The only pairs that may be joined, the lesser cluster first, if `shape` has a say.
    pub pairs: Option<BTreeSet<[u32; 2]>>,
}

/// A numeric label. Whole numbers are kept as well, since long identifiers can round to the same float.
fn numeric(label: &str) -> Option<(f64, i128)> {
    let value = label.trim().replace('−', "-").parse::<f64>().ok().filter(|value| value.is_finite())?;
    Some((value + 0.0, label.trim().parse().unwrap_or(value as i128)))
}

impl Clusters {
    pub fn numbered(members: Vec<Vec<usize>>) -> Self {
        let labels = (0..members.len()).map(|cluster| cluster.to_string()).collect();
        Self { labels, members, noise: Vec::new(), pairs: None }
    }

    /// Far points are clustered apart, since the box of a cluster that held one would stretch across the bulk. They
    /// get up to half of a `chosen` number of clusters, or else clusters beyond those `suited` to the bulk.
    pub fn from_kmeans(
        subject: &Subject,
        chosen: Option<usize>,
        suited: usize,
        fit: Fit,
        seed: u64,
        context: &Context,
    ) -> Result<Self> {
        let (cloud, cancelled) = (subject.points(), || context.is_cancelled());
        let site =
            |point: usize| subject.landmarks.as_ref().map_or(point, |landmarks| landmarks.nearest[point] as usize);
        let is_far = |point: &usize| {
            subject.bulk.far.binary_search(subject.landmarks.as_ref().map_or(point, |l| &l.points[*point])).is_ok()
        };
        let far: Vec<usize> =
            if subject.bulk.far.is_empty() { Vec::new() } else { (0..cloud.len()).filter(is_far).collect() };
        let numbers = if far.is_empty() || far.len() == cloud.len() || chosen.is_some_and(|count| count < 2) {
            kmeans(cloud, chosen.unwrap_or(suited), fit, seed, &cancelled)?
        } else {
            let near: Vec<usize> = (0..cloud.len()).filter(|point| !is_far(point)).collect();
            let count = chosen.unwrap_or(suited);
            let near_count = distinct(cloud, near.iter().copied(), count);
            let mut far_count = distinct(cloud, far.iter().copied(), count);
            if let Some(count) = chosen {
                check_clusters(cloud, count)?;
                far_count = far_count.min((count / 2).max(count - near_count));
            }
            let near_count = chosen.map_or(near_count, |count| count - far_count);
            let mut numbers = vec![0; cloud.len()];
            for (points, count, first) in [(near, near_count, 0), (far, far_count, near_count as u32)] {
                let found = kmeans(&cloud.select(&points, None), count, fit, seed, &cancelled)?;
                points.into_iter().zip(found).for_each(|(point, number)| numbers[point] = first + number);
            }
            numbers
        };
        let mut members = vec![Vec::new(); numbers.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..subject.cloud.len()).for_each(|point| members[numbers[site(point)] as usize].push(point));
        Ok(Self::numbered(members))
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
        Ok(Self {
            labels: nodes().map(name).collect(),
            members: nodes().map(gather).collect(),
            noise: gather(&noise),
            pairs: None,
        })
    }
}
