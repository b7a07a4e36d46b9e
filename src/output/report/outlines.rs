//! Text as outlines, for PNG. The built-in font comes first, so that the bytes depend on the machine only where the
//! text needs a font of the system's.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::RangeInclusive;

use ttf_parser::{Face, GlyphId, OutlineBuilder};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::draw::Line;
use super::font::BUILT_IN;

/// The scripts of India, Tibet, Myanmar and Cambodia, whose words are misspelt if their glyphs are merely set in a row.
const SHAPED: [RangeInclusive<char>; 3] = ['\u{900}'..='\u{dff}', '\u{f00}'..='\u{109f}', '\u{1780}'..='\u{17ff}'];

/// The system's fonts that some text needs.
pub(super) struct Fonts {
    /// Each file, and the face's place in it.
    borrowed: Vec<(Vec<u8>, u32)>,
    /// The characters that cannot be drawn.
    pub missing: BTreeSet<char>,
}

impl Fonts {
    pub fn covering<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let text = lines.flat_map(left_to_right);
        let mut missing: BTreeSet<char> = text.filter(|&c| !c.is_control() && !draws(&BUILT_IN, c)).collect();
        let (mut borrowed, mut system) = (Vec::new(), fontdb::Database::new());
        if !missing.is_empty() {
            system.load_system_fonts();
        }
        // Those most like the built-in font come first.
        let mut faces: Vec<&fontdb::FaceInfo> = system.faces().collect();
        faces.sort_by_key(|&fontdb::FaceInfo { style, weight, post_script_name: name, .. }| {
            (
                *style != fontdb::Style::Normal,
                weight.0.abs_diff(400),
                !name.contains("Sans"),
                name.contains("Mono"),
                name,
            )
        });
        for face in faces {
            system.with_face_data(face.id, |file, index| {
                let (Ok(face), before) = (Face::parse(file, index), missing.len()) else { return };
                missing.retain(|&c| !draws(&face, c));
                borrowed.extend((missing.len() < before).then(|| (file.to_vec(), index)));
            });
            if missing.is_empty() {
                break;
            }
        }
        Self { borrowed, missing }
    }

    /// The markup of a line's outlines.
    pub fn path(&self, line: &Line) -> String {
        let borrowed: Vec<Face> = self.borrowed.iter().flat_map(|(file, index)| Face::parse(file, *index)).collect();
        let face_of = |c: char| [&*BUILT_IN].into_iter().chain(&borrowed).find(|face| draws(face, c));
        let mut pen = Pen::default();
        for c in left_to_right(&line.text) {
            let face = face_of(c).unwrap_or(&BUILT_IN);
            let glyph = face.glyph_index(c).unwrap_or(GlyphId(0));
            pen.scale = line.size as f32 / f32::from(face.units_per_em());
            face.outline_glyph(glyph, &mut pen);
            pen.origin[0] += pen.scale * f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
        }
        let start = if line.starts { 0.0 } else { -pen.origin[0] / 2.0 };
        format!("<g {}><path transform='translate({start})' d='M0 0{}'/></g>\n", line.attributes, pen.path)
    }
}

/// The characters of a line as they are set: Arabic letters joined, and what reads from the right turned round.
fn left_to_right(line: &str) -> Vec<char> {
    let joined = ar_reshaper::reshape_line(line);
    let levels = ParagraphBidiInfo::new(&joined, Some(Level::ltr())).reordered_levels_per_char(0..joined.len());
    let characters: Vec<char> = joined.chars().collect();
    let mirrored = |c: char| "()[]{}<>".find(c).map_or(c, |at| char::from(b")(][}{><"[at]));
    let set = |at: usize| if levels[at].is_rtl() { mirrored(characters[at]) } else { characters[at] };
    ParagraphBidiInfo::reorder_visual(&levels).into_iter().map(set).collect()
}

/// A glyph that is a picture, as an emoji's may be, has no outline.
fn draws(face: &Face, c: char) -> bool {
    let is_blank = |glyph| c.is_whitespace() || face.glyph_hor_advance(glyph) == Some(0);
    let has_outline = |glyph| is_blank(glyph) || face.glyph_bounding_box(glyph).is_some();
    !SHAPED.iter().any(|script| script.contains(&c)) && face.glyph_index(c).is_some_and(has_outline)
}

/// Writes path data. A font's y runs up.
#[derive(Default)]
struct Pen {
    path: String,
    origin: [f32; 2],
    scale: f32,
}

impl Pen {
    fn write(&mut self, command: char, points: &[[f32; 2]]) {
        self.path.push(command);
        for [x, y] in points {
            let (x, y) = (self.origin[0] + self.scale * x, self.origin[1] - self.scale * y);
            write!(self.path, "{x:.2} {y:.2} ").expect("a string takes any text");
        }
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.write('M', &[[x, y]]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.write('L', &[[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.write('Q', &[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.write('C', &[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {
        self.write('Z', &[]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_read_from_the_right_are_turned_and_joined() {
        assert_eq!(String::from_iter(left_to_right("depth (m)")), "depth (m)");
        assert_eq!(String::from_iter(left_to_right("\u{5d0}\u{5d1} (kg)")), "\u{5d1}\u{5d0} (kg)");
        assert_eq!(String::from_iter(left_to_right("\u{5d0} (\u{5d1})")), "(\u{5d1}) \u{5d0}");
        // Two of one letter become its final and its initial form.
        assert_eq!(left_to_right("\u{628}\u{628}"), ['\u{fe90}', '\u{fe91}']);
        assert_eq!(left_to_right(""), []);
    }
}
