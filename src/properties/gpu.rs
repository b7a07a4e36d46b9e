//! The shaders give the CPU's results, within any limits, and a fault never yields a partial result.

use std::io::Write;

use proptest::prelude::*;
use proptest::sample::select;

use super::check;
use super::problem::{Problem, histories, problems, varied};
use crate::base::decimal::Decimal;
use crate::base::resources::Context;
use crate::base::resources::{Fault, FaultPlan};
use crate::boxes::cover::{Extent, Lattice, Sites};
use crate::boxes::geometry::Price;
use crate::boxes::growth::{Grown, grow_all};
use crate::boxes::kernels::{Cpu, Kernels, with_backend};
use crate::{
    Backend, BoxFiltration, Cloud, Complex, Cover, ErrorKind, Example, Mapper, Persistence, Resources, Share, Solver,
};

/// Without an adapter a test says that it was skipped, or fails if `BOXFILT_REQUIRE_GPU` is set.
fn no_adapter() -> bool {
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

fn resources(backend: Backend, faults: &FaultPlan) -> Resources {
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

fn shares<const N: usize>(fractions: [(i64, i64); N]) -> [Share; N] {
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
        (on_gpu(sweep, Example::Ring, 30_000), ["union_ascent", "paint", "diagonals"]),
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
        let gpu = with_backend(&sites, 0.0, &context, &mut Default::default(), solve).unwrap();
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
fn after_a_fault_auto_finishes_on_the_cpu_and_gpu_fails() {
    if no_adapter() {
        return;
    }
    let cloud: Cloud = Example::NoisyCircle.generate(Some(60), None, 0).unwrap();
    let sweep = BoxFiltration::new().step(10.0).alphas(["0.2", "0.5"].map(|alpha| alpha.parse().unwrap()));
    let on_points = sweep.clone().cover(Cover::Point).solver(Solver::Lp);
    for options in [sweep.complex(Complex::Cubical), on_points.complex(Complex::Flag)] {
        let expected = options.run(&cloud).unwrap();
        for fault in [Fault::Lost, Fault::Reset, Fault::Allocation, Fault::Unfinished] {
            for submission in [0, 1] {
                let run = |backend| {
                    options.clone().resources(resources(backend, &FaultPlan::failing(fault, submission))).run(&cloud)
                };
                let error = run(Backend::Gpu).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Gpu, "{fault:?}");
                assert!(error.to_string().ends_with("use `backend = cpu`"), "{error}");

                let result = run(Backend::Auto).unwrap();
                assert_eq!(
                    (result.backend(), result.messages().len()),
                    (Backend::Cpu, expected.messages().len() + 1),
                    "{fault:?}"
                );
                assert!(result.runs().iter().zip(expected.runs()).all(|(a, b)| a.diagram() == b.diagram()));
            }
        }
    }
}

#[test]
fn after_a_fault_the_next_adapter_does_the_work() {
    if no_adapter() {
        return;
    }
    let cloud = Example::NoisyCircle.generate(Some(60), None, 0).unwrap();
    let faults = FaultPlan { twin: true, ..FaultPlan::failing(Fault::Lost, 0) };
    let options = BoxFiltration::new().step(10.0);
    let result = options.clone().resources(resources(Backend::Gpu, &faults)).run(&cloud).unwrap();
    assert_eq!(result.runs()[0].diagram(), options.run(&cloud).unwrap().runs()[0].diagram());
    assert!(
        result.backend() == Backend::Gpu && result.messages()[0].to_string().contains("the work went to"),
        "{:?}",
        result.messages()
    );
}

#[test]
fn auto_keeps_a_grid_that_does_not_fit_the_adapter_on_the_cpu() {
    if no_adapter() {
        return;
    }
    let cloud = Example::Ring.generate(Some(2000), None, 0).unwrap();
    let backend = |bytes| {
        let faults = FaultPlan { any_size: true, ..FaultPlan::tiny(bytes) };
        let options = BoxFiltration::new().pixel_size(8.0).complex(Complex::Cubical);
        options.resources(resources(Backend::Auto, &faults)).run(&cloud).unwrap().backend()
    };
    assert_eq!([1 << 10, 1 << 18].map(backend), [Backend::Cpu, Backend::Gpu]);
}
