//! Notes on why a graph may show nothing, each with the option that would help.

use super::lens::Lens;
use crate::base::message::{Message, message};
use crate::base::options::mapper::{CLUSTERS, LENS, SKELETON, STEP};
use crate::base::text::{count, counted};
use crate::data::cloud::Cloud;

/// With fewer nodes, even a plain shape has most of the possible edges.
const FEWEST_CROWDED: usize = 10;

pub(super) fn shadowing(lens: &Lens, cloud: &Cloud) -> Option<Message> {
    let name = matches!(lens, Lens::Density | Lens::Pca).then(|| lens.to_string())?;
    let is_column = cloud.input_axes().contains(&name) || cloud.attributes().iter().any(|column| column.name() == name);
    is_column.then(|| message![LENS.at(&name), " is the built-in lens; to follow the column {name:?}, rename it"])
}

pub(super) fn crowding(cloud: &Cloud, nodes: usize, edges: usize) -> Option<Message> {
    let possible = nodes * (nodes - 1) / 2;
    let other = if cloud.dimension() > 3 {
        Message::default()
    } else {
        message![", or use more ", CLUSTERS, " or a shorter ", STEP]
    };
    let present = format!("{} of the {} are present", count(edges), counted(possible, "possible edge"));
    (nodes >= FEWEST_CROWDED && 2 * edges > possible)
        .then(|| message!["{present}, which hides flares and loops; reduce the graph with ", SKELETON.at(true), other])
}
