//! The page and the figure of a bifiltration: a heat map for each dimension, above the growth at one mass.

mod heat_map;

use super::figure::sheet::{Figure, POINTS, captioned, grid};
use super::figure::{growth, telling_counts};
use super::study::{Study, survey};
use super::words::Spell;
use super::{Drawn, Picture, page, picture};
use crate::analysis::bifiltration::Bifiltration;
use crate::base::error::Result;
use crate::base::options::Export;
use heat_map::{heat_map, legend, opening};

const ADVICE: &str = "Each cell is a Betti number. A lasting feature is a wide region of one colour.";

impl Drawn for Bifiltration {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        let study = Study::new(std::slice::from_ref(self.sweep()), spell);
        picture(format, || self.page(&study), || self.figure(&study))
    }
}

impl Bifiltration {
    fn page(&self, study: &Study) -> Result<String> {
        let maps: String = (0..self.dimensions())
            .map(|dimension| heat_map(self, dimension).finish(&format!("Betti numbers of dimension {dimension}")))
            .collect();
        let ((run, step), order) = (opening(self, &study.charts), self.by_falling_mass());
        let hilbert: Vec<_> = (0..self.dimensions()).map(|dimension| self.hilbert(dimension)).collect();
        let table = serde_json::json!({
            "values": self.values(), "masses": self.masses(), "hilbert": hilbert, "order": order, "opening": [run, step],
        });
        let slots = [("maps", &*maps), ("legend", &legend().finish("Legend")), ("advice", ADVICE)];
        let markup = page::document::fill(include_str!("maps.html"), &slots);
        page::diagrams_below(
            study,
            "Bifiltration",
            &markup,
            &format!("const table = {table};\n{}", include_str!("maps.js")),
        )
    }

    fn figure(&self, study: &Study) -> Result<Figure> {
        let (run, step) = opening(self, &study.charts);
        let (space, chart) = (study.space(POINTS)?, &study.charts[run]);
        let mut sheet = grid((0..self.dimensions()).map(|dimension| heat_map(self, dimension)).collect(), 3);
        sheet.place([sheet.size[0], 0.0], legend());
        let mut advice = ADVICE.to_owned();
        if space.cloud.dimension() <= 3 {
            let panels = growth(&space, chart, &*survey(chart.run, &telling_counts(chart))?, Some(step as u32));
            sheet.place([0.0, sheet.size[1] + 6.0], grid(panels, 3));
            advice += &format!(" The lower row shows the boxes at {}.", chart.run.label());
        }
        Ok(captioned(sheet, &study.caption(), &[vec![advice.into()], study.notes(), space.notes()].concat()))
    }
}
