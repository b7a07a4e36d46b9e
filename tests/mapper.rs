//! The box mapper against its definition, computed by brute force, and its exports.

use std::collections::BTreeSet;

use boxfilt_gpu::{
    Backend, Cloud, Column, ErrorKind, Example, Export, Frame, Mapper, MapperGraph, Normalization, Reader, Resources,
    Solver,
};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

/// The lower and upper end of a box on each axis, in pixels of size 1.
type Span = Vec<(i32, i32)>;

fn holds(span: &Span, pixel: &[i32]) -> bool {
    span.iter().zip(pixel).all(|(&(low, high), &x)| low <= x && x < high)
}

fn meet(a: &Span, b: &Span) -> bool {
    a.iter().zip(b).all(|(a, b)| a.0 <= b.1 && b.0 <= a.1)
}

/// Tries every expansion of the pivot, and takes the widest of the cheapest. α is in tenths.
fn grown(pivot: &Span, pixels: &[Vec<i32>], alpha: i32, radius: f64) -> Span {
    let needs = |pixel: &Vec<i32>| pivot.iter().zip(pixel).flat_map(|(&(lo, hi), x)| [lo - x, x + 1 - hi]).collect();
    let mut near: Vec<Vec<i32>> = pixels.iter().map(needs).collect();
    near.retain(|moves| moves.iter().all(|&d| f64::from(d) - 0.5 < radius));
    let mut expansions = vec![Vec::new()];
    for face in 0..2 * pivot.len() {
        let most = near.iter().map(|moves| moves[face]).fold(0, i32::max);
        expansions = expansions.iter().flat_map(|e| (0..=most).map(move |x| [&e[..], &[x]].concat())).collect();
    }
    let rank = |e: &Vec<i32>| {
        let outside: i32 = near.iter().map(|moves| moves.iter().zip(e).map(|(d, e)| d - e).fold(0, i32::max)).sum();
        let width: i32 = e.iter().sum();
        ((10 - alpha) * width + alpha * outside, -width)
    };
    let best = expansions.into_iter().min_by_key(rank).unwrap();
    pivot.iter().zip(best.chunks(2)).map(|(&(low, high), e)| (low - e[0], high + e[1])).collect()
}

/// The cliques of a graph with 1 to 4 nodes, by size.
fn cliques(nodes: usize, joined: impl Fn(usize, usize) -> bool) -> Vec<Vec<Vec<usize>>> {
    let extended = |clique: &Vec<usize>| {
        let later = (clique[clique.len() - 1] + 1..nodes).filter(|&v| clique.iter().all(|&u| joined(u, v)));
        later.map(|v| [&clique[..], &[v]].concat()).collect::<Vec<_>>()
    };
    let vertices: Vec<Vec<usize>> = (0..nodes).map(|v| vec![v]).collect();
    std::iter::successors(Some(vertices), |all| Some(all.iter().flat_map(extended).collect())).take(4).collect()
}

/// The rank over Z/2 of the boundary matrix of some simplices.
fn rank(simplices: &[Vec<usize>]) -> usize {
    let mut reduced: Vec<BTreeSet<Vec<usize>>> = Vec::new();
    for simplex in simplices.iter().filter(|simplex| simplex.len() > 1) {
        let mut column: BTreeSet<_> = (0..simplex.len()).map(|i| [&simplex[..i], &simplex[i + 1..]].concat()).collect();
        while let Some(other) = reduced.iter().find(|other| other.last() == column.last()) {
            column = &column ^ other;
        }
        reduced.extend((!column.is_empty()).then_some(column));
    }
    reduced.len()
}

