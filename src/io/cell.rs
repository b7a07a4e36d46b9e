//! What one piece of text stands for: a number, a missing value, a mistyped number or a word.

use std::borrow::Cow;

use super::encoding::decode;

/// A number's text. A single-byte file parts its thousands with the byte of the no-break space.
fn spelling(text: &[u8]) -> Cow<'_, str> {
    match decode(text) {
        Cow::Owned(_) if text.iter().all(|&byte| byte.is_ascii() || byte == 0xa0) => {
            text.iter().map(|&byte| char::from(byte)).collect()
        }
        text => text,
    }
}

/// The correctly rounded value of a number, which may be NaN or infinite.
pub(super) fn number(text: &[u8], decimal: u8) -> Option<f64> {
    if decimal == b'.'
        && let Ok(value) = fast_float2::parse(text)
    {
        return Some(value);
    }
    if let Some(plain) = from_mathematica(text) {
        return number(&plain, decimal);
    }
    if text.first()?.is_ascii_alphabetic() {
        return fast_float2::parse(text).ok();
    }
    if !text.is_ascii() {
        // Web pages and word processors leave no-break spaces and typographic minus signs.
        let plain = spelling(text).trim().replace('\u{2212}', "-");
        return plain.is_ascii().then(|| number(plain.as_bytes(), decimal))?;
    }
    let mark = text.iter().position(|&byte| byte == decimal);
    if decimal == b',' && (text.contains(&b'.') || text.ends_with(b",")) {
        return None;
    }
    let Some(mark) = mark else { return fast_float2::parse(text).ok() };
    let (mut short, mut long) = ([0; 48], Vec::new());
    let copy = short.get_mut(..text.len()).unwrap_or_else(|| {
        long.resize(text.len(), 0);
        &mut long
    });
    copy.copy_from_slice(text);
    copy[mark] = b'.';
    // Fortran writes double precision as 1.5D+03.
    if let Some(exponent) = copy[mark..].iter_mut().find(|byte| matches!(byte, b'd' | b'D')) {
        *exponent = b'e';
    }
    fast_float2::parse(copy).ok()
}

/// The usual spelling of a number like `1.5*^-3`, `1.5*10^-3` or ``1.5`20.*^-3``, where ``20.` is its precision.
fn from_mathematica(text: &[u8]) -> Option<Vec<u8>> {
    let (digits, rest) = text.split_at(memchr::memchr2(b'*', b'`', text)?);
    let precision =
        if rest[0] == b'`' { rest.iter().take_while(|byte| b"`.0123456789".contains(byte)).count() } else { 0 };
    let exponent = match &rest[precision..] {
        [] => &b"0"[..],
        [b'*', b'^', exponent @ ..] | [b'*', b'1', b'0', b'^', exponent @ ..] => exponent,
        _ => return None,
    };
    exponent.iter().all(|byte| b"+-0123456789".contains(byte)).then(|| [digits, b"e", exponent].concat())
}

/// A number whose thousands are parted by the mark that is not the decimal one, or by apostrophes or spaces.
pub(super) fn grouped_number(text: &[u8], decimal: u8) -> Option<f64> {
    let text = spelling(text);
    let (whole, fraction) = text.split_once(char::from(decimal)).unwrap_or((&text, "0"));
    let groups: Vec<&str> = whole.split(['.', ',', '\'', '\u{2019}', ' ', '\u{a0}', '\u{202f}']).collect();
    let first = groups[0].trim_start_matches(['-', '+', '\u{2212}']);
    let grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    grouped.then(|| number(format!("{}.{fraction}", groups.concat()).as_bytes(), b'.'))?
}

/// A count or a position: digits only.
pub(super) fn count(text: &[u8]) -> Option<usize> {
    str::from_utf8(text).ok().filter(|_| text.iter().all(u8::is_ascii_digit))?.parse().ok()
}

