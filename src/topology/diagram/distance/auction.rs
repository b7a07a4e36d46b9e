//! The Wasserstein matching of large diagrams, by Bertsekas's auction. Its time grows far more slowly than the simplex
//! method's.
//!
//! Every bar bids for a bar of the other diagram, or for itself at twice the cost of going to the diagonal. The best
//! assignment is then the best matching, taken once in each direction. A round ends with each bar within a few ε of its
//! best choice, and ε falls from round to round until it is lost in the rounding of the prices. The first prices come
//! from an auction among fewer bars.

use std::iter::repeat_n;

use super::Report;
use super::norm::power;
use super::prices::{FOUND, Prices, arrange, distance, greater, lesser};
use super::sites::{Site, Sites};
use crate::base::error::Result;

/// With fewer bars than this in a diagram, the simplex method is faster.
const FEW: usize = 5000;
/// Equal bars bid against each other, where the simplex method takes them as one.
const MAX_REPETITION: f64 = 1.5;
/// At higher orders, the costs that matter are lost in the rounding of the prices.
const MAX_ORDER: f64 = 4.0;
/// The greatest share by which the prices may leave the matching's cost in doubt.
const MAX_DOUBT: f64 = 1e-9;
/// How many times smaller ε is in the next round.
const FALL: f64 = 5.0;
/// How many ε a bar may be from its best choice: one from its bid, and two from choosing among the bars that it knows.
const SLACK: f64 = 3.0;
/// Neighbouring bars that become one in a coarser auction, and the number of bars that needs none.
const MERGED: usize = 4;
const COARSEST: usize = 200;
const COARSE_ROUNDS: usize = 8;
/// How far coarse prices may be off, in differences between neighbours. A smaller first ε would start a war of bids.
const DRIFT: f64 = 64.0;
/// Bids between reports of progress.
const BATCH: usize = 1 << 13;
const NOBODY: u32 = u32::MAX;

/// What a bar knows of the other diagram. Prices only rise, so it holds until the known bars are no longer the best.
#[derive(Clone, Copy)]
struct Bidder {
    known: [u32; FOUND],
    costs: [f64; FOUND],
    /// No other bar is cheaper than this.
    others: f64,
    /// The cost of taking itself.
    own: f64,
}

/// The bars of one diagram. In the auction a bar is named by twice its position, plus its side.
struct Side {
    tree: Prices,
    bidders: Vec<Bidder>,
    holders: Vec<u32>,
}

/// The distances in a best matching, if this method suits the diagrams.
pub(super) fn matching(a: &Sites, b: &Sites, order: f64, report: Report) -> Result<Option<Vec<(f64, u64)>>> {
    let suits = |sites: &[Site]| {
        let bars: u64 = sites.iter().map(|site| site.count).sum();
        sites.len() >= FEW && bars as f64 <= MAX_REPETITION * sites.len() as f64
    };
    if order <= MAX_ORDER && suits(a.all()) && suits(b.all()) { run(a, b, order, report) } else { Ok(None) }
}

