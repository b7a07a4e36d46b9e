//! TIFF images. The pages of a stack are the slices of a volume.

use std::io::Cursor;
use std::ops::Range;

use rustc_hash::FxHashSet;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::directory::Directory;
use super::grey::{Grey, luma};
use super::{fax, orientation, stack, tiles};
use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::points::Points;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording;

type Decoding<'a> = Decoder<Cursor<&'a [u8]>>;

const GROUP_3_OPTIONS: Tag = Tag::Unknown(292);
/// The photometric interpretations that give one sample another meaning than its brightness.
const WHITE_IS_ZERO: usize = 0;
const PALETTE: usize = 3;
const MASK: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Slice,
    /// Where it is 0, the slice before it is missing.
    Mask,
    Thumbnail,
}

struct Page {
    role: Role,
    photometric: usize,
}

pub(in crate::io) fn read(mut bytes: Vec<u8>, dark: Option<bool>, budget: &Budget) -> Result<Points> {
    let (pages, [width, height]) = survey(&mut bytes, budget)?;
    let first = Directory::first(&bytes).ok_or_else(|| damaged("it has no page"))?;
    let stored = pages.iter().filter(|page| page.role == Role::Slice).count();
    let slices = stack::slices(first, stored)?.unwrap_or(stored).max(stored);
    let mut limits = Limits::default();
    // The budget bounds the pixels.
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (1 << 30, 1 << 30);
    let mut decoder = Decoder::new(Cursor::new(&bytes[..])).map_err(unreadable)?.with_limits(limits);
    let mut grey = Grey::new((width * height).saturating_mul(slices), white(first), budget)?;
    // ImageJ tints intensities with a palette only to show them, and tifffile stores a mask's True as black.
    let description = first.bytes(Tag::ImageDescription);
    let is_raw = |page: &Page| match page.photometric {
        PALETTE => description.starts_with(b"ImageJ"),
        _ => description.starts_with(b"{\"shape\"") && white(first) == 1.0,
    };
    for (at, (page, directory)) in pages.iter().zip(std::iter::successors(Some(first), |own| own.next())).enumerate() {
        budget.progress(at, pages.len())?;
        if at > 0 {
            decoder.next_image().map_err(unreadable)?;
        }
        let start = grey.values.len();
        match page.role {
            Role::Thumbnail => {}
            Role::Slice => {
                read_page(&mut decoder, directory, [width, height], &bytes, &mut grey, budget)?;
                if !is_raw(page) {
                    interpret(&mut grey.values[start..], page, directory)?;
                }
            }
            Role::Mask => {
                let mut mask = Grey::new(width * height, 1.0, budget)?;
                read_page(&mut decoder, directory, [width, height], &bytes, &mut mask, budget)?;
                let pixels = grey.values[start - width * height..].iter_mut().zip(&mask.values);
                pixels.filter(|(_, shown)| **shown == 0.0).for_each(|(value, _)| *value = f64::NAN);
                budget.release(size_of_val(&mask.values[..]));
            }
        }
    }
    if slices > stored {
        let rest = unlisted_slices(first, &bytes, width * height, slices).filter(|_| stored == 1);
        let (scalar, rest) =
            rest.ok_or_else(|| wording::truncated(format!("it lists {stored} of its {slices} slices")))?;
        grey.values.extend(scalar.each(rest));
        if !is_raw(&pages[0]) {
            interpret(&mut grey.values[width * height..], &pages[0], first)?;
        }
    }
    let mut missing = 0;
    if let Some(code) = cell::number(
        first.bytes(Tag::GdalNodata).split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii(),
        b'.',
    ) {
        // The tag is text, and may have fewer or more digits than the samples.
        let is_single = kind(first) == Kind::Float && first.number(Tag::BitsPerSample) == Some(32);
        let is_code = |value: f64| value == code || (is_single && (value - code).abs() <= 1e-6 * code.abs());
        missing = grey.values.iter_mut().filter(|value| is_code(**value)).map(|value| *value = f64::NAN).count();
    }
    let mut points = grey.into_points(width, slices, dark);
    points.notes.extend((missing > 0).then(|| format!("left out {} with no data", counted(missing, "pixel"))));
    orientation::upright(points, first.number(Tag::Orientation), budget)
}