/// Compares everything that follows from the nodes' boxes at each step. `history[0]` holds the pivots.
fn assert_nerve(graph: &MapperGraph, pixels: &[Vec<i32>], history: &[Vec<Span>], min_shared: usize) {
    let boxes = &history[history.len() - 1];
    let count = |test: &dyn Fn(&[i32]) -> bool| pixels.iter().filter(|pixel| test(pixel)).count();
    let mut edges = Vec::new();
    for (u, a) in boxes.iter().enumerate() {
        assert_eq!(graph.nodes()[u].covered(), count(&|p| holds(a, p)));
        for (v, b) in boxes.iter().enumerate().skip(u + 1) {
            let Some(step) = history.iter().position(|boxes| meet(&boxes[u], &boxes[v])) else { continue };
            let (both, either) = (count(&|p| holds(a, p) && holds(b, p)), count(&|p| holds(a, p) || holds(b, p)));
            edges.extend((both >= min_shared).then_some((u, v, step as u32, both, both as f64 / either as f64)));
        }
    }
    let found = graph.edges().iter().map(|e| (e.source(), e.target(), e.step(), e.shared(), e.jaccard()));
    assert_eq!(found.collect::<Vec<_>>(), edges);

    let cliques = cliques(boxes.len(), |u, v| edges.iter().any(|edge| (edge.0, edge.1) == (u, v)));
    assert_eq!(graph.triangles().unwrap(), cliques[2].iter().map(|c| [c[0], c[1], c[2]]).collect::<Vec<_>>());
    let betti = (0..pixels[0].len().max(2)).map(|k| cliques[k].len() - rank(&cliques[k]) - rank(&cliques[k + 1]));
    assert_eq!(graph.betti_numbers(), betti.collect::<Vec<_>>());
}

fn spans(graph: &MapperGraph) -> Vec<Span> {
    let ends = |(low, high): (&f64, &f64)| (*low as i32, *high as i32);
    graph.nodes().iter().map(|node| node.bounds().lo().iter().zip(node.bounds().hi()).map(ends).collect()).collect()
}

