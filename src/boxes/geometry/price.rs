//! γ, the cost of moving a face by one unit, reduced to a small fraction with the same largest optimum.

use num_bigint::BigUint;

use crate::base::decimal::Decimal;
use crate::base::share::Share;

/// γ, as the fractions on either side of it whose denominators are at most the number of faces.
///
/// Moving k faces pays when they gain a whole weight of at least kγ. So only ⌈kγ⌉ matters, and the upper
/// neighbour `p / q` has the same ceilings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    pub p: u64,
    pub q: u64,
    below: (u64, u64),
    faces: u64,
}

impl Price {
    /// γ = (1 − α) / α.
    #[cfg(test)]
    pub fn from_alpha(alpha: &Share, points: usize, faces: usize) -> Self {
        Self::new(&(&alpha.denominator - &alpha.numerator), &alpha.numerator, points, faces)
    }

    /// γ = (1 − α) / α, where one count of the weights stands for `unit`.
    pub fn from_weighted_alpha(alpha: &Share, unit: Decimal, points: usize, faces: usize) -> Self {
        let power = |exponent: i32| BigUint::from(10u8).pow(exponent.max(0) as u32);
        let top = (&alpha.denominator - &alpha.numerator) * power(-unit.exponent);
        Self::new(&top, &(&alpha.numerator * unit.digits * power(unit.exponent)), points, faces)
    }

    /// γ = mass × points.
    pub fn from_mass(mass: &Share, points: usize, faces: usize) -> Self {
        Self::new(&(&mass.numerator * points), &mass.denominator, points, faces)
    }

    fn new(top: &BigUint, bottom: &BigUint, points: usize, faces: usize) -> Self {
        let faces = faces as u64;
        if *top > bottom * points {
            // Nothing can pay more than the whole cloud, so every higher price acts alike.
            let p = points as u64 + 1;
            return Self { p, q: 1, below: (p, 1), faces };
        }
        let (mut above, mut below) = ((u64::from(u32::MAX), 1), (0, 1));
        for k in 1..=faces {
            let floor = u64::try_from(top * k / bottom).expect("γ is at most the number of points");
            // γ = 0 stands for its limit from above.
            let ceiling = (floor + u64::from(bottom * floor != top * k)).max(1);
            if ceiling * above.1 < above.0 * k {
                above = (ceiling, k);
            }
            if floor * below.1 > below.0 * k {
                below = (floor, k);
            }
        }
        Self { p: above.0, q: above.1, below, faces }
    }

    /// ⌈kγ⌉: the least weight that pays for moving k faces.
    pub fn weight_to_move(self, k: usize) -> u32 {
        (self.p * k as u64).div_ceil(self.q).min(i32::MAX as u64) as u32
    }

    /// The weight that no face of the largest optimum leaves beyond it. The opposite face gains nothing from those
    /// sites, so the other 2n − 1 would move.
    pub fn depth(self) -> u32 {
        self.weight_to_move(self.faces as usize - 1)
    }

    /// The weight that no face of any optimum leaves beyond it: more than (2n − 1)γ, as a tie need not move.
    pub fn strict_depth(self) -> u32 {
        (self.below.0 * (self.faces - 1) / self.below.1 + 1).min(i32::MAX as u64) as u32
    }

    /// `q` times the cost of moving 0 to 6 faces. A capped entry exceeds `q` times any weight.
    pub fn rates(self) -> [i32; 7] {
        std::array::from_fn(|k| (self.p * k as u64).min(i32::MAX as u64) as i32)
    }

    /// Whether a program can have more than one optimum.
    pub fn can_tie(self) -> bool {
        self.below == (self.p, self.q)
    }

    /// A fraction with all the same optima as γ, not only the largest: the mediant of its neighbours.
    pub fn faithful(self) -> (u64, u64) {
        if self.can_tie() { (self.p, self.q) } else { (self.p + self.below.0, self.q + self.below.1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn price(alpha: &str) -> Price {
        Price::from_alpha(&alpha.parse().unwrap(), 1000, 4)
    }

    #[test]
    fn the_small_fraction_keeps_every_ceiling() {
        for hundredths in 1..100u64 {
            let price = price(&format!("{hundredths}/100"));
            for k in 1..=4 {
                assert_eq!(u64::from(price.weight_to_move(k as usize)), (k * (100 - hundredths)).div_ceil(hundredths));
            }
            assert_eq!(u64::from(price.strict_depth()), 3 * (100 - hundredths) / hundredths + 1);
        }
    }

    #[test]
    fn the_thirtieth_digit_breaks_a_tie() {
        assert!(price("0.5").can_tie());
        let below = price("0.499999999999999999999999999999");
        assert_eq!((below.weight_to_move(1), below.can_tie()), (2, false));
        assert_eq!((price("1").weight_to_move(4), price("0").weight_to_move(1)), (1, 1001));
    }
}
