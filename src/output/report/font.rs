//! Text as the built-in font sets it. PNG uses that font, and SVG asks for it first.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use ttf_parser::Face;

/// The height of a line of text, in ems.
pub(super) const LINE: f64 = 1.2;
/// The width allowed for a character that comes from some other font: that of an emoji.
const FOREIGN: f64 = 1.25;

pub(super) static BUILT_IN: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is whole"));

/// In ems.
fn advance(c: char) -> f64 {
    let units = BUILT_IN.glyph_index(c).and_then(|glyph| BUILT_IN.glyph_hor_advance(glyph));
    units.map_or(FOREIGN, |units| f64::from(units) / f64::from(BUILT_IN.units_per_em()))
}

/// The width of the widest line.
pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.lines().map(|line| line.chars().map(advance).sum()).fold(0.0, f64::max)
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

/// Some text on two lines, as even as can be. It breaks at a space where that makes it little wider.
pub(super) fn halved(text: &str) -> String {
    let broken = |(at, _): (usize, char)| format!("{}\n{}", text[..at].trim_end(), text[at..].trim_start());
    let cost = |place @ (_, c): (usize, char)| width(&broken(place), if c == ' ' { 1.0 } else { 1.2 }).to_bits();
    text.char_indices().min_by_key(|&place| cost(place)).map(broken).unwrap_or_default()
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

/// The start of a line, the part around the character that tells it from the others, and its end, where a unit stands.
fn elided(line: &[char], telling: usize, ems: f64) -> String {
    let fitting = |part: &mut dyn Iterator<Item = &char>, ems: f64| {
        part.scan(0.0, |end, &c| Some((*end += advance(c), *end).1)).take_while(|&end| end <= ems).count()
    };
    if fitting(&mut line.iter(), ems) == line.len() {
        return String::from_iter(line);
    }
    let (body, end) = line.split_at(line.len() - fitting(&mut line.iter().rev(), 0.3 * ems));
    let cut = |part: &[char], ems: f64| match fitting(&mut part.iter(), ems - 1.0) {
        kept if kept == part.len() => String::from_iter(part),
        kept => String::from_iter(&part[..kept]) + "…",
    };
    let start = match telling < fitting(&mut body.iter(), 0.7 * ems - 1.0) || telling >= body.len() + 4 {
        true => cut(body, 0.7 * ems),
        false => cut(body, 0.3 * ems) + &cut(&body[telling.saturating_sub(4)..], 0.4 * ems),
    };
    start + &String::from_iter(end)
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
    fn a_long_name_keeps_its_unit() {
        let name = format!("{} (°C)", "a very long name ".repeat(9));
        assert!(shortened(&[&name], 18.0)[0].ends_with("(°C)"));
        assert_eq!(halved("mean annual surface temperature"), "mean annual\nsurface temperature");
        assert_eq!(halved("年平均地表温度计"), "年平均地\n表温度计");
    }

    #[test]
    fn wrapping_loses_no_character() {
        let text = format!("some words, and then {} more", "W".repeat(40));
        let lines = wrapped(&text, 10.0, 100.0);
        assert!(lines.iter().all(|line| width(line, 10.0) <= 100.0), "{lines:?}");
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
    }
}
