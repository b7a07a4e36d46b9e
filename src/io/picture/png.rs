//! PNG images, of any depth and type of colour.

use std::io::Cursor;

use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};

use super::grey::Grey;
use super::{directory, orientation};
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::wording;

/// The most bytes that Deflate makes of one.
const EXPANSION: f64 = 1032.0;

pub(in crate::io) fn read(bytes: &[u8], dark: Option<bool>, budget: &Budget) -> Result<Points> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits::default());
    // Palettes become colours, and depths below 8 bits are scaled to 8.
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let (colour, depth) = reader.output_color_type();
    let is_wide = depth == BitDepth::Sixteen;
    let mut grey = Grey::new(width.saturating_mul(height), if is_wide { 65535.0 } else { 255.0 }, budget)?;
    if reader.info().raw_row_length() as f64 * height as f64 > EXPANSION * bytes.len() as f64 {
        return Err(wording::too_few_pixels(width, height));
    }
    let mut samples = budget.zeros(reader.output_buffer_size().unwrap_or(usize::MAX))?;
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    grey.extend(&samples[..frame.buffer_size()], colour.samples(), is_wide)?;
    budget.release(samples.len());
    let mut points = grey.into_points(frame.width as usize, 1, dark);
    points.notes.extend(reader.info().is_animated().then_some("read the first frame of the animation only"));
    orientation::upright(points, reader.info().exif_metadata.as_deref().and_then(directory::orientation), budget)
}

fn damaged(error: DecodingError) -> Error {
    wording::damaged("PNG image", error)
}
