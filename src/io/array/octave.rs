//! Octave's own text, in which comments name each variable and give its size.

use super::archive::{self, Entry};
use super::dense::Shape;
use super::mat::MAX_VARIABLES;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::encoding::{Lines, decode, excerpt, lines, words};
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::{bad_line, truncated};

fn field<'a>(line: &'a [u8], key: &str) -> Option<&'a [u8]> {
    Some(line.strip_prefix(b"# ")?.strip_prefix(key.as_bytes())?.strip_prefix(b":")?.trim_ascii())
}

pub(in crate::io) fn is_octave(head: &[u8]) -> bool {
    let top = || lines(head).take(8).map(|(_, line)| line);
    top().zip(top().skip(1)).any(|(name, kind)| field(name, "name").is_some() && field(kind, "type").is_some())
}

/// The numbers of a variable. Under `ndims` they are a list with the first axis fastest, and otherwise rows.
struct Body<'a> {
    lines: Lines<'a>,
    is_by_columns: bool,
}

pub(super) fn read(text: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let (mut entries, mut bodies, mut rest) = (Vec::new(), Vec::new(), lines(text));
    while let Some(name) = rest.find_map(|(_, line)| field(line, "name")) {
        let kind = take(&mut rest, "type").unwrap_or_default();
        let is_sparse = words(kind).any(|word| word == b"sparse");
        let is_plain = words(kind).all(|word| ![&b"complex"[..], b"diagonal", b"permutation"].contains(&word));
        take(&mut rest, "nnz");
        let is_by_columns = take(&mut rest, "ndims").is_some();
        let mut shape: Vec<usize> = match is_by_columns {
            true => {
                rest.next().into_iter().flat_map(|(_, line)| words(line)).take(32).filter_map(cell::count).collect()
            }
            false => ["rows", "columns"].iter().filter_map(|key| cell::count(take(&mut rest, key)?)).collect(),
        };
        if let [1, length] | [length, 1] = shape[..] {
            shape = vec![length];
        }
        let numbers = usize::from(kind.ends_with(b"matrix") && is_plain && !is_sparse);
        entries.push(Entry { name: decode(name).into_owned(), shape, numbers, is_sparse });
        bodies.push(Body { lines: rest.clone(), is_by_columns });
        if entries.len() > MAX_VARIABLES {
            return Err(Error::limit(format!("there are over {MAX_VARIABLES} variables; save the points alone")));
        }
    }
    let load = |at: usize| {
        if entries[at].numbers == 0 {
            return Err(Error::input("it is no full matrix of real numbers; convert it with full or cell2mat"));
        }
        let shape = Shape::of(&entries[at].shape, request)?;
        Ok(shape.grid(bodies[at].values(shape, budget)?, budget))
    };
    archive::read(&entries, load, request, budget)
}

/// The value on the next line, if that has this key.
fn take<'a>(lines: &mut Lines<'a>, key: &str) -> Option<&'a [u8]> {
    let value = field(lines.clone().next()?.1, key)?;
    lines.next().map(|_| value)
}

impl Body<'_> {
    /// With the last axis running fastest.
    fn values(&self, shape: Shape, budget: &Budget) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        for (number, line) in self.lines.clone().take_while(|(_, line)| !line.starts_with(b"#")) {
            for word in words(line) {
                let fault = || bad_line(number, line, format!("has {}, which is no number; correct it", excerpt(word)));
                budget.push(&mut values, cell::value(word, b'.').ok_or_else(fault)?)?;
            }
        }
        if values.len() != shape.len() {
            return Err(truncated(format!("it holds {} of {} elements", values.len(), shape.len())));
        }
        if !self.is_by_columns {
            return Ok(values);
        }
        let mut ordered = budget.filled(values.len(), 0.0)?;
        shape.fortran_places().zip(values).for_each(|(at, value)| ordered[at] = value);
        Ok(ordered)
    }
}
