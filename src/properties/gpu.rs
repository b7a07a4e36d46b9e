//! The shaders give the CPU's results, within any limits.

use std::io::Write;

use proptest::prelude::*;
use proptest::sample::select;

use super::check;
use super::problem::{Problem, histories, problems, varied};
use crate::base::decimal::Decimal;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::base::resources::FaultPlan;
use crate::boxes::cover::{Extent, Lattice, Sites};
use crate::boxes::geometry::Price;
use crate::boxes::growth::{Grown, grow_all};
use crate::boxes::kernels::{Cpu, Kernels, with_backend};
use crate::data::distances;
use crate::data::frame::Landmarks;
use crate::topology::persistence::{self, Cubical, Flag};
use crate::{Backend, BoxFiltration, Cloud, Complex, Cover, Example, Mapper, Persistence, Resources, Share, Solver};

/// Without an adapter a test says that it was skipped, or fails if `BOXFILT_REQUIRE_GPU` is set.
pub(crate) fn no_adapter() -> bool {
    let missing = crate::adapters().is_empty();
    if missing {
        assert!(
            std::env::var_os("BOXFILT_REQUIRE_GPU").is_none(),
            "BOXFILT_REQUIRE_GPU is set, but there is no adapter"
        );
        // The test harness hides what a passing test prints with `eprintln!`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        writeln!(std::io::stderr(), "SKIPPED, as no GPU adapter was found: {test}").unwrap();
    }
    missing
}

pub(super) fn resources(backend: Backend, faults: &FaultPlan) -> Resources {
    let mut resources = Resources::new().backend(backend);
    resources.faults = faults.clone();
    resources
}

fn agree(problem: &Problem, solver: Solver, faults: &FaultPlan) {
    let cpu = problem.run(|options| options);
    let gpu = problem.run(|options| options.solver(solver).resources(resources(Backend::Gpu, faults)));
    assert_eq!(gpu.diagram(), cpu.diagram());
    assert_eq!(histories(&gpu), histories(&cpu));
    assert_eq!(gpu.boxes().unwrap().nerve(9).unwrap(), cpu.boxes().unwrap().nerve(9).unwrap());
}

/// The images agree as far as both go, and so do the diagrams and whether they are final.
fn unions_agree(problem: Problem, steps: u32, faults: &FaultPlan) {
    let problem = problem.with_cover(Cover::Pixel);
    let options = problem.builder().complex(Complex::Cubical).steps(steps);
    let options = if problem.is_mass { options } else { options.alphas(shares([problem.share, (1, 2), (1, 9)])) };
    let [cpu, gpu] = [Backend::Cpu, Backend::Gpu]
        .map(|backend| options.clone().resources(resources(backend, faults)).run(&problem.cloud()).unwrap());
    for (cpu, gpu) in cpu.runs().iter().zip(gpu.runs()) {
        assert_eq!((gpu.diagram(), gpu.is_complete()), (cpu.diagram(), cpu.is_complete()));
    }
    let boxes = cpu.runs()[0].boxes().unwrap();
    let settled = boxes.last_change();
    let image = |backend| {
        let context = Context::new(resources(backend, faults));
        let steps = grow_all(&[boxes.job()], &context, &mut Default::default(), |_, grown| {
            let Grown::Union { image, .. } = grown else { unreachable!("the job asks for a union") };
            let step = |&level: &u32| image.steps.get(level as usize).copied().filter(|&step| step <= settled);
            Ok(image.cells.iter().map(step).collect::<Vec<_>>())
        });
        steps.unwrap()
    };
    assert_eq!(image(Backend::Gpu), image(Backend::Cpu));
}

pub(super) fn shares<const N: usize>(fractions: [(i64, i64); N]) -> [Share; N] {
    fractions.map(|(top, bottom)| format!("{top}/{bottom}").parse().unwrap())
}

fn kernels_of(result: &Persistence) -> Vec<&str> {
    result.statistics().kernels().iter().map(|kernel| kernel.name()).collect()
}

#[test]
fn gpu_equals_cpu() {
    if no_adapter() {
        return;
    }
    let faults = FaultPlan::default();
    check(50, varied(1..=5, 12, 60), |problem| agree(&problem, Solver::Direct, &faults));
    check(12, varied(1..=4, 8, 14), |problem| agree(&problem, Solver::Lp, &faults));
    check(2, problems(17..=17, 3, 8), |problem| agree(&problem, Solver::Lp, &faults));
    check(3, problems(11..=11, 9, 30), |problem| agree(&problem, Solver::Direct, &faults));
}

#[test]
fn gpu_paints_the_cpu_s_union() {
    if no_adapter() {
        return;
    }
    let clouds = prop_oneof![problems(1..=3, 24, 900), problems(2..=2, 150, 1500), varied(1..=3, 9, 40)];
    let steps = prop_oneof![0..30u32, Just(u32::MAX)];
    check(24, (clouds, steps), |(problem, steps)| unions_agree(problem, steps, &FaultPlan::default()));
}

