//! The Netpbm images, in text or binary: PBM of bits, PGM of greys and PPM of colours.

use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::encoding::{is_binary, split_line, statements, words};
use crate::io::points::Points;
use crate::io::wording::{self, too_few_pixels};

/// A table's only column may be named `P2` too, but then no line has two numbers.
pub(in crate::io) fn is_netpbm(head: &[u8]) -> bool {
    let has_size = || statements(head).take(2).any(|(_, line)| words(line).filter_map(cell::count).count() > 1);
    header(head).is_some() && (is_binary(head) || has_size())
}

/// The next number, which blanks and comments may precede.
fn next(text: &mut &[u8], most_digits: usize) -> Option<usize> {
    *text = text.trim_ascii_start();
    while text.starts_with(b"#") {
        *text = split_line(text).1.trim_ascii_start();
    }
    let digits = text.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
    cell::count(text.split_off(..digits)?)
}

/// The digit after `P`; the width, the height and the value of white; and the pixels.
fn header(bytes: &[u8]) -> Option<(u8, [usize; 3], &[u8])> {
    let [b'P', kind @ b'1'..=b'6', b' ' | b'\t' | b'\r' | b'\n', rest @ ..] = bytes else { return None };
    let (kind, mut rest) = (kind - b'0', rest);
    let (width, height) = (next(&mut rest, 9)?, next(&mut rest, 9)?);
    let white = if kind % 3 == 1 { 1 } else { next(&mut rest, 9)? };
    let (blank, pixels) = rest.split_first()?;
    (blank.is_ascii_whitespace() && width * height > 0 && (1..1 << 16).contains(&white)).then_some((
        kind,
        [width, height, white],
        pixels,
    ))
}

pub(in crate::io) fn read(bytes: &[u8], budget: &Budget) -> Result<Points> {
    let (kind, [width, height, white], mut data) = header(bytes).ok_or_else(|| damaged("its header is not whole"))?;
    let (channels, is_wide) = (if kind % 3 == 0 { 3 } else { 1 }, white > 255);
    let row = if kind == 4 { width.div_ceil(8) } else { (width * channels) << usize::from(is_wide && kind > 4) };
    let pixels = data.get(..row * height).ok_or_else(|| too_few_pixels(width, height))?;
    let mut grey = Grey::new(width * height, white as f64, budget)?;
    // In a PBM file, 1 is black.
    match kind {
        4 => {
            let bits = |row: &'_ [u8], at: usize| f64::from(!row[at / 8] >> (7 - at % 8) & 1);
            pixels.chunks_exact(row).for_each(|row| grey.values.extend((0..width).map(|at| bits(row, at))));
        }
        5 | 6 => grey.extend(pixels, channels, is_wide)?,
        _ => {
            let mut pixel = [0.0; 3];
            for _ in 0..width * height {
                for channel in &mut pixel[..channels] {
                    let value = next(&mut data, if kind == 1 { 1 } else { 9 }).filter(|&value| value <= white);
                    let value = value.ok_or_else(|| damaged("a pixel is missing, or is no number up to white"))?;
                    *channel = if kind == 1 { 1 - value } else { value } as f64;
                }
                grey.push(&pixel[..channels])?;
            }
        }
    }
    let more = &data[if kind > 3 { pixels.len() } else { 0 }..];
    if header(more.trim_ascii_start()).is_some() {
        return Err(Error::input("several images follow one another; save one, or a TIFF stack"));
    }
    if kind <= 3 && next(&mut data, 9).is_some() {
        return Err(damaged("it has more pixels than its size says"));
    }
    Ok(grey.into_points(width, 1, None))
}

fn damaged(detail: &str) -> Error {
    wording::damaged("PGM, PBM or PPM image", detail)
}
