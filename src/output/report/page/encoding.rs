//! Arrays as the short text that `common.js` and `raster.js` read.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use crate::analysis::filtration::Raster;
use crate::output::report::space::Space;

pub(in crate::output::report) fn floats(values: impl IntoIterator<Item = f64>) -> String {
    STANDARD.encode(values.into_iter().flat_map(|value| (value as f32).to_le_bytes()).collect::<Vec<u8>>())
}

/// Seven bits to a byte.
pub(in crate::output::report) fn wholes(numbers: impl IntoIterator<Item = usize>) -> String {
    let mut packed = Vec::new();
    for mut number in numbers {
        while number >= 128 {
            packed.push(number as u8 | 128);
            number >>= 7;
        }
        packed.push(number as u8);
    }
    STANDARD.encode(packed)
}

/// Rising numbers as their gaps: about a byte each for the rows of a cluster.
pub(in crate::output::report) fn gaps(rising: impl IntoIterator<Item = usize>) -> String {
    wholes(rising.into_iter().scan(0, |last, number| Some(number - std::mem::replace(last, number))))
}

/// A raster as its cuts and its runs of equal cells, made coarser until it fits in about `budget` bytes.
pub(in crate::output::report) fn raster(space: &Space, whole: &Raster, budget: usize) -> Value {
    let encode = |raster: &Raster| {
        let runs = raster.cells.chunk_by(|a, b| a == b);
        wholes(runs.flat_map(|run| [run[0].wrapping_add(1) as usize, run.len()]))
    };
    let (mut coarse, mut runs) = (None, encode(whole));
    let mut side = whole.shape().into_iter().max().unwrap_or(1);
    while runs.len() > budget && side > 16 {
        side = side * 2 / 3;
        runs = encode(coarse.insert(whole.coarser(side)));
    }
    let sent = coarse.as_ref().unwrap_or(whole);
    let cuts = sent.cuts.iter().enumerate().map(|(axis, cuts)| floats(cuts.iter().map(|&x| space.unit(axis, x))));
    json!({"cuts": cuts.collect::<Value>(), "runs": runs, "sampled": sent.sampled})
}
