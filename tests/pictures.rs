//! Pages and figures, as files. `tests/pages` tries the pages in a browser.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use boxfilt_gpu::{
    Baseline, BoxFiltration, Cloud, Column, Comparison, Cover, Example, Export, Frame, Mapper, MapperGraph,
    Normalization, Persistence, Resources, Result, Shape, ShapeSearch, Share, Solver, Stage,
};
use roxmltree::Document;
use serde_json::Value;

const LABELS: [&str; 8] =
    ["</script><img src=x>", "<!--<script>", "a&b \"c\" it's", "{{data}}", "]]>", "猫é", "=1+1", "nul\0\u{ffff}"];

trait Drawn {
    fn draw(&self, format: Export, out: &mut Vec<u8>) -> Result<()>;

    fn bytes(&self, format: Export) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.draw(format, &mut bytes).unwrap();
        bytes
    }

    fn text(&self, format: Export) -> String {
        String::from_utf8(self.bytes(format)).unwrap()
    }

    /// The texts of the figure, which must be well formed and hold only finite numbers.
    fn labels(&self) -> Vec<String> {
        let svg = self.text(Export::Svg);
        let document = Document::parse(&svg).unwrap();
        for attribute in document.descendants().flat_map(|node| node.attributes()) {
            assert!(!attribute.value().contains("NaN") && !attribute.value().contains("inf"), "{attribute:?}");
        }
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        texts.map(|node| node.text().unwrap_or_default().to_owned()).collect()
    }

    fn shows(&self, wanted: &[&str]) {
        let labels = self.labels();
        for label in wanted {
            assert!(labels.iter().any(|shown| shown == label), "{label:?} is not among {labels:?}");
        }
    }

    /// What the page hands to its scripts, read as far as a browser would.
    fn data(&self) -> Value {
        let page = self.text(Export::Html);
        let start = page.split_once("type=\"application/json\">").unwrap().1;
        serde_json::from_str(start.split_once("</script").unwrap().0).unwrap()
    }
}

macro_rules! drawn {
    ($($result:ty),*) => {$(
        impl Drawn for $result {
            fn draw(&self, format: Export, out: &mut Vec<u8>) -> Result<()> {
                self.write(format, out)
            }
        }
    )*};
}
drawn!(Persistence, Comparison, MapperGraph, Shape);

fn shares(list: &str) -> Vec<Share> {
    list.split(',').map(|share| share.parse().unwrap()).collect()
}

fn example(example: Example, points: usize) -> Cloud {
    example.generate(Some(points), None, 0).unwrap()
}

fn run(cloud: &Cloud) -> Persistence {
    BoxFiltration::new().run(cloud).unwrap()
}

fn comparison(cloud: &Cloud) -> Comparison {
    let baselines = [Baseline::rips(), Baseline::dtm(shares("0.2"))].map(|baseline| baseline.run(cloud).unwrap());
    Comparison::new([run(cloud)].into_iter().chain(baselines).collect()).unwrap()
}

/// A node for each point, coloured by the column `c`.
fn coloured(column: Column, points: usize) -> MapperGraph {
    let cloud = example(Example::NoisyCircle, points).with_attribute(column).unwrap();
    Mapper::new().labels(0..points).color("c").run(&cloud).unwrap()
}

#[test]
fn the_bytes_are_the_same_on_every_run() {
    let all = |threads| -> [Box<dyn Drawn>; 3] {
        let resources = || Resources::new().threads(threads);
        [
            Box::new(BoxFiltration::new().resources(resources()).run(&example(Example::NoisyCircle, 60)).unwrap()),
            Box::new(comparison(&example(Example::Torus, 60))),
            Box::new(Mapper::new().resources(resources()).run(&example(Example::Quadruped, 30_000)).unwrap()),
        ]
    };
    for (first, second) in all(1).iter().zip(all(3)) {
        for format in [Export::Html, Export::Svg].into_iter().chain(cfg!(feature = "png").then_some(Export::Png)) {
            assert!(first.bytes(format) == second.bytes(format), "{format}");
        }
    }
}

#[test]
fn a_figure_does_not_depend_on_the_solver() {
    let cloud = example(Example::NoisyCircle, 30);
    let figure = |solver| BoxFiltration::new().pixel_size(10.0).solver(solver).run(&cloud).unwrap().text(Export::Svg);
    assert_eq!(figure(Solver::Lp), figure(Solver::Direct));
}

