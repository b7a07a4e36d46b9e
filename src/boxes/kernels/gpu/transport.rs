//! Drives the transport kernel, whose problems stay on the adapter from their first level to their last.

use wgpu::Buffer;

use super::levels::Levels;
use super::list::List;
use super::records::{FaceLoad, Flow, TransportParams, TransportState, words};
use super::session::Session;
use super::shader::{FLOWS_A_TURN, Kernel, SITES_A_TURN, Shader, Variant};
use super::submission::{Groups, Recorder};
use crate::base::error::Result;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{NEVER, Price, RADIUS};
use crate::boxes::kernels::interface::{Extend, Trajectory};

/// The dispatches of a submission.
const DISPATCHES: usize = 24;
/// The vectors of faces that an item keeps.
const KINDS: usize = 5;
/// The most supply of one row of sites, and the most that a face takes.
const MOST_SUPPLY: u64 = i32::MAX as u64;

/// Some sites and a price on the adapter.
pub(super) struct Supplies {
    dimension: usize,
    buffer: Buffer,
    params: TransportParams,
}

impl Supplies {
    /// None where they, or one problem over them, do not fit the adapter.
    pub fn new(session: &Session, sites: &Sites, price: Price) -> Result<Option<Self>> {
        let (faces, limits) = (sites.faces(), session.limits());
        let (mut rows, mut supplies) = (Vec::new(), Vec::new());
        for (site, &weight) in sites.boxes.chunks_exact(faces).zip(&sites.weights) {
            // A supply too large for 32 bits is shared among copies of its site.
            let whole = u64::from(weight) * price.q;
            for given in (0..whole).step_by(MOST_SUPPLY as usize) {
                extend_padded(&mut rows, site, -RADIUS);
                supplies.push((whole - given).min(MOST_SUPPLY) as i32);
            }
        }
        let vectors = faces.div_ceil(4);
        // The loops of every phase, in full.
        let turn = 120 + (SITES_A_TURN + 2 * FLOWS_A_TURN + 14) * (vectors + 2) + 4 * faces;
        let params = TransportParams {
            sites: supplies.len() as i32,
            capacity: price.p as i32,
            // A path adds its flow before the one that it empties is a hole.
            slots: price.p.min(supplies.len() as u64) as i32 + 1,
            turns: (limits.iterations / turn) as i32,
            ..TransportParams::default()
        };
        extend_padded(&mut rows, &supplies, 0);
        let fits = rows.len().max(item_words(faces, params) + 4) <= limits.words;
        if !fits || price.p > MOST_SUPPLY || params.turns == 0 || !session.context.fits(8.0 * rows.len() as f64) {
            return Ok(None);
        }
        Ok(Some(Self { dimension: sites.dimension(), buffer: session.upload(&rows)?, params }))
    }

    /// The most problems in one set of buffers.
    fn items(&self, session: &Session) -> usize {
        session.limits().items(item_words(2 * self.dimension, self.params), 1)
    }

    fn bytes(&self, items: usize) -> f64 {
        4.0 * items as f64 * item_words(2 * self.dimension, self.params) as f64
    }

    /// Grows each box to its answer over its window.
    pub fn ascend(&self, session: &Session, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        let (faces, mut items) = (2 * self.dimension, self.items(session));
        while items > 1 && !session.context.fits(2.0 * self.bytes(items.min(boxes.len() / faces))) {
            items /= 2;
        }
        // A window is its own neighbourhood, at a reach of 0.
        let (reaches, list) = (session.upload(&[0])?, List::of_links(session, boxes.len() / faces, 1, faces)?);
        for (windows, boxes) in windows.chunks(items * faces).zip(boxes.chunks_mut(items * faces)) {
            Problems::new(session, self, windows, boxes)?.advance(session, self, (&reaches, 1), 0, &list, |link| {
                boxes[link[0] as usize * faces..][..faces].copy_from_slice(&link[2..]);
            })?;
        }
        Ok(())
    }
}

