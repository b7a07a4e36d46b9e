//! What a front end needs in order to write any result.

use std::io::Write;

use crate::analysis::bifiltration::Bifiltration;
use crate::analysis::filtration::{Comparison, Persistence};
use crate::analysis::mapper::MapperGraph;
use crate::analysis::shape::Shape;
use crate::base::error::Result;
use crate::base::options::Export;
use crate::output::report::Drawn;

/// A result's own `EXPORTS` and `write`. Pictures are made by [`Drawn`], in the front end's spelling.
pub trait Exported: Drawn + Send + Sync + 'static {
    /// The formats.
    const FORMATS: &[Export];

    /// Writes one of them.
    fn export(&self, format: Export, out: &mut dyn Write) -> Result<()>;
}

macro_rules! exported {
    ($($result:ty: $formats:expr),+ $(,)?) => {
        $(impl Exported for $result {
            const FORMATS: &[Export] = $formats;

            fn export(&self, format: Export, out: &mut dyn Write) -> Result<()> {
                self.write(format, out)
            }
        })+
    };
}

exported! {
    Bifiltration: Bifiltration::EXPORTS,
    Comparison: Persistence::EXPORTS,
    MapperGraph: MapperGraph::EXPORTS,
    Persistence: Persistence::EXPORTS,
    Shape: Shape::EXPORTS,
}
