//! A cloud from a series, by delay embedding (Takens, 1981).

use super::bulk::Bulk;
use super::lag::Rhythm;
use super::series::{bridged, remove_codes, remove_trend, trend};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::{DELAY, RAW_SERIES};
use crate::base::options::reading::COLUMNS;
use crate::base::resources::Context;
use crate::base::text::{Number, counted};
use crate::data::cloud::{Cloud, Count, Delays, MAX_DIMENSION};

/// A series that repeats gets a window of one period with this many delays, so that projecting it averages the noise
/// away. A long one gets fewer, to stay within so many numbers.
const DELAYS: [usize; 2] = [12, 64];
const NUMBERS: usize = 1 << 24;
/// Any other gets this dimension.
const PLAIN: usize = 3;
/// A few missing values would spoil most windows of so many delays. Gaps of up to a window over this are bridged.
const MANY: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Delay {
    pub dimension: Count,
    /// In rows. None leaves it to the data.
    pub lag: Option<usize>,
}

impl Delay {
    /// From the option's values.
    pub fn of(texts: Vec<String>) -> Result<Self> {
        let counts: Vec<Option<Count>> = texts.iter().map(|text| text.parse().ok()).collect();
        match counts[..] {
            [Some(dimension)] | [Some(dimension), Some(Count::Auto)] => Ok(Self { dimension, lag: None }),
            [Some(dimension), Some(Count::Exactly(lag))] => Ok(Self { dimension, lag: Some(lag) }),
            _ => Err(Error::usage(message![
                DELAY,
                " takes a dimension, and then perhaps a lag, as whole numbers; or auto"
            ])),
        }
    }

    pub fn check(self) -> Result<()> {
        if let Count::Exactly(dimension) = self.dimension
            && !(2..=MAX_DIMENSION).contains(&dimension)
        {
            return Err(Error::usage(message![
                DELAY,
                " has the dimension {dimension}; give from 2 to {MAX_DIMENSION}"
            ]));
        }
        if self.lag == Some(0) {
            return Err(Error::usage(message![DELAY, " has the lag 0; give 1 or more"]));
        }
        Ok(())
    }

    pub fn embed(self, mut series: Cloud, is_raw: bool, context: &Context) -> Result<Cloud> {
        check_series(&series)?;
        let first = series.row(0);
        let mut values = vec![f64::NAN; series.row(series.len() - 1) - first + 1];
        series.coordinates().iter().enumerate().for_each(|(point, &x)| values[series.row(point) - first] = x);
        let overridden = |done: String| message![done, "; ", RAW_SERIES.at(true), " overrides this"];
        for (code, rows) in if is_raw { Vec::new() } else { remove_codes(&mut values) } {
            series.add_note(overridden(format!(
                "took {} in {} for a missing value",
                Number(code),
                counted(rows, "row")
            )));
        }
        let mut tame = within_bulk(bridged(&values, values.len()));
        let trend = if is_raw { None } else { trend(&tame) };
        if let Some(slope) = trend {
            [&mut values, &mut tame].into_iter().for_each(|values| remove_trend(values, slope));
            series.add_note(overridden(format!("removed a linear trend of {slope:.2e} a row")));
        }
        context.check()?;
        let (rhythm, length) = (Rhythm::of(&tame), values.len());
        let (dimension, lag) = self.window(rhythm, length);
        if rhythm == Rhythm::Drifts && self.lag.is_none() {
            let drift =
                "the series drifts and does not repeat, so the lag is 1; take its differences, or give a lag in ";
            series.add_note(message![drift, DELAY]);
        }
        context.afford("the delay embedding", (8 * length * dimension) as f64, message!["give less in ", DELAY])?;
        let (missing, span) = (values.iter().filter(|x| x.is_nan()).count(), dimension.saturating_mul(lag));
        if missing > 0 && dimension >= MANY && !is_raw {
            values = bridged(&values, span / MANY);
            series
                .add_note(overridden(format!("drew a line across each gap of up to {}", counted(span / MANY, "row"))));
        } else if length > series.len() {
            series.add_note(message!["rows were skipped, and ", DELAY, " leaves out the points that would need them"]);
        }
        let delays = Delays {
            dimension,
            lag,
            trend,
            is_dimension_chosen: self.dimension == Count::Auto,
            is_lag_chosen: self.lag.is_none(),
            spans_period: dimension >= MANY && matches!(rhythm, Rhythm::Repeats { period, .. } if span >= period / 2),
            drifts: rhythm == Rhythm::Drifts,
        };
        let present = counted(length - missing, "value");
        series.delayed(&values, delays).ok_or_else(|| {
            let fault = format!("a series of {present} is too short for {dimension} dimensions at a lag of {lag}");
            Error::input(message![fault, "; give less in ", DELAY])
        })
    }

    /// The dimension and the lag.
    fn window(self, rhythm: Rhythm, length: usize) -> (usize, usize) {
        match (self.dimension, rhythm) {
            (Count::Exactly(dimension), _) => (dimension, self.lag.or(rhythm.lag(dimension)).unwrap_or(1)),
            (Count::Auto, Rhythm::Repeats { period, .. }) => {
                let (window, most) =
                    (period.max(DELAYS[0]).min(length / 3), (NUMBERS / length).clamp(DELAYS[0], DELAYS[1]));
                let lag = self.lag.unwrap_or(window.div_ceil(most)).max(1);
                (((window + lag / 2) / lag).clamp(2, most), lag)
            }
            (Count::Auto, _) => (PLAIN, self.lag.or(rhythm.lag(PLAIN).map(|lag| lag.div_ceil(PLAIN - 1))).unwrap_or(1)),
        }
    }
}

/// A few far values would make any series look like noise, so they are brought in to the bulk.
fn within_bulk(mut values: Vec<f64>) -> Vec<f64> {
    if let Ok(Bulk { extent, .. }) = Cloud::new(values.clone(), 1).and_then(|cloud| Bulk::of(&cloud)) {
        values.iter_mut().for_each(|x| *x = x.clamp(extent.low[0], extent.high[0]));
    }
    values
}

fn check_series(cloud: &Cloud) -> Result<()> {
    cloud.check_unframed()?;
    if cloud.counts().is_some() {
        return Err(Error::usage(message![DELAY, " takes a series, not an image or weighted rows; leave one out"]));
    }
    if cloud.dimension() > 1 {
        let names: Vec<String> = cloud.axes().iter().take(8).map(|name| format!("{name:?}")).collect();
        let (count, names) = (cloud.dimension(), names.join(", "));
        let more = if count > 8 { ", …" } else { "" };
        return Err(Error::input(message![
            DELAY,
            " takes one column, but there are {count} ({names}{more}); choose one with ",
            COLUMNS
        ]));
    }
    Ok(())
}
