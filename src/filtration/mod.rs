//! From a cloud to its persistence diagrams: the public builders and their results.

mod baseline;
mod boxes;
mod document;
mod features;
mod result;

use std::sync::Arc;

pub use baseline::Baseline;
pub use boxes::{Boxes, Nerve};
pub use features::Feature;
pub use result::{Comparison, Persistence, Run};
use result::{Method, Source};

use crate::cloud::Cloud;
use crate::cover::{Extent, Lattice, Sites};
use crate::error::{Error, Result};
use crate::geometry::{Decimal, Price, Share};
use crate::growth::{Canvas, Rule, Settings};
use crate::kernels::with_backend;
use crate::options::{Birth, Complex, Cover, Solver, Stage};
use crate::output::counted;
use crate::persistence;
use crate::resources::{Context, Resources};

/// The highest homology dimension that can be asked for.
const MAX_HOMOLOGY: usize = 30;

/// Computes the box filtration of a cloud and its persistence diagrams.
///
/// Lengths are in the cloud's units, and are read as the shortest decimals that round to them.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Cloud, Cover};
///
/// // At α = 1/2, reaching the other point costs just what it gains, and the larger box wins the tie.
/// let cloud = Cloud::new(vec![0.0, 3.0], 1)?;
/// let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(["0.5".parse()?]).run(&cloud)?;
/// assert_eq!(result.runs()[0].diagram().bars(0)[0].death(), 4.0);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoxFiltration {
    settings: Settings,
    cover: Option<Cover>,
    alphas: Option<Vec<Share>>,
    masses: Option<Vec<Share>>,
    birth: Option<Birth>,
    max_dimension: usize,
    complex: Complex,
}

impl Default for BoxFiltration {
    fn default() -> Self {
        Self::new()
    }
}

impl BoxFiltration {
    /// The defaults: α = 0.2, dimensions 0 and 1, and a cover and a step that suit the cloud.
    pub fn new() -> Self {
        let settings = Settings::new();
        Self {
            settings,
            cover: None,
            alphas: None,
            masses: None,
            birth: None,
            max_dimension: 1,
            complex: Complex::Auto,
        }
    }

    /// The cover. By default it is pixels in up to 3 dimensions or when a pixel size is set, and points otherwise.
    pub fn cover(mut self, cover: Cover) -> Self {
        self.cover = Some(cover);
        self
    }

    /// The side of a pixel. The default is the round size nearest 1/100 of the extent, or 1/50 from 3 dimensions.
    pub fn pixel_size(mut self, size: f64) -> Self {
        self.settings.pixel_size = Some(size);
        self
    }

    /// One run for each α. A face moves when it gains a weight of (1 − α)/α.
    pub fn alphas(mut self, alphas: impl IntoIterator<Item = Share>) -> Self {
        self.alphas = Some(alphas.into_iter().collect());
        self
    }

    /// One run for each mass, in place of α. A face moves when it gains that share of the points.
    pub fn masses(mut self, masses: impl IntoIterator<Item = Share>) -> Self {
        self.masses = Some(masses.into_iter().collect());
        self
    }

    /// When a box enters the nerve. The default is [`Birth::Pivot`], or [`Birth::Grown`] with masses.
    pub fn birth(mut self, birth: Birth) -> Self {
        self.birth = Some(birth);
        self
    }

    /// The step length π. The default is one pixel, or the round length nearest 1/100 of the extent.
    pub fn step(mut self, length: f64) -> Self {
        self.settings.step = Some(length);
        self
    }

    /// Stops after this step, even if the diagram is not final.
    pub fn steps(mut self, last: u32) -> Self {
        self.settings.steps = Some(last);
        self
    }

    /// The highest homology dimension.
    pub fn max_dimension(mut self, dimension: usize) -> Self {
        self.max_dimension = dimension;
        self
    }

