//! Pages: one HTML file that holds its styles, scripts and data.

mod diagrams;
mod growth;
mod mapper;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::palette;
use super::space::{MARGIN, PITCH, Space, YAW};
use super::words::clipped;
use crate::cloud::Cloud;
use crate::text::xml_text;
pub(super) use diagrams::diagrams;
pub(super) use mapper::mapper;

const POINTS: usize = 50_000;
const COORDINATES: usize = 400_000;

fn most_points(cloud: &Cloud) -> usize {
    POINTS.min(COORDINATES / cloud.dimension())
}

struct Page<'a> {
    title: &'a str,
    summary: String,
    /// Markup.
    body: String,
    notes: Vec<String>,
    space: &'a Space<'a>,
    data: Value,
    scripts: &'a [&'a str],
}

impl Page<'_> {
    fn html(mut self) -> String {
        if self.space.is_thinned() {
            let note = format!("Drawn: {}, spread at random over the rows.", self.space.shown());
            self.notes.insert(0, note + " Only the drawing is thinned.");
        }
        self.data["space"] = space(self.space);
        self.data["colours"] = json!({
            "ink": palette::INK, "faint": palette::FAINT, "rule": palette::RULE, "wash": palette::WASH,
            "point": palette::POINT, "box": palette::BOX, "nerve": palette::NERVE, "categories": palette::CATEGORIES,
        });
        // Without `<`, no text can end the element that holds the data.
        let data = self.data.to_string().replace('<', "\\u003c");
        let notes: String = self.notes.iter().map(|note| format!("<li>{}</li>", xml_text(note))).collect();
        let scripts = [&[include_str!("assets/common.js"), include_str!("assets/view.js")], self.scripts].concat();
        fill(
            include_str!("assets/page.html"),
            &[
                ("title", self.title),
                ("summary", &xml_text(&self.summary)),
                ("style", include_str!("assets/page.css")),
                ("body", &self.body),
                ("notes", &notes),
                ("data", &data),
                ("script", &scripts.join("\n")),
            ],
        )
    }
}

/// Fills each `{{name}}` of a template in one pass, so that a user's text is never taken for a slot.
fn fill(template: &str, slots: &[(&str, &str)]) -> String {
    let (mut filled, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once("{{") {
        let (name, after) = after.split_once("}}").expect("the template closes its slots");
        filled += before;
        filled += slots.iter().find(|slot| slot.0 == name).expect("every slot has a value").1;
        rest = after;
    }
    filled + rest
}

fn space(space: &Space) -> Value {
    let axis = |(axis, &reach): (usize, &f64)| {
        let name = clipped(&space.cloud.axes()[axis], 28);
        json!({"name": name, "reach": reach, "flat": space.ticks(axis, MARGIN), "solid": space.ticks(axis, reach)})
    };
    json!({
        "axes": space.reach.iter().enumerate().map(axis).collect::<Value>(),
        "view": space.view,
        "margin": MARGIN,
        "yaw": YAW,
        "pitch": PITCH,
        "points": floats(space.sample.iter().flat_map(|&point| space.units(space.cloud.point(point)))),
    })
}

fn bytes(bytes: impl IntoIterator<Item = u8>) -> String {
    STANDARD.encode(bytes.into_iter().collect::<Vec<u8>>())
}

fn floats(values: impl IntoIterator<Item = f64>) -> String {
    bytes(values.into_iter().flat_map(|value| (value as f32).to_le_bytes()))
}

/// Rising numbers as their gaps, seven bits to a byte: about a byte each for the rows of a cluster.
fn gaps(rising: impl IntoIterator<Item = usize>) -> String {
    let (mut packed, mut last) = (Vec::new(), 0);
    for number in rising {
        let mut gap = number - last;
        while gap >= 128 {
            packed.push(gap as u8 | 128);
            gap >>= 7;
        }
        packed.push(gap as u8);
        last = number;
    }
    bytes(packed)
}
