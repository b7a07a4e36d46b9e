//! PNG from SVG.

#[cfg(feature = "png")]
use resvg::{tiny_skia, usvg};

use super::figure::sheet::Figure;
use crate::base::error::{Error, Result};
use crate::base::message::Message;

/// The file, and a warning if it shows an empty box for some character.
#[cfg(feature = "png")]
pub(super) fn render(figure: impl FnOnce() -> Result<Figure>) -> Result<(Vec<u8>, Option<Message>)> {
    /// Three panels across a page of 7 inches then have about 300 dots an inch.
    const ZOOM: f32 = 2.0;
    const MOST_PIXELS: f32 = 4e7;

    let failed = |cause: &dyn std::fmt::Display| Error::limit(format!("cannot draw the PNG: {cause}; write .svg"));
    let Figure { sheet, name } = figure()?;
    let fonts = super::outlines::Fonts::covering(sheet.texts());
    let markup = sheet.lettered(&name, &|line| fonts.path(line));
    let tree =
        usvg::Tree::from_str(&markup, &Default::default(), &Default::default()).map_err(|cause| failed(&cause))?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let zoom = ZOOM.min((MOST_PIXELS / (width * height)).sqrt());
    let image = tiny_skia::Pixmap::new((width * zoom) as u32, (height * zoom) as u32);
    let mut image = image.ok_or_else(|| failed(&"it has too many panels"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(zoom, zoom), &mut image.as_mut());

    let some = super::words::clipped(&String::from_iter(&fonts.missing), 12);
    let warning = format!("the PNG has empty boxes for {some:?}; write .svg, whose text the viewer draws");
    Ok((encode(&image).map_err(|cause| failed(&cause))?, (!some.is_empty()).then(|| warning.into())))
}

/// A figure is opaque and mostly flat, so its pixels need no unblending, and a quick search for matches does well.
#[cfg(feature = "png")]
fn encode(image: &tiny_skia::Pixmap) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.width(), image.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(image.data())?;
    writer.finish()?;
    Ok(bytes)
}

#[cfg(not(feature = "png"))]
pub(super) fn render(_: impl FnOnce() -> Result<Figure>) -> Result<(Vec<u8>, Option<Message>)> {
    Err(Error::usage("this build cannot write PNG; write .svg, or build with the Cargo feature `png`"))
}
