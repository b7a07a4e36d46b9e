//! Reading a table in batches, each parsed in parallel. Memory holds the points and little else.

use rayon::prelude::*;

use super::columns::Plan;
use super::rows::{Fault, Rows};
use crate::cloud::check_size;
use crate::error::{Error, Result};
use crate::io::encoding;
use crate::io::source::Source;

const BATCH: usize = 1 << 20;
/// The share of one task. It is fixed, so that nothing depends on the number of threads.
const PIECE: usize = 32 << 10;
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

/// Reads to the end, from the start of line `line`.
pub(super) fn read(source: &mut Source, plan: &Plan, mut line: usize) -> Result<Rows> {
    let mut rows = Rows::new(plan);
    // Fresh memory costs as much as parsing. So the parts are reused, and those of one batch are appended
    // while the next is parsed.
    let (mut parts, mut waiting) = (Vec::new(), Vec::new());
    let mut wanted = BATCH;
    loop {
        source.fill(wanted)?;
        let text = whole_lines(source);
        let mut append = || waiting.iter_mut().for_each(|part| rows.append(part, plan));
        let outcome = if text.len() < PARALLEL {
            append();
            parts.resize_with(parts.len().max(1), || Rows::new(plan));
            parts[0].parse(text, plan)
        } else {
            rayon::join(append, || parse(text, plan, &mut parts)).1
        };
        line += parts.iter().map(|part| part.lines).sum::<usize>();
        let left = outcome.map_err(|fault| fault.at(line, plan))?;
        check_size(rows.points(plan), plan.dimension)?;
        let used = text.len() - left;
        let stuck = used == 0 && wanted >= MAX_RECORD;
        if left > 0 && (source.ended() || stuck) {
            return Err(Error::input(format!("line {line} opens a quote that is never closed; close or remove it")));
        } else if source.ended() {
            parts.iter_mut().for_each(|part| rows.append(part, plan));
            return Ok(rows);
        } else if stuck {
            return Err(too_long(line));
        }
        wanted = if used == 0 { 2 * wanted } else { BATCH };
        source.consume(used);
        std::mem::swap(&mut parts, &mut waiting);
    }
}

/// As [`Rows::parse`], in parallel, into parts that start empty.
fn parse(text: &[u8], plan: &Plan, parts: &mut Vec<Rows>) -> std::result::Result<usize, Fault> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let end = text.len() - encoding::split_line(&text[text.len().min(start + PIECE)..]).1.len();
        pieces.push(start..end);
        start = end;
    }
    parts.resize_with(parts.len().max(pieces.len()), || Rows::new(plan));
    let tasks = parts.par_iter_mut().zip(&pieces).with_max_len(1);
    let outcomes: Vec<_> = tasks.map(|(part, piece)| part.parse(&text[piece.clone()], plan)).collect();
    let Some((at, outcome)) = outcomes.into_iter().enumerate().find(|(_, outcome)| !matches!(outcome, Ok(0))) else {
        return Ok(0);
    };
    // Unless this is a fault, the cut fell inside a quoted cell, and the later pieces began in the wrong place.
    parts.truncate(at + 1);
    parts[at].parse(&text[pieces[at].end - outcome?..], plan)
}

fn too_long(line: usize) -> Error {
    Error::limit(format!("line {line} passes the limit of 64 MiB; put each point on a line of its own"))
}
