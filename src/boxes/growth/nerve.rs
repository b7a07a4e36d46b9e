//! The edges of the nerve, from the chains of boxes.

use super::grower::Grower;
use super::job::Job;
use super::rule::Rule;
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::filtration::{COVER, PIXEL_SIZE, STEPS};
use crate::base::options::{Complex, Stage};
use crate::boxes::cover::Sites;
use crate::boxes::geometry::Edge;
use crate::boxes::geometry::excess;
use crate::boxes::kernels::PackedHistories;

/// Pairs of pivots to a call of the kernel.
const PAIRS: usize = 1 << 22;

/// The nerve of fewer pivots than this is always quick.
const FEW_IN_PLANE: usize = 300;
const FEW_IN_SPACE: usize = 1500;

fn fewer_edges() -> Message {
    message!["use a larger ", PIXEL_SIZE, " with ", COVER.at("pixel"), ", fewer ", STEPS, ", or fewer points"]
}

impl Rule {
    /// From a sample, the share of the pairs of sites that can be edges. Two boxes meet only if their neighbourhoods
    /// do, and a cone forms at about half the cloud's width.
    pub fn meeting_share(&self, sites: &Sites, last: u32) -> f64 {
        let apart = (2 * i64::from(self.schedule.reach(last)) + 1).min(i64::from(sites.diameter()) / 2 + 1);
        let sample = |most: usize| (0..sites.len()).step_by(sites.len().div_ceil(most)).map(|site| sites.get(site));
        let pairs = sample(16).flat_map(|a| sample(1021).map(move |b| i64::from(excess(a, b))));
        pairs.filter(|distance| (1..=apart).contains(distance)).count() as f64
            / (sample(16).len() * sample(1021).len()) as f64
    }
}

impl Job<'_> {
    /// Whether the boxes themselves are a cheaper way than their nerve to the same diagram: by their union in the
    /// plane, or by a strong collapse in three or four dimensions. The time to grow them rises with the square of
    /// their number, so past a limit the nerve's refusal stands.
    pub fn needs_no_nerve(&self) -> bool {
        let pivots = self.pivots.len();
        // Rough nanoseconds for each pivot. A cone usually forms after a third of the steps.
        let nerve = || self.rule.meeting_share(self.sites, self.last) * pivots as f64 * (25.0 + pivots as f64 / 40.0);
        let collapse = 2000.0 * f64::from(self.last.min(self.rule.last_step(self.sites) / 3));
        match self.sites.dimension() {
            _ if self.complex != Complex::Flag || pivots > 1 << 15 => false,
            2 => pivots >= FEW_IN_PLANE,
            3 | 4 => pivots >= FEW_IN_SPACE && collapse < nerve(),
            _ => false,
        }
    }
}

impl Grower<'_> {
    /// Refuses a nerve of all the sites that would not fit, before any box grows.
    pub fn afford_nerve(&self, last: u32) -> Result<()> {
        let (sites, share) = (self.sites, self.rule.meeting_share(self.sites, last));
        let squared = (sites.len() as f64).powi(2);
        self.context.afford(
            &format!("the nerve of {} boxes", sites.len()),
            nerve_bytes(squared, share * squared / 2.0),
            fewer_edges(),
        )
    }

    /// Every pair of chains that meet, by row and then by column.
    pub fn edges(&self, chains: &PackedHistories) -> Result<Vec<Edge>> {
        self.context.time(Stage::Nerve, || {
            let (count, mut edges) = (chains.len(), Vec::new());
            let rows = (PAIRS / count).max(16);
            for first in (0..count).step_by(rows) {
                self.context.progress(Stage::Nerve, (first as f64 / count as f64).powi(2))?;
                let mut found = self.kernels.overlap(chains, first..count.min(first + rows))?;
                self.context.afford(
                    "the nerve",
                    nerve_bytes(0.0, (edges.len() + found.len()) as f64),
                    fewer_edges(),
                )?;
                if edges.is_empty() { edges = found } else { edges.append(&mut found) }
            }
            Ok(edges)
        })
    }
}

/// Two bit matrices, and the edges with their sorted copy and room to grow.
fn nerve_bytes(pivots_squared: f64, edges: f64) -> f64 {
    pivots_squared / 4.0 + edges * 3.0 * size_of::<Edge>() as f64
}
