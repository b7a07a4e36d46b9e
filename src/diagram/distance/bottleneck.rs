//! The bottleneck distance, by bisection over maximum flows whose edges are found in a k-d tree and never stored.
//!
//! A radius suffices when one matching within it covers every bar, of either diagram, that is farther than that from
//! the diagonal. By the Mendelsohn–Dulmage theorem it is enough to cover each diagram's bars separately.

use super::sites::{Search, Site, Sites};

pub(super) fn distance(a: &Sites, b: &Sites) -> f64 {
    least_radius(b, a, least_radius(a, b, 0.0))
}

/// The least radius from `low` up at which the rows can be covered. Both bounds are always costs that occur.
fn least_radius(rows: &Sites, columns: &Sites, mut low: f64) -> f64 {
    let mut high = rows.all().iter().fold(low, |high, row| high.max(row.height));
    let mut flow = Flow::new(rows.all(), columns);
    let mut radius = low;
    while low < high {
        match flow.cover(radius) {
            Ok(enough) => high = enough.max(low),
            Err(needed) => low = needed,
        }
        radius = low.midpoint(high).min(high.next_down());
    }
    high
}

/// A set of columns that only shrinks.
struct Pool<'a> {
    columns: &'a Sites,
    holds: Vec<bool>,
    counts: Vec<usize>,
}

impl<'a> Pool<'a> {
    fn new(columns: &'a Sites, holds: Vec<bool>) -> Self {
        let counts = columns.fold(holds.iter().map(|&held| usize::from(held)).collect(), |a, b| a + b);
        Self { columns, holds, counts }
    }

    fn remove(&mut self, column: usize) {
        self.holds[column] = false;
        self.columns.ancestors(column, |subtree| self.counts[subtree] -= 1);
    }

    /// A column within the radius: the nearest, or else the first found.
    fn find(&self, row: &Site, radius: f64, nearest: bool) -> Option<usize> {
        let mut search = Within { pool: self, radius, nearest, found: None };
        self.columns.search(row, &mut search);
        search.found
    }
}

struct Within<'a> {
    pool: &'a Pool<'a>,
    radius: f64,
    nearest: bool,
    found: Option<usize>,
}

impl Search for Within<'_> {
    fn enter(&mut self, subtree: usize, distance: f64) -> bool {
        distance <= self.radius && self.pool.counts[subtree] > 0
    }

    fn visit(&mut self, site: usize, distance: f64) {
        if distance <= self.radius && self.pool.holds[site] {
            self.found = Some(site);
            self.radius = if self.nearest { distance.next_down() } else { -1.0 };
        }
    }
}

/// A partial matching with multiplicities, kept from one radius to the next.
struct Flow<'a> {
    rows: &'a [Site],
    columns: &'a Sites,
    unmatched: Vec<u64>,
    spare: Vec<u64>,
    /// For each column, the rows matched to it and how often.
    matched: Vec<Vec<(usize, u64)>>,
}

/// One round of depth-first searches, which share what they have seen (Pothen and Fan, 1990).
struct Phase<'a> {
    radius: f64,
    open: Pool<'a>,
    unseen: Pool<'a>,
    seen_rows: Vec<bool>,
}

impl<'a> Flow<'a> {
    fn new(rows: &'a [Site], columns: &'a Sites) -> Self {
        let counts = |sites: &[Site]| sites.iter().map(|site| site.count).collect();
        let matched = vec![Vec::new(); columns.all().len()];
        Self { rows, columns, unmatched: counts(rows), spare: counts(columns.all()), matched }
    }

    /// Covers the rows higher than the radius. Returns a radius no greater that also suffices, or fails with a
    /// greater one below which none does.
    fn cover(&mut self, radius: f64) -> Result<f64, f64> {
        let (rows, columns) = (self.rows, self.columns);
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
                return Ok(self.cost(radius));
            }
            let mut phase = Phase {
                radius,
                open: Pool::new(columns, self.spare.iter().map(|&spare| spare > 0).collect()),
                unseen: Pool::new(columns, vec![true; self.spare.len()]),
                seen_rows: vec![false; rows.len()],
            };
            // Only the first search of a phase is exhaustive.
            if !self.augment(waiting[0], &mut phase) {
                return Err(self.way_out(&phase));
            }
            for &row in &waiting {
                while self.unmatched[row] > 0 && self.augment(row, &mut phase) {}
            }
            waiting.reverse();
        }
    }

    fn cost(&self, radius: f64) -> f64 {
        let dropped = self.rows.iter().map(|row| row.height).filter(|&height| height <= radius);
        let pairs = self.matched.iter().zip(self.columns.all());
        let matched = pairs.flat_map(|(rows, column)| rows.iter().map(|&(row, _)| self.rows[row].distance(column)));
        dropped.chain(matched).fold(0.0, f64::max)
    }

    /// The rows seen break Hall's condition until one reaches the diagonal or a new column.
    fn way_out(&self, phase: &Phase) -> f64 {
        let seen = self.rows.iter().zip(&phase.seen_rows).filter(|(_, seen)| **seen);
        seen.fold(f64::INFINITY, |least, (row, _)| {
            let least = least.min(row.height);
            phase.unseen.find(row, least, true).map_or(least, |column| row.distance(&self.columns.all()[column]))
        })
    }

    fn augment(&mut self, start: usize, phase: &mut Phase) -> bool {
        // Each step is a full column, and the place in it of the row to displace.
        let mut path: Vec<(usize, usize)> = Vec::new();
        loop {
            let row = path.last().map_or(start, |&(column, place)| self.matched[column][place].0);
            let is_new = !std::mem::replace(&mut phase.seen_rows[row], true) || path.is_empty();
            if is_new && let Some(end) = phase.open.find(&self.rows[row], phase.radius, false) {
                self.push(start, &path, end);
                if self.spare[end] == 0 {
                    phase.open.remove(end);
                }
                return true;
            }
            if let Some(column) = phase.unseen.find(&self.rows[row], phase.radius, false) {
                phase.unseen.remove(column);
                path.push((column, 0));
            } else if path.is_empty() {
                return false;
            }
            // Either the step is new or its row is spent: go on to the column's next unseen row, or back out.
            let step = path.len() - 1;
            match self.matched[path[step].0].iter().skip(path[step].1).position(|&(row, _)| !phase.seen_rows[row]) {
                Some(skipped) => path[step].1 += skipped,
                None => path.truncate(step),
            }
        }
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
