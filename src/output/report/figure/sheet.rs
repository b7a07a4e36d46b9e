//! What all figures share: a grid of panels, and the small print below it.

use crate::output::report::backdrop::shades;
use crate::output::report::chart::Chart;
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, Text, diagram};
use crate::output::report::note::Note;
use crate::output::report::palette::{FAINT, INK, POINT};

/// The most points drawn. More would only fill the panel with ink, and slow down a PDF viewer.
pub(in crate::output::report) const POINTS: usize = 12_000;
/// A line below a panel.
pub(in crate::output::report) const FOOTER: Text = Text::starting(11.0);

/// A whole figure, before it is written as SVG or PNG.
pub(in crate::output::report) struct Figure {
    pub sheet: Svg,
    pub name: String,
}

/// Panels in rows of `columns`.
pub(in crate::output::report) fn grid(panels: Vec<Svg>, columns: usize) -> Svg {
    let (mut sheet, mut top) = (Svg::new([0.0; 2]), 0.0);
    for (index, panel) in panels.into_iter().enumerate() {
        if index > 0 && index % columns == 0 {
            top = sheet.size[1] + 6.0;
        }
        sheet.place([PANEL[0] * (index % columns) as f64, top], panel);
    }
    sheet.size[0] += 8.0;
    sheet
}

/// Ends a figure with its caption and its notes.
pub(in crate::output::report) fn captioned(mut sheet: Svg, caption: &str, notes: &[Note]) -> Figure {
    sheet.size[1] += 8.0;
    for line in [caption].into_iter().chain(notes.iter().map(|note| &*note.fact).filter(|fact| !fact.is_empty())) {
        sheet.append(line, 16.0, Text { colour: FAINT, ..FOOTER });
    }
    sheet.size[1] += 8.0;
    Figure { sheet, name: caption.to_owned() }
}

/// A diagram above its reading.
pub(in crate::output::report) fn read_diagram(chart: &Chart) -> Svg {
    let mut svg = diagram(chart);
    chart.verdicts().iter().for_each(|verdict| svg.append(verdict, PLOT.left, FOOTER));
    svg
}

/// The image that the cloud came from, if it did. It goes below everything else.
pub(in crate::output::report) fn backdrop(svg: &mut Svg, scene: &Scene) {
    if let Some(shades) = shades(scene.space.cloud, scene.plot.side as usize) {
        scene.image(svg, &shades);
    }
}

/// The points at some places of the sample, lighter where there are many. An image stands for its own points.
pub(in crate::output::report) fn points(svg: &mut Svg, scene: &Scene, places: &[usize]) {
    let (colour, strength) = if scene.space.sample.len() > 1000 { (POINT, 0.45) } else { (INK, 0.8) };
    if !scene.space.is_image() {
        scene.points(svg, places, colour, strength);
    }
}

/// The whole cloud with its axes.
pub(in crate::output::report) fn cloud(svg: &mut Svg, scene: &Scene) {
    scene.axes(svg);
    backdrop(svg, scene);
    points(svg, scene, &Vec::from_iter(0..scene.space.sample.len()));
}
