//! Random clouds with whole coordinates, so that optima tie often, and the options to run them with.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{Backend, Birth, Bounds, BoxFiltration, Boxes, Cloud, Cover, Resources, Run, Share};

/// A box in the data's units: minus each lowest coordinate, and then each highest.
pub type Faces = Vec<i64>;

#[derive(Clone, Debug)]
pub struct Problem {
    pub points: Vec<Vec<i64>>,
    /// Pixels have size 1.
    pub cover: Cover,
    /// α, or the mass, as a fraction.
    pub share: (i64, i64),
    pub is_mass: bool,
    /// The step length, in halves.
    pub halves: i64,
    pub birth: Birth,
}

/// Clouds in a cube of side up to `span`. Half of them lie on its surface, which makes loops and voids.
pub fn problems(dimensions: RangeInclusive<usize>, span: i64, points: usize) -> impl Strategy<Value = Problem> {
    let clouds = (dimensions, span / 3..=span, any::<bool>()).prop_flat_map(move |(n, span, hollow)| {
        let point = (vec(0..=span, n), 0..2 * n, select(vec![1, 1, 1, 1, 2, 5])).prop_map(move |(mut x, f, copies)| {
            if hollow {
                x[f % n] = if f < n { 0 } else { span };
            }
            vec![x.iter().map(|x| x - 3).collect::<Vec<i64>>(); copies]
        });
        vec(point, 1..=points).prop_map(|copies| copies.concat())
    });
    let alphas =
        [(0, 1), (1, 20), (1, 10), (1, 5), (1, 4), (3, 10), (1, 3), (2, 5), (1, 2), (4, 7), (3, 5), (2, 3), (1, 1)];
    let shares = prop_oneof![
        4 => select(alphas.to_vec()).prop_map(|alpha| (alpha, false)),
        1 => (1..100i64).prop_map(|hundredths| ((hundredths, 100), false)),
        1 => (0..30i64).prop_map(|hundredths| ((hundredths, 100), true)),
    ];
    let (covers, births) = (select(vec![Cover::Pixel, Cover::Point]), select(vec![Birth::Pivot, Birth::Grown]));
    (clouds, covers, shares, select(vec![1, 2, 2, 2, 3, 5]), births).prop_map(
        |(points, cover, (share, is_mass), halves, birth)| Problem { points, cover, share, is_mass, halves, birth },
    )
}

/// The same, but some are spread thinly over a fine lattice, and some have a far outlier.
pub fn varied(dimensions: RangeInclusive<usize>, span: i64, points: usize) -> impl Strategy<Value = Problem> {
    (problems(dimensions, span, points), 0..5usize).prop_map(|(mut problem, kind)| {
        if kind < 2 {
            let stretch = [7, 100_003][kind];
            let jitter = (0..).map(|i: i64| i * i * 7919 % (stretch / 2));
            problem.points.iter_mut().flatten().zip(jitter).for_each(|(x, jitter)| *x = *x * stretch + jitter);
            problem.halves *= stretch;
        } else if kind == 2 {
            problem.points[0][0] += 150;
        }
        problem
    })
}

/// Volumes with most of their pixels occupied, and masses that leave many shells of them outside a box.
pub fn volumes(span: i64) -> impl Strategy<Value = Problem> {
    let count = (span as usize + 1).pow(3);
    (vec(vec(0..=span, 3), count / 2..=count), 6..16i64, problems(3..=3, span, 30)).prop_map(
        |(points, hundredths, mut problem)| {
            problem.points.extend(points.iter().map(|point| point.iter().map(|x| x - 3).collect()));
            Problem { cover: Cover::Pixel, share: (hundredths, 100), is_mass: true, ..problem }
        },
    )
}

/// Planar clouds near a circle, whose boxes grow enough to close it.
pub fn rings(points: usize) -> impl Strategy<Value = Problem> {
    (vec((0.0..1.0f64, 9.0..13.0f64), points / 2..=points), 2..7i64, problems(2..=2, 9, 2)).prop_map(
        |(polar, tenths, mut problem)| {
            for (place, (jitter, radius)) in polar.iter().enumerate() {
                let (sine, cosine) = (std::f64::consts::TAU * (place as f64 + jitter) / polar.len() as f64).sin_cos();
                problem.points.push(vec![(radius * cosine) as i64, (radius * sine) as i64]);
            }
            Problem { share: (tenths, 10), is_mass: false, ..problem }
        },
    )
}

pub fn faces(bounds: &Bounds) -> Faces {
    bounds.lo().iter().map(|lo| -lo).chain(bounds.hi().iter().copied()).map(|x| x as i64).collect()
}

pub fn boxes_at(run: &Run, step: u32) -> Vec<Faces> {
    run.boxes().unwrap().at(step).unwrap().iter().map(faces).collect()
}

/// Each pivot's box at step 0 and at every change.
pub fn histories(run: &Run) -> Vec<Vec<(u32, Faces)>> {
    let boxes: &Boxes = run.boxes().unwrap();
    let all = boxes.histories(&(0..boxes.pivots()).collect::<Vec<_>>(), u32::MAX).unwrap();
    all.iter().map(|history| history.iter().map(|(step, bounds)| (*step, faces(bounds))).collect()).collect()
}

impl Problem {
    pub fn dimension(&self) -> usize {
        self.points[0].len()
    }

    pub fn cloud(&self) -> Cloud {
        Cloud::new(self.points.iter().flatten().map(|&x| x as f64).collect(), self.dimension()).unwrap()
    }

    pub fn builder(&self) -> BoxFiltration {
        let share: Share = format!("{}/{}", self.share.0, self.share.1).parse().unwrap();
        let builder = BoxFiltration::new().cover(self.cover).step(self.halves as f64 / 2.0).birth(self.birth);
        let builder = if self.is_mass { builder.masses([share]) } else { builder.alphas([share]) };
        let builder = if self.cover == Cover::Pixel { builder.pixel_size(1.0) } else { builder };
        builder.max_dimension(2).resources(Resources::new().backend(Backend::Cpu))
    }

    pub fn run(&self, options: impl FnOnce(BoxFiltration) -> BoxFiltration) -> Run {
        options(self.builder()).run(&self.cloud()).unwrap().runs()[0].clone()
    }

    pub fn with_cover(self, cover: Cover) -> Self {
        Self { cover, ..self }
    }
}