    /// How the boxes are solved for.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = solver;
        self
    }

    /// The paper's k-optimal expansion: stops the LP solver's search for the largest box after this many rounds.
    pub fn k_optimal(mut self, rounds: u32) -> Self {
        self.settings.k_optimal = Some(rounds);
        self
    }

    /// What persistence is computed from.
    pub fn complex(mut self, complex: Complex) -> Self {
        self.complex = complex;
        self
    }

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Computes a diagram for each α or mass.
    pub fn run(&self, cloud: &Cloud) -> Result<Persistence> {
        self.settings.resources.run(|context| self.compute(cloud, context))
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<Persistence> {
        check_homology(self.max_dimension)?;
        let methods = self.methods()?;
        let mut notes = Vec::new();
        let (sites, step, merged) = self.sites(cloud, context, &mut notes)?;
        let sites = Arc::new(sites);
        let birth = self.birth.unwrap_or(if self.masses.is_some() { Birth::Grown } else { Birth::Pivot });
        let mut sweep = Vec::new();
        for method in &methods {
            let price = match method {
                Method::Mass(mass) => Price::from_mass(mass, cloud.len(), sites.faces()),
                Method::Alpha(alpha) => Price::from_alpha(alpha, cloud.len(), sites.faces()),
                Method::Rips | Method::Dtm(_) => unreachable!("these are not box filtrations"),
            };
            sweep.push(self.settings.rule(&sites, price, birth, step)?);
        }
        let &(rule, last) = sweep.iter().max_by_key(|(_, last)| last).expect("a sweep has a value");
        let complex = self.settle_complex(&sites, &rule, last)?;
        // Only the table's ascent runs wholly on the adapter.
        let on_grid = has_image(&sites) && sites.layers.gapless && rule.solver == Solver::Direct;
        let steps = f64::from(last).min(f64::from(sites.diameter()));
        let work = if on_grid { (sweep.len() * sites.len()) as f64 * steps / 8.0 } else { 0.0 };

        let (runs, backend) = with_backend(&sites, work, context, &mut notes, |kernels| {
            let run = |(method, &(rule, last)): (&Method, &(Rule, u32))| {
                let resources = self.settings.resources.clone();
                let mut boxes =
                    Boxes { cloud: cloud.clone(), sites: sites.clone(), rule, last, complex, settled: 0, resources };
                let (computed, complete) = boxes.persistence(kernels, context, self.max_dimension, false)?;
                boxes.settled = computed.last_change();
                let diagram =
                    persistence::diagram(computed.pairs(), self.max_dimension, |step| rule.schedule.value(step));
                let diagram = diagram.with_resolution(rule.schedule.length.value());
                Ok(Run { method: method.clone(), diagram, complete, source: Source::Boxes(boxes), features: None })
            };
            Ok((methods.iter().zip(&sweep).map(run).collect::<Result<Vec<_>>>()?, kernels.backend()))
        })?;
        let parameters = document::box_parameters(&runs[0], self.settings.steps, merged);
        Ok(Persistence { cloud: cloud.clone(), runs, parameters, backend, notes, statistics: context.statistics() })
    }

    fn methods(&self) -> Result<Vec<Method>> {
        let methods: Vec<Method> = match (&self.alphas, &self.masses) {
            (Some(_), Some(_)) => return Err(Error::usage("--alpha and --mass set the same thing; give only one")),
            (Some(alphas), None) => alphas.iter().cloned().map(Method::Alpha).collect(),
            (None, Some(masses)) => masses.iter().cloned().map(Method::Mass).collect(),
            (None, None) => vec![Method::Alpha(Share::tenths(2))],
        };
        if methods.is_empty() {
            return Err(Error::usage("the list for --alpha or --mass is empty; give at least one value"));
        }
        Ok(methods)
    }

    /// The sites, the default step, and how many distinct points a point cover's lattice merged.
    fn sites(&self, cloud: &Cloud, context: &Context, notes: &mut Vec<String>) -> Result<(Sites, Decimal, usize)> {
        let sized = self.settings.pixel_size.is_some();
        if self.cover.map_or(sized || cloud.dimension() <= 3, |cover| cover == Cover::Pixel) {
            let sites =
                self.settings.pixels(cloud, if cloud.dimension() < 3 { 100.0 } else { 50.0 }, context, notes)?;
            let step = sites.lattice.unit;
            return Ok((sites, step, 0));
        }
        if sized {
            return Err(Error::usage("a point cover has no pixels; leave out --pixel-size, or use --cover pixel"));
        }
        context.time(Stage::Cover, || {
            let extent = Extent::of(cloud)?;
            let sites = Sites::new(cloud, Lattice::points(&extent, cloud), context)?;
            let merged = sites.merged(cloud);
            if merged > 0 {
                let unit = sites.lattice.unit;
                let merged = counted(merged, "distinct point");
                notes.push(format!("{merged} merged with a neighbour on the lattice of unit {unit}"));
            }
            Ok((sites, extent.round_part(100.0), merged))
        })
    }

    /// The choice depends on the cloud and the steps alone, so a result's bytes do not depend on the machine.
    fn settle_complex(&self, sites: &Sites, rule: &Rule, last: u32) -> Result<Complex> {
        match self.complex {
            Complex::Cubical if !has_image(sites) => {
                Err(Error::usage("--complex cubical needs a pixel cover in at most 3 dimensions; use --complex flag"))
            }
            Complex::Auto if !has_image(sites) => Ok(Complex::Flag),
            Complex::Auto => {
                // Rough nanoseconds: each step sweeps the cells, and each pair that can meet is an edge to look at.
                // Voids need a collapse, which costs far more for each edge.
                let sweeps = f64::from(last).min(sites.layers.counts().sum::<usize>() as f64 * 4.0) / 2.0;
                let cubical = Canvas::estimate(sites) * (sweeps + if sites.dimension() < 3 { 30.0 } else { 120.0 });
                let pairs = (sites.len() as f64).powi(2) / 2.0;
                let voids = self.max_dimension.min(sites.dimension() - 1) > 1;
                let each_edge = 100.0 + sites.len() as f64 / if voids { 1.0 } else { 40.0 };
                let flag = pairs * (0.2 + rule.meeting_share(sites, last) * each_edge);
                Ok(if cubical < flag { Complex::Cubical } else { Complex::Flag })
            }
            chosen => Ok(chosen),
        }
    }
}

fn has_image(sites: &Sites) -> bool {
    sites.are_pixels() && sites.dimension() <= 3
}

fn check_homology(dimension: usize) -> Result<()> {
    if dimension > MAX_HOMOLOGY {
        return Err(Error::limit(format!(
            "--max-dim {dimension} is above the limit of {MAX_HOMOLOGY}; 1 or 2 is usual"
        )));
    }
    Ok(())
}