/// None if rounding leaves the matching in doubt.
fn run(a: &Sites, b: &Sites, order: f64, report: Report) -> Result<Option<Vec<(f64, u64)>>> {
    // Dividing by a power of two rounds nothing, and keeps the costs from overflowing.
    let largest = a.all().iter().chain(b.all()).flat_map(|site| site.point).map(f64::abs).fold(0.0, greater);
    let unit = f64::from_bits(largest.max(f64::MIN_POSITIVE).to_bits() >> 52 << 52);
    let points = [a, b].map(|sites| {
        let copies = |site: &Site| repeat_n(site.point.map(|x| x / unit), site.count as usize);
        let mut points: Vec<[f64; 2]> = sites.all().iter().flat_map(copies).collect();
        arrange(&mut points);
        points
    });
    let bars = (points[0].len() + points[1].len()) as f64;
    let (mut sides, mut epsilon) = open(points, order, &|_| report(0.0))?;
    // Each round takes about half as long as the one before.
    let mut left = 1.0;
    loop {
        assign(&mut sides, epsilon, &|share| report(1.0 - left * (1.0 - share / 2.0)))?;
        let distances = distances(&sides);
        let cost: f64 = distances.iter().map(|&distance| power(distance, order)).sum();
        // At order 1, the tree adds coordinates to the prices.
        let prices = sides.iter().flat_map(Side::prices);
        let rounding = 2.0 * f64::EPSILON * prices.copied().fold(f64::from(order == 1.0), greater);
        if cost == 0.0 || epsilon / FALL <= rounding.max(f64::MIN_POSITIVE) {
            // The assignment has each cost twice.
            let is_sure = SLACK * epsilon * bars / 2.0 <= MAX_DOUBT * cost || distances.iter().all(|&d| d == 0.0);
            return Ok(is_sure.then(|| distances.into_iter().map(|distance| (distance * unit, 1)).collect()));
        }
        (epsilon, left) = (epsilon / FALL, left / 2.0);
    }
}

/// The sides with their first prices, and an ε that is about as large as those prices' errors.
fn open(points: [Vec<[f64; 2]>; 2], order: f64, check: Report) -> Result<([Side; 2], f64)> {
    let bars = (points[0].len() + points[1].len()) as f64;
    if points.iter().any(|points| points.len() <= COARSEST) {
        let epsilon = points.iter().flatten().map(|&point| power(height(point), order)).sum::<f64>() / bars;
        return Ok((points.map(|points| Side::new(vec![0.0; points.len()], points, order)), epsilon));
    }
    let mean = |run: &[[f64; 2]]| [0, 1].map(|i| run.iter().map(|point| point[i]).sum::<f64>() / run.len() as f64);
    let means = points.each_ref().map(|points| points.chunks(MERGED).map(mean).collect());
    let (mut coarse, mut epsilon) = open(means, order, check)?;
    // The mean difference between neighbours' prices. A smaller ε would say no more about the finer bars.
    let mut roughness = 0.0;
    for _ in 0..COARSE_ROUNDS {
        assign(&mut coarse, epsilon, check)?;
        let neighbours = coarse.iter().flat_map(|side| side.prices().chunks_exact(2));
        roughness = neighbours.map(|pair| (pair[0] - pair[1]).abs()).sum::<f64>() * 2.0 * MERGED as f64 / bars;
        if 2.0 * epsilon <= roughness {
            break;
        }
        epsilon /= FALL;
    }
    let mut coarse = coarse.iter();
    let refined = |points: Vec<[f64; 2]>| {
        let prices = coarse.next().expect("both have two sides").prices();
        Side::new((0..points.len()).map(|bar| prices[bar / MERGED]).collect(), points, order)
    };
    Ok((points.map(refined), greater(DRIFT * roughness, epsilon)))
}

impl Side {
    fn prices(&self) -> &[f64] {
        &self.tree.prices[..self.bidders.len()]
    }

    fn new(prices: Vec<f64>, points: Vec<[f64; 2]>, order: f64) -> Self {
        let (count, tree) = (points.len(), Prices::new(points, prices, order));
        let bidder = |&point| Bidder {
            known: [0; FOUND],
            costs: [f64::INFINITY; FOUND],
            others: f64::NEG_INFINITY,
            own: 2.0 * power(height(point), order),
        };
        Self { bidders: tree.points[..count].iter().map(bidder).collect(), holders: vec![NOBODY; count], tree }
    }
}

fn height([birth, death]: [f64; 2]) -> f64 {
    (death - birth) / 2.0
}

