//! JPEG images, turned as their camera recorded.

use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::grey::Grey;
use super::{directory, orientation};
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::wording;

/// Each block of 64 pixels takes a bit or more.
const PIXELS_A_BYTE: usize = 512;

pub(in crate::io) fn read(bytes: &[u8], budget: &Budget) -> Result<Points> {
    // Unless it is strict, the decoder paints whatever a truncated file lacks grey.
    let options = DecoderOptions::default().set_strict_mode(true).set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let mut grey = Grey::new(width * height, 255.0, budget)?;
    if width * height / PIXELS_A_BYTE > bytes.len() {
        return Err(wording::too_few_pixels(width, height));
    }
    let is_grey = decoder.input_colorspace() == Some(ColorSpace::Luma);
    decoder.set_options(options.jpeg_set_out_colorspace(if is_grey { ColorSpace::Luma } else { ColorSpace::RGB }));
    let mut samples = budget.zeros(decoder.output_buffer_size().unwrap_or(usize::MAX))?;
    decoder.decode_into(&mut samples).map_err(damaged)?;
    grey.extend(&samples, if is_grey { 1 } else { 3 }, false)?;
    budget.release(samples.len());
    let turn = decoder.exif().and_then(|exif| directory::orientation(exif));
    orientation::upright(grey.into_points(width, 1, None), turn, budget)
}

fn damaged(error: DecodeErrors) -> Error {
    wording::damaged("JPEG image", error.to_string().trim())
}
