//! Stable sorts that share one copy of the algorithm.
//!
//! The standard library compiles its sorts anew for each closure, which adds up to a tenth of a build's time. These
//! compare through `dyn` and take two or three times as long, so they are for lists that no run spends its time on.

use std::cmp::Ordering;

pub(crate) trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn shared_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.shared_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (place, other) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut wanted: Vec<usize> = (0..count).collect();
    wanted.sort_by(|&a, &b| compare(a, b));
    // Where each item is, and the item at each place.
    let (mut places, mut items): (Vec<usize>, Vec<usize>) = (0..count).map(|at| (at, at)).unzip();
    for (place, wanted) in wanted.iter_mut().enumerate() {
        let (other, displaced) = (places[*wanted], items[place]);
        (*wanted, places[displaced], items[other]) = (other, other, displaced);
    }
    wanted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut random = Random::new(0);
        for count in 0..100 {
            let mut items: Vec<(usize, usize)> = (0..count).map(|at| (random.below(20), at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.shared_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
