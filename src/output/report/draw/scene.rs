//! The cloud with its axes, and whatever lies in the same space. `camera.js` and `view.js` do the same in the pages.

use super::axes::{self, Axis, Plot, TICK};
use super::svg::{Spot, Svg, Text, add};
use crate::analysis::filtration::Raster;
use crate::boxes::geometry::Bounds;
use crate::output::report::backdrop::WHITE;
use crate::output::report::font;
use crate::output::report::palette::{GROUND, WASH};
use crate::output::report::space::{MARGIN, PITCH, Space, YAW};

/// Half the height of a box on a line.
const LIFT: f64 = 8.0;
/// How much wider than a line its rim is.
const RIM: f64 = 1.6;

pub(in crate::output::report) struct Scene<'a> {
    pub space: &'a Space<'a>,
    pub plot: Plot,
    /// The axes that run across, up and in depth: one, two or three.
    view: Vec<usize>,
    /// For each of them, how far one unit goes right, down and towards the reader.
    basis: Vec<[f64; 3]>,
}

impl<'a> Scene<'a> {
    pub fn new(space: &'a Space<'a>, view: &[usize], mut plot: Plot) -> Self {
        let down = if space.is_image() { 1.0 } else { -1.0 };
        let (mut basis, mut reach) = (vec![[1.0, 0.0, 0.0], [0.0, down, 0.0]], MARGIN);
        if let [across, up, _] = *view {
            let ((sin, cos), (rise, run)) = (libm::sincos(YAW), libm::sincos(PITCH));
            // Keeps the axes right-handed, so that a shape is not mirrored.
            let hand = if (across + 1) % 3 == up { 1.0 } else { -1.0 };
            let deep = [sin, cos * rise, cos * run].map(|x| x * hand);
            basis = vec![[cos, -sin * rise, -sin * run], [0.0, -run, rise], deep];
            let extent = |i: usize| basis.iter().zip(view).map(|(b, &axis)| b[i].abs() * space.reach[axis]).sum();
            // The axes that slant need a second line for their titles.
            reach = f64::max(extent(0), extent(1) * plot.side / (plot.side - 24.0));
        }
        if let Some(&up) = view.get(1) {
            let (title, marks) = space.ticks(up, if view.len() == 3 { space.reach[up] } else { MARGIN });
            plot = plot.beside(&title, &marks);
        }
        let basis = basis.iter().map(|b| b.map(|x| x * plot.side / 2.0 / reach)).collect();
        Self { space, plot, view: view.to_vec(), basis }
    }

    /// The height that the axes enclose.
    pub fn height(&self) -> f64 {
        let spans = self.basis.iter().zip(&self.view).map(|(b, &axis)| b[1].abs() * self.space.reach[axis]);
        if self.view.len() < 3 { self.plot.side } else { (2.0 * spans.sum::<f64>()).ceil() }
    }

    /// Projects unit coordinates along the axes of the view.
    fn project(&self, units: impl IntoIterator<Item = f64>) -> [f64; 3] {
        let [x, y] = self.plot.centre();
        units.into_iter().zip(&self.basis).fold([x, y, 0.0], |sum, (u, b)| [0, 1, 2].map(|i| sum[i] + u * b[i]))
    }

    /// What lies beyond the frame is put on it.
    fn unit(&self, axis: usize, x: f64) -> f64 {
        let reach = if self.view.len() < 3 { MARGIN } else { MARGIN * self.space.reach[axis] };
        self.space.unit(axis, x).clamp(-reach, reach)
    }

    /// Depth is greater towards the reader.
    pub fn spot_and_depth(&self, point: &[f64]) -> [f64; 3] {
        self.project(self.view.iter().map(|&axis| self.unit(axis, point[axis])))
    }

    pub fn spot(&self, point: &[f64]) -> Spot {
        let [x, y, _] = self.spot_and_depth(point);
        [x, y]
    }

    pub fn axes(&self, svg: &mut Svg) {
        if self.view.len() == 3 {
            return self.solid_axes(svg);
        }
        let ticks = |slot: usize| {
            let (title, mut marks) = self.space.ticks(self.view[slot], MARGIN);
            marks.iter_mut().for_each(|(at, _)| *at = self.project([*at, *at])[slot]);
            (title, marks)
        };
        self.plot.frame(svg, ticks(0), (self.view.len() > 1).then(|| ticks(1)));
    }

