//! Nearest rows with an adapter's help. The shader lists the rows that are nearest on the lattice, and the CPU measures
//! those. Where the lattice's error leaves room for a row that is not on the list, the CPU measures them all.

use super::lattice::{Lattice, VECTOR};
use super::records::ShortlistParams;
use super::{miscompiled, shortlist_program};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::gpu::{Groups, Recorder, Session};
use crate::data::distances::exact::{Near, Search, squares};

/// The most queries of a dispatch. They fill a large GPU.
const QUERIES: usize = 1 << 16;
/// The queries of each tile that the CPU also answers alone, as a check on the driver.
const CHECKED: usize = 8;

/// None where the search does not fit the adapter.
pub(in crate::data::distances) fn nearest(
    session: &Session,
    search: &Search,
    queries: &[f64],
) -> Result<Option<Vec<Near>>> {
    let (n, rows, limits) = (search.dimension, search.rows(), session.limits());
    let (vectors, entries) = (n.div_ceil(VECTOR), rows.min(2 * search.count + 6));
    // The rows of a dispatch and of a buffer, and the queries of both.
    let (span, held) = ((limits.iterations - 8) / (vectors + entries + 4), limits.words / (4 * vectors));
    let tile = QUERIES.min(held).min(limits.words / (2 * entries));
    let bytes = 32 * vectors * (rows + tile) + 24 * entries * tile.min(queries.len() / n);
    let fits = span > 0 && tile > 0 && session.context.fits(bytes as f64);
    let Some(lattice) = Lattice::new(search.among, queries, n).filter(|_| fits) else { return Ok(None) };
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
                recorder.dispatch(shortlist_program(), params, &buffers, Groups::for_items(count));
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
    let measured = parallel::try_map(count, |at| {
        let (query, mut found) = (&queries[at * n..][..n], vec![Near::NONE; search.count]);
        let mut furthest = 0;
        for &[key, index] in lists[at..].iter().step_by(count) {
            let row =
                search.among.get(index as u32 as usize * n..).and_then(|rest| rest.get(..n)).ok_or_else(miscompiled)?;
            Near { squared: squares(query, [row])[0], index: index as u32 }.enter(&mut found);
            furthest = !key as u32;
        }
        let unlisted = f64::from(furthest).sqrt() - lattice.error();
        let is_sure =
            lists.len() == count * search.rows() || unlisted > found[search.count - 1].squared.sqrt() * lattice.scale;
        if is_sure && at % count.div_ceil(CHECKED) != 0 {
            return Ok(found);
        }
        let mut exact = vec![Near::NONE; search.count];
        search.fill(query, &mut exact)?;
        if is_sure && exact != found { Err(miscompiled()) } else { Ok(exact) }
    });
    Ok(measured?.concat())
}