/// The pages and their size, with nothing decoded, so that a stack that would not fit is refused at once. The tiff
/// crate refuses palettes and masks and ignores the order of bits, so the file is rewritten to have none of these,
/// and to have whole [`tiles`].
fn survey(bytes: &mut [u8], budget: &Budget) -> Result<(Vec<Page>, [usize; 2])> {
    let size =
        |page: Directory| [Tag::ImageWidth, Tag::ImageLength].map(|tag| page.number(tag).unwrap_or(0) as u32 as usize);
    let first = Directory::first(bytes).filter(|&first| !size(first).contains(&0));
    let first = first.ok_or_else(|| damaged("its first page has no size"))?;
    let ([width, height], mut slices, mut seen) = (size(first), 0, FxHashSet::default());
    let (mut pages, mut changes, mut reversed) = (Vec::new(), Vec::new(), Vec::<Range<usize>>::new());
    for page in std::iter::successors(Some(first), |page| page.next()) {
        if !seen.insert(page.start()) || size(page).contains(&0) {
            return Err(damaged("its pages run in a circle, or past its end"));
        }
        let role = match page.number(Tag::NewSubfileType).unwrap_or(0) & 0b101 {
            _ if slices == 0 => Role::Slice,
            0 if size(page) == [width, height] => Role::Slice,
            0 => {
                return Err(Error::input(format!(
                    "page {slices} differs from page 0 in size; save slices of one size"
                )));
            }
            0b100 if size(page) == [width, height] => Role::Mask,
            _ => Role::Thumbnail,
        };
        slices += usize::from(role == Role::Slice);
        budget.foresee(16.0 * width as f64 * height as f64 * slices as f64)?;
        let photometric = page.number(Tag::PhotometricInterpretation).unwrap_or(1);
        budget.push(&mut pages, Page { role, photometric })?;
        let grey = matches!(photometric, WHITE_IS_ZERO | PALETTE | MASK).then_some(1);
        for (tag, value) in [(Tag::PhotometricInterpretation, grey), (Tag::ImageWidth, tiles::whole_width(page))] {
            changes.extend(value.into_iter().flat_map(|value| page.rewritten(tag, value)));
        }
        if page.number(Tag::FillOrder) == Some(2) {
            page.strips().try_for_each(|strip| budget.push(&mut reversed, strip))?;
        }
    }
    changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
    reversed.sort_unstable_by_key(|strip| strip.start);
    let mut done = 0;
    for strip in reversed {
        let fresh = bytes.get_mut(strip.start.max(done)..strip.end).unwrap_or_default();
        fresh.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        done = done.max(strip.end);
    }
    Ok((pages, [width, height]))
}

fn kind(page: Directory) -> Kind {
    match page.number(Tag::SampleFormat).map(|format| SampleFormat::from_u16_exhaustive(format as u16)) {
        Some(SampleFormat::Int) => Kind::Signed,
        Some(SampleFormat::IEEEFP) => Kind::Float,
        _ => Kind::Unsigned,
    }
}

fn white(page: Directory) -> f64 {
    let bits = page.number(Tag::BitsPerSample).unwrap_or(1).clamp(1, 64);
    match kind(page) {
        Kind::Float => 1.0,
        kind => (u64::MAX >> (64 - bits) >> u32::from(kind == Kind::Signed)) as f64,
    }
}

