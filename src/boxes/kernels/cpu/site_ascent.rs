//! The largest optimum over each list of sites, by the transport problem.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{Price, excess};
use crate::boxes::solver::transport::{Supplies, Transport, with_lanes};

pub(super) fn run(sites: &Sites, price: Price, lists: &[Vec<u32>], boxes: &mut [i32], context: &Context) -> Result<()> {
    with_lanes!(sites.faces(), solve(sites, price, lists, boxes, context))
}

fn solve<const L: usize>(
    sites: &Sites,
    price: Price,
    lists: &[Vec<u32>],
    boxes: &mut [i32],
    context: &Context,
) -> Result<()> {
    let supplies = Supplies::<L>::new(sites, price);
    lists.par_iter().zip(boxes.par_chunks_exact_mut(sites.faces())).try_for_each(|(list, faces)| {
        let mut list: Vec<_> = list.iter().map(|&s| (Reverse(excess(sites.get(s as usize), faces)), s)).collect();
        list.sort_unstable();
        let mut transport = Transport::new(faces);
        list.iter().for_each(|&(_, site)| transport.offer(site, &supplies));
        faces.copy_from_slice(transport.largest(&supplies));
        context.check()
    })
}
