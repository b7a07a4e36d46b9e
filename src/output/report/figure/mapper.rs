//! The figure of `mapper`: the graph over the cloud, or laid out flat.

use super::sheet::{Figure, POINTS, backdrop, captioned};
use crate::analysis::mapper::{MapperGraph, MapperNode, NodeKind, Parameters, Strength};
use crate::base::error::Result;
use crate::output::report::colouring::Colouring;
use crate::output::report::draw::{Plot, Scene, Svg, add, legend};
use crate::output::report::graph::Drawing;
use crate::output::report::layout::Layout;
use crate::output::report::note::Note;
use crate::output::report::palette::{BOX, GROUND, INK, RULE};
use crate::output::report::space::Space;
use crate::output::report::words::{clipped, rounded};

const PLOT: Plot = Plot { left: 72.0, top: 20.0, side: 540.0 };
/// Room for an upright title, however thin the cloud is.
const LEAST_HEIGHT: f64 = 300.0;

pub(in crate::output::report) fn mapper(graph: &MapperGraph) -> Result<Figure> {
    let space = Space::new(graph.cloud(), graph.parameters().pixel_size, 2 * POINTS)?;
    let drawing = Drawing::new(graph, &space);
    let colouring = drawing.first_colouring();
    let (mut svg, notes) =
        if drawing.opens_flat() { flat(&drawing, &colouring) } else { over_cloud(&drawing, &colouring) };
    svg.place([svg.size[0], PLOT.top], legend(&colouring, &drawing.sizes()));
    let Parameters { strength, pixel_size, step, lens, .. } = graph.parameters();
    let strength = match strength {
        Strength::Alpha(alpha) => ("α =", alpha),
        Strength::Mass(mass) => ("mass =", mass),
    };
    let settings = [("pixel size", pixel_size), strength, ("step", step)];
    let settings = settings.map(|(name, &value)| format!("{name} {}", rounded(value, 9)));
    let caption = [drawing.shown(), graph.cloud().description(), settings.join(", ")].join(" · ");
    let lens = clipped(&lens.as_ref().map(ToString::to_string).unwrap_or_default(), 60);
    let marks = graph
        .skeleton_summary()
        .map(|counts| format!("Skeleton along {lens}: {counts}. Triangles are tips, and diamonds are forks."));
    Ok(captioned(svg, &caption, &[marks.into_iter().map(Note::from).collect(), drawing.notes(), notes].concat()))
}

fn flat(drawing: &Drawing, colouring: &Colouring) -> (Svg, Vec<Note>) {
    let Layout { spots, size: [width, height] } = drawing.layout(PLOT.side);
    let mut svg = Svg::new([PLOT.right() + 30.0, height + 2.0 * PLOT.top]);
    svg.size[0] = svg.size[0].max(width);
    let spots: Vec<_> = spots.iter().map(|[x, y]| [x + (svg.size[0] - width) / 2.0, y + PLOT.top, 0.0]).collect();
    let edge =
        |a: usize, b: usize| format!("M{:.1} {:.1}L{:.1} {:.1}", spots[a][0], spots[a][1], spots[b][0], spots[b][1]);
    nodes_and_edges(&mut svg, drawing, colouring, &spots, &edge);
    (svg, vec!["The graph is laid out flat. Distances follow its edges, and directions mean nothing.".into()])
}

fn over_cloud(drawing: &Drawing, colouring: &Colouring) -> (Svg, Vec<Note>) {
    let space = drawing.space;
    // A solid seldom fills the square, so the figure is cropped to it.
    let whole = Scene::new(space, &space.view, PLOT);
    let height = whole.height().max(LEAST_HEIGHT);
    let scene = Scene::new(space, &space.view, Plot { top: PLOT.top - (whole.plot.side - height) / 2.0, ..PLOT });
    let mut svg = Svg::new([PLOT.right() + 30.0, PLOT.top + height + if space.view.len() == 3 { 58.0 } else { 46.0 }]);
    scene.axes(&mut svg);
    backdrop(&mut svg, &scene);
    if !space.is_image() {
        let places = Vec::from_iter(0..space.sample.len());
        scene.points(&mut svg, &places, RULE, if places.len() > 2000 { 0.6 } else { 0.9 });
    }
    let centres: Vec<&[f64]> = drawing.nodes().map(MapperNode::center).collect();
    let spots: Vec<_> = centres.iter().map(|centre| scene.spot_and_depth(centre)).collect();
    nodes_and_edges(&mut svg, drawing, colouring, &spots, &|a, b| scene.edge(centres[a], centres[b]));
    let thinned = space.is_thinned().then(|| format!("Drawn: {}.", space.shown()).into());
    (svg, space.notes().into_iter().chain(thinned).collect())
}

/// Nodes that are nearer, and then those that are smaller, lie on top. `edge` gives the path data between two.
fn nodes_and_edges(
    svg: &mut Svg,
    drawing: &Drawing,
    colouring: &Colouring,
    spots: &[[f64; 3]],
    edge: &dyn Fn(usize, usize) -> String,
) {
    let is_skeleton = drawing.graph.unreduced().is_some();
    // An image may be as dark as the ink.
    let stroke = if drawing.space.is_image() { BOX } else { INK };
    add!(svg, "<g fill='none' stroke='{stroke}' stroke-linecap='round'>\n");
    for &(source, target, own) in drawing.edges.iter().rev() {
        let strength = if is_skeleton { 0.6 } else { own.jaccard().sqrt() };
        let (path, width, opacity) = (edge(source, target), 0.6 + 2.4 * strength, (0.3 + strength).min(0.85));
        add!(svg, "<path d='{path}' stroke-width='{width:.1}' stroke-opacity='{opacity:.2}'/>\n");
    }
    add!(svg, "</g>\n");
    let mut order: Vec<(usize, &MapperNode)> = drawing.nodes().enumerate().collect();
    order.sort_by(|a, b| spots[a.0][2].total_cmp(&spots[b.0][2]).then(b.1.rows().len().cmp(&a.1.rows().len())));
    for (place, node) in order {
        let ([x, y, _], radius) = (spots[place], drawing.radius(node.rows().len()));
        mark(svg, node.kind(), [x, y], radius + 1.5);
        svg.disc([x, y], radius, &colouring.colours[place]);
    }
}

/// A triangle round a tip, or a diamond round a fork. `graph.js` draws the same.
fn mark(svg: &mut Svg, kind: Option<NodeKind>, [x, y]: [f64; 2], radius: f64) {
    let corners: &[[f64; 2]] = match kind {
        Some(NodeKind::Tip) => &[[0.0, -2.0], [1.732, 1.0], [-1.732, 1.0]],
        Some(NodeKind::Fork) => &[[0.0, -1.45], [1.45, 0.0], [0.0, 1.45], [-1.45, 0.0]],
        _ => return,
    };
    let corners: Vec<String> =
        corners.iter().map(|[dx, dy]| format!("{:.1} {:.1}", x + radius * dx, y + radius * dy)).collect();
    add!(svg, "<path d='M{}z' fill='{GROUND}' stroke='{INK}' stroke-width='1.1'/>\n", corners.join("L"));
}
