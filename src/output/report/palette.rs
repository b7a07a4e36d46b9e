//! Colours that colour-blind readers can tell apart.

pub(super) const GROUND: &str = "#ffffff";
pub(super) const INK: &str = "#1f2933";
pub(super) const FAINT: &str = "#616e7c";
pub(super) const RULE: &str = "#9aa5b1";
pub(super) const WASH: &str = "#f1f3f5";
pub(super) const POINT: &str = "#52606d";
pub(super) const BOX: &str = "#3d9bd6";
pub(super) const NERVE: &str = "#14395b";
/// The union of the boxes, and the part of it that the latest step added.
pub(super) const UNION: &str = "#c3def2";
pub(super) const ADDED: &str = "#93c5ea";
/// For missing values, and categories beyond the palette.
pub(super) const NEUTRAL: &str = "#c4c9cf";

/// Okabe and Ito's colours, and then three of Paul Tol's.
pub(super) const CATEGORIES: [&str; 10] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442", "#332288", "#882255", "#999933"];

/// For pieces, which must not take the colours of the loops and voids that are drawn on them.
pub(super) const PIECES: [&str; 8] =
    ["#3d9bd6", "#cc79a7", "#d9b300", "#6f5bc4", "#44aa99", "#a6446f", "#999933", "#8c6d46"];

/// For the loops of a shape, in turn.
pub(super) const LOOPS: [&str; 6] = [CATEGORIES[1], "#2f5fe8", "#e0218a", "#4f9d00", "#a23ff0", "#e69f00"];

/// The colours that a page's theme changes: a name, the light one and the dark one.
pub(super) const THEME: [(&str, [&str; 2]); 13] = [
    ("ground", [GROUND, "#14181d"]),
    ("ink", [INK, "#e4e8ec"]),
    ("faint", [FAINT, "#a0abb7"]),
    ("rule", [RULE, "#66727f"]),
    ("wash", [WASH, "#21272e"]),
    ("point", [POINT, "#c2cad2"]),
    ("box", [BOX, "#4aa3dd"]),
    ("nerve", [NERVE, "#cfe6f7"]),
    ("union", [UNION, "#244a66"]),
    ("added", [ADDED, "#33688f"]),
    ("h0", [CATEGORIES[0], "#56b4e9"]),
    ("h1", [CATEGORIES[1], "#ff8c3a"]),
    ("h2", [CATEGORIES[2], "#2fcf9f"]),
];

/// Even steps along viridis.
pub(super) const RAMP: [u32; 9] =
    [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];

pub(super) fn of_dimension(dimension: usize) -> &'static str {
    CATEGORIES[dimension % CATEGORIES.len()]
}

/// The colour at a share of the way along the ramp.
pub(super) fn ramp(share: f64) -> String {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let (from, to) = (RAMP[stop].to_be_bytes().map(f64::from), RAMP[stop + 1].to_be_bytes().map(f64::from));
    let [r, g, b] = [1, 2, 3].map(|i| (from[i] + (to[i] - from[i]) * (place - stop as f64)).round() as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}
