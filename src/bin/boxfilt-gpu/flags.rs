//! Flags that several commands share.

use std::fmt::Display;
use std::str::FromStr;

use boxfilt_gpu::{Backend, Birth, BoxFiltration, Complex, Cover, Resources, Share, Solver};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Failure, Outcome};

/// Parses one of the library's choices, and lists its names for help and completion.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = boxfilt_gpu::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// Applies a builder's method if its flag was given.
pub fn given<B, T>(builder: B, flag: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match flag {
        Some(value) => set(builder, value),
        None => builder,
    }
}

pub fn listed(values: &[Share]) -> Option<Vec<Share>> {
    (!values.is_empty()).then(|| values.to_vec())
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Boxes")]
pub struct BoxFlags {
    /// What boxes grow from [default: pixel up to 3 dimensions or with --pixel-size, otherwise point]
    #[arg(long, value_parser = one_of::<Cover>(&["pixel", "point"]))]
    pub cover: Option<Cover>,
    /// Side of a pixel [default: a round size near 1/100 of the extent, or 1/50 in 3D]
    #[arg(long, value_name = "H")]
    pub pixel_size: Option<f64>,
    /// From 0 to 1; lower ignores more outliers. A list is a sweep [default: 0.2]
    #[arg(long, value_name = "A,…", value_delimiter = ',')]
    pub alpha: Vec<Share>,
    /// In place of --alpha: the share of the points that a face may leave outside
    #[arg(long, value_name = "M,…", value_delimiter = ',', conflicts_with = "alpha")]
    pub mass: Vec<Share>,
    /// When a box enters the nerve [default: pivot, or grown with --mass]
    #[arg(long, value_parser = one_of::<Birth>(&["pivot", "grown"]))]
    pub birth: Option<Birth>,
    /// Step length [default: one pixel, or a round length near 1/100 of the extent]
    #[arg(long, visible_alias = "pi", value_name = "PI")]
    pub step: Option<f64>,
    /// Stop after this step [default: run to the end]
    #[arg(long, value_name = "M")]
    pub steps: Option<u32>,
    /// Stop the LP solver's search for the largest box after K rounds; implies --solver lp
    #[arg(long, value_name = "K")]
    pub k_optimal: Option<u32>,
    /// What persistence is computed from; the diagrams are the same [default: auto]
    #[arg(long, value_parser = one_of::<Complex>(&["auto", "flag", "cubical"]))]
    pub complex: Option<Complex>,
}

impl BoxFlags {
    pub fn builder(&self) -> BoxFiltration {
        let mut builder = given(BoxFiltration::new(), self.cover, BoxFiltration::cover);
        builder = given(builder, self.pixel_size, BoxFiltration::pixel_size);
        builder = given(builder, listed(&self.alpha), BoxFiltration::alphas);
        builder = given(builder, listed(&self.mass), BoxFiltration::masses);
        builder = given(builder, self.birth, BoxFiltration::birth);
        builder = given(builder, self.step, BoxFiltration::step);
        builder = given(builder, self.steps, BoxFiltration::steps);
        builder = given(builder, self.k_optimal, BoxFiltration::k_optimal);
        given(builder, self.complex, BoxFiltration::complex)
    }

    /// The names of the flags that were given.
    pub fn used(&self) -> Vec<&'static str> {
        let flags = [
            ("--cover", self.cover.is_some()),
            ("--pixel-size", self.pixel_size.is_some()),
            ("--alpha", !self.alpha.is_empty()),
            ("--mass", !self.mass.is_empty()),
            ("--birth", self.birth.is_some()),
            ("--step", self.step.is_some()),
            ("--steps", self.steps.is_some()),
            ("--k-optimal", self.k_optimal.is_some()),
            ("--complex", self.complex.is_some()),
        ];
        flags.into_iter().filter_map(|(name, used)| used.then_some(name)).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineFlags {
    /// gpu takes any adapter, software ones too; auto takes a hardware GPU for large jobs
    #[arg(long, default_value = "auto", value_parser = one_of::<Backend>(&["auto", "gpu", "cpu"]))]
    pub backend: Backend,
    /// lp: simplex and bisection on the candidates; direct: integer ascent; the boxes are the same
    #[arg(long, default_value = "auto", value_parser = one_of::<Solver>(&["auto", "lp", "direct", "full-lp"]))]
    pub solver: Solver,
    #[command(flatten)]
    pub threads: Threads,
    /// Refuse a run estimated to need more, such as 4G or 500MB [default: most of the free memory]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
}

impl MachineFlags {
    pub fn resources(&self) -> Resources {
        given(Resources::new().backend(self.backend), self.max_memory, Resources::max_memory)
    }
}

#[derive(Args)]
pub struct Threads {
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Makes this thread one of the workers, which saves starting one and handing each job over.
    pub fn start(&self) -> Outcome {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).use_current_thread();
        pool.build_global()
            .map_err(|cause| Failure { code: 1, message: format!("cannot start threads ({cause}); lower --threads") })
    }
}

/// `4GB` is 4 × 10⁹ bytes; `4G` and `4GiB` are 4 × 2³⁰.
fn bytes(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = text[number.len()..].to_ascii_lowercase();
    let scale = match unit.as_bytes() {
        [] | [b'b'] => Some(1.0),
        [prefix, rest @ ..] => b"kmgt".iter().position(|known| known == prefix).and_then(|power| match rest {
            b"b" => Some(1000f64.powi(power as i32 + 1)),
            b"" | b"ib" => Some(1024f64.powi(power as i32 + 1)),
            _ => None,
        }),
    };
    let size = number.trim().parse::<f64>().ok().zip(scale).map(|(number, scale)| number * scale);
    size.filter(|&size| size >= 1.0).map(|size| size as u64).ok_or_else(|| "give a size such as 4G or 500MB".to_owned())
}

/// Refuses flags that would have no effect, so that nobody thinks they had one.
pub fn refuse_unused(flags: &[&str], reason: impl Display) -> Outcome {
    match flags {
        [] => Ok(()),
        [flag] => Err(Failure::usage(format!("{flag} would have no effect {reason}; leave it out"))),
        _ => Err(Failure::usage(format!("{} would have no effect {reason}; leave them out", flags.join(", ")))),
    }
}
