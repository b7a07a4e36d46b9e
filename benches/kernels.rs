//! Each kernel, timed as the stage of a run that it dominates.

use std::time::Duration;

use boxfilt_gpu::{Backend, BoxFiltration, Cloud, Complex, Cover, Example, Resources, Solver, Stage};
use criterion::{Criterion, criterion_group, criterion_main};

/// The CPU and the best adapter, each with a name that marks a software one.
fn backends() -> Vec<(Backend, &'static str)> {
    #[cfg(feature = "gpu")]
    let gpu = boxfilt_gpu::adapters().first().map(|gpu| if gpu.is_software() { "software adapter" } else { "gpu" });
    #[cfg(not(feature = "gpu"))]
    let gpu = None;
    [(Backend::Cpu, "cpu")].into_iter().chain(gpu.map(|name| (Backend::Gpu, name))).collect()
}

fn time(options: &BoxFiltration, cloud: &Cloud, stage: Stage) -> Duration {
    let result = options.run(cloud).expect("the benchmark's options are valid");
    result.statistics().times().iter().filter(|(timed, _)| *timed == stage).map(|(_, time)| time).sum()
}

fn kernels(criterion: &mut Criterion) {
    let cloud = |example: Example, points| example.generate(Some(points), None, 0).expect("the size is valid");
    let (ring, few, figure) =
        (cloud(Example::Ring, 200_000), cloud(Example::Ring, 500), cloud(Example::Quadruped, 40_000));
    let (circle, loop_10d) = (cloud(Example::NoisyCircle, 150), cloud(Example::Loop10d, 300));
    let pixels = BoxFiltration::new().pixel_size(2.0);
    let points = BoxFiltration::new().cover(Cover::Point);
    let mass = pixels.clone().masses(["0.025".parse().expect("this is a share")]);
    let solid = pixels.clone().max_dimension(2).complex(Complex::Cubical);

    let on_any = [
        ("grid ascent, 2D", &pixels, &ring, Stage::Growth),
        ("grid ascent, 2D, large mass", &mass, &ring, Stage::Growth),
        ("grid ascent, 3D", &solid, &figure, Stage::Growth),
        ("transport, 2D", &points, &few, Stage::Growth),
        ("transport, 10D", &points, &loop_10d, Stage::Growth),
        ("candidates, gradient and LP", &pixels.clone().solver(Solver::Lp), &circle, Stage::Growth),
        ("overlap", &points, &few, Stage::Nerve),
    ];
    let on_cpu = [
        ("pixel counts", &pixels, &ring, Stage::Cover),
        ("cubical persistence", &solid, &figure, Stage::Persistence),
        ("flag persistence", &points, &few, Stage::Persistence),
    ];
    let backends = backends();
    let cases = on_any.iter().map(|case| (case, &backends[..])).chain(on_cpu.iter().map(|case| (case, &backends[..1])));
    for (&(kernel, options, cloud, stage), backends) in cases {
        for &(backend, name) in backends {
            let options = options.clone().resources(Resources::new().backend(backend));
            criterion.bench_function(&format!("{kernel}/{name}"), |bencher| {
                bencher.iter_custom(|rounds| (0..rounds).map(|_| time(&options, cloud, stage)).sum());
            });
        }
    }
}

criterion_group! {
    name = benches;
    // Criterion plans its rounds from the stage's time, and each round is a whole run.
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(500));
    targets = kernels
}
criterion_main!(benches);
