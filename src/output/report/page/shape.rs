//! The page of `shape`.

use serde_json::{Value, json};

use super::document::{Page, STAGE, fill, note};
use super::encoding::{floats, gaps};
use crate::analysis::shape::{ShapeFeature, Verdict};
use crate::base::text::xml_text;
use crate::output::report::draw::{barcode, diagram};
use crate::output::report::palette::{PIECES, of_dimension};
use crate::output::report::pieces::Portrait;

pub(in crate::output::report) fn shape(portrait: &Portrait) -> String {
    let (space, summary) = (&portrait.space, portrait.shape.summary());
    let feature = |(index, feature): (usize, &ShapeFeature)| {
        // The clear pieces come first.
        let points = portrait.pieces.get(index);
        json!({
            "name": portrait.name(index),
            "details": portrait.shape.details(&portrait.shape.features()[index]),
            "dimension": feature.dimension(),
            "clear": feature.verdict() == Verdict::Clear,
            "piece": feature.piece(),
            "points": gaps(points.into_iter().flatten().copied()),
            "colour": points.map(|_| PIECES[index % PIECES.len()]),
            // A page's theme has its own colour for each dimension.
            "stroke": Some(portrait.colour(index)).filter(|&own| own != of_dimension(feature.dimension())),
            "badge": portrait.loops.contains(&index).then(|| json!({
                "number": portrait.number(index).to_string(),
                "places": floats(portrait.places_in(index).iter().flat_map(|place| space.units(place))),
            })),
            "location": floats(space.units(feature.location())),
            "trace": floats(feature.trace().iter().flat_map(|point| space.units(point))),
        })
    };
    let plots = portrait.chart().map(|chart| diagram(&chart).finish("Diagram") + &barcode(&chart).finish("Barcode"));
    let doubts = &summary[summary.len() - portrait.shape.cannot_tell().len()..];
    let slots = [
        STAGE,
        ("answer", &xml_text(&summary[0])),
        ("doubts", &doubts.iter().map(|doubt| format!("<li>{}</li>", xml_text(doubt))).collect::<String>()),
        ("plots", &plots.unwrap_or_default()),
        ("about", &note(&portrait.about_the_diagram(), portrait.spell)),
    ];
    let page = Page {
        title: "Shape",
        input: portrait.shape.cloud().name(),
        summary: portrait.summary(),
        body: fill(include_str!("assets/shape.html"), &slots),
        notes: portrait.notes(),
        spell: portrait.spell,
        space,
        data: json!({
            "groups": portrait.groups().iter().map(|group| json!([group.colour, group.label])).collect::<Value>(),
            "background": gaps(portrait.background.iter().copied()),
            "loops": portrait.key_of_loops(),
            "features": portrait.features.iter().enumerate().map(feature).collect::<Value>(),
        }),
        scripts: &[include_str!("assets/shape.js")],
    };
    page.html()
}
