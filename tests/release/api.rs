//! The Rust API of the release. Most of this is checked by compiling it.

#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Read, Write};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use boxfilt_gpu::*;

fn _methods() {
    let _: fn(Vec<f64>, usize) -> Result<Cloud> = Cloud::new;
    let _: fn(Cloud, Vec<String>) -> Result<Cloud> = Cloud::with_axes;
    let _: fn(Cloud, Column) -> Result<Cloud> = Cloud::with_attribute;
    let _: fn(&Cloud) -> usize = Cloud::len;
    let _: fn(&Cloud) -> usize = Cloud::dimension;
    let _: fn(&Cloud) -> &[f64] = Cloud::coordinates;
    let _: fn(&Cloud, usize) -> &[f64] = Cloud::point;
    let _: fn(&Cloud) -> &[String] = Cloud::axes;
    let _: fn(&Cloud) -> &[Column] = Cloud::attributes;
    let _: fn(&Cloud) -> &[usize] = Cloud::skipped_rows;
    let _: fn(&Cloud, usize) -> usize = Cloud::row;
    let _: fn(&Cloud) -> &[String] = Cloud::notes;
    let _: fn(Cloud, f64, Normalization) -> Result<Cloud> = Cloud::transformed;

    let _: fn(&Column) -> &str = Column::name;
    let _: fn(&Column) -> Option<&[f64]> = Column::numbers;
    let _: fn(&Column) -> Option<&[String]> = Column::texts;

    let _: fn(f64, f64) -> Result<Bar> = Bar::new;
    let _: fn(Bar) -> f64 = Bar::birth;
    let _: fn(Bar) -> f64 = Bar::death;
    let _: fn(Bar) -> f64 = Bar::persistence;

    let _: fn(Vec<Vec<Bar>>) -> Diagram = Diagram::new;
    let _: fn(&Diagram) -> usize = Diagram::dimensions;
    let _: fn(&Diagram, usize) -> &[Bar] = Diagram::bars;
    let _: fn(&Diagram, usize) -> Reading = Diagram::reading;

    let _: fn(Metric, &[Bar], &[Bar]) -> Result<f64> = Metric::distance;
    let _: fn(Metric, &[&[Bar]]) -> Result<Vec<Vec<f64>>> = Metric::matrix;

    let _: fn(&Reading) -> usize = Reading::standing_out;
    let _: fn(&Reading) -> Option<f64> = Reading::ratio;
    let _: fn(&Reading) -> f64 = Reading::entropy;

    let _: fn(&Error) -> ErrorKind = Error::kind;

    let _: fn(Example) -> &'static str = Example::name;
    let _: fn(Example) -> &'static str = Example::description;
    let _: fn(Example) -> usize = Example::default_points;
    let _: fn(Example, Option<usize>, Option<f64>, u64) -> Result<Cloud> = Example::generate;

    let _: fn() -> Baseline = Baseline::rips;
    let _: fn(Baseline, usize) -> Baseline = Baseline::max_dimension;
    let _: fn(Baseline, usize) -> Baseline = Baseline::subsample;
    let _: fn(Baseline, u64) -> Baseline = Baseline::seed;
    let _: fn(Baseline, Resources) -> Baseline = Baseline::resources;
    let _: fn(&Baseline, &Cloud) -> Result<Persistence> = Baseline::run;

    let _: fn() -> BoxFiltration = BoxFiltration::new;
    let _: fn(BoxFiltration, Cover) -> BoxFiltration = BoxFiltration::cover;
    let _: fn(BoxFiltration, f64) -> BoxFiltration = BoxFiltration::pixel_size;
    let _: fn(BoxFiltration, Birth) -> BoxFiltration = BoxFiltration::birth;
    let _: fn(BoxFiltration, f64) -> BoxFiltration = BoxFiltration::step;
    let _: fn(BoxFiltration, u32) -> BoxFiltration = BoxFiltration::steps;
    let _: fn(BoxFiltration, usize) -> BoxFiltration = BoxFiltration::max_dimension;
    let _: fn(BoxFiltration, Solver) -> BoxFiltration = BoxFiltration::solver;
    let _: fn(BoxFiltration, u32) -> BoxFiltration = BoxFiltration::k_optimal;
    let _: fn(BoxFiltration, Complex) -> BoxFiltration = BoxFiltration::complex;
    let _: fn(BoxFiltration, Resources) -> BoxFiltration = BoxFiltration::resources;
    let _: fn(&BoxFiltration, &Cloud) -> Result<Persistence> = BoxFiltration::run;

    let _: fn(&Boxes) -> Cover = Boxes::cover;
    let _: fn(&Boxes) -> f64 = Boxes::unit;
    let _: fn(&Boxes) -> usize = Boxes::pivots;
    let _: fn(&Boxes) -> Result<Vec<usize>> = Boxes::pivot_of_points;
    let _: fn(&Boxes, u32) -> f64 = Boxes::value;
    let _: fn(&Boxes) -> u32 = Boxes::last_step;
    let _: fn(&Boxes) -> u32 = Boxes::last_change;
    let _: fn(&Boxes, u32) -> Result<Vec<Bounds>> = Boxes::at;
    let _: fn(&Boxes, u32) -> Result<Nerve> = Boxes::nerve;

    let _: fn(Vec<Persistence>) -> Result<Comparison> = Comparison::new;
    let _: fn(&Comparison) -> &[Persistence] = Comparison::results;
    let _: fn(&Comparison, Export, &mut dyn Write) -> Result<()> = Comparison::write;

    let _: fn(&Feature) -> usize = Feature::dimension;
    let _: fn(&Feature) -> Bar = Feature::bar;
    let _: fn(&Feature) -> Option<&[f64]> = Feature::location;
    let _: fn(&Feature) -> &[usize] = Feature::rows;
    let _: fn(&Feature) -> &[Vec<f64>] = Feature::path;

    let _: fn(&Nerve) -> &[Option<u32>] = Nerve::births;
    let _: fn(&Nerve) -> &[(usize, usize, u32)] = Nerve::edges;

    let _: fn(&Persistence) -> &Cloud = Persistence::cloud;
    let _: fn(&Persistence) -> &[Run] = Persistence::runs;
    let _: fn(&Persistence) -> Backend = Persistence::backend;
    let _: fn(&Persistence) -> String = Persistence::description;
    let _: fn(&Persistence) -> &[String] = Persistence::notes;
    let _: fn(&Persistence) -> &Statistics = Persistence::statistics;
    let _: fn(&Persistence, usize) -> (usize, usize) = Persistence::consensus;
    let _: fn(Persistence, usize) -> Result<Persistence> = Persistence::with_features;
    let _: fn(&Persistence, Export, &mut dyn Write) -> Result<()> = Persistence::write;
    let _: fn(&Persistence, &mut dyn Write) -> Result<()> = Persistence::write_boxes;

    let _: fn(&Run) -> Filtration = Run::filtration;
    let _: fn(&Run) -> String = Run::label;
    let _: fn(&Run) -> &Diagram = Run::diagram;
    let _: fn(&Run) -> bool = Run::is_complete;
    let _: fn(&Run) -> Option<&Boxes> = Run::boxes;
    let _: fn(&Run, usize) -> Result<Vec<Feature>> = Run::features;

    let _: fn(&Bounds) -> &[f64] = Bounds::lo;
    let _: fn(&Bounds) -> &[f64] = Bounds::hi;
    let _: fn(&Bounds) -> Vec<f64> = Bounds::center;

    let _: fn(&Share) -> f64 = Share::value;

    let _: fn() -> Reader = Reader::new;
    let _: fn(Reader, bool) -> Reader = Reader::header;
    let _: fn(Reader, char) -> Reader = Reader::delimiter;
    let _: fn(Reader, char) -> Reader = Reader::decimal;
    let _: fn(Reader, Format) -> Reader = Reader::format;
    let _: fn(Reader, bool) -> Reader = Reader::skip_invalid;

    let _: fn() -> Mapper = Mapper::new;
    let _: fn(Mapper, usize) -> Mapper = Mapper::clusters;
    let _: fn(Mapper, u64) -> Mapper = Mapper::seed;
    let _: fn(Mapper, f64) -> Mapper = Mapper::pixel_size;
    let _: fn(Mapper, Share) -> Mapper = Mapper::alpha;
    let _: fn(Mapper, Share) -> Mapper = Mapper::mass;
    let _: fn(Mapper, f64) -> Mapper = Mapper::step;
    let _: fn(Mapper, u32) -> Mapper = Mapper::steps;
    let _: fn(Mapper, usize) -> Mapper = Mapper::min_shared;
    let _: fn(Mapper, bool) -> Mapper = Mapper::triangles;
    let _: fn(Mapper, Solver) -> Mapper = Mapper::solver;
    let _: fn(Mapper, u32) -> Mapper = Mapper::k_optimal;
    let _: fn(Mapper, Resources) -> Mapper = Mapper::resources;
    let _: fn(&Mapper, &Cloud) -> Result<MapperGraph> = Mapper::run;

    let _: fn(&MapperEdge) -> usize = MapperEdge::source;
    let _: fn(&MapperEdge) -> usize = MapperEdge::target;
    let _: fn(&MapperEdge) -> u32 = MapperEdge::step;
    let _: fn(&MapperEdge) -> usize = MapperEdge::shared;
    let _: fn(&MapperEdge) -> f64 = MapperEdge::jaccard;

    let _: fn(&MapperGraph) -> &Cloud = MapperGraph::cloud;
    let _: fn(&MapperGraph) -> &[MapperNode] = MapperGraph::nodes;
    let _: fn(&MapperGraph) -> &[MapperEdge] = MapperGraph::edges;
    let _: fn(&MapperGraph) -> Option<&[[usize; 3]]> = MapperGraph::triangles;
    let _: fn(&MapperGraph) -> &[usize] = MapperGraph::noise_rows;
    let _: fn(&MapperGraph) -> &[usize] = MapperGraph::betti_numbers;
    let _: fn(&MapperGraph) -> Backend = MapperGraph::backend;
    let _: fn(&MapperGraph) -> String = MapperGraph::description;
    let _: fn(&MapperGraph) -> &[String] = MapperGraph::notes;
    let _: fn(&MapperGraph) -> &Statistics = MapperGraph::statistics;
    let _: fn(&MapperGraph, Export, &mut dyn Write) -> Result<()> = MapperGraph::write;

    let _: fn(&MapperNode) -> &str = MapperNode::label;
    let _: fn(&MapperNode) -> &[usize] = MapperNode::rows;
    let _: fn(&MapperNode) -> usize = MapperNode::covered;
    let _: fn(&MapperNode) -> &[f64] = MapperNode::center;
    let _: fn(&MapperNode) -> &Bounds = MapperNode::bounds;

    let _: fn() -> Resources = Resources::new;
    let _: fn(Resources, Backend) -> Resources = Resources::backend;
    let _: fn(Resources, usize) -> Resources = Resources::threads;
    let _: fn(Resources, u64) -> Resources = Resources::max_memory;

    let _: fn(&Statistics) -> &[(Stage, Duration)] = Statistics::times;
    let _: fn(&Statistics) -> u64 = Statistics::boxes;
    let _: fn(&Statistics) -> u64 = Statistics::lp_solves;
    let _: fn(&Statistics) -> u64 = Statistics::bytes_moved;
    let _: fn(&Statistics) -> Option<Duration> = Statistics::shader_time;
}

