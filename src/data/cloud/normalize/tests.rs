use serde_json::{Value, json};

use super::Normalization::{Standard, Whiten};
use super::*;
use crate::base::random::Random;
use crate::{ErrorKind, Example};

fn cloud<const N: usize>(points: usize, point: impl Fn(f64, f64) -> [f64; N]) -> Cloud {
    let mut random = Random::new(1);
    Cloud::new((0..points).map(|_| random.normals()).flat_map(|[s, t]| point(s, t)).collect(), N).unwrap()
}

impl Cloud {
    fn normalized(self, scale: f64, normalization: Normalization) -> Result<Cloud> {
        let mut cloud = self.scaled(scale)?;
        if normalization != Normalization::None {
            let spreads = (normalization == Normalization::Standard).then(|| vec![1.0; cloud.dimension()]);
            cloud.normalize(normalization, spreads.as_deref(), &[])?;
        }
        Ok(cloud)
    }
}

fn column(cloud: &Cloud, axis: usize) -> Vec<f64> {
    (0..cloud.len()).map(|i| cloud.point(i)[axis]).collect()
}

/// The first `rank` axes have mean 0 and identity covariance, and the rest are exactly zero.
fn assert_white(cloud: &Cloud, rank: usize) {
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    for i in 0..rank {
        assert!(mean(column(cloud, i)).abs() < 1e-7);
        for j in 0..=i {
            let product = mean(column(cloud, i).iter().zip(column(cloud, j)).map(|(x, y)| x * y).collect());
            assert!((product - f64::from(i == j)).abs() < 1e-7, "covariance {i},{j} is {product}");
        }
    }
    assert!((rank..cloud.dimension()).flat_map(|i| column(cloud, i)).all(|x| x.to_bits() == 0));
    assert_eq!(cloud.messages().len(), usize::from(rank < cloud.dimension()));
}

#[test]
fn whitens_a_tilted_cross_onto_the_axes() {
    let cross = Cloud::new(vec![6.0, 8.0, -6.0, -8.0, 4.0, -3.0, -4.0, 3.0], 2).unwrap();
    let white = cross.normalized(1.0, Whiten).unwrap();
    let expected = [1.0, 0.0, -1.0, 0.0, 0.0, 1.0, 0.0, -1.0].map(|x| x * 2f64.sqrt());
    assert!(white.coordinates().iter().zip(expected).all(|(x, y)| (x - y).abs() < 1e-14));
    assert_eq!(white.axes(), ["pc0", "pc1"]);
}

#[test]
fn whitens_at_any_scale_and_place() {
    for (scale, shift) in [(1.0, 0.0), (1.0, 1e8), (1e-300, 0.0), (2e307, 0.0)] {
        let full = cloud(500, |s, t| [s, s + 0.3 * t].map(|x| scale * x + shift));
        assert_white(&full.normalized(1.0, Whiten).unwrap(), 2);
        let flat = cloud(500, |s, t| [s, 0.7, t, 0.1 * s - 0.3 * t].map(|x| scale * x + shift));
        assert_white(&flat.normalized(1.0, Whiten).unwrap(), 2);
    }
    assert_white(&Example::Loop10d.generate(None, Some(0.0), 0).unwrap().normalized(1.0, Whiten).unwrap(), 10);
}

#[test]
fn tells_small_units_from_rounding_noise() {
    assert_white(&cloud(500, |s, t| [1e9 * s, 1e-9 * (s + t), 3e9 * s]).normalized(1.0, Whiten).unwrap(), 2);
    assert_white(&cloud(500, |s, _| [1e12 + s, 1e12 + 0.3 * s]).normalized(1.0, Whiten).map(recentered).unwrap(), 1);
    for normalization in [Standard, Whiten] {
        let almost_constant = cloud(50, |s, t| [s, if t > 0.0 { 0.3 } else { 0.1 + 0.2 }]);
        assert_white(&almost_constant.normalized(1.0, normalization).unwrap(), 1);
        assert_white(&cloud(1, |s, t| [s, t]).normalized(1.0, normalization).unwrap(), 0);
        let extremes = Cloud::new(vec![f64::MAX, f64::MAX, f64::MIN], 1).unwrap();
        assert_white(&extremes.normalized(1.0, normalization).unwrap(), 1);
    }
}

/// Far from the origin, the recorded mean is rounded like any coordinate.
fn recentered(mut cloud: Cloud) -> Cloud {
    let (mean, n) = (column(&cloud, 0).iter().sum::<f64>() / cloud.len() as f64, cloud.dimension());
    Arc::make_mut(&mut cloud.coordinates).iter_mut().step_by(n).for_each(|x| *x -= mean);
    cloud
}

#[test]
fn row_order_changes_no_bit() {
    let reversed = |cloud: &Cloud| cloud.coordinates().rchunks(3).flatten().copied().collect::<Vec<_>>();
    let forward = cloud(10_000, |s, t| [s + 1e3, s * t, t - s]);
    for normalization in [Standard, Whiten] {
        let backward = Cloud::new(reversed(&forward), 3).unwrap().normalized(0.1, normalization).unwrap();
        assert_eq!(reversed(&backward), forward.clone().normalized(0.1, normalization).unwrap().coordinates());
    }
}

#[test]
fn the_record_reproduces_the_result() {
    let input = cloud(20, |s, t| [s + 5.0, 100.0 * t - s]);
    assert_eq!(input.transform_json(), json!({"scale": 1.0, "normalize": "none"}));
    for normalization in [Standard, Whiten] {
        let scaled = input.clone().normalized(2.0, Normalization::None).unwrap();
        let output = scaled.normalized(3.0, normalization).unwrap();
        let record = output.transform_json();
        let number = |value: &Value| value.as_f64().unwrap();
        for (point, i) in (0..20).flat_map(|point| [(point, 0), (point, 1)]) {
            let centered = |j: usize| number(&record["scale"]) * input.point(point)[j] - number(&record["mean"][j]);
            let expected: f64 = (0..2).map(|j| number(&record["matrix"][i][j]) * centered(j)).sum();
            assert!((output.point(point)[i] - expected).abs() < 1e-12);
        }
        assert_eq!(output.normalized(2.0, Normalization::None).unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn refuses_scales_out_of_range() {
    for scale in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e308, 1e-320] {
        let error = Cloud::new(vec![1.0, 20.0], 1).unwrap().normalized(scale, Normalization::None).unwrap_err();
        assert!(error.to_string().contains("`scale`"), "{error}");
    }
}
