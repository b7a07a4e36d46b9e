//! Classical scaling: coordinates whose distances are near those of a matrix (Torgerson, 1952).

use std::sync::Arc;

use super::bulk::Bulk;
use super::product::{Row, WIDTH, add_multiple, add_product, dot};
use super::rank::{self, Rank};
use super::spectrum::{SPARE, Spectrum};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Stage;
use crate::base::options::frame::DISTANCES;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::text::{Number, counted};
use crate::data::cloud::{Cloud, Count, Distances, MAX_COORDINATE, gain};

/// The rounding allowed in the diagonal and between mirrored entries, as a share of the greatest distance.
const TOLERANCE: f64 = 1e-5;
/// Without a floor of noise, more axes than this only mend the distances a little, and slow the boxes down.
const MOST_WITHOUT_FLOOR: usize = 10;
/// Rows of the matrix that are squared at once.
const ROWS: usize = 16;

/// The cloud whose rows hold a distance matrix, with coordinates in their place and the matrix beside them.
pub(super) fn embed(mut cloud: Cloud, axes: Count, context: &Context) -> Result<Cloud> {
    let (matrix, greatest) = symmetric(&mut cloud)?;
    let (n, gain) = (cloud.len(), gain(greatest));
    let far = far_points(&cloud, &matrix)?;
    let weight = |point: usize| if far.binary_search(&point).is_ok() { 0.0 } else { f64::from(cloud.weight(point)) };
    let total: f64 = (0..n).map(weight).sum();
    let shares: Vec<f64> = (0..n).map(|point| weight(point) / total).collect();
    let gram = Gram { matrix: &matrix, gain, roots: shares.iter().map(|share| share.sqrt()).collect(), context };
    let spectrum = Spectrum::of_operator(n, axes.or(rank::SEEN), SPARE, |block, done| {
        context.progress(Stage::Frame, done)?;
        gram.times(block)
    })?;
    let positive = spectrum.values.iter().filter(|&&value| value > 0.0).count();
    let count = axes.or_else(|| rank(&spectrum.values, gram.trace(&shares), n)).min(positive).max(1);

    let coordinate = |point: usize, axis: usize| {
        spectrum.vectors[axis][point] / gram.roots[point] * spectrum.values[axis].max(0.0).sqrt()
    };
    let mut coordinates: Vec<f64> = (0..n * count).map(|at| coordinate(at / count, at % count)).collect();
    for &point in &far {
        let place = gram.beyond(point, &coordinates, &shares);
        coordinates[point * count..][..count].copy_from_slice(&place);
    }
    let (stress, worst) = distortion(&gram, &coordinates, &shares)?;
    let coordinates = coordinates.iter().map(|x| x / gain + 0.0).collect();
    Ok(cloud.embedded(coordinates, Distances { matrix, stress, worst: worst / gain }))
}

/// The points that are far from the medoid, rising. One of them would take the first axis, and leave the rest too faint.
fn far_points(cloud: &Cloud, matrix: &[f64]) -> Result<Vec<usize>> {
    let n = cloud.len();
    let weights: Vec<f64> = (0..n).map(|point| f64::from(cloud.weight(point)) / cloud.total_weight() as f64).collect();
    let rows = matrix.chunks_exact(n).map(|row| (dot(row, &weights), row));
    let (_, radii) = rows.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a point");
    let counts = (0..n).map(|point| cloud.weight(point)).collect();
    let bulk = Bulk::of(&Cloud::new(radii.to_vec(), 1)?.select(&(0..n).collect::<Vec<_>>(), Some(counts)))?;
    // In many dimensions all radii are alike, and one that stands apart need not be far.
    Ok(bulk.far.into_iter().filter(|&point| radii[point] > 2.0 * bulk.extent.high[0]).collect())
}

