//! The cloud with its axes, and whatever lies in the same space. `view.js` is its twin in the pages.

use std::fmt::Write;

use super::{Anchor, Plot, Spot, Svg, add, text_width};
use crate::report::palette::{self, FAINT, INK, WASH};
use crate::report::space::{MARGIN, PITCH, Space, YAW};
use crate::{Bounds, Feature};

pub(in crate::report) struct Scene<'a> {
    space: &'a Space<'a>,
    plot: Plot,
    /// For each axis of the view, how far one unit goes right, down and towards the reader.
    basis: Vec<[f64; 3]>,
}

impl<'a> Scene<'a> {
    pub fn new(space: &'a Space<'a>, plot: Plot) -> Self {
        let (mut basis, mut reach) = (vec![[1.0, 0.0, 0.0], [0.0, -1.0, 0.0]], MARGIN);
        if let [across, up, _] = space.view[..] {
            let ((sin, cos), (rise, run)) = (libm::sincos(YAW), libm::sincos(PITCH));
            // Keeps the axes right-handed, so that a shape is not mirrored.
            let hand = if (across + 1) % 3 == up { 1.0 } else { -1.0 };
            let deep = [sin, cos * rise, cos * run].map(|x| x * hand);
            basis = vec![[cos, -sin * rise, -sin * run], [0.0, -run, rise], deep];
            let extent =
                |i: usize| basis.iter().zip(&space.view).map(|(b, &axis)| b[i].abs() * space.reach[axis]).sum();
            reach = f64::max(extent(0), extent(1));
        }
        let basis = basis.iter().map(|b| b.map(|x| x * plot.side / 2.0 / reach)).collect();
        Self { space, plot, basis }
    }

    /// The width and height that the axes enclose.
    pub fn size(&self) -> Spot {
        if self.space.view.len() < 3 {
            return [self.plot.side; 2];
        }
        let spans = |i: usize| {
            self.basis.iter().zip(&self.space.view).map(move |(b, &axis)| b[i].abs() * self.space.reach[axis])
        };
        [0, 1].map(|i| (2.0 * spans(i).sum::<f64>()).ceil())
    }

    /// Projects unit coordinates along the axes of the view.
    fn project(&self, units: impl IntoIterator<Item = f64>) -> [f64; 3] {
        let [x, y] = self.plot.centre();
        units.into_iter().zip(&self.basis).fold([x, y, 0.0], |sum, (u, b)| [0, 1, 2].map(|i| sum[i] + u * b[i]))
    }

    fn spot_and_depth(&self, point: &[f64]) -> [f64; 3] {
        self.project(self.space.view.iter().map(|&axis| self.space.unit(axis, point[axis])))
    }

    pub fn spot(&self, point: &[f64]) -> Spot {
        let [x, y, _] = self.spot_and_depth(point);
        [x, y]
    }

    /// Greater towards the reader.
    pub fn nearness(&self, point: &[f64]) -> f64 {
        self.spot_and_depth(point)[2]
    }

    pub fn axes(&self, svg: &mut Svg) {
        let view = &self.space.view;
        if view.len() == 3 {
            return self.solid_axes(svg);
        }
        svg.frame(self.plot);
        for (i, &axis) in view.iter().enumerate() {
            let (title, mut marks) = self.space.ticks(axis, MARGIN);
            marks.iter_mut().for_each(|(at, _)| *at = self.project([*at, *at])[i]);
            if i == 0 { svg.bottom_axis(self.plot, &title, &marks) } else { svg.left_axis(self.plot, &title, &marks) }
        }
    }

