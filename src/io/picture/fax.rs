//! The strips of a TIFF page in CCITT's group 3, which the tiff crate lacks. The fax crate has the codes.

use fax::maps::{Mode, black, mode, white};
use fax::{BitReader, ByteReader};

/// Adds `rows` rows of 0 for white runs and 1 for black ones. Rows start at whole bytes unless `is_marked`, in which
/// case an end-of-line code precedes each; and if `is_relative`, a bit then says whether it follows the row above.
pub(super) fn decode(
    strip: &[u8],
    [width, rows]: [usize; 2],
    is_marked: bool,
    is_relative: bool,
    values: &mut Vec<f64>,
) -> Option<()> {
    // The tables look ahead of the last code.
    let bits = &mut ByteReader::new(strip.iter().copied().chain([0; 2]).map(Ok::<u8, ()>)).ok()?;
    let (mut above, mut row) = (vec![false; width], Vec::new());
    for _ in 0..rows {
        while is_marked && !bit(bits)? {}
        let follows = is_relative && !bit(bits)?;
        let (mut colour, mut is_started) = (false, false);
        while row.len() < width {
            // The next change to the other colour in the row above, and the one after it.
            let change = |from: usize, to: bool| {
                (from..width).find(|&at| above[at] == to && (at > 0 && above[at - 1]) != to).unwrap_or(width)
            };
            let first = || change(row.len() + usize::from(is_started), !colour);
            match follows.then(|| mode::decode(bits)) {
                None => {
                    run(bits, colour, width, &mut row)?;
                    colour = !colour;
                }
                Some(Some(Mode::Horizontal)) => {
                    run(bits, colour, width, &mut row)?;
                    run(bits, !colour, width, &mut row)?;
                }
                Some(Some(Mode::Pass)) => row.resize(change(first() + 1, colour), colour),
                Some(Some(Mode::Vertical(offset))) => {
                    let end = first().checked_add_signed(offset.into()).filter(|end| (row.len()..=width).contains(end));
                    row.resize(end?, colour);
                    colour = !colour;
                }
                Some(_) => return None,
            }
            is_started = true;
        }
        if !is_marked {
            bits.consume(bits.bits_to_byte_boundary()).ok()?;
        }
        values.extend(row.iter().map(|&is_black| f64::from(is_black)));
        std::mem::swap(&mut above, &mut row);
        row.clear();
    }
    Some(())
}

fn bit(bits: &mut impl BitReader) -> Option<bool> {
    let bit = bits.peek(1)?;
    bits.consume(1).ok().map(|()| bit == 1)
}

/// A length of 64 or more is continued by the next code.
fn run(bits: &mut impl BitReader, is_black: bool, width: usize, row: &mut Vec<bool>) -> Option<()> {
    loop {
        let length = usize::from(if is_black { black::decode(bits) } else { white::decode(bits) }?);
        row.resize(Some(row.len() + length).filter(|&end| end <= width)?, is_black);
        if length < 64 {
            return Some(());
        }
    }
}