/// Negative eigenvalues measure how far the matrix is from Euclidean, so no weaker axis means anything.
fn rank(values: &[f64], trace: f64, points: usize) -> usize {
    let lowest = values[values.len() - 1];
    // A zero among the Ritz values shows that they hold the whole spectrum.
    let positive = values.iter().filter(|&&value| value > 0.0).count();
    let axes = if lowest == 0.0 && values.len() - positive > 1 { positive } else { points - 1 };
    let above = values.iter().filter(|&&value| value > -lowest).count();
    let Rank { axes: rank, has_floor } = Rank::above_noise(values, trace, axes, 0.0);
    rank.min(above.max(2)).min(if has_floor { rank } else { MOST_WITHOUT_FLOOR })
}

/// Takes the matrix out of the cloud, made exactly symmetric, with its greatest entry. One triangle may be all zeros.
fn symmetric(cloud: &mut Cloud) -> Result<(Arc<Vec<f64>>, f64)> {
    let (n, width) = (cloud.len(), cloud.dimension());
    let rows: Vec<usize> = (0..n).map(|point| cloud.row(point)).collect();
    if width != n + cloud.skipped_rows().len() {
        let (rows, columns) = (counted(n + cloud.skipped_rows().len(), "row"), counted(width, "column"));
        return Err(Error::input(message![
            "a distance matrix is square or triangular, but this has {rows} and {columns}; if they are coordinates, ",
            "leave out ",
            DISTANCES
        ]));
    }
    let mut matrix = cloud.shared_coordinates();
    if width > n {
        // The rows that were left out take their columns with them.
        matrix = Arc::new(matrix.chunks_exact(width).flat_map(|row| rows.iter().map(|&column| row[column])).collect());
    }
    let fault = |i: usize, j: usize, fault: String| {
        let (value, row, column) = (Number(matrix[i * n + j]), rows[i], rows[j]);
        Err(Error::input(format!(
            "row {row}, column {column} of the distance matrix (counting from 0) is {value}, {fault}"
        )))
    };
    if let Some(at) = matrix.iter().position(|distance| !(0.0..=MAX_COORDINATE).contains(distance)) {
        return fault(at / n, at % n, format!("but distances run from 0 to {MAX_COORDINATE:e}"));
    }
    let greatest = matrix.iter().copied().fold(0.0, f64::max);
    if let Some(i) = (0..n).find(|i| matrix[i * n + i] > TOLERANCE * greatest) {
        return fault(i, i, "but a point's distance to itself is 0; turn similarities into distances first".to_owned());
    }
    let pairs = || (0..n).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let mirrored = |(i, j): (usize, usize)| (matrix[i * n + j], matrix[j * n + i]);
    if pairs().all(|(i, j)| matrix[i * n + j] == if i == j { 0.0 } else { matrix[j * n + i] }) {
        return Ok((matrix, greatest));
    }
    let off_diagonal = || pairs().filter(|(i, j)| i != j).map(mirrored);
    let is_triangle = off_diagonal().all(|pair| pair.0 == 0.0) || off_diagonal().all(|pair| pair.1 == 0.0);
    let differs = |&pair: &(usize, usize)| (mirrored(pair).0 - mirrored(pair).1).abs() > TOLERANCE * greatest;
    if let Some((i, j)) = pairs().find(differs).filter(|_| !is_triangle) {
        let other = Number(matrix[j * n + i]);
        return fault(
            i,
            j,
            format!("but its mirror image is {other}; make the matrix symmetric, or give one triangle"),
        );
    }
    let entry = |i: usize, j: usize| if i == j { 0.0 } else { matrix[i * n + j].max(matrix[j * n + i]) };
    let mut symmetric = vec![0.0; n * n];
    parallel::tasks(symmetric.chunks_mut(n).enumerate(), |(i, row)| {
        row.iter_mut().enumerate().for_each(|(j, out)| *out = entry(i, j));
    });
    Ok((Arc::new(symmetric), greatest))
}

