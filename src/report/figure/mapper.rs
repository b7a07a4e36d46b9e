//! The figure of `mapper`: the graph over the cloud.

use super::{POINTS, captioned};
use crate::MapperGraph;
use crate::report::draw::{Plot, Scene, Svg, add, legend};
use crate::report::graph::Drawing;
use crate::report::palette::{INK, RULE};
use crate::report::words::rounded;

const PLOT: Plot = Plot { left: 66.0, top: 20.0, side: 540.0 };
/// Room for the longest legend and for the caption, however thin the cloud is.
const LEAST: [f64; 2] = [380.0, 340.0];

pub(in crate::report) fn mapper(graph: &MapperGraph) -> String {
    let drawing = Drawing::new(graph, 2 * POINTS);
    // A solid seldom fills the square, so the figure is cropped to it.
    let size = Scene::new(&drawing.space, PLOT).size();
    let [width, height] = [0, 1].map(|i| size[i].max(LEAST[i]));
    let plot = Plot { left: PLOT.left - (PLOT.side - width) / 2.0, top: PLOT.top - (PLOT.side - height) / 2.0, ..PLOT };
    let (scene, colouring) = (Scene::new(&drawing.space, plot), drawing.first_colouring());
    let nodes: Vec<_> = drawing.nodes().collect();
    let mut svg = Svg::default();
    scene.axes(&mut svg);
    scene.points(&mut svg, RULE, if drawing.space.sample.len() > 2000 { 0.6 } else { 0.9 });

    add!(svg, "<g fill='none' stroke='{INK}' stroke-linecap='round'>\n");
    for &(source, target, edge) in drawing.edges.iter().rev() {
        let (path, strength) = (scene.edge(nodes[source].center(), nodes[target].center()), edge.jaccard().sqrt());
        let (width, opacity) = (0.6 + 2.4 * strength, (0.3 + strength).min(0.85));
        add!(svg, "<path d='{path}' stroke-width='{width:.1}' stroke-opacity='{opacity:.2}'/>\n");
    }
    add!(svg, "</g>\n");
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by(|&a, &b| scene.nearness(nodes[a].center()).total_cmp(&scene.nearness(nodes[b].center())));
    for place in order {
        let node = nodes[place];
        svg.disc(scene.spot(node.center()), drawing.radius(node.rows().len()), &colouring.colours[place]);
    }

    let (key, key_width) = legend(&drawing, &colouring);
    let key_left = PLOT.left + width + 40.0;
    svg.place([key_left, PLOT.top + 10.0], key);
    let setting = |name: &str, key: &str| Some(format!("{name} {}", rounded(graph.parameters[key].as_f64()?, 9)));
    let settings = [("pixel size", "pixel_size"), ("α =", "alpha"), ("mass =", "mass"), ("step", "step")];
    let settings: Vec<String> = settings.iter().filter_map(|(name, key)| setting(name, key)).collect();
    let caption = format!("{} · {} · {}", drawing.shown(), drawing.space.shown(), settings.join(", "));
    captioned(svg, [key_left + key_width, PLOT.top + height + 50.0], &caption)
}
