//! Reading a table in batches, each parsed in parallel. Memory holds the points and one batch of text.

use rayon::prelude::*;

use super::columns::Plan;
use super::rows::{Fault, Rows};
use crate::cloud::check_size;
use crate::error::{Error, Result};
use crate::io::encoding;
use crate::io::source::Source;

const BATCH: usize = 2 << 20;
/// The share of one task. It is fixed, so that nothing depends on the number of threads.
const PIECE: usize = 64 << 10;
/// Below this, starting the thread pool costs more than it saves.
const PARALLEL: usize = 256 << 10;
const MAX_RECORD: usize = 64 << 20;

/// The top of the file, in whole lines.
pub(super) fn head<'a>(source: &'a mut Source) -> Result<&'a [u8]> {
    let mut wanted = PARALLEL;
    // A very wide table still needs a few rows.
    while encoding::lines(source.fill(wanted)?).nth(8).is_none() && !source.ended() && wanted < MAX_RECORD {
        wanted *= 2;
    }
    match whole_lines(source) {
        [] if !source.ended() => Err(too_long(1)),
        head => Ok(head),
    }
}

fn whole_lines<'a>(source: &'a Source) -> &'a [u8] {
    let text = source.buffered();
    if source.ended() {
        return text;
    }
    // A last CR may be half of a CRLF.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    &text[..memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)]
}

/// Reads to the end, from the start of line `first_line`.
pub(super) fn read(source: &mut Source, plan: &Plan, first_line: usize) -> Result<Rows> {
    let mut rows = Rows::new(plan);
    let mut wanted = BATCH;
    loop {
        source.fill(wanted)?;
        let text = whole_lines(source);
        let left = parse(text, plan, &mut rows).map_err(|fault| fault.at(first_line + rows.lines, plan))?;
        check_size(rows.points(plan), plan.dimension)?;
        let (line, used) = (first_line + rows.lines, text.len() - left);
        let stuck = used == 0 && wanted >= MAX_RECORD;
        if left > 0 && (source.ended() || stuck) {
            return Err(Error::input(format!("line {line} opens a quote that is never closed; close or remove it")));
        } else if source.ended() {
            return Ok(rows);
        } else if stuck {
            return Err(too_long(line));
        }
        wanted = if used == 0 { 2 * wanted } else { BATCH };
        source.consume(used);
    }
}

/// As [`Rows::parse`], in parallel.
fn parse(text: &[u8], plan: &Plan, rows: &mut Rows) -> std::result::Result<usize, Fault> {
    if text.len() < PARALLEL {
        return rows.parse(text, plan);
    }
    let mut pieces = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let after = encoding::split_line(&rest[PIECE.min(rest.len())..]).1;
        pieces.push((&rest[..rest.len() - after.len()], after.len()));
        rest = after;
    }
    let parse_piece = |&(piece, after): &(&[u8], usize)| {
        let mut part = Rows::new(plan);
        part.coordinates.reserve(piece.len() / 8);
        let outcome = part.parse(piece, plan);
        (part, outcome, after)
    };
    for (part, outcome, after) in pieces.par_iter().map(parse_piece).collect::<Vec<_>>() {
        rows.append(part, plan);
        let left = outcome?;
        if left > 0 {
            // The cut fell inside a quoted cell, so the later pieces began in the wrong place.
            return rows.parse(&text[text.len() - after - left..], plan);
        }
    }
    Ok(0)
}

fn too_long(line: usize) -> Error {
    Error::limit(format!("line {line} passes the limit of 64 MiB; put each point on a line of its own"))
}
