//! A grid of whole numbers in a cloud's space.

/// Cells between cuts, which need not be evenly spaced.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    /// The rising coordinates that bound the cells on each axis: at least two.
    pub cuts: Vec<Vec<f64>>,
    /// The last axis runs fastest.
    pub cells: Vec<u32>,
    /// Whether each cell stands for several, and has the value of the middle one.
    pub sampled: bool,
}

impl Raster {
    /// The value of a cell that holds nothing.
    pub const EMPTY: u32 = u32::MAX;

    /// A grid with at most `most` cells a side, from one whose cell has `value(indices)`.
    pub fn sample(cuts: &[Vec<f64>], most: usize, value: impl Fn(&[usize]) -> u32) -> Self {
        let samples: Vec<Sample> = cuts.iter().map(|cuts| Sample::new(cuts.len() - 1, most)).collect();
        let mut indices = vec![0; cuts.len()];
        let cell = |mut number: usize| {
            for (index, Sample { middles, .. }) in indices.iter_mut().zip(&samples).rev() {
                (*index, number) = (middles[number % middles.len()], number / middles.len());
            }
            value(&indices)
        };
        let cells = (0..samples.iter().map(|sample| sample.middles.len()).product()).map(cell).collect();
        Self::of_samples(cuts, &samples, cells)
    }

    pub(super) fn of_samples(cuts: &[Vec<f64>], samples: &[Sample], cells: Vec<u32>) -> Self {
        let kept = |(cuts, sample): (&Vec<f64>, &Sample)| sample.cuts.iter().map(|&cut| cuts[cut]).collect();
        let sampled = cuts.iter().zip(samples).any(|(cuts, sample)| sample.cuts.len() < cuts.len());
        Self { cuts: cuts.iter().zip(samples).map(kept).collect(), cells, sampled }
    }

    /// The number of cells on each axis.
    pub fn shape(&self) -> Vec<usize> {
        self.cuts.iter().map(|cuts| cuts.len() - 1).collect()
    }

    pub fn get(&self, indices: &[usize]) -> u32 {
        self.cells[indices.iter().zip(&self.cuts).fold(0, |number, (index, cuts)| number * (cuts.len() - 1) + index)]
    }

    /// The indices of the cell nearest a point.
    pub fn nearest(&self, point: &[f64]) -> Vec<usize> {
        self.cuts.iter().zip(point).map(|(cuts, x)| cuts[1..cuts.len() - 1].partition_point(|cut| cut <= x)).collect()
    }

    /// The same with at most `most` cells a side.
    pub fn coarser(&self, most: usize) -> Self {
        let coarse = Self::sample(&self.cuts, most, |indices| self.get(indices));
        Self { sampled: self.sampled || coarse.sampled, ..coarse }
    }
}

/// Nearly equal runs of the cells of one axis.
pub(super) struct Sample {
    /// The cuts between the runs.
    cuts: Vec<usize>,
    /// The middle cell of each run.
    pub middles: Vec<usize>,
}

impl Sample {
    pub fn new(cells: usize, most: usize) -> Self {
        let runs = cells.min(most);
        let cuts: Vec<usize> = (0..=runs).map(|run| (run as u64 * cells as u64 / runs as u64) as usize).collect();
        Self { middles: cuts.windows(2).map(|ends| ends[0].midpoint(ends[1])).collect(), cuts }
    }
}