    /// A floor, and ticks along three outer edges of the bounding box.
    fn solid_axes(&self, svg: &mut Svg) {
        let reach = [0, 1, 2].map(|i| self.space.reach[self.view[i]]);
        let corner = |signs: [f64; 3]| self.project([0, 1, 2].map(|i| signs[i] * reach[i]));
        let around = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let floor = around.map(|[a, b]| corner([a, -1.0, b])).map(|[x, y, _]| format!("{x:.1} {y:.1}"));
        add!(svg, "<path d='M{}z' fill='{WASH}'/>\n", floor.join("L"));

        let axis = |i: usize| {
            let middles = around.map(|[a, b]| corner([[0.0, a, b], [a, 0.0, b], [a, b, 0.0]][i]));
            // The upright axis takes the leftmost edge, and the others the lowest.
            let outer = |a: [f64; 3], b: [f64; 3]| if i == 1 && b[0] < a[0] || i != 1 && b[1] > a[1] { b } else { a };
            let ([x, y, _], [dx, dy, _]) = (middles.into_iter().fold(middles[0], outer), self.basis[i]);
            let [cx, cy] = self.plot.centre();
            let side = (dx * (y - cy) - dy * (x - cx)).signum() / libm::hypot(dx, dy);
            let at = |along: f64| [x + along * dx, y + along * dy];
            let (title, marks) = self.space.ticks(self.view[i], reach[i]);
            let marks = marks.into_iter().map(|(along, label)| (at(along), label)).collect();
            Axis {
                title,
                marks,
                ends: [at(-reach[i]), at(reach[i])],
                outward: [-dy * side, dx * side],
                upright: i == 1,
            }
        };
        let room = self.plot.side.min(svg.size[1] - 70.0);
        // The panel's heading is written later.
        svg.reserve([0.0, 0.0, svg.size[0], self.plot.top - 6.0]);
        axes::draw(svg, &[1, 0, 2].map(axis), room);
    }

    /// The points at some places of the sample. Dots shrink as it crowds. `strength` is the opacity of one dot.
    pub fn points(&self, svg: &mut Svg, places: &[usize], colour: &str, strength: f64) {
        // A path is painted once however it overlaps itself, so several are needed to show density.
        const LAYERS: usize = 6;

        let Space { sample, swells, cloud, .. } = self.space;
        let width = (self.plot.side / 2.6 / (sample.len() as f64).sqrt()).clamp(1.0, 3.6);
        let mut places = places.to_vec();
        places.sort_by_key(|&place| swells[place]);
        add!(svg, "<g stroke='{colour}' stroke-opacity='{strength}' stroke-linecap='round'>");
        for same in places.chunk_by(|&a, &b| swells[a] == swells[b]) {
            for layer in 0..LAYERS.min(same.len()) {
                add!(svg, "<path stroke-width='{:.2}' d='", width * f64::from(swells[same[0]]) / 4.0);
                for &place in same.iter().skip(layer).step_by(LAYERS) {
                    let [x, y] = self.spot(cloud.point(sample[place]));
                    add!(svg, "M{x:.1} {y:.1}h.01");
                }
                add!(svg, "'/>\n");
            }
        }
        add!(svg, "</g>\n");
    }

    /// An image of equal cells, as runs of each shade down its columns. Not every viewer takes a raster in an SVG.
    pub fn image(&self, svg: &mut Svg, shades: &Raster) {
        const GREYS: u32 = 32;

        let ([columns, rows], mut paths) =
            ([0, 1].map(|axis| shades.shape()[axis]), vec![String::new(); GREYS as usize]);
        let grey = |shade: u32| (shade * GREYS / (WHITE + 1)) as usize;
        for (x, column) in shades.cells.chunks_exact(rows).enumerate() {
            let mut y = 0;
            for run in column.chunk_by(|&a, &b| grey(a) == grey(b)) {
                paths[grey(run[0])] += &format!("M{x} {y}v{}", run.len());
                y += run.len();
            }
        }
        let [left, top] = self.spot(&[shades.cuts[0][0], shades.cuts[1][0]]);
        let [right, bottom] = self.spot(&[shades.cuts[0][columns], shades.cuts[1][rows]]);
        let (wide, high) = ((right - left) / columns as f64, (bottom - top) / rows as f64);
        let matrix = format!("{wide:.5} 0 0 {high:.5} {:.2} {top:.2}", left + wide / 2.0);
        add!(svg, "<g class='image' transform='matrix({matrix})' stroke-width='1.05' shape-rendering='crispEdges'>");
        for (grey, path) in (0..).zip(paths).filter(|(_, path)| !path.is_empty()) {
            add!(svg, "<path stroke='#{0:02x}{0:02x}{0:02x}' d='{path}'/>\n", grey * WHITE / (GREYS - 1));
        }
        add!(svg, "</g>\n");
    }

    /// In a flat view, the cells of a raster whose values pass a test. It is one cell deep.
    pub fn cells(&self, svg: &mut Svg, raster: &Raster, colour: &str, test: impl Fn(u32) -> bool) {
        let cuts = |slot: usize| match self.view.get(slot) {
            Some(&axis) => raster.cuts[axis].iter().map(|&x| self.project([self.unit(axis, x); 2])[slot]).collect(),
            None => vec![self.plot.centre()[1] - LIFT, self.plot.centre()[1] + LIFT],
        };
        let (xs, ys): (Vec<f64>, Vec<f64>) = (cuts(0), cuts(1));
        let mut cell = vec![0; raster.cuts.len()];
        let mut column = |x: usize| {
            let passes = |y: usize| {
                self.view.iter().zip([x, y]).for_each(|(&axis, index)| cell[axis] = index);
                test(raster.get(&cell))
            };
            (0..ys.len() - 1).map(passes).collect::<Vec<bool>>()
        };
        let columns: Vec<Vec<bool>> = (0..xs.len() - 1).map(&mut column).collect();
        // Equal columns, and runs within them, make one rectangle.
        let opacity = if self.space.is_image() { 0.55 } else { 1.0 };
        add!(svg, "<path class='cells' fill='{colour}' opacity='{opacity}' shape-rendering='crispEdges' d='M0 0");
        let mut x = 0;
        for same in columns.chunk_by(|a, b| a == b) {
            let (left, right, mut y) = (xs[x], xs[x + same.len()], 0);
            for run in same[0].chunk_by(|a, b| a == b) {
                if run[0] {
                    add!(svg, "M{left:.1} {:.1}H{right:.1}V{:.1}H{left:.1}z", ys[y], ys[y + run.len()]);
                }
                y += run.len();
            }
            x += same.len();
        }
        add!(svg, "'/>\n");
    }

