//! The figure of `shape`: the cloud coloured by piece, the traces, and the diagram.

use super::sheet::{FOOTER, Figure, backdrop, captioned, grid};
use crate::analysis::shape::Verdict;
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, Text, barcode, diagram, key};
use crate::output::report::pieces::Portrait;

/// The least radius of a loop that its number does not hide.
const NUMBERED: f64 = 9.0;

pub(in crate::output::report) fn shape(portrait: &Portrait) -> Figure {
    let mut panels = vec![pieces(portrait)];
    panels.extend(portrait.chart().iter().flat_map(|chart| [diagram(chart), barcode(chart)]));
    let mut sheet = grid(panels, 3);
    sheet.size[1] += 6.0;
    for (index, line) in portrait.shape.summary().iter().enumerate() {
        sheet.append(line, 16.0, if index == 0 { Text::starting(14.0) } else { FOOTER });
    }
    let notes = [vec![portrait.about_the_diagram()], portrait.notes(), portrait.space.notes()].concat();
    captioned(sheet, &portrait.summary(), &notes)
}

fn pieces(portrait: &Portrait) -> Svg {
    let space = &portrait.space;
    let (mut svg, scene) = (Svg::new(PANEL), Scene::new(space, &space.view, PLOT));
    scene.plot.heading(&mut svg, &space.shown());
    scene.axes(&mut svg);
    backdrop(&mut svg, &scene);
    // Over an image, only several pieces need telling apart.
    let groups = if space.is_image() && portrait.pieces.len() < 2 { Vec::new() } else { portrait.groups() };
    groups.iter().for_each(|group| scene.points(&mut svg, &group.places, group.colour, 0.7));

    let is_faint = |index: usize| portrait.features[index].verdict() != Verdict::Clear;
    let marked: Vec<usize> =
        (0..portrait.features.len()).filter(|&at| portrait.features[at].dimension() > 0 || is_faint(at)).collect();
    for &index in marked.iter().rev() {
        let feature = &portrait.features[index];
        let colour = portrait.colour(index);
        match feature.trace() {
            [] => scene.ring(&mut svg, feature.location(), colour, is_faint(index)),
            trace => scene.trace(&mut svg, trace, colour, is_faint(index)),
        }
    }
    let mut numbered = 0;
    for &index in marked.iter().filter(|&&index| !is_faint(index)) {
        let (feature, number) = (&portrait.features[index], portrait.number(index).to_string());
        let [x, y] = scene.spot(feature.location());
        let is_clear_of_it = |[along, down]: [f64; 2]| libm::hypot(along - x, down - y) > NUMBERED;
        if feature.trace().is_empty() {
            scene.tag(&mut svg, &portrait.name(index), feature.location());
        } else if feature.trace().iter().any(|point| is_clear_of_it(scene.spot(point))) {
            let mut places = portrait.places_in(index).into_iter();
            numbered += usize::from(places.any(|at| scene.badge(&mut svg, &number, &at, portrait.colour(index))));
        }
    }
    let loops = portrait.key_of_loops();
    let pieces = groups.iter().map(|group| (group.colour, group.label.as_str()));
    key(&mut svg, scene.plot.left, pieces.chain(loops.iter().map(|(colour, name)| (*colour, name.as_str()))));
    if numbered > loops.len() {
        svg.append("A loop has its number in its hole, if there is room.", scene.plot.left, FOOTER);
    }
    if marked.iter().any(|&index| is_faint(index)) {
        svg.append("Dashed features are only possible.", scene.plot.left, FOOTER);
    }
    svg
}
