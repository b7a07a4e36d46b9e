//! No fault of an adapter yields a wrong result, and `auto` keeps an adapter only while it is right and fast.

use std::sync::atomic::Ordering::Relaxed;

use super::gpu::{no_adapter, resources, scattered, shares};
use crate::base::resources::{Context, Fault, FaultPlan};
use crate::data::distances;
use crate::data::frame::Landmarks;
use crate::{
    Backend, BoxFiltration, Cloud, Complex, Cover, ErrorKind, Example, Mapper, Persistence, Resources, Result, Solver,
};

fn circle() -> Cloud {
    Example::NoisyCircle.generate(Some(40), None, 0).unwrap()
}

fn coarse() -> BoxFiltration {
    BoxFiltration::new().step(20.0)
}

fn diagrams(result: &Persistence) -> String {
    format!("{:?}", result.runs().iter().map(|run| run.diagram()).collect::<Vec<_>>())
}

/// Each way in which work reaches an adapter. It returns its result as text.
fn routes() -> Vec<Box<dyn Fn(Resources) -> Result<String>>> {
    let filtration = |options: BoxFiltration| -> Box<dyn Fn(Resources) -> Result<String>> {
        Box::new(move |resources| options.clone().resources(resources).run(&circle()).map(|result| diagrams(&result)))
    };
    let pixels = coarse().pixel_size(8.0);
    vec![
        filtration(pixels.clone().complex(Complex::Cubical).alphas(shares([(1, 5), (1, 2)]))),
        filtration(pixels.clone().complex(Complex::Flag)),
        filtration(coarse().pixel_size(0.5).complex(Complex::Cubical).step(100.0)),
        filtration(coarse().cover(Cover::Point)),
        filtration(pixels.solver(Solver::Lp).step(60.0).steps(1).complex(Complex::Flag)),
        Box::new(|resources| {
            let graph = Mapper::new().steps(1).resources(resources).run(&circle())?;
            Ok(format!("{:?}", (graph.nodes(), graph.edges())))
        }),
        Box::new(|resources| {
            let landmarks = Landmarks::choose(&scattered(60, 20, 1.0), 5, &Context::new(resources))?;
            Ok(format!("{:?}", (landmarks.points, landmarks.nearest)))
        }),
        Box::new(|resources| {
            let cloud = circle();
            let near = distances::nearest(cloud.coordinates(), cloud.coordinates(), 2, 3, &Context::new(resources))?;
            Ok(format!("{near:?}"))
        }),
    ]
}

#[test]
fn losing_any_submission_of_any_route_is_an_error() {
    if no_adapter() {
        return;
    }
    for (number, route) in routes().iter().enumerate() {
        let (expected, sound) = (route(Resources::new().backend(Backend::Cpu)).unwrap(), FaultPlan::default());
        assert_eq!(route(resources(Backend::Gpu, &sound)).unwrap(), expected, "route {number}");
        let submissions = sound.submissions.load(Relaxed);
        assert!(submissions > 0, "route {number}");
        for lost in 0..submissions {
            let error = route(resources(Backend::Gpu, &FaultPlan::failing(Fault::Dropped, lost))).unwrap_err();
            assert!(error.to_string().contains("lost a submission"), "route {number}, submission {lost}: {error}");
        }
    }
}

#[test]
fn after_a_fault_auto_finishes_on_the_cpu_and_gpu_fails() {
    if no_adapter() {
        return;
    }
    let sweep = coarse().pixel_size(8.0).alphas(shares([(1, 5), (1, 2)])).complex(Complex::Cubical);
    let unfinished = [Fault::Lost, Fault::Reset, Fault::Allocation, Fault::Unfinished].map(|fault| (fault, 1));
    let on_points = coarse().cover(Cover::Point).complex(Complex::Flag);
    for (options, faults) in [(sweep, &unfinished[..]), (on_points, &[(Fault::Dropped, 1), (Fault::Unfinished, 0)])] {
        for &(fault, submission) in faults {
            only_the_cpu_answers(&options, || FaultPlan::failing(fault, submission), "the GPU failed");
        }
    }
}