    /// Path data for an edge. On a line it is an arch, or all edges would coincide.
    pub fn edge(&self, from: &[f64], to: &[f64]) -> String {
        let ([x0, y0], [x1, y1]) = (self.spot(from), self.spot(to));
        match self.view.len() {
            1 => format!("M{x0:.1} {y0:.1}Q{:.1} {:.1} {x1:.1} {y1:.1}", x0.midpoint(x1), y0 - 0.8 * (x1 - x0).abs()),
            _ => format!("M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}"),
        }
    }

    /// Path data for a box in a flat view.
    pub fn outline(&self, bounds: &Bounds) -> String {
        let ([x0, y0], [x1, y1]) = (self.spot(bounds.lo()), self.spot(bounds.hi()));
        let lift = if self.view.len() == 1 { LIFT } else { 0.0 };
        format!("M{x0:.1} {:.1}H{x1:.1}V{:.1}H{x0:.1}z", y0 + lift, y1 - lift)
    }

    /// A loop's trace, which is dashed if it is `faint`.
    pub fn trace(&self, svg: &mut Svg, trace: &[Vec<f64>], colour: &str, faint: bool) {
        let spots: Vec<String> = trace.iter().map(|p| self.spot(p)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        if !spots.is_empty() {
            // A rim would hide the very points of a sparse loop.
            let rim = if self.space.is_sparse() { 0.0 } else { RIM };
            rimmed(svg, &format!("M{}", spots.join("L")), colour, faint, rim);
        }
    }

    /// Names a place, if there is room beside it on the side of the plot's middle. Says whether there was.
    pub fn tag(&self, svg: &mut Svg, name: &str, place: &[f64]) -> bool {
        let ([x, y], half) = (self.spot(place), font::width(name, TICK.size) / 2.0 + 2.0);
        let x = x + (half + 9.0).copysign(self.plot.centre()[0] - x);
        let is_free = svg.is_free(name, [x, y], TICK);
        if is_free {
            let (left, top, width) = (x - half, y - 7.0, 2.0 * half);
            add!(
                svg,
                "<rect x='{left:.1}' y='{top:.1}' width='{width:.1}' height='14' rx='3' fill='{GROUND}' opacity='.85'/>"
            );
            svg.text(name, [x, y], TICK);
        }
        is_free
    }

    /// Puts a short number on a place, in a rim of some colour, if there is room. Says whether there was.
    pub fn badge(&self, svg: &mut Svg, number: &str, place: &[f64], colour: &str) -> bool {
        let (spot @ [x, y], style) = (self.spot(place), Text::centred(8.0));
        let (width, is_free) = (font::width(number, style.size) + 5.0, svg.is_free(number, spot, style));
        if is_free {
            add!(svg, "<rect x='{:.1}' y='{:.1}' width='{width:.1}' height='10' rx='5' ", x - width / 2.0, y - 5.0);
            add!(svg, "fill='{GROUND}' stroke='{colour}'/>");
            svg.text(number, spot, style);
        }
        is_free
    }

    /// Where a bar dies.
    pub fn cross(&self, svg: &mut Svg, place: &[f64], colour: &str) {
        let [x, y] = self.spot(place);
        rimmed(svg, &format!("M{x:.1} {y:.1}m-4.5-4.5l9 9m0-9l-9 9"), colour, false, RIM);
    }

    /// Where a void is.
    pub fn ring(&self, svg: &mut Svg, place: &[f64], colour: &str, faint: bool) {
        let [x, y] = self.spot(place);
        rimmed(svg, &format!("M{x:.1} {y:.1}m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0z"), colour, faint, RIM);
    }
}

/// A line with a rim of the ground's colour, which parts it from the points.
fn rimmed(svg: &mut Svg, path: &str, colour: &str, faint: bool, rim: f64) {
    let (width, dashes) = if faint { (1.1, "3 4") } else { (2.0, "none") };
    add!(svg, "<g fill='none' stroke-linejoin='round' stroke-linecap='round' stroke-dasharray='{dashes}'>");
    for (colour, width) in [(GROUND, width + rim), (colour, width)] {
        add!(svg, "<path d='{path}' stroke='{colour}' stroke-width='{width:.1}'/>");
    }
    add!(svg, "</g>\n");
}