/// So many boxes that their counts need whole words of the planes.
#[test]
fn gpu_paints_the_cpu_s_union_of_over_65_535_pixels() {
    if no_adapter() {
        return;
    }
    let (mut random, pixels) =
        (Random::new(0), (0..260 * 260).map(|at| [at % 260 - 130, at / 260 - 130].map(f64::from)));
    let weight = |[x, y]: [f64; 2]| 1.0 + random.below(if (x.hypot(y) - 80.0).abs() < 6.0 { 300 } else { 3 }) as f64;
    let weights = Vec::from_iter(pixels.clone().map(weight));
    let cloud = Cloud::new(pixels.flatten().collect(), 2).unwrap().with_weights(&weights).unwrap();
    let options = BoxFiltration::new().pixel_size(1.0).masses(shares([(1, 200)])).complex(Complex::Cubical).steps(90);
    let [cpu, gpu] = [Backend::Cpu, Backend::Gpu]
        .map(|backend| options.clone().resources(Resources::new().backend(backend)).run(&cloud).unwrap());
    assert!(kernels_of(&gpu).contains(&"paint") && !cpu.runs()[0].diagram().bars(1).is_empty());
    assert_eq!(gpu.runs()[0].diagram(), cpu.runs()[0].diagram());
}

/// Buffers so small that little fits, and then so few iterations and reads that most items pause or wait.
#[test]
fn gpu_equals_cpu_within_tiny_limits() {
    if no_adapter() {
        return;
    }
    for faults in [1 << 10, 1 << 18].map(FaultPlan::tiny) {
        check(8, (varied(2..=2, 8, 50), select(vec![Solver::Direct, Solver::Lp])), |(problem, solver)| {
            agree(&problem, solver, &faults);
        });
    }
    check(6, problems(2..=2, 40, 1200), |problem| unions_agree(problem, u32::MAX, &FaultPlan::tiny(1 << 18)));
    // These volumes leave no room for their sums along diagonals.
    check(2, problems(3..=3, 9, 300), |problem| unions_agree(problem, u32::MAX, &FaultPlan::tiny(1 << 15)));
    check(3, problems(2..=2, 20, 150), |problem| unions_agree(problem, u32::MAX, &FaultPlan::tiny(1 << 12)));
}

/// In 5 dimensions γ is reduced to ninths, and the heaviest weight in ninths passes 32 bits.
#[test]
fn gpu_equals_cpu_on_heavy_weights() {
    if no_adapter() {
        return;
    }
    let shares = select(vec![(9, 10), (9, 50_000_002), (1, 3_000_000), (3, 10)]);
    let dimensions = prop_oneof![problems(2..=2, 12, 40), problems(5..=5, 9, 30)];
    check(12, (dimensions, shares), |(problem, share)| {
        let weight = |point: usize| if point == 0 { 2.4e8 } else { (point * point * 7919 % 60_000 + 1) as f64 };
        let cloud = problem.cloud().with_weights(&(0..problem.points.len()).map(weight).collect::<Vec<_>>()).unwrap();
        let options = Problem { share, is_mass: false, ..problem }.builder();
        let [cpu, gpu] = [Backend::Cpu, Backend::Gpu]
            .map(|backend| options.clone().resources(Resources::new().backend(backend)).run(&cloud).unwrap());
        assert_eq!(gpu.runs()[0].diagram(), cpu.runs()[0].diagram());
        assert_eq!(histories(&gpu.runs()[0]), histories(&cpu.runs()[0]));
    });
}

#[test]
fn each_pipeline_runs_its_kernels_in_few_submissions() {
    if no_adapter() {
        return;
    }
    let on_gpu = |options: BoxFiltration, example: Example, points| {
        let cloud = example.generate(Some(points), None, 0).unwrap();
        options.resources(Resources::new().backend(Backend::Gpu)).run(&cloud).unwrap()
    };
    let pixels = BoxFiltration::new().pixel_size(2.0);
    let sweep = pixels.clone().masses(shares([(1, 200), (1, 100), (1, 40), (1, 20)]));
    for (result, kernels) in [
        (on_gpu(pixels.clone(), Example::NoisyCircle, 150), ["history_ascent", "apex", "overlap"]),
        (on_gpu(sweep, Example::Ring, 30_000), ["union_ascent", "births", "plane_diagonals"]),
        (on_gpu(BoxFiltration::new().landmarks(60), Example::Loop10d, 200), ["transport", "transport", "overlap"]),
    ] {
        assert!(kernels.iter().all(|kernel| kernels_of(&result).contains(kernel)), "{:?}", kernels_of(&result));
        assert!(result.statistics().submissions() <= 16, "{kernels:?}: {}", result.statistics().submissions());
        assert_eq!((result.backend(), result.statistics().shader_time()), (Backend::Gpu, None));
    }

    let result = on_gpu(pixels.clone().step(10.0).solver(Solver::Lp), Example::NoisyCircle, 60);
    for kernel in ["weights", "outside_weight", "candidates", "gradient", "overlap"] {
        assert!(kernels_of(&result).contains(&kernel), "{kernel}");
    }
    assert!(result.statistics().lp_solves() > 0 && !kernels_of(&result).iter().any(|name| name.ends_with("ascent")));

    let idle = on_gpu(pixels.step(40.0).solver(Solver::FullLp).complex(Complex::Cubical), Example::NoisyCircle, 12);
    assert_eq!((idle.backend(), idle.statistics().adapter()), (Backend::Cpu, None));
}