fn only_the_cpu_answers(options: &BoxFiltration, faults: impl Fn() -> FaultPlan, cause: &str) {
    let run = |backend| options.clone().resources(resources(backend, &faults())).run(&circle());
    let error = run(Backend::Gpu).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Gpu);
    assert!(error.to_string().contains(cause) && error.to_string().ends_with("use `backend = cpu`"), "{error}");

    let (result, expected) = (run(Backend::Auto).unwrap(), run(Backend::Cpu).unwrap());
    assert_eq!((result.backend(), diagrams(&result)), (Backend::Cpu, diagrams(&expected)));
    assert!(result.messages().iter().any(|note| note.to_string().contains(cause)), "{:?}", result.messages());
}

#[test]
fn an_adapter_that_miscompiles_a_shader_is_dropped() {
    if no_adapter() {
        return;
    }
    let faulty =
        |right, wrong| FaultPlan { miscompiles: Some((right, wrong)), auto_at_once: Some(true), ..Default::default() };
    let (pixels, cause) = (coarse().pixel_size(8.0), "differ from the CPU's");
    for complex in [Complex::Cubical, Complex::Flag] {
        only_the_cpu_answers(&pixels.clone().complex(complex), || faulty("price.p", "(price.p / 2)"), cause);
    }
    only_the_cpu_answers(&coarse().cover(Cover::Point).complex(Complex::Flag), || faulty("job.capacity", "2"), cause);
    let routes = routes();
    let [.., landmarks, nearest] = &routes[..] else { unreachable!() };
    for (route, right, wrong) in [(nearest, "low * low", "4099u * low * low"), (landmarks, "bound * bound", "0u")] {
        let error = route(resources(Backend::Gpu, &faulty(right, wrong))).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(route(resources(Backend::Auto, &faulty(right, wrong))).unwrap(), route(Resources::new()).unwrap());
    }
}

#[test]
fn after_a_fault_the_next_adapter_does_the_work() {
    if no_adapter() {
        return;
    }
    let faults = FaultPlan { twin: true, ..FaultPlan::failing(Fault::Lost, 0) };
    let result = coarse().resources(resources(Backend::Gpu, &faults)).run(&circle()).unwrap();
    assert_eq!(diagrams(&result), diagrams(&coarse().run(&circle()).unwrap()));
    let notes = result.messages();
    assert!(
        result.backend() == Backend::Gpu && notes.iter().any(|note| note.to_string().contains("the work went to")),
        "{notes:?}"
    );
}

#[test]
fn auto_keeps_an_adapter_only_if_the_work_fits_it_and_it_keeps_pace() {
    if no_adapter() {
        return;
    }
    let cloud = Example::Ring.generate(Some(2000), None, 0).unwrap();
    let options = BoxFiltration::new().pixel_size(8.0).complex(Complex::Cubical);
    let expected = options.run(&cloud).unwrap();
    assert_eq!(expected.statistics().submissions(), 0);
    let outcome = |bytes, unjudged| {
        let faults = FaultPlan { auto_at_once: Some(unjudged), ..FaultPlan::tiny(bytes) };
        let result = options.clone().resources(resources(Backend::Auto, &faults)).run(&cloud).unwrap();
        assert_eq!((diagrams(&result), result.messages().len()), (diagrams(&expected), expected.messages().len()));
        (result.backend(), result.statistics().submissions() > 0)
    };
    assert_eq!(outcome(1 << 18, true), (Backend::Gpu, true));
    assert_eq!(outcome(1 << 10, true), (Backend::Cpu, false));
    // The CPU has hardly begun, so no adapter can match its pace.
    assert_eq!(outcome(1 << 18, false), (Backend::Cpu, true));
}
