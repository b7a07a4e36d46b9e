//! Every box of a result, as CSV.

use std::io::Write;

use crate::analysis::filtration::{Boxes, Method, Persistence};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::FILTRATION;
use crate::base::text::Number;

/// The most words of boxes held at once while they are streamed.
const STREAMED_WORDS: usize = 1 << 23;

impl Persistence {
    /// Writes every box, to the last step, as CSV: a row for each pivot at step 0 and at each change.
    pub fn write_boxes(&self, out: &mut dyn Write) -> Result<()> {
        let dimension = self.cloud.dimension();
        for (index, run) in self.runs.iter().enumerate() {
            let (Method::Alpha(share) | Method::Mass(share), Some(boxes)) = (&run.method, run.boxes()) else {
                return Err(Error::usage(message!["only the box filtration has boxes; leave out ", FILTRATION]));
            };
            if index == 0 {
                let corner = |end: &str| (0..dimension).map(|axis| format!(",{end}_{axis}")).collect::<String>();
                writeln!(out, "alpha,pivot,step{}{}", corner("lo"), corner("hi"))?;
            }
            let alpha = match run.method {
                Method::Mass(_) => {
                    1.0 / (1.0 + share.value() * self.cloud.weight_unit().times(self.cloud.total_weight() as i64))
                }
                _ => share.value(),
            };
            write_rows(boxes, dimension, &alpha.to_string(), out)?;
        }
        Ok(())
    }
}

fn write_rows(boxes: &Boxes, dimension: usize, first_field: &str, out: &mut dyn Write) -> Result<()> {
    let longest = (boxes.last_step() as usize).min(boxes.pivots()) + 1;
    let all: Vec<usize> = (0..boxes.pivots()).collect();
    for pivots in all.chunks((STREAMED_WORDS / (longest * (2 * dimension + 8))).max(64)) {
        for (pivot, history) in pivots.iter().zip(boxes.histories(pivots, boxes.last_step())?) {
            for (step, bounds) in history {
                write!(out, "{first_field},{pivot},{step}")?;
                bounds.lo().iter().chain(bounds.hi()).try_for_each(|&x| write!(out, ",{}", Number(x)))?;
                writeln!(out)?;
            }
        }
    }
    Ok(())
}