#[cfg(feature = "png")]
#[test]
fn a_png_has_a_white_ground_with_colour_and_text() {
    let bytes = run(&example(Example::NoisyCircle, 60)).bytes(Export::Png);
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert_eq!(frame.width, 2116);
    let (pixels, _) = pixels.as_chunks::<4>();
    assert!(pixels.iter().all(|pixel| pixel[3] == 255));
    assert_eq!(pixels[0], [255; 4]);
    assert!(pixels.contains(&[0x00, 0x72, 0xb2, 255]));
    // Only the headings lie above the plots.
    assert!(pixels[..50 * 2116].iter().filter(|pixel| pixel[0] < 100).count() > 500);
}

#[cfg(not(feature = "png"))]
#[test]
fn a_build_without_png_says_so() {
    let error = run(&example(Example::NoisyCircle, 20)).draw(Export::Png, &mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), boxfilt_gpu::ErrorKind::Usage);
    assert!(error.to_string().contains("feature `png`"));
}

#[test]
fn repeated_bars_show_their_count_and_endless_ones_sit_on_the_marked_line() {
    let cloud = Cloud::new(vec![0.0, 3.0, 6.0, 9.0], 1).unwrap();
    let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(shares("0.9")).run(&cloud).unwrap();
    assert_eq!(result.labels().iter().filter(|label| *label == "×3").count(), 2);
    result.shows(&["birth", "death", "∞", "H₀: 4", "At 4: H₀ [0, 4) ×3 dead", "4 boxes, with 5 edges"]);

    let svg = result.text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let title = document.descendants().find(|node| node.text() == Some("H₀ [0, ∞)")).unwrap();
    let height = title.next_sibling_element().unwrap().attribute("cy").unwrap();
    let line = document.descendants().find(|node| node.has_attribute("stroke-dasharray")).unwrap();
    assert!(line.attribute("d").unwrap().contains(&format!(" {height}H")));
}

#[test]
fn sweeps_and_comparisons_have_a_diagram_for_each_run() {
    let cloud = example(Example::NoisyCircle, 60);
    let sweep = BoxFiltration::new().alphas(shares("0.2,0.5")).run(&cloud).unwrap();
    sweep.shows(&["Box, α = 0.2", "Box, α = 0.5"]);
    assert_eq!(sweep.data()["runs"][0]["top"], sweep.data()["runs"][1]["top"]);
    comparison(&cloud).shows(&["Box, mass = 0.03", "Rips", "DTM, mass = 0.2"]);
    BoxFiltration::new().alphas(shares("0.2")).steps(2).run(&cloud).unwrap().shows(&["Box, α = 0.2, stopped early"]);
}

#[test]
fn labels_stay_text() {
    let texts = Column::from_texts("c", LABELS.map(String::from).to_vec());
    let axes = vec![LABELS[0].to_owned(), LABELS[3].to_owned()];
    let cloud = example(Example::NoisyCircle, LABELS.len()).with_axes(axes).unwrap().with_attribute(texts).unwrap();
    let graph = Mapper::new().labels(LABELS).color("c").run(&cloud).unwrap();
    graph.shows(&LABELS[..7]);
    run(&cloud).shows(&[LABELS[0], LABELS[3]]);
    for drawn in [&graph as &dyn Drawn, &run(&cloud)] {
        let page = drawn.text(Export::Html);
        assert_eq!([page.matches("<script").count(), page.matches("<img").count()], [2, 0]);
        assert_eq!(drawn.data()["space"]["axes"][1]["name"], LABELS[3]);
    }
    let data = graph.data();
    let formula = data["graphs"][0]["nodes"].as_array().unwrap().iter().find(|node| node["label"] == "=1+1").unwrap();
    assert_eq!(formula["fields"], format!("{},\"'=1+1\"", formula["id"]));
}

