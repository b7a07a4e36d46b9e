//! The figure of `mapper`: the graph over the cloud.

use super::sheet::{POINTS, backdrop, captioned};
use crate::analysis::mapper::{MapperGraph, NodeKind};
use crate::base::error::Result;
use crate::output::report::draw::{Plot, Scene, Svg, add, legend};
use crate::output::report::graph::Drawing;
use crate::output::report::palette::{BOX, GROUND, INK, RULE};
use crate::output::report::space::Space;
use crate::output::report::words::{Spell, clipped, rounded};

const PLOT: Plot = Plot { left: 72.0, top: 20.0, side: 540.0 };
/// Room for an upright title, however thin the cloud is.
const LEAST_HEIGHT: f64 = 300.0;

pub(in crate::output::report) fn mapper(graph: &MapperGraph, spell: Spell) -> Result<String> {
    let space = Space::new(graph.cloud(), graph.parameters["pixel_size"].as_f64().unwrap_or_default(), 2 * POINTS)?;
    let drawing = Drawing::new(graph, &space);
    // A solid seldom fills the square, so the figure is cropped to it.
    let whole = Scene::new(&space, &space.view, PLOT);
    let height = whole.height().max(LEAST_HEIGHT);
    let scene = Scene::new(&space, &space.view, Plot { top: PLOT.top - (whole.plot.side - height) / 2.0, ..PLOT });
    let (nodes, colouring) = (drawing.nodes().collect::<Vec<_>>(), drawing.first_colouring());
    let mut svg = Svg::new([PLOT.right() + 30.0, PLOT.top + height + if space.view.len() == 3 { 58.0 } else { 46.0 }]);
    scene.axes(&mut svg);
    backdrop(&mut svg, &scene);
    if !space.is_image() {
        let places = Vec::from_iter(0..space.sample.len());
        scene.points(&mut svg, &places, RULE, if places.len() > 2000 { 0.6 } else { 0.9 });
    }

    let is_skeleton = graph.unreduced().is_some();
    // An image may be as dark as the ink.
    let stroke = if space.is_image() { BOX } else { INK };
    add!(svg, "<g fill='none' stroke='{stroke}' stroke-linecap='round'>\n");
    for &(source, target, edge) in drawing.edges.iter().rev() {
        let (path, strength) = (
            scene.edge(nodes[source].center(), nodes[target].center()),
            if is_skeleton { 0.6 } else { edge.jaccard().sqrt() },
        );
        let (width, opacity) = (0.6 + 2.4 * strength, (0.3 + strength).min(0.85));
        add!(svg, "<path d='{path}' stroke-width='{width:.1}' stroke-opacity='{opacity:.2}'/>\n");
    }
    add!(svg, "</g>\n");
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by(|&a, &b| scene.nearness(nodes[a].center()).total_cmp(&scene.nearness(nodes[b].center())));
    for place in order {
        let node = nodes[place];
        let (spot, radius) = (scene.spot(node.center()), drawing.radius(node.rows().len()));
        mark(&mut svg, node.kind(), spot, radius + 1.5);
        svg.disc(spot, radius, &colouring.colours[place]);
    }

    svg.place([svg.size[0], PLOT.top], legend(&colouring, &drawing.sizes()));
    let setting = |name: &str, key: &str| Some(format!("{name} {}", rounded(graph.parameters[key].as_f64()?, 9)));
    let settings = [("pixel size", "pixel_size"), ("α =", "alpha"), ("mass =", "mass"), ("step", "step")];
    let settings: Vec<String> = settings.iter().filter_map(|(name, key)| setting(name, key)).collect();
    let caption = [drawing.shown(), graph.cloud().description(), settings.join(", ")].join(" · ");
    let thinned = space.is_thinned().then(|| format!("Drawn: {}.", space.shown()));
    let lens = clipped(graph.parameters["lens"].as_str().unwrap_or_default(), 60);
    let marks = graph
        .skeleton_summary()
        .map(|counts| format!("Skeleton along {lens}: {counts}. Triangles are tips, and diamonds are forks."));
    Ok(captioned(
        svg,
        &caption,
        &[marks.into_iter().collect(), drawing.notes(spell), space.notes(), thinned.into_iter().collect()].concat(),
    ))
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
