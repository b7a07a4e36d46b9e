//! The one choice of a frame from the data, for whatever the user left open.
//!
//! Rows are brought to one size if they look like counts or embeddings. Otherwise columns are brought to one spread
//! if a wide one drowns the structure of narrow ones. Then the principal axes above the noise are kept.

use super::axes::PrincipalAxes;
use super::builder::axes_of;
use super::change::{FEW_COLUMNS, changed};
use super::structure::{self, Sample};
use super::units::{self, Drowned, Evening};
use super::wrap::{self, Periods};
use super::{Bulk, rows};
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::frame::{NORMALIZE, PROJECT};
use crate::base::options::{Normalization, Options, Setting};
use crate::base::resources::Context;
use crate::base::text::{count, percent};
use crate::data::cloud::{Axes, Choice, Cloud, Count, Given, MAX_DIMENSION};

/// Where principal axes differ in spread by more than this, a round window suits some directions badly.
const THIN: f64 = 3.0;

/// A normalisation, with the words for what it does and why, unless it was given or does nothing.
pub(super) type Plan = (Normalization, Option<String>);

/// The cloud in the frame that suits it best.
pub(crate) fn chosen(cloud: &Cloud, context: &Context) -> Result<Cloud> {
    Ok(first_candidates(cloud, 1, context)?.swap_remove(0))
}

/// The same, and then the cloud in each other frame that the data leave possible.
pub(crate) fn candidates(cloud: &Cloud, context: &Context) -> Result<Vec<Cloud>> {
    first_candidates(cloud, usize::MAX, context)
}

/// The cloud in its own units: only cut where it wraps, and projected if it has too many columns to compute on.
pub(crate) fn required(cloud: &Cloud, context: &Context) -> Result<Cloud> {
    let cloud = wrap::cut(cloud.clone(), &Periods::Declared, context)?;
    let given = cloud.choice().given;
    if cloud.dimension() <= MAX_DIMENSION || given.axes.is_some() {
        return Ok(cloud);
    }
    let plan = (given.normalization.unwrap_or_default(), None);
    planned(&cloud, plan, None, context)
}

/// The cloud with some of its open options given, such as those chosen for another cloud. The rest stays open.
pub(crate) fn with(cloud: &Cloud, chosen: &[(Setting, String)], context: &Context) -> Result<Cloud> {
    let mut options = Options::default();
    chosen.iter().try_for_each(|(setting, value)| options.set(*setting, [value]))?;
    let cloud = wrap::cut(cloud.clone(), &Periods::Declared, context)?;
    let (before, axes) = (cloud.choice().given, axes_of(&options)?);
    if cloud.source().is_none() && (cloud.sparse().is_none() || axes.is_none()) {
        return Ok(cloud);
    }
    let given = Given { normalization: options.get(NORMALIZE).or(before.normalization), axes: axes.or(before.axes) };
    let framed = match (cloud.source(), given.axes) {
        (Some(source), axes) => {
            changed(&source, given.normalization.unwrap_or_default(), axes.or(Some(Axes::Own)), context)?
        }
        (None, Some(Axes::Principal(Count::Exactly(count)))) => cloud.on_first_axes(count),
        (None, _) => cloud,
    };
    Ok(framed.with_choice(Choice { given, ..Choice::default() }))
}

fn first_candidates(cloud: &Cloud, most: usize, context: &Context) -> Result<Vec<Cloud>> {
    let cloud = wrap::cut(cloud.clone(), &Periods::Declared, context)?;
    let source = cloud.source().filter(|source| !cloud.choice().is_made && source.image().is_none());
    let Some(source) = source else { return Ok(vec![cloud]) };
    let given = cloud.choice().given;
    let plans = given.normalization.map_or_else(|| plans(&source), |given| Ok(vec![(given, None)]))?;
    let framed = |plan: Plan| planned(&cloud, plan, given.axes, context);
    let mut frames: Vec<Cloud> = plans.into_iter().take(most).map(framed).collect::<Result<_>>()?;
    if frames.len() < most && given == Given::default() && !rows::RowScaling::applies(frames[0].normalization()) {
        let thin = frames.iter().map(|frame| thin_axes(frame, context)).collect::<Result<Option<Vec<usize>>>>()?;
        let plain = frames.iter().position(|frame| frame.normalization() == Normalization::None);
        if let Some(count) = thin.zip(plain).map(|(counts, plain)| counts[plain]) {
            let plan = (Normalization::Whiten, Some("gave the principal axes one spread, as the cloud is thin".into()));
            frames.push(planned(&cloud, plan, Some(Axes::Principal(count.into())), context)?);
        }
    }
    Ok(frames)
}

