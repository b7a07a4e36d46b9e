//! Names that are numbers, such as years or wavelengths, which make a header look like a point.

/// How much suggests that a row names the columns.
#[derive(PartialEq)]
pub(super) enum Evidence {
    None,
    Some,
    Enough,
}

/// Whether a row is distinct numbers that are written rounder than nearly all the rows below. `places` is the most
/// decimal places in it, and `below` has the same for each of those rows.
pub(super) fn is_rounder(first: &[f64], places: usize, below: &[usize]) -> bool {
    let mut sorted = first.to_vec();
    sorted.sort_by(f64::total_cmp);
    // A curve often starts on an axis, at a round point like (10, 0).
    let are_names = first.len() > 1 && sorted.is_sorted_by(|a, b| a < b) && !first[1..].contains(&0.0);
    let may_be_shape = matches!(sorted[..], [2.0, rows] if rows >= below.len() as f64);
    let gap = if places == 0 { 1 } else { 2 };
    let finer = below.iter().filter(|&&own| own >= places + gap).count();
    are_names && !may_be_shape && (places == 0 || sorted == first) && below.len() >= 5 && 10 * finer >= 9 * below.len()
}

/// `first` holds a row's numbers, and `columns` the sampled numbers below each. `decimals` says whether any of those
/// is written with a decimal mark, and `labelled` whether the table has a column of text too.
pub(super) fn evidence(first: &[f64], columns: &[Vec<f64>], decimals: bool, labelled: bool) -> Evidence {
    let steps = || first.windows(2).map(|pair| pair[1] - pair[0]);
    let whole = first.iter().all(|name| name.fract() == 0.0);
    let is_year = |value: &f64| (1800.0..2200.0).contains(value) && value.fract() == 0.0;
    let years = first.iter().all(is_year) && !columns.iter().flatten().all(is_year);
    let ordered = steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0);
    if !ordered || columns.iter().any(Vec::is_empty) || (first.len() < 2 && !years) {
        return Evidence::None;
    }
    // Whether each lies further from its column than that is wide.
    let apart = first.iter().zip(columns).all(|(&name, column)| {
        let (low, high) =
            column.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        column.len() >= 5 && (name > 2.0 * high - low || name < 2.0 * low - high)
    });
    let even = first.len() > 2 && steps().all(|step| (step - (first[1] - first[0])).abs() <= 1e-6 * step.abs());
    let counting = whole && steps().all(|step| step == 1.0);
    if (years && first.len() > 1 && (apart || (decimals && labelled))) || (even && apart && first.len() > 3) {
        Evidence::Enough
    } else if years || (apart && (whole || first.len() > 3)) || (whole && decimals && (even || counting || labelled)) {
        Evidence::Some
    } else {
        Evidence::None
    }
}