#[cfg(feature = "gpu")]
fn _adapters() {
    let _: fn() -> Vec<Adapter> = adapters;
    let _: fn(&Adapter) -> &str = Adapter::name;
    let _: fn(&Adapter) -> &str = Adapter::api;
    let _: fn(&Adapter) -> &str = Adapter::driver;
    let _: fn(&Adapter) -> bool = Adapter::is_software;
}

fn _generic_methods(path: impl AsRef<Path>, text: impl Into<String> + Clone, source: impl Read) -> Result<()> {
    let (path, shares) = (&path, || std::iter::empty::<Share>());
    let _: Export = Export::of_path(path, Persistence::EXPORTS)?;
    let _: Resources = Resources::new().on_progress(|_: Stage, _: f64| ()).cancel_when(|| false);
    let _: Vec<(String, Diagram)> = Diagram::load(path)?;
    let _: Vec<String> = read_labels(path, 1usize)?;
    let _: [Column; 2] = [Column::from_numbers(text.clone(), vec![0.0]), Column::from_texts(text.clone(), vec![])];
    let reader: Reader = Reader::new().columns(std::iter::once(text.clone())).array(text.clone());
    let clouds: [Cloud; 2] = [reader.read(path)?, reader.read_from(source, "name")?];
    let _: Baseline = Baseline::dtm(shares());
    let result: Persistence = BoxFiltration::new().alphas(shares()).masses(shares()).run(&clouds[0])?;
    result.save(path)?;
    let comparison = Comparison::new(vec![result])?;
    let _: Vec<&Run> = comparison.runs().collect();
    comparison.save(path)?;
    Mapper::new().labels(0..1).color(text).run(&clouds[1])?.save(path)?;
    let _: (Share, Error) = (Share::try_from(0.5)?, std::io::Error::other("").into());
    save_with(path, |_: &mut dyn Write| Ok(()))
}

