//! Quantiles, and the evidence that two counts have different rates.

/// The value below which a share of some values lie. There must be at least one.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The log likelihood ratio for two Poisson counts having different rates, where the first is `contrast` times as
/// dense as the second.
pub(super) fn log_likelihood_ratio(dense: f64, sparse: f64, contrast: f64) -> f64 {
    let rate = (dense + sparse) / (dense + sparse * contrast);
    if contrast > 1.0 { -dense * rate.ln() - sparse * (rate * contrast).ln() } else { 0.0 }
}
