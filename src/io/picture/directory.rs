//! The tags of a TIFF page or of an Exif block, and where they lie. The tiff crate refuses text that is not ASCII, and
//! does not tell the place of a tag that must be changed for it.

use std::ops::Range;

use tiff::tags::Tag;

use crate::io::scalar::{Kind, Scalar};

#[derive(Clone, Copy)]
pub(super) struct Directory<'a> {
    bytes: &'a [u8],
    start: usize,
}

/// The orientation in an Exif block.
pub(super) fn orientation(exif: &[u8]) -> Option<usize> {
    Directory::first(exif)?.number(Tag::Orientation)
}

impl<'a> Directory<'a> {
    pub(super) fn first(bytes: &'a [u8]) -> Option<Self> {
        let file = Self { bytes, start: 0 };
        Some(Self { bytes, start: file.whole(file.word(), file.word())? })
    }

    pub(super) fn next(self) -> Option<Self> {
        Some(Self { start: self.whole(self.entries()?.end, self.word()).filter(|&start| start > 0)?, ..self })
    }

    pub(super) fn start(self) -> usize {
        self.start
    }

    pub(super) fn is_big_endian(self) -> bool {
        self.bytes.starts_with(b"MM")
    }

    /// The bytes of an offset: 8 in a BigTIFF.
    fn word(self) -> usize {
        if self.whole(2, 2) == Some(43) { 8 } else { 4 }
    }

    fn whole(self, at: usize, size: usize) -> Option<usize> {
        Some(Scalar::new(Kind::Unsigned, size, self.is_big_endian())?.read(self.bytes.get(at..)?.get(..size)?) as usize)
    }

    /// An entry is a tag, a type, a count, and a value or its offset.
    fn entries(self) -> Option<Range<usize>> {
        let size = if self.word() == 8 { 8 } else { 2 };
        let length = self.whole(self.start, size)?.checked_mul(4 + 2 * self.word())?;
        self.bytes.get(self.start + size..)?.get(..length).map(|_| self.start + size..self.start + size + length)
    }

    /// Where a tag's values lie, and the size of each.
    pub(super) fn place(self, tag: Tag) -> Option<(Range<usize>, usize)> {
        let word = self.word();
        let entry = self.entries()?.step_by(4 + 2 * word).find(|&at| self.whole(at, 2) == Some(tag.to_u16().into()))?;
        let size = match self.whole(entry + 2, 2)? {
            1 | 2 | 6 | 7 => 1,
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            _ => 8,
        };
        let length = self.whole(entry + 4, word)?.checked_mul(size)?;
        let start = if length <= word { entry + 4 + word } else { self.whole(entry + 4 + word, word)? };
        self.bytes.get(start..)?.get(..length).map(|_| (start..start + length, size))
    }

    /// The places in the file, and the new bytes, that give a tag another value.
    pub(super) fn rewritten(self, tag: Tag, value: usize) -> impl Iterator<Item = (usize, u8)> + 'a {
        let (place, size) = self.place(tag).unwrap_or((0..0, 0));
        let byte = move |at: usize| (value as u64).to_le_bytes()[if self.is_big_endian() { size - 1 - at } else { at }];
        place.zip((0..size).map(byte))
    }

    pub(super) fn bytes(self, tag: Tag) -> &'a [u8] {
        self.place(tag).map_or(&[], |(place, _)| &self.bytes[place])
    }

    pub(super) fn numbers(self, tag: Tag) -> impl Iterator<Item = usize> + 'a {
        let (place, size) = self.place(tag).unwrap_or((0..0, 1));
        place.step_by(size).filter_map(move |at| self.whole(at, size))
    }

    pub(super) fn number(self, tag: Tag) -> Option<usize> {
        self.numbers(tag).next()
    }

    /// The bytes of each strip, which are not checked against the file's length.
    pub(super) fn strips(self) -> impl Iterator<Item = Range<usize>> + 'a {
        let strips = self.numbers(Tag::StripOffsets).zip(self.numbers(Tag::StripByteCounts));
        strips.map(|(start, length)| start..start.saturating_add(length))
    }
}
