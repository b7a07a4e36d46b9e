//! TIFF images. The pages of a stack are the slices of a volume.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording;

type Pages<'a> = Decoder<Cursor<&'a [u8]>>;

pub(in crate::io) fn read(mut bytes: Vec<u8>, invert: bool, budget: &Budget) -> Result<Points> {
    let had_palette = drop_palettes(&mut bytes);
    let mut limits = Limits::default();
    // The budget bounds the pixels.
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (1 << 30, 1 << 30);
    let mut pages = Decoder::new(Cursor::new(&bytes[..])).map_err(unreadable)?.with_limits(limits);
    let description = pages.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let size = pages.dimensions().map_err(unreadable)?;
    let (mut coordinates, mut grey, mut slices) = (Vec::new(), Grey::new(invert), 0);
    loop {
        let is_thumbnail = pages.get_tag_u32(Tag::NewSubfileType).is_ok_and(|kind| kind & 0b101 != 0);
        if slices == 0 || !is_thumbnail {
            if pages.dimensions().map_err(unreadable)? != size {
                return Err(Error::input(format!(
                    "page {slices} differs from page 0 in size; save slices of one size"
                )));
            }
            read_page(&mut pages, &mut coordinates, &mut grey, budget)?;
            slices += 1;
        }
        if !pages.more_images() {
            break;
        }
        pages.next_image().map_err(unreadable)?;
    }
    check_stack(&description, slices)?;
    if let Some(at) = coordinates.iter().position(|value| !value.is_finite()) {
        let (row, column) = (at / size.0 as usize, at % size.0 as usize);
        return Err(Error::input(format!("row {row}, column {column} is not finite; fill in the missing pixels")));
    }
    let (dimension, slices) = (size.0 as usize, (slices > 1).then_some(slices));
    let mut notes = grey.notes();
    notes.extend(had_palette.then_some("read the palette's indexes as the intensities"));
    Ok(Points { coordinates, dimension, slices, notes, ..Points::default() })
}

/// Relabels pages with a palette as grey, and says whether there were any. The tiff crate refuses them, and in
/// microscopy a palette only tints the intensities for display.
fn drop_palettes(bytes: &mut [u8]) -> bool {
    let big_endian = bytes.starts_with(b"MM");
    let number = |bytes: &[u8], at: usize, size: usize| {
        Some(Scalar::new(Kind::Unsigned, size, big_endian)?.read(bytes.get(at..)?.get(..size)?) as usize)
    };
    let (mut next, mut found) = (number(bytes, 4, 4).filter(|_| number(bytes, 2, 2) == Some(42)), false);
    // A page is a count, entries of a tag, a type, a length and a value, and the next page's place.
    while let Some((page, entries)) = next.and_then(|page| Some((page, number(bytes, page, 2)?))) {
        for entry in (0..entries).map(|entry| page + 2 + 12 * entry) {
            if [0, 2, 8].map(|field| number(bytes, entry + field, 2)) == [Some(262), Some(3), Some(3)] {
                bytes[entry + 8 + usize::from(big_endian)] = 1;
                found = true;
            }
        }
        next = number(bytes, page + 2 + 12 * entries, 4).filter(|&later| found && later > page + 12 * entries);
    }
    found
}

/// Refuses a stack whose description says that its pages are not the slices of one volume.
fn check_stack(description: &str, pages: usize) -> Result<()> {
    // ImageJ writes `channels=2` on a line, and OME writes `SizeC="2"`.
    let count = |key: &str| {
        let value = description.split_once(key)?.1;
        value[..value.find(|c: char| !c.is_ascii_digit()).unwrap_or(value.len())].parse::<usize>().ok()
    };
    let first = |keys: [&str; 2]| keys.into_iter().find_map(count).unwrap_or(1);
    if let Some(images) = count("\nimages=").filter(|&images| images > pages) {
        return Err(wording::truncated(format!("it lists {pages} of its {images} slices")));
    }
    let depth = first(["\nslices=", " SizeZ=\""]).max(first(["\nframes=", " SizeT=\""]));
    if depth < pages && depth.max(first(["\nchannels=", " SizeC=\""])) > 1 {
        return Err(Error::input(format!(
            "the {pages} pages are several channels or times, not one volume; save one channel at one time"
        )));
    }
    Ok(())
}

fn read_page(pages: &mut Pages, values: &mut Vec<f64>, grey: &mut Grey, budget: &Budget) -> Result<()> {
    let (width, height) =
        pages.dimensions().map(|(width, height)| (width as usize, height as usize)).map_err(unreadable)?;
    let (channels, bits) = match pages.colortype().map_err(unreadable)? {
        ColorType::Gray(bits) => (1, bits),
        ColorType::GrayA(bits) => (2, bits),
        ColorType::RGB(bits) => (3, bits),
        ColorType::RGBA(bits) => (4, bits),
        other => return Err(unsupported(format!("its pixels are {other:?}"))),
    };
    let layout = pages.image_buffer_layout().map_err(unreadable)?;
    budget.foresee(8.0 * width as f64 * height as f64 + layout.complete_len as f64)?;
    budget.reserve(values, width * height)?;
    let mut buffer = DecodingResult::U8(budget.filled(layout.complete_len, 0)?);
    let mut buffer = buffer.as_buffer(0);
    pages.read_image_bytes(buffer.as_bytes_mut()).map_err(unreadable)?;
    let bytes = buffer.as_bytes();

    let kind = match layout.sample_format {
        SampleFormat::Int => Kind::Signed,
        SampleFormat::IEEEFP => Kind::Float,
        _ => Kind::Unsigned,
    };
    let (bits, opaque) = (usize::from(bits), if kind == Kind::Float { 1.0 } else { 2_f64.powi(bits.into()) - 1.0 });
    let scalar = Scalar::new(kind, bits / 8, cfg!(target_endian = "big")).filter(|_| bits % 8 == 0);
    if scalar.is_none() && !matches!(bits, 1 | 2 | 4) {
        return Err(unsupported(format!("its samples have {bits} bits")));
    }
    // Offsets are in bits. Each channel has a plane of its own, or else they alternate.
    let (row_stride, plane) =
        (8 * layout.row_stride.map_or(0, usize::from), 8 * layout.plane_stride.map_or(0, usize::from));
    let (pixel_stride, channel_stride) = if layout.planes > 1 { (bits, plane) } else { (bits * channels, bits) };
    let sample = |at: usize| match scalar {
        Some(scalar) => scalar.read(&bytes[at / 8..]),
        None => (bytes[at / 8] << (at % 8) >> (8 - bits)).into(),
    };
    let mut pixel = [0.0; 4];
    for start in (0..height).flat_map(|row| (0..width).map(move |column| row * row_stride + column * pixel_stride)) {
        (0..channels).for_each(|channel| pixel[channel] = sample(start + channel * channel_stride));
        values.push(grey.of(&pixel[..channels], opaque));
    }
    budget.release(layout.complete_len);
    Ok(())
}

fn unreadable(error: TiffError) -> Error {
    match error {
        TiffError::UnsupportedError(what) => unsupported(what.to_string()),
        other => wording::damaged("TIFF image", other),
    }
}

fn unsupported(detail: String) -> Error {
    Error::input(format!(
        "this kind of TIFF cannot be read ({detail}); save it as grey or RGB, plain or with LZW or Deflate"
    ))
}
