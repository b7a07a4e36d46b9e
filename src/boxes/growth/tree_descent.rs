//! One step's descent of the tree of blocks.

use std::ops::Range;

use super::grower::Grower;
use super::pivot_states::{LIGHT, PivotStates};
use crate::base::error::Result;
use crate::base::options::Backend;
use crate::base::parallel;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;
use crate::boxes::kernels::{BlockTree, Part};

/// On the CPU, each thread descends about this many subtrees on its own, so that threads meet only once a step.
const SUBTREES: usize = 4;
/// The fewest pixels that repay a descent of their own.
const FEW_PIXELS: usize = 512;

pub(super) struct BlockLevel {
    /// The hull of each block, as a pivot.
    pub states: PivotStates,
    /// Each block's members in the level below.
    pub members: Vec<Range<u32>>,
}

pub(super) struct TreeDescent<'a> {
    pub grower: &'a Grower<'a>,
    pub coverage: &'a CoverageImage,
    pub step: u32,
}

pub(super) struct Found {
    /// The pixels whose boxes changed, and those of them that may add to the union.
    pub changed: Vec<u32>,
    pub adding: Vec<u32>,
    /// The next step at which anything visited can change.
    pub next: u32,
    pub solved: usize,
}

/// Some blocks of a level, and the members of all of that level's blocks.
type Blocks<'a> = (Part<'a>, &'a [Range<u32>]);

/// The pixels, and the levels above them from the bottom up.
pub(super) fn states(tree: BlockTree, faces: usize) -> (PivotStates, Vec<BlockLevel>) {
    let mut heights = tree.pivots.into_iter().map(|pivots| PivotStates::new(pivots, faces));
    let leaves = heights.next().expect("a tree has leaves");
    (leaves, heights.zip(tree.members).map(|(states, members)| BlockLevel { states, members }).collect())
}

impl TreeDescent<'_> {
    pub fn descend(&self, levels: &mut [BlockLevel], leaves: &mut PivotStates) -> Result<Found> {
        let most = match self.grower.kernels.backend() {
            Backend::Cpu => (leaves.due.len() / (SUBTREES * rayon::current_num_threads())).max(FEW_PIXELS),
            _ => usize::MAX,
        };
        let levels = levels.iter_mut().rev().map(|level| (level.states.whole(), &level.members[..])).collect();
        self.share(levels, leaves.whole(), most)
    }

    /// Halves the top level until the pixels under each part are at most `most`.
    fn share(&self, levels: Vec<Blocks>, leaves: Part, most: usize) -> Result<Found> {
        let top = levels.first().map_or(0..0, |(blocks, _)| blocks.range());
        if top.len() < 2 || leaves.range().len() <= most {
            return self.visit(levels, leaves);
        }
        let (mut middle, mut left, mut right) = (top.start.midpoint(top.end), Vec::new(), Vec::new());
        for (blocks, members) in levels {
            let halves = blocks.split_at(middle);
            left.push((halves.0, members));
            right.push((halves.1, members));
            middle = members[middle as usize].start;
        }
        let halves = leaves.split_at(middle);
        let (left, right) = parallel::join(|| self.share(left, halves.0, most), || self.share(right, halves.1, most));
        let (mut left, mut right) = (left?, right?);
        left.changed.append(&mut right.changed);
        left.adding.append(&mut right.adding);
        Ok(Found { next: left.next.min(right.next), solved: left.solved + right.solved, ..left })
    }

    fn visit(&self, levels: Vec<Blocks>, mut leaves: Part) -> Result<Found> {
        let (mut next, mut solved) = (NEVER, 0);
        let mut solve = |part: &mut Part, visited: &[u32]| {
            let changed = part.refresh(self.grower, visited, self.step);
            next = visited.iter().fold(next, |next, &pivot| next.min(part.due(pivot)));
            solved += visited.len();
            changed
        };
        let mut visited: Vec<u32> = levels.first().map_or(leaves.range(), |(blocks, _)| blocks.range()).collect();
        for (mut blocks, members) in levels {
            solve(&mut blocks, &visited)?;
            let open = self.uncovered(&blocks, &visited);
            visited.clear();
            open.into_iter().for_each(|block| visited.extend(members[block as usize].clone()));
        }
        let changed = solve(&mut leaves, &visited)?;
        Ok(Found { adding: self.uncovered(&leaves, &changed), changed, next, solved })
    }

    fn uncovered(&self, part: &Part, chosen: &[u32]) -> Vec<u32> {
        let adding =
            |chosen: &[u32]| Vec::from_iter(chosen.iter().copied().filter(|&p| !self.coverage.covers(part.get(p))));
        if chosen.len() <= 4 * LIGHT {
            adding(chosen)
        } else {
            parallel::tasks(chosen.chunks(4 * LIGHT), adding).concat()
        }
    }
}
