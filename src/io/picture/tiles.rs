//! The tiles of a TIFF page in LZW. The tiff crate fails on their long runs when it decodes a row at a time, as it does
//! unless a tile is asked for alone and is whole. So the page is widened to whole tiles, and they are decoded one by one.

use std::io::{Read, Seek};

use tiff::TiffResult;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::directory::Directory;

const LZW: usize = 5;

/// The width of a page's tiles together, if they need this.
pub(super) fn whole_width(page: Directory) -> Option<usize> {
    let is_planar = page.number(Tag::PlanarConfiguration) == Some(2) && page.number(Tag::SamplesPerPixel) > Some(1);
    let width = page.number(Tag::ImageWidth)?.checked_next_multiple_of(page.number(Tag::TileWidth)?)?;
    let fits = width < 1 << (8 * page.place(Tag::ImageWidth)?.1.min(4));
    (page.number(Tag::Compression) == Some(LZW) && !is_planar && fits).then_some(width)
}

/// Fills the page's `samples`, whose rows have `stride` bytes.
pub(super) fn decode(decoder: &mut Decoder<impl Read + Seek>, samples: &mut [u8], stride: usize) -> TiffResult<()> {
    let (width, height) = decoder.chunk_dimensions();
    let length = stride / (decoder.dimensions()?.0 / width) as usize;
    let (mut tile, mut index) = (Vec::new(), 0);
    for band in samples.chunks_mut(stride * height as usize) {
        tile.resize(band.len() / stride * length, 0);
        for start in (0..stride).step_by(length) {
            decoder.read_chunk_bytes(index, &mut tile)?;
            index += 1;
            for (row, part) in band.chunks_exact_mut(stride).zip(tile.chunks_exact(length)) {
                row[start..start + length].copy_from_slice(part);
            }
        }
    }
    Ok(())
}
