//! A row of panels that shows the union of the boxes before, during and after the most telling bar.

use super::sheet::{FOOTER, backdrop, points};
use super::slab::Slab;
use crate::analysis::filtration::{Boxes, Growth, Raster, Survey};
use crate::base::options::Birth;
use crate::boxes::geometry::Bounds;
use crate::output::report::chart::Chart;
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, add};
use crate::output::report::palette::{self, BOX, NERVE, UNION};
use crate::output::report::space::{MARGIN, Space, sample};
use crate::output::report::study::{last_step, step_of};
use crate::output::report::words::{count, rounded, some_of};

/// The most cells a side of the union, and the most points above it.
const CELLS: usize = 400;
const POINTS: usize = 3000;
/// Outlines are drawn only if all of them can be.
const BOXES: usize = 300;
/// More edges would be solid ink, and most of the cost of a PNG.
const EDGES: usize = 1000;

/// No panels beyond 3 dimensions. The middle one is at the step `alive`, or else at the bar's birth.
pub(in crate::output::report) fn growth(space: &Space, chart: &Chart, survey: &Survey, alive: Option<u32>) -> Vec<Svg> {
    let (Some(boxes), Some(growth), 1..=3) = (chart.run.boxes(), &survey.growth, space.cloud.dimension()) else {
        return Vec::new();
    };
    let stack = chart.most_telling().map(|place| &chart.stacks[place]);
    let feature = stack.and_then(|stack| survey.features.iter().find(|f| f.dimension() > 0 && stack.holds(f)));
    let life = stack.map(|stack| [stack.bar.birth(), stack.bar.death()].map(|value| step_of(boxes, value)));
    let [birth, death] = life.unwrap_or_default();

    let union = growth.union.as_ref().map(|union| framed(union, space));
    let slab = (space.view.len() == 3).then(|| Slab::showing(space, feature, union.as_ref(), birth.unwrap_or(0)));
    let union = union.map(|union| slab.as_ref().map(|slab| slab.flattened(&union)).unwrap_or(union));
    let mut view = space.view.clone();
    view.retain(|&axis| slab.as_ref().is_none_or(|slab| slab.axis != axis));
    let scene = Scene::new(space, &view, PLOT);
    let is_near =
        |&place: &usize| slab.as_ref().is_none_or(|slab| slab.is_near(space.cloud.point(space.sample[place])));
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
            scene.cells(&mut svg, union, if space.is_image() { BOX } else { UNION }, |first| first <= step);
            footer += if union.sampled { ", sampled" } else { "" };
        }
        scene.axes(&mut svg);
        match &slab {
            Some(slab) => footer += &slab.words(),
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
    let end = death.unwrap_or_else(|| last_step(chart.run, boxes));
    telling_steps(first.unwrap_or(0), birth.unwrap_or(0), alive, end).into_iter().map(panel).collect()
}

/// Before a bar but with some boxes, in its life and at its end; or through its life, if no box comes before it.
fn telling_steps(first: u32, birth: u32, alive: Option<u32>, end: u32) -> Vec<u32> {
    let before = (birth - birth.div_ceil(4)).max(first);
    let mut steps = vec![before, alive.unwrap_or(if before < birth { birth } else { birth.midpoint(end) }), end];
    steps.sort_unstable();
    steps.dedup();
    steps
}

/// The cells within the axes, no more than a panel can show.
fn framed(union: &Raster, space: &Space) -> Raster {
    let corner =
        |side: f64| space.middle.iter().zip(&space.halves).map(|(middle, half)| middle + side * half).collect();
    let [first, last] = [-MARGIN, MARGIN].map(corner).map(|corner: Vec<f64>| union.nearest(&corner));
    let cuts: Vec<Vec<f64>> =
        (0..first.len()).map(|axis| union.cuts[axis][first[axis]..last[axis] + 2].to_vec()).collect();
    let (shape, mut offset) = (union.shape(), 0);
    first.iter().zip(&shape).for_each(|(index, side)| offset = offset * side + index);
    let value =
        |cell: &[usize]| union.cells[offset + cell.iter().zip(&shape).fold(0, |at, (index, side)| at * side + index)];
    let part = Raster::sample(&cuts, CELLS, value);
    Raster { sampled: union.sampled || part.sampled, ..part }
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
    let noun = if born.len() == 1 { "box" } else { "boxes" };
    format!("{} {noun}, with {}", count(born.len()), some_of(drawn.len(), edges.len(), "edge"))
}
