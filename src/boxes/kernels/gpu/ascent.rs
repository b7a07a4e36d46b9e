//! The kernels that read a table for jobs that the host lists.

use bytemuck::cast_slice;

use super::records::{GridParams, Node, words};
use super::shader::{Kernel, Shader};
use super::tables::{Layout, Tables};
use crate::base::error::Result;
use crate::base::resources::gpu::{Groups, Recorder, Session};
use crate::boxes::geometry::Price;

/// The most dispatches of a submission, for ascents that must pause often.
const DISPATCHES: usize = 32;

/// Each job's window stands in its node's pivot.
fn nodes(windows: &[i32], boxes: &[i32], faces: usize) -> Vec<Node> {
    windows.chunks_exact(faces).zip(boxes.chunks_exact(faces)).map(|(window, faces)| Node::new(window, faces)).collect()
}

pub(super) fn on_grid(
    session: &Session,
    (layout, tables): (&Layout, &Tables),
    price: Price,
    windows: &[i32],
    boxes: &mut [i32],
) -> Result<()> {
    let (n, faces) = (layout.variant.dimension, layout.sites.faces());
    let most = faces * session.limits().items(words::<Node>(), 1);
    for (windows, boxes) in windows.chunks(most).zip(boxes.chunks_mut(most)) {
        let (items, nodes) = (boxes.len() / faces, session.upload(&nodes(windows, boxes, faces))?);
        let params = GridParams {
            grid: tables.grids[0],
            price: price.into(),
            items: items as i32,
            gradients: layout.gradients as i32,
            ..GridParams::default()
        };
        let (mut recorder, shader) = (Recorder::new(session), Shader(Kernel::GridAscent, layout.variant));
        for _ in 0..DISPATCHES.div_ceil(layout.gradients) {
            recorder
                .dispatch(shader, params, &[&tables.sums, &nodes], Groups::for_items(items))
                .with_texture(&tables.diagonals);
        }
        let submission = recorder.prepare(&[(&nodes, 0..items * words::<Node>())])?;
        let grown = loop {
            let grown = submission.submit()?.remove(0);
            if cast_slice::<_, Node>(&grown).iter().all(|node| node.level > 0) {
                break grown;
            }
        };
        for (faces, node) in boxes.chunks_exact_mut(faces).zip(cast_slice::<_, Node>(&grown)) {
            faces[..n].copy_from_slice(&node.lower.0[..n]);
            faces[n..].copy_from_slice(&node.upper.0[..n]);
        }
    }
    Ok(())
}

pub(super) fn outside_weight(
    session: &Session,
    (layout, tables): (&Layout, &Tables),
    windows: &[i32],
    boxes: &[i32],
) -> Result<Vec<u32>> {
    let (nodes, mut weights) = (nodes(windows, boxes, layout.sites.faces()), Vec::new());
    for nodes in nodes.chunks(session.limits().items(words::<Node>(), 512)) {
        let (items, outside) = (nodes.len(), session.zeros(nodes.len())?);
        let params = GridParams { grid: tables.grids[0], items: items as i32, ..GridParams::default() };
        let (shader, buffers) =
            (Shader(Kernel::OutsideWeight, layout.variant), [&tables.sums, &session.upload(nodes)?, &outside]);
        let reads = Recorder::new(session)
            .dispatch(shader, params, &buffers, Groups::for_items(items))
            .submit(&[(&outside, 0..items)])?;
        weights.extend_from_slice(cast_slice(&reads[0]));
    }
    Ok(weights)
}
