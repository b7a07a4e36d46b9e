//! From clouds and settled options to sites and rules, and through the pipeline to results.

use std::sync::Arc;

use serde_json::{Value, json};

use super::batch::named;
use super::boxes::Boxes;
use super::builder::BoxFiltration;
use super::choice::{Aim, Choice};
use super::costs::settle_complex;
use super::features::Lookups;
use super::resolution::{median_weight, pixels_across};
use super::result::{Method, Persistence, Run, Source, auto_landmarks};
use super::{notes, pipeline};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::filtration::{COVER, PIXEL_SIZE, STEP};
use crate::base::options::frame::LANDMARKS;
use crate::base::options::{Birth, Complex, Cover};
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::text::merged;
use crate::boxes::cover::{Pivots, Sites, Subject};
use crate::boxes::geometry::Price;
use crate::boxes::growth::{Job, Rule, Settings};
use crate::data::cloud::Cloud;
use crate::data::frame::Count;
use crate::topology::diagram::Noise;
use crate::topology::persistence::{self, Pair};

/// One cloud, ready to grow.
struct Setup<'a> {
    subject: Subject<'a>,
    is_gathered: bool,
    thinned_to: Option<usize>,
    sites: Arc<Sites>,
    /// The weight that counts as one independent point.
    point_weight: f64,
    pivots: Pivots,
    lookups: Arc<Lookups>,
    /// The distinct points that a point cover's lattice merged.
    merged_points: usize,
    /// Each run's rule and last step.
    rules: Vec<(Rule, u32)>,
    complex: Complex,
    notes: Notes,
}

impl BoxFiltration {
    /// The result for each cloud of a choice.
    pub(super) fn grow(&self, choice: &Choice, context: &Context) -> Result<Vec<Persistence>> {
        let (whole, clouds) = (self.with(&choice.options)?, &choice.clouds);
        let methods = whole.methods()?;
        let setup = |(index, cloud)| named(clouds, index, Setup::new(&whole, &methods, cloud, context));
        let setups = parallel::try_tasks(clouds.iter().enumerate(), setup)?;
        let jobs: Vec<Job> = setups.iter().flat_map(Setup::jobs).collect();

        let finish = |job: usize, pairs: Vec<Pair>, is_cone: bool| {
            let (setup, run) = (&setups[job / methods.len()], job % methods.len());
            setup.run(&whole, &methods[run], setup.rules[run], &pairs, is_cone)
        };
        let mut of_backend = Notes::default();
        let runs = pipeline::runs(&jobs, self.complex, self.max_dimension, context, &mut of_backend, finish);
        let most = setups.iter().map(|setup| setup.sites.len()).max().unwrap_or(0);
        let fewer = if most > 2000 { Count::Auto } else { Count::Exactly(most.div_ceil(2)) };
        let mut runs = runs.map_err(|error| notes::refusal(error, message!["use ", LANDMARKS.at(fewer)]))?.into_iter();

        let result = |setup: &Setup| {
            let mut runs: Vec<Run> = runs.by_ref().take(methods.len()).collect();
            self.stored.iter().for_each(|stored| stored.restore(&mut runs));
            let mut notes = setup.notes(self, &whole, &runs);
            // The back end is the whole batch's, so its notes come once.
            notes.extend(std::mem::take(&mut of_backend).messages().to_vec());
            Persistence {
                cloud: setup.subject.cloud.clone(),
                parameters: merged([setup.parameters(whole.settings.steps), setup.subject.json()]),
                chosen: choice.options.clone(),
                runs,
                notes,
                statistics: context.statistics(),
            }
        };
        Ok(setups.iter().map(result).collect())
    }

    /// The sites that a bifiltration would grow its boxes among.
    pub(crate) fn sites_of(&self, cloud: &Cloud) -> Result<Arc<Sites>> {
        self.within(|context| {
            let choice = Choice::new(self, std::slice::from_ref(cloud), Aim::Bifiltration, context)?;
            let whole = self.with(&choice.options)?;
            Ok(Setup::new(&whole, &whole.methods()?, &choice.clouds[0], context)?.sites)
        })
    }

    /// The sites, the default step, and how many distinct points a point cover's lattice merged.
    fn sites(&self, subject: &Subject, context: &Context, notes: &mut Notes) -> Result<(Sites, Decimal, usize)> {
        let cloud = subject.cloud;
        if self.cover_in(cloud.dimension()) == Cover::Pixel {
            let settings = Settings {
                pixel_size: self.settings.pixel_size.or(cloud.longest_pixel_side()),
                ..self.settings.clone()
            };
            let sites = settings.pixels_of(subject, pixels_across(cloud.dimension()), context, notes)?;
            let step = sites.lattice.unit;
            return Ok((sites, step, 0));
        }
        if self.settings.pixel_size.is_some() {
            return Err(Error::usage(message![
                "a point cover has no pixels; leave out ",
                PIXEL_SIZE,
                ", or use ",
                COVER.at("pixel")
            ]));
        }
        self.settings.points_of(subject, context, notes)
    }

