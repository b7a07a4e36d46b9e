//! PNG images, of any depth and type of colour.

use std::io::Cursor;

use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};

use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording;

pub(in crate::io) fn read(bytes: &[u8], invert: bool, budget: &Budget) -> Result<Points> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits::default());
    // Palettes become colours, and depths below 8 bits are scaled to 8.
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let (colour, depth) = reader.output_color_type();
    let (size, opaque) = if depth == BitDepth::Sixteen { (2, 65535.0) } else { (1, 255.0) };
    let mut coordinates = budget.room(width.saturating_mul(height))?;
    let mut samples = budget.filled(reader.output_buffer_size().unwrap_or(usize::MAX), 0)?;
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;

    let scalar = Scalar::new(Kind::Unsigned, size, true).expect("one byte or two make an integer");
    let (mut grey, mut pixel, channels) = (Grey::new(invert), [0.0; 4], colour.samples());
    coordinates.extend(samples[..frame.buffer_size()].chunks_exact(size * channels).map(|bytes| {
        pixel.iter_mut().zip(scalar.each(bytes)).for_each(|(channel, value)| *channel = value);
        grey.of(&pixel[..channels], opaque)
    }));
    budget.release(samples.len());
    let mut notes = grey.notes();
    notes.extend(reader.info().is_animated().then_some("read the first frame of the animation only"));
    Ok(Points { coordinates, dimension: frame.width as usize, notes, ..Points::default() })
}

fn damaged(error: DecodingError) -> Error {
    wording::damaged("PNG image", error)
}