/// Far more sites than a shader may pass in one dispatch, and a face that must move over hundreds of layers.
#[test]
fn gpu_equals_cpu_on_a_neighbourhood_of_over_100_000_sites() {
    if no_adapter() {
        return;
    }
    let cloud = Example::Ring.generate(Some(240_000), Some(20.0), 1).unwrap();
    let context = Context::new(Resources::new().backend(Backend::Gpu));
    let lattice = Lattice::pixels(&Extent::of(&cloud).unwrap(), Decimal::length(0.3, "").unwrap()).unwrap();
    let sites = Sites::new(&cloud, lattice, &context).unwrap();
    assert!(sites.len() > 150_000);
    // The second window is a thin strip, so a walk along it passes many sites and keeps few.
    let pivot = sites.get(sites.len() / 2);
    let windows = [&sites.hull[..], &[sites.hull[0], pivot[1], sites.hull[2], pivot[3]]].concat();
    let pivots = pivot.repeat(2);
    for mass in ["0.00001", "0.002", "0.2"] {
        let price = Price::from_mass(&mass.parse().unwrap(), cloud.len(), 4);
        let solve = |kernels: &dyn Kernels| {
            let (mut on_grid, mut on_lists) = (pivots.clone(), pivots.clone());
            kernels.grid_ascent(price, &windows, &mut on_grid)?;
            let lists = kernels.candidates(price.depth(), &windows, &pivots)?;
            if price.depth() < 100 {
                kernels.site_ascent(price, &windows, &mut on_lists)?;
                assert_eq!(on_grid, on_lists);
            }
            Ok((on_grid, kernels.outside_weight(&windows, &pivots)?, kernels.gradient(&lists, &pivots)?, lists))
        };
        let gpu = with_backend(&sites, &context, &mut Default::default(), solve).unwrap();
        assert!(gpu.0 != pivots && gpu == solve(&Cpu::new(&sites, &context)).unwrap(), "mass {mass}");
    }
}

#[test]
fn the_mapper_is_the_same_on_every_back_end_and_solver() {
    if no_adapter() {
        return;
    }
    let cloud = Example::Quadruped.generate(Some(3000), None, 0).unwrap();
    let graph = |backend, solver| {
        let mapper = Mapper::new().steps(3).solver(solver).resources(Resources::new().backend(backend));
        let graph = mapper.run(&cloud).unwrap();
        assert_eq!(graph.backend(), backend);
        (graph.nodes().to_vec(), graph.edges().to_vec())
    };
    let expected = graph(Backend::Cpu, Solver::Direct);
    for (backend, solver) in [(Backend::Cpu, Solver::Lp), (Backend::Gpu, Solver::Direct), (Backend::Gpu, Solver::Lp)] {
        assert!(graph(backend, solver) == expected, "{backend} with {solver}");
    }
}

#[test]
fn many_clouds_take_a_few_submissions() {
    if no_adapter() {
        return;
    }
    let pixels = BoxFiltration::new().pixel_size(20.0).masses(shares([(1, 20), (1, 40)]));
    for (options, example, points, clouds) in [
        (pixels.clone().complex(Complex::Cubical), Example::Ring, 100, 150),
        (pixels.complex(Complex::Flag), Example::Ring, 40, 70),
        (BoxFiltration::new().cover(Cover::Point).step(20.0), Example::Torus, 8, 40),
    ] {
        let run = |seed| options.run(&example.generate(Some(points + seed as usize % 5), None, seed).unwrap()).unwrap();
        let results: Vec<Persistence> = (0..clouds).map(run).collect();
        let runs = || results.iter().flat_map(Persistence::runs);
        let jobs: Vec<_> = runs().map(|run| run.boxes().unwrap().job()).collect();
        for backend in [Backend::Cpu, Backend::Gpu] {
            let context = Context::new(Resources::new().backend(backend));
            let diagrams = grow_all(&jobs, &context, &mut Default::default(), |job, grown| {
                let pairs = match grown {
                    Grown::Union { image, .. } => Cubical::new(image, 1, false, &context)?.pairs,
                    Grown::Nerve { births, edges, cone } => Flag::new(&births, edges, cone, 1, &context)?.pairs,
                };
                Ok(persistence::diagram(&pairs, 1, |step| jobs[job].rule.schedule.value(step)))
            });
            for (together, alone) in diagrams.unwrap().iter().zip(runs()) {
                assert!((0..2).all(|dimension| together.bars(dimension) == alone.diagram().bars(dimension)));
            }
            let statistics = context.statistics();
            assert!(statistics.backend() == backend && statistics.submissions() <= 20, "{}", statistics.submissions());
        }
    }
}

