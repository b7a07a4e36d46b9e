//! Shapes that are known by construction, through the public interface. src/analysis/shape/rules.rs tests each rule,
//! and benches/shape_accuracy.py scores many more kinds.

mod answers;
mod features;
mod images;
mod rows;
mod series;

use std::f64::consts::TAU;

use boxfilt_gpu::{Backend, Cloud, Example, Resources, Shape, ShapeFeature, ShapeSearch};

/// Independent values in [0, 1): the same for the same index and stream.
fn uniform(index: usize, stream: u64) -> f64 {
    let mix = |z: u64| (z ^ z >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(mix(stream + 1) ^ index as u64))) >> 11) as f64 / (1u64 << 53) as f64
}

fn normal(index: usize, stream: u64) -> f64 {
    (-2.0 * (1.0 - uniform(index, stream)).ln()).sqrt() * (TAU * uniform(index, stream + 1_000)).cos()
}

fn cloud<const N: usize>(count: usize, jitter: f64, point: impl Fn(usize) -> [f64; N]) -> Cloud {
    let moved = |i: usize| point(i).into_iter().zip(100..).map(move |(x, axis)| x + jitter * normal(i, axis));
    Cloud::new((0..count).flat_map(moved).collect(), N).unwrap()
}

fn circle(turns: f64) -> [f64; 2] {
    [(TAU * turns).cos(), (TAU * turns).sin()]
}

/// At the angles of streams 0 and 1.
fn torus(i: usize) -> [f64; 3] {
    let ([x, y], [out, z]) = (circle(uniform(i, 0)), circle(uniform(i, 1)));
    [(1.0 + 0.45 * out) * x, (1.0 + 0.45 * out) * y, 0.45 * z]
}

fn ring(count: usize) -> Cloud {
    Example::Ring.generate(Some(count), None, 0).unwrap()
}

fn search() -> ShapeSearch {
    ShapeSearch::new().resources(Resources::new().backend(Backend::Cpu))
}

fn shape(cloud: &Cloud) -> Shape {
    search().run(cloud).unwrap()
}

fn first(shape: &Shape, dimension: usize) -> &ShapeFeature {
    shape.features().iter().find(|feature| feature.dimension() == dimension).unwrap()
}

fn is_near(value: f64, truth: f64, share: f64) -> bool {
    (value / truth - 1.0).abs() < share
}
