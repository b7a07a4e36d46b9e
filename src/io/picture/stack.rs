//! What the pages of a TIFF stand for, as ImageJ, OME, tifffile and Zeiss record it.

use serde::Deserialize;
use tiff::tags::Tag;

use super::directory::Directory;
use crate::base::error::{Error, Result};
use crate::io::cell;
use crate::io::encoding::decode;
use crate::io::wording::{self, shape_text};

const ZEISS: Tag = Tag::Unknown(34412);

/// The array that tifffile says that the pages hold.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Shaped {
    shape: Vec<usize>,
    axes: String,
    /// Whether only the first page is listed.
    truncated: bool,
}

impl Shaped {
    /// Early versions wrote `shape=(2, 3)` in place of JSON.
    fn of(description: &str) -> Option<Self> {
        let description = description.split('\0').next()?;
        let Some(sizes) = description.strip_prefix("shape=(") else { return serde_json::from_str(description).ok() };
        let shape = sizes.split([',', ')']).filter_map(|size| size.trim().parse().ok()).collect();
        Some(Self { shape, ..Self::default() })
    }
}

/// How many slices the first page says that there are, if it does. Refuses pages that are not the slices of one volume.
pub(super) fn slices(first: Directory, pages: usize) -> Result<Option<usize>> {
    let description = decode(first.bytes(Tag::ImageDescription));
    let after = |keys: &[&str]| keys.iter().find_map(|key| Some(description.split_once(key)?.1));
    let digits = |text: &str| cell::count(text.split(|c: char| !c.is_ascii_digit()).next()?.as_bytes());
    let zeiss = |at: usize| Some(u32::from_le_bytes(*first.bytes(ZEISS).get(at..)?.first_chunk()?) as usize);
    let count = |keys: &[&str], at: usize| after(keys).and_then(digits).or_else(|| zeiss(at)).unwrap_or(1);
    let depth = count(&["\nslices=", " SizeZ=\""], 16).max(count(&["\nframes=", " SizeT=\""], 24));
    let images = after(&["\nimages="]).and_then(digits);
    if depth < images.unwrap_or(pages) && depth.max(count(&["\nchannels=", " SizeC=\""], 20)) > 1 {
        return Err(several(images.unwrap_or(pages)));
    }
    let Some(Shaped { mut shape, axes, truncated }) = Shaped::of(&description) else { return Ok(images) };
    let samples = first.number(Tag::SamplesPerPixel).unwrap_or(1);
    if samples == 1 && axes.chars().zip(&shape).any(|(axis, &size)| axis == 'C' && size > 1) {
        return Err(several(pages));
    }
    shape.pop_if(|size| *size == samples);
    if shape.iter().filter(|&&size| size > 1).count() > 3 {
        return Err(wording::too_many_axes(&shape_text(&shape)));
    }
    Ok(truncated.then(|| shape.iter().rev().skip(2).copied().fold(1, usize::saturating_mul)))
}

fn several(pages: usize) -> Error {
    Error::input(format!(
        "the {pages} pages are several channels or times, not one volume; save one channel at one time"
    ))
}
