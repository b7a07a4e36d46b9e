//! The figure of `shape`: the cloud coloured by piece, the traces, and the diagram.

use super::sheet::{FOOTER, backdrop, captioned, grid};
use crate::report::draw::{PANEL, PLOT, Scene, Svg, Text, barcode, diagram, key};
use crate::report::palette;
use crate::report::pieces::Portrait;
use crate::shape::Verdict;

pub(in crate::report) fn shape(portrait: &Portrait) -> String {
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
    let groups = if space.is_image() && portrait.shape.betti()[0] < 2 { &[] } else { &portrait.groups[..] };
    groups.iter().for_each(|group| scene.points(&mut svg, &group.places, group.colour, 0.7));

    let is_faint = |index: usize| portrait.features[index].verdict() != Verdict::Clear;
    let marked: Vec<usize> =
        (0..portrait.features.len()).filter(|&at| portrait.features[at].dimension() > 0 || is_faint(at)).collect();
    for &index in marked.iter().rev() {
        let feature = &portrait.features[index];
        let colour = palette::of_dimension(feature.dimension());
        match feature.trace() {
            [] => scene.ring(&mut svg, feature.location(), colour, is_faint(index)),
            trace => scene.trace(&mut svg, trace, colour, is_faint(index)),
        }
    }
    for &index in marked.iter().filter(|&&index| !is_faint(index)) {
        let feature = &portrait.features[index];
        let places = feature.trace().iter().step_by(8).map(Vec::as_slice).chain([feature.location()]);
        places.into_iter().any(|place| scene.tag(&mut svg, &portrait.name(index), place));
    }
    key(&mut svg, scene.plot.left, groups.iter().map(|group| (group.colour, group.label.as_str())));
    if marked.iter().any(|&index| is_faint(index)) {
        svg.append("Dashed features are only possible.", scene.plot.left, FOOTER);
    }
    svg
}
