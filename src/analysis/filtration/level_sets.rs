//! The sublevel and superlevel filtrations of an image, as results.

use serde_json::json;

use super::result::{Method, Persistence, Run, Source};
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::topology::levels::LevelSets;

pub(super) fn compute(cloud: &Cloud, method: &Method, max_dimension: usize, context: &Context) -> Result<Persistence> {
    let levels = LevelSets::of(cloud, method.filtration())?;
    let diagram = levels.diagram(max_dimension, context)?;
    let parameters = json!({"pixels": levels.pixels()});
    let source = Source::Levels { levels, cloud: cloud.clone(), resources: context.resources.clone() };
    let runs = vec![Run { method: method.clone(), diagram, complete: true, bulk_end: None, source, survey: None }];
    Ok(Persistence {
        cloud: cloud.clone(),
        runs,
        parameters,
        chosen: Vec::new(),
        notes: Notes::default(),
        statistics: context.statistics(),
    })
}