/// The normalisations that may suit a table, the likeliest first.
fn plans(cloud: &Cloud) -> Result<Vec<Plan>> {
    let as_it_is = (Normalization::None, None);
    if let Some(plan) = plan_for_rows(cloud) {
        return Ok(vec![plan]);
    }
    let Some(Evening { normalization, drowned }) = units::evening(cloud)? else { return Ok(vec![as_it_is]) };
    let done = match normalization {
        Normalization::Signal => "took z-scores and shrank the columns that are only noise",
        _ => "took z-scores",
    };
    Ok(match drowned {
        Some(Drowned { column, widest, ratio }) => {
            let (column, widest) = (&cloud.axes()[column], &cloud.axes()[widest]);
            let ratio = if ratio < 1e9 { count(ratio.round() as usize) } else { format!("{ratio:.0e}") };
            let words = format!("{done}, as column {widest:?} spreads {ratio} times as far as {column:?}");
            vec![(normalization, Some(words)), as_it_is]
        }
        None => vec![as_it_is, (normalization, Some(format!("{done}, as the columns may differ in unit")))],
    })
}

pub(super) fn plan_for_rows(cloud: &Cloud) -> Option<Plan> {
    let normalization = rows::needed(cloud)?;
    let words = match normalization {
        Normalization::Counts => "scaled each row to one total and took log(1 + x), as the values look like counts",
        _ => "scaled each row to length 1, as the rows look like embeddings",
    };
    Some((normalization, Some(words.to_owned())))
}

/// How many principal axes hold structure, if they are few and the last of them is thin.
fn thin_axes(cloud: &Cloud, context: &Context) -> Result<Option<usize>> {
    let n = cloud.dimension();
    if !(2..=FEW_COLUMNS).contains(&n) {
        return Ok(None);
    }
    let drawn = structure::distinct_rows(cloud, structure::ROWS);
    let axes = PrincipalAxes::of(&drawn, &Bulk::of(&drawn)?.far, n, context)?;
    let is_thin = |axis: usize| axes.variances[axis] > 0.0 && THIN * THIN * axes.variances[axis] < axes.variances[0];
    if !(1..n).any(is_thin) {
        return Ok(None);
    }
    let structure = Sample::of(&Cloud::new(axes.scores(&drawn, n), n)?)?.structure();
    let last = (0..n).rfind(|&axis| structure[axis] > 0.0 && axes.variances[axis] > 0.0);
    Ok(last.filter(|&axis| is_thin(axis)).map(|axis| axis + 1))
}

fn planned(cloud: &Cloud, plan: Plan, axes: Option<Axes>, context: &Context) -> Result<Cloud> {
    let given = cloud.choice().given;
    let is_done = plan.0 == cloud.normalization() && (given.axes.is_some() || cloud.dimension() <= FEW_COLUMNS);
    let framed = match cloud.source().filter(|_| !is_done) {
        Some(source) => changed(&source, plan.0, axes, context)?,
        None => cloud.clone(),
    };
    Ok(recorded(framed, given, plan))
}

/// A cloud that has been put in a chosen frame, with the record of that choice.
pub(super) fn recorded(cloud: Cloud, given: Given, (normalization, words): Plan) -> Cloud {
    let (mut options, mut done, mut undone) = (Vec::new(), Vec::from_iter(words), Vec::new());
    let (kept, columns) = (cloud.dimension(), cloud.input_axes().len());
    if given.normalization.is_none() {
        options.push((NORMALIZE, normalization.to_string()));
        undone.extend((!done.is_empty()).then(|| NORMALIZE.at(Normalization::None)));
    }
    match cloud.variance_kept() {
        _ if given.axes.is_some() => {}
        Some(share) => {
            options.push((PROJECT, kept.to_string()));
            let (columns, share) = (count(columns), percent(share));
            done.push(format!("kept {kept} of {columns} principal axes, with {share} of the variance"));
            undone.push(if cloud.input_axes().len() <= MAX_DIMENSION { PROJECT.at("none") } else { PROJECT.at("K") });
        }
        None => options.extend((columns > FEW_COLUMNS).then(|| (PROJECT, "none".to_owned()))),
    }
    let verb = if undone.len() > 1 { " override this" } else { " overrides this" };
    let message =
        (!done.is_empty()).then(|| message![done.join(", and "), "; ", Message::joined(undone, " and "), verb]);
    cloud.with_choice(Choice { given, is_made: true, options, message })
}

#[cfg(test)]
mod tests;