/// Small clusters scattered over a few pixels, as each point's label and pixel. The first point is never noise.
fn clusters() -> impl Strategy<Value = Vec<(i32, Vec<i32>)>> {
    let cluster = |n: usize| (vec(-4..4, n), vec((vec(0..3, n), prop::bool::weighted(0.15)), 1..12));
    (1..=3usize).prop_flat_map(move |n| vec(cluster(n), 1..10)).prop_map(|clusters| {
        let mut points = Vec::new();
        for (label, (corner, members)) in (0..).zip(clusters) {
            for (offset, is_noise) in members {
                let label = if is_noise && !points.is_empty() { -1 } else { 21 - 3 * label };
                points.push((label, corner.iter().zip(offset).map(|(&x, dx): (&i32, i32)| x + dx).collect()));
            }
        }
        points
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_graph_is_that_of_the_definition(
        points in clusters(),
        alpha in 0..=10,
        step in prop::sample::select(vec![0.5, 0.75, 1.0]),
        steps in 0..=3u32,
        min_shared in 0..3usize,
        solver in prop::sample::select(vec![Solver::Direct, Solver::Lp]),
    ) {
        let (labels, pixels): (Vec<i32>, Vec<Vec<i32>>) = points.into_iter().unzip();
        let n = pixels[0].len();
        let cloud = Cloud::new(pixels.iter().flatten().map(|&x| f64::from(x) + 0.25).collect(), n).unwrap();
        let mapper = Mapper::new().labels(&labels).pixel_size(1.0).alpha(format!("{alpha}/10").parse().unwrap());
        let graph = mapper.step(step).steps(steps).min_shared(min_shared).triangles(true).solver(solver);
        let graph = graph.run(&cloud).unwrap();

        let rows = |label: i32| (0..labels.len()).filter(|&row| labels[row] == label).collect::<Vec<_>>();
        let names: BTreeSet<i32> = labels.iter().copied().filter(|&label| label != -1).collect();
        assert_eq!((graph.nodes().len(), graph.noise_rows()), (names.len(), &rows(-1)[..]));
        let mut pivots = vec![Span::new(); names.len()];
        for ((node, name), pivot) in graph.nodes().iter().zip(names).zip(&mut pivots) {
            assert_eq!((node.label(), node.rows()), (&*name.to_string(), &rows(name)[..]));
            for (axis, center) in node.center().iter().enumerate() {
                let xs: Vec<i32> = node.rows().iter().map(|&row| pixels[row][axis]).collect();
                assert!((center - 0.25 - f64::from(xs.iter().sum::<i32>()) / xs.len() as f64).abs() < 1e-12);
                pivot.push((*xs.iter().min().unwrap(), xs.iter().max().unwrap() + 1));
            }
        }
        let at = |j: u32| pivots.iter().map(|pivot| grown(pivot, &pixels, alpha, f64::from(j) * step)).collect();
        let history: Vec<Vec<Span>> = (0..=steps).map(at).collect();
        assert_eq!(spans(&graph), history[steps as usize]);
        assert_nerve(&graph, &pixels, &history, min_shared);
    }
}

#[test]
fn larger_graphs_have_the_right_counts_and_a_sphere_has_its_void() {
    let betti = [Example::Sphere, Example::NoisyCircle].map(|example| {
        let cloud =
            Frame::new().scale(0.4).apply(example.generate(Some(3000), None, 0).unwrap(), &Resources::new()).unwrap();
        let pixel = |point: &[f64]| point.iter().map(|x| x.floor() as i32).collect();
        let pixels: Vec<Vec<i32>> = cloud.coordinates().chunks(cloud.dimension()).map(pixel).collect();
        let at = |steps| Mapper::new().clusters(24).pixel_size(1.0).steps(steps).triangles(true).run(&cloud).unwrap();
        assert_nerve(&at(1), &pixels, &[spans(&at(0)), spans(&at(1))], 0);
        at(1).betti_numbers().to_vec()
    });
    assert_eq!(betti[0], [1, 0, 1]);
}

#[test]
fn k_means_puts_each_row_in_one_node_whose_centre_is_near() {
    let cloud = Example::Quadruped.generate(Some(3000), None, 0).unwrap();
    let graph = Mapper::new().clusters(20).run(&cloud).unwrap();
    let mut rows: Vec<usize> = graph.nodes().iter().flat_map(|node| node.rows()).copied().collect();
    rows.sort_unstable();
    assert_eq!((graph.nodes().len(), rows), (20, (0..3000).collect()));
    let squared = |row: usize, node: &boxfilt_gpu::MapperNode| -> f64 {
        cloud.point(row).iter().zip(node.center()).map(|(x, c)| (x - c).powi(2)).sum()
    };
    let is_astray = |row: usize, own| graph.nodes().iter().any(|other| squared(row, other) < squared(row, own));
    let astray = graph.nodes().iter().flat_map(|own| own.rows().iter().filter(move |&&row| is_astray(row, own)));
    // The iteration stops when the centres have all but settled.
    assert!(astray.count() < 30);
}

fn text(graph: &MapperGraph, format: Export) -> String {
    let mut bytes = Vec::new();
    graph.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_seed_changes_the_graph_and_the_threads_do_not() {
    let cloud = Example::Quadruped.generate(None, None, 0).unwrap();
    let document = |threads, seed| {
        let resources = Resources::new().backend(Backend::Cpu).threads(threads);
        text(&Mapper::new().seed(seed).steps(2).resources(resources).run(&cloud).unwrap(), Export::Json)
    };
    let alone = document(1, 0);
    assert!(document(2, 0) == alone && document(7, 0) == alone);
    let nodes = |document: &str| serde_json::from_str::<Value>(document).unwrap()["nodes"].take();
    assert!(nodes(&document(1, 1)) != nodes(&alone));
}

#[test]
fn the_defaults_find_a_loop_at_any_scale_and_size() {
    for points in [300, 3000, 30_000] {
        let ring = Example::Ring.generate(Some(points), None, 0).unwrap();
        // Its outliers come last.
        let inliers = &ring.coordinates()[..2 * (2 * points / 3)];
        for (scale, shift) in [(1e-9, 0.0), (0.003, 0.0), (1.0, 1e8), (7e12, 0.0)] {
            let cloud = Cloud::new(inliers.iter().map(|x| x * scale + shift).collect(), 2).unwrap();
            let graph = Mapper::new().run(&cloud).unwrap();
            assert_eq!((graph.betti_numbers(), graph.messages()), (&[1, 1][..], &[][..]), "{points} at {scale}");
        }
    }
}

fn line(points: usize) -> Cloud {
    Cloud::new((0..points).map(|x| x as f64).collect(), 1).unwrap()
}

#[test]
fn nodes_follow_the_order_of_their_labels() {
    let order = |labels: &[&str]| {
        let graph = Mapper::new().labels(labels).run(&line(labels.len())).unwrap();
        graph.nodes().iter().map(|node| format!("{}{:?}", node.label(), node.rows())).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(order(&["10", "9", "-2", "9.0", "0.5", "-1.0"]), "-2[2] 0.5[4] 9[1, 3] 10[0]");
    assert_eq!(order(&["10", "b", "9", "B", "-1"]), "10[0] 9[2] B[3] b[1]");
    assert_eq!(order(&["9007199254740993", "9007199254740992"]), "9007199254740992[1] 9007199254740993[0]");
}

#[test]
fn a_mass_is_the_weight_that_moves_a_face() {
    // One of the eight points lies next to the first cluster.
    let mapper = Mapper::new().labels([0, 1, 1, 1, 1, 1, 1, 1]).pixel_size(1.0).step(1.0);
    let first = |mass: &str| spans(&mapper.clone().mass(mass.parse().unwrap()).run(&line(8)).unwrap())[0][0];
    assert_eq!((first("0.125"), first("0.126")), ((0, 2), (0, 1)));
}

#[test]
fn impossible_clusterings_are_refused() {
    let error = |mapper: Mapper| mapper.run(&Cloud::new(vec![1.0, 1.0, 2.0], 1).unwrap()).unwrap_err();
    assert!(error(Mapper::new().clusters(3)).to_string().contains("only 2 distinct points"));
    assert!(error(Mapper::new().labels([1, 2])).to_string().contains("2 labels for 3 rows"));
    assert_eq!(error(Mapper::new().labels([-1; 3])).kind(), ErrorKind::Input);
    assert_eq!(error(Mapper::new().labels([1; 3]).clusters(1)).kind(), ErrorKind::Usage);
}

#[test]
fn skipped_rows_keep_their_numbers() {
    let cloud = Reader::new().skip_invalid(true).read_from(&b"0,0\nNaN,1\n2,2\n3,3\n"[..], "table").unwrap();
    let graph = Mapper::new().labels(["a", "b", "-1", "c"]).run(&cloud).unwrap();
    assert_eq!((graph.nodes().len(), graph.nodes()[1].rows(), graph.noise_rows()), (2, &[3][..], &[2][..]));
    assert_eq!(text(&graph, Export::Csv), "row,node,label\n0,0,a\n1,,\n2,-1,-1\n3,1,c\n");
}

/// Three pixels that touch at a corner and do not grow. The labels need escaping in every format.
fn corner(color: &str) -> MapperGraph {
    let cloud = Cloud::new(vec![0.25, 0.5, 0.75, 0.5, 1.5, 0.5, 0.5, 1.5], 2).unwrap();
    let cloud = cloud.with_attribute(Column::from_numbers("heat", vec![1.0, 2.0, f64::NAN, 7.0])).unwrap();
    let cloud =
        cloud.with_attribute(Column::from_texts("kind", ["v", "u", "v", "<w>"].map(Into::into).into())).unwrap();
    let mapper = Mapper::new().labels(["a&b", "a&b", "c\"d", "e\\,f"]).pixel_size(1.0).color(color);
    mapper.triangles(true).run(&cloud).unwrap()
}

#[test]
fn a_colour_is_the_mean_or_the_commonest_value() {
    let colors = |column: &str| {
        let document: Value = serde_json::from_str(&text(&corner(column), Export::Json)).unwrap();
        (0..3).map(|node| document["nodes"][node]["color"].clone()).collect::<Value>()
    };
    assert_eq!(colors("heat"), json!([1.5, null, 7.0]));
    assert_eq!(colors("kind"), json!(["u", "v", "<w>"]));
    assert_eq!(colors("y"), json!([0.5, 0.5, 1.5]));
}

#[test]
fn graphml_declares_and_escapes_its_data() {
    let xml = text(&corner("kind"), Export::GraphMl);
    for key in xml.split("<data key=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(xml.contains(&format!("<key id=\"{key}\"")), "{key}");
    }
    assert_eq!((xml.matches("<node ").count(), xml.matches("<edge ").count()), (3, 3));
    let data = |(key, value): (&str, &str)| format!("<data key=\"{key}\">{value}</data>");
    let node = [("label", "a&#38;b"), ("points", "2"), ("covered", "2"), ("x", "0.5"), ("y", "0.5"), ("z", "0")];
    assert!(xml.contains(&format!("<node id=\"0\">{}", node.map(data).concat())));
    assert!(xml.contains(&[("lo", "0 1"), ("hi", "1 2"), ("value", "&#60;w&#62;"), ("rows", "3")].map(data).concat()));
    let edge = [("step", "0"), ("shared", "0"), ("jaccard", "0")].map(data).concat();
    assert!(xml.contains(&format!("<edge source=\"1\" target=\"2\">{edge}</edge>")));
}

#[test]
fn the_other_exports_hold_the_same_graph() {
    let graph = corner("heat");
    let dot = r#"
  0 [label="a&amp;b", points=2, covered=2, value="1.5"];
  1 [label="c\"d", points=1, covered=1];
  2 [label="e\\,f", points=1, covered=1, value="7.0"];
  0 -- 1 [step=0, shared=0, jaccard=0];
  0 -- 2 [step=0, shared=0, jaccard=0];
  1 -- 2 [step=0, shared=0, jaccard=0];
}
"#;
    assert!(text(&graph, Export::Dot).ends_with(dot));
    assert_eq!(text(&graph, Export::Csv), "row,node,label\n0,0,a&b\n1,0,a&b\n2,1,\"c\"\"d\"\n3,2,\"e\\,f\"\n");
    assert_eq!(text(&graph, Export::Obj), "v 0.5 0.5 0\nv 1.5 0.5 0\nv 0.5 1.5 0\nl 1 2\nl 1 3\nl 2 3\nf 1 2 3\n");
    let ply = text(&graph, Export::Ply);
    let elements: Vec<&str> = ply.lines().filter_map(|line| line.strip_prefix("element ")).collect();
    assert_eq!(elements, ["vertex 3", "face 1", "edge 3"]);
    assert!(ply.ends_with("end_header\n0.5 0.5 0\n1.5 0.5 0\n0.5 1.5 0\n3 0 1 2\n0 1\n0 2\n1 2\n"));
    assert_eq!(graph.write(Export::Pers, &mut Vec::new()).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_skeleton_is_in_the_coordinates_of_the_input() {
    let input = Example::Quadruped.generate(Some(1000), None, 0).unwrap();
    for normalization in [Normalization::None, Normalization::Standard, Normalization::Whiten] {
        let graph = Mapper::new()
            .run(&Frame::new().scale(100.0).normalize(normalization).apply(input.clone(), &Resources::new()).unwrap())
            .unwrap();
        for format in [Export::Obj, Export::Ply] {
            let reader = Reader::new().format(format.to_string().parse().unwrap());
            let skeleton = reader.read_from(text(&graph, format).as_bytes(), "skeleton").unwrap();
            assert_eq!(skeleton.len(), graph.nodes().len());
            for (id, node) in graph.nodes().iter().enumerate() {
                for (axis, x) in skeleton.point(id).iter().enumerate() {
                    let sum: f64 = node.rows().iter().map(|&row| input.point(row)[axis]).sum();
                    assert!((x - sum / node.rows().len() as f64).abs() < 1e-9, "{normalization} {format}");
                }
            }
        }
    }
}
