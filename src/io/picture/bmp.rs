//! Windows bitmaps.

use zune_bmp::zune_core::bytestream::ZCursor;
use zune_bmp::zune_core::options::DecoderOptions;
use zune_bmp::{BmpDecoder, BmpDecoderErrors};

use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::wording;

/// A run of 255 pixels takes two bytes.
const PIXELS_A_BYTE: usize = 128;

pub(in crate::io) fn read(mut bytes: Vec<u8>, dark: Option<bool>, budget: &Budget) -> Result<Points> {
    let shown = widen_over_padding(&mut bytes);
    let options = DecoderOptions::default().set_max_width(1 << 20).set_max_height(1 << 20);
    let mut decoder = BmpDecoder::new_with_options(ZCursor::new(&bytes[..]), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let mut grey = Grey::new(width * height, 255.0, budget)?;
    // The decoder leaves black what the file lacks. The header gives its length.
    let length = bytes.get(2..).and_then(<[u8]>::first_chunk).map_or(0, |&length| u32::from_le_bytes(length));
    if width * height / PIXELS_A_BYTE > bytes.len() || length as usize > bytes.len() {
        return Err(wording::too_few_pixels(width, height));
    }
    let mut samples = budget.zeros(decoder.output_buf_size().unwrap_or(usize::MAX))?;
    decoder.decode_into(&mut samples).map_err(damaged)?;
    let channels = decoder.colorspace().map_or(1, |colours| colours.num_components());
    // Most programs leave the fourth byte of a pixel at 0, and mean no transparency by it.
    if channels == 4 && samples.iter().skip(3).step_by(4).all(|&opacity| opacity == 0) {
        samples.iter_mut().skip(3).step_by(4).for_each(|opacity| *opacity = u8::MAX);
    }
    let columns = shown.unwrap_or(width);
    samples
        .chunks_exact(width * channels)
        .try_for_each(|row| grey.extend(&row[..columns * channels], channels, false))?;
    budget.release(samples.len());
    Ok(grey.into_points(columns, 1, dark))
}

/// Rows are padded to 32 bits, which the decoder overlooks in plain bitmaps of under 8 bits a pixel. So the padding is
/// declared to be pixels. Returns the true width.
fn widen_over_padding(bytes: &mut [u8]) -> Option<usize> {
    let is_old = *bytes.get(14)? == 12;
    let (depth, is_plain) = if is_old { (*bytes.get(24)?, true) } else { (*bytes.get(28)?, *bytes.get(30)? == 0) };
    let width = u16::from_le_bytes([bytes[18], bytes[19]]);
    if !is_plain || !matches!(depth, 1 | 2 | 4) || !(is_old || bytes[20..22] == [0, 0]) {
        return None;
    }
    bytes[18..20].copy_from_slice(&width.checked_next_multiple_of(32 / u16::from(depth))?.to_le_bytes());
    Some(width.into())
}

fn damaged(error: BmpDecoderErrors) -> Error {
    wording::damaged("BMP image", format!("{error:?}").trim())
}