    /// One run's rule, and its last step.
    fn rule(&self, method: &Method, cloud: &Cloud, sites: &Sites, default_step: Decimal) -> Result<(Rule, u32)> {
        let (total, faces) = (sites.total_weight, sites.faces());
        let (price, birth) = match method {
            Method::Mass(mass) => (Price::from_mass(mass, total, faces), Birth::Grown),
            Method::Alpha(alpha) => {
                (Price::from_weighted_alpha(alpha, cloud.weight_unit(), total, faces), Birth::Pivot)
            }
            _ => unreachable!("these are not box filtrations"),
        };
        self.settings.rule(sites, price, self.birth.unwrap_or(birth), default_step)
    }
}

impl<'a> Setup<'a> {
    fn new(builder: &BoxFiltration, methods: &[Method], cloud: &'a Cloud, context: &Context) -> Result<Self> {
        let mut subject = Subject::new(cloud)?;
        if builder.gathers_far_rows || !builder.is_sized() {
            subject.gather_far_points();
        }
        let (is_gathered, points) = (subject.landmarks.is_some(), subject.points().len());
        subject.thin(builder.landmarks, auto_landmarks(builder.max_dimension), context)?;
        let thinned_to = Some(subject.points().len()).filter(|&left| left < points);

        let mut notes = Notes::default();
        let (sites, step, merged_points) = builder.sites(&subject, context, &mut notes)?;
        let rules =
            methods.iter().map(|method| builder.rule(method, cloud, &sites, step)).collect::<Result<Vec<_>>>()?;
        let &(rule, last) = rules.iter().max_by_key(|(_, last)| last).expect("a sweep has a value");
        let complex = settle_complex(builder.complex, builder.max_dimension, &sites, &rule, last)?;
        let point_weight = median_weight(&sites);
        let (pivots, sites, lookups) = (Pivots::of_sites(&sites), Arc::new(sites), Arc::default());
        Ok(Self {
            subject,
            is_gathered,
            thinned_to,
            sites,
            point_weight,
            pivots,
            lookups,
            merged_points,
            rules,
            complex,
            notes,
        })
    }

    fn jobs(&self) -> impl Iterator<Item = Job<'_>> {
        let (sites, pivots, complex) = (&*self.sites, &self.pivots, self.complex);
        self.rules.iter().map(move |&(rule, last)| Job { sites, pivots, rule, last, complex })
    }

    fn run(
        &self,
        builder: &BoxFiltration,
        method: &Method,
        (rule, last): (Rule, u32),
        pairs: &[Pair],
        is_cone: bool,
    ) -> Run {
        let diagram = persistence::diagram(pairs, builder.max_dimension, |step| rule.schedule.value(step));
        let boxes = Boxes {
            cloud: self.subject.cloud.clone(),
            landmarks: self.subject.landmarks.clone(),
            thinned_to: self.thinned_to,
            sites: self.sites.clone(),
            lookups: self.lookups.clone(),
            pivots: self.pivots.clone(),
            rule,
            last,
            complex: self.complex,
            settled: pipeline::last_change(pairs),
            resources: builder.settings.resources.clone(),
        };
        // By then each neighbourhood in the bulk holds all of it.
        let bulk_end = self.subject.bulk.extent.length() + 2.0 * (boxes.unit() + boxes.value(1));
        Run {
            method: method.clone(),
            diagram: diagram.with_noise(self.noise(&rule)),
            complete: is_cone || last == rule.last_step(&self.sites),
            bulk_end: self.subject.bulk.if_far(bulk_end),
            source: Source::Boxes(boxes),
            survey: None,
        }
    }

    fn noise(&self, rule: &Rule) -> Noise {
        let (step, points) =
            (rule.schedule.length.value(), f64::from(rule.price.weight_to_move(1)) / self.point_weight);
        let pixel_size = if self.sites.are_pixels() { self.sites.lattice.unit.value() } else { 0.0 };
        Noise::of_boxes(points, step, step.max(pixel_size), rule.birth == Birth::Grown, self.sites.len())
    }

    /// `given` is the builder as the user set it, and `whole` has the chosen options too.
    fn notes(&self, given: &BoxFiltration, whole: &BoxFiltration, runs: &[Run]) -> Notes {
        let (cloud, bulk, mut notes) = (self.subject.cloud, &self.subject.bulk, Notes::default());
        notes.extend(cloud.choice_message());
        // A lattice that cannot reach the far rows has said so itself.
        if whole.is_sized() && !given.is_sized() && !self.sites.lattice.is_cut {
            let length = if self.sites.are_pixels() { PIXEL_SIZE } else { STEP };
            notes.extend(notes::of_far_rows(cloud, bulk, length, self.is_gathered));
        }
        notes.extend(self.notes.messages().to_vec());
        notes.extend(notes::of_cloud(cloud, bulk));
        notes.extend(notes::of_boxes(runs, given));
        notes
    }

    /// The parameters that all the runs of a sweep share.
    fn parameters(&self, steps: Option<u32>) -> Value {
        let (rule, unit, is_gridded) = (self.rules[0].0, self.sites.lattice.unit.value(), self.sites.are_pixels());
        json!({
            "cover": if is_gridded { Cover::Pixel } else { Cover::Point }.to_string(),
            "pixel_size": is_gridded.then_some(unit),
            "lattice_unit": unit,
            "merged_points": self.merged_points,
            "step": rule.schedule.length.value(),
            "steps": steps,
            "birth": rule.birth.to_string(),
            "k_optimal": rule.k_optimal,
            "complex": self.complex.to_string(),
        })
    }
}
