//! A graph as a square matrix of bits, whose rows are read a vector at a time.

use crate::base::vector::lanes;

/// Words of a row that are handled as one vector.
const WIDTH: usize = 8;
const BLOCK_BITS: usize = 64 * WIDTH;
pub(super) type Words = [u64; WIDTH];

/// Every vertex is its own neighbour. The pages stay untouched where the graph is sparse.
pub(super) struct Bits {
    words: Vec<u64>,
    row_words: usize,
    /// The range of blocks that each row has used.
    extents: Vec<(u32, u32)>,
}

impl Bits {
    pub fn new(vertices: usize) -> Self {
        let row_words = vertices.div_ceil(BLOCK_BITS) * WIDTH;
        let extents = (0..vertices).map(|v| (v / BLOCK_BITS) as u32).map(|block| (block, block + 1)).collect();
        let mut bits = Self { words: vec![0; vertices * row_words], row_words, extents };
        (0..vertices as u32).for_each(|v| bits.join(v, v));
        bits
    }

    pub fn blank_row(&self) -> Vec<Words> {
        vec![[0; WIDTH]; self.row_words / WIDTH]
    }

    /// The range of blocks that holds the common neighbours of two vertices.
    #[inline(always)]
    pub fn shared_blocks(&self, u: u32, v: u32) -> (usize, usize) {
        let (a, b) = (self.extents[u as usize], self.extents[v as usize]);
        (a.0.max(b.0) as usize, a.1.min(b.1).max(a.0.max(b.0)) as usize)
    }

    #[inline(always)]
    pub fn row(&self, u: u32, blocks: (usize, usize)) -> &[Words] {
        &self.words[u as usize * self.row_words..][..self.row_words].as_chunks().0[blocks.0..blocks.1]
    }

    #[inline(always)]
    pub fn join(&mut self, a: u32, b: u32) {
        for (u, v) in [(a, b), (b, a)] {
            self.words[u as usize * self.row_words + v as usize / 64] |= 1 << (v % 64);
            let (extent, block) = (&mut self.extents[u as usize], v / BLOCK_BITS as u32);
            *extent = (extent.0.min(block), extent.1.max(block + 1));
        }
    }
}

#[inline(always)]
pub(super) fn and(a: &Words, b: &Words) -> Words {
    lanes(|i| a[i] & b[i])
}

#[inline(always)]
pub(super) fn without(a: &Words, b: &Words) -> Words {
    lanes(|i| a[i] & !b[i])
}

/// The first vertex of `set` that is not in `other` and passes a test. Both start at block `first`.
#[inline(always)]
pub(super) fn find_outside(
    set: &[Words],
    other: &[Words],
    first: usize,
    mut test: impl FnMut(u32) -> bool,
) -> Option<u32> {
    for (block, (set, other)) in set.iter().zip(other).enumerate() {
        let outside = without(set, other);
        if outside.iter().fold(0, |any, word| any | word) == 0 {
            continue;
        }
        for (i, mut word) in outside.into_iter().enumerate() {
            while word != 0 {
                let vertex = ((first + block) * BLOCK_BITS + i * 64) as u32 + word.trailing_zeros();
                if test(vertex) {
                    return Some(vertex);
                }
                word &= word - 1;
            }
        }
    }
    None
}
