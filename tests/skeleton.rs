//! Skeletons of shapes whose flares and loops are known, and the mapper on far, weighted and classed rows.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use boxfilt_gpu::{
    BranchKind, Cloud, Column, ErrorKind, Example, Export, Frame, Lens, Mapper, MapperGraph, NodeKind, Resources,
    ShapeSearch,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

/// Uniform in [0, 1).
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// Row `i` is `place(i, u)` for a uniform `u`, padded to a dimension, with nearly Gaussian noise.
fn table(points: usize, dimension: usize, noise: f64, place: impl Fn(usize, f64) -> Vec<f64>) -> Cloud {
    let (mut random, mut coordinates) = (uniform(1), Vec::new());
    for row in 0..points {
        let mut point = place(row, random());
        point.resize(dimension, 0.0);
        coordinates.extend(point.iter().map(|x| x + noise * ((0..12).map(|_| random()).sum::<f64>() - 6.0)));
    }
    Cloud::new(coordinates, dimension).unwrap()
}

fn on_circle(_: usize, turn: f64) -> Vec<f64> {
    vec![(TAU * turn).cos(), (TAU * turn).sin()]
}

/// Row `i` is on the axis `i % 4`.
fn on_star(row: usize, along: f64) -> Vec<f64> {
    [vec![0.0; row % 4], vec![along]].concat()
}