/// Makes brightnesses of samples that are something else.
fn interpret(values: &mut [f64], page: &Page, directory: Directory) -> Result<()> {
    match page.photometric {
        WHITE_IS_ZERO => {
            let white = white(directory);
            values.iter_mut().for_each(|value| *value = white - *value);
        }
        PALETTE => {
            // All the reds come first, in 16 bits. Some programs write 8.
            let map: Vec<usize> = directory.numbers(Tag::ColorMap).take(3 << 16).collect();
            let (count, shift) = (map.len() / 3, if map.iter().any(|&entry| entry > 255) { 8 } else { 0 });
            let channel = |at: usize| (map[at] >> shift) as f64;
            let greys: Vec<f64> =
                (0..count).map(|at| luma(channel(at), channel(count + at), channel(2 * count + at))).collect();
            for value in values {
                *value = *greys.get(*value as usize).ok_or_else(|| damaged("its palette lacks a colour"))?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// ImageJ lists only the first page of a large stack. The other slices follow its pixels.
fn unlisted_slices<'a>(first: Directory, bytes: &'a [u8], pixels: usize, slices: usize) -> Option<(Scalar, &'a [u8])> {
    let is_plain = [Tag::Compression, Tag::SamplesPerPixel].iter().all(|&tag| first.number(tag).unwrap_or(1) == 1);
    let bits = first.number(Tag::BitsPerSample).filter(|bits| is_plain && bits.is_multiple_of(8))?;
    let (scalar, slice) = (Scalar::new(kind(first), bits / 8, first.is_big_endian())?, pixels * bits / 8);
    Some((scalar, bytes.get(first.number(Tag::StripOffsets)?..)?.get(slice..slice.checked_mul(slices)?)?))
}

fn read_page(
    decoder: &mut Decoding,
    page: Directory,
    [width, height]: [usize; 2],
    file: &[u8],
    grey: &mut Grey,
    budget: &Budget,
) -> Result<()> {
    let (stored, whole_width) = (decoder.dimensions().map_err(unreadable)?, tiles::whole_width(page));
    if (stored.0 as usize, stored.1 as usize) != (whole_width.unwrap_or(width), height) {
        return Err(damaged("a page has two sizes"));
    }
    if let Some(compression @ (2 | 3)) = page.number(Tag::Compression) {
        let is_relative = compression == 3 && page.number(GROUP_3_OPTIONS).is_some_and(|options| options & 1 == 1);
        let (mut strips, rows) = (page.strips(), page.number(Tag::RowsPerStrip).unwrap_or(height).max(1));
        let decoded = (0..height).step_by(rows).try_for_each(|top| {
            let size = [width, rows.min(height - top)];
            fax::decode(file.get(strips.next()?)?, size, compression == 3, is_relative, &mut grey.values)
        });
        return decoded.ok_or_else(|| damaged("its fax codes do not make its rows"));
    }
    let colours = decoder.colortype().map_err(unreadable)?;
    let has_alpha = matches!(page.number(Tag::ExtraSamples), Some(1 | 2));
    let (channels, bits) = (usize::from(colours.num_samples()), usize::from(colours.bit_depth()));
    let used = match colours {
        ColorType::Gray(_) | ColorType::YCbCr(_) | ColorType::Lab(_) => 1,
        ColorType::Multiband { num_samples: 2, .. } if has_alpha => 2,
        ColorType::GrayA(_) | ColorType::RGB(_) | ColorType::RGBA(_) | ColorType::CMYK(_) => channels,
        ColorType::Multiband { .. } => {
            return Err(Error::input(format!("each pixel has {channels} channels; save one channel, or RGB")));
        }
        other => return Err(unsupported(format!("its pixels are {other:?}"))),
    };
    let scalar = Scalar::new(kind(page), bits / 8, cfg!(target_endian = "big")).filter(|_| bits % 8 == 0);
    if scalar.is_none() && !matches!(bits, 1 | 2 | 4) {
        return Err(unsupported(format!("its samples have {bits} bits")));
    }
    let layout = decoder.image_buffer_layout().map_err(unreadable)?;
    let mut bytes = budget.zeros(layout.complete_len)?;
    let stride = layout.row_stride.map_or(1, usize::from);
    match whole_width {
        Some(_) => tiles::decode(decoder, &mut bytes, stride),
        None => decoder.read_image_bytes(&mut bytes),
    }
    .map_err(unreadable)?;
    budget.release(bytes.len());
    if let (1, Some(scalar)) = (channels, scalar) {
        bytes.chunks_exact(stride).for_each(|row| scalar.append(&row[..width * scalar.size()], &mut grey.values));
        return Ok(());
    }
    // Offsets are in bits. Each channel has a plane of its own, or else they alternate.
    let (row_stride, plane) = (8 * stride, 8 * layout.plane_stride.map_or(0, usize::from));
    let (pixel_stride, channel_stride) = if layout.planes > 1 { (bits, plane) } else { (bits * channels, bits) };
    let sample = |at: usize| match scalar {
        Some(scalar) => scalar.read(&bytes[at / 8..]),
        None => (bytes[at / 8] << (at % 8) >> (8 - bits)).into(),
    };
    let (mut pixel, white) = ([0.0; 4], white(page));
    for start in (0..height).flat_map(|row| (0..width).map(move |column| row * row_stride + column * pixel_stride)) {
        (0..used).for_each(|channel| pixel[channel] = sample(start + channel * channel_stride));
        match colours {
            ColorType::CMYK(_) => grey.push(&[0, 1, 2].map(|ink| (white - pixel[ink]) * (white - pixel[3]) / white)),
            _ => grey.push(&pixel[..used]),
        }?;
    }
    Ok(())
}

fn damaged(detail: &str) -> Error {
    wording::damaged("TIFF image", detail)
}

fn unreadable(error: TiffError) -> Error {
    match error {
        TiffError::UnsupportedError(what) => unsupported(what.to_string()),
        other => damaged(&other.to_string()),
    }
}

fn unsupported(detail: String) -> Error {
    Error::input(format!(
        "this kind of TIFF cannot be read ({detail}); save it as grey or RGB, plain or with LZW or Deflate"
    ))
}
