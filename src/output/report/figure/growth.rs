//! A row of panels that shows the union of the boxes before, during and after the most telling bar.

use super::sheet::{FOOTER, backdrop, points};
use crate::analysis::filtration::{Boxes, Feature, Growth, Survey};
use crate::base::options::Birth;
use crate::boxes::geometry::Bounds;
use crate::output::report::chart::Chart;
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, add};
use crate::output::report::palette::{self, BOX, NERVE, UNION};
use crate::output::report::space::{Space, sample};
use crate::output::report::study::step_of;
use crate::output::report::words::{counted, rounded, some_of};

/// The most cells a side of the union, and the most points above it.
const CELLS: usize = 400;
const POINTS: usize = 3000;
/// Outlines are drawn only if all of them can be.
const BOXES: usize = 300;
/// More edges would be solid ink, and most of the cost of a PNG.
const EDGES: usize = 1000;
/// A slice shows the points this near it, as a share of the cloud's half-width.
const SLAB: f64 = 0.06;

/// No panels beyond 3 dimensions. A solid is sliced where the bar dies.
pub(in crate::output::report) fn growth(space: &Space, chart: &Chart, survey: &Survey) -> Vec<Svg> {
    let (Some(boxes), Some(growth), 1..=3) = (chart.run.boxes(), &survey.growth, space.cloud.dimension()) else {
        return Vec::new();
    };
    let stack = chart.most_telling().map(|place| &chart.stacks[place]);
    let feature = stack.and_then(|stack| survey.features.iter().find(|f| f.dimension() > 0 && stack.holds(f)));
    let life = stack.map(|stack| [stack.bar.birth(), stack.bar.death()].map(|value| step_of(boxes, value)));
    let [birth, death] = life.unwrap_or_default();

    let through = feature.and_then(Feature::location).unwrap_or(&space.middle);
    let sliced = (space.view.len() == 3).then(|| thinnest_axis(feature).unwrap_or(space.view[2]));
    let view: Vec<usize> = space.view.iter().copied().filter(|&axis| Some(axis) != sliced).collect();
    let (scene, union) = (Scene::new(space, &view, PLOT), growth.union.as_ref().map(|union| union.coarser(CELLS)));
    let away = |place: usize, axis: usize| (space.cloud.point(space.sample[place])[axis] - through[axis]).abs();
    let is_near = |&place: &usize| sliced.is_none_or(|axis| away(place, axis) <= SLAB * space.half);
    let near: Vec<usize> = (0..space.sample.len()).filter(is_near).collect();
    let near: Vec<usize> = sample(near.len(), POINTS).into_iter().map(|at| near[at]).collect();

    let panel = |step: u32| {
        let mut svg = Svg::new(PANEL);
        let (born, dead) = (birth.is_some_and(|birth| birth <= step), death.is_some_and(|death| death <= step));
        let state = if dead {
            "dead"
        } else if born {
            "alive"
        } else {
            "unborn"
        };
        let state = stack.map(|stack| format!(": {} {state}", stack.interval())).unwrap_or_default();
        scene.plot.heading(&mut svg, &format!("At {}{state}", rounded(boxes.value(step), 6)));
        let mut footer = format!("The union of {}", if boxes.pivots() == 1 { "the box" } else { "all the boxes" });
        backdrop(&mut svg, &scene);
        if let Some(union) = &union {
            scene.cells(&mut svg, union, through, if space.is_image() { BOX } else { UNION }, |first| first <= step);
            footer += if union.sampled { ", sampled" } else { "" };
        }
        scene.axes(&mut svg);
        match sliced {
            Some(axis) => footer += &format!(", sliced at {} = {}", space.title(axis), space.coordinate(through[axis])),
            None if boxes.pivots() <= BOXES => footer = nerve(&mut svg, &scene, boxes, growth, step),
            None => {}
        }
        points(&mut svg, &scene, &near);
        if let Some(feature) = feature.filter(|_| born) {
            let colour = palette::of_dimension(feature.dimension());
            scene.trace(&mut svg, feature.drawn_trace(), colour, dead);
            match feature.location() {
                Some(place) if dead => scene.cross(&mut svg, place, colour),
                Some(place) if feature.dimension() > 1 => scene.ring(&mut svg, place, colour, false),
                _ => {}
            }
        }
        svg.append(&footer, scene.plot.left, FOOTER);
        svg
    };
    let first = chart.of_dimension(0).filter_map(|(_, stack)| step_of(boxes, stack.bar.birth())).min();
    telling_steps(first.unwrap_or(0), birth.unwrap_or(0), death.unwrap_or(growth.last)).into_iter().map(panel).collect()
}

/// Before a bar but with some boxes, at its birth and at its end; or through its life, if no box comes before it.
fn telling_steps(first: u32, birth: u32, end: u32) -> Vec<u32> {
    let before = (birth - birth.div_ceil(4)).max(first);
    let mut steps = if before < birth { vec![before, birth, end] } else { vec![birth, birth.midpoint(end), end] };
    steps.dedup();
    steps
}

/// The axis along which a loop spreads least.
fn thinnest_axis(feature: Option<&Feature>) -> Option<usize> {
    let trace = feature.map(Feature::drawn_trace).filter(|trace| !trace.is_empty())?;
    let spread = |axis: usize| {
        let along = || trace.iter().map(move |point| point[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    (0..3).min_by(|&a, &b| spread(a).total_cmp(&spread(b)))
}

/// Draws every box's outline at a step and their nerve, and says how many there are.
fn nerve(svg: &mut Svg, scene: &Scene, boxes: &Boxes, growth: &Growth, step: u32) -> String {
    let unborn = usize::from(boxes.birth() == Birth::Grown);
    let latest = growth.histories.iter().filter_map(|history| {
        let (_, bounds) = history[unborn..].iter().rfind(|&&(changed, _)| changed <= step)?;
        Some((history[0].1.center(), bounds))
    });
    let born: Vec<(Vec<f64>, &Bounds)> = latest.collect();
    let reaches = |a: &Bounds, b: &Bounds| a.lo().iter().zip(b.hi()).all(|(lo, hi)| lo <= hi);
    let pairs = (0..born.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges: Vec<_> =
        pairs.filter(|&(u, v)| reaches(born[u].1, born[v].1) && reaches(born[v].1, born[u].1)).collect();
    let drawn = sample(edges.len(), EDGES);

    // Ink thins as the boxes pile up.
    let crowd = 1.0 + 2.0 * edges.len() as f64 / born.len().max(1) as f64;
    let strength = (2.5 / crowd.sqrt()).clamp(0.3, 0.9);
    add!(svg, "<g fill='none' stroke='{BOX}' stroke-opacity='{strength:.2}' stroke-width='.7'>");
    born.iter().for_each(|(_, bounds)| add!(svg, "<path d='{}'/>", scene.outline(bounds)));
    let strength = (7.0 / (drawn.len() as f64).sqrt()).min(0.8);
    add!(svg, "</g>\n<g fill='none' stroke='{NERVE}' stroke-opacity='{strength:.2}' stroke-width='.7'>");
    for (u, v) in drawn.iter().map(|&edge| edges[edge]) {
        add!(svg, "<path d='{}'/>", scene.edge(&born[u].0, &born[v].0));
    }
    add!(svg, "</g>\n");
    let boxes = counted(born.len(), "box").replace("boxs", "boxes");
    format!("{boxes}, with {}", some_of(drawn.len(), edges.len(), "edge"))
}
