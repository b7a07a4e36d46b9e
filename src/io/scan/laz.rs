//! The lengths inside a LAZ file. The laz crate allocates whatever they say, so they are held against the file first.

use las::Header;

use crate::base::error::Result;
use crate::io::wording::damaged;

const LAYERED: usize = 3;

/// The little-endian number of `size` bytes at `at`.
fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    let word = bytes.get(at..)?.get(..size)?.iter().rev().fold(0, |word: u64, &byte| word << 8 | u64::from(byte));
    usize::try_from(word).ok()
}

/// `start` is where the points begin.
pub(super) fn check(bytes: &[u8], header: &Header, start: usize) -> Result<()> {
    fits(bytes, header, start).ok_or_else(|| damaged("LAZ file", "its chunks disagree with its length"))
}

fn fits(bytes: &[u8], header: &Header, start: usize) -> Option<()> {
    let settings = &header.vlrs().iter().find(|record| record.record_id == 22204)?.data;
    let compressor = number(settings, 0, 2)?;
    let (mut point_size, mut layers) = (0, 0);
    for item in (0..number(settings, 32, 2)?).map(|item| 34 + 6 * item) {
        let (kind, size) = (number(settings, item, 2)?, number(settings, item + 2, 2)?);
        point_size += size;
        layers += match kind {
            10 => 9,
            11 | 13 => 1,
            12 => 2,
            14 => size,
            _ => 0,
        };
    }
    if point_size != usize::from(header.point_format().len()) || (layers > 0) != (compressor == LAYERED) {
        return None;
    }
    if compressor < 2 {
        return Some(());
    }
    // A writer that cannot seek leaves -1 here, and puts the place of the table of chunks at the end.
    let place = |at: usize| number(bytes, at, 8).filter(|&place| place > start && place <= i64::MAX as usize);
    if let Some(table) = place(start).or_else(|| place(bytes.len().checked_sub(8)?)) {
        number(bytes, table + 4, 4).filter(|&chunks| chunks <= bytes.len() / point_size)?;
    }
    // A layered chunk is a whole point, the number of points, the layers' sizes and the layers.
    let (mut at, mut points) = (start + 8, 0);
    while layers > 0 && points < header.number_of_points() {
        at += point_size;
        points += number(bytes, at, 4).filter(|&count| count > 0)? as u64;
        let sizes: Option<usize> = (1..=layers).map(|layer| number(bytes, at + 4 * layer, 4)).sum();
        at = Some(at + 4 + 4 * layers + sizes?).filter(|&end| end <= bytes.len())?;
    }
    Some(())
}