/// One round, from the last one's prices. A bar that is outbid bids next, which keeps the work in one place.
fn assign(sides: &mut [Side; 2], epsilon: f64, report: Report) -> Result<()> {
    sides.iter_mut().for_each(|side| side.holders.fill(NOBODY));
    let (counts, mut bids) = ([sides[0].bidders.len(), sides[1].bidders.len()], 0);
    let names = 2 * counts[0].max(counts[1]);
    for first in (0..names).filter(|name| name / 2 < counts[name % 2]) {
        let mut bar = first as u32;
        while bar != NOBODY {
            bar = bid(sides, bar, epsilon);
            bids += 1;
            if bids % BATCH == 0 {
                report(first as f64 / names as f64)?;
            }
        }
    }
    Ok(())
}

/// Takes the bar's best choice, at a price that makes it ε worse than the second. Returns who held it.
fn bid(sides: &mut [Side; 2], name: u32, epsilon: f64) -> u32 {
    let ([even, odd], bar) = (sides, name as usize / 2);
    let (own, other) = if name.is_multiple_of(2) { (even, odd) } else { (odd, even) };
    let bidder = &mut own.bidders[bar];
    let choose = |bidder: &Bidder, prices: &[f64]| {
        let (mut best, mut second, mut choice) = (bidder.own + own.tree.prices[bar], bidder.others, NOBODY);
        for (&known, cost) in bidder.known.iter().zip(bidder.costs) {
            let value = cost + prices[known as usize];
            second = lesser(second, greater(value, best));
            choice = if value < best { known } else { choice };
            best = lesser(best, value);
        }
        (choice, second - best)
    };
    let (mut choice, mut lead) = choose(bidder, &other.tree.prices);
    if lead < (1.0 - SLACK) * epsilon {
        let point = own.tree.points[bar];
        let cheapest = other.tree.cheapest(point, epsilon);
        bidder.known = cheapest.map(|(_, known)| known);
        bidder.costs = bidder.known.map(|known| other.tree.cost(point, known as usize));
        bidder.others = cheapest[FOUND - 1].0 - epsilon;
        (choice, lead) = choose(bidder, &other.tree.prices);
    }
    let (side, taken) = if choice == NOBODY { (own, bar) } else { (other, choice as usize) };
    let price = &mut side.tree.prices[taken];
    *price = greater(*price + greater(lead, 0.0) + epsilon, price.next_up());
    std::mem::replace(&mut side.holders[taken], name)
}

/// The distances in the matching that the bars of the second side have chosen.
fn distances([first, second]: &[Side; 2]) -> Vec<f64> {
    let of_first = first.holders.iter().zip(&first.tree.points).map(|(&holder, &point)| match holder % 2 {
        0 => height(point),
        _ => distance(point, second.tree.points[holder as usize / 2]),
    });
    let alone = second.holders.iter().zip(&second.tree.points).filter(|&(holder, _)| holder % 2 == 1);
    of_first.chain(alone.map(|(_, &point)| height(point))).collect()
}

#[cfg(test)]
mod tests {
    use super::super::norm::norm;
    use super::super::{Bar, Metric};
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn the_auction_finds_the_distance_of_the_simplex_method() {
        let mut random = Random::new(0);
        for case in 0..24 {
            // Coarse grids make ties and repeats.
            let (order, grid) = ([1.0, 2.0, 1.5][case % 3], [20, 1 << 30][case % 2]);
            let (unit, most) = ([1.0, 1e-200, 1e200, 3.0][case % 4] / grid as f64, if case < 6 { 900 } else { 40 });
            let [a, b]: [Vec<Bar>; 2] = [1.0, 0.7].map(|stretch| {
                let count = 1 + random.below(most);
                let mut draw = || (1 + random.below(grid)) as f64 * unit;
                (0..count)
                    .map(|_| (draw(), stretch * draw()))
                    .map(|(x, length)| Bar::new(x, x + length).unwrap())
                    .collect()
            });
            let matching = run(&Sites::new(a.clone()), &Sites::new(b.clone()), order, &|_| Ok(())).unwrap();
            let (found, exact) =
                (norm(&matching.unwrap(), order), Metric::Wasserstein(order).distance(&a, &b).unwrap());
            assert!((found - exact).abs() <= 1e-12 * exact, "{case}: {found} {exact}");
        }
    }
}
