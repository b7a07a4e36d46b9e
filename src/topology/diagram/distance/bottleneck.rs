//! The bottleneck distance, by bisection over maximum flows whose edges are found in a k-d tree and never stored.
//!
//! A radius suffices when one matching within it covers every bar, of either diagram, that is farther than that from
//! the diagonal. By the Mendelsohn–Dulmage theorem it is enough to cover each diagram's bars separately.

use std::collections::VecDeque;

use super::Report;
use super::sites::{Search, Site, Sites};
use crate::base::error::Result;

pub(super) fn distance(a: &Sites, b: &Sites, report: Report) -> Result<f64> {
    let low = least_radius(a, b, 0.0, &|share| report(share / 2.0))?;
    least_radius(b, a, low, &|share| report(0.5 + share / 2.0))
}

/// The least radius from `low` up at which the rows can be covered. Both bounds are always costs that occur.
fn least_radius(rows: &Sites, columns: &Sites, mut low: f64, report: Report) -> Result<f64> {
    let mut high = rows.all().iter().fold(low, |high, row| high.max(row.height));
    let mut flow = Flow::new(rows, columns);
    let (mut radius, mut left) = (low, 1.0);
    while low < high {
        // There is no telling how many radii are still to be tried.
        left *= 0.9;
        match flow.cover(radius, &|| report(1.0 - left))? {
            Ok(enough) => high = enough.max(low),
            Err(needed) => low = needed,
        }
        radius = low.midpoint(high).min(high.next_down());
    }
    Ok(high)
}

/// The level of a site that is out of reach, or spent.
const OUT: usize = usize::MAX;

/// Sites with levels, to be found near a point and struck out.
struct Pool<'a> {
    sites: &'a Sites,
    levels: Vec<usize>,
    least_levels: Vec<usize>,
}

impl<'a> Pool<'a> {
    fn new(sites: &'a Sites, levels: Vec<usize>) -> Self {
        Self { sites, least_levels: sites.minima(&levels), levels }
    }

    fn remove(&mut self, site: usize) {
        self.levels[site] = OUT;
        self.sites.renew_minima(&self.levels, &mut self.least_levels, site);
    }

    /// A site within the radius and at or below the level: the nearest, or else the first found.
    fn find(&self, from: &Site, radius: f64, level: usize, nearest: bool) -> Option<usize> {
        let mut search = Within { pool: self, radius, level, nearest, found: None };
        self.sites.search(from, &mut search);
        search.found
    }
}

struct Within<'a> {
    pool: &'a Pool<'a>,
    radius: f64,
    level: usize,
    nearest: bool,
    found: Option<usize>,
}

impl Search for Within<'_> {
    fn enter(&mut self, subtree: usize, distance: f64) -> bool {
        distance <= self.radius && self.pool.least_levels[subtree] <= self.level
    }

    fn visit(&mut self, site: usize, distance: f64) {
        if distance <= self.radius && self.pool.levels[site] <= self.level {
            self.found = Some(site);
            self.radius = if self.nearest { distance.next_down() } else { -1.0 };
        }
    }
}

/// A partial matching with multiplicities, kept from one radius to the next.
struct Flow<'a> {
    rows: &'a Sites,
    columns: &'a Sites,
    unmatched: Vec<u64>,
    spare: Vec<u64>,
    /// For each column, the rows matched to it and how often.
    matched: Vec<Vec<(usize, u64)>>,
}

/// One round of Dinic's algorithm. A level is the number of rows to displace before a spare column is reached.
struct Phase<'a> {
    radius: f64,
    row_levels: Vec<usize>,
    columns: Pool<'a>,
}

impl<'a> Flow<'a> {
    fn new(rows: &'a Sites, columns: &'a Sites) -> Self {
        let counts = |sites: &[Site]| sites.iter().map(|site| site.count).collect();
        let matched = vec![Vec::new(); columns.all().len()];
        Self { rows, columns, unmatched: counts(rows.all()), spare: counts(columns.all()), matched }
    }

    /// Covers the rows higher than the radius. Returns a radius no greater that also suffices, or fails with a
    /// greater one below which none does.
    fn cover(&mut self, radius: f64, check: &dyn Fn() -> Result<()>) -> Result<std::result::Result<f64, f64>> {
        let (rows, columns) = (self.rows.all(), self.columns);
        for (column, matched) in self.matched.iter_mut().enumerate() {
            let stale = |row: &Site| row.height <= radius || row.distance(&columns.all()[column]) > radius;
            for (row, amount) in matched.extract_if(.., |(row, _)| stale(&rows[*row])) {
                self.unmatched[row] += amount;
                self.spare[column] += amount;
            }
        }
        let mut waiting: Vec<usize> = (0..rows.len()).filter(|&row| rows[row].height > radius).collect();
        loop {
            waiting.retain(|&row| self.unmatched[row] > 0);
            if waiting.is_empty() {
                return Ok(Ok(self.cost(radius)));
            }
            check()?;
            let mut phase = self.phase(radius);
            if waiting.iter().any(|&row| phase.row_levels[row] == OUT) {
                return Ok(Err(self.way_out(&phase)));
            }
            for &row in &waiting {
                while self.unmatched[row] > 0 && self.augment(row, &mut phase) {}
            }
        }
    }