fn _traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn comparable<T: PartialEq>() {}
    fn copied<T: Copy + PartialEq>() {}
    fn default<T: Default>() {}
    fn error<T: std::error::Error + Clone + Send + Sync>() {}
    shared::<Cloud>();
    shared::<Baseline>();
    shared::<BoxFiltration>();
    shared::<Boxes>();
    shared::<Comparison>();
    shared::<Persistence>();
    shared::<Run>();
    shared::<Reader>();
    shared::<Mapper>();
    shared::<MapperGraph>();
    shared::<Resources>();
    shared::<Statistics>();
    let _ = (shared::<Column>(), comparable::<Column>());
    let _ = (shared::<Diagram>(), comparable::<Diagram>());
    let _ = (shared::<Feature>(), comparable::<Feature>());
    let _ = (shared::<Nerve>(), comparable::<Nerve>());
    let _ = (shared::<Bounds>(), comparable::<Bounds>());
    let _ = (shared::<Share>(), comparable::<Share>());
    let _ = (shared::<MapperNode>(), comparable::<MapperNode>());
    copied::<Bar>();
    copied::<Metric>();
    copied::<Reading>();
    copied::<ErrorKind>();
    copied::<MapperEdge>();
    default::<BoxFiltration>();
    default::<Mapper>();
    default::<Reader>();
    default::<Resources>();
    default::<Statistics>();
    default::<Normalization>();
    error::<Error>();
    use ErrorKind::*;
    let _ = [Input, Usage, Limit, Gpu, Output, ClosedPipe, Cancelled, Internal];
    let _ = [Metric::Bottleneck, Metric::Wasserstein(1.0)];
}

