//! Text as the built-in font sets it. PNG uses that font, and SVG asks for it first.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;
use skrifa::{FontRef, MetadataProvider};

/// The height of a line of text, in ems.
pub(super) const LINE: f64 = 1.2;
/// The width allowed for a character that comes from some other font: that of an emoji.
const FOREIGN: f32 = 1.25;

static FONT: LazyLock<(Charmap, GlyphMetrics)> = LazyLock::new(|| {
    let font = FontRef::new(dejavu::sans::regular()).expect("the built-in font is whole");
    // At a size of one, widths would be rounded to 64ths.
    (font.charmap(), font.glyph_metrics(Size::new(2048.0), LocationRef::default()))
});

fn advance(c: char) -> Option<f32> {
    Some(FONT.1.advance_width(FONT.0.map(c)?)? / 2048.0)
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| f64::from(advance(c).unwrap_or(FOREIGN))).sum::<f64>()
}

/// The visible characters that the font lacks.
#[cfg(feature = "png")]
pub(super) fn missing(text: &str) -> BTreeSet<char> {
    text.chars().filter(|&c| !c.is_ascii() && !c.is_control() && advance(c).is_none()).collect()
}

/// Lines no wider than `room`, broken between words, or within a word that is too long.
pub(super) fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive(' ') {
        let too_long = width(word, size) > room;
        for part in word.split_inclusive(|_| too_long) {
            if width(&line, size) + width(part.trim_end(), size) > room {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
            }
            line += part;
        }
    }
    lines.push(line);
    lines
}

/// Users' names, each on one line of about `ems` at most. Names that differ still do.
pub(super) fn shortened(names: &[&str], ems: f64) -> Vec<String> {
    let plain = |c: char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
    let lines: Vec<Vec<char>> = names.iter().map(|name| name.chars().map(plain).collect()).collect();
    let shared = |a: &[char], b: &[char]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (mut seen, mut short) = (BTreeSet::new(), Vec::new());
    for (index, line) in lines.iter().enumerate() {
        let telling = lines.iter().filter(|other| *other != line).map(|other| shared(line, other)).max();
        let name = elided(line, telling.unwrap_or(0), ems);
        let is_new = seen.insert(name.split_whitespace().collect::<Vec<_>>().join(" "));
        short.push(if is_new { name } else { format!("{name} ({})", index + 1) });
    }
    short
}

/// The start of a line, and the part around the character that tells it from the others.
fn elided(line: &[char], telling: usize, ems: f64) -> String {
    let fitting = |part: &[char], ems: f64| {
        let ends = part.iter().scan(0.0, |end, &c| Some((*end += f64::from(advance(c).unwrap_or(FOREIGN)), *end).1));
        ends.take_while(|&end| end <= ems).count()
    };
    let cut = |part: &[char], ems: f64| match fitting(part, ems) == part.len() {
        true => String::from_iter(part),
        false => String::from_iter(&part[..fitting(part, ems - 1.0)]) + "…",
    };
    if telling < fitting(line, ems - 1.0) || fitting(line, ems) == line.len() {
        return cut(line, ems);
    }
    cut(line, 0.4 * ems) + &cut(&line[telling.saturating_sub(4)..], 0.6 * ems)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_keep_what_tells_them_apart() {
        let stem = "a stem that is far too long for any legend to hold";
        let names = [format!("{stem} north {stem}"), format!("{stem} south {stem}"), "short".into(), "short ".into()];
        let short = shortened(&names.each_ref().map(String::as_str), 18.0);
        assert!(short[0].starts_with("a stem") && short[0].contains("north") && short[1].contains("south"));
        assert!(short.iter().all(|name| width(name, 1.0) <= 18.0), "{short:?}");
        assert_eq!(short[2..], ["short", "short  (4)"]);
    }

    #[test]
    fn wrapping_loses_no_character() {
        let text = format!("some words, and then {} more", "W".repeat(40));
        let lines = wrapped(&text, 10.0, 100.0);
        assert!(lines.iter().all(|line| width(line, 10.0) <= 100.0), "{lines:?}");
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
    }
}