/// Among them are ties, a far row that makes the lattice too coarse to decide, and numbers that it cannot hold.
#[test]
fn distances_have_the_same_bits_on_both_back_ends() {
    if no_adapter() {
        return;
    }
    let mut random = Random::new(2);
    for (dimension, rows, count, far) in
        [(1, 5, 9, 1.0), (9, 700, 1, 1.0), (33, 300, 19, 1.0), (16, 90, 4, 1e5), (3, 20, 2, 1e200)]
    {
        let mut row = |at: usize| if at < 40 * dimension { random.below(2) as f64 } else { random.uniform(0.0, 1.0) };
        let mut among: Vec<f64> = (0..rows * dimension).map(&mut row).collect();
        among[0] = far;
        let queries = &among[rows / 20 * dimension..];
        let nearest = |backend, faults: &FaultPlan| {
            let context = Context::new(resources(backend, faults));
            (distances::nearest(queries, &among, dimension, count, &context).unwrap(), context.statistics().backend())
        };
        let (expected, used) =
            (nearest(Backend::Cpu, &FaultPlan::default()).0, if far < 1e100 { Backend::Gpu } else { Backend::Cpu });
        for faults in [FaultPlan::default(), FaultPlan { auto_at_once: Some(true), ..FaultPlan::tiny(1 << 14) }] {
            let backend = if faults.auto_at_once.is_some() { Backend::Auto } else { Backend::Gpu };
            assert!(nearest(backend, &faults) == (expected.clone(), used), "{dimension} dimensions");
        }
    }
}

/// Thirds, which make ties and repeated rows in few dimensions. One coordinate is `far`.
pub(super) fn scattered(rows: usize, dimension: usize, far: f64) -> Cloud {
    let mut random = Random::new(3);
    let mut coordinates: Vec<f64> = (0..rows * dimension).map(|_| random.below(4) as f64 / 3.0).collect();
    coordinates[0] = far;
    Cloud::new(coordinates, dimension).unwrap()
}

#[test]
fn landmarks_are_the_same_on_both_back_ends() {
    if no_adapter() {
        return;
    }
    for (rows, dimension, far, count) in
        [(900, 13, 1.0, 60), (700, 50, 1.0, 40), (300, 17, 1e5, 30), (20, 300, 1.0, 19)]
    {
        let cloud = scattered(rows, dimension, far);
        let chosen = |backend, faults: &FaultPlan| {
            let context = Context::new(resources(backend, faults));
            let Landmarks { points, nearest, radius, .. } = Landmarks::choose(&cloud, count, &context).unwrap();
            ((points, nearest, radius), context.statistics().backend())
        };
        let expected = (chosen(Backend::Cpu, &FaultPlan::default()).0, Backend::Gpu);
        let tiled = FaultPlan { auto_at_once: Some(true), ..FaultPlan::tiny(1 << 15) };
        assert!(chosen(Backend::Gpu, &FaultPlan::default()) == expected, "{dimension} dimensions");
        assert!(chosen(Backend::Auto, &tiled) == expected, "{dimension} dimensions, tiled");
    }
}

/// The rounds of a union, and the search for births, keep an adapter's schedule close to the CPU's.
#[test]
fn an_adapter_solves_few_more_boxes_than_the_cpu() {
    if no_adapter() {
        return;
    }
    for (example, pixel) in [(Example::Ring, 2.0), (Example::Sphere, 4.0)] {
        let cloud = example.generate(Some(30_000), Some(4.0), 0).unwrap();
        let options = BoxFiltration::new().pixel_size(pixel).masses(shares([(1, 40)])).complex(Complex::Cubical);
        let [cpu, gpu] = [Backend::Cpu, Backend::Gpu]
            .map(|backend| options.clone().resources(Resources::new().backend(backend)).run(&cloud).unwrap());
        assert_eq!(gpu.runs()[0].diagram(), cpu.runs()[0].diagram());
        let [cpu, gpu] = [cpu, gpu].map(|result| result.statistics().boxes());
        assert!(gpu <= 3 * cpu, "{example}: {gpu} against {cpu}");
    }
}
