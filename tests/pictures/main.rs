//! Pages and figures, as files. `tests/pages` tries the pages in a browser.

mod figures;
mod pages;
mod traces;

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
