//! Decides from the gradient whether a box stays, without listing the 4ⁿ sets of faces.
//!
//! It stays when every set S of faces gains less than γ|S|. By Hall's theorem, that is when the weight outside can
//! be shared among the faces that pull on it with each face taking less than γ.

use crate::boxes::geometry::{Price, excess};

pub(crate) fn mask_words(faces: usize) -> usize {
    faces.div_ceil(32)
}

/// `mask_words` words, with a bit for each face that attains a site's excess.
pub(crate) fn pulling_faces<'a>(site: &'a [i32], faces: &'a [i32]) -> impl Iterator<Item = u32> + 'a {
    let most = excess(site, faces);
    let word = move |(site, faces): (&[i32], &[i32])| {
        site.iter().zip(faces).rev().fold(0, |word, (y, b)| word << 1 | u32::from(y - b == most))
    };
    site.chunks(32).zip(faces.chunks(32)).map(word)
}

/// `pulls` gives, for each site outside the box, its weight and a bit for each face that attains its excess.
pub(crate) fn stays<'a>(pulls: impl Iterator<Item = (u32, &'a [u32])>, faces: usize, price: Price) -> bool {
    let (weights, masks): (Vec<u32>, Vec<&[u32]>) = pulls.unzip();
    // In units of 1/(q · faces), one unit under γ makes Hall's inequality strict.
    let spare = vec![price.p * faces as u64 - 1; faces];
    let mut sharing = Sharing { masks: &masks, spare, taken: vec![Vec::new(); faces], seen: vec![false; faces] };
    weights.iter().enumerate().all(|(site, &weight)| {
        let mut supply = u64::from(weight) * price.q * faces as u64;
        while supply > 0 {
            sharing.seen.fill(false);
            match sharing.place(site, supply) {
                0 => return false,
                placed => supply -= placed,
            }
        }
        true
    })
}

struct Sharing<'a> {
    masks: &'a [&'a [u32]],
    spare: Vec<u64>,
    taken: Vec<Vec<(usize, u64)>>,
    seen: Vec<bool>,
}

impl Sharing<'_> {
    /// Places up to `limit` of a site's weight along one augmenting path.
    fn place(&mut self, site: usize, limit: u64) -> u64 {
        for face in 0..self.spare.len() {
            if self.masks[site][face / 32] >> (face % 32) & 1 == 0 || std::mem::replace(&mut self.seen[face], true) {
                continue;
            }
            let mut placed = limit.min(self.spare[face]);
            self.spare[face] -= placed;
            for entry in 0..self.taken[face].len() {
                let (other, amount) = self.taken[face][entry];
                if placed == 0 && amount > 0 {
                    placed = self.place(other, limit.min(amount));
                    self.taken[face][entry].1 -= placed;
                }
            }
            if placed > 0 {
                self.taken[face].push((site, placed));
                return placed;
            }
        }
        0
    }
}
