//! The leading eigenpairs of a symmetric matrix.

use super::product::{Row, WIDTH, add_multiple, dot, side_by_side};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::data::cloud::{eigenpairs, orientation};

/// Eigenvalues below this share of the greatest are rounding error.
const FLAT: f64 = 1e-12;
/// The spare dimensions that give the leading pairs in double precision. Half as many give single precision.
pub(super) const SPARE: usize = 96;

pub(super) struct Spectrum {
    /// Falling. Those within rounding error of zero are zero.
    pub values: Vec<f64>,
    /// Unit eigenvectors of the first values, each with its largest component positive.
    pub vectors: Vec<Vec<f64>>,
}

impl Spectrum {
    /// All the eigenvalues, and the first `most` vectors.
    pub fn of_matrix(mut matrix: Vec<Vec<f64>>, most: usize) -> Self {
        // Jacobi's routine takes positive matrices, and adding a multiple of the identity changes no vector.
        let norm = matrix.iter().map(|row| dot(row, row)).sum::<f64>().sqrt();
        let shift = if norm > 0.0 { 2.0 * norm } else { 1.0 };
        matrix.iter_mut().enumerate().for_each(|(i, row)| row[i] += shift);
        let noise = vec![0.0; matrix.len()];
        let mut pairs = eigenpairs(matrix, &noise);
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let values = pairs.iter().map(|pair| pair.0 - shift).map(|x| if x.abs() > FLAT * norm { x } else { 0.0 });
        Self { values: values.collect(), vectors: pairs.into_iter().take(most).map(|pair| oriented(pair.1)).collect() }
    }

    /// The Ritz pairs of a matrix that is known by its products, from block Lanczos with full reorthogonalisation.
    /// The first `most` and the last are accurate, except that those in a dense band are only near its edge. The Krylov
    /// space has two dimensions for each, and `spare` more. `apply` is also told the share of the work that is done.
    pub fn of_operator(
        size: usize,
        most: usize,
        spare: usize,
        apply: impl Fn(&[Row], f64) -> Result<Vec<Row>>,
    ) -> Result<Self> {
        let dimensions = size.min(2 * most + spare);
        let mut random = Random::new(0);
        let (mut basis, mut images): (Vec<Vec<f64>>, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
        let mut lower: Vec<Vec<f64>> = Vec::new();
        while basis.len() < dimensions {
            let first = basis.len();
            while basis.len() < dimensions.min(first + WIDTH) {
                let next = images.pop().unwrap_or_else(|| (0..size).map(|_| random.uniform(-1.0, 1.0)).collect());
                basis.extend(orthonormal(next, &basis));
            }
            let product = apply(&side_by_side(&basis[first..]), first as f64 / dimensions as f64)?;
            images = (0..basis.len() - first).map(|lane| product.iter().map(|row| row[lane]).collect()).collect();
            for (i, image) in (first..).zip(&images) {
                lower.push(basis[..=i].iter().map(|vector| dot(vector, image)).collect());
            }
        }
        let projected = (0..dimensions).map(|i| (0..dimensions).map(|j| lower[i.max(j)][i.min(j)]).collect());
        let Self { values, vectors } = Self::of_matrix(projected.collect(), most);
        let combine = |factors: Vec<f64>| {
            let mut sum = vec![0.0; size];
            factors.iter().zip(&basis).for_each(|(&factor, vector)| add_multiple(&mut sum, factor, vector));
            oriented(sum)
        };
        Ok(Self { values, vectors: vectors.into_iter().map(combine).collect() })
    }
}

fn oriented(mut vector: Vec<f64>) -> Vec<f64> {
    let sign = orientation(&vector);
    vector.iter_mut().for_each(|x| *x *= sign);
    vector
}

/// The unit vector along the part of `vector` that is orthogonal to `basis`, unless that part is rounding error.
fn orthonormal(mut vector: Vec<f64>, basis: &[Vec<f64>]) -> Option<Vec<f64>> {
    let before = dot(&vector, &vector).sqrt();
    for other in basis.iter().chain(basis) {
        let along = dot(&vector, other);
        add_multiple(&mut vector, -along, other);
    }
    let length = dot(&vector, &vector).sqrt();
    (length > FLAT * before).then(|| vector.iter().map(|x| x / length).collect())
}
