//! The shaders give the CPU's results, within any limits, and a fault never yields a partial result.

use std::io::Write;

use proptest::sample::select;

use super::check;
use super::problem::{Problem, histories, problems, varied};
use crate::cover::{Extent, Lattice, Sites};
use crate::geometry::{Decimal, Price};
use crate::kernels::{Cpu, Kernels, with_backend};
use crate::resources::Context;
use crate::resources::{Fault, FaultPlan};
use crate::{Backend, BoxFiltration, Cloud, Complex, Cover, ErrorKind, Example, Mapper, Resources, Solver};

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

#[test]
fn gpu_equals_cpu() {
    if no_adapter() {
        return;
    }
    let faults = FaultPlan::default();
    check(60, varied(1..=4, 12, 60), |problem| agree(&problem, Solver::Direct, &faults));
    check(20, varied(1..=4, 8, 14), |problem| agree(&problem, Solver::Lp, &faults));
    check(2, problems(17..=17, 3, 8), |problem| agree(&problem, Solver::Lp, &faults));
    check(12, problems(2..=3, 24, 600), |problem| {
        let problem = problem.with_cover(Cover::Pixel);
        let gpu = problem.run(|options| options.complex(Complex::Cubical).resources(resources(Backend::Gpu, &faults)));
        assert_eq!(gpu.diagram(), problem.run(|options| options).diagram());
    });
}

#[test]
fn gpu_equals_cpu_within_tiny_limits() {
    if no_adapter() {
        return;
    }
    let faults = FaultPlan::tiny(1024);
    check(16, (varied(1..=3, 8, 50), select(vec![Solver::Direct, Solver::Lp])), |(problem, solver)| {
        agree(&problem, solver, &faults);
    });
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
            if price.depth() < 10_000 {
                kernels.site_ascent(price, &lists, &mut on_lists)?;
                assert_eq!(on_grid, on_lists);
            }
            Ok((on_grid, kernels.gradient(&lists, &pivots)?, lists))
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
    for options in [sweep.clone().complex(Complex::Cubical), sweep.cover(Cover::Point).solver(Solver::Lp)] {
        let expected = options.run(&cloud).unwrap();
        for fault in [Fault::Lost, Fault::Reset, Fault::Allocation, Fault::Unfinished] {
            for dispatch in [0, 7] {
                let run = |backend| {
                    options.clone().resources(resources(backend, &FaultPlan::failing(fault, dispatch))).run(&cloud)
                };
                let error = run(Backend::Gpu).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Gpu, "{fault:?}");
                assert!(error.to_string().ends_with("use `backend = cpu`"), "{error}");

                let result = run(Backend::Auto).unwrap();
                assert_eq!((result.backend(), result.notes().len()), (Backend::Cpu, 1), "{fault:?}");
                assert!(result.runs().iter().zip(expected.runs()).all(|(a, b)| a.diagram() == b.diagram()));
            }
        }
    }
}