/// Whether this is how a program says that a number is missing.
pub(super) fn is_missing_number(text: &[u8]) -> bool {
    const MARKS: [&str; 21] = [
        "na",
        "n/a",
        "<na>",
        "nan",
        "nanq",
        "nans",
        "#n/a",
        "#na",
        "#div/0!",
        "#value!",
        "#num!",
        "#ref!",
        "#name?",
        "#null!",
        "#nv",
        "#spill!",
        "#calc!",
        "\\n",
        "indeterminate",
        "complexinfinity",
        "overflow[]",
    ];
    // Old Windows programs pad `1.#IND` with zeros or round it to `1.#J`; others give NaN an argument.
    const STARTS: [&str; 8] = ["1.#", "1,#", "1.$", "nan(", "nan0x", "missing[", "directedinfinity[", "na_real_"];
    let text = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark.as_bytes()))
        || STARTS
            .iter()
            .any(|start| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes())))
}

/// Whether this is a missing value, if its column holds numbers.
pub(super) fn is_missing(text: &[u8]) -> bool {
    let marks = ["", "-", "--", "?", ".", "null", "none", "missing"];
    marks.iter().any(|mark| text.eq_ignore_ascii_case(mark.as_bytes())) || is_missing_number(text)
}

/// A number, or NaN for a missing value.
pub(super) fn value(text: &[u8], decimal: u8) -> Option<f64> {
    number(text, decimal).or_else(|| is_missing(text).then_some(f64::NAN))
}

/// Whether text is a quantity in a form that is not read, like `1,234.5`, `(3)`, `$4` or `1.5 m`.
/// Dates, times and codes like `10b` are not.
pub(super) fn is_dressed_number(text: &[u8]) -> bool {
    let text = spelling(text);
    let dress = |c: char| "()[]{}$€£¥%°+-\u{2212}\u{2013} ".contains(c);
    let bare = text.trim_matches(dress);
    let end = bare.find(|c: char| !(c.is_numeric() || ".,' \u{a0}\u{202f}".contains(c))).unwrap_or(bare.len());
    let (digits, unit) = (bare[..end].trim_end(), &bare[end..]);
    let groups: Vec<usize> = digits.split(|c: char| !c.is_numeric()).map(|group| group.chars().count()).collect();
    let grouped = match groups[..] {
        [] | [0, ..] | [.., 0] => false,
        [_] => unit.is_empty(),
        [_, last] => digits.contains(['.', ',']) || last == 3,
        [first, ref middle @ .., _] => first <= 3 && middle.iter().all(|&length| length == 3),
    };
    let exponent = unit.starts_with(['e', 'E']);
    grouped && unit.len() <= 8 && (exponent || !unit.contains(|c: char| c.is_numeric()))
}

/// Whether text is a decimal number but for one character, like `1.o`.
pub(super) fn is_mistyped_decimal(text: &[u8]) -> bool {
    let text = text.strip_prefix(b"-").unwrap_or(text);
    let others = text.iter().filter(|byte| !byte.is_ascii_digit()).count();
    let points = text.iter().filter(|&&byte| byte == b'.').count();
    text.first().is_some_and(u8::is_ascii_digit) && others == 2 && points == 1
}

/// Whether text could be a slip for a number, like `1.o` or `O.5`, and so is no evidence of a header.
pub(super) fn is_slip(text: &[u8]) -> bool {
    let digits = text.iter().filter(|byte| byte.is_ascii_digit()).count();
    let start = text.iter().find(|byte| !b"+-.([$".contains(byte));
    let fraction = text.windows(3).any(|part| matches!(part, [b'0'..=b'9', b'.', b'0'..=b'9']));
    let misread_digit = digits > 0 && text.iter().all(|byte| byte.is_ascii_digit() || b"OolI.,-".contains(byte));
    start.is_some_and(u8::is_ascii_digit) || fraction || misread_digit || is_dressed_number(text)
}
