//! Adds up the weight in each occupied lattice cell.

use super::lattice::Lattice;
use crate::base::parallel;
use crate::base::vector::widest;
use crate::data::cloud::Cloud;

/// Points whose cells are found at once.
const POINTS: usize = 64;

/// The lowest corner of each site, in lexicographic order, and its weight.
pub(super) fn count(cloud: &Cloud, lattice: &Lattice) -> (Vec<i32>, Vec<u32>) {
    let n = cloud.dimension();
    let Some((spans, cells)) = numbered(lattice) else { return by_rows(cloud, lattice) };
    let counted = if cells <= 4 * cloud.len() as u64 / rayon::current_num_threads() as u64 {
        by_histogram(cloud, lattice, &spans, cells as usize)
    } else {
        by_sorting(cloud, lattice, &spans)
    };
    let mut corners = vec![0; counted.len() * n];
    for (corner, &(mut key, _)) in corners.chunks_exact_mut(n).zip(&counted) {
        for axis in (0..n).rev() {
            corner[axis] = (key % spans[axis]) as i32 + lattice.range[axis].0;
            key /= spans[axis];
        }
    }
    (corners, counted.iter().map(|&(_, weight)| weight).collect())
}

/// The cells on each axis and in all, if a key can number them and every point lies in one.
fn numbered(lattice: &Lattice) -> Option<(Vec<u64>, u64)> {
    let spans: Vec<u64> = lattice.range.iter().map(|(low, high)| (high - low) as u64 + 1).collect();
    let cells = spans.iter().try_fold(1u64, |cells, &span| cells.checked_mul(span)).filter(|_| !lattice.is_cut)?;
    Some((spans, cells))
}

/// The site of each point, from a table of all the cells, unless that would be much larger than the cloud.
pub(super) fn sites_by_table(cloud: &Cloud, lattice: &Lattice, boxes: &[i32]) -> Option<Vec<u32>> {
    let (spans, cells) = numbered(lattice).filter(|&(_, cells)| cells <= 8 * cloud.len() as u64)?;
    let mut table = vec![0; cells as usize];
    for (site, faces) in (0..).zip(boxes.chunks_exact(2 * spans.len())) {
        let offsets = faces.iter().zip(&lattice.range).map(|(face, (low, _))| (-face - low) as u64);
        table[offsets.zip(&spans).fold(0, |key, (offset, span)| key * span + offset) as usize] = site;
    }
    Some(of_keys(cloud, lattice, &spans, |key| table[key as usize]))
}

/// A function of each point's cell number.
fn of_keys<T: Clone + Default + Send>(
    cloud: &Cloud,
    lattice: &Lattice,
    spans: &[u64],
    value: impl Fn(u64) -> T + Sync,
) -> Vec<T> {
    const BLOCK: usize = 1 << 13;
    let mut all = vec![T::default(); cloud.len()];
    parallel::tasks(all.chunks_mut(BLOCK).zip(cloud.coordinates().chunks(BLOCK * spans.len())), |(out, points)| {
        let mut out = out.iter_mut();
        keys(points, lattice, spans, &mut |keys| keys.iter().zip(&mut out).for_each(|(&key, out)| *out = value(key)));
    });
    all
}

/// Passes on the row-major cell numbers of the points, some at a time.
fn keys(points: &[f64], lattice: &Lattice, spans: &[u64], each: &mut dyn FnMut(&[u64])) {
    let n = spans.len();
    // With each axis's origin repeated beside its coordinates, one flat loop serves any dimension.
    let lowest: Vec<f64> = (0..POINTS * n).map(|at| lattice.lowest_index(at % n)).collect();
    let (mut offsets, mut keys) = (vec![0; lowest.len()], [0; POINTS]);
    widest(
        #[inline(always)]
        || {
            for block in points.chunks(lowest.len()) {
                for ((offset, &x), lowest) in offsets.iter_mut().zip(block).zip(&lowest) {
                    // Adding 2^52 leaves a whole number in the low bits, and vectorises where a cast does not.
                    *offset = (lattice.index(x) - lowest + (1u64 << 52) as f64).to_bits() as u32;
                }
                for (key, point) in keys.iter_mut().zip(offsets[..block.len()].chunks_exact(n)) {
                    *key = match *point {
                        [x, y] => u64::from(x) * spans[1] + u64::from(y),
                        _ => point.iter().zip(spans).fold(0, |key, (&offset, span)| key * span + u64::from(offset)),
                    };
                }
                each(&keys[..block.len() / n]);
            }
        },
    );
}

fn by_histogram(cloud: &Cloud, lattice: &Lattice, spans: &[u64], cells: usize) -> Vec<(u64, u32)> {
    let share = cloud.len().div_ceil(rayon::current_num_threads());
    let counts = parallel::tasks(cloud.coordinates().chunks(share * spans.len()).enumerate(), |(part, points)| {
        let mut counts = vec![0u32; cells];
        match cloud.counts().map(|weights| weights[part * share..].iter()) {
            None => keys(points, lattice, spans, &mut |keys| keys.iter().for_each(|&key| counts[key as usize] += 1)),
            Some(mut weights) => keys(points, lattice, spans, &mut |keys| {
                keys.iter().zip(&mut weights).for_each(|(&key, weight)| counts[key as usize] += weight);
            }),
        }
        counts
    });
    let counts = counts.into_iter().reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect());
    (0..).zip(counts.unwrap_or_default()).filter(|&(_, count)| count > 0).collect()
}

fn by_sorting(cloud: &Cloud, lattice: &Lattice, spans: &[u64]) -> Vec<(u64, u32)> {
    let mut all = of_keys(cloud, lattice, spans, |key| key);
    let Some(weights) = cloud.counts() else {
        parallel::sort(&mut all);
        return all.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect();
    };
    let weighted = |(key, &weight): (u64, &u32)| u128::from(key) << 64 | u128::from(weight);
    let mut all: Vec<u128> = all.into_iter().zip(weights).map(weighted).collect();
    parallel::sort(&mut all);
    let merged = |same: &[u128]| ((same[0] >> 64) as u64, same.iter().map(|&key| key as u32).sum());
    all.chunk_by(|a, b| a >> 64 == b >> 64).map(merged).collect()
}

/// For lattices with more cells than a key can number, or with points beyond their range.
fn by_rows(cloud: &Cloud, lattice: &Lattice) -> (Vec<i32>, Vec<u32>) {
    let n = cloud.dimension();
    let coordinates = cloud.coordinates();
    let all = parallel::map(coordinates.len(), |at| lattice.site(at % n, coordinates[at]));
    let mut rows: Vec<_> = all.chunks_exact(n).enumerate().map(|(point, row)| (row, cloud.weight(point))).collect();
    rows.sort_unstable_by_key(|row| row.0);
    let sites = rows.chunk_by(|a, b| a.0 == b.0);
    let weights = sites.clone().map(|same| same.iter().map(|row| row.1).sum()).collect();
    (sites.flat_map(|same| same[0].0).copied().collect(), weights)
}