/// None where the run does not fit the adapter.
pub(super) fn stream<'a>(session: &'a Session, run: &Trajectory) -> Result<Option<Extend<'a>>> {
    let Some(levels) = Levels::of(run, session.limits().words) else { return Ok(None) };
    let (faces, pivots) = (run.sites.faces(), run.pivots.len() / run.sites.faces());
    let supplies = Supplies::new(session, run.sites, run.price)?;
    let Some(supplies) = supplies.filter(|supplies| session.context.fits(supplies.bytes(pivots))) else {
        return Ok(None);
    };
    let items = supplies.items(session);
    let tiles = run.pivots.chunks(items * faces).map(|pivots| Problems::new(session, &supplies, pivots, pivots));
    let (tiles, reaches) = (tiles.collect::<Result<Vec<_>>>()?, session.upload(&levels.reaches)?);
    let list = List::of_links(session, pivots.min(items), levels.steps.len(), faces)?;
    Ok(Some(Box::new(move |links, horizon| {
        tiles.iter().zip(links.chunks_mut(items)).try_for_each(|(tile, links)| {
            tile.advance(session, &supplies, (&reaches, levels.steps.len()), levels.at(horizon), &list, |link| {
                links[link[0] as usize].push(levels.steps[link[1] as usize] as i32);
                links[link[0] as usize].extend_from_slice(&link[2..]);
            })
        })
    })))
}

fn item_words(faces: usize, params: TransportParams) -> usize {
    let each_face = words::<FaceLoad>() + params.slots as usize * words::<Flow>();
    words::<TransportState>() + KINDS * faces.next_multiple_of(4) + faces * each_face
}

/// Appends whole vectors.
fn extend_padded(words: &mut Vec<i32>, more: &[i32], filler: i32) {
    words.extend_from_slice(more);
    words.resize(words.len().next_multiple_of(4), filler);
}

struct Problems {
    items: usize,
    states: Buffer,
    vectors: Buffer,
    loads: Buffer,
    flows: Buffer,
}

impl Problems {
    fn new(session: &Session, supplies: &Supplies, pivots: &[i32], boxes: &[i32]) -> Result<Self> {
        let faces = 2 * supplies.dimension;
        let (items, mut vectors) = (pivots.len() / faces, Vec::new());
        for (pivot, start) in pivots.chunks_exact(faces).zip(boxes.chunks_exact(faces)) {
            [pivot, start, start].into_iter().for_each(|faces| extend_padded(&mut vectors, faces, RADIUS));
            vectors.resize(vectors.len() + (KINDS - 3) * faces.next_multiple_of(4), 0);
        }
        let state = TransportState { reached: -(NEVER as i32), ..TransportState::default() };
        Ok(Self {
            items,
            states: session.upload(&vec![state; items])?,
            vectors: session.upload(&vectors)?,
            loads: session.zeros(items * faces * words::<FaceLoad>())?,
            flows: session.zeros(items * faces * supplies.params.slots as usize * words::<Flow>())?,
        })
    }

    /// Brings every problem through a level, and hands over each new link.
    fn advance(
        &self,
        session: &Session,
        supplies: &Supplies,
        (reaches, levels): (&Buffer, usize),
        horizon: usize,
        list: &List,
        mut each: impl FnMut(&[i32]),
    ) -> Result<()> {
        let (mut recorder, shader) =
            (Recorder::new(session), Shader(Kernel::Transport, Variant::of(supplies.dimension)));
        let buffers = [&supplies.buffer, reaches, &self.states, &self.vectors, &self.loads, &self.flows, &list.buffer];
        let params = TransportParams {
            items: self.items as i32,
            levels: levels as i32,
            horizon: horizon as i32,
            ..supplies.params
        };
        for number in 1..=DISPATCHES {
            let params = TransportParams { is_last: (number == DISPATCHES).into(), ..params };
            recorder.dispatch(shader, params, &buffers, Groups::for_items(self.items));
        }
        let submission = recorder.prepare(&[list.header()])?;
        loop {
            let reply = submission.submit()?;
            list.drain(session, &reply.reads[0], &mut each)?;
            if !reply.unfinished {
                return Ok(());
            }
        }
    }
}
