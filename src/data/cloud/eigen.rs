//! Eigenvectors of a covariance matrix.

/// Convergence is quadratic and takes about ten sweeps; the cap only stops rounding noise from rotating for ever.
const MAX_SWEEPS: usize = 60;

/// The eigenvalues and unit eigenvectors of a covariance matrix, by cyclic Jacobi rotations. Directions whose
/// deviation is within the `noise` of the axes they combine are left out.
///
/// Jacobi's method finds small eigenvalues to high relative accuracy when the axes differ greatly in scale
/// (Demmel and Veselić, 1992), as columns in different units do.
pub(crate) fn eigenpairs(mut a: Vec<Vec<f64>>, noise: &[f64]) -> Vec<(f64, Vec<f64>)> {
    let n = a.len();
    let mut vectors: Vec<Vec<f64>> = (0..n).map(|i| (0..n).map(|j| f64::from(i == j)).collect()).collect();
    (0..n).for_each(|i| deflate(&mut a, i, &vectors[i], noise));
    for _ in 0..MAX_SWEEPS {
        let mut rotated = false;
        for (p, q) in (0..n).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let (app, aqq, apq) = (a[p][p], a[q][q], a[p][q]);
            if apq.abs() <= f64::EPSILON * app.abs().sqrt() * aqq.abs().sqrt() {
                continue;
            }
            rotated = true;
            let theta = (aqq - app) / (2.0 * apq);
            let tan = theta.signum() / (theta.abs() + libm::hypot(theta, 1.0));
            let cos = 1.0 / libm::hypot(tan, 1.0);
            let rotate = |x: f64, y: f64| (cos * (x - tan * y), cos * (y + tan * x));
            for k in 0..n {
                (vectors[p][k], vectors[q][k]) = rotate(vectors[p][k], vectors[q][k]);
                if k != p && k != q {
                    (a[p][k], a[q][k]) = rotate(a[p][k], a[q][k]);
                    (a[k][p], a[k][q]) = (a[p][k], a[q][k]);
                }
            }
            (a[p][p], a[q][q], a[p][q], a[q][p]) = (app - tan * apq, aqq + tan * apq, 0.0, 0.0);
            deflate(&mut a, p, &vectors[p], noise);
            deflate(&mut a, q, &vectors[q], noise);
        }
        if !rotated {
            break;
        }
    }
    vectors.into_iter().enumerate().map(|(i, vector)| (a[i][i], vector)).filter(|pair| pair.0 > 0.0).collect()
}

/// The sign of a vector's largest component: the first of near ties, so that rounding cannot flip a diagonal axis.
pub(crate) fn orientation(vector: &[f64]) -> f64 {
    let largest = vector.iter().fold(0.0, |largest, v| v.abs().max(largest));
    vector.iter().find(|v| v.abs() >= largest * (1.0 - 1e-6)).map_or(1.0, |v| v.signum())
}

/// Clears a direction as soon as it is only noise: left in, it would mix with a true axis of smaller variance.
fn deflate(a: &mut [Vec<f64>], i: usize, vector: &[f64], noise: &[f64]) {
    let noise: f64 = vector.iter().zip(noise).map(|(v, noise)| v.abs() * noise).sum();
    if a[i][i] <= (noise * noise).max(f64::MIN_POSITIVE) {
        a[i].fill(0.0);
        a.iter_mut().for_each(|row| row[i] = 0.0);
    }
}