    /// Finds the levels by a breadth-first search back from the spare columns.
    fn phase(&self, radius: f64) -> Phase<'a> {
        let rows = self.rows.all();
        let mut columns_of = vec![Vec::new(); rows.len()];
        for (column, matched) in self.matched.iter().enumerate() {
            matched.iter().for_each(|&(row, _)| columns_of[row].push(column));
        }
        let mut unseen =
            Pool::new(self.rows, rows.iter().map(|row| if row.height > radius { 0 } else { OUT }).collect());
        let mut row_levels = vec![OUT; rows.len()];
        let mut levels: Vec<usize> = self.spare.iter().map(|&spare| if spare > 0 { 0 } else { OUT }).collect();
        let mut queue: VecDeque<usize> = (0..levels.len()).filter(|&column| levels[column] == 0).collect();
        while let Some(column) = queue.pop_front() {
            while let Some(row) = unseen.find(&self.columns.all()[column], radius, 0, false) {
                unseen.remove(row);
                row_levels[row] = levels[column];
                for &next in &columns_of[row] {
                    if levels[next] == OUT {
                        levels[next] = levels[column] + 1;
                        queue.push_back(next);
                    }
                }
            }
        }
        Phase { radius, row_levels, columns: Pool::new(self.columns, levels) }
    }

    fn cost(&self, radius: f64) -> f64 {
        let rows = self.rows.all();
        let dropped = rows.iter().map(|row| row.height).filter(|&height| height <= radius);
        let pairs = self.matched.iter().zip(self.columns.all());
        let matched = pairs.flat_map(|(matched, column)| matched.iter().map(|&(row, _)| rows[row].distance(column)));
        dropped.chain(matched).fold(0.0, f64::max)
    }

    /// The rows out of reach break Hall's condition until one of them gets to the diagonal or to a column in reach.
    fn way_out(&self, phase: &Phase) -> f64 {
        let rows = self.rows.all().iter().zip(&phase.row_levels);
        rows.filter(|(row, level)| **level == OUT && row.height > phase.radius).fold(
            f64::INFINITY,
            |least, (row, _)| {
                let least = least.min(row.height);
                let nearest = phase.columns.find(row, least, OUT - 1, true);
                nearest.map_or(least, |column| row.distance(&self.columns.all()[column]))
            },
        )
    }

    /// Follows falling levels to a spare column, striking out dead ends.
    fn augment(&mut self, start: usize, phase: &mut Phase) -> bool {
        // Each step is a full column, and the place in it of the row to displace.
        let mut path: Vec<(usize, usize)> = Vec::new();
        while phase.row_levels[start] != OUT {
            let row = path.last().map_or(start, |&(column, place)| self.matched[column][place].0);
            let Some(column) = phase.columns.find(&self.rows.all()[row], phase.radius, phase.row_levels[row], false)
            else {
                phase.row_levels[row] = OUT;
                path.pop();
                continue;
            };
            if self.spare[column] > 0 {
                self.push(start, &path, column);
                return true;
            }
            let level = phase.columns.levels[column];
            match self.matched[column].iter().position(|&(row, _)| phase.row_levels[row] < level) {
                Some(place) => path.push((column, place)),
                None => phase.columns.remove(column),
            }
        }
        false
    }

    fn push(&mut self, start: usize, path: &[(usize, usize)], end: usize) {
        let displaced = path.iter().map(|&(column, place)| self.matched[column][place].1);
        let amount = displaced.fold(self.unmatched[start].min(self.spare[end]), u64::min);
        self.unmatched[start] -= amount;
        self.spare[end] -= amount;
        let mut row = start;
        for &(column, place) in path {
            let (next, held) = &mut self.matched[column][place];
            let next = *next;
            *held -= amount;
            if *held == 0 {
                self.matched[column].swap_remove(place);
            }
            self.join(row, column, amount);
            row = next;
        }
        self.join(row, end, amount);
    }

    fn join(&mut self, row: usize, column: usize, amount: u64) {
        match self.matched[column].iter_mut().find(|(other, _)| *other == row) {
            Some((_, held)) => *held += amount,
            None => self.matched[column].push((row, amount)),
        }
    }
}
