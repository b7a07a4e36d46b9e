//! PNG from SVG, with one built-in font, so that the bytes do not depend on the machine.

#[cfg(feature = "png")]
use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};

#[cfg(feature = "png")]
pub(super) fn render(figure: impl FnOnce() -> Result<String>) -> Result<Vec<u8>> {
    /// Three panels across a page of 7 inches then have about 300 dots an inch.
    const ZOOM: f32 = 2.0;
    const MOST_PIXELS: f32 = 4e7;

    let failed = |cause: &dyn std::fmt::Display| Error::limit(format!("cannot draw the PNG: {cause}; write .svg"));
    let resolvers = usvg::Resolvers { font: &BuiltInFont, ..Default::default() };
    let tree = usvg::Tree::from_str(&figure()?, &Default::default(), &resolvers).map_err(|cause| failed(&cause))?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let zoom = ZOOM.min((MOST_PIXELS / (width * height)).sqrt());
    let image = tiny_skia::Pixmap::new((width * zoom) as u32, (height * zoom) as u32);
    let mut image = image.ok_or_else(|| failed(&"it has too many panels"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(zoom, zoom), &mut image.as_mut());
    image.encode_png().map_err(|cause| failed(&cause))
}

#[cfg(not(feature = "png"))]
pub(super) fn render(_: impl FnOnce() -> Result<String>) -> Result<Vec<u8>> {
    Err(Error::usage("this build cannot write PNG; write .svg, or build with the Cargo feature `png`"))
}

#[cfg(feature = "png")]
struct BuiltInFont;

#[cfg(feature = "png")]
impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[usvg::FontKey]) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(dejavu::sans::regular(), 0))
    }
}
