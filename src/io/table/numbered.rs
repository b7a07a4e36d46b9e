//! Names that are numbers, such as years or wavelengths, which make a header look like a point.

/// How much suggests that a row names the columns.
#[derive(PartialEq)]
pub(super) enum Evidence {
    None,
    Some,
    Enough,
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