#[test]
fn one_point_and_an_empty_diagram_draw() {
    let cloud = Cloud::new(vec![1.0, 2.0], 2).unwrap();
    run(&cloud).shows(&["1 point", "H₀: 1"]);
    comparison(&cloud).shows(&["Rips", "H₁: 0"]);
    Mapper::new().run(&cloud).unwrap().shows(&["rows", "1"]);
    ShapeSearch::new().run(&cloud).unwrap().shows(&["1 point"]);
    let empty = BoxFiltration::new().masses(shares("0.5")).run(&cloud).unwrap();
    empty.shows(&["no bars", "H₀: 0"]);
    assert_eq!(empty.data()["runs"][0]["bars"], Value::Array(Vec::new()));
}

#[test]
fn constant_missing_and_countless_colours_have_a_legend() {
    let constant = coloured(Column::from_numbers("c", vec![7.25; 5]), 5);
    constant.shows(&["c", "7.25"]);
    assert_eq!(constant.data()["graphs"][0]["colourings"][0]["colours"], Value::from(vec!["#21918c"; 5]));
    coloured(Column::from_numbers("c", vec![f64::NAN; 3]), 3).shows(&["missing"]);
    coloured(Column::from_numbers("c", vec![-1e308, f64::NAN, 1e308]), 3).shows(&["−1e308", "0", "missing"]);
    coloured(Column::from_texts("c", (10..40).map(|k| format!("k{k}")).collect()), 30).shows(&["k10", "20 others"]);
}

#[test]
fn the_first_view_suits_the_dimension() {
    let view = |cloud: &Cloud| {
        let graph = Mapper::new().pixel_size(10.0).run(cloud).unwrap();
        let is_flat = graph.labels().iter().any(|label| label.contains("laid out flat"));
        assert_eq!([is_flat, !graph.labels().contains(&cloud.axes()[0])], [cloud.dimension() > 3; 2]);
        BoxFiltration::new().step(10.0).run(cloud).unwrap().shows(&[&cloud.axes()[0]]);
        serde_json::from_value::<Vec<usize>>(graph.data()["space"]["view"].take()).unwrap()
    };
    assert_eq!(view(&Cloud::new(vec![0.0, 1.0, 5.0], 1).unwrap()), [0]);
    assert_eq!(view(&example(Example::Loop10d, 50)), [0, 1]);
    // The animal faces along x with z up; turned, it faces along z with y up.
    let animal = example(Example::Quadruped, 80);
    assert_eq!(view(&animal), [0, 2, 1]);
    let turned = animal.coordinates().chunks(3).flat_map(|p| [p[1], p[2], p[0]]).collect();
    assert_eq!(view(&Cloud::new(turned, 3).unwrap()), [2, 1, 0]);
}

#[test]
fn axes_are_in_the_data_s_units_at_any_magnitude() {
    let moved = |scale: f64, shift: f64| {
        let circle = example(Example::NoisyCircle, 30);
        Cloud::new(circle.coordinates().iter().map(|x| x * scale + shift).collect(), 2).unwrap()
    };
    for (cloud, title) in
        [(moved(1e200, 0.0), "x (×1e201)"), (moved(1e-200, 0.0), "x (×1e-199)"), (moved(1.0, 1e9), "x − 1000000000")]
    {
        comparison(&cloud).shows(&[title]);
        Mapper::new().run(&cloud).unwrap().shows(&[title]);
    }
}

#[test]
fn a_large_graph_says_what_it_leaves_out() {
    let cloud = Cloud::new((0..2100).map(|k| f64::from(k) * 10.0).collect(), 1).unwrap();
    let graph = Mapper::new().labels(0..2100).pixel_size(1.0).run(&cloud).unwrap();
    assert_eq!(graph.data()["graphs"][0]["nodes"].as_array().unwrap().len(), 2000);
    assert!(graph.text(Export::Html).contains("the 2,000 largest of 2,100 nodes"));
    assert!(graph.labels().iter().any(|label| label.starts_with("the 2,000 largest of 2,100 nodes")));
}

#[test]
fn pages_of_large_clouds_are_small_and_say_how_they_were_thinned() {
    let cloud = example(Example::Ring, 200_000);
    let result = BoxFiltration::new().pixel_size(4.0).masses(shares("0.025")).run(&cloud).unwrap();
    let graph = Mapper::new().clusters(40).run(&cloud).unwrap();
    let pages = [result.text(Export::Html), graph.text(Export::Html)];
    for page in &pages {
        assert!(page.len() < 3_000_000, "{} bytes", page.len());
        assert!(page.contains("Drawn: 50,000 of 200,000 points"));
    }
    assert_eq!(graph.data()["graphs"][0]["rows"].as_array().unwrap().len(), 40);
    result.shows(&["12,000 of 200,000 points, 1 loop"]);
}

