//! The `ATOM` and `HETATM` records of the first model in a Protein Data Bank file.
//!
//! Parsed here because pdbtbx reorders atoms by chain and residue, and rows must keep the file's order.

use super::structure::Structure;
use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::encoding::lines;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::bad_line;

/// Where each field of a structure's atom lies in a record.
const FIELDS: [(usize, usize); 11] =
    [(30, 38), (38, 46), (46, 54), (54, 60), (60, 66), (22, 26), (76, 78), (12, 16), (17, 21), (21, 22), (0, 6)];

fn is_atom(line: &[u8]) -> bool {
    line.starts_with(b"ATOM") || line.starts_with(b"HETATM")
}

/// Whether the three coordinates fill their columns, each with one decimal point.
fn is_aligned(line: &[u8]) -> bool {
    let is_whole = |&(start, end): &(usize, usize)| {
        line.get(start..end)
            .is_some_and(|field| field.iter().filter(|&&byte| byte == b'.').count() == 1 && field[7] != b' ')
    };
    FIELDS[..3].iter().all(is_whole)
}

pub(in crate::io) fn is_pdb(head: &[u8]) -> bool {
    let has_record = |start: &[u8]| lines(head).any(|(_, line)| line.starts_with(start));
    (head.starts_with(b"HEADER    ") && has_record(b"COMPND   "))
        || lines(head).any(|(_, line)| is_atom(line) && is_aligned(line))
}

pub(in crate::io) fn read(text: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let (mut structure, mut ended) = (Structure::new(budget), false);
    for (number, line) in lines(text) {
        if !is_atom(line) {
            ended |=
                !structure.is_empty() && (line.starts_with(b"ENDMDL") || line.starts_with(b"MODEL") || line == b"END");
        } else if ended {
            return structure.into_points(Some(number), request);
        } else if is_aligned(line) {
            let mut atom = FIELDS.map(|(start, end)| line[start.min(line.len())..end.min(line.len())].trim_ascii());
            // A serial number of six digits runs into the record's name.
            atom[10] = if line[0] == b'A' { b"ATOM" } else { b"HETATM" };
            structure.push(number, line, atom, [16, 26].map(|at| line[at..=at].trim_ascii()))?;
        } else {
            let fix = "align the fields, or copy the file again if it is truncated";
            return Err(bad_line(number, line, format!("has no coordinates in columns 31 to 54; {fix}")));
        }
    }
    structure.into_points(None, request)
}
