//! How far the neighbourhood reaches at each step, in whole lattice units.

use super::{NEVER, RADIUS};
use crate::base::decimal::Decimal;

/// The step length against the lattice unit, as the exact ratio `a / b`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    pub length: Decimal,
    a: u128,
    b: u128,
    /// 1 where a site's centre lies half a unit inside its far face, as a pixel's does.
    half: u128,
}

impl Schedule {
    pub fn new(length: Decimal, unit: Decimal, pixels: bool) -> Self {
        let scaled =
            |x: Decimal, other: Decimal| u128::from(x.digits) * 10u128.pow((x.exponent - other.exponent).max(0) as u32);
        // Beyond these ratios one step reaches everything, or no step below `NEVER` reaches anything.
        let (a, b) = match length.value() / unit.value() {
            ..1e-10 => (1, 1 << 34),
            ..4e9 => (scaled(length, unit), scaled(unit, length)),
            _ => (1 << 32, 1),
        };
        Self { length, a, b, half: pixels.into() }
    }

    /// The greatest distance D of a site in the neighbourhood: the largest D with D − half/2 < step · a/b.
    pub fn reach(&self, step: u32) -> i32 {
        let bound = 2 * u128::from(step) * self.a + self.half * self.b;
        divide(bound.saturating_sub(1), 2 * self.b).min(2 * RADIUS as u128) as i32
    }

    /// The first step whose neighbourhood holds a site at this distance, or `NEVER` if it is out of range.
    pub fn arrival(&self, distance: i32) -> u32 {
        if distance <= 0 {
            return 0;
        }
        (divide((2 * distance as u128 - self.half) * self.b, 2 * self.a) + 1).min(NEVER.into()) as u32
    }

    /// The filtration value of a step.
    pub fn value(&self, step: u32) -> f64 {
        if step == NEVER { f64::INFINITY } else { self.length.times(step.into()) }
    }
}

/// Wide division is slow, and everyday lengths do not need it.
#[inline]
fn divide(top: u128, bottom: u128) -> u128 {
    if (top | bottom) >> 64 == 0 { (top as u64 / bottom as u64).into() } else { top / bottom }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbourhoods_are_open() {
        let length = |x| Decimal::length(x, "").unwrap();
        let points = Schedule::new(length(0.3), length(0.1), false);
        assert_eq!([0, 1, 2].map(|j| points.reach(j)), [0, 2, 5]);
        let pixels = Schedule::new(length(3.0), length(2.0), true);
        assert_eq!([0, 1, 2, 3].map(|j| pixels.reach(j)), [0, 1, 3, 4]);
        for schedule in [points, pixels] {
            for distance in 1..50 {
                let step = schedule.arrival(distance);
                assert!(schedule.reach(step - 1) < distance && distance <= schedule.reach(step));
            }
        }
        assert_eq!(Schedule::new(length(1e-300), length(1.0), true).arrival(1), NEVER);
        assert_eq!(Schedule::new(length(1e300), length(1e-300), false).arrival(1 << 30), 1);
    }
}
