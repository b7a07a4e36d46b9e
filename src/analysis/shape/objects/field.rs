//! The density of an image: its contrast, in a window just wide enough to lift the objects clear of the noise.

use super::super::constants::SIGNAL;
use super::grid::Grid;
use crate::base::random::Random;

/// The pixels that the background is measured on.
const PROBES: usize = 4_096;
/// Widening stops when it gains less than this factor.
const GAIN: f64 = 1.2;

pub(super) struct Field {
    /// Above the background's level.
    pub grid: Grid,
    /// The window's standard deviation, in the finest pixels.
    pub width: f64,
    /// The standard deviation of the background, and the usual height of the objects.
    pub noise: f64,
    pub height: f64,
}

/// The sums that give the height of some pixels: their mean, weighted by the fourth power so that flanks have no say.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Height([f64; 2]);

impl Height {
    pub fn with(self, value: f32) -> Self {
        let (value, weight) = (f64::from(value), f64::from(value.max(0.0)).powi(4));
        self.and(Self([weight * value, weight]))
    }

    pub fn and(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }

    pub fn get(self) -> f64 {
        self.0[0] / self.0[1].max(f64::MIN_POSITIVE)
    }
}

impl Field {
    /// An image with neither noise nor specks is taken as it is.
    pub fn of(grid: &Grid, spacing: &[f64], is_clean: bool) -> Self {
        let finest = spacing.iter().copied().fold(f64::INFINITY, f64::min);
        let at_width = |width: f64| {
            let widths = spacing.iter().map(|side| width * finest / side).enumerate();
            let axes = widths.filter(|&(axis, width)| width > 0.3 && grid.sides[axis] > 1);
            let blur = |done: Option<Grid>, (axis, width)| Some(done.as_ref().unwrap_or(grid).blurred(axis, width));
            let field = Self::new(axes.fold(None, blur).unwrap_or_else(|| grid.clone()), width);
            // A wide window leaves too few independent values to tell light from noise.
            let even = (field.signal() < SIGNAL && width <= 4.0).then(|| field.flattened());
            even.filter(|even| even.signal() > GAIN * field.signal()).unwrap_or(field)
        };
        let mut field = at_width(if is_clean { 0.0 } else { 1.0 });
        let widest = grid.sides.into_iter().max().unwrap_or(0) as f64 / 32.0;
        while field.signal() < SIGNAL && field.width < widest {
            let factor = libm::pow(SIGNAL / field.signal(), 2.0 / spacing.len() as f64).clamp(1.4, 2.0);
            let wider = at_width((factor * field.width).max(1.0));
            // Until some object shows, the height is that of the noise.
            if field.signal() > 0.5 * SIGNAL && wider.signal() < GAIN * field.signal() {
                break;
            }
            // No window takes away more noise than it would of white noise.
            let least = field.noise * libm::pow(field.width / wider.width, spacing.len() as f64 / 2.0);
            field = Self { noise: if wider.width > 4.0 { wider.noise.max(least) } else { wider.noise }, ..wider };
        }
        field
    }

    /// The background is the shortest half of what lies below the objects. Its noise shows on its far side.
    fn new(mut grid: Grid, width: f64) -> Self {
        let mut random = Random::new(0);
        let mut probes: Vec<f32> = (0..PROBES).map(|_| grid.values[random.below(grid.values.len())]).collect();
        probes.sort_unstable_by(f32::total_cmp);
        let height = |level: f32| {
            // The greatest of a short run stands for it.
            let greatest = |run: &[f32]| run.iter().fold(level, |most, &value| if value > most { value } else { most });
            grid.values.chunks(16).fold(Height::default(), |height, run| height.with(greatest(run) - level)).get()
        };
        let least = probes[PROBES / 10];
        let edge = least + 0.5 * height(least) as f32;
        let below = &probes[..probes.partition_point(|&value| value <= edge)];
        let halves =
            below.windows(below.len() / 2 + 1).map(|half| [half[0], half[half.len() / 2], half[half.len() - 1]]);
        let level = halves.min_by(|a, b| (a[2] - a[0]).total_cmp(&(b[2] - b[0]))).map_or(least, |half| half[1]);
        let far_side = &below[..below.partition_point(|&value| value <= level)];
        let squares: f64 = far_side.iter().map(|value| f64::from(value - level).powi(2)).sum();
        let (noise, height) = ((squares / far_side.len() as f64).sqrt(), height(level));
        grid.values.iter_mut().for_each(|value| *value -= level);
        Self { grid, width, noise, height }
    }

    /// Less the background's level in blocks, which follows uneven light more closely than one surface does.
    fn flattened(&self) -> Self {
        let mut grid = self.grid.clone();
        grid.subtract(&self.grid.levels(self.height as f32 / 3.0));
        Self::new(grid, self.width)
    }

    fn signal(&self) -> f64 {
        self.height / self.noise.max(f64::MIN_POSITIVE)
    }
}
