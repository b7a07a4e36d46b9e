//! What all pages share: the document, the themes, and a stage with the cloud.

use serde_json::{Value, json};

use super::encoding::{floats, raster, wholes};
use crate::base::text::xml_text;
use crate::data::cloud::Cloud;
use crate::output::report::backdrop::shades;
use crate::output::report::note::Note;
use crate::output::report::palette::{CATEGORIES, THEME};
use crate::output::report::space::{MARGIN, PITCH, Space, YAW, sample};
use crate::output::report::words::{Spell, clipped};

const POINTS: usize = 50_000;
const COORDINATES: usize = 400_000;
/// The far points that zooming out can show, and the cells along the longer side of an image.
const FAR_POINTS: usize = 1000;
const IMAGE_CELLS: usize = 768;

/// In the order in which they need each other. They run as one module, before the page's own.
const SCRIPTS: [&str; 9] = [
    include_str!("assets/common.js"),
    include_str!("assets/theme.js"),
    include_str!("assets/pen.js"),
    include_str!("assets/axes.js"),
    include_str!("assets/camera.js"),
    include_str!("assets/raster.js"),
    include_str!("assets/save.js"),
    include_str!("assets/controls.js"),
    include_str!("assets/view.js"),
];

/// The markup of the stage and its controls, for the slot `{{stage}}` of a page's body.
pub(in crate::output::report) const STAGE: (&str, &str) = ("stage", include_str!("assets/stage.html"));

pub(in crate::output::report) fn most_points(cloud: &Cloud) -> usize {
    POINTS.min(COORDINATES / cloud.dimension())
}

pub(in crate::output::report) struct Page<'a> {
    pub title: &'a str,
    /// The name of the cloud.
    pub input: Option<&'a str>,
    pub summary: String,
    /// Markup.
    pub body: String,
    pub notes: Vec<Note>,
    pub spell: Spell,
    pub space: &'a Space<'a>,
    pub data: Value,
    pub scripts: &'a [&'a str],
}

impl Page<'_> {
    pub fn html(mut self) -> String {
        self.notes.extend(self.space.notes());
        if self.space.is_thinned() {
            let note = format!("Drawn: {}, spread at random over the rows.", self.space.shown());
            self.notes.push((note + " Only the drawing is thinned.").into());
        }
        let theme = |dark: usize| THEME.iter().map(|(name, colours)| (*name, colours[dark])).collect::<Value>();
        self.data["themes"] = json!([theme(0), theme(1)]);
        self.data["categories"] = json!(CATEGORIES);
        self.data["space"] = space(self.space);
        // Without `<`, no text can end the element that holds the data.
        let data = self.data.to_string().replace('<', "\\u003c");
        let notes: String = self.notes.iter().map(|own| format!("<li>{}</li>", note(own, self.spell))).collect();
        let title = match self.input {
            Some(name) => format!("{}: {}", xml_text(&clipped(name, 100)), self.title),
            None => self.title.to_owned(),
        };
        fill(
            include_str!("assets/page.html"),
            &[
                ("title", &title),
                ("summary", &xml_text(&self.summary)),
                ("style", &(theme_style() + include_str!("assets/page.css"))),
                ("body", &self.body),
                ("notes", &notes),
                ("data", &data),
                ("script", &[&SCRIPTS, self.scripts].concat().join("\n")),
            ],
        )
    }
}

/// Markup. A saved view keeps only the fact.
pub(super) fn note(Note { fact, advice }: &Note, spell: Spell) -> String {
    format!("<span class='fact'>{}</span> {}", xml_text(fact), xml_text(&advice.spelled(spell)))
}

/// Fills each `{{name}}` of a template in one pass, so that a user's text is never taken for a slot.
pub(in crate::output::report) fn fill(template: &str, slots: &[(&str, &str)]) -> String {
    let (mut filled, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once("{{") {
        let (name, after) = after.split_once("}}").expect("the template closes its slots");
        filled += before;
        filled += slots.iter().find(|slot| slot.0 == name).expect("every slot has a value").1;
        rest = after;
    }
    filled + rest
}

/// A variable for each colour of the theme, which also takes that colour's place in the SVG panels.
fn theme_style() -> String {
    let rules = THEME.map(|(name, [light, dark])| {
        let panels = ["fill", "stroke"]
            .map(|part| format!(":where(nav, .plots) [{part}='{light}'] {{ {part}: var(--{name}); }}"));
        format!(":root {{ --{name}: {light}; }} .dark {{ --{name}: {dark}; }} {}\n", panels.join(" "))
    });
    rules.concat()
}

fn space(space: &Space) -> Value {
    let axis = |axis: usize| {
        let (reach, middle, half) = (space.reach[axis], space.middle[axis], space.halves[axis]);
        json!({"name": space.names[axis], "title": space.title(axis), "reach": reach, "middle": middle, "half": half})
    };
    let far = sample(space.far.len(), FAR_POINTS).into_iter().map(|place| space.far[place]);
    let drawn: Vec<usize> = space.sample.iter().copied().chain(far).collect();
    let points = || drawn.iter().flat_map(|&point| space.units(space.cloud.point(point)));
    let swells = space.cloud.counts().map(|_| wholes(space.swells.iter().map(|&swell| swell.into())));
    json!({
        "axes": (0..space.cloud.dimension()).map(axis).collect::<Value>(),
        "farthest": points().map(f64::abs).fold(1.0, f64::max),
        "view": space.view,
        "margin": MARGIN,
        "yaw": YAW,
        "pitch": PITCH,
        "points": floats(points()),
        "swells": swells,
        "sparse": space.is_sparse(),
        "image": shades(space.cloud, IMAGE_CELLS).map(|shades| raster(space, &shades, usize::MAX)),
    })
}