/// The points' inner products about their mean, each times the roots of both points' shares of the weight.
struct Gram<'a> {
    matrix: &'a [f64],
    gain: f64,
    roots: Vec<f64>,
    context: &'a Context,
}

impl Gram<'_> {
    /// −½ P R D² R P times a block, where R holds the roots on its diagonal and P projects them out.
    fn times(&self, block: &[Row]) -> Result<Vec<Row>> {
        let n = self.roots.len();
        let mut block = block.to_vec();
        self.center(&mut block);
        self.weigh(&mut block, -0.5);
        let mut product = vec![[0.0; WIDTH]; n];
        let parts = parallel::tasks(product.chunks_mut(ROWS).zip(self.matrix.chunks(ROWS * n)), |(out, rows)| {
            self.context.check()?;
            let squares: Vec<f64> = rows.iter().map(|distance| (distance * self.gain).powi(2)).collect();
            add_product(out, &squares, [n, 1], &block);
            Ok(())
        });
        parts.into_iter().collect::<Result<()>>()?;
        self.weigh(&mut product, 1.0);
        self.center(&mut product);
        Ok(product)
    }

    /// A place for a point with no share: at its mean distance from the others, on the side of those nearest to it.
    fn beyond(&self, point: usize, coordinates: &[f64], shares: &[f64]) -> Vec<f64> {
        let (n, axes) = (shares.len(), coordinates.len() / shares.len());
        let distances: Vec<f64> = self.matrix[point * n..][..n].iter().map(|distance| distance * self.gain).collect();
        let (mean, mut side) = (dot(&distances, shares), vec![0.0; axes]);
        for (other, place) in coordinates.chunks_exact(axes).enumerate().filter(|&(other, _)| shares[other] > 0.0) {
            add_multiple(&mut side, shares[other] * (mean - distances[other]), place);
        }
        let length = side.iter().fold(0.0, |length: f64, x| libm::hypot(length, *x));
        let along = |axis: usize| if length > 0.0 { side[axis] / length } else { f64::from(axis == 0) };
        (0..axes).map(|axis| mean * along(axis)).collect()
    }

    fn weigh(&self, block: &mut [Row], factor: f64) {
        block.iter_mut().zip(&self.roots).for_each(|(row, root)| *row = row.map(|x| x * root * factor));
    }

    fn center(&self, block: &mut [Row]) {
        let mut along = [[0.0; WIDTH]];
        add_product(&mut along, &self.roots, [0, 1], block);
        add_product(block, &self.roots, [1, 0], &[along[0].map(|x| -x)]);
    }

    fn trace(&self, shares: &[f64]) -> f64 {
        let row = |row: &[f64]| row.iter().zip(shares).map(|(d, share)| (d * self.gain).powi(2) * share).sum();
        dot(&parallel::tasks(self.matrix.chunks_exact(shares.len()), row), shares) / 2.0
    }
}

/// The root mean square error of the distances over their own, which is Kruskal's stress; and the greatest error.
fn distortion(gram: &Gram, coordinates: &[f64], shares: &[f64]) -> Result<(f64, f64)> {
    let n = shares.len();
    let points = || coordinates.chunks_exact(coordinates.len() / n);
    let row = |(point, distances): (&[f64], &[f64])| {
        let (mut squares, mut worst) = (0.0, 0.0);
        for ((other, distance), share) in points().zip(distances).zip(shares) {
            let length = point.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            let error = (length - distance * gram.gain).abs();
            (squares, worst) = (squares + share * error * error, error.max(worst));
        }
        gram.context.check().map(|()| (squares, worst))
    };
    let rows = points().zip(gram.matrix.chunks_exact(n));
    let (squares, worst): (Vec<f64>, Vec<f64>) = parallel::tasks(rows, row).into_iter().collect::<Result<_>>()?;
    let stress = (dot(&squares, shares) / (2.0 * gram.trace(shares)).max(f64::MIN_POSITIVE)).sqrt();
    Ok((stress, worst.into_iter().fold(0.0, f64::max)))
}
