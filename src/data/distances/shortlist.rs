//! Nearest rows with an adapter's help.
//!
//! Floats differ between drivers, so the shader rounds nothing and decides nothing. It lists the rows that are nearest
//! on a lattice of 16 bits, and the CPU measures those. Where the lattice's error leaves room for a row that is not
//! on the list, the CPU measures them all.

use super::exact::{Near, Search, squares};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::gpu::records::{Wgsl, records};
use crate::base::resources::gpu::{Groups, Program, Recorder, Session, WORKGROUP, fault};

/// The coordinates in one of the shader's vectors.
const VECTOR: usize = 8;
/// The most queries of a dispatch. They fill a large GPU.
const QUERIES: usize = 1 << 16;
/// The queries of each tile that the CPU also answers alone, as a check on the driver.
const CHECKED: usize = 8;

records! {
    ShortlistParams {
        queries: i32,
        /// The vectors of a row, and the entries of a list.
        vectors: i32,
        entries: i32,
        /// The number of the first row in the buffer, and those of the rows to enter.
        origin: i32,
        first: i32,
        end: i32,
    }
}

pub(crate) fn programs() -> Vec<Program> {
    let code = include_str!("../../../shaders/shortlist.wgsl");
    vec![Program { name: "shortlist", constants: vec![("WORKGROUP", WORKGROUP)], records: declarations, code }]
}

/// Rounding to it moves a row by at most √n / 2 units, and leaves every squared distance within 32 bits.
struct Lattice {
    centre: Vec<f64>,
    /// Its units in one of the data's.
    scale: f64,
}

impl Lattice {
    /// None where squares could overflow or vanish.
    fn new(search: &Search, queries: &[f64]) -> Option<Self> {
        let (n, rows) = (search.dimension, search.rows() as f64);
        let mut centre = vec![0.0; n];
        search.among.chunks_exact(n).for_each(|row| centre.iter_mut().zip(row).for_each(|(sum, x)| *sum += x / rows));
        let all = search.among.chunks_exact(n).chain(queries.chunks_exact(n));
        let radius = all.map(|row| squares(&centre, [row])[0]).fold(0.0, f64::max).sqrt();
        (1e-100..1e100).contains(&radius).then(|| Self { centre, scale: (32_766.0 - (n as f64).sqrt()) / radius })
    }

    /// The rows vector by vector, so that neighbouring invocations read neighbouring words.
    fn vectors(&self, rows: &[f64]) -> Vec<[i16; VECTOR]> {
        let (n, count) = (self.centre.len(), rows.len() / self.centre.len());
        parallel::map(n.div_ceil(VECTOR) * count, |at| {
            let (first, mut vector) = (at / count * VECTOR, [0; VECTOR]);
            let offsets = rows[at % count * n..][first..n].iter().zip(&self.centre[first..]);
            vector
                .iter_mut()
                .zip(offsets)
                .for_each(|(unit, (x, centre))| *unit = ((x - centre) * self.scale).round() as i16);
            vector
        })
    }

    /// Whether a row at this squared distance on the lattice is sure to be further than another, with a unit to spare.
    fn is_beyond(&self, squared: u32, other: Near) -> bool {
        f64::from(squared).sqrt() - (self.centre.len() as f64).sqrt() - 1.0 > other.squared.sqrt() * self.scale
    }
}

/// None where the search does not fit the adapter.
pub(super) fn nearest(session: &Session, search: &Search, queries: &[f64]) -> Result<Option<Vec<Near>>> {
    let (n, rows, limits) = (search.dimension, search.rows(), session.limits());
    let (vectors, entries) = (n.div_ceil(VECTOR), rows.min(2 * search.count + 6));
    // The rows of a dispatch and of a buffer, and the queries of both.
    let (span, held) = ((limits.iterations - 8) / (vectors + entries + 4), limits.words / (4 * vectors));
    let tile = QUERIES.min(held).min(limits.words / (2 * entries));
    let bytes = 32 * vectors * (rows + tile) + 24 * entries * tile.min(queries.len() / n);
    let fits = span > 0 && tile > 0 && session.context.fits(bytes as f64);
    let Some(lattice) = Lattice::new(search, queries).filter(|_| fits) else { return Ok(None) };
    let buffers = search.among.chunks(held * n).map(|rows| session.upload(&lattice.vectors(rows)));
    let (buffers, mut found) = (buffers.collect::<Result<Vec<_>>>()?, Vec::new());

    for (number, own) in queries.chunks(tile * n).enumerate() {
        let count = own.len() / n;
        let session = session.part(number * tile, count, queries.len() / n);
        let (rounded, lists) = (session.upload(&lattice.vectors(own))?, session.zeros(2 * entries * count)?);
        let mut first = 0;
        let lists = loop {
            let (mut recorder, pause) =
                (Recorder::new(&session), rows.min(first + session.reads().div_ceil(count * vectors)));
            while first < pause {
                let (origin, end) = (first / held * held, pause.min(first + span).min((first / held + 1) * held));
                let [queries, vectors, entries, origin, start, stop] =
                    [count, vectors, entries, origin, first, end].map(|x| x as i32);
                let params = ShortlistParams { queries, vectors, entries, origin, first: start, end: stop };
                let buffers = [&rounded, &buffers[first / held], &lists];
                recorder.dispatch(programs().remove(0), params, &buffers, Groups::for_items(count));
                first = end;
            }
            if first == rows {
                break recorder.submit(&[(&lists, 0..2 * entries * count)])?.remove(0);
            }
            recorder.submit(&[])?;
            session.advance(first as f64 / rows as f64)?;
        };
        found.append(&mut measure(search, &lattice, own, lists.as_chunks().0)?);
        session.advance(1.0)?;
    }
    Ok(Some(found))
}

/// The nearest rows of some queries, from their lists: the first entry of each, then the second, and so on.
fn measure(search: &Search, lattice: &Lattice, queries: &[f64], lists: &[[i32; 2]]) -> Result<Vec<Near>> {
    let (n, count) = (search.dimension, queries.len() / search.dimension);
    let differs = || fault("its distances differ from the CPU's, so its driver is at fault");
    let measured = parallel::try_map(count, |at| {
        let (query, mut found) = (&queries[at * n..][..n], vec![Near::NONE; search.count]);
        let mut furthest = 0;
        for &[key, index] in lists[at..].iter().step_by(count) {
            let row =
                search.among.get(index as u32 as usize * n..).and_then(|rest| rest.get(..n)).ok_or_else(differs)?;
            Near { squared: squares(query, [row])[0], index: index as u32 }.enter(&mut found);
            furthest = !key as u32;
        }
        let is_sure = lists.len() == count * search.rows() || lattice.is_beyond(furthest, found[search.count - 1]);
        if is_sure && at % count.div_ceil(CHECKED) != 0 {
            return Ok(found);
        }
        let mut exact = vec![Near::NONE; search.count];
        search.fill(query, &mut exact)?;
        if is_sure && exact != found { Err(differs()) } else { Ok(exact) }
    });
    Ok(measured?.concat())
}
