//! Quantiles of weighted values.

/// The value at a position, from 0, among the values sorted and each repeated by its weight. Reorders them.
pub(crate) fn quantile(mut values: &mut [(f64, u32)], mut position: usize) -> f64 {
    loop {
        // Every weight of 1 or more takes up a position, so equal weights need only one selection.
        let guess = if position < values.len() { position } else { values.len() / 2 };
        let (below, &mut (value, weight), above) = values.select_nth_unstable_by(guess, |a, b| a.0.total_cmp(&b.0));
        let before: usize = below.iter().map(|&(_, weight)| weight as usize).sum();
        match position.checked_sub(before) {
            None => values = below,
            Some(rest) if rest < weight as usize => return value,
            Some(rest) => (values, position) = (above, rest - weight as usize),
        }
    }
}

/// The value that a share of some values lie below, or 0 if there are none.
pub(crate) fn at_share(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<(f64, u32)> = values.into_iter().map(|value| (value, 1)).collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    quantile(&mut values, (share * last as f64).round() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn agrees_with_sorting_the_repeated_values() {
        let mut random = Random::new(1);
        let values: Vec<(f64, u32)> = (0..60).map(|_| (random.below(20) as f64, random.below(4) as u32)).collect();
        let mut repeated: Vec<f64> = values.iter().flat_map(|&(value, weight)| vec![value; weight as usize]).collect();
        repeated.sort_by(f64::total_cmp);
        for (position, &expected) in repeated.iter().enumerate() {
            assert_eq!(quantile(&mut values.clone(), position), expected);
        }
    }
}