fn document(graph: &MapperGraph) -> Value {
    let mut bytes = Vec::new();
    graph.write(Export::Json, &mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// The components, loops and tips, counted from the edges. Checks every mark against them.
fn counts(graph: &MapperGraph) -> [usize; 3] {
    let (nodes, edges) = (graph.nodes(), graph.edges());
    let joined = |a: usize, b: usize| edges.iter().any(|edge| (edge.source(), edge.target()) == (a.min(b), a.max(b)));
    let mut parts: Vec<usize> = (0..nodes.len()).collect();
    for edge in edges {
        let (from, to) = (parts[edge.source()], parts[edge.target()]);
        parts.iter_mut().filter(|part| **part == from).for_each(|part| *part = to);
    }
    let components = parts.iter().collect::<BTreeSet<_>>().len();
    assert_eq!(graph.betti_numbers()[..2], [components, edges.len() + components - nodes.len()]);

    let (unreduced, background) = graph.unreduced().map(|whole| (whole.nodes(), whole.noise_rows())).unwrap();
    for (id, node) in nodes.iter().enumerate() {
        let degree = (0..nodes.len()).filter(|&other| joined(id, other)).count();
        let kind = [NodeKind::Isolated, NodeKind::Tip, NodeKind::Path, NodeKind::Fork][degree.min(3)];
        assert_eq!((node.kind(), node.branch().is_none()), (Some(kind), degree > 2));
        assert!(node.branch().is_none_or(|branch| graph.branches()[branch].nodes().contains(&id)));
        let clustered = sorted(node.rows().iter().filter(|row| background.binary_search(row).is_err()));
        assert_eq!(clustered, sorted(node.clusters().iter().flat_map(|&cluster| unreduced[cluster].rows())));
    }
    for branch in graph.branches() {
        assert!(branch.nodes().windows(2).all(|pair| joined(pair[0], pair[1])));
        assert_eq!(branch.rows(), sorted(branch.nodes().iter().flat_map(|&node| nodes[node].rows())));
    }
    let rows = sorted(nodes.iter().flat_map(|node| node.rows()).chain(graph.noise_rows()));
    assert!(rows.into_iter().eq((0..graph.cloud().len()).map(|point| graph.cloud().row(point))));
    [components, graph.betti_numbers()[1], nodes.iter().filter(|node| node.kind() == Some(NodeKind::Tip)).count()]
}

fn sorted<'a>(rows: impl Iterator<Item = &'a usize>) -> Vec<usize> {
    let mut rows: Vec<usize> = rows.copied().collect();
    rows.sort_unstable();
    rows
}

/// The options that the notes name.
fn named(graph: &MapperGraph) -> Vec<&str> {
    graph.messages().iter().flat_map(|note| note.mentions()).map(|option| option.name()).collect()
}

fn skeleton(cloud: &Cloud, seed: u64) -> MapperGraph {
    Mapper::new().skeleton(true).seed(seed).run(cloud).unwrap()
}

#[test]
fn the_animal_has_a_tip_at_each_foot_and_at_its_muzzle_and_tail() {
    let feet = [[28.0, 17.0, 3.0], [14.0, -17.0, 3.0], [-28.0, 17.0, 3.0], [-17.0, -17.0, 3.0]];
    for seed in 0..3 {
        let graph = skeleton(&Example::Quadruped.generate(None, None, seed).unwrap(), seed);
        assert!(matches!(counts(&graph), [1, 0, 6..=8]), "{:?}", counts(&graph));
        for end in feet.iter().chain(&[[49.0, 0.0, 72.0], [-52.0, 0.0, 66.0]]) {
            let is_near = |center: &[f64]| center.iter().zip(end).all(|(a, b)| (a - b).abs() < 10.0);
            let tips = graph.nodes().iter().filter(|node| node.kind() == Some(NodeKind::Tip));
            assert_eq!(tips.filter(|tip| is_near(tip.center())).count(), 1, "{end:?} at seed {seed}");
        }
    }
}

/// The boundary of a union of capsules, each with the ends of its axis and its radius.
fn capsules(parts: &[([f64; 3], [f64; 3], f64)]) -> Cloud {
    let depth = |point: [f64; 3], &(a, b, radius): &([f64; 3], [f64; 3], f64)| {
        let dot = |u: [f64; 3], v: [f64; 3]| (0..3).map(|i| (u[i] - a[i]) * (v[i] - a[i])).sum::<f64>();
        let along = (dot(point, b) / dot(b, b)).clamp(0.0, 1.0);
        let away = [0, 1, 2].map(|i| point[i] - a[i] - along * (b[i] - a[i]));
        (away.iter().map(|x| x * x).sum::<f64>().sqrt() - radius, away)
    };
    let (mut random, mut coordinates) = (uniform(1), Vec::new());
    while coordinates.len() < 3 * 10_000 {
        let point = [8.0, 4.0, 4.0].map(|side| side * (random() - 0.5));
        let depths = parts.iter().map(|part| (depth(point, part), part.2));
        let ((outside, away), radius) = depths.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap();
        if outside.abs() < 0.02 {
            coordinates.extend((0..3).map(|i| point[i] - away[i] * outside / (outside + radius)));
        }
    }
    Cloud::new(coordinates, 3).unwrap()
}

#[test]
fn a_stocky_animal_keeps_its_legs() {
    let trunk = ([-1.4, 0.0, 0.0], [1.4, 0.0, 0.0], 0.9);
    let (head, tail) = (([1.4, 0.0, 0.0], [2.8, 0.0, 0.3], 0.55), ([-1.6, 0.0, 0.2], [-3.2, 0.0, 0.5], 0.08));
    let feet = [[1.3, 0.45], [1.3, -0.45], [-1.3, 0.45], [-1.3, -0.45]];
    let pig = capsules(&[&[trunk, head, tail][..], &feet.map(|[x, y]| ([x, y, 0.0], [x, y, -1.6], 0.24))].concat());
    let graph = skeleton(&pig, 0);
    assert_eq!(counts(&graph), [1, 0, 6]);
    let tips = graph.nodes().iter().filter(|node| node.kind() == Some(NodeKind::Tip));
    assert_eq!(tips.filter(|tip| tip.center()[2] < -1.2).count(), 4);
}

#[test]
fn a_lattice_keeps_its_loops_and_its_crossings_with_any_clusters() {
    let wall = |row: usize| (row / 2 % 5) as f64;
    let lattice =
        table(6000, 2, 0.03, |row, u| if row % 2 == 0 { vec![wall(row), 4.0 * u] } else { vec![4.0 * u, wall(row)] });
    let finer = Mapper::new().skeleton(true).clusters(800).run(&lattice).unwrap();
    for graph in [skeleton(&lattice, 0), finer] {
        assert_eq!(counts(&graph), [1, 16, 0]);
        assert!(graph.nodes().iter().all(|node| node.rows().len() < 6000 / 16));
    }
    // The gaps between separate blobs are no holes.
    let blobs = skeleton(&table(6000, 2, 0.05, |row, _| vec![(row % 5) as f64, (row / 5 % 5) as f64]), 0);
    assert_eq!((&counts(&blobs)[..2], named(&blobs)), (&[25, 0][..], vec![]));
}

#[test]
fn heavy_tails_are_no_tips_but_a_faint_flare_is() {
    // Student's t with 3 degrees of freedom, along each axis.
    let normal = table(3000, 12, 1.0, |_, _| Vec::new());
    let t = |four: &[f64]| four[0] / (four[1..].iter().map(|x| x * x).sum::<f64>() / 3.0).sqrt();
    let blob = Cloud::new(normal.coordinates().chunks(4).map(t).collect(), 3).unwrap();
    let comet = table(3000, 3, 1.0, |row, along| vec![if row < 240 { 25.0 * along } else { 0.0 }]);
    assert_eq!([&blob, &comet].map(|cloud| counts(&skeleton(cloud, 0))), [[1, 0, 0], [1, 0, 2]]);
}

#[test]
fn built_in_shapes_have_their_loops_and_no_tip() {
    for (example, loops) in [(Example::Torus, 1), (Example::Sphere, 0), (Example::Ring, 1), (Example::Loop10d, 1)] {
        for seed in 0..2 {
            let graph = skeleton(&example.generate(None, None, seed).unwrap(), seed);
            assert_eq!(counts(&graph), [1, loops, 0], "{example} at seed {seed}");
        }
    }
}

#[test]
fn wide_tables_show_a_loop_flares_or_pieces() {
    assert_eq!(counts(&skeleton(&table(800, 40, 0.15, on_circle), 0)), [1, 1, 0]);
    assert_eq!(counts(&skeleton(&table(1500, 20, 0.05, |row, _| on_star(row, 1.0)), 0)), [4, 0, 0]);
    assert_eq!(counts(&skeleton(&table(1500, 2, 1.0, |_, _| Vec::new()), 0)), [1, 0, 0]);
}

#[test]
fn a_flare_holds_the_rows_of_one_arm_and_its_profile_names_it() {
    let arms = Column::from_numbers("arm", (0..2000).map(|row| f64::from(row % 4 * 5)).collect());
    let cloud = table(2000, 20, 0.03, on_star).with_attribute(arms).unwrap();
    let graph = Mapper::new().skeleton(true).categorical("arm").run(&cloud).unwrap();
    assert_eq!(counts(&graph), [1, 0, 4]);
    for flare in graph.branches().iter().filter(|branch| branch.kind() == BranchKind::Flare) {
        let (arm, profile) = (graph.nodes()[flare.nodes()[0]].rows()[0] % 4, graph.profile(flare.nodes()));
        let own = flare.rows().iter().filter(|&row| row % 4 == arm).count();
        let share = own as f64 / flare.rows().len() as f64;
        assert!(own > 250 && share > 0.95, "{own} rows, {share}");
        assert_eq!(profile.classes()[0].shares()[0], ((5 * arm).to_string(), share));
        let mean = flare.rows().iter().map(|&row| cloud.point(row)[arm]).sum::<f64>() / flare.rows().len() as f64;
        let strongest = &profile.contrasts()[0];
        assert_eq!(strongest.column(), cloud.axes()[arm]);
        assert!((strongest.mean() - mean).abs() < 0.02 && strongest.score() > 2.0);
    }
}

#[test]
fn outliers_grow_no_branch_and_keep_their_rows() {
    let stray =
        |row: usize| (0..4).map(|_| ()).scan(uniform(row.pow(3) as u64), |u, ()| Some(3.0 * u() - 1.0)).collect();
    let cloud = table(2000, 4, 0.03, |row, along| if row < 60 { stray(row) } else { on_star(row, along) });
    let graph = skeleton(&cloud, 0);
    assert_eq!(counts(&graph), [1, 0, 4]);
    assert!(graph.outlier_rows().iter().filter(|&&row| row < 60).count() > 30);
}

#[test]
fn a_lens_gives_its_values_to_the_nodes() {
    let circle = table(600, 2, 0.03, on_circle);
    let heights = (0..600).map(|row| if row % 3 == 0 { f64::NAN } else { circle.point(row)[1] }).collect();
    let cloud = circle.with_attribute(Column::from_numbers("height", heights)).unwrap();
    let graph = Mapper::new().lens("height").run(&cloud).unwrap();
    assert_eq!(counts(&graph), [1, 1, 0]);
    assert!(graph.nodes().iter().all(|node| (node.lens().unwrap() - node.center()[1]).abs() < 0.1));

    let rod = table(600, 3, 0.05, |_, along| vec![3.0 * along - 1.5, 2.0 - 4.0 * along]);
    let graph = Mapper::new().lens(Lens::Pca).run(&rod).unwrap();
    assert_eq!(counts(&graph), [1, 0, 2]);
    let from_middle = |center: &[f64]| center[0].hypot(center[1]);
    assert!(graph.nodes().iter().all(|node| (node.lens().unwrap().abs() - from_middle(node.center())).abs() < 0.2));

    let graph = Mapper::new().lens(Lens::Density).run(&table(2000, 2, 0.01, |_, u| vec![u * u * u])).unwrap();
    let densest = graph.nodes().iter().max_by(|a, b| a.lens().unwrap().total_cmp(&b.lens().unwrap())).unwrap();
    assert!(counts(&graph)[1] == 0 && densest.center()[0] < 0.1);
    assert_eq!(Mapper::new().lens("depth").run(&cloud).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_skeleton_is_the_same_on_any_number_of_threads() {
    for cloud in [Example::Quadruped.generate(Some(4000), None, 0).unwrap(), table(1000, 6, 0.05, on_star)] {
        let on = |threads| Mapper::new().skeleton(true).resources(Resources::new().threads(threads)).run(&cloud);
        assert!(document(&on(1).unwrap()) == document(&on(3).unwrap()));
    }
}

#[test]
fn a_far_row_erases_no_loop() {
    for far in [[5.0, 0.0], [-9999.0, -9999.0]] {
        let cloud =
            table(101, 2, 0.0, |row, _| if row < 100 { on_circle(row, row as f64 / 100.0) } else { far.into() });
        let graph = Mapper::new().run(&cloud).unwrap();
        assert_eq!(graph.betti_numbers()[1], 1);
        assert!(graph.messages()[0].to_string().starts_with("row 100 "), "{:?}", graph.messages());
        let graph = skeleton(&cloud, 0);
        assert_eq!((counts(&graph), graph.outlier_rows()), ([1, 1, 0], &[100][..]));
    }
}

#[test]
fn landmarks_and_distances_keep_the_loop_and_every_row() {
    let graph = Mapper::new().skeleton(true).landmarks(400).run(&table(20_000, 5, 0.05, on_circle)).unwrap();
    assert_eq!((counts(&graph), &document(&graph)["parameters"]["landmarks"]), ([1, 1, 0], &json!(400)));
    let chord = |entry: usize| (TAU / 2.0 * (entry / 120).abs_diff(entry % 120) as f64 / 120.0).sin();
    let matrix = Cloud::new((0..120 * 120).map(chord).collect(), 120).unwrap();
    let cloud = Frame::new().distances(true).apply(matrix, &Resources::new()).unwrap();
    assert_eq!(counts(&skeleton(&cloud, 0)), [1, 1, 0]);
}

#[test]
fn whole_weights_give_what_repeated_rows_give() {
    for cloud in [table(500, 2, 0.1, on_circle), Example::Quadruped.generate(Some(3000), None, 0).unwrap()] {
        let weights: Vec<f64> = (0..cloud.len()).map(|row| [2.0, 0.0, 6.0, 4.0, 30.0][row % 5]).collect();
        let copies = (0..cloud.len()).flat_map(|row| cloud.point(row).repeat(weights[row] as usize)).collect();
        let clouds = [Cloud::new(copies, cloud.dimension()).unwrap(), cloud.with_weights(&weights).unwrap()];
        for mapper in [Mapper::new(), Mapper::new().skeleton(true), Mapper::new().min_shared(40).landmarks(200)] {
            let [repeated, weighted] = clouds.each_ref().map(|cloud| mapper.run(cloud).unwrap());
            assert_eq!(repeated.edges(), weighted.edges());
            for (a, b) in repeated.nodes().iter().zip(weighted.nodes()) {
                assert_eq!((a.bounds(), a.covered(), a.center()), (b.bounds(), b.covered(), b.center()));
                assert_eq!(a.rows().len() as f64, b.rows().iter().map(|&row| weights[row]).sum::<f64>());
            }
        }
    }
}

#[test]
fn a_node_between_two_classes_is_of_one_of_them() {
    let classes = Column::from_numbers("class", vec![0.0, 15.0, 15.0, f64::NAN, f64::NAN, f64::NAN]);
    let cloud = Cloud::new(vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0], 1).unwrap().with_attribute(classes).unwrap();
    let color = |mapper: Mapper| document(&mapper.labels([0; 6]).run(&cloud).unwrap())["nodes"][0]["color"].clone();
    assert_eq!(color(Mapper::new().color("class")), json!(10.0));
    assert_eq!(color(Mapper::new().categorical("class")), json!("15"));
}

fn on_moons(_: usize, turn: f64) -> Vec<f64> {
    let shift = f64::from(turn > 0.5);
    vec![(TAU * turn).cos() + shift, (TAU * turn).sin() + shift / 2.0]
}

/// Poisson counts of mean 5, as sums of rare events.
fn poisson() -> Cloud {
    let mut random = uniform(2);
    Cloud::new((0..3000).map(|_| (0..100).filter(|_| random() < 0.05).count() as f64).collect(), 2).unwrap()
}

#[test]
fn the_graph_and_the_skeleton_have_the_pieces_and_loops_of_shape() {
    let ring = table(300, 2, 0.03, on_circle);
    let nested = |row: usize, turn: f64| on_circle(row, turn).iter().map(|x| x / (1 + row % 2) as f64).collect();
    let stray = |row: usize, u: f64| vec![2.6 * u - 1.3, row as f64 / 385.0 - 1.3];
    let cases = [
        ("moons", table(1500, 2, 0.05, on_moons), [2, 0, 4]),
        ("nested circles", table(1500, 2, 0.05, nested), [2, 2, 0]),
        ("a letter C", table(600, 2, 0.04, |row, turn| on_circle(row, 0.93 * turn)), [1, 0, 2]),
        ("repeated rows", Cloud::new(ring.coordinates().repeat(30), 2).unwrap(), [1, 1, 0]),
        ("light rows", ring.clone().with_weights(&[0.01; 300]).unwrap(), [1, 1, 0]),
        ("counts", poisson(), [1, 0, 0]),
        (
            "outliers",
            table(3000, 2, 0.03, |row, u| if row < 1000 { stray(row, u) } else { on_circle(row, u) }),
            [1, 1, 0],
        ),
        (
            "units",
            Cloud::new(ring.coordinates().chunks(2).flat_map(|p| [p[0], 500.0 * p[1]]).collect(), 2).unwrap(),
            [1, 1, 0],
        ),
        ("many columns", table(400, 200, 0.05, on_circle), [1, 1, 0]),
    ];
    for (name, cloud, right) in cases {
        assert_eq!(ShapeSearch::new().run(&cloud).unwrap().betti()[..2], right[..2], "{name}");
        assert_eq!(Mapper::new().run(&cloud).unwrap().betti_numbers()[..2], right[..2], "{name}");
        assert_eq!(counts(&skeleton(&cloud, 0)), right, "{name}");
    }
}

#[test]
fn the_counts_hold_when_rows_are_shuffled_turned_or_dropped() {
    let lollipop =
        |row: usize, u: f64| if row.is_multiple_of(4) { vec![1.0 + 2.0 * u, 0.0] } else { on_circle(row, u) };
    for (cloud, right) in [(table(1200, 4, 0.06, on_star), [1, 0, 4]), (table(1200, 4, 0.08, lollipop), [1, 1, 1])] {
        let rows = || cloud.coordinates().chunks(4);
        let turned = rows().flat_map(|p| [0.6 * p[0] - 0.8 * p[3], p[1], p[2], 0.8 * p[0] + 0.6 * p[3]]).collect();
        for changed in [rows().rev().flatten().copied().collect(), turned, cloud.coordinates()[480..].to_vec()] {
            assert_eq!(counts(&skeleton(&Cloud::new(changed, 4).unwrap(), 1)), right);
        }
    }
}

#[test]
fn a_guided_graph_has_few_edges_and_only_between_boxes_that_meet() {
    let cloud = table(200, 12, 0.1, on_star);
    for graph in [Mapper::new(), Mapper::new().clusters(30)].map(|mapper| mapper.run(&cloud).unwrap()) {
        let nodes = graph.nodes();
        let (count, edges) = (nodes.len(), graph.edges().len());
        assert!(
            graph.is_guided() && count >= 20 && 3 * edges < count * (count - 1) / 2,
            "{count} nodes, {edges} edges"
        );
        for [a, b] in graph.edges().iter().map(|edge| [edge.source(), edge.target()].map(|end| nodes[end].bounds())) {
            assert!(a.lo().iter().zip(b.hi()).chain(b.lo().iter().zip(a.hi())).all(|(low, high)| low <= high));
        }
        assert!(sorted(nodes.iter().flat_map(|node| node.rows()).chain(graph.noise_rows())).into_iter().eq(0..200));
    }
}

#[test]
fn a_length_keeps_the_coordinates_and_every_row_and_a_crowded_graph_names_its_cure() {
    let graph = Mapper::new().pixel_size(0.2).run(&table(2000, 10, 1.0, |_, _| Vec::new())).unwrap();
    assert_eq!((graph.is_guided(), graph.cloud().dimension(), graph.noise_rows()), (false, 10, &[][..]));
    assert_eq!(named(&graph), ["skeleton"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(0), ..ProptestConfig::default() })]

    /// Repeated, collinear and single points included.
    #[test]
    fn any_cloud_has_a_consistent_skeleton(
        rows in vec(vec(0..9u8, 4), 1..150),
        dimension in 1..5usize,
        lens in 0..4usize,
        is_labelled: bool,
        scale in prop_oneof![Just(1e-200), Just(1.0), Just(1e200)],
    ) {
        let coordinates = rows.iter().flat_map(|row| &row[..dimension]).map(|&x| scale * f64::from(x)).collect();
        let mapper = Mapper::new().lens(["distance", "density", "pca", "0"][lens]);
        let mapper = if is_labelled { mapper.labels(rows.iter().map(|row| row[0] + 9 * row[3])) } else { mapper };
        prop_assert!(counts(&mapper.run(&Cloud::new(coordinates, dimension).unwrap()).unwrap())[0] >= 1);
    }
}
