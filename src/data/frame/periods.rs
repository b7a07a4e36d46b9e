//! Which coordinates wrap, and after what length.

use super::product::{add_multiple, dot};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::PERIOD;
use crate::data::cloud::{Cloud, Period};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Periods {
    /// Those that the cloud declares, or else a longitude.
    #[default]
    Declared,
    /// One length for every axis, or one for each. An axis with 0 does not wrap.
    InOrder(Vec<f64>),
    ByName(Vec<(String, f64)>),
}

impl Periods {
    /// From the option's values.
    pub fn of(texts: Vec<String>) -> Result<Self> {
        let length = |text: &str| {
            let fault = || message![PERIOD, " has {text:?}; give lengths such as 360, or NAME=360, or none"];
            if text == "none" { Ok(0.0) } else { text.trim().parse().map_err(|_| Error::usage(fault())) }
        };
        match texts.iter().map(|text| text.rsplit_once('=')).collect::<Option<Vec<_>>>() {
            Some(pairs) => {
                let named = pairs.into_iter().map(|(name, text)| Ok((name.to_owned(), length(text)?)));
                named.collect::<Result<_>>().map(Self::ByName)
            }
            None => texts.iter().map(|text| length(text)).collect::<Result<_>>().map(Self::InOrder),
        }
    }

    /// Whether some axis was said to wrap.
    pub fn wraps(&self) -> bool {
        match self {
            Self::Declared => false,
            Self::InOrder(lengths) => lengths.iter().any(|&length| length != 0.0),
            Self::ByName(lengths) => lengths.iter().any(|&(_, length)| length != 0.0),
        }
    }

    /// The translations, in the cloud's coordinates.
    pub fn of_cloud(&self, cloud: &Cloud) -> Result<Vec<Period>> {
        with_duals(&self.vectors(cloud)?)
    }

    fn vectors(&self, cloud: &Cloud) -> Result<Vec<Vec<f64>>> {
        let n = cloud.dimension();
        let lengths: Vec<(usize, f64)> = match self {
            Self::Declared if !cloud.periods().is_empty() => return Ok(cloud.periods().to_vec()),
            Self::Declared => Vec::from_iter(longitude(cloud).map(|axis| (axis, 360.0))),
            Self::InOrder(lengths) if lengths.len() == 1 => (0..n).map(|axis| (axis, lengths[0])).collect(),
            Self::InOrder(lengths) if lengths.len() == n => lengths.iter().copied().enumerate().collect(),
            Self::InOrder(lengths) => {
                let given = lengths.len();
                let fault = format!(" has {given} lengths for {n} columns; give one for each, with 0 where none wraps");
                return Err(Error::usage(message![PERIOD, fault]));
            }
            Self::ByName(lengths) => {
                let axis = |name: &String| {
                    let found = cloud.axes().iter().position(|axis| axis == name).or(name.parse().ok());
                    let fault = format!(" names {name:?}, which is no coordinate; give a name or a position from 0");
                    found.filter(|&axis| axis < n).ok_or_else(|| Error::usage(message![PERIOD, fault]))
                };
                lengths.iter().map(|(name, length)| Ok((axis(name)?, *length))).collect::<Result<_>>()?
            }
        };
        if let Some((_, length)) = lengths.iter().find(|(_, length)| !(0.0..f64::INFINITY).contains(length)) {
            return Err(Error::usage(message![PERIOD, " has {length}; give a finite length, or 0 where none wraps"]));
        }
        let along =
            |(axis, length)| (0..n).map(|other| if other == axis { length * cloud.scale() } else { 0.0 }).collect();
        Ok(lengths.into_iter().filter(|&(_, length)| length > 0.0).map(along).collect())
    }
}

/// A column that is named as a longitude, beside a latitude, and holds degrees.
fn longitude(cloud: &Cloud) -> Option<usize> {
    let named = |names: &[&str], range: std::ops::RangeInclusive<f64>| {
        let is_named = |name: &String| {
            let name = name.to_ascii_lowercase();
            name.ends_with(names[0]) || name.split(|c: char| !c.is_alphabetic()).any(|word| names.contains(&word))
        };
        let axis = cloud.axes().iter().position(is_named)?;
        (0..cloud.len()).all(|point| range.contains(&(cloud.point(point)[axis] / cloud.scale()))).then_some(axis)
    };
    named(&["latitude", "lat"], -90.0..=90.0).and(named(&["longitude", "lon", "long", "lng"], -180.0..=360.0))
}

pub(super) fn with_duals(vectors: &[Vec<f64>]) -> Result<Vec<Period>> {
    let without = |vector: &[f64], basis: &[Vec<f64>]| {
        let mut rest = vector.to_vec();
        for other in basis {
            let along = dot(&rest, other) / dot(other, other);
            add_multiple(&mut rest, -along, other);
        }
        rest
    };
    let period = |own: usize| {
        let mut others = Vec::new();
        (0..vectors.len()).filter(|&at| at != own).for_each(|at| others.push(without(&vectors[at], &others)));
        let (vector, normal) = (vectors[own].clone(), without(&vectors[own], &others));
        let height = dot(&normal, &normal);
        if height > 1e-12 * dot(&vector, &vector) {
            return Ok(Period { vector, dual: normal.iter().map(|x| x / height).collect() });
        }
        Err(Error::input(message!["the periods span no cell; correct them, or ignore them with ", PERIOD.at("none")]))
    };
    (0..vectors.len()).map(period).collect()
}