    /// A floor, and ticks along three outer edges of the bounding box.
    fn solid_axes(&self, svg: &mut Svg) {
        let reach = [0, 1, 2].map(|i| self.space.reach[self.space.view[i]]);
        let corner = |signs: [f64; 3]| self.project([0, 1, 2].map(|i| signs[i] * reach[i]));
        let around = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let floor = around.map(|[a, b]| corner([a, -1.0, b])).map(|[x, y, _]| format!("{x:.1} {y:.1}"));
        add!(svg, "<path d='M{}z' fill='{WASH}'/>\n", floor.join("L"));

        for i in 0..3 {
            let middles = around.map(|[a, b]| corner([[0.0, a, b], [a, 0.0, b], [a, b, 0.0]][i]));
            // The upright axis takes the leftmost edge, and the others the lowest.
            let outer = |a: [f64; 3], b: [f64; 3]| if i == 1 && b[0] < a[0] || i != 1 && b[1] > a[1] { b } else { a };
            let [x, y, _] = middles.into_iter().fold(middles[0], outer);
            let [dx, dy, _] = self.basis[i];
            let (length, [cx, cy]) = (libm::hypot(dx, dy), self.plot.centre());
            let outward = (dx * (y - cy) - dy * (x - cx)).signum() / length;
            let [nx, ny] = [-dy * outward, dx * outward];
            let at = |along: f64, out: f64| [x + along * dx + out * nx, y + along * dy + out * ny];
            let clearance = |text: &str, size: f64| nx.abs() * text_width(text, size) + ny.abs() * size;

            svg.line(at(-reach[i], 0.0), at(reach[i], 0.0), FAINT, 0.8);
            let (title, marks) = self.space.ticks(self.space.view[i], reach[i]);
            let (mut last, mut widest) = (f64::NEG_INFINITY, 0.0_f64);
            for (along, label) in &marks {
                svg.line(at(*along, 0.0), at(*along, 4.0), FAINT, 0.8);
                let apart = along - last;
                // At the ends of the depth axis a label would run into those of the others.
                let inside = i < 2 || (reach[i] - along.abs()) * length > 8.0;
                if inside && (apart * dx.abs() > 24.0 || apart * dy.abs() > 14.0) {
                    let room = clearance(label, 11.0);
                    svg.text(at(*along, 7.0 + room / 2.0), Anchor::Middle, 11.0, INK, label);
                    (last, widest) = (*along, widest.max(room));
                }
            }
            let [x, y] = at(0.0, 19.0 + widest);
            add!(svg, "<g transform='translate({x:.1} {y:.1}) rotate({})'>", if i == 1 { -90 } else { 0 });
            svg.text([0.0, 0.0], Anchor::Middle, 13.0, INK, &title);
            add!(svg, "</g>\n");
        }
    }

    /// Dots shrink as they crowd. `strength` is the opacity of one dot.
    pub fn points(&self, svg: &mut Svg, colour: &str, strength: f64) {
        let width = (self.plot.side / 2.6 / (self.space.sample.len() as f64).sqrt()).clamp(1.0, 3.6);
        add!(svg, "<g stroke='{colour}' stroke-opacity='{strength}' stroke-width='{width:.1}' stroke-linecap='round'>");
        // A path is painted once however it overlaps itself, so several are needed to show density.
        const LAYERS: usize = 6;
        for layer in 0..LAYERS.min(self.space.sample.len()) {
            add!(svg, "<path d='");
            for &point in self.space.sample.iter().skip(layer).step_by(LAYERS) {
                let [x, y] = self.spot(self.space.cloud.point(point));
                add!(svg, "M{x:.1} {y:.1}h.01");
            }
            add!(svg, "'/>\n");
        }
        add!(svg, "</g>\n");
    }

    /// Path data for an edge. On a line it is an arch, or all edges would coincide.
    pub fn edge(&self, from: &[f64], to: &[f64]) -> String {
        let ([x0, y0], [x1, y1]) = (self.spot(from), self.spot(to));
        match self.space.view.len() {
            1 => format!("M{x0:.1} {y0:.1}Q{:.1} {:.1} {x1:.1} {y1:.1}", x0.midpoint(x1), y0 - 0.8 * (x1 - x0).abs()),
            _ => format!("M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}"),
        }
    }

    /// Path data for a box in a flat view.
    pub fn outline(&self, bounds: &Bounds) -> String {
        let ([x0, y0], [x1, y1]) = (self.spot(bounds.lo()), self.spot(bounds.hi()));
        let lift = if self.space.view.len() == 1 { 8.0 } else { 0.0 };
        format!("M{x0:.1} {:.1}H{x1:.1}V{:.1}H{x0:.1}z", y0 + lift, y1 - lift)
    }

    pub fn cycle(&self, svg: &mut Svg, feature: &Feature) {
        let mut path = String::new();
        for [x, y] in feature.path().iter().map(|point| self.spot(point)) {
            write!(path, "{}{x:.1} {y:.1}", if path.is_empty() { 'M' } else { 'L' }).expect("a string takes any text");
        }
        for (colour, width) in [("#fff", 3.2), (palette::of_dimension(1), 2.0)] {
            add!(svg, "<path d='{path}' fill='none' stroke='{colour}' stroke-width='{width}' ");
            add!(svg, "stroke-linejoin='round' stroke-linecap='round'/>\n");
        }
    }

    /// A cross where a bar dies.
    pub fn death(&self, svg: &mut Svg, feature: &Feature) {
        let Some([x, y]) = feature.location().map(|place| self.spot(place)) else { return };
        for (colour, width) in [("#fff", 4.5), (palette::of_dimension(feature.dimension()), 2.2)] {
            add!(svg, "<path d='M{x:.1} {y:.1}m-4.5-4.5l9 9m0-9l-9 9' stroke='{colour}' stroke-width='{width}' ");
            add!(svg, "stroke-linecap='round'/>\n");
        }
    }
}
