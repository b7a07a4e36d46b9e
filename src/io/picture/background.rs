//! Finding an image's background, and the side of it on which the shapes lie.
//!
//! The background is what most of the border shows. Where the light is uneven it is a quadratic surface, fitted to the
//! differences between nearby pixels: the shapes add to those only at their edges, however much they cover. The shapes
//! lie on the side towards which the rest is skewed.

use crate::base::random::Random;
use crate::data::cloud::{Background, Image, MONOMIALS, monomials};

/// This many pixels are drawn from the whole of a larger image, and half as many from its border.
const SAMPLED: usize = 4096;
/// The border is this share of an axis at each end, so that a thin frame does not pass for the background.
const BORDER: usize = 32;
/// Slopes are measured over this share of an axis.
const STRIDE: usize = 16;
/// Fewer pixels show neither noise nor lighting.
const FEWEST: usize = 256;
/// The margin, in standard deviations of the noise.
const DEVIATIONS: f64 = 3.0;

type Level = [f64; MONOMIALS];

struct Sample {
    terms: Level,
    value: f64,
    /// Of the 3 × 3 pixels round it, which a hot or a dead one does not move.
    median: f64,
    /// How far it differs from a neighbour.
    step: f64,
    is_border: bool,
    /// How the terms and the value differ at a pixel some way off.
    slope: Equation,
}

/// The terms, and what their weighted sum should be.
type Equation = (Level, f64);

fn dot(terms: &Level, level: &Level) -> f64 {
    terms.iter().zip(level).map(|(term, coefficient)| term * coefficient).sum()
}

impl Sample {
    fn level(&self, level: &Level) -> f64 {
        dot(&self.terms, level)
    }

    fn residual(&self, level: &Level) -> f64 {
        self.value - self.level(level)
    }
}

/// `dark` is what the user said of the shapes.
pub(super) fn find(image: &Image, dark: Option<bool>) -> Background {
    let samples = samples(image);
    let border: Vec<&Sample> = samples.iter().filter(|sample| sample.is_border).collect();
    let all: Vec<&Sample> = samples.iter().collect();
    // Missing pixels may surround the picture.
    let border = if 50 * border.len() < all.len() { all.clone() } else { border };
    let Some((commonest, is_clean)) = mode(border.iter().map(|sample| sample.value).collect()) else {
        return extreme(image, dark == Some(true));
    };
    let mut background = Background::even(commonest, false);
    if !is_clean && all.len() >= FEWEST {
        background.level = surface(background.level, &border, &all).unwrap_or(background.level);
    }
    let seen = darkness(&Image { background: background.clone(), ..image.clone() }, &all);
    background.dark = dark.or(seen).unwrap_or(false);
    if seen.is_some_and(|seen| seen != background.dark) {
        return extreme(image, background.dark);
    }
    if all.len() >= FEWEST {
        background.margin = margin(&background, &border, &all);
    }
    background
}

/// The background against which every pixel counts: black or the least value, or for dark shapes the greatest.
pub(super) fn extreme(image: &Image, dark: bool) -> Background {
    let finite = image.values.iter().copied().filter(|value| value.is_finite());
    Background::even(if dark { finite.reduce(f64::max).unwrap_or(0.0) } else { finite.fold(0.0, f64::min) }, dark)
}

fn samples(image: &Image) -> Vec<Sample> {
    let sides = [0, 1, 2].map(|axis| *image.shape.get(axis).unwrap_or(&1));
    // A few slices cut through the shapes, so the first and the last are no border.
    let longest = sides.into_iter().max().unwrap_or(1);
    let shortest = (longest / 4).clamp(2, BORDER);
    let axes: Vec<usize> = (0..3).filter(|&axis| sides[axis] >= shortest).collect();
    let depth = |axis: usize| (sides[axis] / BORDER).max(1);
    let value = |[x, y, z]: [usize; 3]| image.values[(z * sides[1] + y) * sides[0] + x];
    let terms = |pixel: [usize; 3]| {
        let long = [0, 1, 2].map(|axis| if axes.contains(&axis) { (pixel[axis], sides[axis]) } else { (0, 1) });
        monomials(long.map(|(index, _)| index), &long.map(|(_, side)| side))
    };
    let sample = |pixel: [usize; 3]| {
        let own = Some(value(pixel)).filter(|own| own.is_finite())?;
        let near = |axis: usize, offset: usize| (pixel[axis] + offset).clamp(1, sides[axis]) - 1;
        let mut around: [f64; 9] = std::array::from_fn(|at| value([near(0, at % 3), near(1, at / 3), pixel[2]]));
        around.iter_mut().filter(|other| !other.is_finite()).for_each(|other| *other = own);
        let step = (around[if sides[0] > 1 { 5 } else { 7 }] - own).abs();
        let median = *around.select_nth_unstable_by(4, f64::total_cmp).1;
        let is_border = axes.iter().any(|&axis| pixel[axis].min(sides[axis] - 1 - pixel[axis]) < depth(axis));
        let (mut other, turn) = (pixel, pixel.iter().sum::<usize>());
        if let Some(&axis) = axes.get(turn % axes.len().max(1)) {
            let stride = sides[axis].div_ceil(STRIDE);
            other[axis] = pixel[axis].checked_sub(stride).unwrap_or(pixel[axis] + stride);
        }
        let (terms, others) = (terms(pixel), terms(other));
        let slope = (std::array::from_fn(|at| terms[at] - others[at]), own - value(other));
        Some(Sample { terms, value: own, median, step, is_border, slope })
    };
    if image.values.len() <= 2 * SAMPLED {
        let pixel = |at: usize| [at % sides[0], at / sides[0] % sides[1], at / (sides[0] * sides[1])];
        return (0..image.values.len()).map(pixel).filter_map(sample).collect();
    }
    let mut random = Random::new(0);
    let draw = |at: usize| {
        let mut pixel = sides.map(|side| random.below(side));
        if at >= SAMPLED {
            let axis = axes[at / 2 % axes.len()];
            let inward = random.below(depth(axis));
            pixel[axis] = if at.is_multiple_of(2) { inward } else { sides[axis] - 1 - inward };
        }
        pixel
    };
    (0..SAMPLED + SAMPLED / 2).map(draw).filter_map(sample).collect()
}

