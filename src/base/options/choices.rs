//! The named choices of a run. Each reads and prints as its name.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident, $subject:literal { $($(#[$about:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)+
        }

        impl $name {
            pub(crate) const NAMES: &[&str] = &[$($text),+];
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(Error::usage(format!("{} is {text:?}; use one of {}", $subject, Self::NAMES.join(", ")))),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $text,)+
                })
            }
        }
    };
}

choice! {
    /// What a box grows from.
    Cover, "the cover" {
        /// Each occupied pixel of a grid through the origin.
        Pixel = "pixel",
        /// Each distinct point.
        Point = "point",
    }
}

choice! {
    /// When a box enters the nerve.
    Birth, "the birth" {
        /// At step 0, as in the paper.
        Pivot = "pivot",
        /// At the first step where it differs from its pivot, which keeps outliers out.
        Grown = "grown",
    }
}

choice! {
    /// Where the kernels run. All give identical results.
    Backend, "the backend" {
        /// A hardware GPU where the job repays its start-up; the CPU otherwise, and after any GPU fault.
        Auto = "auto",
        /// The best adapter, even a software one. Without one, or after a fault, the run fails.
        Gpu = "gpu",
        /// The CPU alone.
        Cpu = "cpu",
    }
}

choice! {
    /// How each box's linear program is solved. All give identical boxes.
    Solver, "the solver" {
        /// The fastest.
        Auto = "auto",
        /// The simplex method and the paper's bisection, on the candidates of each neighbourhood.
        Lp = "lp",
        /// Integer ascent, or its dual transport problem.
        Direct = "direct",
        /// The simplex method on whole neighbourhoods with no solve skipped, as in the paper. A slow reference.
        FullLp = "full-lp",
    }
}

choice! {
    /// What persistence is computed from. All give identical diagrams.
    Complex, "the complex" {
        /// The faster one for the cloud.
        Auto = "auto",
        /// The nerve of the boxes.
        Flag = "flag",
        /// Their union, for pixel covers in up to 3 dimensions.
        Cubical = "cubical",
    }
}

choice! {
    /// A family of filtrations.
    Filtration, "the filtration" {
        /// The box filtration.
        Box = "box",
        /// Vietoris–Rips, on the diameter scale.
        Rips = "rips",
        /// Rips weighted by the distance to the measure.
        Dtm = "dtm",
        /// The pixels of an image whose values are at most a level: its dark features.
        Sublevel = "sublevel",
        /// Those whose values are at least a level: its bright features. The bars are in negated values.
        Superlevel = "superlevel",
    }
}

choice! {
    /// A part of the work, for progress and timings.
    Stage, "the stage" {
        /// Reading a cloud or an image.
        Reading = "reading",
        /// Finding a cloud's axes, delays or landmarks.
        Frame = "frame",
        /// Counting the points into sites.
        Cover = "cover",
        /// The mapper's k-means.
        Clustering = "clustering",
        /// Opening the GPU and compiling its shaders.
        StartUp = "start-up",
        /// Solving for the boxes.
        Growth = "growth",
        /// Finding the boxes' overlaps, or painting their union.
        Nerve = "nerve",
        /// Computing the diagrams.
        Persistence = "persistence",
        /// Matching the bars of diagrams.
        Distance = "distance",
    }
}

choice! {
    /// A format for results, named by its file extension.
    Export, "the extension of an output file" {
        /// The whole result, with its parameters.
        Json = "json",
        /// A table of bars, or of the mapper's rows and nodes.
        Csv = "csv",
        /// GUDHI's text format for diagrams.
        Pers = "pers",
        /// One self-contained, interactive page.
        Html = "html",
        /// A vector figure.
        Svg = "svg",
        /// The same figure in pixels.
        Png = "png",
        /// A graph for networkx and Gephi.
        GraphMl = "graphml",
        /// A graph for Graphviz.
        Dot = "dot",
        /// The mapper's skeleton, for a mesh viewer.
        Obj = "obj",
        /// The mapper's skeleton, for a mesh viewer.
        Ply = "ply",
        /// A bifiltration's complex in the scc2020 format, for multipers and mpfree.
        Scc = "scc",
        /// The same complex in RIVET's bifiltration format.
        Rivet = "rivet",
        /// The label image of a shape.
        Tif = "tif",
    }
}

choice! {
    /// How to even out the columns or the rows of a cloud. Variances are population variances.
    ///
    /// ```
    /// use boxfilt_gpu::Normalization;
    ///
    /// assert_eq!("whiten".parse::<Normalization>()?, Normalization::Whiten);
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    #[derive(Default)]
    Normalization, "the normalisation" {
        /// Leave the axes as they are.
        #[default]
        None = "none",
        /// Give each axis mean 0 and variance 1.
        Standard = "standard",
        /// Turn to the principal axes, named `pc0`, `pc1` and so on by falling variance, and give each mean 0 and
        /// variance 1. Each points the way that makes its largest component positive.
        Whiten = "whiten",
        /// As `Standard`, but a column that is only noise gets the variance 0.01. Such a column has one mode, and is
        /// independent of the others.
        Signal = "signal",
        /// Scale each row to the median total of the rows, and take log(1 + x).
        Counts = "counts",
        /// Scale each row to length 1, which gives the geometry of cosine distance.
        Unit = "unit",
    }
}
