//! What sets some of a graph's nodes apart from the others.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::columns::{class_mix, class_order, most_classes};
use crate::base::parallel;
use crate::data::cloud::{Cloud, Column};

const CONTRASTS: usize = 5;

/// The classes of some nodes' rows, and the columns that most set those rows apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    classes: Vec<ClassMix>,
    contrasts: Vec<Contrast>,
}

impl Profile {
    /// One for each categorical column of at most 256 classes. A column that names the rows has none.
    pub fn classes(&self) -> &[ClassMix] {
        &self.classes
    }

    /// At most five numeric columns of the input, the strongest first.
    pub fn contrasts(&self) -> &[Contrast] {
        &self.contrasts
    }
}

/// The classes that one column gives to some rows.
#[derive(Clone, Debug, PartialEq)]
pub struct ClassMix {
    column: String,
    shares: Vec<(String, f64)>,
}

impl ClassMix {
    /// The column's name.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// Each class present with its share of the rows' weight, the commonest first.
    pub fn shares(&self) -> &[(String, f64)] {
        &self.shares
    }
}

/// How a numeric column differs between some nodes and the others. Missing values and outliers are left out.
#[derive(Clone, Debug, PartialEq)]
pub struct Contrast {
    column: String,
    mean: f64,
    rest: f64,
    score: f64,
}

impl Contrast {
    /// The column's name.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// Its mean in the chosen nodes.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Its mean in the others.
    pub fn rest(&self) -> f64 {
        self.rest
    }

    /// The first less the second, in standard deviations of the whole column.
    pub fn score(&self) -> f64 {
        self.score
    }
}

/// The weight, the mean and the summed squared deviations of some values. They add as in Chan, Golub and LeVeque (1979).
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    weight: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn with(self, other: Self) -> Self {
        if other.weight == 0.0 {
            return self;
        }
        let (weight, difference) = (self.weight + other.weight, other.mean - self.mean);
        let step = difference * (other.weight / weight);
        Self { weight, mean: self.mean + step, squares: self.squares + other.squares + self.weight * step * difference }
    }

    fn without(self, part: Self) -> f64 {
        self.mean + (self.mean - part.mean) * (part.weight / (self.weight - part.weight))
    }
}

/// Every column, summed up node by node.
#[derive(Clone, Debug)]
pub(super) struct Totals {
    numeric: Vec<String>,
    /// By node, and then by numeric column.
    moments: Vec<Vec<Moments>>,
    overall: Vec<Moments>,
    /// Each categorical column's name, and its classes' weights in each node.
    mixes: Vec<(String, Vec<BTreeMap<String, f64>>)>,
}

impl Totals {
    /// `outliers` are rising points.
    pub fn new(cloud: &Cloud, attributes: &[Column], members: &[Vec<usize>], outliers: &[usize]) -> Self {
        let input = cloud.input();
        let numbers: Vec<(&str, &[f64])> = attributes.iter().filter_map(|c| Some((c.name(), c.numbers()?))).collect();
        let numeric: Vec<String> = input.axes().iter().cloned().chain(numbers.iter().map(|c| c.0.to_owned())).collect();
        let moments_of = |points: &Vec<usize>| {
            let mut moments = vec![Moments::default(); numeric.len()];
            for &point in points.iter().filter(|point| outliers.binary_search(point).is_err()) {
                let values = input.point(point).iter().copied().chain(numbers.iter().map(|(_, values)| values[point]));
                for (moments, mean) in moments.iter_mut().zip(values).filter(|(_, value)| value.is_finite()) {
                    *moments = moments.with(Moments { weight: cloud.weight(point).into(), mean, squares: 0.0 });
                }
            }
            moments
        };
        let moments: Vec<Vec<Moments>> = parallel::tasks(members, moments_of);
        let mixes_of = |column: &Column| {
            let mut seen = FxHashSet::default();
            let texts = column
                .texts()
                .filter(|texts| texts.iter().all(|t| !seen.insert(t) || seen.len() <= most_classes(column)))?;
            let owned = |points: &Vec<usize>| {
                class_mix(cloud, texts, points).into_iter().map(|(t, w)| (t.to_owned(), w)).collect()
            };
            Some((column.name().to_owned(), parallel::tasks(members, owned)))
        };
        let overall = sum(moments.iter(), numeric.len());
        Self { numeric, moments, overall, mixes: attributes.iter().filter_map(mixes_of).collect() }
    }

    /// Of some distinct nodes.
    pub fn profile(&self, nodes: &[usize]) -> Profile {
        let mix = |(column, of_nodes): &(String, Vec<BTreeMap<String, f64>>)| {
            let mut weights = BTreeMap::new();
            nodes
                .iter()
                .flat_map(|&node| &of_nodes[node])
                .for_each(|(class, w)| *weights.entry(class).or_insert(0.0) += w);
            let total: f64 = weights.values().sum();
            let mut shares: Vec<_> =
                weights.into_iter().map(|(class, weight)| (class.clone(), weight / total)).collect();
            shares.sort_by(|a, b| b.1.total_cmp(&a.1).then(class_order(&a.0, &b.0)));
            ClassMix { column: column.clone(), shares }
        };
        let chosen = sum(nodes.iter().map(|&node| &self.moments[node]), self.numeric.len());
        let score = |(column, (&part, &all)): (usize, (&Moments, &Moments))| {
            let score = (part.mean - all.without(part)) / (all.squares / all.weight).sqrt();
            (part.weight > 0.0 && part.weight < all.weight && score.is_normal()).then_some((column, score))
        };
        let mut scores: Vec<(usize, f64)> = chosen.iter().zip(&self.overall).enumerate().filter_map(score).collect();
        scores.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let contrast = |(column, score): (usize, f64)| Contrast {
            column: self.numeric[column].clone(),
            mean: chosen[column].mean,
            rest: self.overall[column].without(chosen[column]),
            score,
        };
        Profile {
            classes: self.mixes.iter().map(mix).collect(),
            contrasts: scores.into_iter().take(CONTRASTS).map(contrast).collect(),
        }
    }
}

fn sum<'a>(nodes: impl Iterator<Item = &'a Vec<Moments>>, columns: usize) -> Vec<Moments> {
    let mut sums = vec![Moments::default(); columns];
    nodes.for_each(|node| sums.iter_mut().zip(node).for_each(|(sum, &moments)| *sum = sum.with(moments)));
    sums
}