/// The value that this share of them lie below, or 0 if there are none.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<(f64, u32)> = values.map(|value| (value, 1)).collect();
    let position = (share * values.len() as f64) as usize;
    if position < values.len() { crate::data::quantile::quantile(&mut values, position) } else { 0.0 }
}

/// The middle of the values round the shortest interval that holds two fifths of them, and whether that is one value.
fn mode(mut values: Vec<f64>) -> Option<(f64, bool)> {
    values.sort_unstable_by(f64::total_cmp);
    let intervals = values.windows((2 * values.len()).div_ceil(5).max(1)).map(|run| (run[0], run[run.len() - 1]));
    let (low, high) = intervals.min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
    values.retain(|value| (low - 2.0 * (high - low)..=high + 2.0 * (high - low)).contains(value));
    Some((values[values.len() / 2], low == high))
}

/// The quadratic level, if it fits twice as well as the even one, suits the border, and leaves some shape standing.
fn surface(even: Level, border: &[&Sample], all: &[&Sample]) -> Option<Level> {
    let slopes = || all.iter().map(|sample| &sample.slope).filter(|(_, rise)| rise.is_finite());
    let mut level = [0.0; MONOMIALS];
    for _ in 0..5 {
        let error = |(terms, rise): &Equation| (rise - dot(terms, &level)).abs();
        let reach = 3.0 * quantile(slopes().map(error), 0.5);
        level = least_squares(&slopes().filter(|slope| error(slope) <= reach).collect::<Vec<_>>());
    }
    level[0] = mode(border.iter().map(|sample| sample.residual(&level)).collect())?.0;
    let gain = |samples: &[&Sample]| {
        let misfit = |level: &Level| quantile(samples.iter().map(|sample| sample.residual(level).abs()), 0.4);
        misfit(&even) / misfit(&level)
    };
    let greatest = |of: &dyn Fn(&Sample) -> f64| all.iter().map(|sample| of(sample).abs()).fold(0.0, f64::max);
    let shapes = greatest(&|sample| sample.median - sample.level(&level));
    let lighting = greatest(&|sample| sample.level(&level) - even[0]);
    (gain(border) > 1.0 && gain(border).max(gain(all)) > 2.0 && 10.0 * shapes > lighting).then_some(level)
}

/// By Gauss–Jordan elimination on the normal equations. A small ridge gives 0 to the terms that never occur.
fn least_squares(equations: &[&Equation]) -> Level {
    let mut rows = [[0.0; MONOMIALS + 1]; MONOMIALS];
    for &&(terms, sum) in equations {
        for (row, own) in rows.iter_mut().zip(terms).filter(|(_, own)| *own != 0.0) {
            row.iter_mut().zip(terms).for_each(|(entry, other)| *entry += own * other);
            row[MONOMIALS] += own * sum;
        }
    }
    for at in 0..MONOMIALS {
        rows[at][at] += 1e-9;
        let pivot = rows[at].map(|entry| entry / rows[at][at]);
        for row in &mut rows {
            let factor = row[at];
            row.iter_mut().zip(pivot).for_each(|(entry, other)| *entry -= factor * other);
        }
        rows[at] = pivot;
    }
    rows.map(|row| row[MONOMIALS])
}

/// Whether the shapes are dark, if the cubes of the contrast on one side are twice those on the other. The samples'
/// medians decide first. They miss thin lines and small shapes, which all the pixels show.
fn darkness(image: &Image, samples: &[&Sample]) -> Option<bool> {
    let add = |[above, below]: [f64; 2], own: f64| {
        let cube = own * own * own;
        [above + cube.max(0.0), below - cube.min(0.0)]
    };
    let side = |[above, below]: [f64; 2]| (above > 2.0 * below || below > 2.0 * above).then_some(below > above);
    let medians = samples.iter().map(|sample| sample.median - sample.level(&image.background.level));
    side(medians.fold([0.0; 2], add)).or_else(|| {
        let mut cubes = [0.0; 2];
        let mut visit = |_, row: &[f64]| cubes = row.iter().copied().fold(cubes, add);
        image.blocks().for_each(|block| image.each_row_of_contrast(block, &mut visit));
        side(cubes)
    })
}

/// The noise shows on the side without shapes, unless that is clipped, and in the steps between neighbours. Faint
/// shapes keep their upper half.
fn margin(background: &Background, border: &[&Sample], all: &[&Sample]) -> f64 {
    let sign = if background.dark { -1.0 } else { 1.0 };
    let contrast = |sample: &&Sample| sign * sample.residual(&background.level);
    // For Gaussian noise, these quantiles are one standard deviation and 1.63 of them.
    let far_side = -quantile(border.iter().map(contrast), 0.16);
    let steps = quantile(border.iter().map(|sample| sample.step), 0.75) / 1.63;
    let margin = (DEVIATIONS * far_side.max(steps)).min(all.iter().map(contrast).fold(0.0, f64::max) / 2.0);
    // Whole intensities keep whole weights.
    if all.iter().all(|sample| sample.value.fract() == 0.0) { margin.floor() } else { margin }
}
