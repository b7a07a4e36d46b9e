//! A four-legged animal: the boundary of a union of capsules.

use std::array::from_fn;

use crate::base::random::Random;

type Vector = [f64; 3];

/// The ends of each capsule's axis, and its radius. The animal faces along x.
const PARTS: [(Vector, Vector, f64); 17] = [
    // Body, neck, head and muzzle.
    ([-19.0, 0.0, 48.0], [17.0, 0.0, 48.0], 11.5),
    ([20.0, 0.0, 52.0], [33.0, 0.0, 75.0], 4.5),
    ([34.0, 0.0, 78.0], [39.0, 0.0, 77.0], 6.0),
    ([39.0, 0.0, 76.0], [49.0, 0.0, 72.0], 3.5),
    // Ears.
    ([32.0, 3.0, 82.0], [30.0, 5.0, 88.0], 1.3),
    ([32.0, -3.0, 82.0], [30.0, -5.0, 88.0], 1.3),
    // Tail.
    ([-28.0, 0.0, 53.0], [-52.0, 0.0, 66.0], 2.0),
    // Legs, splayed and in mid-stride, so that boxes grown around them stay apart.
    ([17.0, 7.0, 44.0], [25.0, 14.0, 25.0], 4.0),
    ([25.0, 14.0, 25.0], [28.0, 17.0, 3.0], 3.0),
    ([17.0, -7.0, 44.0], [17.0, -14.0, 24.0], 4.0),
    ([17.0, -14.0, 24.0], [14.0, -17.0, 3.0], 3.0),
    ([-19.0, 7.0, 44.0], [-20.0, 14.0, 24.0], 4.5),
    ([-20.0, 14.0, 24.0], [-28.0, 17.0, 3.0], 3.0),
    ([-19.0, -7.0, 44.0], [-13.0, -14.0, 25.0], 4.5),
    ([-13.0, -14.0, 25.0], [-17.0, -17.0, 3.0], 3.0),
    // Chest and haunches.
    ([16.0, -2.0, 47.0], [16.0, 2.0, 47.0], 11.0),
    ([-19.0, -2.0, 48.0], [-19.0, 2.0, 48.0], 11.0),
];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

struct Capsule {
    start: Vector,
    direction: Vector,
    length: f64,
    radius: f64,
}

impl Capsule {
    /// The area over 2π.
    fn area(&self) -> f64 {
        self.radius * (self.length + 2.0 * self.radius)
    }

    fn contains(&self, point: Vector) -> bool {
        let offset = from_fn(|i| point[i] - self.start[i]);
        let along = dot(offset, self.direction).clamp(0.0, self.length);
        let across = from_fn(|i| offset[i] - along * self.direction[i]);
        dot(across, across) < self.radius * self.radius
    }

    fn draw(&self, random: &mut Random) -> Vector {
        let mut normal = random.sphere();
        let tilt = dot(normal, self.direction);
        let mut along = random.uniform(0.0, self.length + 2.0 * self.radius);
        if along < self.length {
            let across = from_fn(|i| normal[i] - tilt * self.direction[i]);
            normal = across.map(|x| x / dot(across, across).sqrt().max(f64::MIN_POSITIVE));
        } else {
            // The two caps make one sphere.
            along = if tilt > 0.0 { self.length } else { 0.0 };
        }
        from_fn(|i| self.start[i] + along * self.direction[i] + self.radius * normal[i])
    }
}

pub(super) struct Quadruped {
    capsules: [Capsule; PARTS.len()],
    cumulative_areas: [f64; PARTS.len()],
}

impl Quadruped {
    pub(super) fn new() -> Self {
        let capsules = PARTS.map(|(start, end, radius)| {
            let axis = from_fn(|i| end[i] - start[i]);
            let length = dot(axis, axis).sqrt();
            Capsule { start, direction: axis.map(|x| x / length), length, radius }
        });
        let cumulative_areas = from_fn(|last| capsules[..=last].iter().map(Capsule::area).sum());
        Self { capsules, cumulative_areas }
    }

    /// A point uniform by area. Points inside another capsule are drawn again, so there are no inner walls.
    pub(super) fn draw(&self, random: &mut Random) -> Vector {
        let last = PARTS.len() - 1;
        loop {
            let area = random.uniform(0.0, self.cumulative_areas[last]);
            let part = self.cumulative_areas[..last].partition_point(|&sum| sum <= area);
            let point = self.capsules[part].draw(random);
            if !self.capsules.iter().enumerate().any(|(other, capsule)| other != part && capsule.contains(point)) {
                return point;
            }
        }
    }
}
