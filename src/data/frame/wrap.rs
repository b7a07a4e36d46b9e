//! Cuts coordinates that wrap at a place where the cloud is empty, so that what lay across the edge is whole.

use super::product::{add_multiple, dot};
use super::structure::distinct_rows;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::PERIOD;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::{Cloud, Cuts, FilledAxis, Period, main_axis};
use crate::data::quantile::quantile;

/// Gaps are found to within a period over this.
const BINS: usize = 4096;
/// A gap is empty if it is this many times as wide as the steps between neighbours, which a crystal's gaps are not;
/// and if points strewn at random would leave it only this often.
const WIDER: f64 = 1.5;
const CHANCE: f64 = 0.01;
const NEIGHBOURS: usize = 6;
/// The steps are measured from a few points to their neighbours among many.
const PROBES: usize = 32;
const AMONG: usize = 32_768;
/// The points among which a sparse background is looked for. Its neighbours are `SPARSE` times as far as those of the
/// densest quarter, and a gap that holds only background has at most `THIN` times the mean density.
const SAMPLE: usize = 1024;
const SPARSE: f64 = 2.0;
const THIN: f64 = 0.25;

/// Which coordinates wrap.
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

fn with_duals(vectors: &[Vec<f64>]) -> Result<Vec<Period>> {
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

/// The cloud with the points on one side of each cut moved by a period. One that has been cut stays as it is.
pub(super) fn cut(mut cloud: Cloud, periods: &Periods, context: &Context) -> Result<Cloud> {
    if cloud.is_cut() || !cloud.has_input_axes() {
        return Ok(cloud);
    }
    let all = with_duals(&periods.vectors(&cloud)?)?;
    if all.is_empty() {
        return Ok(if *periods == Periods::Declared { cloud } else { cloud.cut(Cuts::default(), None) });
    }
    let bytes = size_of_val(cloud.coordinates()) + 8 * cloud.len();
    context.afford("cutting the coordinates that wrap", bytes as f64, "take a sample of the points")?;
    let among = distinct_rows(&cloud, AMONG);
    let steps = Neighbourhoods::of(&among, &among.drawn(PROBES, 0), &all);
    let (mut cuts, mut starts, mut names, mut dense) = (Cuts::default(), Vec::new(), Vec::new(), None);
    for (at, period) in all.iter().enumerate() {
        context.check()?;
        let turns: Vec<f64> = (0..cloud.len()).map(|point| period.turns(cloud.point(point))).collect();
        let name = cloud.axes()[main_axis(&period.vector)].clone();
        let start = match Gap::widest(&turns, steps.usual_step(at, |_| true)) {
            Some(gap) => Some(gap.start(&turns)),
            None => dense.get_or_insert_with(|| DensePart::of(&cloud, &all)).start(period, at, &turns),
        };
        match start {
            None => cuts
                .filled
                .push(FilledAxis { name, period: dot(&period.vector, &period.vector).sqrt() / cloud.scale() }),
            Some(None) => {}
            Some(Some(start)) => {
                cuts.moved.push((period.clone(), own_start(&turns)));
                starts.push(start);
                names.push(name);
            }
        }
    }
    if !cuts.filled.is_empty() {
        let names = Vec::from_iter(cuts.filled.iter().map(|axis| axis.name.as_str())).join(", ");
        cloud.add_note(message![
            "the cloud goes all the way round in {names}, so whatever crosses the edge is cut there"
        ]);
    }
    if starts.is_empty() {
        return Ok(cloud.cut(cuts, None));
    }
    let (names, mut coordinates) = (names.join(", "), cloud.coordinates().to_vec());
    for point in coordinates.chunks_exact_mut(cloud.dimension()) {
        cuts.moved.iter().zip(&starts).for_each(|((period, _), &start)| period.wrap(point, start));
    }
    cloud.add_note(message![
        "joined the cloud across the edge in {names}, where its coordinates wrap; ",
        PERIOD.at("none"),
        " overrides this"
    ]);
    Ok(cloud.cut(cuts, Some(coordinates)))
}

/// Where the input's own range of one period starts: at 0, half a period below, or else at its least value.
fn own_start(turns: &[f64]) -> f64 {
    let outside = |start: f64| turns.iter().filter(|&&turn| !(start..=start + 1.0).contains(&turn)).count();
    // A simulation lets a few atoms stray beyond its box.
    let usual = [0.0, -0.5].into_iter().find(|&start| 20 * outside(start) <= turns.len());
    usual.unwrap_or_else(|| turns.iter().copied().fold(f64::INFINITY, f64::min))
}

/// An arc of the circle, in periods.
struct Gap {
    middle: f64,
    width: f64,
}

impl Gap {
    /// The widest gap between the points, if it is empty of more than chance and the `step` between neighbours explain.
    fn widest(turns: &[f64], step: f64) -> Option<Self> {
        let mut is_held = vec![false; BINS];
        turns.iter().for_each(|turn| is_held[((turn - turn.floor()) * BINS as f64) as usize % BINS] = true);
        let held: Vec<usize> = (0..BINS).filter(|&bin| is_held[bin]).collect();
        let after = |at: usize| held.get(at + 1).map_or(held[0] + BINS, |&next| next) - held[at];
        let widest = (0..held.len()).max_by_key(|&at| after(at))?;
        let (width, count) = ((after(widest) - 1) as f64 / BINS as f64, held.len() as f64);
        // Values on a lattice, such as the hours of a day, leave equal gaps.
        let step = step.max(median((0..held.len()).map(|at| after(at) as f64 / BINS as f64)));
        let is_empty = width > 0.5 || (width > WIDER * step && count * libm::pow(1.0 - width, count - 1.0) < CHANCE);
        is_empty.then(|| Self { middle: (held[widest] + 1) as f64 / BINS as f64 + width / 2.0, width })
    }

    /// The start of the period that holds most of the points, or none if it holds them all.
    fn start(&self, turns: &[f64]) -> Option<f64> {
        let start = self.middle + median(turns.iter().map(|turn| (turn - self.middle).floor()));
        turns.iter().any(|turn| !(start..start + 1.0).contains(turn)).then_some(start)
    }

    fn holds(&self, turn: f64) -> bool {
        let offset = turn - self.middle;
        2.0 * (offset - offset.round()).abs() < self.width
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<(f64, u32)> = values.map(|value| (value, 1)).collect();
    let half = values.len() / 2;
    quantile(&mut values, half)
}

/// For some points: how far their nearest neighbours reach, and how far along each period.
struct Neighbourhoods(Vec<(f64, Vec<f64>)>);

impl Neighbourhoods {
    fn of(cloud: &Cloud, probes: &[usize], periods: &[Period]) -> Self {
        Self(parallel::tasks(probes, |&probe| {
            let mut offset = vec![0.0; cloud.dimension()];
            let measure = |other: usize, offset: &mut [f64]| {
                offset.iter_mut().zip(cloud.point(other)).zip(cloud.point(probe)).for_each(|((d, x), y)| *d = x - y);
                periods.iter().for_each(|period| period.wrap(offset, -0.5));
                dot(offset, offset)
            };
            let mut others = Vec::from_iter((0..cloud.len()).map(|other| (measure(other, &mut offset), other)));
            let last = NEIGHBOURS.min(others.len() - 1);
            let reach = others.select_nth_unstable_by(last, |a, b| a.0.total_cmp(&b.0)).1.0;
            let mut steps = vec![0.0; periods.len()];
            // Those of a lattice tie, and all count.
            for &(_, other) in others.iter().filter(|other| other.0 <= 1.01 * reach) {
                measure(other, &mut offset);
                steps.iter_mut().zip(periods).for_each(|(step, period)| *step = period.turns(&offset).abs().max(*step));
            }
            (reach.sqrt(), steps)
        }))
    }

    fn usual_step(&self, period: usize, is_used: impl Fn(f64) -> bool) -> f64 {
        median(self.0.iter().filter(|(reach, _)| is_used(*reach)).map(|(_, steps)| steps[period]))
    }
}

/// A sample of a cloud without its sparse background, such as the vapour round a droplet.
struct DensePart {
    sample: Cloud,
    neighbourhoods: Neighbourhoods,
    greatest_reach: f64,
}

impl DensePart {
    fn of(cloud: &Cloud, periods: &[Period]) -> Self {
        let sample = distinct_rows(cloud, SAMPLE);
        let neighbourhoods = Neighbourhoods::of(&sample, &Vec::from_iter(0..sample.len()), periods);
        let mut reaches: Vec<(f64, u32)> = neighbourhoods.0.iter().map(|&(reach, _)| (reach, 1)).collect();
        Self { greatest_reach: SPARSE * quantile(&mut reaches, sample.len() / 4), sample, neighbourhoods }
    }

    /// As [`Gap::start`], or none if the dense part fills the period too.
    fn start(&self, period: &Period, at: usize, all: &[f64]) -> Option<Option<f64>> {
        let is_dense = |reach: f64| reach <= self.greatest_reach;
        let dense = (0..self.sample.len()).filter(|&point| is_dense(self.neighbourhoods.0[point].0));
        let turns: Vec<f64> = dense.map(|point| period.turns(self.sample.point(point))).collect();
        let gap = Gap::widest(&turns, self.neighbourhoods.usual_step(at, is_dense))?;
        let within = all.iter().filter(|&&turn| gap.holds(turn)).count();
        (within as f64 <= THIN * gap.width * all.len() as f64).then(|| gap.start(&turns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;
    use crate::data::cloud::Extent;

    const CUBE: [[f64; 3]; 3] = [[20.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, 0.0, 20.0]];

    /// The points wrapped into the cell, and the same after the cut.
    fn in_cell(edges: [[f64; 3]; 3], count: usize, point: impl Fn(usize, &mut Random) -> [f64; 3]) -> [Cloud; 2] {
        let (periods, mut random) = (with_duals(&edges.map(Vec::from)).unwrap(), Random::new(3));
        let mut points: Vec<[f64; 3]> = (0..count).map(|index| point(index, &mut random)).collect();
        points.iter_mut().for_each(|point| periods.iter().for_each(|period| period.wrap(point, 0.0)));
        let cloud = Cloud::new(points.concat(), 3).unwrap().with_cell(&edges).unwrap();
        [cloud.clone(), cut(cloud, &Periods::Declared, &Context::default()).unwrap()]
    }

    fn droplet(random: &mut Random) -> [f64; 3] {
        let radius = 5.0 * libm::cbrt(random.uniform(0.0, 1.0));
        random.sphere().map(|x| radius * x)
    }

    fn gas(random: &mut Random) -> [f64; 3] {
        [(); 3].map(|()| random.uniform(0.0, 20.0))
    }

    fn filled(cloud: &Cloud) -> String {
        cloud.filled_axes().iter().map(|axis| axis.name.as_str()).collect()
    }

    #[test]
    fn a_droplet_over_a_corner_is_made_whole_and_maps_back() {
        for edges in [CUBE, [[20.0, 0.0, 0.0], [7.0, 18.0, 0.0], [-4.0, 5.0, 19.0]]] {
            let [input, whole] = in_cell(edges, 800, |_, random| droplet(random));
            assert!(Extent::of(&whole).unwrap().length() <= 10.0 && filled(&whole).is_empty());
            let is_back = |at| {
                whole.untransformed(whole.point(at)).iter().zip(input.point(at)).all(|(a, b)| (a - b).abs() < 1e-9)
            };
            assert!((0..input.len()).all(is_back));
        }
        let [input, same] = in_cell(CUBE, 800, |_, random| droplet(random).map(|x| x + 10.0));
        assert_eq!(same.coordinates(), input.coordinates());
    }

    #[test]
    fn vapour_does_not_fill_the_box() {
        let [_, whole] = in_cell(CUBE, 2000, |index, random| if index < 1700 { droplet(random) } else { gas(random) });
        assert!(Extent::without(&whole, &Vec::from_iter(1700..2000)).unwrap().length() <= 10.0);
        assert_eq!(filled(&whole), "");
    }

    #[test]
    fn a_gas_a_crystal_and_a_thread_fill_their_axes() {
        assert_eq!(filled(&in_cell(CUBE, 300, |_, random| gas(random))[1]), "xyz");
        for jitter in [0.0, 0.1] {
            let site = |index: usize, random: &mut Random| {
                [index % 5, index / 5 % 5, index / 25].map(|at| 4.0 * at as f64 + jitter * random.normals()[0])
            };
            assert_eq!(filled(&in_cell(CUBE, 125, site)[1]), "xyz");
        }
        let thread = |_, random: &mut Random| [0.2 * random.normals()[0], random.uniform(0.0, 20.0), 3.0];
        let [_, thread] = in_cell(CUBE, 300, thread);
        assert_eq!(thread.filled_axes(), [FilledAxis { name: "y".into(), period: 20.0 }]);
    }

    #[test]
    fn a_longitude_wraps_unless_told_not_to() {
        let mut random = Random::new(0);
        let place = |[x, y]: [f64; 2]| [10.0 * y, (10.0 * x + 360.0) % 360.0 - 180.0];
        let ring = Cloud::new((0..200).flat_map(|_| place(random.circle())).collect(), 2).unwrap();
        let length = |names: [&str; 2], periods: &[&str]| {
            let periods = if periods.is_empty() {
                Ok(Periods::Declared)
            } else {
                Periods::of(periods.iter().map(|&text| text.into()).collect())
            };
            let cloud = ring.clone().with_axes(names.map(String::from).into())?;
            Extent::of(&cut(cloud, &periods?, &Context::default())?).map(|extent| extent.length().round())
        };
        assert_eq!(length(["Lat", "Lon (deg)"], &[]).unwrap(), 20.0);
        assert_eq!(length(["decimalLatitude", "decimalLongitude"], &[]).unwrap(), 20.0);
        assert!(length(["lat", "lon"], &["none"]).unwrap() > 350.0 && length(["wide", "long"], &[]).unwrap() > 350.0);
        for periods in [&["0", "360"][..], &["b=360"], &["1=360"], &["360"]] {
            assert_eq!(length(["a", "b"], periods).unwrap(), 20.0);
        }
        for periods in [&["1", "2", "3"][..], &["c=360"], &["-1"], &["nan"], &["b=360", "5"], &["b=1", "b=2"]] {
            assert!(length(["a", "b"], periods).is_err(), "{periods:?}");
        }
    }
}
