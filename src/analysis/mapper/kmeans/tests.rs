use super::*;
use crate::Example;

fn cluster(coordinates: Vec<f64>, dimension: usize, clusters: usize) -> Result<Vec<u32>> {
    kmeans(&Cloud::new(coordinates, dimension)?, clusters, Fit::Close, 0, &|| false)
}

fn distinct<T: std::hash::Hash + Eq>(values: impl IntoIterator<Item = T>) -> usize {
    values.into_iter().collect::<FxHashSet<_>>().len()
}

#[test]
fn a_pruned_iteration_equals_a_plain_one() {
    let mut random = Random::new(5);
    for (n, count, clusters) in [(1, 70, 3), (2, 9000, 40), (3, 1000, 25), (12, 333, 7)] {
        let points: Vec<f64> = (0..count * n).map(|_| random.uniform(-1.0, 1.0)).collect();
        let mut centers = points[..clusters * n].to_vec();
        let mut members = vec![Vec::new(); clusters];
        for point in points.chunks(n) {
            let distance = |c: usize| squared_distance(point.iter().copied(), &centers[c * n..][..n]);
            members[(0..clusters).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()].push(point);
        }
        Node::new(&points, n).move_to_means(&mut centers);
        for (at, x) in centers.iter().enumerate() {
            let members = &members[at / n];
            assert!((x - members.iter().map(|point| point[at % n]).sum::<f64>() / members.len() as f64).abs() < 1e-12);
        }
    }
}

#[test]
fn finds_separate_blobs_at_any_scale_and_place() {
    for (n, scale, shift) in [(1, 1.0, 0.0), (2, 1e-310, 0.0), (3, 1e306, 0.0), (3, 1e-3, 1e8), (128, 1.0, 0.0)] {
        let mut random = Random::new(2);
        let place = |at: usize| ((at / n % 6) as f64 * 30.0 - 90.0 + random.uniform(0.0, 1.0)) * scale + shift;
        let labels = cluster((0..600 * n).map(place).collect(), n, 6).unwrap();
        assert_eq!(distinct(&labels), 6);
        assert!(labels.chunks(6).all(|six| six == &labels[..6]), "dimension {n}, scale {scale}");
    }
}

#[test]
fn comes_near_the_hexagonal_bound_on_a_sampled_square() {
    let mut random = Random::new(3);
    let points: Vec<f64> = (0..200_000).map(|_| random.uniform(0.0, 1.0)).collect();
    let mut sums = [[0.0; 4]; 50];
    for (p, label) in points.chunks(2).zip(cluster(points.clone(), 2, 50).unwrap()) {
        sums[label as usize].iter_mut().zip([1.0, p[0], p[1], p[0] * p[0] + p[1] * p[1]]).for_each(|(s, x)| *s += x);
    }
    let inertia: f64 = sums.iter().map(|[count, x, y, squares]| squares - (x * x + y * y) / count).sum();
    let hexagons = 100_000.0 * 5.0 / (18.0 * 3f64.sqrt()) / 50.0;
    assert!(inertia < 1.06 * hexagons, "{inertia} against {hexagons}");
}

#[test]
fn no_cluster_is_empty_and_copies_stay_together() {
    let rare: Vec<f64> = (0..200_000).map(|row| if row < 20 { f64::from(row) } else { 0.0 }).collect();
    let repeats = (0..500).map(|row| f64::from(row % 37) * 0.1).collect();
    for points in [vec![7.0], vec![f64::MAX, f64::MIN, 0.0, 5e-324, 1e-300, 1.0], repeats, rare] {
        let clusters = distinct(points.iter().map(|x| x.to_bits()));
        let labels = cluster(points.clone(), 1, clusters).unwrap();
        assert_eq!(distinct(&labels), clusters);
        assert_eq!(distinct(points.iter().map(|x| x.to_bits()).zip(labels)), clusters);
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let cloud = Example::Quadruped.generate(None, None, 0).unwrap();
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| kmeans(&cloud, 30, Fit::Close, 4, &|| false)).unwrap()
    });
    assert_eq!(one, five);
    assert_ne!(one, kmeans(&cloud, 30, Fit::Close, 5, &|| false).unwrap());
}

#[test]
fn refuses_too_many_clusters_and_stops_when_cancelled() {
    let error = cluster(vec![0.0, -0.0, 1.0, 1.0], 1, 3).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains("`clusters = 2` or fewer"), "{error}");
    assert_eq!(cluster(vec![0.0], 1, 0).unwrap_err().kind(), ErrorKind::Usage);
    let cloud = Cloud::new(vec![0.0, 1.0], 1).unwrap();
    assert_eq!(kmeans(&cloud, 2, Fit::Close, 0, &|| true).unwrap_err().kind(), ErrorKind::Cancelled);
}
