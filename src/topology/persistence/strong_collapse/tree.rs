//! Boxes in a tree with sixteen children to a node, which are compared with a box at once.

use crate::base::vector::lanes;
use crate::boxes::geometry::RADIUS;

pub(super) const WIDTH: usize = 16;
/// The faces of a box in up to four dimensions. Each axis has its lower face and then its upper, and unused ones are 0.
pub(super) type Faces = [i32; 8];
/// It meets nothing.
pub(super) const NO_BOX: Faces = [-2 * RADIUS; 8];

/// Each face of some boxes.
pub(super) type Block = [[i32; WIDTH]; 8];

pub(super) struct Tree {
    faces: usize,
    pub leaves: Vec<Block>,
    /// From the bottom up, the hulls and the cores of the blocks one level below. The top level has one block.
    levels: Vec<Vec<[Block; 2]>>,
}

/// Boxes in turn, with `filler` after the last.
pub(super) fn blocks(boxes: &[Faces], filler: Faces) -> Vec<Block> {
    boxes.chunks(WIDTH).map(|boxes| lanes(|f| lanes(|i| boxes.get(i).unwrap_or(&filler)[f]))).collect()
}

impl Tree {
    /// Boxes that are near each other in the list should be near in space.
    pub fn new(boxes: &[Faces], faces: usize) -> Self {
        let fold = |boxes: &[Faces], pick: fn(i32, i32) -> i32| -> Vec<Faces> {
            let of = |run: &[Faces]| run.iter().fold(run[0], |all, other| lanes(|f| pick(all[f], other[f])));
            boxes.chunks(WIDTH).map(of).collect()
        };
        let (mut hulls, mut cores, mut levels) = (fold(boxes, i32::max), fold(boxes, i32::min), Vec::new());
        loop {
            levels.push(blocks(&hulls, NO_BOX).into_iter().zip(blocks(&cores, NO_BOX)).map(Into::into).collect());
            if hulls.len() <= WIDTH {
                return Self { faces, leaves: blocks(boxes, NO_BOX), levels };
            }
            (hulls, cores) = (fold(&hulls, i32::max), fold(&cores, i32::min));
        }
    }

    /// Negative in the lanes of the boxes that do not meet this one.
    #[inline(always)]
    fn gaps(&self, block: &Block, faces: &Faces) -> [i32; WIDTH] {
        let mut signs = [0; WIDTH];
        for (block, faces) in block.as_chunks::<2>().0.iter().zip(faces.as_chunks::<2>().0).take(self.faces / 2) {
            signs = lanes(|i| signs[i] | (block[0][i] + faces[1]) | (block[1][i] + faces[0]));
        }
        signs
    }

    /// A bit for each box of a block that meets this one.
    #[inline(always)]
    pub fn meeting(&self, block: &Block, faces: &Faces) -> u32 {
        let gaps = self.gaps(block, faces);
        let bits: [i32; WIDTH] = lanes(|i| !(gaps[i] >> 31) & 1 << i);
        bits.iter().sum::<i32>() as u32
    }

    /// Visits the leaves under the children that `open` chooses from their hulls and cores, until `visit` is done.
    #[inline(always)]
    pub fn search<S>(
        &self,
        state: &mut S,
        open: impl Fn(&mut S, &[Block; 2]) -> u32,
        visit: impl Fn(&mut S, usize) -> bool,
    ) {
        let (top, mut waiting) = (self.levels.len() - 1, [0; 8]);
        let (mut level, mut node) = (top, 0);
        waiting[top] = open(state, &self.levels[top][0]);
        while level <= top {
            if waiting[level] == 0 {
                (level, node) = (level + 1, node / WIDTH);
                continue;
            }
            let child = node * WIDTH + waiting[level].trailing_zeros() as usize;
            waiting[level] &= waiting[level] - 1;
            if level > 0 {
                (level, node) = (level - 1, child);
                waiting[level] = open(state, &self.levels[level][node]);
            } else if visit(state, child) {
                return;
            }
        }
    }

    /// The [core](crate::boxes::geometry::core) of the boxes that meet one of the tree's.
    #[inline(always)]
    pub fn core_of_neighbours(&self, faces: &Faces) -> Faces {
        let mut least: Block = [[RADIUS; WIDTH]; 8];
        self.search(
            &mut least,
            #[inline(always)]
            |least, [hulls, cores]| {
                self.lower(least, cores, faces);
                self.meeting(hulls, faces) & !self.meeting(cores, faces)
            },
            #[inline(always)]
            |least, leaf| {
                self.lower(least, &self.leaves[leaf], faces);
                false
            },
        );
        let mut core = [0; 8];
        for (core, least) in core.iter_mut().zip(&least).take(self.faces) {
            *core = least.iter().fold(RADIUS, |least, &face| least.min(face));
        }
        core
    }

    /// A box that meets this one, other than the one at a position.
    #[inline(always)]
    pub fn other_meeting(&self, faces: &Faces, position: usize) -> Option<u32> {
        let mut found = None;
        self.search(
            &mut found,
            #[inline(always)]
            |_, [hulls, _]| self.meeting(hulls, faces),
            #[inline(always)]
            |found, leaf| {
                let own = u32::from(leaf == position / WIDTH) << (position % WIDTH);
                let others = self.meeting(&self.leaves[leaf], faces) & !own;
                *found = (others != 0).then_some((leaf * WIDTH) as u32 + others.trailing_zeros());
                found.is_some()
            },
        );
        found
    }

    /// Takes in the faces of those boxes of a block that meet this one.
    #[inline(always)]
    fn lower(&self, least: &mut Block, block: &Block, faces: &Faces) {
        let gaps = self.gaps(block, faces);
        // The greatest integer for a box that is apart, and else the least. A choice here would not be vectorised.
        let floor: [i32; WIDTH] = lanes(|i| gaps[i] >> 31 ^ i32::MIN);
        for (least, block) in least.iter_mut().zip(block).take(self.faces) {
            let (old, new) = (*least, *block);
            *least = lanes(|i| old[i].min(new[i].max(floor[i])));
        }
    }
}
