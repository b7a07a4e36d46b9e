//! Norms of any order, with the same bits on every platform.

/// The norm of values with multiplicities.
pub(super) fn norm(costs: &[(f64, u64)], order: f64) -> f64 {
    let greatest = costs.iter().fold(0.0, |greatest, (cost, _)| cost.max(greatest));
    if order.is_infinite() || greatest == 0.0 || greatest.is_infinite() {
        return greatest;
    }
    // Order 1 needs no scaling, and stays exact on whole numbers without it.
    let unit = if order == 1.0 { 1.0 } else { greatest };
    let sum: f64 = costs.iter().map(|&(cost, count)| count as f64 * power(cost / unit, order)).sum();
    unit * power(sum, 1.0 / order)
}

pub(super) fn power(x: f64, exponent: f64) -> f64 {
    match exponent {
        0.5 => x.sqrt(),
        1.0 => x,
        2.0 => x * x,
        3.0 => x * x * x,
        _ => libm::pow(x, exponent),
    }
}
