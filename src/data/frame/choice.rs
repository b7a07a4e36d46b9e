//! The one choice of a frame from the data, for whatever the user left open.
//!
//! Rows are brought to one size if they look like counts or embeddings. Otherwise columns are brought to one spread
//! if a wide one drowns the structure of narrow ones. Then the principal axes above the noise are kept.

use super::axes::PrincipalAxes;
use super::builder::axes_of;
use super::change::{FEW_COLUMNS, changed};
use super::periods::Periods;
use super::structure::{self, STRONG, Sample};
use super::units::{self, ALIKE, Drowned, Evening};
use super::{Bulk, rows, wrap};
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::frame::{NORMALIZE, PROJECT};
use crate::base::options::{Normalization, Options, Setting};
use crate::base::resources::Context;
use crate::base::text::{count, percent};
use crate::data::cloud::{Axes, Choice, Cloud, Count, Given, MAX_DIMENSION};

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

/// The cloud in its own units: only cut where it wraps, and projected if it has too many columns to compute on, or
/// holds the long windows that were chosen for a series.
pub(crate) fn required(cloud: &Cloud, context: &Context) -> Result<Cloud> {
    let cloud = wrap::cut(cloud.clone(), &Periods::Declared, context)?;
    let given = cloud.choice().given;
    let most =
        if cloud.delays().is_some_and(|delays| delays.is_dimension_chosen) { FEW_COLUMNS } else { MAX_DIMENSION };
    if cloud.dimension() <= most || given.axes.is_some() || cloud.choice().is_made {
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
    let framed = |plan: Plan| planned(&cloud, plan, given.axes, context);
    if let Some(normalization) = given.normalization {
        return Ok(vec![framed((normalization, None))?]);
    }
    if let Some(plan) = plan_for_rows(&source) {
        let scaled = framed(plan)?;
        let is_plain = || Sample::of(&scaled).map(|sample| sample.structure().iter().any(|&found| found > STRONG));
        // Groups of rows that differ in nothing but their size would be merged.
        if !rows::sizes_have_modes(&source, scaled.normalization())? || is_plain()? {
            return Ok(vec![scaled]);
        }
    }
    let (first, second) = plans_for_columns(&source)?;
    let mut frames = vec![framed(first)?];
    // Noise of one size in every direction shows that the columns have one unit.
    let is_unsettled = frames[0].normalization() == Normalization::None && frames[0].noise().is_none();
    let is_unsettled = is_unsettled && source.dimension() > FEW_COLUMNS;
    if let Some(second) = second.filter(|_| most > 1 || is_unsettled) {
        let evened = framed(second)?;
        frames.insert(usize::from(!is_unsettled || evened.noise().is_none()), evened);
    }
    if frames.len() < most && given.axes.is_none() && !cloud.drifts() {
        let thin = frames.iter().map(|frame| thin_axes(frame, context)).collect::<Result<Option<Vec<usize>>>>()?;
        let plain = frames.iter().position(|frame| frame.normalization() == Normalization::None);
        if let Some(count) = thin.zip(plain).map(|(counts, plain)| counts[plain]) {
            let plan = (Normalization::Whiten, Some("gave the principal axes one spread, as the cloud is thin".into()));
            frames.push(planned(&cloud, plan, Some(Axes::Principal(count.into())), context)?);
        }
    }
    Ok(frames)
}

/// The likeliest normalisation of the columns, and any other that may suit them.
fn plans_for_columns(cloud: &Cloud) -> Result<(Plan, Option<Plan>)> {
    let as_it_is = (Normalization::None, None);
    let Some(Evening { normalization, drowned }) = units::evening(cloud)? else { return Ok((as_it_is, None)) };
    let done = match normalization {
        Normalization::Signal => "took z-scores and shrank the columns that are only noise",
        _ => "took z-scores",
    };
    Ok(match drowned {
        Some(Drowned { column, wider, ratio }) => {
            let (column, wider) = (&cloud.axes()[column], &cloud.axes()[wider]);
            let times = match ratio {
                ..2.0 => "further than".to_owned(),
                ..1e9 => format!("{} times as far as", count(ratio.round() as usize)),
                _ => format!("{ratio:.0e} times as far as"),
            };
            ((normalization, Some(format!("{done}, as column {wider:?} spreads {times} {column:?}"))), Some(as_it_is))
        }
        None => (as_it_is, Some((normalization, Some(format!("{done}, as the columns may differ in unit"))))),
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
    let drawn = cloud.distinct_sample(structure::ROWS);
    let axes = PrincipalAxes::of(&drawn, &Bulk::of(&drawn)?.far, n, context)?;
    let is_thin = |axis: usize| axes.variances[axis] > 0.0 && ALIKE * ALIKE * axes.variances[axis] < axes.variances[0];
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