#[track_caller]
fn named<T: FromStr<Err = Error> + Display + Debug + Copy + Eq + Hash>(choices: &[T], names: &str) {
    assert_eq!(choices.iter().map(T::to_string).collect::<Vec<_>>().join(" "), names);
    assert_eq!(names.split(' ').map(|name| name.parse().unwrap()).collect::<Vec<T>>(), choices);
}

#[test]
fn choices_keep_their_names() {
    named(&[Cover::Pixel, Cover::Point], "pixel point");
    named(&[Birth::Pivot, Birth::Grown], "pivot grown");
    named(&[Backend::Auto, Backend::Gpu, Backend::Cpu], "auto gpu cpu");
    named(&[Solver::Auto, Solver::Lp, Solver::Direct, Solver::FullLp], "auto lp direct full-lp");
    named(&[Complex::Auto, Complex::Flag, Complex::Cubical], "auto flag cubical");
    named(&[Filtration::Box, Filtration::Rips, Filtration::Dtm], "box rips dtm");
    named(
        &[Stage::Cover, Stage::Clustering, Stage::StartUp, Stage::Growth, Stage::Nerve, Stage::Persistence],
        "cover clustering start-up growth nerve persistence",
    );
    named(
        &[
            Export::Json,
            Export::Csv,
            Export::Pers,
            Export::Html,
            Export::Svg,
            Export::Png,
            Export::GraphMl,
            Export::Dot,
            Export::Obj,
            Export::Ply,
        ],
        "json csv pers html svg png graphml dot obj ply",
    );
    named(&[Normalization::None, Normalization::Standard, Normalization::Whiten], "none standard whiten");
    named(
        &[Format::Table, Format::Npy, Format::Npz, Format::Ply, Format::Obj, Format::Off, Format::Stl, Format::Xyz],
        "table npy npz ply obj off stl xyz",
    );
    named(
        &[
            Example::NoisyCircle,
            Example::NoisyEllipse,
            Example::CentralCluster,
            Example::ConcentricCircles,
            Example::Ring,
            Example::Torus,
            Example::Sphere,
            Example::Quadruped,
            Example::Loop10d,
        ],
        "noisy-circle noisy-ellipse central-cluster concentric-circles ring torus sphere quadruped loop-10d",
    );
}

#[test]
fn results_keep_their_formats() {
    let offers =
        |offered: &[Export], names: &str| names.split(' ').all(|name| offered.contains(&name.parse().unwrap()));
    assert!(offers(Persistence::EXPORTS, "json csv pers html svg png"));
    assert!(offers(MapperGraph::EXPORTS, "json graphml dot csv obj ply html svg png"));
    assert!(Example::ALL.len() >= 9);
}
