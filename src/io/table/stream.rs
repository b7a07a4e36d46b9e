//! Reading a table in batches, each parsed in parallel. Memory holds the points and little else.

use rayon::prelude::*;

use super::fault::{self, Fault};
use super::plan::Plan;
use super::rows::Rows;
use crate::base::error::{Error, Result};
use crate::base::message::Notes;
use crate::data::cloud::check_size;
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
    let head = source.whole_lines();
    if head.is_empty() && !source.ended() {
        return Err(too_long(1));
    }
    // The sample holds every cell of some long rows, for each of two delimiters.
    let cells = || head.iter().filter(|byte| b"\t;,| ".contains(byte)).count();
    if wanted > PARALLEL {
        source.budget.foresee(100.0 * cells() as f64)?;
    }
    Ok(head)
}

/// Reads to the end, from the start of line `line`.
pub(super) fn read(source: &mut Source, plan: &Plan, mut line: usize, notes: &mut Notes) -> Result<Rows> {
    let (mut rows, budget) = (Rows::new(plan), source.budget);
    // Fresh memory costs as much as parsing. So the parts are reused, and those of one batch are appended
    // while the next is parsed.
    let (mut parts, mut waiting) = (Vec::new(), Vec::new());
    let append =
        |rows: &mut Rows, parts: &mut [Rows]| parts.iter_mut().try_for_each(|part| rows.append(part, plan, budget));
    let mut wanted = BATCH;
    loop {
        source.fill(wanted)?;
        let text = source.whole_lines();
        let (appended, outcome) = if text.len() < PARALLEL {
            parts.resize_with(parts.len().max(1), || Rows::new(plan));
            (append(&mut rows, &mut waiting), parts[0].parse(text, plan))
        } else {
            rayon::join(|| append(&mut rows, &mut waiting), || parse(text, plan, &mut parts))
        };
        appended?;
        check_size(rows.points(plan), plan.dimension())?;
        let parsed: usize = parts.iter().map(|part| part.lines).sum();
        line += parsed;
        let left = match outcome {
            Ok(left) => left,
            Err(fault) => {
                append(&mut rows, &mut parts)?;
                let mut lines = encoding::lines(text);
                lines.by_ref().take(parsed).for_each(drop);
                source.consume(text.len() - lines.rest.len());
                let rest = source.fill(BATCH)?;
                let note = fault::footnotes(line, rest, plan).filter(|_| rest.len() < BATCH && rows.points(plan) > 0);
                notes.push(note.ok_or_else(|| fault.error(line, encoding::split_line(rest).0, plan))?);
                return Ok(rows);
            }
        };
        let used = text.len() - left;
        let stuck = used == 0 && wanted >= MAX_RECORD;
        if left > 0 && (source.ended() || stuck) {
            let open = encoding::split_line(&text[used..]).0;
            return Err(Error::input(format!(
                "line {line} opens a quote that is never closed, in {}; close or remove it",
                encoding::quoted_line(open)
            )));
        } else if source.ended() {
            append(&mut rows, &mut parts)?;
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
