//! A cloud from a series, by delay embedding (Takens, 1981).

use super::bulk::Bulk;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::DELAY;
use crate::base::options::reading::COLUMNS;
use crate::base::resources::Context;
use crate::base::text::counted;
use crate::data::cloud::{Cloud, MAX_DIMENSION};
use crate::data::frame::lag::chosen_lag;

#[derive(Clone, Copy, Debug)]
pub(super) struct Delay {
    pub dimension: usize,
    /// In rows. None leaves it to the data.
    pub lag: Option<usize>,
}

impl Delay {
    /// From the option's values.
    pub fn of(values: Vec<usize>) -> Result<Self> {
        match values[..] {
            [dimension] | [dimension, _] => Ok(Self { dimension, lag: values.get(1).copied() }),
            _ => Err(Error::usage(message![DELAY, " takes a dimension, and then perhaps a lag"])),
        }
    }

    pub fn check(self) -> Result<()> {
        let dimension = self.dimension;
        if !(2..=MAX_DIMENSION).contains(&dimension) {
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

    pub fn embed(self, mut series: Cloud, context: &Context) -> Result<Cloud> {
        check_series(&series)?;
        if series.row(series.len() - 1) - series.row(0) >= series.len() {
            series.add_note(message!["rows were skipped, and ", DELAY, " joins the series across their gaps"]);
        }
        let (length, dimension) = (series.len(), self.dimension);
        let lag = self.lag.or_else(|| lag_of(&series, dimension)).unwrap_or_else(|| {
            let drift = "the series drifts and does not repeat, so the lag is 1; remove any trend, or give a lag in ";
            series.add_note(message![drift, DELAY]);
            1
        });
        if length.saturating_sub(lag.saturating_mul(dimension - 1)) < 2 {
            return Err(Error::input(message![
                "a series of ",
                counted(length, "value"),
                " is too short for {dimension} dimensions at a lag of {lag}; give less in ",
                DELAY
            ]));
        }
        context.afford("the delay embedding", (8 * length * dimension) as f64, message!["give less in ", DELAY])?;
        Ok(series.delayed(dimension, lag))
    }
}

/// A few far values make any series look like noise, which has the lag 1. They are then brought in to the bulk.
fn lag_of(series: &Cloud, dimension: usize) -> Option<usize> {
    let lag = chosen_lag(series.coordinates(), dimension)?;
    let Some(Bulk { extent, .. }) = Bulk::of(series).ok().filter(|bulk| lag == 1 && !bulk.far.is_empty()) else {
        return Some(lag);
    };
    let clamped: Vec<f64> = series.coordinates().iter().map(|x| x.clamp(extent.low[0], extent.high[0])).collect();
    chosen_lag(&clamped, dimension)
}

fn check_series(cloud: &Cloud) -> Result<()> {
    cloud.check_axes_unmoved()?;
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