#[test]
fn a_trace_lies_on_the_ring_in_the_input_s_coordinates() {
    let ring = example(Example::Ring, 15_000);
    let near_the_ring = |curve: &[Vec<f64>]| {
        curve.iter().filter(|point| (point[0].hypot(point[1]) - 100.0).abs() < 5.0).count() as f64 / curve.len() as f64
    };
    let loop_of = |result: Persistence| result.runs()[0].features(1).unwrap().pop().unwrap();
    let boxes = |cloud: &Cloud| loop_of(BoxFiltration::new().masses(shares("0.025")).run(cloud).unwrap());
    let plain = boxes(&ring);
    assert!(near_the_ring(plain.path()) < 0.5);
    let dtm = loop_of(Baseline::dtm(shares("0.05")).subsample(250).run(&ring).unwrap());
    for feature in [
        plain,
        boxes(&Frame::new().scale(3.0).normalize(Normalization::Standard).apply(ring, &Resources::new()).unwrap()),
        dtm,
    ] {
        let trace = feature.trace();
        assert_eq!(trace.first(), trace.last());
        assert!(near_the_ring(trace) >= 0.9, "{}", near_the_ring(trace));
        let turn = |ends: &[Vec<f64>]| {
            let ([a, b], [c, d]) = ([ends[0][0], ends[0][1]], [ends[1][0], ends[1][1]]);
            (a * d - b * c).atan2(a * c + b * d) / std::f64::consts::TAU
        };
        assert!((trace.windows(2).map(turn).sum::<f64>().abs() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_trace_leaves_the_faint_edge_of_its_hole_for_the_dense_points() {
    let pixels: Vec<[f64; 2]> = (0..101 * 101).map(|at| [at / 101 - 50, at % 101 - 50].map(f64::from)).collect();
    let cloud = Cloud::new(pixels.concat(), 2).unwrap();
    // A blurred ring, and a broad one whose edge is dense enough to go round on.
    for width in [4.0, 7.0] {
        let light = |[x, y]: &[f64; 2]| (200.0 * (-((x.hypot(*y) - 35.0) / width).powi(2)).exp()).floor();
        let ring = cloud.clone().with_weights(&pixels.iter().map(light).collect::<Vec<_>>()).unwrap();
        let result = BoxFiltration::new().pixel_size(1.0).alphas(shares("0.2")).run(&ring).unwrap();
        let feature = result.runs()[0].features(1).unwrap().pop().unwrap();
        let radius = |curve: &[Vec<f64>]| curve.iter().map(|p| p[0].hypot(p[1])).sum::<f64>() / curve.len() as f64;
        let (path, trace) = (radius(feature.path()), radius(feature.trace()));
        assert!(path < 29.0 && trace > 35.0 - width / 2.0, "{path} and {trace}");
    }
}

#[test]
fn a_sweep_s_page_locates_few_bars_of_each_run() {
    let sweep = BoxFiltration::new().masses(shares("0.01,0.015,0.02,0.025,0.03")).pixel_size(4.0);
    for run in sweep.run(&example(Example::Ring, 5000)).unwrap().data()["runs"].as_array().unwrap() {
        let loops = run["bars"].as_array().unwrap().iter().filter(|bar| bar["dimension"] == 1);
        assert!((1..=2).contains(&loops.map(|bar| bar["features"].as_array().unwrap().len()).sum::<usize>()));
    }
}

#[test]
fn bars_that_are_cut_short_and_stand_out_have_a_dashed_ring() {
    let cloud = Cloud::new(vec![0.0, 1.0, 100.0, 101.0, 200.0, 201.0], 1).unwrap();
    let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(shares("0.9")).steps(4).run(&cloud).unwrap();
    result.shows(&["At 0: H₀ [0, ∞) ×3 alive"]);
    assert!(result.text(Export::Svg).contains("stroke-dasharray='3 2'"));
}

#[test]
fn a_skeleton_s_figure_names_its_lens_and_lists_each_colour_once() {
    let rods = (0..1200)
        .flat_map(|at| [at / 100 % 4 * 200 + at % 100, [0, 200, 470][at as usize / 400]].map(f64::from))
        .collect();
    let graph = Mapper::new().lens("pca").run(&Cloud::new(rods, 2).unwrap()).unwrap();
    graph.shows(&["0, 10", "1, 11", "2 (piece)"]);
    assert!(graph.labels().iter().any(|label| label.starts_with("Skeleton along pca: 12 components")));
}

#[test]
fn a_picture_repeats_the_run_once_and_can_be_cancelled() {
    let (repeats, cancelled) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    let (counter, flag) = (repeats.clone(), cancelled.clone());
    let resources = Resources::new().cancel_when(move || flag.load(Relaxed)).on_progress(move |stage, done| {
        counter.fetch_add(usize::from(stage == Stage::Persistence && done == 0.0), Relaxed);
    });
    let filtration = BoxFiltration::new().masses(shares("0.025")).pixel_size(4.0).resources(resources);
    let result = filtration.run(&example(Example::Ring, 5000)).unwrap();
    let once = repeats.swap(0, Relaxed);
    assert!(once > 0);
    for format in [Export::Html, Export::Svg] {
        result.bytes(format);
        assert_eq!(repeats.swap(0, Relaxed), once);
    }
    let located = result.clone().with_features(3).unwrap();
    located.bytes(Export::Html);
    assert_eq!(repeats.load(Relaxed), once);
    cancelled.store(true, Relaxed);
    assert_eq!(result.draw(Export::Svg, &mut Vec::new()).unwrap_err().kind(), boxfilt_gpu::ErrorKind::Cancelled);
}

#[cfg(feature = "png")]
#[test]
fn a_png_takes_glyphs_from_the_system_and_warns_of_those_that_no_font_has() {
    use boxfilt_gpu::front_end::Drawn;

    let drawn = |name: &str, format| {
        let cloud = example(Example::NoisyCircle, 20).with_axes(vec![name.into(), "y".into()]).unwrap();
        Drawn::draw(&Mapper::new().run(&cloud).unwrap(), format, ToString::to_string).unwrap()
    };
    // Unicode assigns no character here.
    assert!(drawn("é\u{50000}", Export::Png).notes[0].to_string().contains("has empty boxes for"));
    assert_eq!([drawn("é\u{50000}", Export::Svg).notes, drawn("éλж", Export::Png).notes], [[], []]);
    // Empty boxes would all look the same.
    let (cat, dog) = (drawn("猫", Export::Png), drawn("狗", Export::Png));
    assert_eq!(cat.notes.is_empty(), cat.bytes != dog.bytes);
}

/// The least and greatest x and y of each rectangle of the union, in each panel.
fn unions(svg: &str) -> Vec<Vec<[f64; 4]>> {
    let rectangle = |path: &str| {
        let numbers: Vec<f64> = path.split([' ', 'H', 'V', 'z']).filter_map(|number| number.parse().ok()).collect();
        let [left, y0, right, y1, _] = numbers[..] else { return None };
        Some([left, right, y0.min(y1), y0.max(y1)])
    };
    let document = Document::parse(svg).unwrap();
    let paths = document.descendants().filter(|node| node.attribute("class") == Some("cells"));
    paths.map(|path| path.attribute("d").unwrap().split('M').filter_map(rectangle).collect()).collect()
}

#[test]
fn a_ring_in_a_solid_is_shown_closed_round_its_hole_and_then_filled() {
    for tilt in [0.0, 0.6] {
        let point = |at: i32| {
            let (turn, wobble) = (f64::from(at), |prime: i32| f64::from(at * prime % 97) / 97.0 - 0.5);
            let radius = 10.0 + wobble(31);
            [radius * turn.cos(), radius * turn.sin(), 3.0 * wobble(17).powi(3) / 0.125 + tilt * radius * turn.cos()]
        };
        let cloud = Cloud::new((0..600).flat_map(point).collect(), 3).unwrap();
        let result = BoxFiltration::new().alphas(shares("0.2")).pixel_size(0.5).run(&cloud).unwrap();
        let [_, alive, dead] = &unions(&result.text(Export::Svg))[..] else { panic!("three panels") };
        let covers = |cells: &[[f64; 4]], turn: f64, radius: f64| {
            let (x, y) = (202.0 + radius * turn.cos(), 168.0 + radius * turn.sin());
            cells.iter().any(|cell| (cell[0]..=cell[1]).contains(&x) && (cell[2]..=cell[3]).contains(&y))
        };
        for turn in (0..60).map(f64::from) {
            assert!((60..135).any(|radius| covers(alive, turn, radius.into())), "a gap at {turn}, tilted {tilt}");
            assert!(!covers(alive, turn, 30.0) && covers(dead, turn, 30.0), "at {turn}, tilted {tilt}");
        }
    }
}

#[test]
fn an_image_stays_below_its_cloud_when_that_is_scaled_or_normalised() {
    let text: String = (0..12)
        .map(|y| (0..20).map(|x| format!("{} ", 9 * u8::from(x * y % 3 == 1))).collect::<String>() + "\n")
        .collect();
    let image = boxfilt_gpu::Reader::new().image(true).read_from(std::io::Cursor::new(text), "a.txt").unwrap();
    for frame in [Frame::new().scale(0.5), Frame::new().normalize(Normalization::Standard)] {
        let result = run(&frame.apply(image.clone(), &Resources::new()).unwrap());
        assert!(result.text(Export::Svg).contains("class='image'"));
    }
}

#[test]
fn a_far_row_does_not_shrink_the_cloud_and_heavy_points_are_larger() {
    let mut coordinates = example(Example::NoisyCircle, 60).coordinates().to_vec();
    coordinates[0] = -99_999.0;
    let far = Cloud::new(coordinates, 2).unwrap();
    Baseline::rips().run(&far).unwrap().shows(&["150", "Beyond the axes: 1 far point."]);

    let weights: Vec<f64> = (0..60).map(|row| if row < 6 { 50.0 } else { 1.0 }).collect();
    let weighted = Mapper::new().run(&example(Example::NoisyCircle, 60).with_weights(&weights).unwrap()).unwrap();
    let svg = weighted.text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let dots = |wide: bool| {
        let is_wide = |node: &roxmltree::Node| node.attribute("stroke-width").map(|w| w.parse::<f64>().unwrap() > 5.0);
        let paths = document.descendants().filter(|node| is_wide(node) == Some(wide));
        paths.filter_map(|node| node.attribute("d")).map(|d| d.matches("h.01").count()).sum::<usize>()
    };
    assert_eq!([dots(true), dots(false)], [6, 54]);
}

#[test]
fn a_shape_s_figure_names_its_pieces_and_loops() {
    let ring = example(Example::Ring, 900);
    let beside = ring.coordinates().chunks(2).flat_map(|point| [point[0], point[1], point[0] + 400.0, point[1]]);
    let shape = ShapeSearch::new().run(&Cloud::new(beside.collect(), 2).unwrap()).unwrap();
    shape.shows(&[&shape.summary()[0], "piece 0", "piece 1", "loop 0", "loop 1", "birth"]);
}

#[test]
fn a_loop_s_number_lies_in_its_own_hole() {
    let on = |at: i32, radius: f64| {
        [f64::from(at).cos(), f64::from(at).sin()].map(|x| x * (radius + f64::from(at % 7) / 7.0))
    };
    let rings = (0..3000).flat_map(|at| on(at, if at < 1000 { 10.0 } else { 25.0 })).collect();
    let svg = ShapeSearch::new().run(&Cloud::new(rings, 2).unwrap()).unwrap().text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let badges: Vec<_> = document.descendants().filter(|node| node.attribute("rx") == Some("5")).collect();
    let [first, second] = badges[..] else { panic!("{} numbers", badges.len()) };
    assert_ne!(first.attribute("stroke"), second.attribute("stroke"));
    let apart = |axis| [first, second].map(|badge| badge.attribute(axis).unwrap().parse::<f64>().unwrap());
    let ([x0, x1], [y0, y1]) = (apart("x"), apart("y"));
    // On the figure, the rings have radii of about 53 and 130.
    assert!((60.0..120.0).contains(&(x0 - x1).hypot(y0 - y1)), "{x0} {y0} {x1} {y1}");
}
